"""The run that the page's controls stand for: the parameters of any run, and a pulse and a packet besides."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..parameters.decide import complete
from ..parameters.values import RANGES, Given, Parameters, number
from ..physics.arguments import Array, real
from ..physics.model.drive import Drive, factors
from ..physics.model.problem import Problem
from ..physics.model.states import CENTRES, WIDTHS, State
from ..physics.solve import start
from ..physics.stepping import Method
from ..runs.result import drive_of, problem_of, settings_of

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


def method_for(values: Given) -> Method:
    """Check the values, and return their run, ready for its first step."""
    common = {"omega": 0} | dict(values)  # as its control shows it
    is_packet = common.pop("start", "wells") == "packet"
    own = {
        name: real(name, number(name, common.pop(name, default)), limits)
        for name, (default, limits) in OWN_NUMBERS.items()
    }
    parameters: Parameters = complete(common) | own
    problem = _packet_problem(**parameters) if is_packet else problem_of(**parameters)
    problem.drive = _with_pulse(problem.drive, **own)
    return start(problem, *settings_of(**parameters))


def _packet_problem(
    a: float, centre: float, width: float, speed: float, coupling: float, sigma: float, **others: Any
) -> Problem:
    """The wells are empty at first, so there is nothing by which (M1) could rescale their couplings."""
    packet = State.packet(a, centre, width, wavenumber=speed / 2)
    return Problem(packet, (coupling, coupling), sigma, drive_of(**others))


def _with_pulse(
    drive: Drive | None, pulse: float, pulse_start: float, pulse_length: float, **_: float
) -> Drive | None:
    return drive if pulse == 1 else Pulse(pulse, pulse_start, pulse_start + pulse_length, drive)
