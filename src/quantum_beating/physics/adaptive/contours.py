"""Paths in the plane of wavenumbers, on which a few modes carry the whole past of a well.

Duhamel's formula (8) reads ψ(t, x) = (1/π) Σⱼ ∫₀^∞ cos(k(x − yⱼ)) uⱼ(k, t) dk, where uⱼ′ = −ik²uⱼ − igⱼ.
Below the real axis e^(−ik²t) decays, so the path is bent down::

    0 ┼───────────────────────────────  Re k
       ╲‾╲_____________________ Shelf   for a distance x − yⱼ, since the cosine grows off the axis
        ╲
         ╲ Ray                          for a well's effect on itself, where the cosine is 1

Each path is a map k(v) of a real v, and its nodes are the midpoints of even intervals in v. If the integrand
is analytic up to a distance w from the real v axis, that rule errs by e^(−2πw/spacing), for all t at once.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arguments import Array, OutOfReach
from ..model.states import State
from .bands import Bands

SPARE_EXPONENT = 10  # quadrature errors add up over a run, so they are kept e^10 times below tol
MAX_EXPONENT = 36  # e^(−36) is rounding error

RAY_BATCH = 16  # the ray's length is rounded up to so many nodes, so that similar runs share weights

MAX_MODES = 120_000  # on a shelf. One set of their weights takes some 100 MB
ROUNDING = 1e-14  # of a sum over the modes, before the cosine amplifies it
GROWTH = (5, 10)  # the cosine may grow by e^5 to e^10. A deeper shelf needs fewer nodes, but loses digits
STRETCH = 1.3  # the nodes of a shelf are even from this multiple of its depth on
STRIP = 0.75  # the w of a shelf: a little less than the ray's π/4
LEAST_GRADING = 0.1  # its nodes crowd towards k = 0 at least down to this share of the depth
STRAIGHT = 200  # beyond this v, asinh(sinh v) is straight to rounding error, well before sinh overflows


def error_exponent(tol: float) -> float:
    """D, such that the midpoint rule may err by e^(−D)."""
    return min(SPARE_EXPONENT - math.log(tol), MAX_EXPONENT)


def smallest_wavenumber(state: State, t_end: float) -> float:
    """Below this the modes are smooth in k up to ``t_end``, and the nodes need crowd no further."""
    return float(min(t_end**-0.5, state.lowest_rate)) / 2


def _midpoints(count: int, spacing: float) -> Array:
    return (np.arange(count) + 0.5) * spacing


@dataclass(frozen=True)
class Ray:
    """``count`` nodes k = e^(−iπ/4) · ``smallest`` · sinh v, with v at intervals of ``spacing``."""

    smallest: float
    spacing: float
    count: int

    @classmethod
    def covering(cls, smallest: float, shortest_delay: float, tol: float) -> "Ray":
        """The ray that ends where a mode, which decays like e^(−|k|²t), forgets all within a delay."""
        exponent = error_exponent(tol)
        spacing = math.pi**2 / (2 * exponent)  # with w = π/4, which is the angle to the real k axis
        largest = math.sqrt(exponent / shortest_delay)
        needed = math.asinh(largest / smallest) / spacing + 1
        return cls(smallest, spacing, RAY_BATCH * math.ceil(needed / RAY_BATCH))

    def nodes(self) -> tuple[Array, Array]:
        """The wavenumbers, and their weights dk/π."""
        v = _midpoints(self.count, self.spacing)
        direction = self.smallest * np.exp(-0.25j * np.pi)
        k = direction * np.sinh(v)
        dk = direction * np.cosh(v) * self.spacing
        return k, dk / np.pi


@dataclass(frozen=True)
class Shelf:
    """The path k = s − i · depth · tanh(s/depth), for the distances from ``near`` to ``far``.

    It starts like the ray, levels off, and ends with one of its ``bands``.
    """

    near: float
    far: float
    smallest: float
    tol: float

    @cached_property
    def bands(self) -> Bands:
        return bands_for(self.near, self.far, self.tol)

    @cached_property
    def depth(self) -> float:
        """How far below the real axis the path levels off. There the cosine is e^(depth · far) large."""
        affordable_growth = math.log(self.tol / ROUNDING)
        return float(np.clip(affordable_growth, *GROWTH)) / self.far

    @cached_property
    def exponent(self) -> float:
        """A term of e^(−exponent) is negligible, even after the cosine has amplified it."""
        return error_exponent(self.tol) + self.depth * self.far

    def nodes(self, band: int) -> tuple[Array, Array]:
        """Wavenumbers, and dk/π with a cut-off. The nodes of a band begin with those of lower bands."""
        s, ds = self._along_the_axis(band)
        level = np.tanh(s / self.depth)
        k = s - 1j * self.depth * level
        dk = ds * (1 - 1j * (1 - level**2))
        return k, dk / np.pi * self.bands.factor(band, k)

    def _along_the_axis(self, band: int) -> tuple[Array, Array]:
        """The midpoint rule for s = stretch · asinh(unit · sinh v), up to the top of a band.

        The nodes are even for the smallest s, then geometric, and even again once s is beyond the stretch.
        """
        stretch = STRETCH * self.depth
        unit = min(self.smallest / self.depth, LEAST_GRADING)
        spacing = 2 * math.pi * STRIP / self.exponent
        last_v = self.bands.tops[band] / stretch - math.log(unit)  # so far out, s = stretch · (v + log unit)
        count = math.ceil(last_v / spacing)
        if count > MAX_MODES:
            raise OutOfReach(
                f"waves of wavenumber {self.bands.starts[band]:.3g} over a distance of {self.far:.3g} need "
                f"{count:,} modes, and the limit is {MAX_MODES:,}"
            )
        v = _midpoints(count, spacing)
        bent = np.minimum(v, STRAIGHT)
        inner = unit * np.sinh(bent)
        s = stretch * (np.arcsinh(inner) + (v - bent))
        ds = stretch * unit * np.cosh(bent) / np.hypot(1, inner) * spacing
        return s, ds


def bands_for(near: float, far: float, tol: float) -> Bands:
    """The cut-offs of any shelf for these distances."""
    return Bands(near, far, tol, error_exponent(tol))
