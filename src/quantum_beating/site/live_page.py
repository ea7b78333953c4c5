"""Complete the live page in a site that Jupyter Book has made.

Its files go into folders that are named after their contents. So a browser may keep them as long as it likes,
and can still never run the page of one build with a file of another.
"""

import json
from pathlib import Path
from typing import Any

from ..parameters.text import located
from ..runs.folder import Files, digest
from .runtime import Runtime

SOURCE = "book/live.md"
PAGE = "book/live.html"
FOLDER = "_static/live"  # in the book's sources, and in the site
RUNTIME = f"{FOLDER}/runtime"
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


def with_live_page(site: Files, runtime: Runtime, stored: Files) -> Files:
    """The files of a site, with the runtime and the stored runs, and with a page that knows where all is."""
    if PAGE not in site:  # the table of contents has left it out
        return site
    scripts = {name.removeprefix(f"{FOLDER}/"): site[name] for name in site if name.startswith(f"{FOLDER}/")}
    own = scripts | runtime.page | _within("stored", stored)
    own_name, python_name = _name_for(own), _name_for(runtime.python)

    # The addresses are relative to the scripts. By its size, the page knows a file that was cut short.
    files = {
        name: {"address": f"../runtime/{python_name}/{name}", "size": len(data)}
        for name, data in runtime.python.items()
    }
    files["package.zip"] = {"address": "package.zip", "size": len(own["package.zip"])}
    manifest = json.dumps({"files": files, "presets": json.loads(own[PRESETS])}).replace("<", r"\u003c")
    page = site[PAGE].decode().replace(f'"../{FOLDER}/', f'"../{FOLDER}/{own_name}/')
    return {
        **{name: data for name, data in site.items() if not name.startswith(f"{FOLDER}/")},
        **_within(f"{FOLDER}/{own_name}", own),
        **_within(f"{RUNTIME}/{python_name}", runtime.python),
        **_within(f"{RUNTIME}/licences", runtime.licences),
        PAGE: page.replace(MANIFEST, MANIFEST.format(manifest)).encode(),
    }


def _name_for(files: Files) -> str:
    digests = sorted((name, digest(data)) for name, data in files.items())
    return digest(repr(digests).encode())[:NAME_LENGTH]


def _within(folder: str, files: Files) -> Files:
    return {f"{folder}/{name}": data for name, data in files.items()}
