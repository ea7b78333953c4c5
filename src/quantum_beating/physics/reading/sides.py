"""The mass at each of the two wells, for a verdict: to three digits, quickly, and in space too."""

import math
from dataclasses import replace

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER, composite, polynomials
from ..run import Run
from ..trajectory import Trajectory
from .field import densities_on_both_sides, sharpest_rate

ACCURACY = 1e-2  # the tolerance of the contours. Their errors are far below that
NODES = 8  # Gauss nodes in a panel
RATIO = 4  # a panel ends so many times farther from its well than it begins
MAX_PANELS = 4000  # for the details of packets. They take a few seconds
LONG_GONE = 10  # the waves of the first steps have left the wells after so many times their age


def masses_at_the_wells(run: Run, t: Array, reach: float) -> Array:
    """The mass within ``reach`` of each well, and on its side of the middle; shape (len(t), 2)."""
    r, dr = composite(_panel_edges(run, reach), NODES)
    near, far, weights = run.problem.geometry.one_side(r, dr)
    return densities_on_both_sides(_simplified(run, t.min()), t, near, far, ACCURACY) @ weights


def round_up(length: float) -> float:
    """To a power of two. Round lengths let similar runs share the weights of their contours."""
    return 2.0 ** math.ceil(math.log2(length))


def _panel_edges(run: Run, reach: float) -> Array:
    """In the distance from a well. The first panel spans one decay length of the narrowest peak."""
    innermost = round_up(2 / sharpest_rate(run.path))
    count = math.ceil(math.log(reach / innermost, RATIO))
    graded = innermost * float(RATIO) ** np.arange(count)
    middle = min(run.problem.a, reach)  # beyond which the side has another shape
    edges = np.union1d([0, middle, reach], graded)
    packets = run.problem.state.packets
    if packets:  # they may be anywhere, with all of their details
        panels = min(int(reach * packets.rate), MAX_PANELS) + 1
        edges = np.union1d(edges, np.linspace(0, reach, panels + 1))
    return edges


def _simplified(run: Run, earliest: float) -> Run:
    """The run without the fast waves of its first steps, which have gone by the ``earliest`` time.

    Most steps of a short run are those that grow away from t = 0, and each costs as much to replay as any
    other. Making them one nearly halves the time of a verdict.
    """
    time_scale = run.problem.initial_rate**-2
    count = run.path.step_at(min(time_scale, earliest / LONG_GONE))
    if not run.is_adaptive or count < 2:
        return replace(run, faint=None)
    return replace(run, path=_with_first_steps_merged(run.path, count), faint=None)


def _with_first_steps_merged(path: Trajectory, count: int) -> Trajectory:
    end = path.starts[count]
    projection = _projection(path, count)
    q = projection @ path.charges[:count].reshape(-1, 2)
    g = projection @ path.sources[:count].reshape(-1, 2)
    merged = Trajectory(path.problem, path.nodes)
    merged.breaks = path.breaks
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
