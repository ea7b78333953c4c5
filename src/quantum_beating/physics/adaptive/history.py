"""What the modes have cut off in the course of a run, so that it can be added back afterwards."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arguments import Array
from .bands import Bands
from .chirp import Chirp


class Passage(NamedTuple):
    """The pairs of a time and a distance at which a ``chirp`` arrives with waves beyond its band."""

    chirp: Chirp
    rows: Array  # the index of each pair's time
    columns: Array  # and of its distance
    t: Array
    age: Array


@dataclass
class BandHistory:
    """The bands of a run. The memory appends to it, and a finished run keeps a copy.

    Attributes:
        chirps: each one so far, beginning with that of t = 0.
        chosen: for each of them, the band beyond which its closed form is good enough.
        switches: from which time on the modes had which band. That may be higher than any chirp needed.
    """

    bands: Bands
    chirps: list[Chirp]
    chosen: list[int]
    switches: list[tuple[float, int]]

    def copy(self) -> "BandHistory":
        return BandHistory(self.bands, self.chirps.copy(), self.chosen.copy(), self.switches.copy())

    def band_of_modes(self, t: Array) -> Array:
        times, bands = np.transpose(self.switches)
        return bands[times.searchsorted(t) - 1].astype(int)

    def band_of(self, chirp: Chirp, t: Array) -> Array | int:
        """The band up to which the equations got a chirp: in closed form for t = 0, else by the modes."""
        return self.chosen[0] if chirp.is_initial else self.band_of_modes(t)

    def passages(self, t: Array, distance: Array | float, first: int = 0) -> Iterator[Passage]:
        """Those of the chirps from the ``first`` on, among all pairs of these times and distances."""
        for chirp, band in zip(self.chirps[first:], self.chosen[first:], strict=True):
            age = t - chirp.origin.time
            rows, columns = np.nonzero(chirp.is_beyond(self.bands, band, age[:, None], distance))
            if rows.size:
                yield Passage(chirp, rows, columns, t[rows], age[rows])

    def missing_part(self, passage: Passage, distance: Array | float) -> Array:
        """The profile of the part of a chirp that the equations did not get."""
        band = self.band_of(passage.chirp, passage.t)
        return passage.chirp.beyond(self.bands, band, passage.age, distance)
