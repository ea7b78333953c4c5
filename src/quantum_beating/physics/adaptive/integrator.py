"""The loop over the steps: Radau collocation of the charge equations (38), with the past carried by modes."""

import math
from collections.abc import Callable

import numpy as np

from ..arguments import Array, OutOfReach
from ..geometry.common import Response
from ..model.frozen import FrozenProblem
from ..polynomials import radau
from ..trajectory import Onset, Trajectory
from .control import StepControl, first_step, first_step_after_kink, fitting_length, on_ladder, step_error
from .faint import FaintChirps
from .landmarks import Landmarks
from .memory import DistantMemory, OwnMemory
from .newton import solve_step
from .predictor import Predictor

MAX_STEPS = 300_000
MAX_WORK = 1e9  # modes, summed over the attempted steps
PRECISION = 1e-14  # a step shorter than this share of t has too few distinct times in it
AFTER_JUMP = 8  # the first step after a jump is at least so many times the shortest that is allowed
SLOPE_SPAN = 1e-9  # the share of t over which the slope of a drive is measured, beside a break
# The ray must cover the shortest step: this share of the first step, or of the state's time scale.
BELOW_FIRST, BELOW_TIME_SCALE = 1e-4, 1e-16
# A collapse counts as blow-up once the peak is so many times narrower than at the start, and its squared
# width, which is its time scale, is below this share of t.
NARROWING, TIME_LEFT = 1e3, 1e-10


