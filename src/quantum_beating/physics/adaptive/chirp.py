"""Chirps: the waves that go out at t = 0 and at each jump of a drive, where ψ misses the jump condition by m.

Their transform falls only like m/k². After a time t, those of wavenumber k = a/t reach the other well, so its
charge oscillates infinitely often as t → 0. No cut-off can hold them all, and no steps can follow them. So a
``Chirp`` is that m/k² in closed form. The equations get it only up to a band, and ``faint`` adds the rest to
the charges when they are read. At t = 0, the modes start from ψ₀ without it.
"""

from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..model.exponentials import fourier_transform, free_exponential, standing_tail
from ..model.frozen import FrozenProblem
from ..trajectory import Breakpoint
from .contours import Shelf

EARLIEST = 1e-30  # in units of a². Before this the chirp is far below rounding error
TAIL = 3  # a cut-off still touches the chirp at wavenumbers this many times below its start
MOST_SPARED = 2  # bands, by which a run for an error estimate may stay below its own choice


class ChirpBand(NamedTuple):
    """The ``band`` that the chirp of a ``time`` needs, and two amplitudes just beyond it."""

    time: float
    band: int
    amplitude: float  # of what the wells make of the chirp, which the steps will show
    neglected: float  # of what neither the steps nor the faint chirps hold


class Chirp:
    """The free evolution of a peak e^(−rate·|x|) at each well, whose kinks make up for the mismatch.

    Without a ``breakpoint``, it is the chirp of t = 0.
    """

    def __init__(self, problem: FrozenProblem, breakpoint: Breakpoint | None = None) -> None:
        self.problem = problem
        self.is_initial = breakpoint is None
        self.time, self.mismatch, self.kink, self.slopes = breakpoint or _start(problem)
        along, across = self.slopes
        self.steepest = float((np.abs(along) + np.abs(across)).max())  # the largest |df/dq|
        self.rate = problem.state.highest_rate
        if not self.is_initial:  # the wells may have made a narrower peak since
            self.rate = max(self.steepest / 2, self.rate)
        self.amplitudes = self.mismatch / (2 * self.rate)

    def __call__(self, age: Array, distance: Array | float) -> Array:
        """The profile that ``amplitudes[j]`` multiplies, at a distance from well j."""
        return free_exponential(self.rate, age, distance)

    def remainder(self, k: Array) -> Array:
        """The transform of the exponentials of ψ₀ without the peaks; shape (len(k), 2)."""
        state = self.problem.state
        rates = np.append(state.rates, self.rate)
        amplitudes = np.vstack([state.amplitudes, -self.amplitudes])
        return fourier_transform(rates, amplitudes, k)

    def is_passing(self, shelf: Shelf, band: int, age: Array, distance: Array | float) -> Array:
        """Whether waves beyond a band are arriving at a distance."""
        slowest = shelf.starts[band] / TAIL
        has_begun = age > EARLIEST * self.problem.a**2
        is_under_way = 2 * slowest * age < distance
        return has_begun & is_under_way & self.mismatch.any()

    def beyond(self, shelf: Shelf, band: Array | int, age: Array, distance: Array | float) -> Array:
        """The part of the profile that a band cuts off. The peak's standing tail is no part of it."""
        waves = self(age, distance) - standing_tail(self.rate, age, distance)
        # A later chirp is cut by the modes, and its share must be just what they make of m/k². For that of
        # t = 0 any smooth share will do, since the equations get the rest in this same form.
        power = 0 if self.is_initial else 2
        return (1 - shelf.passed(band, age, distance, power)) * waves

    def choose_band(self, shelf: Shelf, born_is_added: bool, coarser_band: int | None = None) -> ChirpBand:
        """The lowest band beyond which all that nobody adds afterwards is negligible.

        Args:
            shelf: whose bands to choose from.
            born_is_added: whether the wells' first answer to the chirp will be added, as for the charges.
            coarser_band: that of a run whose error this one is to estimate. The next band above it then
                does. It resolves the waves at which the other errs most, at a fraction of the cost.
        """
        if not self.problem.radiates:
            return ChirpBand(0.0, 0, 0.0, 0.0)
        # Each of these is an amplitude at the start of every band.
        k = shelf.starts
        arriving = np.sqrt(k / (2 * np.pi * shelf.near))  # from a transform to the wave that arrives
        chirp = np.abs(self.mismatch).max() / k**2 * arriving
        is_known = self.is_initial and not self.problem.state.packets
        remainder = (self._known_remainder(k) if is_known else self._bound_on_remainder(k)) * arriving

        born_share = np.minimum(1, self.steepest / (2 * k))
        direct, added = self.problem.geometry.sensitivity(k, born_share)
        first_order = chirp * np.maximum(born_share, added)
        if born_is_added:
            # The wells answer their own answer. And a chirp is no steady wave, but changes by one part in ka.
            next_share = np.minimum(1, born_share + 2 / (k * self.problem.a))
            neglected = direct * remainder + chirp * added * next_share
        else:
            neglected = remainder + first_order

        too_low = np.flatnonzero(neglected > shelf.negligible(k, self.problem.size))
        band = int(too_low.max(initial=-1)) + 1
        if coarser_band is not None:
            band = max(coarser_band + 1, band - MOST_SPARED)
        shown = first_order if is_known else first_order + remainder
        return ChirpBand(self.time, band, shown[band], neglected[band])

    def _known_remainder(self, k: Array) -> Array:
        """The size of the transform of what travels besides the chirp. The remainder's kink stays behind."""
        state = self.problem.state
        kinks = self.mismatch - 2 * state.rates @ state.amplitudes
        of_kinks = kinks / (k[:, None] ** 2 + self.rate**2)
        return np.abs(self.remainder(k) + of_kinks).max(axis=1)

    def _bound_on_remainder(self, k: Array) -> Array:
        """The same from the next term, in 1/k⁴. A steep ramp is two large kinks, yet no worse than a jump."""
        kink = self.kink + 2 * self.rate**2 * np.abs(self.mismatch).max()
        largest_jump = 2 * self.rate * self.problem.size
        return np.minimum(kink / k**4, largest_jump / k**2)


def _start(problem: FrozenProblem) -> Breakpoint:
    """t = 0 as a breakpoint. Where nothing radiates, the mismatch is only rounding error."""
    mismatch = problem.mismatch if problem.radiates else np.zeros(2)
    return Breakpoint(0.0, mismatch, 0.0, problem.initial_law.slopes(problem.initial_charges))
