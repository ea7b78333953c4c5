"""Executed notebooks, kept so that a draft may reuse those that would compute the same again.

That is known only of a notebook which does nothing but compute and draw. Any other always runs.
"""

import ast
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat

from ..runs.folder import digest
from ..runs.sources import package_files

LIBRARIES = ("numpy", "scipy", "matplotlib", "quantum_beating", "math", "cmath", "functools", "itertools")
# What leads outside: Python's own functions, and the beginnings of the words in the libraries' names.
BUILTINS = ("open", "input", "exec", "eval", "compile", "getattr", "vars", "__import__", "get_ipython")
WORDS = re.compile(
    r"(?i)(^|_)(open($|_)|load|save|read|write|dump|print_|file|from(file|regex)|genfrom|tofile|memmap|data"
    r"|im(read|save)|io$|os$|sys$|lib$|ctypes|style$|font_|animation|backend|sweep|experiment|runs$|site$|cli$|benchmark|_)"
)


class NotebookCache:
    """The last good execution of each notebook of ``stage``, in ``folder``."""

    def __init__(self, folder: Path, stage: Path) -> None:
        self.folder = folder
        self.stage = stage
        folder.mkdir(exist_ok=True)
        installed = sorted(f"{found.name} {found.version}" for found in metadata.distributions())
        package = package_files("*.py"), package_files("*.js")
        self.shared = digest(repr([platform.python_version(), installed, package]).encode())

    def _fingerprint(self, notebook: Any) -> str:
        """The digest of a notebook's code, with its parameters, and of what all notebooks depend on."""
        code = [(cell.source, cell.metadata.get("tags", [])) for cell in _code_cells(notebook)]
        return digest(repr([self.shared, code]).encode())

    def keep(self, path: Path, seconds: float) -> None:
        """Store a notebook that has just run, if its outputs can stand in for another run."""
        notebook = nbformat.read(path, 4)
        if all(only_computes(cell.source) for cell in _code_cells(notebook)):
            notebook.metadata.update(fingerprint=self._fingerprint(notebook), seconds=seconds)
            copy = self._copy_of(path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, copy)

    def restore(self, path: Path) -> float | None:
        """Give a notebook its kept outputs, and return the seconds that they took. None if there are none."""
        try:
            kept = nbformat.read(self._copy_of(path), 4)
        except (OSError, ValueError):
            return None
        notebook = nbformat.read(path, 4)
        if kept.metadata.get("fingerprint") != self._fingerprint(notebook):
            return None
        for cell, earlier in zip(_code_cells(notebook), _code_cells(kept), strict=True):
            cell.outputs, cell.execution_count = earlier.outputs, earlier.execution_count
        nbformat.write(notebook, path)
        return kept.metadata.seconds

    def _copy_of(self, path: Path) -> Path:
        return self.folder / path.relative_to(self.stage)


def only_computes(code: str) -> bool:
    """Whether it is plain Python that imports only ``LIBRARIES``, and names nothing that leads outside."""
    try:
        nodes = list(ast.walk(ast.parse(code)))
    except SyntaxError:  # such as %run or !ls
        return False
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    members = [part for module in modules for part in module.split(".")]
    members += [node.name for node in nodes if isinstance(node, ast.alias)]
    members += [node.attr for node in nodes if isinstance(node, ast.Attribute)]
    names = [node.id for node in nodes if isinstance(node, ast.Name)]
    return (
        all(module.partition(".")[0] in LIBRARIES for module in modules)
        and not any(member == "*" or WORDS.search(member) for member in members)
        and not any(name in BUILTINS for name in names)
    )


def _code_cells(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]
