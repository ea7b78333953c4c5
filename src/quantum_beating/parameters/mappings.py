"""YAML and JSON. Values stay text for ``clean`` to read: YAML would take 010 for 8, and 1:30 for 90."""

import json
import re
from functools import cache
from typing import Any

import yaml

from ..physics.arguments import QUOTED
from .decimals import JsonNumber
from .text import MAX_BYTES, NESTED
from .values import NAMES, Parameters, refuse_unclear_commas, unique

PLAIN_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|null|seq|map)")
NO_NAMES = "the file must hold names with values, such as 'sigma: 0.6', or a list of runs that do"
LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
NESTING = {
    yaml.MappingStartEvent: 1,
    yaml.SequenceStartEvent: 1,
    yaml.MappingEndEvent: -1,
    yaml.SequenceEndEvent: -1,
}
QUOTED_ERROR = 400  # characters of the loader's own message
MAX_DEPTH = 3  # the names, a list or a range, and one level more to be refused with its line


def parse_mapping(text: str) -> Parameters | list[Parameters]:
    """The names and values in a text, or a list of those."""
    try:
        found = json.loads(text, object_pairs_hook=unique, parse_float=JsonNumber, parse_int=str)
    except json.JSONDecodeError:
        found = _parse_yaml(text)
    rows = found if isinstance(found, list) else [found]
    if not rows or not all(isinstance(row, dict) and row for row in rows):
        raise ValueError(NO_NAMES)
    return found


def _parse_yaml(text: str) -> Any:
    try:
        depth = 0
        for event in yaml.parse(text, LOADER):  # first, since the loader in C would crash on a deep nest
            depth += NESTING.get(type(event), 0)
            if depth > MAX_DEPTH:
                raise ValueError(NESTED)
        document = yaml.compose(text, LOADER)
    except yaml.YAMLError as error:
        raise ValueError(f"the file is neither valid YAML nor JSON: {str(error)[:QUOTED_ERROR]}") from None

    @cache
    def size(node: Any) -> int:
        """An alias counts as all that it stands for. So a short file cannot take minutes to read."""
        contents = getattr(node, "value", node)  # text, or a list of nodes or of pairs of them
        return len(contents) if isinstance(contents, str) else 1 + sum(map(size, contents))

    if document and size(document) > MAX_BYTES:
        raise ValueError(
            f"with its aliases written out, the file is larger than the limit of {MAX_BYTES:,} bytes"
        )
    if isinstance(document, yaml.SequenceNode):
        return [_mapping(row, text) for row in document.value]
    return _mapping(document, text)


def _mapping(node: yaml.Node | None, text: str) -> Parameters:
    if not isinstance(node, yaml.MappingNode):
        raise ValueError(NO_NAMES)
    names = [_scalar("a name", key).strip() for key, _ in node.value]
    return unique(
        (name, _value(name, entry, text)) for name, (_, entry) in zip(names, node.value, strict=True)
    )


def _scalar(name: str, node: yaml.Node) -> str:
    if not isinstance(node, yaml.ScalarNode) or not PLAIN_TAG.fullmatch(node.tag):
        raise ValueError(
            f"line {node.start_mark.line + 1}: {name[:QUOTED]} must be a plain value or a list of them"
        )
    return node.value


def _value(name: str, node: yaml.Node, text: str) -> str | list[str] | dict[str, str]:
    if isinstance(node, yaml.ScalarNode) or not PLAIN_TAG.fullmatch(node.tag):
        return _scalar(name, node)
    if isinstance(node, yaml.MappingNode):
        return unique((_scalar(name, key), _scalar(name, entry)) for key, entry in node.value)
    entries = [_scalar(name, entry) for entry in node.value]
    source = re.sub(r"\s#.*", "", text[node.start_mark.index : node.end_mark.index])
    if not source.endswith("]"):  # an entry on each line
        return entries
    if ";" in source or (name in NAMES and not re.search("['\"*&!]", source)):
        return source  # which is read as a typed list is, such as [0,3; 0,6] or [0.3 0.6]
    refuse_unclear_commas(name, re.sub(r"""(["']).*?\1""", "…", source))
    return entries
