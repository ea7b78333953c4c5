"""A parameter file of any form. Its content tells the form, and its name never does."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from .decimals import decimal_mark
from .mappings import parse_mapping
from .notebooks import inherited_parameters, is_notebook, read_notebook
from .stored import summary_parameters
from .tables import has_header, parse_table, without_remarks
from .text import read_text
from .values import RUN_DEFAULTS, clean

# A line that begins with a bracket, a dash, or a name and a colon.
MAPPING_LINE = re.compile(r"(?m)^[ \t]*(?:[{\[]|- |[^\s,;:#]+ *:)")


def read_file(
    path: Path, known: Mapping[str, Any], axes: bool = False
) -> dict[str, Any] | list[dict[str, Any]]:
    """The names and values in a file, or a list of them if it has a row for each run.

    ``known`` has the names with their defaults. With ``axes``, the file is that of a sweep, in which a list
    may stand for any value.
    """
    if is_notebook(path):
        if not (values := inherited_parameters(read_notebook(path))):
            raise ValueError("this notebook was not executed with any parameters")
        return values
    text = read_text(path)
    try:
        found = parse_mapping(text)
    except ValueError:
        if not _is_table(text, known):
            raise
        return parse_table(text, known)
    if isinstance(found, dict) and "format_version" in found and isinstance(found.get("parameters"), dict):
        # A notebook with fewer parameters needs none of the others that is at its default.
        return {
            name: value
            for name, value in summary_parameters(found).items()
            if name in known or name not in RUN_DEFAULTS or clean(name, value) != RUN_DEFAULTS[name]
        }
    rows = found if isinstance(found, list) else [found]
    # Under a title with a colon, an indented table is valid YAML too, but sets no parameter.
    if not any(name in known for row in rows for name in row) and has_header(text, known):
        return parse_table(text, known)
    decimal_mark((pair for row in rows for pair in row.items()), axes and isinstance(found, dict))
    return without_remarks(found, known) if isinstance(found, list) else found


def _is_table(text: str, known: Collection[str]) -> bool:
    """Whether a text that failed as YAML and JSON is a table, or at least was meant as one."""
    empty = not re.sub("#.*", "", text).strip()
    return has_header(text, known) or not (empty or MAPPING_LINE.search(text))
