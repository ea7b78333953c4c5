"""The wave function (8), from the stored charges."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from ..adaptive.chirp import Chirp
from ..adaptive.faint import FaintChirps
from ..adaptive.memory import DistantMemory
from ..adaptive.steps import PartialSource
from ..arguments import Array
from ..trajectory import Trajectory

ACCURACY = 1e-8  # of the contours. The charges bring their own error.
NUDGE = ACCURACY / 100  # of the narrowest peak's width
SPREAD = 5  # distances within this ratio share a contour
BATCH = 32  # times at which all modes are held at once
BUFFER = 2_000_000  # complex numbers held at once


class Zone:
    """Adds to ``psi`` what the wells send to the points at a similar ``distance`` from them."""

    def __init__(
        self, path: Trajectory, distance: Array, dilution: Array, members: Array, psi: Array, accuracy: float
    ) -> None:
        self.memory = DistantMemory(
            path, distance[members].min(), distance[members].max(), path.end, accuracy, order=1
        )
        self.distance, self.dilution, self.members, self.psi = distance, dilution, members, psi
        self.pending: dict[int, list[tuple[Array, Array]]] = {}
        self.held = 0

    def read(self, rows: Array, part: PartialSource, h: float) -> None:
        """Keep the modes at some times in the coming step, until there are enough for one large product."""
        memory = self.memory
        modes = memory.step(h).inside(memory.u, part)
        self.pending.setdefault(memory.band, []).append((rows, modes))
        self.held += modes.size
        if self.held > 2 * BUFFER:
            self.flush()

    def flush(self) -> None:
        for band, batches in self.pending.items():
            k, weights = self.memory.nodes(band)
            rows, modes = (np.concatenate(column) for column in zip(*batches, strict=True))
            for j in range(2):
                weighted, columns = modes[:, :, j] * weights, np.flatnonzero(self.members[j])
                for chunk in np.array_split(columns, len(columns) * len(k) // BUFFER + 1):
                    waves = weighted @ np.cos(np.outer(k, self.distance[j, chunk]))
                    self.psi[np.ix_(rows, chunk)] += waves * self.dilution[j, chunk]
        self.pending, self.held = {}, 0

    def add_chirps(self, t: Array) -> None:
        """Add the fastest waves of the drive's jumps, which the modes have cut off."""
        memory = self.memory
        switches, bands = np.transpose(memory.switches)
        for (chirp, band), j in product(memory.chirps[1:], range(2)):
            age = t - chirp.onset.time
            rows, columns = np.nonzero(
                chirp.passing(memory.shelf, band, age[:, None], self.distance[j]) & self.members[j]
            )
            in_use = bands[switches.searchsorted(t[rows]) - 1].astype(int)
            wave = chirp.beyond(memory.shelf, in_use, age[rows], self.distance[j, columns])
            self.psi[rows, columns] += chirp.amplitudes[j] * wave * self.dilution[j, columns]


def narrowest(path: Trajectory) -> float:
    """The largest inverse width that a peak has had: the slope g over the height q, or a rate of ψ₀."""
    heights = np.maximum(np.abs(path.values[:, -1]), path.problem.size)
    return float((np.abs(path.sources[:, -1]) / heights).max(initial=path.problem.state.highest_rate))


def _replay(path: Trajectory, t: Array) -> Iterator[tuple[int, Array, list[tuple[Array, PartialSource]]]]:
    """Go through the steps up to the last of the times ``t``.

    Yields each step's number, its source, and in batches the indices and sources of the times in it.
    """
    order = np.argsort(t)
    steps, c = path.locate(t[order])
    bounds = steps.searchsorted(np.arange(steps[-1] + 2))
    for n, (first, stop) in enumerate(pairwise(bounds)):
        source = path.source(n)
        batches = [slice(i, min(i + BATCH, stop)) for i in range(first, stop, BATCH)]
        yield n, source, [(order[batch], PartialSource(source, c[batch])) for batch in batches]


def wavefunction(
    path: Trajectory, faint: FaintChirps | None, t: Array, distance: Array, accuracy: float = ACCURACY
) -> Array:
    """ψ at the times, and at points with the ``distance[j]`` from well j; shape (len(t), points)."""
    problem = path.problem
    psi = np.zeros((len(t), distance.shape[1]), complex)
    if not psi.size:
        return psi
    dilution = problem.state.geometry.spreading(distance)
    initial = (problem.state.waves(distance.T) * dilution.T).sum(axis=1)
    x = np.where(distance[0] > distance[1], distance[0] - problem.a, problem.a - distance[1])
    # A wave is continuous, with slope g/2 beside its well, so a point at a well may be moved just off it.
    distance = np.maximum(distance, NUDGE / narrowest(path))
    ring = np.floor(np.log(distance.max() / distance) / np.log(SPREAD))
    zones = [Zone(path, distance, dilution, ring == n, psi, accuracy) for n in np.unique(ring)]

    for n, source, batches in _replay(path, t):
        start, h = path.starts[n], path.lengths[n]
        for zone in zones:
            if batches:
                zone.memory.tune(n, start, h)
            for rows, part in batches:
                zone.read(rows, part, h)
            zone.memory.advance(start, h, source)
    for zone in zones:
        zone.flush()
        zone.add_chirps(t)

    chirp, started = Chirp(problem), t > 0
    for weight, away in zip(chirp.amplitudes[:, None] * dilution, distance, strict=True):
        psi[started] += weight * chirp(t[started, None], away)
    if faint:  # the stored sources lack the answer to the fastest waves
        psi += faint.scattered(t, distance, dilution)
    psi[~started] = initial
    return psi + problem.state.packets.free(t, x) if problem.state.packets else psi
