"""Columns of numbers as the text of a file."""

import csv
import io
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

SPELLED = str.maketrans({"≥": ">=", "≤": "<=", "²": "^2", "σ": "sigma", "γ": "gamma", "−": "-"})


def csv_text(columns: Mapping[str, Any]) -> str:
    """Columns as CSV, with every digit. Single values are repeated down their column."""
    arrays = np.broadcast_arrays(*map(np.ravel, columns.values()))
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [columns, *zip(*(a.tolist() for a in arrays), strict=True)]
    )
    return buffer.getvalue()


def in_ascii(text: str) -> str:
    """A spreadsheet opens a CSV file in the local code page, so the tables keep to ASCII."""
    return unicodedata.normalize("NFKD", text.translate(SPELLED)).encode("ascii", "backslashreplace").decode()
