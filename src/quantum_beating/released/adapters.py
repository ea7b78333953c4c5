"""Names of released notebooks that have no counterpart of the same form today."""

from types import SimpleNamespace

import numpy as np
from matplotlib.axes import Axes

from ..parameters.stored import FIRST_NAMES, SECOND_NAMES
from ..parameters.values import RUN_DEFAULTS
from ..physics.adaptive import integrator
from ..physics.arguments import Array
from ..physics.model.problem import Problem, freeze
from ..physics.reading import sampling
from ..physics.reading.solution import Solution, analysis_of
from ..physics.reading.verdict import Verdict
from ..presentation.style import GREEN, INK, LEFT, PURPLE, RIGHT

# The ``experiment`` of release 1.0 declares every name in the first, and that of 1.1 in the second.
FIRST_DEFAULTS = {name: RUN_DEFAULTS[name] for name in FIRST_NAMES}
SECOND_DEFAULTS = {name: RUN_DEFAULTS[name] for name in SECOND_NAMES}
METHOD_COLOURS = {"adaptive": GREEN, "product": PURPLE, "paper": INK}


def mark_wells(ax: Axes, a: float, vertical: bool = True) -> None:
    """Dotted lines at the two wells."""
    for position, colour in ((-a, LEFT), (a, RIGHT)):
        (ax.axvline if vertical else ax.axhline)(position, color=colour, linestyle=":", linewidth=1.2)


def trusted_until(solution: Solution, t_end: float) -> float:
    """``t_end``, or a little before an early end, at which the error is as unbounded as the charges."""
    return t_end if solution.t_end >= t_end else 0.99 * solution.t_end


def distance(solution: Solution, reference: Solution, until: float) -> float:
    """The largest difference of the charges up to a time, at the ends of the steps of ``solution``."""
    t = solution.times[solution.times <= min(until, reference.t_end)]
    return float(np.abs(solution.charges(t) - reference.charges(t)).max())


def resolved_times(solution: Solution, even: int = sampling.EVEN) -> Array:
    """Times that miss no spike."""
    return sampling.resolved_times(analysis_of(solution).run, even)


def stored_times(solution: Solution, even: int | None = None) -> Array:
    """The ``experiment`` of release 1.0 checks that its ``resolved_times`` are those of ``charges.csv``."""
    return analysis_of(solution).times_with_peaks.copy() if even is None else resolved_times(solution, even)


def fate(solution: Solution, error: float, period: float = 0.0) -> Verdict:
    """The verdict on a run that has reached its end, for a linear ``period`` of the caller's choice."""
    return analysis_of(solution).verdict(error, period)


class Integrator:
    """The contours of a run, under the names by which ``accuracy`` read them."""

    def __init__(self, problem: Problem, t_end: float, tol: float) -> None:
        method = integrator.Integrator(freeze(problem, t_end, tol), t_end, tol)
        self.own = method.own
        self.own_k = method.own.k
        self.own_weights = method.own.weights
        shelf = method.other.shelf
        self.other = SimpleNamespace(k=method.other.k, depth=shelf.depth, nodes=shelf.nodes)
