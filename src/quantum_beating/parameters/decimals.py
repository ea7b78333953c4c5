"""Decimal points and decimal commas.

A number with one reading gets it. One with two is refused, unless the rest of its file settles the decimal
mark. Two forms have a second reading: 1.500 or 1,500 may be a whole number, and 10,25 may be a list.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..physics.arguments import QUOTED
from .values import GROUPED, RANGES, SIGNS, is_number, is_valid, items

# Two numbers as a list would have them. Nobody lists -0, or 05.
PAIR = re.compile(r"(?!-0,)([+-]?\d+),((?!0\d)\d+(?:[eE][+-]?\d+)?)")
WHOLE_NUMBERS = re.compile(r"[-+\d]+(,[-+\d]+){2,}")  # such as 1,2,3, which can only be a list


class JsonNumber(str):
    """A number without quotes in JSON, where a point cannot be meant to group thousands."""


def decimal_mark(pairs: Iterable[tuple[str, Any]], axes: bool = False, points_may_group: bool = False) -> str:
    """The decimal mark of a file, whose names and values are the ``pairs``. Refuses what has two readings.

    With ``axes``, a list may stand for any value. With ``points_may_group``, the file may come from a
    spreadsheet that writes 1.500 for 1500.
    """
    given = [(name, value) for name, value in pairs if name in RANGES or name == "sigmas"]
    numbers = [
        (name, text, axes and text is value) for name, value in given for text in _numbers(name, value)
    ]
    has_beta = any(name == "beta" for name, _, _ in numbers)
    # The numbers that can only be decimals. As a list, 0,3 would be a freak.
    sure = "".join(
        text
        for name, text, is_axis in numbers
        if not _is_grouped(name, text) and not (is_axis and _as_list(name, text, has_beta) and text[0] != "0")
    )
    has_other_commas = "," in sure
    speaks_against_commas = any("." in text for _, text, _ in numbers) or any(
        WHOLE_NUMBERS.fullmatch(str(value)) for _, value in given
    )

    for name, text, is_axis in numbers:
        if listed := _as_list(name, text, has_beta):
            # Where no list may stand, the decimal is the only reading, unless an idle last 0 betrays a list.
            may_be_list = is_axis or (speaks_against_commas and text[-1] == "0" != text[0])
            if may_be_list and (speaks_against_commas or not has_other_commas):
                raise _ambiguous(
                    name, text, f"{text.replace(',', '.')} for one number, or {listed} for an axis"
                )
        is_open = has_other_commas or (points_may_group and "." not in sure)
        if is_open and "." in text and _is_grouped(name, text) and not isinstance(text, JsonNumber):
            raise _ambiguous(name, text, f"{text.replace('.', '')} or {text}0")
    for name, value in given:
        if has_other_commas and (tight := re.fullmatch(r"\[(\d+),(\d+)\]", str(value))):
            raise _ambiguous(name, value, f"[{tight[1]}.{tight[2]}] or [{tight[1]}, {tight[2]}]")
    return "," if has_other_commas else "."


def _numbers(name: str, value: Any) -> list[str]:
    """The numbers in a value, a list or a range, as they are written."""
    entries = value.values() if isinstance(value, Mapping) else items(name, value) or [value]
    return [entry for entry in entries if isinstance(entry, str) and is_number(entry)]


def _is_grouped(name: str, text: str) -> bool:
    """Whether a number may have a mark for its thousands, in that the parameter could take that value."""
    return bool(GROUPED.fullmatch(text.strip().translate(SIGNS))) and is_valid(name, re.sub("[.,]", "", text))


def _as_list(name: str, text: str, has_beta: bool) -> str | None:
    """The list that a number with a comma spells, if the parameter can take both of its entries."""
    pair = PAIR.fullmatch(text.strip().translate(SIGNS))
    if not pair or not all(is_valid(name, entry) for entry in pair.groups()):
        return None
    if name == "alpha" and not has_beta and any(abs(float(entry)) > 1 for entry in pair.groups()):
        return None
    return f"[{pair[1]}, {pair[2]}]"


def _ambiguous(name: str, text: str, spellings: str) -> ValueError:
    return ValueError(f"{name} = {text[:QUOTED]} is ambiguous: write {spellings}")
