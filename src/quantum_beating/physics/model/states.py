"""States: sums of ``exponentials`` centred on the wells, and on the line of ``packets`` too."""

from __future__ import annotations

import hashlib
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...error_state import with_numpy_defaults
from ...pickling import Pickled, Plain
from ..arguments import (
    Array,
    amplitude,
    dimension_of,
    finite,
    points,
    real,
    refuse_large_grid,
    require_line,
    times,
    whole,
)
from ..geometry import GEOMETRIES, Geometry
from ..geometry.common import exchanged
from .exponentials import free_exponential, scalar_products
from .fitting import TOLERANCES, fitted
from .packets import NO_PACKETS, Packets

# The ranges of the arguments. Within them, no square or product of them overflows or loses all digits.
RATES = (1e-30, 1e8)
SIZES = (1e-30, 1e30)
WIDTHS = (1e-6, 1e6)
CENTRES = (-1e8, 1e8)
WAVENUMBERS = (-1e6, 1e6)
REACHES = (1e-6, 1e8)
FARTHEST = 1e9
FFT_SIZES = (2, 2**24)

MARGIN = 4  # widths of a packet, or of the narrowest peak, that a picture shows beyond it
TAILS = 2  # and decay lengths of the widest exponential, which hold all but 2% of it
ROOM = 1.1  # times its distance, so that a narrow packet does not start in the picture's frame
TRACE = 1e-4  # a term with a smaller share of the heaviest one's mass is not looked for

EQUAL = 1e-15  # amplitudes that differ by this share are equal but for rounding
MIRRORED = 1e-11  # packets are, to this share of their height, since an even function is fitted no better
LEFT_OUT = 1e-9  # a periodic box may leave out Gaussians of this share of the height, as a fit does


