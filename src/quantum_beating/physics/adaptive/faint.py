"""The faint chirps: the part of each chirp beyond its band, which is added when a solution is read.

Waves so fast pass a well almost unchanged. What it makes of them is found to first order in γ/k, which is
the Born approximation. By stationary phase, the waves that cover a distance d in the time t have k = d/2t.
So the charges of the steps lack three things:

1. The chirp that comes directly from the other well, and what this well adds to it.
2. What the other well added to its own chirp as it sent it.
3. The echo: this well's chirp, sent back by the other.
"""

from dataclasses import dataclass

import numpy as np

from ...pickling import Plain
from ..arguments import Array
from ..trajectory import Trajectory
from .chirp import Chirp
from .contours import Shelf
from .cutoff import BandHistory, Passage


@dataclass(frozen=True)
class FaintChirps:
    """What the charges in ``path`` lack. In all arrays, the last axis counts the wells."""

    path: Trajectory
    history: BandHistory

    @property
    def gap(self) -> float:
        """The distance between the wells."""
        return 2 * self.path.problem.a

    def __call__(self, t: Array) -> Array:
        """The missing part of the charges; shape (len(t), 2)."""
        own, other = np.zeros((2, len(t), 2), complex)  # at each well, its own wave and the other's
        for passage in self.history.passages(t, self.gap):
            k = self.gap / (2 * passage.age[:, None])
            profile = self.history.cut_off(passage, self.gap)
            direct = np.outer(profile, passage.chirp.amplitudes[::-1])
            own[passage.where] += sum(self._born_waves(passage.t, direct, k))
            other[passage.where] += direct + self._added_by_sender(passage, k)
        for passage in self.history.passages(t, 2 * self.gap):
            other[passage.where] += self._echo(passage)
        return self.path.problem.geometry.charges(own, other)

    def _added_by_sender(self, passage: Passage, k: Array) -> Array:
        """The modes carry this, so only the share beyond their band is missing."""
        chirp, _, t, age = passage
        added = sum(self.path.problem.geometry.born_waves(chirp.slopes, chirp.mismatch / k**2, k))
        dropped = 1 - self.history.shelf.passed(self.history.band_at(t), age, self.gap)
        arriving = dropped * _free_kernel(age, self.gap)
        return arriving[:, None] * np.flip(added, axis=1)

    def _echo(self, passage: Passage) -> Array:
        """It is missing unless it has passed both the band of its way there and that of its return."""
        chirp, _, t, age = passage
        history, way = self.history, 2 * self.gap
        there = history.shelf.passed(history.kept(chirp, t - age / 2), age, way)
        back = history.shelf.passed(history.band_at(t), age, way)
        radiating, _ = self._scattered_chirp(chirp, age, np.array(self.gap))
        dropped = 1 - there * back
        return dropped[:, None] * radiating[:, ::-1]

    def scattered_by(self, well: int, t: Array, distance: Array) -> Array:
        """The wave that a well makes of the faint chirps, at distances from it; shape (len(t), points)."""
        wave = np.zeros((len(t), len(distance)), complex)
        for chirp, (rows, columns), _, age in self.history.passages(t[:, None], self.gap + distance):
            way = self.gap + distance[columns]
            at_the_well = chirp.time + age * self.gap / way  # the time at which these waves were there
            dropped = 1 - self.history.shelf.passed(self.history.kept(chirp, at_the_well), age, way)
            radiating, evanescent = self._scattered_chirp(chirp, age, distance[columns])
            wave[rows, columns] += dropped * radiating[:, well] + dropped.conj() * evanescent[:, well]
        return wave

    def _scattered_chirp(self, chirp: Chirp, age: Array, distance: Array) -> tuple[Array, Array]:
        """What each well adds to the whole of the other's chirp, seen at pairs of an age and a distance."""
        age, distance = age[:, None], distance[..., None]
        way = self.gap + distance
        k = way / (2 * age)
        wave = chirp.mismatch[::-1] / k**2 * _free_kernel(age, way)
        at_the_well = chirp.time + self.gap / (2 * k[:, 0])
        radiating, evanescent = self._born_waves(at_the_well, wave, k)
        return radiating, evanescent * np.exp(-k * distance)

    def _born_waves(self, t: Array, wave: Array, k: Array) -> tuple[Array, Array]:
        """What each well adds to a wave that arrives at the times ``t``."""
        problem = self.path.problem
        slopes = problem.law_at(t).slopes(self.path(t))
        return problem.geometry.born_waves(slopes, wave, k)

    def to_plain(self) -> Plain:
        history = self.history
        return {
            "smallest": history.shelf.smallest,
            "tol": history.shelf.tol,
            "bands": history.bands,
            "switches": history.switches,
        }

    @classmethod
    def from_plain(cls, path: Trajectory, cut_offs: Plain) -> "FaintChirps":
        gap = 2 * path.problem.a
        shelf = Shelf(gap, gap, cut_offs["smallest"], cut_offs["tol"])
        bands = cut_offs["bands"]
        breakpoints = [None, *path.breaks][: len(bands)]  # a run may have stopped just at the last one
        chirps = [Chirp(path.problem, point) for point in breakpoints]
        return cls(path, BandHistory(shelf, chirps, bands, cut_offs["switches"]))


def _free_kernel(t: Array, distance: Array | float) -> Array:
    """At a distance and a time, a transform A(k) makes the wave A(distance/2t) times this."""
    return np.exp(1j * distance**2 / (4 * t)) / np.sqrt(4j * np.pi * t)
