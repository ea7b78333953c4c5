"""Paths in the plane of wavenumbers, on which a fixed set of modes carries the whole past of a well.

Duhamel's formula (8) reads ψ(t, x) = (1/π) Σⱼ ∫₀^∞ cos(k(x − yⱼ)) uⱼ(k, t) dk, where uⱼ′ = −ik²uⱼ − igⱼ.
Below the real axis e^(−ik²t) decays, and the midpoint rule converges exponentially for all t at once.

- A well hears itself with the cosine equal to 1, so that integral follows a ``Ray`` at −45°.
- At a distance the cosine grows off the axis, so that path levels off on a ``Shelf``, and is cut off.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfc

from ..arguments import Array, OutOfReach
from ..model.states import State

MAX_MODES = 120_000
SPARE_EXPONENT = 10  # quadrature errors add up over a run, so they are kept e^10 times below tol
MAX_EXPONENT = 36  # e^(−36) is rounding error
RAY_BATCH = 16  # the ray's length is rounded up to so many nodes, so that similar runs share weights

ROUNDING = 1e-14  # of a sum over the modes, before the cosine amplifies it
GROWTH = (5, 10)  # the cosine may grow by e^5 to e^10. A deeper shelf needs fewer nodes, but loses digits
STRETCH = 1.3  # the even spacing of the nodes begins at this multiple of the depth
STRIP = 0.75  # the integrand is analytic in a strip of this half-width about the real v axis
LEAST_GRADING = 0.1  # the nodes crowd towards k = 0 at least down to this share of the depth
STRAIGHT = 200  # beyond this v, asinh(sinh v) is a straight line to rounding error, and sinh would overflow
CUT_ALLOWANCE = 4  # the tails of a cut-off are met once, so they may be e^4 larger than quadrature errors
LOWEST_BAND = 8  # radians across the distance. Lower bands would save no nodes
FAR_ABOVE = 100  # at so many times its top, a band passes nothing, and erfc would only lose its digits
FAINTEST = 1e-12  # relative amplitude. Fainter waves cannot be told from rounding errors in the sources
CHEAP = 0.15  # the share of tol that may be dropped where waves cost little; their effects add up
COSTLY = 600  # radians across the distance. Beyond, the waves cost more than the rest of a run
BAND_COUNT = 160  # two to an octave, which reaches beyond any wave that double precision can follow


def error_exponent(tol: float) -> float:
    """D, such that the errors of the midpoint rule are about e^(−D)."""
    return min(SPARE_EXPONENT - math.log(tol), MAX_EXPONENT)


def smallest_wavenumber(state: State, t_end: float) -> float:
    """Below this the modes are smooth in k up to ``t_end``, and need no grading."""
    return float(min(t_end**-0.5, state.lowest_rate)) / 2


@dataclass(frozen=True)
class Ray:
    """``count`` nodes k = e^(−iπ/4) · ``smallest`` · sinh v, with v at intervals of ``spacing``."""

    smallest: float
    spacing: float
    count: int

    @classmethod
    def covering(cls, smallest: float, shortest_delay: float, tol: float) -> "Ray":
        """The ray that ends where a mode forgets all within the ``shortest_delay``."""
        exponent = error_exponent(tol)
        spacing = math.pi**2 / (2 * exponent)  # the integrand is analytic up to π/4 from the real v axis
        last = math.asinh(math.sqrt(exponent / shortest_delay) / smallest)
        batches = math.ceil((last / spacing + 1) / RAY_BATCH)
        return cls(smallest, spacing, RAY_BATCH * batches)

    def nodes(self) -> tuple[Array, Array]:
        """The wavenumbers and their weights."""
        v = (np.arange(self.count) + 0.5) * self.spacing
        direction = self.smallest * np.exp(-0.25j * np.pi)
        k = direction * np.sinh(v)
        dk = direction * np.cosh(v) * self.spacing
        return k, dk / np.pi


@dataclass(frozen=True)
class Shelf:
    """The path for distances from ``near`` to ``far``, with a ladder of cut-offs called bands.

    Band b keeps all waves below ``starts[b]``, and none above ``tops[b]``.
    """

    near: float
    far: float
    smallest: float
    tol: float

    @cached_property
    def depth(self) -> float:
        """How far below the real axis the path levels off."""
        affordable_growth = math.log(self.tol / ROUNDING)
        return float(np.clip(affordable_growth, *GROWTH)) / self.far

    @cached_property
    def exponent(self) -> float:
        """A term of e^(−exponent) is negligible, even after the cosine has amplified it."""
        return error_exponent(self.tol) + self.depth * self.far

    @cached_property
    def sharpness(self) -> float:
        """Half the length of a cut-off, in units of its width."""
        return math.sqrt(error_exponent(self.tol) - CUT_ALLOWANCE)

    @cached_property
    def starts(self) -> Array:
        """The wavenumber at which each cut-off begins. It is an erfc, which ends at ``tops``."""
        return LOWEST_BAND / self.far * 2 ** (np.arange(BAND_COUNT) / 2)

    @cached_property
    def widths(self) -> Array:
        """Wide enough that ``blurs`` stays below ``near``, and that a cut-off takes half an octave."""
        return np.maximum(2 * self.sharpness / self.near, self.starts / (4 * self.sharpness))

    @cached_property
    def tops(self) -> Array:
        return self.starts + 2 * self.sharpness * self.widths

    @cached_property
    def blurs(self) -> Array:
        """The distance over which each cut-off smears a wave."""
        return 2 * self.sharpness / self.widths

    def negligible(self, k: Array, size: float) -> Array:
        """The amplitude below which waves are dropped, for charges of a given ``size``.

        It is a share of ``tol``, but rises with the waves' cost, which is about (k · far)², up to tol^(2/3).
        """
        cost = (k * (self.far / COSTLY)) ** 2
        allowance = np.minimum(CHEAP + cost, self.tol ** (-1 / 3))
        return max(self.tol, FAINTEST) * size * allowance

    def nodes(self, band: int) -> tuple[Array, Array]:
        """Wavenumbers and weights, cut-off included. The nodes of a band begin with those of lower bands."""
        s, ds = self._along_the_axis(band)
        level = np.tanh(s / self.depth)
        k = s - 1j * self.depth * level
        dk = ds * (1 - 1j * (1 - level**2))
        cut_off = erfc((k - self.starts[band]) / self.widths[band] - self.sharpness) / 2
        return k, dk / np.pi * cut_off

    def _along_the_axis(self, band: int) -> tuple[Array, Array]:
        """The midpoint rule in v for s = stretch · asinh(unit · sinh v): geometric near 0, and then even."""
        stretch = STRETCH * self.depth
        unit = min(self.smallest / self.depth, LEAST_GRADING)
        spacing = 2 * math.pi * STRIP / self.exponent
        count = math.ceil((self.tops[band] / stretch - math.log(unit)) / spacing)
        if count > MAX_MODES:
            raise OutOfReach(
                f"waves of wavenumber {self.starts[band]:.3g} over a distance of {self.far:.3g} need "
                f"{count:,} modes, and the limit is {MAX_MODES:,}"
            )
        v = (np.arange(count) + 0.5) * spacing
        bent = np.minimum(v, STRAIGHT)
        inner = unit * np.sinh(bent)
        s = stretch * (np.arcsinh(inner) + (v - bent))
        ds = stretch * unit * np.cosh(bent) / np.hypot(1, inner) * spacing
        return s, ds

    def passed(self, band: Array | int, t: Array, distance: Array | float, power: int = 0) -> Array:
        """The share that a band keeps of a chirp which has travelled a ``distance`` in the time ``t``.

        It is the cut-off at k = distance/2t, by stationary phase. Dispersion makes its width complex, and so
        is that k if the chirp's transform falls like a ``power`` of it.
        """
        middle = self.starts[band] + self.sharpness * self.widths[band]
        k = np.minimum(distance / (2 * t), FAR_ABOVE * self.tops[band])
        width = np.sqrt(self.widths[band] ** 2 - 2j * k / distance)
        return erfc((k + 1j * power / distance - middle) / width) / 2
