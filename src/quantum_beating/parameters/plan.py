"""The runs of a sweep, all checked before any of them starts."""

import itertools
import math
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..physics.arguments import METHODS, real, shown, whole
from .decide import complete
from .files import read_file
from .tables import without_remarks
from .text import located
from .values import (
    MAX_RUNS,
    RANGES,
    RUN_DEFAULTS,
    Given,
    Parameters,
    clean,
    items,
    number,
    refuse_unknown,
    unique,
)

Spec = str | os.PathLike[str] | Given | Sequence[Given]


def plan(spec: Spec) -> list[Parameters]:
    """The complete parameters of every run of a file, a mapping of axes, a list of runs or a data frame."""
    if isinstance(spec, str | os.PathLike):
        with located(path := Path(spec).expanduser()):
            return plan(read_file(path, RUN_DEFAULTS, axes=True))
    runs = _grid(spec) if isinstance(spec, Mapping) else _table(spec)
    _refuse_size(len(runs))
    # In a comparison of methods, steps is meant for the uniform ones.
    if not all(map(_is_adaptive, runs)):
        runs = [run | {"steps": None} if _is_adaptive(run) else run for run in runs]
    return [complete(run) for run in runs]


def _is_adaptive(run: Given) -> bool:
    return clean("method", run.get("method", "adaptive")) == "adaptive"


def _grid(spec: Given) -> list[Parameters]:
    refuse_unknown(spec, RUN_DEFAULTS)
    axes = {name: _axis(name, value) for name, value in spec.items()}
    if (count := math.prod(map(len, axes.values()))) > len(METHODS) * MAX_RUNS:  # too many even to be listed
        _refuse_size(count)
    runs = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    # The adaptive method has no use for steps, so it runs with their first entry only.
    first, *_ = axes.get("steps", [None])
    return [run for run in runs if not _is_adaptive(run) or run.get("steps") is first]


def _axis(name: str, value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return _range(name, value)
    axis = items(name, value)
    if axis == []:
        raise ValueError(f"the list of {name} is empty")
    return axis or [value]


def _range(name: str, ends: Given) -> list[float]:
    """Even steps, ends included. The arithmetic is exact, so that 0.3 here is the 0.3 of a typed list."""
    if name not in RANGES or set(ends) != {"from", "to", "count"}:
        raise ValueError(
            f"{name} must be a value, a list, or a range of numbers such as "
            f"{{from: 0.1, to: 0.9, count: 9}}, but has the keys {shown(list(ends))}"
        )
    first, last = (Fraction(str(real(name, number(name, ends[end]), RANGES[name]))) for end in ("from", "to"))
    label = f"the count of {name}"
    count = whole(label, number(label, ends["count"]), (1 if first == last else 2, MAX_RUNS))
    step = (last - first) / max(count - 1, 1)
    return [float(first + n * step) for n in range(count)]


def _table(rows: Any) -> list[Parameters]:
    if hasattr(rows, "reset_index") and hasattr(rows, "columns"):  # a data frame
        unique((name, None) for name in rows.columns)
        # A parameter in the index would otherwise fall back to its default.
        indexed = any(name in RUN_DEFAULTS for name in rows.index.names)
        rows = (rows.reset_index() if indexed else rows).to_dict("records")
    if not isinstance(rows, Sequence) or not all(isinstance(row, Mapping) for row in rows):
        raise ValueError("spec must be a file, a mapping of names to values or lists, or a list of mappings")
    return without_remarks(rows, RUN_DEFAULTS)


def _refuse_size(count: int) -> None:
    if not 1 <= count <= MAX_RUNS:
        raise ValueError(f"the sweep has {count:,} runs; it needs at least 1, and the limit is {MAX_RUNS:,}")
