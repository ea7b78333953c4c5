"""The frame of a notebook: its parameters at the start, and its findings and its checks at the end."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ..parameters.decide import as_given, derive
from ..parameters.notebooks import DESTINATION
from ..parameters.stored import FORMAT_VERSION, versions
from ..parameters.values import clean, refuse_unknown
from ..physics.arguments import shown
from .marks import RECORD, as_json
from .papermill_input import folder_as_typed, undeclared_names
from .prose import markdown_table, num, plain, say
from .scraps import show_finding


class Frame:
    """Cleans the parameters listed in ``names`` within ``namespace``, the notebook's ``globals()``."""

    def __init__(self, namespace: dict[str, Any], names: str, optional: str = "") -> None:
        refuse_unknown(undeclared_names(namespace.get("In", []), names.split()), names.split())
        if "output_dir" in names.split():
            namespace["output_dir"] = folder_as_typed(namespace["output_dir"])
        self._namespace = namespace
        self._optional = optional.split()
        self.parameters = self.cleaned(names.split())
        self._checks: dict[str, tuple[bool, str]] = {}
        self._doubts: dict[str, bool] = {}  # for the record, such as that the notebook was edited
        threadpool_limits(1)  # more threads cost time on small matrices, and make the last digits vary

    def cleaned(self, names: list[str]) -> dict[str, Any]:
        parameters = derive({name: clean(name, self._namespace[name]) for name in names})
        for name, value in parameters.items():
            if value is None and name not in self._optional:
                raise ValueError(f"{name} needs a value in this chapter")
        self._namespace.update(as_given(parameters))
        return parameters

    def at(self, **values: Any) -> bool:
        """Whether the parameters have these values; numbers, to rounding error."""
        return all(is_same(self.parameters[name], value) for name, value in values.items())

    def require(self, quantity: str, value: float, low: float, high: float, why: str) -> None:
        """Refuse values with which the chapter cannot show the truth, and name the range that works."""
        if not (isinstance(value, int | float) and low <= value <= high):
            ends = f"{_rounded(low, ROUND_CEILING)} to {_rounded(high, ROUND_FLOOR)}"
            raise ValueError(f"{quantity} must be from {ends} in this chapter, not {shown(value)}, {why}")

    def found(self, **findings: Any) -> None:
        """Record findings by name, for ``findings.json``. Each is a number, a word, or a list of those.

        None stands for one that does not apply, and so do NaN and infinity.
        """
        for name, value in findings.items():
            show_finding(name, value, self.marks())

    def marks(self, **marks: Any) -> dict[str, Any]:
        """The metadata of an output. Its values show whether all cells have run with the same parameters."""
        return {RECORD: marks | {"values": self._values()}}

    def _values(self) -> dict[str, Any]:
        given = as_given(self.parameters)
        return as_json({name: value for name, value in given.items() if name not in DESTINATION})

    def check(self, claim: str, holds: Any) -> None:
        """Note a claim that must be true."""
        self._checks[claim] = bool(holds), ""

    def check_below(self, quantity: str, value: float, bound: float) -> None:
        """Note a quantity that must not exceed a bound. NaN fails."""
        self._checks[quantity] = bool(value <= bound), rf"{num(value, 2)} $\le$ {num(bound, 2)}"

    def finish(self) -> None:
        """Show the checks, and fail if one of them does."""
        checks, self._checks = self._checks, {}
        rows = [
            (plain(str(claim)), measured, "passed" if holds else "**FAILED**")
            for claim, (holds, measured) in checks.items()
        ]
        run = {"format_version": FORMAT_VERSION, "parameters": self._values(), "versions": versions()}
        marks = {"checks": rows, "run": run | self._doubts}
        say(markdown_table(["Check", "Measured", "Result"], rows), **{RECORD: marks})
        if failed := [f"{claim} {measured}" for claim, (holds, measured) in checks.items() if not holds]:
            raise AssertionError("failed checks: " + "; ".join(failed))


def _rounded(end: float, direction: str) -> str:
    """To four digits, and inwards, so that the end of a range works as it is written."""
    return f"{float(Context(prec=4, rounding=direction).create_decimal(str(float(end)))):g}"


def is_same(ours: Any, theirs: Any) -> bool:
    """Numbers are, to rounding error."""
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs)
    return np.array_equal(ours, theirs)
