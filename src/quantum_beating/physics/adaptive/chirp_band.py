"""The band that a chirp needs: the lowest one beyond which the closed forms are good enough.

Beyond the band, the waves of a breakpoint are a series in 1/k, of which only the first terms are known:

    the chirp         m/k²                              is always added in closed form
    first order       the chirp times γ/2k              is what a well makes of it; ``faint`` adds it
    second order      that times (γ/2k + 2/ka)          is never added
    the smooth rest   about 1/k⁴, from all else in ψ    is never added

What is never added is *neglected*. It is estimated at the start of every band, to find one that will do.
"""

from typing import NamedTuple

import numpy as np

from ..arguments import Array
from .bands import Bands, thinning
from .chirp import POWER, Chirp

MOST_SPARED = 2  # bands, by which a run for an error estimate may stay below its own choice


class ChirpBand(NamedTuple):
    """The ``band`` for the chirp of a ``time``, and two amplitudes at its start."""

    time: float
    band: int
    in_sources: float  # of the wells' answer in g, by which the schedule knows a step's waves for the chirp's
    neglected: float


class Terms(NamedTuple):
    """The amplitudes with which the terms above arrive, at the start of every band."""

    first_order: Array
    smooth_rest: Array
    neglected_in_charges: Array


def choose_band(chirp: Chirp, bands: Bands, for_charges: bool, coarser_band: int | None = None) -> ChirpBand:
    """Choose for the charges, or else for the wave function, which lacks most of the first order too.

    A run that only estimates the error of another may stay up to ``MOST_SPARED`` below its own choice, but
    must be above that one's ``coarser_band``. It then resolves the waves at which the other errs most.
    """
    if not chirp.problem.radiates:
        return ChirpBand(0.0, 0, 0.0, 0.0)
    terms = _terms(chirp, bands)
    neglected = terms.neglected_in_charges if for_charges else terms.smooth_rest + terms.first_order
    too_low = np.flatnonzero(neglected > bands.negligible(bands.starts, chirp.problem.size))
    band = int(too_low.max(initial=-1)) + 1
    if coarser_band is not None:
        band = max(coarser_band + 1, band - MOST_SPARED)

    in_sources = terms.first_order[band]
    if not _has_exact_rest(chirp):  # a mere bound does not tell how much of the rest is in g, so count all
        in_sources += terms.smooth_rest[band]
    return ChirpBand(chirp.origin.time, band, in_sources, neglected[band])


def _terms(chirp: Chirp, bands: Bands) -> Terms:
    k = bands.starts
    arriving = thinning(k, bands.near)
    of_chirp = np.abs(chirp.mismatch).max() / k**POWER * arriving
    rest = _exact_rest(chirp, k) if _has_exact_rest(chirp) else _bound_on_rest(chirp, k)
    smooth_rest = rest * arriving

    # These three are shares of a passing wave. On the line, enters = 1 and receiver_adds = sender_adds.
    sender_adds = np.minimum(1, chirp.origin.steepest / (2 * k))
    enters, receiver_adds = chirp.problem.geometry.sensitivity(k, sender_adds)
    first_order = of_chirp * np.maximum(sender_adds, receiver_adds)

    # A well answers its own answer too. And a chirp is no steady wave, but changes by 2/ka in each radian.
    next_share = np.minimum(1, sender_adds + 2 / (k * chirp.problem.a))
    second_order = of_chirp * receiver_adds * next_share
    return Terms(first_order, smooth_rest, enters * smooth_rest + second_order)


def _has_exact_rest(chirp: Chirp) -> bool:
    """Only a sum of exponentials at t = 0 has a transform that we know."""
    return chirp.is_initial and not chirp.problem.state.packets


def _exact_rest(chirp: Chirp, k: Array) -> Array:
    """The size of the remainder's transform, without its term in 1/k².

    That term is the kink in x which the wells demand, g(0). It stays at its well, and is no wave.
    """
    state = chirp.problem.state
    demanded = chirp.mismatch - 2 * state.rates @ state.amplitudes
    without_kink = chirp.remainder(k) + demanded / (k[:, None] ** 2 + chirp.rate**2)
    return np.abs(without_kink).max(axis=1)


def _bound_on_rest(chirp: Chirp, k: Array) -> Array:
    """A jump of df/dt sends out 1/k⁴, and so does the peak's own shape, since it is not just m/k².

    A steep ramp is two such jumps, both large. Yet it is no worse than a jump of f by its whole size 2κ|q|.
    """
    of_shape = 2 * chirp.rate**2 * np.abs(chirp.mismatch).max()
    whole_source = 2 * chirp.rate * chirp.problem.size
    return np.minimum((chirp.origin.kink + of_shape) / k**4, whole_source / k**POWER)
