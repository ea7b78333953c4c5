"""What lies beyond the band of each chirp."""

from collections.abc import Iterator

import numpy as np

from ...pickling import Plain
from ..arguments import Array
from ..trajectory import Trajectory
from .chirp import Chirp
from .contours import Shelf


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
            sent = np.flip(sum(geometry.born_waves(chirp.onset.slopes, chirp.mismatch / k**2, k)), axis=1)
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
        return self.problem.state.geometry.born_waves(self.problem.law_at(t).slopes(self.path(t)), wave, k)

    def _kept(self, chirp: Chirp, t: Array) -> Array | int:
        """The band of a chirp that the equations got. That of t = 0 does not come from the modes."""
        return self._band_at(t) if chirp.onset.time else self.band

    def _band_at(self, t: Array) -> Array:
        times, bands = np.transpose(self.switches)
        return bands[times.searchsorted(t) - 1].astype(int)
