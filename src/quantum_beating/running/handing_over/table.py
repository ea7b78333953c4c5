"""``findings.csv``: a row for each notebook, in a form that a spreadsheet leaves as it is."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from ...presentation.csv_text import in_ascii
from .record import Record

FIXED = ("notebook", "status", "message")
# A spreadsheet would take such a text for a formula, or for a number, a date or a truth value.
MISREAD = re.compile(r"(?is)[\s=+\-@].*|[\d\W_e]*\d[\d\W_e]*|true|false")


def findings_csv(records: Mapping[str, Record]) -> bytes:
    """The columns are the notebook's name and status, the parameters, the findings, and the message."""
    parameters = _columns([record.run.get("parameters", {}) for record in records.values()], taken=FIXED)
    findings = _columns(
        [record.run.get("findings", {}) for record in records.values()], (*FIXED, *parameters)
    )
    columns = {
        "notebook": list(records),
        "status": [record.status for record in records.values()],
        **parameters,
        **findings,
        "message": [record.message for record in records.values()],
    }
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return buffer.getvalue().encode()


def _columns(rows: list[dict[str, Any]], taken: tuple[str, ...]) -> dict[str, list[Any]]:
    """A list becomes numbered columns. A name that is ``taken`` gets an underscore."""
    columns: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name) for row in rows]
        named = {name: values}
        if any(isinstance(value, list) for value in values):
            lists = [value if isinstance(value, list) else [value] for value in values]
            places = range(max(map(len, lists)))
            named = {
                f"{name}_{n + 1}": [each[n] if n < len(each) else None for each in lists] for n in places
            }
        for header, column in named.items():
            while header in taken or header in columns:
                header += "_"
            columns[header] = column
    return columns


def _cell(value: Any) -> Any:
    if isinstance(value, int | float | None):
        return value
    text = in_ascii(str(value))
    return f"'{text}" if MISREAD.fullmatch(text) else text
