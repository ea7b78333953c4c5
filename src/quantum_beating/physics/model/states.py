"""States: exponentials centred on the wells, their free evolution (§3.1), and on the line packets too."""

from __future__ import annotations

import hashlib
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from ...pickling import Pickled, Plain
from ..arguments import Array, amplitude, dimension_of, finite, points, real, require_line, times, whole
from ..geometry import GEOMETRIES, Geometry
from .exponentials import free_exponential
from .fitting import TOLERANCES, fitted
from .packets import NO_PACKETS, Packets

FARTHEST = 1e9
MARGIN = 4  # widths of a packet, or of the narrowest peak, that a picture shows beyond it
TAILS = 2  # and decay lengths of the widest exponential, which hold all but 2% of it
ROOM = 1.1  # times its distance, so that a narrow packet does not start in the picture's frame
TRACE = 1e-4  # a term with a smaller share of the heaviest one's mass is not looked for


class State(Pickled):
    """The function Σₙ Σⱼ ``amplitudes[n, j] * exp(-rates[n] * abs(x - y[j]))``, with y = (−a, a).

    With ``dimension=3``, each term is also divided by 4π times the distance from its well. Calling a state
    with positions x gives its values; in space, a second argument y is the distance from the axis of the
    wells. The arguments are kept as attributes.

    On the line, ``packet`` and ``from_function`` make other states. States of the same wells can be added,
    and multiplied by numbers. Nothing is normalised unasked.

    >>> both = State(a=3, rates=[1], amplitudes=[[1, 0]]) + 2j * State.packet(a=3, centre=40, width=2)
    >>> round(both.mass, 9)
    5.0
    """

    packets: Packets = NO_PACKETS
    __array_ufunc__ = None  # so that a NumPy number times a state is left to the state

    def __init__(self, a: float, rates: ArrayLike, amplitudes: ArrayLike, dimension: int = 1) -> None:
        self.a, self.dimension = real("a", a), dimension_of(dimension)
        self.rates = points("rates", rates, 1e-30, 1e8)
        self.amplitudes = np.atleast_2d(finite("amplitudes", amplitudes, complex))
        if self.amplitudes.shape != (len(self.rates), 2):
            raise ValueError(
                f"amplitudes must hold one (left, right) pair for each of the {len(self.rates)} rates, "
                f"not have shape {self.amplitudes.shape}"
            )
        if not self.amplitudes.imag.any():
            self.amplitudes = self.amplitudes.real
        self.centres = np.array([-self.a, self.a])

    @classmethod
    def packet(cls, a: float, centre: float, width: float, wavenumber: float = 0) -> State:
        """The Gaussian (2π width²)^(−1/4) exp(−(x − centre)²/(4 width²) + i wavenumber (x − centre)).

        It has the mass 1, and moves at the speed 2 · ``wavenumber``. The wells are at ±a.
        """
        width = real("width", width, (1e-6, 1e6))
        place = real("centre", centre, (-1e8, 1e8)), width, real("wavenumber", wavenumber, (-1e6, 1e6))
        return _on_the_line(
            a, Packets(np.array([(2 * np.pi * width**2) ** -0.25 + 0j]), *np.array([place]).T)
        )

    @classmethod
    def from_function(cls, a: float, psi: Callable[[Any], Any], reach: float, tol: float = 1e-9) -> State:
        """A smooth function ``psi`` of one x or of an array, which has died away by |x| = ``reach``.

        It is fitted by Gaussians to the share ``tol`` of its height, from 1e-12 to 1e-2. A refusal gives the
        cause, and a ``tol`` that would work. The wells are at ±a.
        """
        a = real("a", a)
        return _on_the_line(a, fitted(psi, real("reach", reach, (1e-6, 1e8)), real("tol", tol, TOLERANCES)))

    def __repr__(self) -> str:
        more = f", dimension={self.dimension}" * (self.dimension != 1)
        text = f"State(a={self.a}, rates={self.rates.tolist()}, amplitudes={self.amplitudes.tolist()}{more})"
        if not self.packets:
            return text
        mark = hashlib.sha256(np.array(self.packets.columns).tobytes()).hexdigest()[:8]
        return f"<{text} and {len(self.packets)} Gaussian{'s' * (len(self.packets) > 1)}, {mark}>"

    def _to_plain(self) -> Plain:
        return vars(self) | {"packets": self.packets.columns}

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents, packets=Packets(*contents["packets"]))

    def __add__(self, other: State) -> State:
        if not isinstance(other, State):
            return (
                self * 1 if isinstance(other, int) and other == 0 else NotImplemented
            )  # ``sum`` starts at 0
        if (self.a, self.dimension) != (other.a, other.dimension):
            raise ValueError(
                f"states add only if they have the same a and dimension, not a={self.a!r}, "
                f"dimension={self.dimension} and a={other.a!r}, dimension={other.dimension}"
            )
        total = State(
            self.a,
            [*self.rates, *other.rates],
            np.vstack([self.amplitudes, other.amplitudes]),
            self.dimension,
        )
        total.packets = self.packets + other.packets
        return total

    def __mul__(self, factor: complex) -> State:
        if not isinstance(factor, numbers.Number | np.ndarray):
            return NotImplemented
        factor = amplitude("the factor of a state", factor)
        product = State(self.a, self.rates, factor * np.asarray(self.amplitudes), self.dimension)
        product.packets = self.packets if factor == 1 else self.packets * factor
        return product

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> State:
        return self * -1

    def __sub__(self, other: State) -> State:
        return self + -other

    def __truediv__(self, divisor: complex) -> State:
        return self * (1 / amplitude("the divisor of a state", divisor))

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        distance = self.distances(x, y)
        psi = (self.waves(distance) * self.geometry.dilution(distance)).sum(axis=-1)
        return (
            psi + self.packets.free(np.zeros(1), np.ravel(x) + 0.0).reshape(np.shape(x))
            if self.packets
            else psi
        )

    @property
    def exponentials(self) -> State:
        """The state without its packets."""
        return State(self.a, self.rates, self.amplitudes, self.dimension)

    @property
    def highest_rate(self) -> float:
        """The inverse of the shortest length in the state."""
        return float(self.rates.max(initial=self.packets.rate if self.packets else 0))

    @property
    def lowest_rate(self) -> float:
        return float(self.rates.min(initial=self.packets.rate if self.packets else np.inf))

    @property
    def height(self) -> float:
        """The size against which errors are measured. The charges may vanish, so it looks around them."""
        reach = np.concatenate([[0], 1 / self.rates, -1 / self.rates])[:, None] * np.ones(2)
        nearby = self.geometry.charges(self.waves(abs(reach)), self.waves(abs(2 * self.a + reach))[:, ::-1])
        return max(float(np.abs(nearby).max()), self.packets.height)

    @property
    def extent(self) -> float:
        """How far to look from the middle, to see the wells and all but a trace of the state."""
        packets = self.packets
        ends = np.append(
            self.a + TAILS / self.rates, ROOM * np.abs(packets.centres) + MARGIN * packets.widths
        )
        masses = np.append(
            (np.abs(self.amplitudes) ** 2).sum(axis=1) / self.rates,
            np.abs(packets.heights) ** 2 * packets.widths,
        )
        visible = masses > TRACE * masses.max()
        return float(ends[visible].max(initial=self.a + MARGIN / self.highest_rate))

    @property
    def has_parity(self) -> bool:
        """Whether the state is even or odd; if it has packets, as nearly as a function is fitted."""
        x = np.concatenate([self.packets.centres + n * self.packets.widths for n in (0, 1)])[
            :: len(self.packets) // 99 + 1
        ]
        here, there = self.packets.free(np.zeros(1), np.append(x, -x)).reshape(2, -1)
        left, right = self.amplitudes.T
        return any(
            np.allclose(left, sign * right, rtol=1e-15, atol=0)
            and np.allclose(here, sign * there, 0, 1e-11 * self.height)
            for sign in (1, -1)
        )

    @property
    def geometry(self) -> Geometry:
        return GEOMETRIES[self.dimension](self.a)

    @property
    def charges(self) -> Array:
        """On the line, the values at the two wells. In space, the coefficients of 1/(4πr) there."""
        if self.packets:
            return self(self.centres)
        return self.geometry.charges(self.waves(np.zeros(2)), self.waves(np.full(2, 2 * self.a))[::-1])

    @property
    def kinks(self) -> Array:
        """The values f = strength · q that would make this state meet the jump condition (6)."""
        return (
            self.geometry.heard(self.waves(np.full(2, 2 * self.a))[::-1]) - 2 * self.rates @ self.amplitudes
        )

    def waves(self, distance: Array) -> Array:
        """The exponentials of each well, summed at distances from it. The last axis counts the wells."""
        return (self.amplitudes * np.exp(-self.rates[:, None] * distance[..., None, :])).sum(axis=-2)

    def distances(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """From points to the two wells, along a new last axis."""
        if y is not None and self.dimension == 1:
            raise ValueError("y is the distance from the axis in space, and these wells lie on a line")
        return np.hypot(
            finite("x", x)[..., None] - self.centres, finite("y", 0 if y is None else y)[..., None]
        )

    def grid(self, x: ArrayLike, y: ArrayLike | None) -> tuple[Array, Array | None]:
        """Arguments that give a value for each x, or for each pair of an x and a y."""
        x = points("x", x, -FARTHEST, FARTHEST)
        return (x, None) if y is None else (x[:, None], points("y", y, -FARTHEST, FARTHEST))

    @property
    def mass(self) -> float:
        """∫|ψ|², in closed form."""
        return float(self._overlaps().sum()) + self.packets.norms[0]

    @property
    def kinetic_energy(self) -> float:
        """∫|∂ψ/∂x|², integrated by parts. In space, the finite part of it."""
        at_wells = (
            self.geometry.measure * np.vdot(2 * self.charges - self.exponentials.charges, self.kinks).real
        )
        return float(self.packets.norms[1] - (self._overlaps() * self.rates**2).sum() - at_wells)

    def _overlaps(self) -> Array:
        """The real parts of the scalar products of the terms with each pair of rates.

        Twice that of each term with the packets is added on the diagonal.
        """
        p, q, gap = self.rates[:, None], self.rates[None, :], 2 * self.a
        low, difference = np.minimum(p, q), np.abs(p - q) * gap
        # 1 − (overlap across the wells)/(overlap in one well), as a sum of positive terms: for a weakly
        # bound odd state the two overlaps nearly cancel.
        shortfall = gammainc(1, difference) - gammainc(2, difference) / np.maximum(difference, 1e-300)
        alone, deficit = self.geometry.overlap(p + q, low * gap, shortfall)
        left, right = self.amplitudes.T
        both = np.outer((left + right).conj(), left + right).real
        across = np.outer(left.conj(), right).real
        mixed = sum(
            c.conj() * self.packets.overlaps(self.rates, y)
            for c, y in zip((left, right), self.centres, strict=True)
        )
        return alone * (both - (across + across.T) * deficit) + 2 * np.diag(np.real(mixed))

    def transform(self, k: Array) -> Array:
        """Fourier transforms of the parts centred on each well, about that well; shape (2, len(k))."""
        if self.packets:
            raise ValueError(
                "transform is for exponentials centred on the wells, and not for packets or functions"
            )
        rates = self.rates[:, None]
        return self.amplitudes.T @ (2 * rates / (rates**2 + k**2)).astype(complex)

    def free(self, t: ArrayLike, x: ArrayLike) -> Array:
        """The free evolution U(t)ψ on the whole line, in closed form; shape (len(t), len(x))."""
        require_line(self.dimension, "free")
        t, x = times("t", t), points("x", x)
        psi = self.packets.free(t, x)
        psi[t == 0] = self(x)
        for rate, pair in zip(self.rates, self.amplitudes, strict=True):
            for weight, centre in zip(pair, self.centres, strict=True):
                psi[t > 0] += weight * free_exponential(rate, t[t > 0, None], abs(x - centre))
        return psi

    def free_periodic(self, t: ArrayLike, half_width: float, size: int) -> tuple[Array, Array]:
        """The free evolution by FFT on the periodic box [−L, L), (43) corrected. Returns x and ψ[t, x]."""
        require_line(self.dimension, "free_periodic")
        half_width, size = real("half_width", half_width, (self.a, 1e9)), whole("size", size, (2, 2**24))
        if (
            np.abs(self.packets.heights[abs(self.packets.centres) > half_width]).max(initial=0)
            > 1e-9 * self.height
        ):
            raise ValueError(f"half_width = {half_width:g} leaves a part of the packets outside the box")
        x, spacing = np.linspace(-half_width, half_width, size, endpoint=False, retstep=True)
        k = 2 * np.pi * np.fft.fftfreq(size, spacing)
        return x, np.fft.ifft(np.exp(-1j * np.outer(times("t", t), k**2)) * np.fft.fft(self(x)))


def _on_the_line(a: float, packets: Packets) -> State:
    state = State(a, [], np.empty((0, 2)))
    state.packets = packets
    return state
