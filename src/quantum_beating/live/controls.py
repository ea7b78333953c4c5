"""The run that the page's controls stand for: the parameters of any run, and a pulse and a packet besides."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..parameters.decide import complete
from ..parameters.values import RANGES, number
from ..physics.arguments import Array, real
from ..physics.model.drive import Drive, factors
from ..physics.model.problem import Problem
from ..physics.model.states import CENTRES, WIDTHS, State
from ..physics.solve import start
from ..physics.stepping import Method
from ..runs.result import drive_of, problem_of

# The work grows with the square of the speed. Beyond these, a packet's passage alone would take minutes.
SPEEDS = (-1000, 1000)
# The numbers that only the page has, each with its default and its limits.
OWN_NUMBERS = {
    "pulse": (1.0, RANGES["drive1"]),
    "pulse_start": (20.0, (0, RANGES["t_end"][1])),
    "pulse_length": (10.0, (0, RANGES["t_end"][1])),
    "speed": (0.6, SPEEDS),
    "width": (3.0, WIDTHS),
    "centre": (-30.0, CENTRES),
    "coupling": (-3.0, RANGES["gamma1"]),
}


@dataclass(frozen=True)
class Pulse:
    """The drive ``beneath``, with the left well multiplied by a ``factor`` from ``begins`` to ``ends``."""

    factor: float
    begins: float
    ends: float
    beneath: Drive | None

    def __call__(self, t: Array) -> Array:
        is_on = (self.begins <= t) & (t < self.ends)
        return np.where(is_on[:, None], [self.factor, 1], 1) * factors(self.beneath, t)


def method_for(values: Mapping[str, Any]) -> Method:
    """Check the values, and return their run, ready for its first step."""
    common = {"omega": 0} | dict(values)  # as its control shows it
    is_packet = common.pop("start", "wells") == "packet"
    own = {
        name: real(name, number(name, common.pop(name, default)), limits)
        for name, (default, limits) in OWN_NUMBERS.items()
    }
    p: dict[str, Any] = complete(common) | own
    problem = _packet_problem(p) if is_packet else problem_of(p)
    if p["pulse"] != 1:
        problem.drive = Pulse(
            p["pulse"], p["pulse_start"], p["pulse_start"] + p["pulse_length"], problem.drive
        )
    return start(problem, p["t_end"], p["tol"], p["method"], p["steps"])


def _packet_problem(p: Mapping[str, Any]) -> Problem:
    """The wells are empty at first, so there is nothing by which (M1) could rescale their couplings."""
    packet = State.packet(p["a"], p["centre"], p["width"], wavenumber=p["speed"] / 2)
    return Problem(packet, [p["coupling"]] * 2, p["sigma"], drive_of(p))