class Integrator:
    """Fills ``path`` step by step. Each step is a polynomial whose last coefficients are below ``tol``."""

    name = "adaptive"

    def __init__(self, problem: FrozenProblem, t_end: float, tol: float, coarser: int | None = None) -> None:
        self.problem, self.t_end, self.tol = problem, t_end, tol
        self.path = Trajectory(problem, radau()[0])
        self.work, self.counts = 0, {"rejected": 0, "modes": 0}
        self.law, self.geometry = problem.law, problem.state.geometry
        self.predictor = Predictor(self.path)
        self.drive, self.packets = problem.drive, problem.state.packets
        self.pulses = Landmarks.of_drive(self.drive) if self.drive else None
        self.arrivals = None
        if self.packets:
            times = self.packets.revealing_times(problem.a, t_end)
            self.arrivals = Landmarks(times, self.packets.free(times, problem.state.centres), problem.size)
        # The steps end at these times. The last in the list comes first.
        self.stops = sorted([t_end, *(t for t in (self.drive.breaks if self.drive else ()) if t < t_end)])[
            ::-1
        ]
        self.onset, self.unresolved = 0.0, 0.0

        first = min(
            t_end, first_step(np.abs(problem.mismatch).max(), problem.initial_rate, tol * problem.size)
        )
        self.control = StepControl(first)
        self.shortest = min(BELOW_FIRST * first, BELOW_TIME_SCALE / problem.initial_rate**2)
        gap = 2 * problem.a
        self.own = OwnMemory(self.path, t_end, self.shortest, tol)
        self.other = DistantMemory(self.path, gap, gap, t_end, tol, order=2, coarser=coarser)
        self.faint = FaintChirps(self.path, self.other.shelf, self.other.chirps, self.other.switches)

    @property
    def dropped(self) -> float:
        """The largest part of the charges that the run knows it has left out."""
        noise = 10 * self.drive.noise * self.problem.size if self.drive else 0
        return self.other.timetable.dropped + self.unresolved + noise

    def run(self, report: Callable[[float], None] = lambda t: None) -> float | None:
        """Integrate to ``t_end``. Returns the blow-up time if there is one; may raise ``OutOfReach``."""
        while (t := self.path.end) < self.t_end:
            report(t)
            if t >= self.stops[-1]:
                self._begin_again(self.stops.pop())
            self._check_limits()
            h = min(on_ladder(self.control.wanted), self.stops[-1] - t)
            q, g, error = self._attempt(t, h)
            if 1 < error < math.inf and 0 < t == self.onset and h <= self._least_step(t):
                # The digits of t cannot follow the √t any further. The error dies away at once.
                self.unresolved, error = max(self.unresolved, error * self.tol * self.problem.size), 1
            if error > 1:
                self.counts["rejected"] += 1
                self.control.reject(h, error)
                continue
            self._accept(t, h, q, g)
            self.predictor.learn(t, h, q, fitting_length(h, error))
            self.control.accept(t - self.onset, h, error, self.predictor.foreseen_length)
            if (time := self._blow_up_time()) is not None:
                return time
        return None

    def _begin_again(self, t: float) -> None:
        """After a break in the drive the charges are as rough as at t = 0, so the steps are graded anew."""
        assert self.drive is not None
        q, span = self.predictor.q, max(self.drive.breaks[t], SLOPE_SPAN * t)
        times = np.array([t - 2 * span, t - span, t, np.nextafter(t, math.inf), t + span, t + 2 * span])
        law = self.problem.law_at(times.clip(0, self.drive.t_end))
        f, (along, across) = law.strengths(q) * q, law.slopes(q)
        jump, kink = f[3] - f[2], np.abs((f[5] - f[4]) - (f[1] - f[0])).max() / span
        self.path.breaks.append(Onset(t, jump, kink, (along[3], across[3])))
        allowed, rate = (
            self.tol * self.problem.size,
            max(np.abs(along[3]).max() / 2, self.problem.initial_rate),
        )
        first = min(first_step(np.abs(jump).max(), rate, allowed), first_step_after_kink(kink, allowed))
        self.onset, self.control = t, StepControl(max(first, self._least_step(t)))

    def _least_step(self, t: float) -> float:
        return AFTER_JUMP * max(PRECISION * t, self.shortest)

    def _attempt(self, t: float, h: float) -> tuple[Array, Array, float]:
        """The charges and the sources at the nodes of one step, and its error in units of ``tol``."""
        times, law, incoming = t + h * self.path.nodes, self.law, np.zeros((1, 2))
        if self.drive and self.pulses:
            drive = self.drive(times.clip(np.nextafter(t, math.inf), self.stops[-1]))
            if self.pulses.misfit(t, h, drive, self.tol + 100 * self.drive.noise) > 1:
                return drive, drive, math.inf
            law = law.driven(drive)
        if self.packets and self.arrivals:
            incoming = self.packets.free(times, self.problem.state.centres)
            if self.arrivals.misfit(t, h, incoming, 100 * self.tol) > 1:
                return incoming, incoming, math.inf
        self.other.tune(len(self.path), t, h)
        self.work += len(self.other.k)
        self.counts["modes"] = max(self.counts["modes"], len(self.other.k))
        sent = self.other.response(t, h)
        resolved = Response(sent.known + (incoming - self.other.left_out(times))[:, ::-1], sent.matrix)
        closing = self.geometry.step_equations(self.own.response(h), resolved)

        size, guess = max(self.problem.size, *abs(self.predictor.q)), self.predictor.guess(h)
        q = solve_step(closing, law, guess, size, self.tol)
        if q is None:
            return guess, guess, math.inf
        g, to_coefficients = closing.sources(law.strengths(q) * q), self.path.to_coefficients
        error = step_error(to_coefficients @ q, to_coefficients @ g, h) / (self.tol * size)
        if (self.drive or self.packets) and error <= 1:
            # A pulse or a packet comes unannounced, and its waves may cross within this very step.
            self.other.timetable.book_step(t, h, to_coefficients @ g)
            steady = np.abs(q).max(axis=0) * np.ones_like(times)[:, None]
            self.other.timetable.book_step(
                t, h, to_coefficients @ (law.strengths(steady) * steady), of_drive=True
            )
            if self.other.timetable.band(t, h) > self.other.band:
                return self._attempt(t, h)
        return q, g, error

    def _accept(self, t: float, h: float, q: Array, g: Array) -> None:
        self.path.append(h, q, g, self.stops[-1] if h == self.stops[-1] - t else t + h)
        source = self.path.to_coefficients @ g
        self.own.advance(h, source)
        self.other.advance(t, h, source)

    def _blow_up_time(self) -> float | None:
        """A collapse counts as blow-up when σ ≥ 1 and it is about to outrun the precision of t."""
        law, t = self.law, self.path.end
        if not law.can_blow_up:
            return None
        rates = -self.problem.law_at(np.array([t])).responding(self.predictor.q)[0] / 2
        growth = self.predictor.growth[rates.argmax()].real
        if rates.max() < max(NARROWING * self.problem.initial_rate, (TIME_LEFT * t) ** -0.5) or growth <= 0:
            return None
        return float(t + law.time_to_collapse(growth))

    def _check_limits(self) -> None:
        if self.control.wanted < max(PRECISION * self.path.end, self.shortest):
            height = np.abs(self.predictor.q).max() ** 2
            raise OutOfReach(f"at |q|² = {height:.3g} the steps are too short for double precision")
        if len(self.path) >= MAX_STEPS:
            raise OutOfReach(f"the run has reached the work limit of {MAX_STEPS:,} steps")
        if self.work > MAX_WORK:
            raise OutOfReach(f"the run has reached the work limit of {MAX_WORK:.0e} mode updates")
