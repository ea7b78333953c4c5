"""The smooth cut-offs with which a shelf can end. They are numbered from the lowest up, and called *bands*.

Band b multiplies the mode of wavenumber k by erfc((k − middle)/width)/2::

      1 ─────────────╮
                      ╲        The fall takes ``sharpness`` widths on each side of the middle.
      0                ╰──────────  k
                  start  top

So it keeps all waves below its start, and none above its top. A sudden end would smear a wave over a long
distance, and this one does so only over its ``blur``.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfc

from ..arguments import Array

LOWEST = 8  # radians across the distance, at the start of band 0. Lower bands would save no modes
PER_OCTAVE = 2  # more would fit the need more closely, but each band has weights of its own to compute
COUNT = 160  # which reaches beyond any wave that double precision can follow
TAIL_EXPONENT = 4  # the tails of a cut-off are met once, so they may be e^4 larger than errors of quadrature
FAR_ABOVE = 100  # at so many times its top, a band passes nothing, and erfc would only lose its digits

FAINTEST = 1e-12  # relative amplitude. Fainter waves cannot be told from rounding errors in the sources
CHEAP = 0.15  # the share of tol that may be dropped where waves cost little; their effects add up
COSTLY = 600  # radians across the distance. Beyond, the waves cost more than the rest of a run
SPARED_DIGITS = 1 / 3  # even the costliest waves may take no more than this share of the digits of tol


def thinning(k: Array, distance: float) -> Array:
    """By stationary phase, a transform A(k) arrives at a distance as a wave of this times |A|."""
    return np.sqrt(k / (2 * np.pi * distance))


@dataclass(frozen=True)
class Bands:
    """For the distances from ``near`` to ``far``, and errors of e^(−``exponent``). Arrays count the bands."""

    near: float
    far: float
    tol: float
    exponent: float

    @cached_property
    def sharpness(self) -> float:
        """So many widths from its middle, a cut-off is within the allowed error of 1 or of 0."""
        return math.sqrt(self.exponent - TAIL_EXPONENT)

    @cached_property
    def starts(self) -> Array:
        return LOWEST / self.far * 2 ** (np.arange(COUNT) / PER_OCTAVE)

    @cached_property
    def widths(self) -> Array:
        for_blur = 2 * self.sharpness / self.near  # at which blur = near. No wave may be smeared further
        for_top = self.starts / (4 * self.sharpness)  # at which top = 1.5 · start, about the next start
        return np.maximum(for_blur, for_top)

    @cached_property
    def tops(self) -> Array:
        return self.starts + 2 * self.sharpness * self.widths

    @cached_property
    def blurs(self) -> Array:
        """The distance beyond which the transform of a cut-off, a Gaussian, is within the allowed error."""
        return 2 * self.sharpness / self.widths

    def factor(self, band: int, k: Array) -> Array:
        """The share that a band keeps of each mode."""
        return erfc((k - self.starts[band]) / self.widths[band] - self.sharpness) / 2

    def passed(self, band: Array | int, t: Array, distance: Array | float, power: int = 0) -> Array:
        """The complex share that a band keeps of a chirp which has gone a ``distance`` in the time ``t``.

        The chirp is ∫ cut-off · A(k) e^(ik·distance − ik²t) dk. That exponential is a Gaussian in k about
        k = distance/2t, and a Gaussian turns an erfc into another, with width² − i/t for its width². If A
        falls like a ``power`` of k, that moves the Gaussian's centre by i · power/distance.
        """
        middle = self.starts[band] + self.sharpness * self.widths[band]
        k = np.minimum(distance / (2 * t), FAR_ABOVE * self.tops[band])
        centre = k + 1j * power / distance
        width = np.sqrt(self.widths[band] ** 2 - 2j * k / distance)  # as 1/t = 2k/distance
        return erfc((centre - middle) / width) / 2

    def negligible(self, k: Array, size: float) -> Array:
        """The amplitude below which waves of wavenumber k need no band, for charges of a given ``size``.

        It is a share of ``tol``, which rises with the cost of carrying them. A wave that is dropped only
        passes by, so its error is not amplified, and the error estimate counts it.
        """
        cost = (k * (self.far / COSTLY)) ** 2  # both the modes and the steps grow like k · far
        allowance = np.minimum(CHEAP + cost, self.tol**-SPARED_DIGITS)
        return max(self.tol, FAINTEST) * size * allowance