@with_numpy_defaults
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

    __array_ufunc__ = None  # so that a NumPy number times a state is left to the state

    def __init__(
        self,
        a: float,
        rates: ArrayLike,
        amplitudes: ArrayLike,
        dimension: int = 1,
        *,
        _packets: Packets = NO_PACKETS,
    ) -> None:
        self.a = real("a", a)
        self.dimension = dimension_of(dimension)
        self.rates = points("rates", rates, *RATES)
        self.amplitudes = np.atleast_2d(finite("amplitudes", amplitudes, complex))
        if self.amplitudes.shape != (len(self.rates), 2):
            raise ValueError(
                f"amplitudes must hold one (left, right) pair for each of the {len(self.rates)} rates, "
                f"not have shape {self.amplitudes.shape}"
            )
        if not self.amplitudes.imag.any():
            self.amplitudes = self.amplitudes.real
        self.packets = _packets
        self.centres = np.array([-self.a, self.a])

    @classmethod
    def packet(cls, a: float, centre: float, width: float, wavenumber: float = 0) -> State:
        """The Gaussian (2π width²)^(−1/4) exp(−(x − centre)²/(4 width²) + i wavenumber (x − centre)).

        It has the mass 1, and moves at the speed 2 · ``wavenumber``. The wells are at ±a.
        """
        width = real("width", width, WIDTHS)
        centre = real("centre", centre, CENTRES)
        wavenumber = real("wavenumber", wavenumber, WAVENUMBERS)
        height = complex((2 * np.pi * width**2) ** -0.25)
        columns = (np.array([value]) for value in (height, centre, width, wavenumber))
        return _of_packets(a, Packets(*columns))

    @classmethod
    def from_function(cls, a: float, psi: Callable[[Any], Any], reach: float, tol: float = 1e-9) -> State:
        """A smooth function ``psi`` of one x or of an array, which has died away by |x| = ``reach``.

        It is fitted by Gaussians to the share ``tol`` of its height, from 1e-12 to 1e-2. A refusal gives the
        cause, and a ``tol`` that would work. The wells are at ±a.
        """
        a = real("a", a)
        reach = real("reach", reach, REACHES)
        tol = real("tol", tol, TOLERANCES)
        return _of_packets(a, fitted(psi, reach, tol))

    def rebuilt(self) -> State:
        """A state of its own, checked afresh."""
        return State(self.a, self.rates, self.amplitudes, self.dimension, _packets=self.packets)

    def __repr__(self) -> str:
        arguments = f"a={self.a}, rates={self.rates.tolist()}, amplitudes={self.amplitudes.tolist()}"
        if self.dimension != 1:
            arguments += f", dimension={self.dimension}"
        if not self.packets:
            return f"State({arguments})"
        count = len(self.packets)
        noun = "Gaussians" if count > 1 else "Gaussian"
        mark = hashlib.sha256(np.array(self.packets.columns).tobytes()).hexdigest()  # to tell states apart
        return f"<State({arguments}) and {count} {noun}, {mark:.8}>"

    def _to_plain(self) -> Plain:
        return vars(self) | {"packets": self.packets.columns}

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents, packets=Packets(*contents["packets"]))

    # Sums and multiples

    def __add__(self, other: State) -> State:
        if isinstance(other, int) and other == 0:  # with which ``sum`` starts
            return self.rebuilt()
        if not isinstance(other, State):
            return NotImplemented
        if (self.a, self.dimension) != (other.a, other.dimension):
            raise ValueError(
                f"states add only if they have the same a and dimension, not a={self.a!r}, "
                f"dimension={self.dimension} and a={other.a!r}, dimension={other.dimension}"
            )
        rates = [*self.rates, *other.rates]
        amplitudes = np.vstack([self.amplitudes, other.amplitudes])
        return State(self.a, rates, amplitudes, self.dimension, _packets=self.packets + other.packets)

    def __mul__(self, factor: complex) -> State:
        if not isinstance(factor, numbers.Number | np.ndarray):
            return NotImplemented
        factor = amplitude("the factor of a state", factor)
        amplitudes = np.multiply(factor, self.amplitudes)
        return State(self.a, self.rates, amplitudes, self.dimension, _packets=self.packets * factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> State:
        return self * -1

    def __sub__(self, other: State) -> State:
        return self + -other

    def __truediv__(self, divisor: complex) -> State:
        return self * (1 / amplitude("the divisor of a state", divisor))

    # Values

    @property
    def geometry(self) -> Geometry:
        return GEOMETRIES[self.dimension](self.a)

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        distance = self.distances(x, y)
        psi = (self.waves(distance) * self.geometry.spreading(distance)).sum(axis=-1)
        if self.packets:
            psi = psi + self.packets(np.ravel(x)).reshape(psi.shape)
        return psi

    def distances(self, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """From points to the two wells, along a new last axis."""
        if y is not None and self.dimension == 1:
            raise ValueError("y is the distance from the axis in space, and these wells lie on a line")
        along = finite("x", x)[..., None] - self.centres
        across = finite("y", 0 if y is None else y)[..., None]
        return np.hypot(along, across)

    def waves(self, distance: Array) -> Array:
        """The exponentials of each well, summed at distances from it. The last axis counts the wells."""
        terms = self.amplitudes * np.exp(-self.rates[:, None] * distance[..., None, :])
        return terms.sum(axis=-2)

    @property
    def charges(self) -> Array:
        """On the line, the values at the two wells. In space, the coefficients of 1/(4πr) there."""
        if self.packets:
            return self(self.centres)
        return self._charges_of_exponentials(np.zeros(2))

    def _charges_of_exponentials(self, offset: Array) -> Array:
        """As they would be read at an offset outwards from each well."""
        own = self.waves(abs(offset))
        other = exchanged(self.waves(abs(2 * self.a + offset)))
        return self.geometry.charges(own, other)

    @property
    def kinks(self) -> Array:
        """The values f = strength · q that would make this state meet the jump condition (6)."""
        other = exchanged(self.waves(np.full(2, 2 * self.a)))
        return self.geometry.cross_term(other) - 2 * self.rates @ self.amplitudes

    # Scales

    @property
    def highest_rate(self) -> float:
        """The inverse of the shortest length in the state."""
        return float(self._all_rates.max())

    @property
    def lowest_rate(self) -> float:
        """The inverse of the longest one."""
        return float(self._all_rates.min())

    @property
    def _all_rates(self) -> Array:
        return np.append(self.rates, self.packets.rate) if self.packets else self.rates

    @property
    def height(self) -> float:
        """The size against which errors are measured. The charges may vanish, so it looks around them."""
        lengths = 1 / self.rates
        offsets = np.concatenate([[0], lengths, -lengths])
        nearby = self._charges_of_exponentials(offsets[:, None])
        return max(float(np.abs(nearby).max()), self.packets.height)

    @property
    def extent(self) -> float:
        """How far to look from the middle, to see the wells and all but a trace of the state."""
        packets = self.packets
        ends = np.append(
            self.a + TAILS / self.rates,
            ROOM * np.abs(packets.centres) + MARGIN * packets.widths,
        )
        masses = np.append(
            (np.abs(self.amplitudes) ** 2).sum(axis=1) / self.rates,
            np.abs(packets.heights) ** 2 * packets.widths,
        )
        visible = masses > TRACE * masses.max()
        return float(ends[visible].max(initial=self.a + MARGIN / self.highest_rate))

    @property
    def has_parity(self) -> bool:
        """Whether the state is even or odd."""
        packets = self.packets
        x = np.append(packets.centres, packets.centres + packets.widths)[:: packets.stride]
        here, mirrored = packets(x), packets(-x)
        left, right = self.amplitudes.T
        return any(
            np.allclose(left, sign * right, rtol=EQUAL, atol=0)
            and np.allclose(here, sign * mirrored, rtol=0, atol=MIRRORED * self.height)
            for sign in (1, -1)
        )

    # Integrals

    @property
    def mass(self) -> float:
        """∫|ψ|², in closed form."""
        of_packets, _ = self.packets.norms
        return float(self._overlaps().sum()) + of_packets

    @property
    def kinetic_energy(self) -> float:
        """∫|∂ψ/∂x|². In space, the finite part of it.

        It is integrated by parts: an exponential has the second derivative κ² times itself, and its kink.
        """
        _, of_packets = self.packets.norms
        between_kinks = self._overlaps() @ self.rates**2
        packets_counted_twice = 2 * self.charges - self._charges_of_exponentials(np.zeros(2))
        at_kinks = self.geometry.measure * np.vdot(packets_counted_twice, self.kinks).real
        return float(of_packets - between_kinks - at_kinks)

    def _overlaps(self) -> Array:
        """For each term of exponentials, Re ⟨term, all exponentials + twice the packets⟩."""
        with_exponentials = scalar_products(self.geometry, self.rates, self.amplitudes).sum(axis=1)
        at_each_well = np.column_stack([self.packets.overlaps(self.rates, y) for y in self.centres])
        with_packets = (self.amplitudes.conj() * at_each_well).sum(axis=1).real
        return with_exponentials + 2 * with_packets

    # Free evolution (§3.1)

    def free(self, t: ArrayLike, x: ArrayLike) -> Array:
        """The free evolution U(t)ψ on the whole line, in closed form; shape (len(t), len(x))."""
        require_line(self.dimension, "free")
        t = times("t", t)
        x = points("x", x)
        refuse_large_grid(len(t), len(x))
        later = t > 0
        psi = self.packets.free(t, x)
        psi[~later] = self(x)
        for rate, pair in zip(self.rates, self.amplitudes, strict=True):
            for weight, centre in zip(pair, self.centres, strict=True):
                psi[later] += weight * free_exponential(rate, t[later, None], abs(x - centre))
        return psi

    def free_periodic(self, t: ArrayLike, half_width: float, size: int) -> tuple[Array, Array]:
        """The free evolution by FFT on the periodic box [−L, L), (43) corrected. Returns x and ψ[t, x]."""
        require_line(self.dimension, "free_periodic")
        half_width = real("half_width", half_width, (self.a, FARTHEST))
        size = whole("size", size, FFT_SIZES)
        t = times("t", t)
        refuse_large_grid(len(t), size)
        outside = self.packets[abs(self.packets.centres) > half_width]
        if np.abs(outside.heights).max(initial=0) > LEFT_OUT * self.height:
            raise ValueError(f"half_width = {half_width:g} leaves a part of the packets outside the box")
        x, spacing = np.linspace(-half_width, half_width, size, endpoint=False, retstep=True)
        k = 2 * np.pi * np.fft.fftfreq(size, spacing)
        phases = np.exp(-1j * np.outer(t, k**2))
        return x, np.fft.ifft(phases * np.fft.fft(self(x)))


def grid(t: Array, x: ArrayLike, y: ArrayLike | None) -> tuple[Array, Array | None]:
    """Arguments for which a state gives a value at each x, or at each pair of an x and a y.

    They are refused if there would be too many values at all the times ``t``.
    """
    x = points("x", x, -FARTHEST, FARTHEST)
    if y is None:
        refuse_large_grid(max(len(t), 1), len(x))
        return x, None
    y = points("y", y, -FARTHEST, FARTHEST)
    refuse_large_grid(max(len(t), 1), len(x), len(y))
    return x[:, None], y


def _of_packets(a: float, packets: Packets) -> State:
    return State(a, [], np.empty((0, 2)), _packets=packets)
