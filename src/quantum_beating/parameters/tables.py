"""Tables with a row for each run, as spreadsheets, pandas and R write them.

Titles, comments and remarks are passed over, unless they could be meant as values. Then the file is refused.
"""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from ..physics.arguments import METHODS
from .decimals import decimal_mark
from .text import located
from .values import GROUPED, MAX_RUNS, SIGNS, Given, Parameters, clean, is_number, refuse_unknown, unique

DELIMITERS = ";\t,| "
REMARKS = ("remarks", "remark", "notes", "note", "comment", "comments", "label", "labels")
# What pandas and R call a column of row names that had no heading.
ROW_NAMES = re.compile(r"|unnamed: 0(\.\d+)?|\.\.\.1")
DECIMAL = re.compile(r"[-+−]?\d*([.,]\d*([eE].*)?|[eE][-+]?\d+)|[-−]\d+")  # a number that counts no rows
# A comment needs a space after its sign, or a row that begins with #DIV/0! would vanish.
COMMENT = re.compile(r"(?m)^[ \t]*#(?:[ \t].*)?$")
# A word and a value, as in "t_end: 50" or "t_end = 50" anywhere in a line, or "method,paper" at its start.
SETTING = re.compile(rf'(?:^[\s"]*(\w+)[\s",;|]+|\b(\w+)[\s"]*[:=][\s"\[]*)(?:[-+.]*\d|{"|".join(METHODS)})')
NO_ROW = range(0)
HEADER_WITHIN = 200  # rows
MAX_COLUMNS = 100  # several times as many as there are parameters


class Row(NamedTuple):
    """The cells of a row without the empty ones at its end, and the numbers of its lines."""

    lines: range
    cells: list[str]


class Header(NamedTuple):
    """The ``words`` of a header, the ``line`` on which it ends, and how many are ``names`` that count."""

    delimiter: str
    line: int
    words: list[str]
    names: int


def parse_table(text: str, defaults: Given) -> list[Parameters]:
    """The cleaned parameters of each row. ``defaults`` has the names that are known."""
    lines = COMMENT.sub("", text).split("\n")
    delimiter, start, header, _ = _header(lines, defaults)
    rows = list(islice(_rows(lines, delimiter, start), MAX_RUNS + 1))
    if len(rows) > MAX_RUNS or len(header) > MAX_COLUMNS:
        raise ValueError(
            f"the table has too many rows or columns; the limits are {MAX_RUNS:,} and {MAX_COLUMNS}"
        )
    if not header or not rows:
        raise ValueError(
            "the file must hold a header, such as 'sigma,alpha', and below it a row for each run"
        )
    if _lacks_first_heading(header, rows, lines, delimiter):
        header = ["", *header]

    padded = (row.cells + [""] * len(header) for row in rows)
    columns = list(islice(zip(*padded, strict=False), len(header)))
    # Row names come first. A later column without a heading has lost its name.
    skipped = {
        n for n, name in enumerate(header) if _is_passed_over(name, columns[n], defaults) and (name or not n)
    }
    places = {n: name for n, name in enumerate(header) if name and n not in skipped}
    with located(f"line {start}"):
        refuse_unknown(unique((name, n) for n, name in places.items()), defaults)
    if not places:
        raise ValueError("the table has no column of a parameter, such as 'sigma'")
    _refuse_hidden_values(text.split("\n"), delimiter, start, rows, places, defaults)
    written = [(name, cell) for n, name in places.items() for cell in columns[n]]
    decimal = decimal_mark(written, points_may_group=delimiter in ";\t")
    has_points = any("." in cell for _, cell in written)

    runs = []
    for (line, *_), cells in rows:
        with located(f"line {line}"):
            if any(cell for n, cell in enumerate(cells) if n not in {*skipped, *places}):
                raise ValueError("a value has no name above it; with decimal commas, separate by semicolons")
            if delimiter == ",":
                _refuse_split_numbers(cells, skipped, is_settled=has_points or decimal == ",")
            cells += [""] * len(header)
            runs.append({name: clean(name, cells[n], decimal, defaults[name]) for n, name in places.items()})
    return runs


def has_header(text: str, known: Given) -> bool:
    """Whether a line of a text is the header of a table of parameters."""
    header = _header(COMMENT.sub("", text).split("\n"), known)
    return header.names > 0 and not re.search(r"[][{}#]", "".join(header.words))


def without_remarks(rows: Sequence[Given], known: Given) -> list[Parameters]:
    """A list of runs, less the names that a table would pass over."""
    return [
        {name: value for name, value in row.items() if not _is_passed_over(name, [value], known)}
        for row in rows
    ]


