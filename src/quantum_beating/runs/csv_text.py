"""Tables as the text of CSV files."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

SPELLED = str.maketrans({"≥": ">=", "≤": "<=", "²": "^2", "σ": "sigma", "γ": "gamma", "−": "-"})
# A spreadsheet would take such a text for a formula, or for a number, a date or a truth value.
MISREAD = re.compile(r"(?is)[=+\-@].*|[\d\W_e]*\d[\d\W_e]*|true|false")
THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}\b)")


def csv_text(columns: Mapping[str, Any]) -> str:
    """Columns of data as CSV, with every digit. Single values are repeated down their column."""
    arrays = np.broadcast_arrays(*map(np.ravel, columns.values()))
    return _csv([columns, *zip(*(array.tolist() for array in arrays), strict=True)])


def table_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows of results as CSV, with their texts in a form that any reader of CSV leaves as it is."""
    return _csv(map(table_cell, row) for row in rows)


def table_cell(value: Any) -> Any:
    """A number as it is. A text on one line, in ASCII, without commas, and unlike a formula or a number.

    A spreadsheet opens a CSV file in the local code page, and NumPy splits at a comma even within quotes.
    """
    if isinstance(value, int | float | None):
        return value
    text = (
        unicodedata.normalize("NFKD", str(value).translate(SPELLED))
        .encode("ascii", "backslashreplace")
        .decode()
    )
    text = THOUSANDS_COMMA.sub("", " ".join(text.split())).replace(",", ";")
    return f"'{text}" if MISREAD.fullmatch(text) else text


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
