"""Chirps: the waves that go out at t = 0 and at each jump of a drive, where ψ misses the jump condition by m.

Their transform falls only like m/k². After a time t, those of wavenumber k = a/t reach the other well, so its
charge oscillates infinitely often as t → 0. No cut-off can hold them all, and no steps can follow them.

- ``Chirp`` is that m/k² in closed form, and chooses the band beyond which what remains is negligible. At
  t = 0, the modes start from the rest of ψ₀.
- ``FaintChirps`` is what lies beyond that band. It is kept out of the equations, and added to the charges
  when they are read. It includes the wells' answer to first order in γ/k.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...pickling import Plain
from ..arguments import Array
from ..model.problem import Problem
from ..model.states import State, free_exponential
from ..trajectory import Onset, Trajectory
from .contours import Shelf
from .cutoff import Opening, negligible

EARLIEST = 1e-30  # in units of a². Before this the chirp is far below rounding error
TAIL = 3  # a cut-off still touches the chirp at wavenumbers this many times below its start
MOST_SPARED = 2  # bands, by which a run for an error estimate may stay below its own choice


class Chirp:
    """The free evolution of a peak at each well, whose kinks make up for the mismatch at an ``onset``."""

    def __init__(self, problem: Problem, onset: Onset | None = None) -> None:
        if onset is None:
            mismatch = problem.mismatch if problem.radiates else np.zeros(2)
            onset = Onset(0.0, mismatch, 0.0, problem.initial_law.slopes(problem.initial_charges))
        self.problem, self.onset, self.mismatch = problem, onset, onset.jump
        self.steepest = float((np.abs(onset.slopes[0]) + np.abs(onset.slopes[1])).max())
        self.rate = (
            max(self.steepest / 2, problem.state.highest_rate) if onset.time else problem.state.highest_rate
        )
        self.amplitudes = self.mismatch / (2 * self.rate)

    @cached_property
    def remainder(self) -> State:
        """The exponentials of ψ₀ without the peaks."""
        state = self.problem.state
        return State(state.a, [*state.rates, self.rate], [*state.amplitudes, -self.amplitudes])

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
            remainder = np.abs(self.remainder.transform(k) + kinks).max(axis=0) * spread
        answer = np.minimum(1, self.steepest / (2 * k))
        chirp_wave = np.abs(self.mismatch).max() / k**2 * spread
        direct, added = state.geometry.exposure(k, answer)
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


def _free_kernel(t: Array, distance: Array | float) -> Array:
    """At a distance and a time, a transform A(k) makes the wave A(distance/2t) times this."""
    return np.exp(1j * distance**2 / (4 * t)) / np.sqrt(4j * np.pi * t)


class FaintChirps:
    """What the charges in ``path`` lack.

    ``chirps`` holds each with its band, and ``switches`` lists from which time on the run used which band.
    """

    def __init__(
        self,
        path: Trajectory,
        shelf: Shelf,
        chirps: list[tuple[Chirp, int]],
        switches: list[tuple[float, int]],
    ) -> None:
        self.path, self.problem, self.shelf, self.chirps, self.switches = (
            path,
            path.problem,
            shelf,
            chirps,
            switches,
        )
        self.band = chirps[0][1]

    def to_plain(self) -> Plain:
        bands = [band for _, band in self.chirps]
        return {
            "smallest": self.shelf.smallest,
            "tol": self.shelf.tol,
            "bands": bands,
            "switches": self.switches,
        }

    @classmethod
    def from_plain(cls, path: Trajectory, cut_offs: Plain) -> "FaintChirps":
        gap = 2 * path.problem.a
        shelf = Shelf(gap, gap, cut_offs["smallest"], cut_offs["tol"])
        chirps = [Chirp(path.problem, onset) for onset in (None, *path.breaks)]
        return cls(path, shelf, list(zip(chirps, cut_offs["bands"], strict=False)), cut_offs["switches"])

    def __call__(self, t: Array) -> Array:
        """The missing part of the charges; shape (len(t), 2)."""
        geometry, gap = self.problem.state.geometry, 2 * self.problem.a
        own, other = np.zeros((2, len(t), 2), complex)
        for chirp, now, age in self._passing(t, gap):
            k, time = gap / (2 * age[:, None]), t[now]
            wave = np.outer(
                chirp.beyond(self.shelf, self._kept(chirp, time), age, gap), chirp.amplitudes[::-1]
            )
            own[now] += sum(self._answer_at(time, wave, k))
            # The sender has answered too, and the modes have cut part of that off.
            sent = np.flip(sum(geometry.answer(chirp.onset.slopes, chirp.mismatch / k**2, k)), axis=1)
            dropped = 1 - self.shelf.passed(self._band_at(time), age, gap)
            other[now] += wave + (dropped * _free_kernel(age, gap))[:, None] * sent
        for chirp, now, age in self._passing(t, 2 * gap):
            # The echo is missing unless it has passed both the band of its way there and that of its return.
            bands = self._kept(chirp, t[now] - age / 2), self._band_at(t[now])
            there, back = (self.shelf.passed(band, age, 2 * gap) for band in bands)
            other[now] += (1 - there * back)[:, None] * self._reflected(chirp, age, np.array(gap))[0][:, ::-1]
        return geometry.charges(own, other)

    def scattered(self, t: Array, distance: Array, dilution: Array) -> Array:
        """What the wells make of that part, at ``distance[j]`` from well j; shape (len(t), points)."""
        psi, gap = np.zeros((len(t), distance.shape[1]), complex), 2 * self.problem.a
        for j, away in enumerate(distance):
            for chirp, (rows, columns), age in self._passing(t[:, None], gap + away):
                way = gap + away[columns]
                radiating, evanescent = self._reflected(chirp, age, away[columns])
                beyond = 1 - self.shelf.passed(
                    self._kept(chirp, chirp.onset.time + age * gap / way), age, way
                )
                wave = beyond * radiating[:, j] + beyond.conj() * evanescent[:, j]
                psi[rows, columns] += wave * dilution[j, columns]
        return psi

    def _passing(self, t: Array, distance: Array | float) -> Iterator[tuple[Chirp, tuple[Array, ...], Array]]:
        """Each chirp that arrives at some of the times and distances, their indices, and its age there."""
        for chirp, band in self.chirps:
            if (now := chirp.passing(self.shelf, band, t - chirp.onset.time, distance)).any():
                yield chirp, (indices := np.nonzero(now)), t.ravel()[indices[0]] - chirp.onset.time

    def _reflected(self, chirp: Chirp, age: Array, distance: Array) -> tuple[Array, Array]:
        """Each well's answer to the whole of the other's chirp, seen at pairs of an age and a distance."""
        a, age, away = self.problem.a, age[:, None], distance[..., None]
        k = (2 * a + away) / (2 * age)
        wave = chirp.mismatch[::-1] / k**2 * _free_kernel(age, 2 * a + away)
        radiating, evanescent = self._answer_at(chirp.onset.time + a / k[:, 0], wave, k)
        return radiating, evanescent * np.exp(-k * away)

    def _answer_at(self, t: Array, wave: Array, k: Array) -> tuple[Array, Array]:
        """What each well adds to the other's wave, as it arrives at the times ``t``."""
        return self.problem.state.geometry.answer(self.problem.law_at(t).slopes(self.path(t)), wave, k)

    def _kept(self, chirp: Chirp, t: Array) -> Array | int:
        """The band of a chirp that the equations got. That of t = 0 does not come from the modes."""
        return self._band_at(t) if chirp.onset.time else self.band

    def _band_at(self, t: Array) -> Array:
        times, bands = np.transpose(self.switches)
        return bands[times.searchsorted(t) - 1].astype(int)
