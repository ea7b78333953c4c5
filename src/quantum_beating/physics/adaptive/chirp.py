"""Chirps: the waves that go out at t = 0 and at each jump of a drive, where ψ misses the jump condition by m.

Their transform falls only like m/k². After a time t, those of wavenumber k = a/t reach the other well, so its
charge oscillates infinitely often as t → 0. No band can hold them all, and no steps can follow them.

But a peak (m/2κ) e^(−κ|x|) has the transform m/(k² + κ²), and so the same fast waves, and its free evolution
is a closed form. That is a ``Chirp``. It is used in two ways.

- At t = 0, ψ₀ is split into such a peak at each well and a ``remainder``. The modes start from the remainder,
  and the equations get the peak in closed form, up to a band.
- After a jump of the drive, the modes carry the chirp themselves, up to whichever band they have.

Either way, the part ``beyond`` the band is added when a solution is read; see ``faint``.
"""

import numpy as np

from ..arguments import Array
from ..model.exponentials import fourier_transform, free_exponential, standing_tail
from ..model.frozen import FrozenProblem
from ..trajectory import Breakpoint
from .bands import Bands

EARLIEST = 1e-30  # in units of a². Before this the chirp is far below rounding error
TOUCHED = 3  # dispersion widens a cut-off, so that it touches a chirp this many times below its start
POWER = 2  # with which the transform falls


class Chirp:
    """The peaks ``amplitudes[j]`` · e^(−``rate`` · |x − yⱼ|), which evolve freely from the ``origin`` on.

    Without a breakpoint of the drive, it is the chirp of t = 0.
    """

    def __init__(self, problem: FrozenProblem, breakpoint: Breakpoint | None = None) -> None:
        self.problem = problem
        self.is_initial = breakpoint is None
        self.origin = _start(problem) if breakpoint is None else breakpoint
        self.mismatch = self.origin.jump
        self.rate = problem.state.highest_rate  # any would do, and this one leaves a small remainder
        if not self.is_initial:  # the wells may have made a narrower peak since
            self.rate = max(self.origin.steepest / 2, self.rate)
        self.amplitudes = self.mismatch / (2 * self.rate)

    def profile(self, age: Array, distance: Array | float) -> Array:
        """What ``amplitudes[j]`` multiplies, at a distance from well j."""
        return free_exponential(self.rate, age, distance)

    def remainder(self, k: Array) -> Array:
        """The transform of the exponentials of ψ₀ without the peaks; shape (len(k), 2)."""
        state = self.problem.state
        rates = np.append(state.rates, self.rate)
        amplitudes = np.vstack([state.amplitudes, -self.amplitudes])
        return fourier_transform(rates, amplitudes, k)

    def is_beyond(self, bands: Bands, band: int, age: Array, distance: Array | float) -> Array:
        """Whether the waves that arrive at a distance at this age are so fast that a band cuts any off."""
        slowest = bands.starts[band] / TOUCHED
        has_begun = age > EARLIEST * self.problem.a**2
        is_under_way = 2 * slowest * age < distance
        return has_begun & is_under_way & self.mismatch.any()

    def beyond(self, bands: Bands, band: Array | int, age: Array, distance: Array | float) -> Array:
        """The part of the profile that a band cuts off. The peak's standing tail is no part of it."""
        waves = self.profile(age, distance) - standing_tail(self.rate, age, distance)
        # For t = 0 any smooth share will do, since the equations get the rest from this same function.
        # Later, the share must be just what the modes have made of the chirp.
        power = 0 if self.is_initial else POWER
        return (1 - bands.passed(band, age, distance, power)) * waves


def _start(problem: FrozenProblem) -> Breakpoint:
    """t = 0 as a breakpoint. Where nothing radiates, the mismatch is only rounding error."""
    mismatch = problem.mismatch if problem.radiates else np.zeros(2)
    return Breakpoint(0.0, mismatch, 0.0, problem.initial_law.slopes(problem.initial_charges))
