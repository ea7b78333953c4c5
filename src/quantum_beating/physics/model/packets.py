"""Sums of Gaussians on the line. Their free evolution and all of their integrals are closed forms."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import wofz

from ..arguments import Array

REACH = (
    12  # widths from its centre, or half so many inverse widths from its wavenumber, a Gaussian is e^(−36)
)
BUFFER = 500_000  # terms that are held at once
MAX_LANDMARKS = 1_000_000


@dataclass(frozen=True, eq=False)
class Packets:
    """The sum of height · exp(−(x − centre)²/(4 width²) + i wavenumber (x − centre)), over four arrays."""

    heights: Array
    centres: Array
    widths: Array
    wavenumbers: Array

    def __post_init__(self) -> None:
        for column in self.columns:  # states share these
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.heights)

    def __add__(self, other: Packets) -> Packets:
        return Packets(*map(np.append, self.columns, other.columns))

    def __mul__(self, factor: complex) -> Packets:
        return Packets(factor * self.heights, *self.columns[1:]) if factor else NO_PACKETS

    @property
    def columns(self) -> tuple[Array, Array, Array, Array]:
        return self.heights, self.centres, self.widths, self.wavenumbers

    @property
    def fastest(self) -> float:
        """No wavenumber above this is present."""
        return float((np.abs(self.wavenumbers) + REACH / 2 / self.widths).max(initial=0))

    @cached_property
    def rate(self) -> float:
        """The root mean square of the wavenumbers."""
        mass, kinetic = self.norms
        return math.sqrt(kinetic / mass) if min(mass, kinetic) > 0 else 1 / float(self.widths.max())

    @cached_property
    def height(self) -> float:
        """About the largest modulus."""
        return float(np.abs(self.free(np.zeros(1), self.centres[:: len(self) // 500 + 1])).max(initial=0))

    def places(self, t: Array) -> tuple[Array, Array]:
        """The centre and the width of each in free flight; both have the shape (len(t), len(self))."""
        t = t[:, None]
        return self.centres + 2 * self.wavenumbers * t, np.hypot(self.widths, t / self.widths)

    def free(self, t: Array, x: Array) -> Array:
        """The free evolution; shape (len(t), len(x))."""
        psi, t = np.zeros((len(t), len(x)), complex), t[:, None, None]
        for part in np.array_split(np.arange(len(self)), min(len(self) * psi.size // BUFFER, len(self)) + 1):
            height, centre, width, k = (column[part] for column in self.columns)
            spread, away = width**2 + 1j * t, x[:, None] - centre
            exponent = -((away - 2 * k * t) ** 2) / (4 * spread) + 1j * k * (away - k * t)
            psi += (np.exp(exponent) @ (height * width / np.sqrt(spread)).transpose(0, 2, 1))[..., 0]
        return psi

    def telling_times(self, a: float, t_end: float) -> Array:
        """Times so close that nothing can pass a well between two of them.

        By the uncertainty relation, waves of wavenumber k that pass at the time t take at least √t/k for it.
        None that passes then is faster than the distance over 2t. So the times are even in √t, then in 1/√t.
        """
        k, distance = self.fastest, a + float((np.abs(self.centres) + REACH * self.widths).max())
        turn = math.sqrt(distance / (2 * k))
        if (count := math.ceil(4 * k * min(turn, math.sqrt(t_end)))) > MAX_LANDMARKS:
            raise ValueError(
                f"state is too fast and too far away: k = {k:.3g} over a distance of {distance:.3g}"
            )
        roots = np.arange(1, count + 1) / (4 * k)
        times = np.append(roots, turn**2 / roots[::-1]) ** 2
        return np.sort(times[times < t_end])

    def overlaps(self, rates: Array, y: float) -> Array:
        """∫ e^(−κ|x − y|) ψ(x) dx for each rate κ."""
        total = np.zeros(len(rates), complex)
        for sign in (1, -1):
            offset, k, width = sign * (self.centres - y), sign * self.wavenumbers, self.widths
            decay = rates[:, None] - 1j * k
            z = width * decay - offset / (2 * width)
            side = np.where(z.real < 0, -1, 1)  # erfcx(z) = 2 exp(z²) − erfcx(−z), so that nothing overflows
            edge = side * wofz(1j * side * z) * np.exp(-((offset / (2 * width)) ** 2) - 1j * k * offset)
            bulk = 2 * np.exp(np.where(side < 0, (width * decay) ** 2 - offset * rates[:, None], -np.inf))
            total += (edge + bulk) @ (self.heights * width * math.sqrt(math.pi))
        return total

    @cached_property
    def norms(self) -> tuple[float, float]:
        """∫|ψ|² and ∫|∂ψ/∂x|²."""
        mass, kinetic = 0.0, 0.0
        for height, centre, width, k in zip(*self.columns, strict=True):
            near = np.abs(self.centres - centre) < REACH * np.hypot(self.widths, width)
            heights, centres, widths, wavenumbers = (column[near] for column in self.columns)
            p, r, gap, shift = 1 / (4 * width**2), 1 / (4 * widths**2), centres - centre, wavenumbers - k
            exponent = -(p * r * gap**2 + shift**2 / 4 + 1j * gap * (p * wavenumbers + r * k)) / (p + r)
            products = np.conj(height) * heights * np.sqrt(np.pi / (p + r)) * np.exp(exponent)
            mean = (r * gap + 0.5j * shift) / (p + r)  # of x − centre, under the product of the two
            slopes = (2 * p * mean + 1j * k) * (2 * r * (mean - gap) - 1j * wavenumbers) + 2 * p * r / (p + r)
            mass, kinetic = mass + products.sum().real, kinetic + (products @ slopes).real
        return float(mass), float(kinetic)


NO_PACKETS = Packets(np.empty(0, complex), *np.empty((3, 0)))
