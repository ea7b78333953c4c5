"""The peaks and troughs of the intensities, and their crossings."""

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


def crossings(run: Run, extremes: Extremes, errors: Array) -> Array:
    """The times at which the lead changes sides by more than the ``errors`` of the charges could feign.

    There is an error for each time of the ``extremes``.
    """
    return np.array([_crossing_before(run, extremes, n).time for n in _new_leads(extremes, errors)])


def last_crossing(run: Run, extremes: Extremes, error: float) -> Crossing | None:
    """The last of them, for one ``error`` at all times."""
    new_leads = _new_leads(extremes, error)
    return _crossing_before(run, extremes, new_leads[-1]) if new_leads.size else None


def _new_leads(extremes: Extremes, errors: Array | float) -> Array:
    """The samples at which the lead is first clear on its new side."""
    lead = _lead(extremes.moduli)
    clear = np.flatnonzero(np.abs(lead) > 2 * errors + ROUNDING * extremes.moduli.max())
    return clear[1:][np.diff(lead[clear] > 0)]


def _crossing_before(run: Run, extremes: Extremes, sample: int) -> Crossing:
    """Go back from a sample to the last change of sign."""
    t, moduli = extremes
    is_right = _lead(moduli[sample]) > 0
    n = sample - 1
    while (_lead(moduli[n]) > 0) == is_right:
        n -= 1
    known = {t[n]: _lead(moduli[n]), t[n + 1]: _lead(moduli[n + 1])}

    def lead_at(time: float) -> float:
        if time in known:  # so that rounding turns no sign
            return float(known[time])
        return _lead(np.abs(run.charges(np.array([time])))).item()

    return Crossing(root(lead_at, t[n], t[n + 1]), "right" if is_right else "left")


def _lead(moduli: Array) -> Array:
    left, right = moduli.T
    return right - left
