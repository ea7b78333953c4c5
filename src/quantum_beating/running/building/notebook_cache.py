"""Executed notebooks, kept so that a build may reuse those that would compute the same again.

Every notebook depends on the versions, the package, and the modules and data in the book, which a compiled
library may read unseen. On anything else, in the book or outside it, one depends if it has read that.
"""

import hashlib
import json
import platform
from importlib import metadata
from pathlib import Path

import nbformat

from ..files import write_whole
from ..sources import PACKAGE, is_by_product
from .note_reads import stamp
from .reads import Reads

PAGES = (".md", ".rst", ".bib", ".ipynb")
SITE_SCRIPTS = (".js", ".mjs", ".css", ".html")  # in book/_static


class NotebookCache:
    """The last good execution of each notebook of ``stage``, in ``folder``. Make it before any runs."""

    def __init__(self, folder: Path, stage: Path) -> None:
        self.folder = folder
        self.stage = stage
        self.pristine = {path: _digest(path) for path in (stage, *stage.rglob("*"))}
        installed = sorted(f"{found.name} {found.version}" for found in metadata.distributions())
        package = {str(path.relative_to(PACKAGE)): _digest(path) for path in _package_files()}
        book = {self._name(path): self.pristine[path] for path in _modules_and_data(stage / "book")}
        self.shared = repr([platform.python_version(), installed, package, book])

    def fingerprint(self, path: Path) -> str:
        """Of a notebook's code, which includes its parameters, and of what all notebooks depend on."""
        cells = nbformat.read(path, 4).cells
        code = [(cell.source, cell.metadata.get("tags", [])) for cell in cells if cell.cell_type == "code"]
        return hashlib.sha256(repr([self.shared, code]).encode()).hexdigest()

    def keep(self, path: Path, fingerprint: str, seconds: float, reads: Reads) -> None:
        """Store a notebook that has just run, if its outputs can stand in for another run."""
        if not self._is_accounted_for(reads):
            return
        notebook = nbformat.read(path, 4)
        notebook.metadata["kept"] = {
            "fingerprint": fingerprint,
            "seconds": seconds,
            "inputs": self._inputs(reads),
        }
        self._copy_of(path).parent.mkdir(parents=True, exist_ok=True)
        write_whole(self._copy_of(path), nbformat.writes(notebook).encode())

    def restore(self, path: Path) -> float | None:
        """Give a notebook its kept outputs, and return the seconds that they took. None if there are none."""
        try:
            kept = nbformat.read(self._copy_of(path), 4)
        except (OSError, ValueError):
            return None
        if kept.metadata.get("kept", {}).get("fingerprint") != self.fingerprint(path):
            return None
        if any(self._state(name) != state for name, state in kept.metadata.kept.inputs.items()):
            return None
        notebook = nbformat.read(path, 4)
        new, old = ([cell for cell in each.cells if cell.cell_type == "code"] for each in (notebook, kept))
        if len(new) != len(old):
            return None
        for cell, earlier in zip(new, old, strict=True):
            cell.outputs, cell.execution_count = earlier.outputs, earlier.execution_count
        nbformat.write(notebook, path)
        return kept.metadata.kept.seconds

    def _is_accounted_for(self, reads: Reads) -> bool:
        """Not if it started a program, wrote a file for the book, or read one that another notebook wrote."""
        written = (path.relative_to(self.stage) for path in reads.written if path.is_relative_to(self.stage))
        found = (path for path, seen in reads.stamps.items() if seen and path.is_relative_to(self.stage))
        return (
            not reads.started_a_program
            and all(any(map(is_by_product, path.parts)) for path in written)
            and all(path in self.pristine for path in found)
        )

    def _inputs(self, reads: Reads) -> dict[str, str]:
        """The state of each file or folder that was read. The package's modules are in the fingerprint."""
        package = set(_package_files())
        return {
            self._name(path): self._state(self._name(path)) if path.is_relative_to(self.stage) else seen
            for path, seen in reads.stamps.items()
            if path not in package
        }

    def _name(self, path: Path) -> str:
        """Relative within the stage, which is elsewhere in each build."""
        return str(path.relative_to(self.stage) if path.is_relative_to(self.stage) else path)

    def _state(self, name: str) -> str:
        return stamp(name) if Path(name).is_absolute() else self.pristine.get(self.stage / name, "")

    def _copy_of(self, path: Path) -> Path:
        return self.folder / path.relative_to(self.stage)


def _package_files() -> list[Path]:
    """Without the book, which a wheel carries in ``sources``."""
    return [
        path
        for path in sorted(PACKAGE.rglob("*"))
        if path.is_file()
        and not path.is_relative_to(PACKAGE / "sources")
        and not any(map(is_by_product, path.relative_to(PACKAGE).parts))
    ]


def _modules_and_data(book: Path) -> list[Path]:
    """Without the pages, the site's scripts and the live page's files."""
    return [
        path
        for path in sorted(book.rglob("*"))
        if path.is_file()
        and path.suffix not in PAGES
        and not path.is_relative_to(book / "_static" / "live")
        and not (path.is_relative_to(book / "_static") and path.suffix in SITE_SCRIPTS)
    ]


def _digest(path: Path) -> str:
    """Of the names in a folder, of a notebook without its prose, or of any other file as it is."""
    if path.is_dir():
        data = repr(sorted(entry.name for entry in path.iterdir())).encode()
    elif path.suffix == ".ipynb":
        data = _without_prose(path.read_bytes())
    else:
        data = path.read_bytes()
    return hashlib.sha256(data).hexdigest()


def _without_prose(notebook: bytes) -> bytes:
    try:
        whole = json.loads(notebook)
        cells = [cell | {"id": ""} for cell in whole["cells"] if cell["cell_type"] != "markdown"]
    except (ValueError, KeyError, TypeError):  # only its name is a notebook's
        return notebook
    return json.dumps(whole | {"cells": cells}, sort_keys=True).encode()
