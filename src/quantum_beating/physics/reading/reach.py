"""What it means to be *at* a well: within the ``reach`` of it, and on its side of the middle.

A run has one reach, for its verdict and for the live page's bar. It follows from how the charges turn.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arguments import TINY, Array
from ..model.states import TAILS, State
from ..run import Run
from .sampling import time_rule

WIDTHS = 5  # decay lengths around a well count as being there. They hold all but e^(−10) of a bound state
SLOWEST = 4  # radians in the whole run. A state that turns by less cannot be told from slow waves
BINDING = 0.5  # radians. A bound state turns at least so far in the second half, and waves turn the other way
# A well is all but empty if it has less than these shares of the other's intensity, and of its bound mass.
# Both count, since a wide state is low but may be heavy.
FAINT, LIGHT = 0.02, 0.125
FLANK = 3  # widths from its centre, beyond which a packet has a thousandth of its mass


class Binding(NamedTuple):
    """The ``frequencies`` with which the two charges turn, and whether that shows that a well ``binds``."""

    frequencies: Array
    binds: Array
    reach: float


def binding(run: Run) -> Binding:
    """From the second half of a run. The reach is a power of two, so that it is easily named."""
    half = run.t_end / 2
    t, weights = time_rule(run, half)
    q = run.charges(t)
    frequencies = _frequencies(t, q)
    intensities = np.average(np.abs(q) ** 2, axis=0, weights=weights)
    binds = frequencies * half >= BINDING

    state = run.problem.state
    at_last = WIDTHS / _decay_rate(run, frequencies, intensities)
    at_first = TAILS / state.lowest_rate  # so that it is there at first, however narrow it becomes
    octave = math.ceil(math.log2(max(at_last, at_first)))
    gap = _gap(state)
    if gap > state.a and not binds.any():  # no state sets a size, so the packets can be left out at first
        octave = min(octave, math.floor(math.log2(gap)))
    return Binding(frequencies, binds, 2.0**octave)


def _frequencies(t: Array, q: Array) -> Array:
    """The mean rate at which each charge turns, weighted by its intensity."""
    products = q[1:] * q[:-1].conj()
    weights = np.abs(products)
    angles = (weights * np.angle(products)).sum(axis=0)
    return angles / np.maximum(np.diff(t) @ weights, TINY)


def _decay_rate(run: Run, frequencies: Array, intensities: Array) -> float:
    """The κ of the widest state at the wells, whose charge turns like e^(iκ²t).

    A well that is all but empty is passed over, since its charge may show only slow waves that are leaving.
    """
    initial = run.problem.state.lowest_rate
    is_bound = frequencies > 0
    if not (run.problem.radiates and is_bound.any()):
        return initial
    least = min(math.sqrt(SLOWEST / run.t_end), initial)
    rates = np.sqrt(frequencies[is_bound]).clip(least)
    # A charge that hardly turns shows no width. In the first instants, for one, it turns like √t.
    rates[frequencies[is_bound] * run.t_end / 2 < BINDING] = least
    heights = intensities[is_bound]
    masses = heights / rates  # those of such states, but for a factor
    is_empty = (heights < FAINT * heights.max()) & (masses < LIGHT * masses.max())
    return float(rates[~is_empty].min())


def _gap(state: State) -> float:
    """How far outside the wells a state of packets alone begins. It is 0 or less for any other."""
    if state.amplitudes.any():
        return 0.0
    packets = state.packets
    return float((np.abs(packets.centres) - FLANK * packets.widths).min()) - state.a
