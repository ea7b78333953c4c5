"""A run without the fast waves of its first steps, for a verdict, which looks only long after them.

Most steps of a short run are those that grow away from t = 0, and each costs as much to replay as any other.
Making them one halves the time of a verdict.
"""

from dataclasses import replace

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER, polynomials
from ..run import Run
from ..trajectory import Trajectory

LONG_GONE = 10  # the waves of the first steps have left the wells after so many times their age


def with_plain_opening(run: Run, earliest: float) -> Run:
    """For the times from the ``earliest`` on. A drive or a packet may put anything into the first steps."""
    problem = run.problem
    if problem.drive or problem.state.packets or not run.is_adaptive:
        return run
    count = run.path.step_at(min(problem.initial_rate**-2, earliest / LONG_GONE))
    if count < 2:
        return run
    return replace(run, path=_with_first_steps_merged(run.path, count), faint=None)


def _with_first_steps_merged(path: Trajectory, count: int) -> Trajectory:
    end = path.starts[count]
    projection = _projection(path, count)
    q = projection @ path.charges[:count].reshape(-1, 2)
    g = projection @ path.sources[:count].reshape(-1, 2)
    merged = Trajectory(path.problem, path.nodes)
    merged.append(h=end, q=q, g=g, end=end)
    for h, q, g in zip(path.lengths[count:], path.charges[count:], path.sources[count:], strict=True):
        merged.append(h, q, g, merged.end + h)
    return merged


def _projection(path: Trajectory, count: int) -> Array:
    """The matrix from values at the nodes of the first steps to those of the nearest single polynomial.

    Its n-th Legendre coefficient is (2n + 1) ∫₀¹ Pₙ(c) y(c) dc, and all those nodes make a rule for that.
    """
    end = path.starts[count]
    starts = np.divide(path.starts[:count], end)
    lengths = np.divide(path.lengths[:count], end)
    radau_weights = path.to_coefficients[0]  # since the first coefficient is the mean
    c = (starts[:, None] + np.outer(lengths, path.nodes)).ravel()
    dc = np.outer(lengths, radau_weights).ravel()
    to_coefficients = (polynomials(c) * (2 * np.arange(ORDER) + 1)).T * dc
    return polynomials(path.nodes) @ to_coefficients
