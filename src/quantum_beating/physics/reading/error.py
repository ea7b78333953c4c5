"""The error of a run, by comparison with a finer one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..adaptive.integrator import Integrator
from ..arguments import Array
from ..run import ALIKE, Run

REFINEMENT = 100  # the finer run's tolerance is so many times smaller
TIGHTEST, LOOSEST = 1e-13, 1e-7  # but above rounding error, and small enough to be a yardstick
PAST_BLOW_UP = 1.1  # the finer run may go on so much longer, to find its own blow-up time
SAFETY = 2  # times the difference of the runs, which covers a finer run that has half the error
OWN_ERROR = 3  # times its tolerance: what the finer run itself may miss within a step
CONFIRMED = 0.01  # a blow-up counts if the error of its time is within this share
BLOCK = 2000  # steps that are compared at once


def start_finer(run: Run) -> Integrator:
    """The finer run, ready for its first step."""
    problem = run.problem
    horizon = run.t_end if run.blow_up_time is None else PAST_BLOW_UP * run.t_end
    if problem.drive:  # which need not exist beyond the time that was asked for
        horizon = min(horizon, problem.drive.t_end)
    tol = float(np.clip(run.tol / REFINEMENT, TIGHTEST, LOOSEST))
    coarser_band = run.faint.history.chosen[0] if run.faint else None
    return Integrator(problem, horizon, tol, coarser_band)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A ``run`` beside a ``finer`` one, as far as both go.

    Attributes:
        times: in order, those at which the error of the charges is larger than ever before.
        errors: the error at each of them, as far as the difference of the runs shows it.
    """

    run: Run
    finer: Run
    times: Array
    errors: Array

    def error(self, until: float) -> float:
        """The estimate of the largest error of the charges up to a time."""
        at_last = _errors(self.run, self.finer, np.array([min(until, self.finer.t_end)]))
        seen = self.errors[self.times < until].max(initial=at_last.item())
        return float(seen + self._unseen)

    def errors_until(self, t: Array) -> Array:
        """The largest error that the samples show up to each time. Infinite where the finer run has ended."""
        seen = np.append(0, self.errors)[self.times.searchsorted(t, "right")]
        return np.where(t <= self.finer.t_end, seen + self._unseen, math.inf)

    @property
    def _unseen(self) -> float:
        """What the finer run itself may miss."""
        return OWN_ERROR * self.finer.tol * self.run.problem.size + self.finer.dropped

    @property
    def blow_up_error(self) -> float:
        """The estimate of the error of the blow-up time. Infinite unless the finer run confirms a blow-up."""
        run, finer = self.run, self.finer
        if run.blow_up_time is None or finer.blow_up_time is None:
            return math.inf
        error = SAFETY * abs(run.blow_up_time - finer.blow_up_time)
        return error if error <= CONFIRMED * run.t_end and self._is_in_the_right_well() else math.inf

    def _is_in_the_right_well(self) -> bool:
        """An even or odd state must collapse in both. Rounding errors can tip two runs the same way."""
        if self.run.problem.keeps_parity:
            left, right = np.abs(self.run.charges(np.array([self.run.trusted_until]))[0])
            return math.isclose(left, right, rel_tol=ALIKE)
        return _fuller_well(self.run) == _fuller_well(self.finer)


def compare(run: Run, finer: Run) -> Comparison:
    """Look at the error within every step of both runs."""
    end = min(run.t_end, finer.t_end)
    blocks = [_records(t, _errors(run, finer, t)) for each in (run, finer) for t in _sample_times(each, end)]
    times, errors = np.hstack(blocks)
    order = times.argsort()
    return Comparison(run, finer, *_records(times[order], errors[order]))


def _errors(run: Run, finer: Run, t: Array) -> Array:
    """The error at each time, as the finer run shows it, or as a lost parity does."""
    q = run.charges(t)
    difference = np.abs(q - finer.charges(t)).max(axis=1)
    if run.problem.keeps_parity:  # both runs may lose it alike
        left, right = q.T
        asymmetry = np.minimum(abs(left - right), abs(left + right)) / 2
        difference = np.maximum(difference, asymmetry)
    return SAFETY * difference


def _records(t: Array, errors: Array) -> Array:
    """The times and the errors that are larger than all before them; shape (2, records)."""
    is_record = np.diff(np.maximum.accumulate(errors), prepend=-1) > 0
    return np.array([t[is_record], errors[is_record]])


def _sample_times(run: Run, until: float) -> Iterator[Array]:
    """In blocks, as many even times in each step as it has nodes."""
    fractions = np.linspace(0, 1, len(run.path.nodes), endpoint=False)
    times = run.times
    for first in range(0, len(times), BLOCK):
        edges = times[first : first + BLOCK + 1]
        t = edges[:-1, None] + np.outer(np.diff(edges), fractions)
        yield np.append(t[t < until], until)


def _fuller_well(run: Run) -> int:
    return int(np.abs(run.path.charges[-1, -1]).argmax())
