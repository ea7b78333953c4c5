"""Chirps: the waves that go out at t = 0 and at each jump of a drive, where ψ misses the jump condition by m.

Their transform falls only like m/k². After a time t, those of wavenumber k = a/t reach the other well, so its
charge oscillates infinitely often as t → 0. No cut-off can hold them all, and no steps can follow them.

- ``Chirp`` is that m/k² in closed form, and chooses the band beyond which what remains is negligible. At
  t = 0, the modes start from the rest of ψ₀.
- ``FaintChirps`` is what lies beyond that band. It is kept out of the equations, and added to the charges
  when they are read. It includes the wells' answer to first order in γ/k.
"""

import numpy as np

from ..arguments import Array
from ..model.exponentials import fourier_transform, free_exponential
from ..model.frozen import FrozenProblem
from ..trajectory import Onset
from .contours import Shelf
from .cutoff import Opening, negligible

EARLIEST = 1e-30  # in units of a². Before this the chirp is far below rounding error
TAIL = 3  # a cut-off still touches the chirp at wavenumbers this many times below its start
MOST_SPARED = 2  # bands, by which a run for an error estimate may stay below its own choice


class Chirp:
    """The free evolution of a peak at each well, whose kinks make up for the mismatch at an ``onset``."""

    def __init__(self, problem: FrozenProblem, onset: Onset | None = None) -> None:
        if onset is None:
            mismatch = problem.mismatch if problem.radiates else np.zeros(2)
            onset = Onset(0.0, mismatch, 0.0, problem.initial_law.slopes(problem.initial_charges))
        self.problem, self.onset, self.mismatch = problem, onset, onset.jump
        self.steepest = float((np.abs(onset.slopes[0]) + np.abs(onset.slopes[1])).max())
        self.rate = (
            max(self.steepest / 2, problem.state.highest_rate) if onset.time else problem.state.highest_rate
        )
        self.amplitudes = self.mismatch / (2 * self.rate)

    def remainder(self, k: Array) -> Array:
        """The transform of the exponentials of ψ₀ without the peaks; shape (len(k), 2)."""
        state = self.problem.state
        rates = np.append(state.rates, self.rate)
        amplitudes = np.vstack([state.amplitudes, -self.amplitudes])
        return fourier_transform(rates, amplitudes, k)

    def __call__(self, age: Array, distance: Array | float) -> Array:
        """The profile that ``amplitudes[j]`` multiplies, at a distance from well j."""
        return free_exponential(self.rate, age, distance)

    def passing(self, shelf: Shelf, band: int, age: Array, distance: Array | float) -> Array:
        """Whether waves beyond a band are arriving at a distance."""
        slowest = shelf.starts[band] / TAIL
        return (age > EARLIEST * self.problem.a**2) & (2 * slowest * age < distance) & self.mismatch.any()

    def beyond(self, shelf: Shelf, band: Array | int, age: Array, distance: Array | float) -> Array:
        """The part of the profile that a band cuts off. The peak's standing tail is no part of it."""
        waves = self(age, distance) - np.exp(1j * self.rate**2 * age - self.rate * distance)
        # At t = 0 any smooth share will do, since the equations get the rest in the same form.
        return (1 - shelf.passed(band, age, distance, 2 if self.onset.time else 0)) * waves

    def opening(self, shelf: Shelf, order: int, coarser: int | None = None) -> Opening:
        """Choose the lowest band beyond which the terms of this ``order`` in γ/k are negligible.

        A run that only estimates the error of a ``coarser`` one needs just the next band above that run's. It
        resolves the waves at which the other errs most, for a fraction of the cost of its own choice.
        """
        problem, k, state = self.problem, shelf.starts, self.problem.state
        if not problem.radiates:
            return Opening(0.0, 0, 0.0, 0.0)
        spread = np.sqrt(k / (2 * np.pi * shelf.near))  # from a transform to the wave that arrives
        unknown = self.onset.time or state.packets  # the next term of the transform can only be bounded
        if unknown:  # a steep ramp is two large kinks, and yet no worse than a jump
            kink = self.onset.kink + 2 * self.rate**2 * np.abs(self.mismatch).max()
            remainder = np.minimum(kink / k**4, 2 * self.rate * problem.size / k**2) * spread
        else:  # the remainder's kink stays at its well, and only what is left of it travels
            kinks = (self.mismatch - 2 * state.rates @ state.amplitudes)[:, None] / (k**2 + self.rate**2)
            remainder = np.abs(self.remainder(k).T + kinks).max(axis=0) * spread
        answer = np.minimum(1, self.steepest / (2 * k))
        chirp_wave = np.abs(self.mismatch).max() / k**2 * spread
        direct, added = state.geometry.sensitivity(k, answer)
        first = chirp_wave * np.maximum(answer, added)
        # The wells answer their own answer. And the chirp is no steady wave, but changes by one part in ka.
        further = np.minimum(1, answer + 2 / (k * problem.a))
        missing = remainder + first if order == 1 else direct * remainder + chirp_wave * added * further
        strong = np.flatnonzero(missing > negligible(k, shelf, problem.size))
        band = int(strong[-1]) + 1 if strong.size else 0
        if coarser is not None:
            band = max(coarser + 1, band - MOST_SPARED)
        return Opening(
            self.onset.time, band, first[band] + (remainder[band] if unknown else 0), missing[band]
        )
