"""One step of the default method: Radau collocation of the charge equations (38), with the past in modes."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arguments import Array, OutOfReach
from ..model.frozen import FrozenProblem
from ..polynomials import radau
from ..run import TRUSTED, Run, blow_up_in_words
from ..stepping import Method
from ..trajectory import Breakpoint, Trajectory
from .collapse import blow_up_time
from .control import StepControl, first_step, first_step_after_kink, fitting_length, on_ladder, step_error
from .faint import FaintChirps
from .forcing import Forcing, StepForcing
from .memory import DistantMemory, OwnMemory
from .newton import solve_step
from .predictor import Predictor

MAX_STEPS = 300_000  # some minutes of work, and half a gigabyte
MAX_WORK = 1e9  # modes, summed over the attempted steps, which is some minutes too
PRECISION = 1e-14  # a step shorter than this share of t has too few distinct times in it
AFTER_JUMP = 8  # the first step after a jump is at least so many times the shortest that is allowed
# The ray must cover the shortest step: this share of the first step, or of the state's time scale.
BELOW_FIRST, BELOW_TIME_SCALE = 1e-4, 1e-16


class Trial(NamedTuple):
    """The charges and the sources at the nodes of a step, and its error in units of the tolerance."""

    q: Array
    g: Array
    error: float


FAILED = Trial(np.empty(0), np.empty(0), math.inf)


class Integrator(Method):
    """On each step the charges are polynomials, whose last coefficients are below ``tol``.

    A run that estimates the error of another gets that one's ``coarser_band``; see ``choose_band``.
    """

    advice = " Choose a shorter t_end or a looser tol."

    def __init__(
        self, problem: FrozenProblem, t_end: float, tol: float, coarser_band: int | None = None
    ) -> None:
        nodes, _ = radau()
        super().__init__("adaptive", Trajectory(problem, nodes), t_end, tol)
        self.allowed = tol * problem.size  # the error of a step, while the charges keep their size
        mismatch = np.abs(problem.mismatch).max()
        first = min(t_end, first_step(mismatch, problem.initial_rate, self.allowed))
        self.shortest = min(BELOW_FIRST * first, BELOW_TIME_SCALE / problem.initial_rate**2)

        self.forcing = Forcing(problem, t_end, tol)
        self.control = StepControl(first, restarted_at=0.0)
        self.predictor = Predictor(self.path)
        self.own = OwnMemory(self.path, t_end, self.shortest, tol)
        self.other = DistantMemory.between_wells(self.path, t_end, tol, coarser_band)
        self.work = 0
        self.forgiven = 0.0  # the largest error that no shorter step could have cured

    def _advance(self) -> None:
        """Try shorter and shorter steps, until one is accurate enough."""
        t = self.path.end
        if self.forcing.breaks_at(t):
            self._restart(self.forcing.breakpoint(t, self.predictor.q))
        while True:
            self._check_limits()
            h = min(on_ladder(self.control.wanted), self.forcing.next_stop(t) - t)
            trial = self._attempt(t, h)
            trial = self._forgiving(t, h, trial)
            if trial.error <= 1:
                break
            self.counts["rejected"] += 1
            self.control.reject(h, trial.error)
        self._accept(t, h, trial)
        self._watch_for_blow_up()

    def _attempt(self, t: float, h: float) -> Trial:
        """Solve one step, with as many modes as that turns out to need."""
        forcing = self.forcing.on_step(t, h)
        if forcing is None:
            return FAILED
        trial = self._collocate(t, h, forcing)
        while trial.error <= 1 and self._needs_more_modes(t, h, forcing, trial):
            trial = self._collocate(t, h, forcing)
        return trial

    def _collocate(self, t: float, h: float, forcing: StepForcing) -> Trial:
        """Ask the two memories for the equations at the nodes, and solve those."""
        self.other.tune(len(self.path), t, h)
        self.work += len(self.other.k)
        self.counts["modes"] = max(self.counts["modes"], len(self.other.k))

        own = self.own.response(h)
        other = self.other.response(t, h, forcing.incoming)
        equations = self.problem.geometry.step_equations(own, other)
        size = self._size()
        q = solve_step(equations, forcing.law, self.predictor.guess(h), size, self.tol)
        if q is None:
            return FAILED
        g = equations.sources(forcing.law.strengths(q) * q)
        error = step_error(self.path.to_coefficients @ q, self.path.to_coefficients @ g, h)
        return Trial(q, g, error / (self.tol * size))

    def _size(self) -> float:
        """What the tolerance is a share of: the state's first size, or the charges' if they have grown."""
        return max(self.problem.size, *abs(self.predictor.q))

    def _needs_more_modes(self, t: float, h: float, forcing: StepForcing, trial: Trial) -> bool:
        """Reserve for a trial's waves, and say whether they cross within this very step.

        That can happen only to a pulse or a packet, which comes unannounced.
        """
        if self.forcing.is_absent:
            return False
        schedule = self.other.schedule
        schedule.reserve_for_step(t, h, self.path.to_coefficients @ trial.g)
        # The drive's own waves are those that it would make of steady charges.
        steady = np.broadcast_to(np.abs(trial.q).max(axis=0), trial.q.shape)
        of_drive = forcing.law.strengths(steady) * steady
        schedule.reserve_for_drive(t, h, self.path.to_coefficients @ of_drive)
        return schedule.band(t, h) > self.other.band

    def _accept(self, t: float, h: float, trial: Trial) -> None:
        """Store a step, and let all parts learn from it."""
        stop = self.forcing.next_stop(t)
        end = stop if h == stop - t else t + h  # so that rounding cannot miss the stop
        self.path.append(h, trial.q, trial.g, end)
        source = self.path.to_coefficients @ trial.g
        self.own.advance(h, source)
        self.other.advance(t, h, source)
        self.predictor.learn(t, h, trial.q, fitting_length(h, trial.error))
        self.control.accept(t, h, trial.error, self.predictor.foreseen_length)

    def _restart(self, point: Breakpoint) -> None:
        """After a break in the drive the charges are as rough as at t = 0, so the steps begin short again."""
        self.path.breaks.append(point)
        along, _ = point.slopes
        rate = max(np.abs(along).max() / 2, self.problem.initial_rate)
        after_jump = first_step(np.abs(point.jump).max(), rate, self.allowed)
        after_kink = first_step_after_kink(point.kink, self.allowed)
        first = max(min(after_jump, after_kink), self._least_first_step(point.time))
        self.control = StepControl(first, restarted_at=point.time)

    def _least_first_step(self, t: float) -> float:
        return AFTER_JUMP * self._least_step(t)

    def _least_step(self, t: float) -> float:
        return max(PRECISION * t, self.shortest)

    def _forgiving(self, t: float, h: float, trial: Trial) -> Trial:
        """Just after a late jump, the digits of t cannot follow the √t of the charges.

        That error dies away at once. So the step is let pass, and its error goes into the estimate.
        """
        is_first_after_break = t > 0 and t == self.control.restarted_at
        if not (is_first_after_break and h <= self._least_first_step(t) and 1 < trial.error < math.inf):
            return trial
        self.forgiven = max(self.forgiven, trial.error * self.tol * self._size())
        return trial._replace(error=1.0)

    def _watch_for_blow_up(self) -> None:
        q = self.predictor.q
        self.blow_up_time = blow_up_time(self.problem, self.path.end, q, self.predictor.growth)
        if self.blow_up_time is None:
            return
        if self.problem.keeps_parity:  # in the last moments, a rounding error puts one well ahead
            q = self.path(np.array([TRUSTED * self.path.end]))[0]
        self.stopped = blow_up_in_words(q, self.blow_up_time)

    def _check_limits(self) -> None:
        if self.control.wanted < self._least_step(self.path.end):
            height = np.abs(self.predictor.q).max() ** 2
            raise OutOfReach(f"at |q|² = {height:.3g} the steps are too short for double precision")
        if len(self.path) >= MAX_STEPS:
            raise OutOfReach(f"the run has reached the work limit of {MAX_STEPS:,} steps")
        if self.work > MAX_WORK:
            raise OutOfReach(f"the run has reached the work limit of {MAX_WORK:.0e} mode updates")

    def record(self) -> Run:
        run = super().record()
        faint = FaintChirps(run.path, self.other.history.copy())
        dropped = self.other.schedule.dropped + self.forgiven + self.forcing.noise
        return replace(run, faint=faint, dropped=dropped)
