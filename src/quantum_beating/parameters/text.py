"""The text of a parameter file, however an editor or a spreadsheet has saved it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MAX_BYTES = 1_000_000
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
    except RecursionError:
        raise ValueError(f"{place}: {NESTED}") from None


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
