"""YAML and JSON. Values stay text for ``clean`` to read: YAML would take 010 for 8, and 1:30 for 90."""

import json
import re
from contextlib import suppress
from functools import cache
from typing import Any

import yaml

from ..physics.arguments import QUOTED
from .decimals import JsonNumber
from .text import MAX_BYTES, NESTED, parse_json
from .values import MAX_RUNS, NAMES, refuse_unclear_commas, unique

PLAIN_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|null|seq|map)")
NO_NAMES = "the file must hold names with values, such as 'sigma: 0.6', or a list of runs that do"
MAX_DEPTH = 3  # the names, a list or a range, and one level more to be refused with its line


def parse_mapping(text: str) -> dict[str, Any] | list[dict[str, Any]]:
    """The names and values in a text, or a list of those."""
    try:
        found = parse_json(text, object_pairs_hook=unique, parse_float=JsonNumber, parse_int=str)
    except json.JSONDecodeError:
        found = _parse_yaml(text)
    rows = found if isinstance(found, list) else [found]
    if not rows or not all(isinstance(row, dict) and row for row in rows):
        raise ValueError(NO_NAMES)
    return found


def _parse_yaml(text: str) -> Any:
    try:
        _refuse_bulk(text)
        document = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        cause = "\n".join(line[: 2 * QUOTED] for line in str(error).splitlines())
        raise ValueError(f"the file is neither valid YAML nor JSON: {cause}") from None
    _refuse_bulk_of_aliases(document)
    if isinstance(document, yaml.SequenceNode):
        return [_mapping(row, text) for row in document.value]
    return _mapping(document, text)


def _refuse_bulk(text: str) -> None:
    """Stop early at a file that no sweep could hold, since building its nodes would take many seconds."""
    depth = count = 0
    is_list = is_text = False
    for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
        if depth == 0 and isinstance(event, yaml.NodeEvent):
            is_text = isinstance(event, yaml.ScalarEvent)
            is_list = isinstance(event, yaml.SequenceStartEvent)
        count += not (is_list and depth == 2)  # in a list of runs, each run counts once
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise ValueError(NESTED)
        if count > MAX_RUNS + 100:  # the names and brackets count too
            raise ValueError(f"the file holds too many values; the limit is {MAX_RUNS:,}")
    if is_text:  # such as a table
        raise ValueError(NO_NAMES)


def _refuse_bulk_of_aliases(document: yaml.Node | None) -> None:
    """An alias counts as all that it stands for. So a short file cannot take minutes to read."""

    @cache
    def size(node: Any) -> int:
        contents = getattr(node, "value", node)  # text, or a list of nodes or of pairs of them
        return len(contents) if isinstance(contents, str) else 1 + sum(map(size, contents))

    with suppress(RecursionError):  # an alias within what it stands for
        if document is None or size(document) <= MAX_BYTES:
            return
    raise ValueError(
        f"with its aliases written out, the file is larger than the limit of {MAX_BYTES:,} bytes"
    )


def _mapping(node: yaml.Node | None, text: str) -> dict[str, Any]:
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
