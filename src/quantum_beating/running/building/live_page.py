"""Complete the live page in a site that Jupyter Book has made.

Its files go into folders that are named after their contents. So a browser may keep them as long as it likes,
and can still never run the page of one build with a file of another.
"""

import hashlib
import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...parameters.text import located
from ..files import naming
from .runtime import Runtime

SOURCE = "book/live.md"
PAGE = "book/live.html"
FOLDER = "_static/live"  # in the book's sources, and in the site
RUNTIME = f"{FOLDER}/runtime"
SPARE = "_static/spare"  # what no page loads
PRESETS = "presets.json"
MANIFEST = '<script id="live-manifest" type="application/json">{}</script>'  # empty in the source of the page
NAME_LENGTH = 12  # hexadecimal digits, enough that no two builds have the same by chance


def has_live_page(book: Path) -> bool:
    """Whether the sources in this folder have one."""
    return (book / SOURCE).is_file() and (book / "book" / FOLDER).is_dir()


def is_installed(site: Path) -> bool:
    """Whether a site has a runtime, from this release or an earlier one."""
    return (site / RUNTIME / "licences").is_dir()


def read_presets(stage: Path) -> dict[str, Any]:
    """Each by the name that addresses know it by."""
    with located(f"book/{FOLDER}/{PRESETS}"):
        return json.loads((stage / "book" / FOLDER / PRESETS).read_bytes())


def complete_page(site: Path, runtime: Runtime, stored: Mapping[str, bytes]) -> None:
    """Add the runtime and the stored runs, move the scripts beside those, and tell the page where all is."""
    if not (site / PAGE).exists():  # the table of contents has left it out
        return
    folder = site / FOLDER
    own = {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
    own |= runtime.page | {f"stored/{name}": data for name, data in stored.items()}
    own_name, python_name = _name_for(own), _name_for(runtime.python)
    shutil.rmtree(folder)
    _write(folder / own_name, own)
    _write(site / RUNTIME / python_name, runtime.python)
    _write(site / RUNTIME / "licences", runtime.licences)
    _write(site / SPARE, runtime.wheel)

    # The addresses are relative to the scripts. By its size, the page knows a file that was cut short.
    files = {
        name: {"address": f"../runtime/{python_name}/{name}", "size": len(data)}
        for name, data in runtime.python.items()
    }
    files["package.zip"] = {"address": "package.zip", "size": len(own["package.zip"])}
    manifest = json.dumps({"files": files, "presets": json.loads(own[PRESETS])}).replace("<", r"\u003c")
    page = (site / PAGE).read_text(encoding="utf-8")
    page = page.replace(f'"../{FOLDER}/', f'"../{FOLDER}/{own_name}/')
    page = page.replace(MANIFEST, MANIFEST.format(manifest))
    (site / PAGE).write_text(page, encoding="utf-8")


def _name_for(files: Mapping[str, bytes]) -> str:
    digests = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in files.items())
    return hashlib.sha256(repr(digests).encode()).hexdigest()[:NAME_LENGTH]


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with naming(folder / name):
            (folder / name).write_bytes(data)
