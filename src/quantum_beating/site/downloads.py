"""Archives of a pinned version and checksum, fetched with npm or pip and kept for the next build."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..runs.folder import digest

# Without a network, each tool gives up within a minute. npm's limit covers a whole download, so it is longer.
NPM = ("pack", "--fetch-timeout=45000", "--fetch-retries=0", "--ignore-scripts", "--loglevel=error")
PIP = (
    *(sys.executable, "-m", "pip", "download", "--timeout=15", "--retries=1", "--quiet", "--no-input"),
    *("--no-deps", "--only-binary=:all:", "--disable-pip-version-check"),
    *("--python-version=3.14", "--platform=pyemscripten_2026_0_wasm32"),  # that of the pinned Pyodide
)


class Unavailable(RuntimeError):
    """An archive cannot be had."""


@dataclass(frozen=True)
class Pin:
    """One archive: a wheel from pip, or else a package from npm."""

    wanted: str  # as the tool is asked for it
    file: str
    sha256: str


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "quantum-beating")


def keep_in_cache(name: str, data: bytes) -> None:
    """Keep a file for the next build, if that can be done. Whoever reads it checks that it is whole."""
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        (cache_folder() / name).write_bytes(data)


def cached(pin: Pin) -> bytes:
    """The archive, if it is whole in the cache."""
    with suppress(OSError):
        data = (cache_folder() / pin.file).read_bytes()
        if digest(data) == pin.sha256:
            return data
    raise Unavailable(f"{pin.file} is not in {cache_folder()}")


def fetch(pin: Pin) -> bytes:
    """The archive, from the cache if it is whole there, and else from its registry."""
    with suppress(Unavailable):
        return cached(pin)
    print(f"Fetching {pin.wanted}", flush=True)
    command = PIP if pin.file.endswith(".whl") else (_npm(), *NPM)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if subprocess.run([*command, pin.wanted], cwd=scratch, stdout=subprocess.DEVNULL).returncode:
            raise Unavailable(
                f"{pin.wanted} could not be fetched, for the cause above. If you have {pin.file}, "
                f"put it into {cache_folder()}"
            )
        data = Path(scratch, pin.file).read_bytes()
    if digest(data) != pin.sha256:
        raise RuntimeError(f"what was fetched as {pin.file} lacks the pinned checksum, and was discarded")
    keep_in_cache(pin.file, data)
    return data


def _npm() -> str:
    if npm := shutil.which("npm"):
        return npm
    raise Unavailable("npm cannot be found (it comes with Node.js)")
