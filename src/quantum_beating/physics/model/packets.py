"""Sums of Gaussians on the line. Their free evolution and all of their integrals are closed forms."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import wofz

from ..arguments import Array

# So many widths from its centre, a Gaussian has fallen to e^(−36), which is rounding error. Its transform
# falls as far within REACH/2 inverse widths of its wavenumber.
REACH = 12
BUFFER = 500_000  # terms that are held at once
MAX_PROBES = 500  # places at which to look at a sum of many Gaussians, whose neighbours overlap anyway
MAX_TIMES = 1_000_000  # more would take longer to go through than any run


@dataclass(frozen=True, eq=False)
class Packets:
    """The sum of height · exp(−(x − centre)²/(4 width²) + i wavenumber (x − centre)), over four arrays."""

    heights: Array
    centres: Array
    widths: Array
    wavenumbers: Array

    def __post_init__(self) -> None:
        for column in self.columns:
            column.flags.writeable = False  # since states share them

    def __len__(self) -> int:
        return len(self.heights)

    def __getitem__(self, chosen: Array) -> Packets:
        return Packets(*(column[chosen] for column in self.columns))

    def __add__(self, other: Packets) -> Packets:
        return Packets(*map(np.append, self.columns, other.columns))

    def __mul__(self, factor: complex) -> Packets:
        return replace(self, heights=factor * self.heights) if factor else NO_PACKETS

    @property
    def columns(self) -> tuple[Array, ...]:
        return self.heights, self.centres, self.widths, self.wavenumbers

    def __call__(self, x: Array) -> Array:
        return self.free(np.zeros(1), x)[0]

    def free(self, t: Array, x: Array) -> Array:
        """The free evolution; shape (len(t), len(x))."""
        psi = np.zeros((len(t), len(x)), complex)
        t = t[:, None, None]  # the axes count times, positions and Gaussians
        batches = min(len(self) * psi.size // BUFFER, len(self)) + 1
        for batch in np.array_split(np.arange(len(self)), batches):
            height, centre, width, k = (column[batch] for column in self.columns)
            spread = width**2 + 1j * t
            away = x[:, None] - centre
            exponent = -((away - 2 * k * t) ** 2) / (4 * spread) + 1j * k * (away - k * t)
            weights = height * width / np.sqrt(spread)
            psi += (np.exp(exponent) @ weights.mT)[..., 0]
        return psi

    def places(self, t: Array) -> tuple[Array, Array]:
        """The centre and the width of each in free flight; both have the shape (len(t), len(self))."""
        t = t[:, None]
        centres = self.centres + 2 * self.wavenumbers * t
        return centres, np.hypot(self.widths, t / self.widths)

    @property
    def stride(self) -> int:
        """Looking at one Gaussian in so many is enough."""
        return len(self) // MAX_PROBES + 1

    @cached_property
    def height(self) -> float:
        """About the largest modulus."""
        return float(np.abs(self(self.centres[:: self.stride])).max(initial=0))

    @property
    def fastest(self) -> float:
        """No wavenumber above this is present."""
        tops = np.abs(self.wavenumbers) + REACH / 2 / self.widths
        return float(tops.max(initial=0))

    @cached_property
    def rate(self) -> float:
        """The root mean square of the wavenumbers."""
        mass, kinetic = self.norms
        if min(mass, kinetic) <= 0:  # the Gaussians cancel
            return 1 / float(self.widths.max())
        return math.sqrt(kinetic / mass)

    def revealing_times(self, a: float, t_end: float) -> Array:
        """Times so close that nothing can pass a well between two of them.

        By the uncertainty relation, waves of wavenumber k that pass at the time t take at least √t/k for it.
        So at first the times are even in √t. Once the fastest waves have passed, those that are left have
        k < distance/2t, and the times are even in 1/√t.
        """
        k = self.fastest
        distance = a + float((np.abs(self.centres) + REACH * self.widths).max())
        root_of_passage = math.sqrt(distance / (2 * k))
        per_unit = 4 * k  # of √t, which puts two times into the briefest passage
        count = math.ceil(per_unit * min(root_of_passage, math.sqrt(t_end)))
        if count > MAX_TIMES:
            raise ValueError(
                f"state is too fast and too far away: k = {k:.3g} over a distance of {distance:.3g}"
            )
        early = np.arange(1, count + 1) / per_unit
        late = root_of_passage**2 / early
        times = np.append(early, late) ** 2
        return np.sort(times[times < t_end])

    def overlaps(self, rates: Array, y: float) -> Array:
        """∫ e^(−κ|x − y|) ψ(x) dx for each rate κ."""
        offsets = self.centres - y
        to_the_right = _half_line(rates[:, None], offsets, self.widths, self.wavenumbers)
        to_the_left = _half_line(rates[:, None], -offsets, self.widths, -self.wavenumbers)
        return (to_the_right + to_the_left) @ self.heights

    @cached_property
    def norms(self) -> tuple[float, float]:
        """∫|ψ|² and ∫|∂ψ/∂x|²."""
        mass = kinetic = 0.0
        for height, centre, width, k in zip(*self.columns, strict=True):
            is_near = np.abs(self.centres - centre) < REACH * np.hypot(self.widths, width)
            product, product_of_slopes = self[is_near]._products(height, centre, width, k)
            mass += product
            kinetic += product_of_slopes
        return mass, kinetic

    def _products(self, height: complex, centre: float, width: float, k: float) -> tuple[float, float]:
        """The real parts of ∫ φ̄ψ and ∫ φ̄′ψ′, where φ is one Gaussian and ψ is this sum."""
        p = 1 / (4 * width**2)  # |φ| falls like exp(−px²)
        r = 1 / (4 * self.widths**2)  # and each term of ψ like exp(−rx²)
        gap = self.centres - centre
        shift = self.wavenumbers - k
        exponent = -(p * r * gap**2 + shift**2 / 4 + 1j * gap * (p * self.wavenumbers + r * k)) / (p + r)
        products = np.conj(height) * self.heights * np.sqrt(np.pi / (p + r)) * np.exp(exponent)

        # A slope is the Gaussian times a linear function, so only the mean and the variance of x enter.
        mean = (r * gap + 0.5j * shift) / (p + r)  # of x − centre, under the product of the two
        at_the_mean = (2 * p * mean + 1j * k) * (2 * r * (mean - gap) - 1j * self.wavenumbers)
        slopes = at_the_mean + 2 * p * r / (p + r)
        return float(products.sum().real), float((products @ slopes).real)


NO_PACKETS = Packets(np.empty(0, complex), *np.empty((3, 0)))


def _half_line(rate: Array, centre: Array, width: Array, k: Array) -> Array:
    """∫₀^∞ e^(−κx) φ(x) dx for a Gaussian φ of height 1.

    It is φ(0) erfcx(z) times a constant. Where that would overflow, erfcx(z) = 2 exp(z²) − erfcx(−z).
    """
    decay = rate - 1j * k
    z = width * decay - centre / (2 * width)
    is_reflected = z.real < 0
    sign = np.where(is_reflected, -1, 1)
    at_zero = np.exp(-((centre / (2 * width)) ** 2) - 1j * k * centre)
    edge = sign * wofz(1j * sign * z) * at_zero
    bulk = 2 * np.exp(np.where(is_reflected, (width * decay) ** 2 - centre * rate, -np.inf))
    return (edge + bulk) * width * math.sqrt(math.pi)
