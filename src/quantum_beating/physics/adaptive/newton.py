"""Newton's method for the charges at the nodes of one step."""

import math

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..arguments import Array
from ..geometry.common import StepEquations
from ..model.law import Law

MAX_ITERATIONS = 16  # beyond this, a shorter step is cheaper
DIVERGED = 4  # a correction of so many times the size of the charges has lost the solution
CONVERGED = 0.01  # the share of a step's tolerance that is left to Newton's method
STALE = 0.02  # a correction of this relative size calls for a new Jacobian
SLOW = 0.1  # and so does one that is more than this share of the one before


def solve_step(closing: StepEquations, law: Law, guess: Array, size: float, tol: float) -> Array | None:
    """The charges near ``guess``, to well within ``tol · size``. None if the iteration fails.

    They have a row for each node and a column for each well.
    """
    known, own, other = closing.known, closing.own, closing.other
    both_wells = np.concatenate([np.concatenate(row, axis=1) for row in ((own.T, other.T), (other.T, own.T))])
    q, previous, jacobian = guess, math.inf, None
    for _ in range(MAX_ITERATIONS):
        f = law.strengths(q) * q
        residual = known + own @ f + other @ f[:, ::-1] - q
        jacobian = jacobian or _jacobian(both_wells, *law.slopes(q))
        # LAPACK is called directly: for such small matrices, lu_solve spends longer on its checks.
        correction = dgetrs(*jacobian, residual.T.ravel().view(float))[0].view(complex).reshape(2, -1).T
        q, change = q + correction, np.abs(correction).max() / size
        if not change < DIVERGED:
            return None
        if change < CONVERGED * tol or law.is_linear:
            return q
        if change > min(STALE, SLOW * previous):
            jacobian = None
        previous = change
    return None


def _jacobian(both_wells: Array, along: Array, across: Array) -> tuple[Array, Array]:
    """Its LU factors. f is not analytic, so the unknowns are Re q and Im q, first of the left well."""
    along, across = along.T.ravel(), across.T.ravel()
    slopes = np.column_stack([along + across, 1j * (along - across)])  # for a real and an imaginary dq
    columns = -slopes[:, :, None] * both_wells[:, None, :]
    jacobian = np.ascontiguousarray(columns).view(float).reshape(2 * len(along), -1).T
    jacobian.flat[:: len(jacobian) + 1] += 1
    return dgetrf(jacobian, overwrite_a=True)[:2]
