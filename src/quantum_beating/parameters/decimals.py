"""Decimal points and decimal commas.

A number with one reading gets it. One with two is refused, unless the rest of its file settles the decimal
mark. Two forms have a second reading: 1.500 or 1,500 may be a whole number, and 10,25 may be a list.
"""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..physics.arguments import QUOTED
from .values import GROUPED, RANGES, SIGNS, is_number, is_valid, items

# Two numbers as a list would have them. Nobody lists -0, or 05.
PAIR = re.compile(r"(?!-0,)([+-]?\d+),((?!0\d)\d+(?:[eE][+-]?\d+)?)")
IDLE_ZERO = re.compile(r"[^0].*0")  # as in 10,20
TIGHT_LIST = re.compile(r"\[\d+,\d+\]")
WHOLE_NUMBERS = re.compile(r"[-+\d]+(,[-+\d]+){2,}")  # such as 1,2,3, which can only be a list


class JsonNumber(str):
    """A number without quotes in JSON, where a point cannot be meant to group thousands."""


class Number(NamedTuple):
    """A number as it is written. ``listed`` is the list that it could spell, which counts for an axis."""

    name: str
    text: str
    is_grouped: bool
    listed: str
    is_axis: bool

    @property
    def is_sure(self) -> bool:
        """Whether it can only be a decimal. As a list, 0,3 would be a freak."""
        return not (self.is_grouped or (self.is_axis and self.listed and not self.text.startswith("0")))


def decimal_mark(pairs: Iterable[tuple[str, Any]], axes: bool = False, points_may_group: bool = False) -> str:
    """The decimal mark of a file, whose names and values are the ``pairs``. Refuses what has two readings.

    With ``axes``, a list may stand for any value. With ``points_may_group``, the file may come from a
    spreadsheet that writes 1.500 for 1500.
    """
    given = [(name, value) for name, value in pairs if name in (*RANGES, "sigmas")]
    has_beta = any(name == "beta" for name, _ in given)
    numbers = [
        Number(name, text, _is_grouped(name, text), _as_list(name, text, has_beta), axes and text is value)
        for name, value in given
        for text in _numbers(name, value)
    ]
    sure = "".join(number.text for number in numbers if number.is_sure)
    has_commas = "," in sure
    speaks_against_commas = any("." in number.text for number in numbers) or any(
        WHOLE_NUMBERS.fullmatch(str(value)) for _, value in given
    )
    points_are_open = has_commas or (points_may_group and "." not in sure)

    for name, text, is_grouped, listed, is_axis in numbers:
        # Where no list may stand, the decimal is the only reading, unless an idle last 0 betrays a list.
        may_be_list = is_axis or (speaks_against_commas and IDLE_ZERO.fullmatch(text))
        if listed and may_be_list and (speaks_against_commas or not has_commas):
            number = f"{text.replace(',', '')} or {text}0" if is_grouped else text
            raise _ambiguous(
                name, text, f"{number.replace(',', '.')} for one number, or {listed} for an axis"
            )
        if is_grouped and "." in text and points_are_open:
            raise _ambiguous(name, text, f"{text.replace('.', '')} or {text}0")
    for name, value in given:
        if has_commas and TIGHT_LIST.fullmatch(str(value)):
            raise _ambiguous(name, value, f"{value.replace(',', '.')} or {value.replace(',', ', ')}")
    return "," if has_commas else "."


def _numbers(name: str, value: Any) -> list[str]:
    """The numbers in a value, a list or a range, as they are written."""
    entries = value.values() if isinstance(value, Mapping) else items(name, value) or [value]
    return [entry for entry in entries if isinstance(entry, str) and is_number(entry)]


def _is_grouped(name: str, text: str) -> bool:
    """Whether a number may have a mark for its thousands, in that the parameter could take that value."""
    may_be = GROUPED.fullmatch(text.translate(SIGNS)) and not isinstance(text, JsonNumber)
    return is_valid(name, re.sub("[.,]", "", text)) if may_be else False


def _as_list(name: str, text: str, has_beta: bool) -> str:
    """The list that a number with a comma spells, if the parameter can take both of its entries."""
    if not (pair := PAIR.fullmatch(text.translate(SIGNS))):
        return ""
    largest = 1 if name == "alpha" and not has_beta else math.inf
    entries = pair.groups()
    are_valid = all(is_valid(name, entry) and abs(float(entry)) <= largest for entry in entries)
    return f"[{', '.join(entries)}]" if are_valid else ""


def _ambiguous(name: str, text: str, spellings: str) -> ValueError:
    return ValueError(f"{name} = {text[:QUOTED]} is ambiguous: write {spellings}")
