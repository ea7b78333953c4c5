"""The error of a run, by comparison with a finer one."""

import math
from collections.abc import Iterator

import numpy as np

from ..adaptive.integrator import Integrator
from ..arguments import Array
from ..run import Run

REFINEMENT = 100  # the finer run's tolerance is so many times smaller
TIGHTEST, LOOSEST = 1e-13, 1e-7  # but above rounding error, and small enough to be a yardstick
PAST_BLOW_UP = 1.1  # the finer run may go on so much longer, to find its own blow-up time
SAFETY = 2  # times the difference of the runs, which covers a finer run that has half the error
OWN_ERROR = 3  # times its tolerance: what the finer run itself may miss within a step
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


def error_of_charges(run: Run, finer: Run, until: float) -> float:
    """The estimate of their largest error up to a time, or as far as both runs go."""
    until = min(until, finer.t_end)
    blocks = (t for each in (run, finer) for t in _sample_times(each, until))
    difference = max(np.abs(run.charges(t) - finer.charges(t)).max() for t in blocks)
    return float(SAFETY * difference + OWN_ERROR * finer.tol * run.problem.size + finer.dropped)


def _sample_times(run: Run, until: float) -> Iterator[Array]:
    """In blocks, as many even times in each step as it has nodes."""
    fractions = np.linspace(0, 1, len(run.path.nodes), endpoint=False)
    times = run.times
    for first in range(0, len(times), BLOCK):
        edges = times[first : first + BLOCK + 1]
        t = edges[:-1, None] + np.outer(np.diff(edges), fractions)
        yield np.append(t[t < until], until)


def error_of_blow_up(run: Run, finer: Run) -> float:
    """The estimate of the error of its time. Infinite unless both runs blow up, and in the same well."""
    if run.blow_up_time is None or finer.blow_up_time is None or _fuller_well(run) != _fuller_well(finer):
        return math.inf
    return SAFETY * abs(run.blow_up_time - finer.blow_up_time)


def _fuller_well(run: Run) -> int:
    return int(np.abs(run.path.charges[-1, -1]).argmax())
