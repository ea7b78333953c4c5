"""Newton's method for the charges at the nodes of one step."""

import math

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ..arguments import Array
from ..geometry.common import StepEquations, exchanged
from ..model.law import Law

MAX_ITERATIONS = 16  # beyond this, a shorter step is cheaper
DIVERGED = 4  # a correction of so many times the size of the charges has lost the solution
CONVERGED = 0.01  # the share of a step's tolerance that is left to Newton's method
STALE = 0.02  # a correction of this relative size calls for a new Jacobian
SLOW = 0.1  # and so does one that is more than this share of the one before


def solve_step(equations: StepEquations, law: Law, guess: Array, size: float, tol: float) -> Array | None:
    """The charges near ``guess``, to well within ``tol · size``. None if the iteration fails.

    They have a row for each node and a column for each well.
    """
    influence = _influence(equations)
    q = guess
    jacobian = None
    last_change = math.inf
    for _ in range(MAX_ITERATIONS):
        f = law.strengths(q) * q
        residual = equations.known + equations.own @ f + equations.other @ exchanged(f) - q
        if jacobian is None:
            jacobian = Jacobian(influence, *law.slopes(q))
        correction = jacobian.solve(residual)
        q = q + correction
        change = np.abs(correction).max() / size
        if not change < DIVERGED:  # which is also so if it is NaN
            return None
        if change < CONVERGED * tol or law.is_linear:
            return q
        if change > min(STALE, SLOW * last_change):
            jacobian = None
        last_change = change
    return None


def _influence(equations: StepEquations) -> Array:
    """Row n is what the n-th value of f adds to each value of q. Those of the left well come first."""
    own, other = equations.own.T, equations.other.T
    of_left = np.concatenate([own, other], axis=1)
    of_right = np.concatenate([other, own], axis=1)
    return np.ascontiguousarray(np.concatenate([of_left, of_right]))


class Jacobian:
    """The derivative of q − (what f makes of q), in LU factors.

    f is not analytic, so the unknowns are real: Re q and Im q by turns, as a complex array lies in memory.
    LAPACK is called directly, because for such small matrices SciPy's wrappers spend longer on their checks.
    """

    def __init__(self, influence: Array, along: Array, across: Array) -> None:
        along, across = _well_by_well(along), _well_by_well(across)
        df = np.column_stack([along + across, 1j * (along - across)])  # for dq = 1, and for dq = i
        columns = -df[:, :, None] * influence[:, None, :]
        size = df.size
        real_columns = columns.reshape(size, -1).view(float)
        matrix = real_columns.T  # LAPACK takes it so without a copy
        matrix.flat[:: size + 1] += 1  # the diagonal
        self.factors, self.pivots, _ = dgetrf(matrix, overwrite_a=True)

    def solve(self, residual: Array) -> Array:
        """The correction of the charges that would remove a residual."""
        right_side = _well_by_well(residual).view(float)
        correction, _ = dgetrs(self.factors, self.pivots, right_side)
        return correction.view(complex).reshape(2, -1).T


def _well_by_well(values: Array) -> Array:
    """The left well's column, and then the right one's."""
    return values.T.ravel()
