"""The parameters that a notebook declares, and those that it was executed with."""

import ast
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from .stored import FIRST_NAMES, marked, without_idle_omega
from .text import MAX_BYTES, located, parse_json

DESTINATION = ("output_dir", "overwrite")  # these belong to one execution, and are never inherited
OPENING = re.compile(rb'\W*\{\s*"(cells"\s*:\s*\[\s*[]{[]|metadata"\s*:\s*\{|nbformat)')
MAX_NOTEBOOK_BYTES = 200_000_000  # outputs with films take tens of megabytes
UNPARSABLE = (SyntaxError, ValueError, RecursionError, MemoryError)  # the last two, for code nested deeply
NO_NOTEBOOK = "the file is not a Jupyter notebook"
AS_GIVEN = "quantum_beating_as_given"  # in a notebook's metadata: no injected value is a derived one


def assigned_names(cell: str) -> list[str]:
    """The names that a notebook cell assigns, found without running it."""
    try:
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", cell))
    except UNPARSABLE:
        return []
    return [
        node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]


def literal_assignments(cell: str) -> dict[str, Any]:
    """The values in a cell such as papermill writes. Raises ``ValueError`` for any other code."""
    values = {}
    try:
        for statement in ast.parse(cell).body:
            match statement:
                case ast.Assign([ast.Name(name)], ast.Call(ast.Name("float"), [ast.Constant(str(text))])):
                    values[name] = float(text)  # NaN or infinity
                case ast.Assign([ast.Name(name)], value):
                    values[name] = ast.literal_eval(value)
                case _:
                    raise ValueError
    except (*UNPARSABLE, TypeError):
        raise ValueError("its injected cell must hold only plain values, such as sigma = 0.3") from None
    return values


def is_notebook(path: Path) -> bool:
    """Whether a file opens as a notebook does, in any encoding of JSON."""
    if not path.is_file():  # a pipe can be read only once
        return False
    with path.open("rb") as file:
        return bool(OPENING.match(file.read(1000).replace(b"\0", b"")))


def read_notebook(path: Path) -> dict[str, Any]:
    """As plain JSON, which is far quicker than with nbformat."""
    if path.stat().st_size > MAX_NOTEBOOK_BYTES:
        raise ValueError(
            f"the notebook is larger than the limit of {MAX_NOTEBOOK_BYTES:,} bytes; clear its outputs"
        )
    with suppress(json.JSONDecodeError, UnicodeDecodeError):
        match notebook := parse_json(path.read_bytes()):
            case {"cells": list(), "metadata": dict()}:
                return notebook
    raise ValueError(NO_NOTEBOOK)


def _tagged(path: Path, tag: str) -> tuple[list[str], dict[str, Any]]:
    """The sources of the cells with a tag, and the notebook's metadata."""
    notebook = read_notebook(path)
    try:
        cells = [cell for cell in notebook["cells"] if tag in cell["metadata"].get("tags", [])]
        sources = ["".join(cell["source"]) for cell in cells]
    except (AttributeError, KeyError, TypeError):
        raise ValueError(NO_NOTEBOOK) from None
    if sum(map(len, sources)) > MAX_BYTES:
        raise ValueError(f"the cell tagged {tag!r} is longer than the limit of {MAX_BYTES:,} characters")
    return sources, notebook["metadata"]


def declared_parameters(path: Path) -> list[str]:
    """The names in a notebook's parameters cell."""
    with located(path):
        return assigned_names("\n".join(_tagged(path, "parameters")[0]))


def injected_parameters(path: Path) -> dict[str, Any]:
    """The values that an executed notebook was given. There are none in one that papermill has not run."""
    cells, metadata = _tagged(path, "injected-parameters")
    values = literal_assignments("\n".join(cells))
    # The first release injected a derived β too, when it repeated a summary or did a sweep.
    unrecorded = set(FIRST_NAMES) <= set(values) and AS_GIVEN not in metadata
    return without_idle_omega(marked(values, None if unrecorded else []))


def inherited_parameters(path: Path) -> dict[str, Any]:
    """The values that an executed notebook passes on to another run."""
    return {name: value for name, value in injected_parameters(path).items() if name not in DESTINATION}
