"""One value, as people type it or as NumPy, pandas, R or a spreadsheet gives it."""

import difflib
import math
import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from ..physics.arguments import (
    DEFAULT_TOL,
    METHODS,
    QUOTED,
    SOLVER_RANGES,
    dimension_of,
    plain,
    real,
    shown,
    whole,
)
from .text import UNREADABLE

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
# 1,000 and 1.000 mean a thousand to some, and 1 to others.
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# As lists, 1,234.5 and 1.234,5 and 1,000,000 would be freaks.
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}((,\d{3})+\.\d+|(\.\d{3})+,\d+|(,\d{3})*,0\d\d(,\d{3})*)")
SIGNS = str.maketrans("−–‐‑﹣－", "------")
# How Python, YAML, pandas, R, Julia, Stata and SAS write that there is no value.
MISSING = ("", "none", "null", "~", "nan", ".nan", "<na>", "na", "n/a", "missing", ".")
YES, NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")
WORDS = {"true": True, "false": False, "none": None}
SIMILAR = 0.55  # the likeness from which a name is suggested. It lets two letters of a short one be swapped
MAX_SIGMAS = 24
MAX_RUNS = 20_000

Parameters = dict[str, Any]  # values by their names
Given = Mapping[str, Any]  # the same as somebody has given them, which we only read

RUN_DEFAULTS: Parameters = {
    "a": 3.0,
    "gamma1": -0.5,
    "gamma2": -0.5,
    "sigma": 0.6,
    "alpha": 0.1,
    "beta": None,
    "t_end": 200.0,
    "tol": DEFAULT_TOL,
    "method": "adaptive",
    "steps": None,
    "dimension": 1,
    "drive1": 0.0,
    "drive2": 0.0,
    "omega": None,
    "feedback": 1.0,
}


class Derived(float):
    """A value that nobody chose. It computes like any float, but as input it means "not given"."""


def normalising_beta(alpha: float) -> float:
    """β = √(1 − α²)."""
    if abs(alpha) > 1:
        raise ValueError(f"alpha must be from -1 to 1 unless beta is given, not {alpha!r}")
    return math.sqrt(1 - alpha**2)


def is_missing(value: Any) -> bool:
    """Whether a value stands for "not given"."""
    return isinstance(value, Derived) or str(plain(value)).strip().lower() in MISSING


def is_number(text: str) -> bool:
    """Whether text is a number, with a point or a comma."""
    return bool(NUMBER.fullmatch(text.strip().translate(SIGNS)))


def number(name: str, value: Any, decimal: str = ".") -> Any:
    """Read text as a number, with a point or a comma. ``decimal`` is the mark that its file uses."""
    if not isinstance(value, str):
        return value
    if not is_number(value):
        raise ValueError(f"{name} must be one finite number, such as 0.5 or 1e-8, not {shown(value)}")
    text = value.strip().translate(SIGNS)
    if GROUPED.fullmatch(text) and decimal not in text:
        large, small = re.sub("[.,]", "", text), re.sub("[.,]", decimal, text)
        raise ValueError(f"{name} = {text} is ambiguous: write {large} or {small}, and a list in brackets")
    return float(text.replace(",", "."))


def refuse_unclear_commas(name: str, text: str) -> None:
    """In ``[0,5]`` or ``[1,5, 2]``, a comma may be a decimal mark as well as a separator."""
    tight = re.findall(r"(?<![\w.+-])[+-]?(\d+),\d+(?![\d.])", text.translate(SIGNS))
    if tight and ("0" in tight or re.search(r",\s|\d,0\d", text)):
        raise ValueError(
            f"{name} = {text[:QUOTED]} is ambiguous: "
            "write decimals with a point, and a space after each comma"
        )


def items(name: str, value: Any) -> list[Any] | None:
    """The entries of any list or array, or of text that spells one. None for a single value.

    The text may be ``[0.3, 0.6]`` or ``0,3; 0,6``, NumPy's ``[0.3 0.6]``, or R's ``c(0.3, 0.6)``.
    """
    value = plain(value)
    if not isinstance(value, str):
        return value if isinstance(value, list) else None
    text = re.sub(r"(?s)^(?:c(?=\()|array\((.*)\)$)", r"\1", value.strip())
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    elif is_number(text) or not re.search("[,;]", text):
        return None
    elif THOUSANDS.fullmatch(text.translate(SIGNS)):
        raise ValueError(
            f"{name} = {text[:QUOTED]} is ambiguous: write thousands without a mark, and lists in brackets"
        )
    if ";" in text:
        entries = text.split(";")
    elif "," in text:
        refuse_unclear_commas(name, value)
        entries = text.rstrip().removesuffix(",").split(",")
    elif re.search(r"^\d\d?( \d{3})+$|\d 0\d\d", text):  # NumPy would have padded these to one width
        raise ValueError(
            f"{name} = {value[:QUOTED]} is ambiguous: write 1000 without a space, and lists with commas"
        )
    else:
        entries = text.split()
    return [entry.strip().strip("'\"") for entry in entries]


