"""The peaks and troughs of the intensities, and their last crossing."""

from typing import NamedTuple

import numpy as np

from ..arguments import Array, root
from ..run import Run
from .sampling import time_rule

REFINEMENTS = 2  # parabolas through each extreme. The second leaves some 1e-6 of the swing
FLAT = 1e-10  # a curve that bends by less than this share of its height has no extreme worth finding
ROUNDING = 1e-12  # a smaller lead of one charge, as a share of the largest, is none


class Extremes(NamedTuple):
    """Times, and |q| at them. They include every extreme of either intensity, and of their difference."""

    t: Array
    moduli: Array


class Crossing(NamedTuple):
    """When the intensities crossed, and the side that was higher afterwards."""

    time: float
    side: str


def find_extremes(run: Run) -> Extremes:
    """Sample every step, and add the top of a parabola wherever a curve turns."""
    nodes, _ = time_rule(run)
    t = np.union1d(nodes, run.times)
    moduli = np.abs(run.charges(t))
    for _ in range(REFINEMENTS):
        left, right = moduli.T**2
        least_bend = FLAT * moduli.max() ** 2
        more = np.concatenate([_vertices(t, curve, least_bend) for curve in (left, right, right - left)])
        t, order = np.unique(np.append(t, more), return_index=True)
        moduli = np.vstack([moduli, np.abs(run.charges(more))])[order]
    return Extremes(t, moduli)


def _vertices(t: Array, y: Array, least_bend: float) -> Array:
    """Where the parabola turns, through each sample that is higher or lower than both of its neighbours."""
    rise = np.diff(y)
    turns = rise[:-1] * rise[1:] < 0
    n = np.flatnonzero(turns & (np.abs(np.diff(rise)) > least_bend))
    first, middle, last = t[n], t[n + 1], t[n + 2]
    # A parabola's slope is linear, and equals that of a chord at the middle of the chord.
    slope_before = rise[n] / (middle - first)
    slope_after = rise[n + 1] / (last - middle)
    return (first + middle + (last - first) * slope_before / (slope_before - slope_after)) / 2


def last_crossing(run: Run, extremes: Extremes, error: float) -> Crossing | None:
    """The last time at which the lead changed sides by more than the ``error`` of the charges could feign."""
    t, moduli = extremes
    lead = _lead(moduli)
    is_clear = np.abs(lead) > 2 * error + ROUNDING * moduli.max()
    clear = np.flatnonzero(is_clear)
    changes = np.flatnonzero(np.diff(lead[clear] > 0))
    if not changes.size:
        return None
    # The lead is first clear on its final side at this sample. Go back from it to the last change of sign.
    settled = clear[changes[-1] + 1]
    n = np.flatnonzero(np.diff(lead[: settled + 1] > 0))[-1]
    known = {t[n]: lead[n], t[n + 1]: lead[n + 1]}

    def lead_at(time: float) -> float:
        if time in known:  # so that rounding turns no sign
            return known[time]
        return _lead(np.abs(run.charges(np.array([time])))).item()

    return Crossing(root(lead_at, t[n], t[n + 1]), "right" if lead[settled] > 0 else "left")


def _lead(moduli: Array) -> Array:
    left, right = moduli.T
    return right - left
