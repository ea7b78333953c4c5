"""The choice of cut-off: which band of the shelf is needed when, and which was used when.

Waves of wavenumber k travel at the speed 2k. So the fast waves that a step sends out pass a given distance
soon afterwards, and never matter again. Each step reserves the bands that its waves need, for the time in
which they will be passing. A later step uses the highest band that is reserved for it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER
from .chirp import Chirp, ChirpBand
from .contours import Shelf

CHIRP_MARGIN = 30  # ``emitted`` can overrate a chirp so many times


def emitted(source: Array, h: float, age: float, distance: float) -> tuple[Array, Array]:
    """Wavenumbers that one step sends out, and the amplitudes with which they reach ``distance``.

    The n-th Legendre coefficient of g stands for frequencies up to 2n/h. A steady source of size g makes
    waves of size g/2k; one that has only existed for a time ``age`` is also thinned by dispersion.
    """
    k = np.sqrt(np.arange(1, ORDER) * (2 / h))
    size = np.abs(source[1:]).max(axis=1)
    if_steady = 1 / (2 * k)
    if_brief = age * np.sqrt(k / (2 * np.pi * distance))
    return k, size * np.minimum(if_steady, if_brief)


class BandSchedule:
    """For each band, the time from ``first`` to ``last`` in which waves beyond it are passing.

    Attributes:
        chirp: the band of the chirps that were last under way.
        dropped: the largest wave that would have arrived before ``t_end``, and is not carried.
    """

    def __init__(self, shelf: Shelf, size: float, t_end: float, initial: ChirpBand) -> None:
        self.shelf = shelf
        self.size = size
        self.t_end = t_end
        # The delays between which the waves just beyond each band are in the way.
        self.arrival = (shelf.near - shelf.blurs) / (2 * shelf.tops)
        self.departure = (shelf.far + shelf.blurs) / shelf.starts
        self.first = np.full_like(shelf.starts, np.inf)
        self.last = np.full_like(shelf.starts, -np.inf)
        self.dropped = 0.0
        self.chirp = initial
        self._reserve_chirp(initial)

    def band(self, t: float, h: float) -> int:
        """The band for the step from ``t`` to ``t + h``."""
        too_low = np.flatnonzero((self.first < t + h) & (self.last >= t))
        return int(too_low[-1]) + 1 if too_low.size else 0

    def reserve_for_break(self, chirp: ChirpBand) -> None:
        """Reserve for the chirp of a break in the drive."""
        self._reserve_chirp(chirp)
        if self._arrive_in_time(chirp.time, self.shelf.tops[chirp.band]):
            self.dropped = max(self.dropped, chirp.neglected)
        if self._chirp_is_passing(chirp.time):  # both are under way
            band = max(chirp.band, self.chirp.band)
            amplitude = max(chirp.amplitude, self.chirp.amplitude)
            chirp = chirp._replace(band=band, amplitude=amplitude)
        self.chirp = chirp

    def reserve_for_step(self, t: float, h: float, source: Array) -> None:
        """Reserve for the waves that a step has sent out, given the Legendre coefficients of its sources."""
        age = max(t - self.chirp.time, 0)
        k, amplitude = emitted(source, h, age + h, self.shelf.near)
        beyond_chirp = amplitude[k > self.shelf.starts[self.chirp.band]].max(initial=0)
        if self._chirp_is_passing(t) and beyond_chirp < CHIRP_MARGIN * self.chirp.amplitude:
            # The fastest of these waves are only the chirp, whose band has been chosen with more care.
            band = min(self._band_for(k, amplitude), self.chirp.band)
            self._reserve(band, t, t + h)
        else:
            self._reserve_all_strong(t, h, k, amplitude)

    def reserve_for_drive(self, t: float, h: float, source: Array) -> None:
        """The same for waves that are surely no chirp."""
        k, amplitude = emitted(source, h, t + h, self.shelf.near)
        self._reserve_all_strong(t, h, k, amplitude)

    def _reserve_all_strong(self, t: float, h: float, k: Array, amplitude: Array) -> None:
        band = self._band_for(k, amplitude)
        is_lost = (k > self.shelf.starts[band]) & self._arrive_in_time(t, k)
        self.dropped = amplitude[is_lost].max(initial=self.dropped)
        self._reserve(band, t, t + h)

    def _band_for(self, k: Array, amplitude: Array) -> int:
        """The lowest band that keeps all of these waves that are not negligible."""
        is_strong = amplitude > self.shelf.negligible(k, self.size)
        return int(self.shelf.starts.searchsorted(k[is_strong].max(initial=0)))

    def _arrive_in_time(self, t: float, k: Array) -> Array:
        return t + self.shelf.near / (2 * k) < self.t_end

    def _chirp_is_passing(self, t: float) -> bool:
        return t < self.chirp.time + self.departure[self.chirp.band]

    def _reserve_chirp(self, chirp: ChirpBand) -> None:
        self._reserve(chirp.band, chirp.time, chirp.time)
        if chirp.band:  # its own fastest waves arrive sooner than those just beyond the band below
            below = chirp.band - 1
            self.first[below] = min(self.first[below], chirp.time + self.arrival[chirp.band])

    def _reserve(self, band: int, start: float, stop: float) -> None:
        """Note that waves beyond every band below ``band`` were sent out between two times."""
        lower = slice(band)
        expired = np.flatnonzero(self.last[lower] < start)
        self.first[expired] = start + self.arrival[expired]
        self.last[lower] = stop + self.departure[lower]


class Passage(NamedTuple):
    """Where the part of a ``chirp`` beyond its band is passing: at which indices, times and ages."""

    chirp: Chirp
    where: tuple[Array, ...]
    t: Array
    age: Array


@dataclass(frozen=True)
class BandHistory:
    """What the modes have cut off.

    Attributes:
        chirps, bands: each chirp so far, and the band that was chosen for it.
        switches: from which time on the modes had which band.
    """

    shelf: Shelf
    chirps: list[Chirp]
    bands: list[int]
    switches: list[tuple[float, int]]

    def copy(self) -> "BandHistory":
        return BandHistory(self.shelf, self.chirps.copy(), self.bands.copy(), self.switches.copy())

    def band_at(self, t: Array) -> Array:
        """The band of the modes."""
        times, bands = np.transpose(self.switches)
        return bands[times.searchsorted(t) - 1].astype(int)

    def kept(self, chirp: Chirp, t: Array) -> Array | int:
        """The band up to which the equations got a chirp. That of t = 0 does not come from the modes."""
        return self.bands[0] if chirp.is_initial else self.band_at(t)

    def passages(self, t: Array, distance: Array | float, first: int = 0) -> Iterator[Passage]:
        """Of each chirp, from the ``first`` on, that arrives at some pairs of a time and a distance."""
        for chirp, band in zip(self.chirps[first:], self.bands[first:], strict=True):
            where = np.nonzero(chirp.is_passing(self.shelf, band, t - chirp.time, distance))
            times = t.ravel()[where[0]]
            if times.size:
                yield Passage(chirp, where, times, times - chirp.time)

    def cut_off(self, passage: Passage, distance: Array | float) -> Array:
        """The profile of the part of a chirp that the equations did not get."""
        band = self.kept(passage.chirp, passage.t)
        return passage.chirp.beyond(self.shelf, band, passage.age, distance)
