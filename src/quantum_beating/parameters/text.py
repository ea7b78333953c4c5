"""The text of a parameter file, however an editor or a spreadsheet has saved it."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

MAX_BYTES = 1_000_000
MAX_JSON_DEPTH = 100  # far beyond any notebook's outputs, and well within what Python can recurse through
NESTED = "the file is nested too deeply"
UNREADABLE = "\ufffd"  # no name or value may hold this, so what it replaces can only be in a comment
CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Say in which file, or on which line, bad input was found."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def read_text(path: Path) -> str:
    """The text of a file in any encoding, with plain line ends and spaces."""
    import chardet  # only here, since the live page lacks it

    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"the file is larger than the limit of {MAX_BYTES:,} bytes")
    encoding = chardet.detect(data)["encoding"]
    if encoding is None:
        raise ValueError("the file is not text; save it as YAML, JSON or CSV in UTF-8")
    text = data.decode(encoding, "replace").strip("\ufeff\x1a").replace("\xa0", " ")
    return CONTROL.sub(UNREADABLE, re.sub(r"\r+\n|\r", "\n", text))


def parse_json(text: str | bytes, **hooks: Any) -> Any:
    """What a JSON text holds, unless it is nested so deeply that whatever walks through it would crash."""
    try:
        document = json.loads(text, **hooks)
    except RecursionError:
        raise ValueError(NESTED) from None
    level = [document]
    for _ in range(MAX_JSON_DEPTH):
        level = [
            entry
            for node in level
            if isinstance(node, dict | list)
            for entry in (node.values() if isinstance(node, dict) else node)
        ]
    if level:
        raise ValueError(NESTED)
    return document
