"""A parameter file of any form. Its content tells the form, and its name never does."""

import re
from pathlib import Path

from .decimals import decimal_mark
from .mappings import parse_mapping
from .notebooks import inherited_parameters, is_notebook, read_notebook
from .stored import summary_parameters
from .tables import has_header, parse_table, without_remarks
from .text import read_text
from .values import RUN_DEFAULTS, Given, Parameters, clean

# A line that begins with a bracket, a dash, or a name and a colon; or nothing but comments.
MEANT_AS_MAPPING = re.compile(r"(?m)^[ \t]*(?:[{\[]|- |[^\s,;:#]+ *:)|\A(?:\s|#.*+)*+\Z")


def read_file(path: Path, known: Given, axes: bool = False) -> Parameters | list[Parameters]:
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
        if has_header(text, known) or not MEANT_AS_MAPPING.search(text):
            return parse_table(text, known)
        raise
    if isinstance(found, list):
        decimal_mark(pair for row in found for pair in row.items())
        return without_remarks(found, known)
    if "format_version" in found and isinstance(found.get("parameters"), dict):
        # A notebook with fewer parameters needs none of the others that is at its default.
        return {
            name: value
            for name, value in summary_parameters(found).items()
            if name in known or (name, clean(name, value)) not in RUN_DEFAULTS.items()
        }
    # Under a title with a colon, an indented table is valid YAML too, but sets no parameter.
    if found.keys().isdisjoint(known) and has_header(text, known):
        return parse_table(text, known)
    decimal_mark(found.items(), axes)
    return found
