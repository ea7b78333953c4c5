"""The faint chirps: the part of each chirp beyond its band, which is added when a solution is read.

Waves so fast pass a well almost unchanged. What it adds to them is found to first order in γ/k, which is the
Born approximation. Follow the chirp of a well A, on its way to the other well B. A star marks a well
that adds to the wave::

    A ──── direct ────▶ B    B's charge lacks this wave, and what B adds to it.
    A* ─── direct ────▶ B    A has added to its own chirp as it sent it, and B's charge lacks that too.
    A ────────────────▶ B*
    A ◀───── echo ──────╯    What B has added runs back to A's charge, and out into the wave function.

All of them are found by stationary phase. The waves that cover a way d in the time t have k = d/2t, and if
their transform is A(k), they arrive as A(k) times the free kernel. The terms of first order are so
small that their shares need no ``power``, and an evanescent wave's phase need be right only at its well.

A wave has a column for each well. It is that of the well it comes from, until ``exchanged`` delivers it.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...pickling import Plain
from ..arguments import Array
from ..geometry.common import BornWaves, exchanged
from ..trajectory import Trajectory
from .chirp import POWER, Chirp
from .contours import bands_for
from .history import BandHistory, Passage


@dataclass(frozen=True)
class FaintChirps:
    """What the charges in ``path`` lack."""

    path: Trajectory
    history: BandHistory

    @property
    def gap(self) -> float:
        """The distance between the wells."""
        return 2 * self.path.problem.a

    def __call__(self, t: Array) -> Array:
        """The missing part of the charges; shape (len(t), 2)."""
        own = np.zeros((len(t), 2), complex)  # each well's wave at that well
        sent = np.zeros((len(t), 2), complex)  # and at the other
        for passage in self.history.passages(t, self.gap):
            k = self.gap / (2 * passage.age[:, None])
            direct = np.outer(self.history.missing_part(passage, self.gap), passage.chirp.amplitudes)
            own[passage.rows] += self._added_on_arrival(passage.t, exchanged(direct), k).total
            sent[passage.rows] += direct + self._added_by_sender(passage, k)
        for passage in self.history.passages(t, 2 * self.gap):
            sent[passage.rows] += self._echo(passage)
        return self.path.problem.geometry.charges(own, exchanged(sent))

    def _added_by_sender(self, passage: Passage, k: Array) -> Array:
        """The missing share of what A adds to its own chirp. That is in g, so the modes carry the rest.

        A Born wave is evanescent only under a steady wave. At its birth the chirp is a brief flash, whose
        conjugate has all frequencies too. So here both travel.
        """
        chirp, history = passage.chirp, self.history
        transform = chirp.mismatch / k**POWER
        added = self.path.problem.geometry.born_waves(chirp.origin.slopes, transform, k).total
        missing = 1 - history.bands.passed(history.band_of_modes(passage.t), passage.age, self.gap)
        return (missing * _free_kernel(passage.age, self.gap))[:, None] * added

    def _echo(self, passage: Passage) -> Array:
        """The missing share of the echo: all but what has passed the bands of its way there and back."""
        chirp, history, way = passage.chirp, self.history, 2 * self.gap
        reflected_at = passage.t - passage.age / 2
        passed_there = history.bands.passed(history.band_of(chirp, reflected_at), passage.age, way)
        passed_back = history.bands.passed(history.band_of_modes(passage.t), passage.age, way)
        missing = 1 - passed_there * passed_back
        return missing[:, None] * self._scattered(chirp, passage.age, np.array(self.gap)).radiating

    def scattered_by(self, well: int, t: Array, distance: Array) -> Array:
        """For the wave function: what a well adds to the faint chirps; shape (len(t), len(distance))."""
        history = self.history
        wave = np.zeros((len(t), len(distance)), complex)
        for chirp, rows, columns, _, age in history.passages(t, self.gap + distance):
            way = self.gap + distance[columns]
            scattered_at = chirp.origin.time + age * self.gap / way
            missing = 1 - history.bands.passed(history.band_of(chirp, scattered_at), age, way)
            radiating, evanescent = self._scattered(chirp, age, distance[columns])
            # The evanescent wave follows the conjugate of the chirp, and so of its share.
            wave[rows, columns] += missing * radiating[:, well] + missing.conj() * evanescent[:, well]
        return wave

    def _scattered(self, chirp: Chirp, age: Array, distance: Array) -> BornWaves:
        """What each well adds to the whole of the other's chirp, at pairs of an age and a distance."""
        age, distance = age[:, None], distance[..., None]
        way = self.gap + distance
        k = way / (2 * age)
        unscattered = exchanged(chirp.mismatch) / k**POWER * _free_kernel(age, way)
        scattered_at = chirp.origin.time + self.gap / (2 * k[:, 0])
        radiating, evanescent = self._added_on_arrival(scattered_at, unscattered, k)
        return BornWaves(radiating, evanescent * np.exp(-k * distance))

    def _added_on_arrival(self, t: Array, wave: Array, k: Array) -> BornWaves:
        """What each well adds to a wave that reaches it at the times ``t``, by its law as it then is."""
        problem = self.path.problem
        slopes = problem.law_at(t).slopes(self.path(t))
        return problem.geometry.born_waves(slopes, wave, k)

    def of_beginning(self, path: Trajectory) -> "FaintChirps":
        """The same for a ``path`` that is the beginning of this one, and so may have fewer breaks."""
        count = 1 + len(path.breaks)
        history = self.history
        return FaintChirps(
            path, replace(history, chirps=history.chirps[:count], chosen=history.chosen[:count])
        )

    def to_plain(self) -> Plain:
        return {
            "tol": self.history.bands.tol,
            "bands": self.history.chosen,
            "switches": self.history.switches,
        }

    @classmethod
    def from_plain(cls, path: Trajectory, cut_offs: Plain) -> "FaintChirps":
        gap = 2 * path.problem.a
        chosen = cut_offs["bands"]
        breakpoints = [None, *path.breaks][: len(chosen)]  # a run may have stopped just at the last one
        chirps = [Chirp(path.problem, point) for point in breakpoints]
        bands = bands_for(gap, gap, cut_offs["tol"])
        return cls(path, BandHistory(bands, chirps, chosen, cut_offs["switches"]))


def _free_kernel(t: Array, distance: Array | float) -> Array:
    return np.exp(1j * distance**2 / (4 * t)) / np.sqrt(4j * np.pi * t)
