"""The parameters that a notebook declares, and those that it was executed with."""

import ast
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .stored import FIRST_PARAMETERS, as_chosen
from .text import MAX_BYTES
from .values import Parameters

DESTINATION = ("output_dir", "overwrite")  # these belong to one execution, and are never inherited
OPENING = re.compile(rb'\W*\{\s*"(cells"\s*:\s*\[\s*[]{[]|metadata"\s*:\s*\{|nbformat)')
MAX_NOTEBOOK_BYTES = 200_000_000  # outputs with films take tens of megabytes
UNPARSABLE = (SyntaxError, ValueError, TypeError, RecursionError, MemoryError)  # the last, if nested deeply
NO_NOTEBOOK = "the file is not a Jupyter notebook"
AS_GIVEN = "quantum_beating_as_given"  # in a notebook's metadata: no injected value is a derived one
Notebook = Mapping[str, Any]


def assignments(cell: str) -> Parameters:
    """The names that a cell assigns, found without running it, with their plain values or else None."""
    try:
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", cell))
    except UNPARSABLE:
        return {}
    names = (
        node for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    )
    values = dict.fromkeys(name.id for name in names)
    for statement in tree.body:
        with suppress(*UNPARSABLE):
            values |= _plain_assignment(statement)
    return values


def plain_assignments(cell: str) -> Parameters:
    """The values in a cell such as papermill writes. Raises ``ValueError`` for any other code."""
    try:
        return {
            name: value for line in ast.parse(cell).body for name, value in _plain_assignment(line).items()
        }
    except UNPARSABLE:
        raise ValueError("its injected cell must hold only plain values, such as sigma = 0.3") from None


def _plain_assignment(statement: ast.stmt) -> Parameters:
    match statement:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Name("float"), [ast.Constant(str(text))])):
            return {name: float(text)}  # NaN or infinity
        case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
            return {name: ast.literal_eval(value)}
    raise ValueError("no plain assignment")


def is_notebook(path: Path) -> bool:
    """Whether a file opens as a notebook does, in any encoding of JSON."""
    if not path.is_file():  # a pipe can be read only once
        return False
    with path.open("rb") as file:
        return bool(OPENING.match(file.read(1000).replace(b"\0", b"")))


def read_notebook(path: Path) -> Notebook:
    """Read a notebook as plain JSON, which is far quicker than with nbformat."""
    if path.stat().st_size > MAX_NOTEBOOK_BYTES:
        raise ValueError(
            f"the notebook is larger than the limit of {MAX_NOTEBOOK_BYTES:,} bytes; clear its outputs"
        )
    with suppress(json.JSONDecodeError, UnicodeDecodeError):
        match notebook := json.loads(path.read_bytes()):
            case {"cells": list(), "metadata": dict()}:
                return notebook
    raise ValueError(NO_NOTEBOOK)


def declared_parameters(notebook: Notebook) -> Parameters:
    """The names in a notebook's parameters cell, with their defaults."""
    return assignments(_tagged_code(notebook, "parameters"))


def injected_parameters(notebook: Notebook) -> Parameters:
    """The values that an executed notebook was given. There are none in one that papermill has not run."""
    values = plain_assignments(_tagged_code(notebook, "injected-parameters"))
    # The first release injected a derived β too, when it repeated a summary or did a sweep.
    may_be_derived = values.keys() >= set(FIRST_PARAMETERS) and AS_GIVEN not in notebook["metadata"]
    return as_chosen(values, values["alpha"] if may_be_derived else None)


def inherited_parameters(notebook: Notebook) -> Parameters:
    """The values that an executed notebook passes on to another run."""
    return {name: value for name, value in injected_parameters(notebook).items() if name not in DESTINATION}


def _tagged_code(notebook: Notebook, tag: str) -> str:
    try:
        cells = [cell for cell in notebook["cells"] if tag in cell["metadata"].get("tags", [])]
        code = "\n".join("".join(cell["source"]) for cell in cells)
    except (AttributeError, KeyError, TypeError):
        raise ValueError(NO_NOTEBOOK) from None
    if len(code) > MAX_BYTES:
        raise ValueError(f"the cell tagged {tag!r} is longer than the limit of {MAX_BYTES:,} characters")
    return code
