"""The functions e^(−κ|x|), of which the bound states are made."""

import numpy as np
from scipy.special import wofz

from ..arguments import Array


def free_exponential(rate: float, t: Array, distance: Array | float) -> Array:
    """Evolve e^(−κ|x|) freely for t > 0: κ/π times the paper's I_A (distance 0) or I_B (distance 2a).

    Written with the Faddeeva function, since the printed products of exp and erf overflow or cancel.
    """
    root = np.sqrt(1j * t)
    ahead, behind = rate * root + distance / (2 * root), rate * root - distance / (2 * root)
    undisturbed = behind.real < 0  # waves of wavenumber κ have not come this far yet
    sign = np.where(undisturbed, -1, 1)
    waves = np.exp(1j * distance**2 / (4 * t)) * (wofz(1j * ahead) + sign * wofz(1j * sign * behind)) / 2
    return waves + undisturbed * np.exp(1j * rate**2 * t - rate * distance)