def _sigmas(name: str, value: Any) -> list[float]:
    values = items(name, value)
    if values is None and isinstance(value, str) and "," in value:
        text = value[:QUOTED]
        raise ValueError(f"{name} = {text} is ambiguous: write [{text.replace(',', '.')}] or a list in full")
    values = [value] if values is None else values
    if not 1 <= len(values) <= MAX_SIGMAS:
        raise ValueError(f"{name} must hold from 1 to {MAX_SIGMAS} values, not {len(values)}")
    return [real(name, number(name, entry), SOLVER_RANGES["sigma"]) for entry in values]


def _choice(name: str, value: Any, choices: Collection[str]) -> str:
    word = str(value).strip().lower()
    if word not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")
    return word


def _switch(name: str, value: Any) -> bool:
    return _choice(name, value, (*YES, *NO)) in YES


def _folder(name: str, value: Any) -> str | None:
    if str(value).strip().lower() in ("", "none", "null", "~"):
        return None
    if not isinstance(value, str | os.PathLike):
        raise ValueError(
            f"{name} must be a path, not {shown(value)}. Papermill takes a name such as 2026_12_21 "
            f"for a number: pass it with -r {name} in place of -p, or in quotes in a file"
        )
    if UNREADABLE in str(value):
        raise ValueError(f"{name} holds bytes that are not text; save the file in UTF-8")
    return os.path.expanduser(str(value))


def _like(default: Any, name: str, value: Any) -> Any:
    """A parameter that a notebook's author has added is read by the type of its default.

    Without one, text is a number or a truth value if it reads as one.
    """
    match default, value:
        case bool(), _:
            return _switch(name, value)
        case str(), str() | int() | float():
            return str(value)
        case (list(), _) | (_, list()) if (entries := items(name, value)) is not None:
            first, *_ = default if isinstance(default, list) and default else [None]
            return [_like(first, name, entry) for entry in entries]
        case _, dict():
            return {key: _like(None, name, entry) for key, entry in value.items()}
        case _, str():
            for kind in (int, float):
                with suppress(ValueError):
                    return kind(value)
            word = WORDS.get(value.lower(), value)
            return number(name, word) if isinstance(default, int | float) else word
    return value


RANGES = SOLVER_RANGES | {
    "alpha": (-1e6, 1e6),
    "beta": (-1e6, 1e6),
    "drive1": (-100, 100),
    "drive2": (-100, 100),
    "omega": (0, 1e6),
    "figure_width": (3, 12),
    "map_size": (2, 140),
    "map_t_end": SOLVER_RANGES["t_end"],
}
WHOLE = ("steps", "map_size")
OPTIONAL = ("beta", "steps", "omega")
PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "sigmas": _sigmas,
    "method": lambda name, value: _choice(name, value, METHODS),
    "dimension": lambda name, value: dimension_of(number(name, value)),
    "overwrite": _switch,
    "output_dir": _folder,
}
NAMES = (*RANGES, *PARSERS)


def clean(name: str, value: Any, decimal: str = ".", default: Any = None) -> Any:
    """The value of one parameter, in its proper type and within its range.

    ``decimal`` is the mark that its file uses. The ``default`` gives the type of a name that is not ours.
    """
    if name not in NAMES:
        return _like(default, name, value)
    value = plain(value)
    if isinstance(value, list) and len(value) == 1 and name != "sigmas":
        return clean(name, value[0], decimal)  # R has no single values, only lists of one
    if name in OPTIONAL and is_missing(value):
        return None
    if name in PARSERS:
        return PARSERS[name](name, value)
    return (whole if name in WHOLE else real)(name, number(name, value, decimal), RANGES[name])


def is_valid(name: str, value: Any) -> bool:
    """Whether a parameter can take a value."""
    try:
        clean(name, value)
    except ValueError:
        return False
    return True


def unique(pairs: Iterable[tuple[str, Any]]) -> Parameters:
    """A dictionary in which no name was given twice."""
    values = {}
    for name, value in pairs:
        if name in values:
            raise ValueError(f"the name {shown(name)} is repeated; give each parameter once")
        values[name] = value
    return values


def refuse_unknown(names: Collection[Any], known: Collection[str], kind: str = "parameter") -> None:
    """Stop at a name that is not ``known``, and suggest the right one."""
    for name in names:
        if name not in known:
            typed = str(name)[:QUOTED].lower()
            longer = [each for each in known if each[:-1] == typed]  # such as gamma1 and gamma2
            close = longer or difflib.get_close_matches(typed, list(known), 1, SIMILAR)
            hint = f"Did you mean {' and '.join(map(repr, close))}? " if close else ""
            raise ValueError(f"unknown {kind} {shown(name)}. {hint}The {kind}s are {', '.join(known)}.")


def describe(values: Given) -> str:
    """Parameters on one line, as they would be typed."""
    shown = {name: f"{value:.6g}" if isinstance(value, float) else value for name, value in values.items()}
    return ", ".join(f"{name} = {value}" for name, value in shown.items() if value is not None)
