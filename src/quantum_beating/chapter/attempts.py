"""Runs for chapters that must go on, and say what happened, whatever the reader's parameters bring."""

import warnings
from typing import Any

import numpy as np

from ..physics.arguments import Array
from ..physics.model.problem import Problem
from ..physics.reading.solution import Solution, analysis_of
from ..physics.solve import solve
from ..runs.sources import INSTALLED
from .prose import num


def attempt(problem: Problem, t_end: float, **options: Any) -> Solution:
    """``solve`` as far as it gets. The caller shows ``remarks`` in place of its errors and warnings.

    Examples:
        >>> import quantum_beating as qb
        >>> problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.1)
        >>> attempt(problem, 5, tol=1e-5).t_end
        5.0
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the iteration|a uniform grid", UserWarning)
        return solve(problem, t_end, partial=True, **options)


def long_runs() -> Array:
    """The stored runs of Why it traps: a record for each row of the book's ``long_runs/results.csv``.

    Examples:
        >>> print(*long_runs()[0][["a", "sigma", "outcome"]])
        3.0 0.3 trapped left
    """
    return np.genfromtxt(INSTALLED / "book/long_runs/results.csv", None, delimiter=",", names=True)


def remarks(solution: Solution, t_end: float) -> str:
    """Sentences on an early end and on iterations that hit their cap; empty if there were none.

    Examples:
        >>> import quantum_beating as qb
        >>> problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.1)
        >>> remarks(attempt(problem, 5, tol=1e-5), 5)
        ''
    """
    text, stats, sigma = "", solution.stats, solution.problem.sigma
    run = f"The `{solution.method}` run" + ("" if sigma is None else rf" at $\sigma={sigma:g}$")
    if solution.t_end < t_end:
        verb = "is unresolved after" if solution.blow_up_time is None else "blows up at"
        if solution.method != "adaptive":  # which was wrong long before it stopped
            verb = "has become unstable, and stops at"
        text += f" {run} {verb} $t$ = {num(solution.t_end, 6)}."
    if stats.capped:
        text += f" {run} did not finish the iteration (53) in {stats.capped:,} of its {stats.steps:,} steps."
    return text


def sample_times(solution: Solution) -> Array:
    """Times at which to read a run as far as it got, close enough to miss no spike, and with its peaks.

    Examples:
        >>> import quantum_beating as qb
        >>> problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.1)
        >>> sample_times(attempt(problem, 5, tol=1e-5))[[0, -1]]
        array([0., 5.])
    """
    return analysis_of(solution).times_with_peaks
