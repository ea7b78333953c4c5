"""Closed forms for the functions e^(−κ|x|), of which the bound states are made. κ is called a *rate*."""

import numpy as np
from scipy.special import gammainc, wofz

from ..arguments import TINY, Array
from ..geometry import Geometry


def free_exponential(rate: float, t: Array, distance: Array | float) -> Array:
    """Evolve e^(−κ|x|) freely for t > 0: κ/π times the paper's I_A (distance 0) or I_B (distance 2a).

    Written with the Faddeeva function, since the printed products of exp and erf overflow or cancel.
    """
    root = np.sqrt(1j * t)
    ahead = rate * root + distance / (2 * root)
    behind = rate * root - distance / (2 * root)
    undisturbed = behind.real < 0  # waves of wavenumber κ have not come this far yet
    sign = np.where(undisturbed, -1, 1)
    phase = np.exp(1j * distance**2 / (4 * t))
    waves = phase * (wofz(1j * ahead) + sign * wofz(1j * sign * behind)) / 2
    return waves + undisturbed * standing_tail(rate, t, distance)


def standing_tail(rate: float, t: Array, distance: Array | float) -> Array:
    """What e^(−κ|x|) does before any wave arrives from its kink: it only turns."""
    return np.exp(1j * rate**2 * t - rate * distance)


def fourier_transform(rates: Array, amplitudes: Array, k: Array) -> Array:
    """Of the sum of exponentials on each well, about that well; shape (len(k), 2)."""
    rates = rates[:, None]
    lorentzians = 2 * rates / (rates**2 + k**2)
    return (amplitudes.T @ lorentzians.astype(complex)).T


def scalar_products(geometry: Geometry, rates: Array, amplitudes: Array) -> Array:
    """Their real parts, for each two terms of a state. A term is one rate, with its amplitude at each well.

    For a weakly bound odd state, the overlap within a well and that across both nearly cancel. So their
    difference, the ``deficit``, is built from positive terms.
    """
    gap = 2 * geometry.a
    slower = np.minimum.outer(rates, rates) * gap
    difference = np.abs(np.subtract.outer(rates, rates)) * gap
    shortfall = gammainc(1, difference) - gammainc(2, difference) / np.maximum(difference, TINY)
    within_a_well, deficit = geometry.overlap(np.add.outer(rates, rates), slower, shortfall)

    left, right = amplitudes.T
    both = left + right
    if_wells_coincided = np.outer(both.conj(), both).real
    across = np.outer(left.conj(), right).real
    return within_a_well * (if_wells_coincided - (across + across.T) * deficit)
