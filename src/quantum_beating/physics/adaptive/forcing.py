"""All that reaches the wells from outside: a drive, and the packets of the initial state.

The integrator asks this file for the law and the incoming wave on a step, and for where steps must end.
"""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..model.frozen import FrozenProblem
from ..model.law import Law
from ..model.recording import PEAK_NOISE
from ..polynomials import radau
from ..trajectory import Breakpoint
from .landmarks import Landmarks

# A step that passes over a feature misses it by all of its height. One that merely is too long is for the
# step control to judge, so the landmarks allow so many times the drive's noise, or the packet's tolerance.
LENIENCE = 100
SLOPE_SPAN = 1e-9  # the share of t over which the slope of a drive is measured, beside a break


class StepForcing(NamedTuple):
    """At the nodes of a step: the ``law`` with its drive, and the free packets' wave at the two wells."""

    law: Law
    incoming: Array


class Forcing:
    """Without a drive and packets, it gives the plain law and no wave, and the only stop is ``t_end``."""

    def __init__(self, problem: FrozenProblem, t_end: float, tol: float) -> None:
        self.problem = problem
        self.drive = problem.drive
        self.packets = problem.state.packets
        self.is_absent = not (self.drive or self.packets)
        self.breaks: dict[float, float] = {}
        self.noise = 0.0  # the error of the charges that the drive's noise may cause
        if self.drive:
            self.breaks = self.drive.breaks
            self.noise = PEAK_NOISE * self.drive.noise * problem.size
            self.pulses = Landmarks.of_drive(self.drive, tol + LENIENCE * self.drive.noise)
        if self.packets:
            times = self.packets.revealing_times(problem.a, t_end)
            self.arrivals = Landmarks(times, problem.incoming(times), problem.size, LENIENCE * tol)
        self.stops = sorted({t_end, *(min(t, t_end) for t in self.breaks)})

    def next_stop(self, t: float) -> float:
        """The time that a step from t must not pass: the drive's next break, or the end."""
        return self.stops[bisect_right(self.stops, t)]

    def on_step(self, t: float, h: float) -> StepForcing | None:
        """None if the step is so long that its nodes would miss a pulse or a packet."""
        nodes, _ = radau()
        times = t + h * nodes
        law = self.problem.law
        if self.drive:
            # Rounding must not put a node on the other side of a jump.
            factors = self.drive(times.clip(_just_after(t), self.next_stop(t)))
            if self.pulses.are_missed(t, h, factors):
                return None
            law = law.driven(factors)
        incoming = self.problem.incoming(times)
        if self.packets and self.arrivals.are_missed(t, h, incoming):
            return None
        return StepForcing(law, incoming)

    def breaks_at(self, t: float) -> bool:
        """Whether the drive has a jump or a kink at this very time."""
        return t in self.breaks

    def breakpoint(self, t: float, q: Array) -> Breakpoint:
        """What that break does to f = strength · q. The charges themselves are continuous."""
        assert self.drive
        span = max(self.breaks[t], SLOPE_SPAN * t)  # within which a kink is over
        times = np.array([t - 2 * span, t - span, t, _just_after(t), t + span, t + 2 * span])
        f = self.problem.law_at(times.clip(0, self.drive.t_end)).strengths(q) * q
        slope_before, _, jump, _, slope_after = np.diff(f, axis=0)
        kink = np.abs(slope_after - slope_before).max() / span
        law_after = self.problem.law.driven(self.drive(_just_after(t))[0])
        return Breakpoint(t, jump, kink, law_after.slopes(q))


def _just_after(t: float) -> float:
    return math.nextafter(t, math.inf)
