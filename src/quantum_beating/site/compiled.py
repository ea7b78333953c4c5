"""Compile the browser's Python in advance, which halves the time that it takes to start."""

import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from ..runs.folder import Files, digest, files_in
from .downloads import cache_folder, keep_in_cache

TOOLS = {name: Path(__file__).with_name(name) for name in ("byte_compile.mjs", "byte_compile.py")}
TIME_LIMIT = 600  # seconds, for work that takes ten


def compiled(archives: Files, pyodide: Files) -> Files:
    """The zip ``archives`` with compiled modules, given the files of Pyodide. Failing that, as they are.

    The cache has one file for each archive, so that it does not grow with each change to the package.
    """
    compiler = {**pyodide, **{name: path.read_bytes() for name, path in TOOLS.items()}}
    origins = {name: b"".join([*compiler.values(), sources]) for name, sources in archives.items()}
    done = {}
    for name, origin in origins.items():
        with suppress(OSError):
            seal, _, archive = (cache_folder() / f"{name}.compiled").read_bytes().partition(b"\n")
            if seal == _seal(origin, archive):
                done[name] = archive
    waiting = {name: sources for name, sources in archives.items() if name not in done}
    try:
        fresh = _with_node(waiting, compiler) if waiting else {}
    except (OSError, subprocess.SubprocessError) as error:
        print(f"The live page will start slowly, since Node.js did not compile it: {error}", flush=True)
        return done | waiting
    for name, archive in fresh.items():
        keep_in_cache(f"{name}.compiled", b"\n".join([_seal(origins[name], archive), archive]))
    return done | fresh


def _seal(origin: bytes, archive: bytes) -> bytes:
    """The first line of a cached archive. It vouches for what that was made from, and that it is whole."""
    return digest(origin + archive).encode()


def _with_node(archives: Files, compiler: Files) -> Files:
    print(f"Compiling {', '.join(archives)} for the browser", flush=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name in ("sources", "compiled"):
            Path(scratch, name).mkdir()
        for name, data in compiler.items():
            Path(scratch, name).write_bytes(data)
        for name, data in archives.items():
            Path(scratch, "sources", name).write_bytes(data)
        command = [shutil.which("node") or "node", "byte_compile.mjs", *archives]
        subprocess.run(command, cwd=scratch, stdin=subprocess.DEVNULL, check=True, timeout=TIME_LIMIT)
        return files_in(Path(scratch, "compiled"))
