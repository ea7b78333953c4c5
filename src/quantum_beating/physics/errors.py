"""The two ways in which a run can end before ``t_end``."""

from typing import Any

from .reading.solution import Solution


class EarlyStop(RuntimeError):
    """A run that ended at ``time``. ``solution`` holds it up to there."""

    def __init__(self, message: str, time: float, solution: Solution) -> None:
        super().__init__(message)
        self.time, self.solution = time, solution

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.time, self.solution)


class BlowUpError(EarlyStop):
    """The charges become infinite at ``time``. It needs σ ≥ 1. ``solution`` holds the run so far.

    >>> import quantum_beating as qb
    >>> qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=1.2), 10, 1e-5)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    quantum_beating.physics.errors.BlowUpError: the solution blows up in the left well at t = 3.92...
    """


class ResolutionError(EarlyStop):
    """The solution goes on after ``time``, but beyond double precision, the work limit or the self-check.

    ``solution`` holds the run so far.

    >>> import quantum_beating as qb
    >>> unstable = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), alpha=1, sigma=0.9)
    >>> qb.solve(unstable, 250)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    quantum_beating.physics.errors.ResolutionError: stopped at ... numerical errors grow to 1% ...
    """
