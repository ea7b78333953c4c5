"""The schedule: which band the modes need at which time.

Waves of wavenumber k travel at the speed 2k. So the fast waves that a step sends out pass a given distance
soon afterwards, and never matter again. While they pass, every band that would cut them off is *too low*. The
schedule keeps one such stretch of time for each band. After a step at t = 0 has needed band b::

    band b − 1   · ▆▆ · · · · · · · ·     The faster the waves, the sooner they come and go. A low band
    band b − 2   · · ▆▆▆▆ · · · · · ·     blurs its waves over the whole way, so its stretch begins at once.
    …                                     A step takes the band just above the highest that is too low.
    band 0       ▆▆▆▆▆▆▆▆▆▆▆▆▆▆▆ · ·
                 0                  t

In one step, the memory first reserves for any new break, and asks for the ``band``. Once the step is
accepted, it reserves for that step's waves. With a drive or a packet, the integrator reserves for each trial
too, and asks again. To reserve too much only costs time.
"""

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER
from .bands import Bands, thinning
from .chirp_band import ChirpBand

# ``emitted`` can overrate a chirp so many times. With less, the first steps take needless bands.
OVERRATED = 30
LINGERING = 2  # waves are waited for so many times their time of flight, as a margin for dispersion


def emitted(source: Array, h: float, age: float, distance: float) -> tuple[Array, Array]:
    """Wavenumbers that one step sends out, and the amplitudes with which they reach ``distance``.

    The n-th Legendre coefficient of g stands for frequencies k² up to 2n/h. A steady source of size g makes
    waves of size g/2k. One that has only existed for a time ``age`` has a transform of at most g · age, and
    dispersion thins that on the way.
    """
    k = np.sqrt(np.arange(1, ORDER) * (2 / h))
    size = np.abs(source[1:]).max(axis=1)
    if_steady = 1 / (2 * k)
    if_brief = age * thinning(k, distance)
    return k, size * np.minimum(if_steady, if_brief)


class BandSchedule:
    """Band b is too low from ``too_low_from[b]`` to ``too_low_until[b]``. Reserve in the order of time.

    Attributes:
        latest: the choice for the latest chirp; or, if several are under way, the most that any needs.
        dropped: the largest wave that would have arrived before ``t_end``, and is not carried. The initial
            chirp is not counted, since a finer run takes a higher band for it, and so shows what is missing.
    """

    def __init__(self, bands: Bands, size: float, t_end: float, initial: ChirpBand) -> None:
        self.bands = bands
        self.size = size
        self.t_end = t_end
        # How long after they were sent the waves in each band's cut-off begin to arrive, and have all gone.
        self.arrival = (bands.near - bands.blurs) / (2 * bands.tops)
        self.departure = LINGERING * (bands.far + bands.blurs) / (2 * bands.starts)
        self.too_low_from = np.full_like(bands.starts, np.inf)
        self.too_low_until = np.full_like(bands.starts, -np.inf)
        self.dropped = 0.0
        self.latest = initial
        self._reserve_chirp(initial)

    def band(self, t: float, h: float) -> int:
        """The band for the step from ``t`` to ``t + h``."""
        too_low = np.flatnonzero((self.too_low_from < t + h) & (self.too_low_until >= t))
        return int(too_low[-1]) + 1 if too_low.size else 0

    def reserve_for_break(self, choice: ChirpBand) -> None:
        """Reserve for the chirp of a break in the drive."""
        self._reserve_chirp(choice)
        if self._arrive_in_time(choice.time, self.bands.tops[choice.band]):
            self.dropped = max(self.dropped, choice.neglected)
        if self._awaits_chirp(choice.time):
            band = max(choice.band, self.latest.band)
            in_sources = max(choice.in_sources, self.latest.in_sources)
            choice = choice._replace(band=band, in_sources=in_sources)
        self.latest = choice

    def reserve_for_step(self, t: float, h: float, source: Array) -> None:
        """Reserve for the waves that a step has sent out, given the Legendre coefficients of its sources."""
        age = max(t - self.latest.time, 0) + h  # the sources were smooth before the latest breakpoint
        k, amplitude = emitted(source, h, age, self.bands.near)
        if self._are_only_the_chirp(t, k, amplitude):
            # The short steps after a breakpoint seem to need ever higher bands, but its own band is enough.
            # Nor is the rest dropped, since ``faint`` adds it.
            band = min(self._band_for(k, amplitude), self.latest.band)
            self._reserve(band, t, t + h)
        else:
            self._reserve_all_strong(t, h, k, amplitude)

    def reserve_for_drive(self, t: float, h: float, source: Array) -> None:
        """The same for the waves of the drive itself, which are no chirp, and may be as old as the run."""
        k, amplitude = emitted(source, h, t + h, self.bands.near)
        self._reserve_all_strong(t, h, k, amplitude)

    def _are_only_the_chirp(self, t: float, k: Array, amplitude: Array) -> bool:
        """Whether the waves beyond the latest chirp's band are no stronger than it was expected to make."""
        if not self._awaits_chirp(t):
            return False
        beyond = amplitude[k > self.bands.starts[self.latest.band]]
        return beyond.max(initial=0) < OVERRATED * self.latest.in_sources

    def _awaits_chirp(self, t: float) -> bool:
        """Whether the latest chirp's waves in the cut-off of its band have yet to depart."""
        return t < self.latest.time + self.departure[self.latest.band]

    def _reserve_all_strong(self, t: float, h: float, k: Array, amplitude: Array) -> None:
        band = self._band_for(k, amplitude)
        is_lost = (k > self.bands.starts[band]) & self._arrive_in_time(t, k)
        self.dropped = amplitude[is_lost].max(initial=self.dropped)
        self._reserve(band, t, t + h)

    def _band_for(self, k: Array, amplitude: Array) -> int:
        """The lowest band that keeps all of these waves that are not negligible."""
        is_strong = amplitude > self.bands.negligible(k, self.size)
        return int(self.bands.starts.searchsorted(k[is_strong].max(initial=0)))

    def _arrive_in_time(self, t: float, k: Array) -> Array:
        return t + self.bands.near / (2 * k) < self.t_end

    def _reserve_chirp(self, choice: ChirpBand) -> None:
        """A chirp has waves in its own band's cut-off too. So the band below is too low once those arrive."""
        self._reserve(choice.band, choice.time, choice.time)
        if choice.band:
            below = choice.band - 1
            arrival = choice.time + self.arrival[choice.band]
            self.too_low_from[below] = min(self.too_low_from[below], arrival)

    def _reserve(self, band: int, start: float, stop: float) -> None:
        """Waves that need ``band`` were sent out between two times, so all lower bands will be too low.

        A stretch that is still open is extended. One that is over begins anew.
        """
        if not band:
            return
        is_over = np.flatnonzero(self.too_low_until[:band] < start)
        self.too_low_from[is_over] = start + self.arrival[is_over]
        self.too_low_until[:band] = stop + self.departure[:band]