def _is_passed_over(name: Any, cells: Sequence[Any], known: Given) -> bool:
    """Whether a column holds remarks or row names, and no parameter.

    Row names are words or whole numbers. Decimals are the values of a parameter that has lost its name.
    """
    heading = str(name).strip().lower()
    is_row_names = ROW_NAMES.fullmatch(heading) and not any(DECIMAL.fullmatch(str(cell)) for cell in cells)
    return heading not in known and (heading in REMARKS or bool(is_row_names))


def _rows(lines: list[str], delimiter: str, start: int = 0) -> Iterator[Row]:
    """The rows after the line ``start`` that are not empty. Above a header, a stray quote is no error."""
    tidied = (re.sub(r'" +(?=[,;|\t]|$)', '"', line) + "\n" for line in lines[start:])
    reader = csv.reader(tidied, delimiter=delimiter, skipinitialspace=True, strict=start > 0)
    first = start + 1
    try:
        for row in reader:
            span = range(first, start + reader.line_num + 1)
            first = span.stop
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not COMMENT.fullmatch(cells[0]):
                yield Row(span, cells)
    except csv.Error as error:
        if start:
            raise ValueError(f"line {first}: a quotation mark is out of place ({error})") from None


def _header(lines: list[str], known: Given) -> Header:
    """The row of words with the most names of parameters, under any delimiter.

    A title may be such a name too, so of equal rows the last counts.
    """
    best, best_merit = Header(",", 0, [], 0), (-math.inf, 0, 0)
    for delimiter in DELIMITERS:
        for span, cells in islice(_rows(lines, delimiter), HEADER_WITHIN):
            words = [cell.lower() for cell in cells]
            names = sum(word in known for word in words)
            others = sum(word not in (*known, *REMARKS, "") for word in words)
            if delimiter == " ":  # spaces also part the words of a title
                names -= others
            merit = names, -others, span.start
            if merit > best_merit and not any(map(is_number, words)):
                best, best_merit = Header(delimiter, span[-1], words, names), merit
    return best


def _lacks_first_heading(header: list[str], rows: list[Row], lines: list[str], delimiter: str) -> bool:
    """R's ``write.table`` begins each row with its name, and gives that column no place in the header."""
    if any(len(row.cells) != len(header) + 1 for row in rows):
        return False
    are_counted = all(row.cells[0] == str(n) for n, row in enumerate(rows, 1))
    only_names_are_quoted = all(
        re.match(r'"[^"]*"(?!.*"[-+.,\d]+")', lines[row.lines.start - 1]) for row in rows
    )
    return only_names_are_quoted or (are_counted and len(rows) > 1 and delimiter != ",")


def _refuse_hidden_values(
    lines: list[str],
    delimiter: str,
    start: int,
    rows: list[Row],
    places: dict[int, str],
    known: Given,
) -> None:
    """Refuse a title that sets a parameter, and any line that looks like a run but would not become one.

    That may be a title, a comment under a first column of remarks, or a line that a quotation mark swallows.
    """
    row_of_line = {number: row.lines for row in rows for number in row.lines}
    rows_seen = {NO_ROW}
    for number, line in enumerate(lines, 1):
        if number < start and not COMMENT.match(line):
            for setting in SETTING.finditer(line.lower().translate(SIGNS)):
                if (name := setting[1] or setting[2]) in known:
                    raise ValueError(
                        f"line {number} may be a title or set {name}: give {name} a column, or delete it"
                    )
        cells = [cell.strip(' "') for cell in line.split(delimiter.strip(" ") or None)]
        values = [cell for n, cell in enumerate(cells) if cell and n in places]
        if values and all(is_number(value) or value in METHODS for value in values):
            if (row := row_of_line.get(number, NO_ROW)) in rows_seen:
                raise ValueError(
                    f"line {number} may be a run, but stands above the header, behind a '#', or within "
                    "quotation marks; make it a row, or delete it"
                )
            rows_seen.add(row)


def _refuse_split_numbers(cells: list[str], remarks: set[int], is_settled: bool) -> None:
    """A comma that parts two cells may belong to one number, if the second is a remark or begins with 0."""
    for n, (before, cell) in enumerate(pairwise(cells), 1):
        joined = f"{before},{cell}".translate(SIGNS)
        is_thousands = GROUPED.fullmatch(joined) and (n in remarks or cell[0] == "0")
        is_decimal = n in remarks and cell.isdigit() and is_number(joined) and not is_settled
        if n - 1 not in remarks and (is_thousands or is_decimal):
            raise ValueError(
                f"{joined} is ambiguous: write {before}.0,{cell} for two cells, or no comma for one"
            )
