"""The wave function (8), from the stored sources.

The run is replayed through a ``DistantMemory``, as the integrator did for the distance between the wells. One
shelf serves only distances of a similar size, so the points are sorted into rings about the wells.

A point is given by its ``distance`` from each well, in an array of shape (points, 2).
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...progress import pause
from ..adaptive.chirp import Chirp
from ..adaptive.contours import Shelf, smallest_wavenumber
from ..adaptive.memory import DistantMemory
from ..adaptive.steps import PartialSource
from ..arguments import Array
from ..run import Run
from ..trajectory import Trajectory

ACCURACY = 1e-8  # of the contours. The charges bring their own error.
# A shelf cannot serve the distance 0. But a wave is continuous, so a point at a well may be moved off it, by
# this share of the narrowest peak's width.
NUDGE = ACCURACY / 100
SPREAD = 5  # distances within this ratio share a ring
BATCH = 32  # times at which all modes are computed at once
BUFFER = 2_000_000  # complex numbers held at once, for each well


def wavefunction(run: Run, t: Array, distance: Array, accuracy: float = ACCURACY) -> Array:
    """ψ at the times and the points; shape (len(t), points)."""
    problem = run.problem
    psi = _sum_of_waves(run, t, distance, problem.geometry.spreading(distance), accuracy)
    if problem.state.packets and psi.size:
        x = _position(problem.a, distance)
        for rows in _in_blocks(t, len(x)):
            psi[rows] += problem.state.packets.free(t[rows], x)
    return psi


def waves_of_the_wells(run: Run, t: Array, r: Array, accuracy: float) -> Array:
    """The wave of each well alone, at the distances r from it; shape (len(t), 2, len(r))."""
    distance = np.tile(r[:, None], (2, 2))
    one_well = np.eye(2).repeat(len(r), axis=0)
    return _sum_of_waves(run, t, distance, one_well, accuracy).reshape(len(t), 2, len(r))


def _sum_of_waves(run: Run, t: Array, distance: Array, spreading: Array, accuracy: float) -> Array:
    """At each point, the waves of the two wells enter with the two factors of its ``spreading``."""
    problem = run.problem
    psi = np.zeros((len(t), len(distance)), complex)
    if not psi.size:
        return psi
    nudged = np.maximum(distance, NUDGE / sharpest_rate(run.path))
    if run.t_end:  # a run may have stopped, or be read, before its first step
        _add_waves_of_modes(psi, run.path, t, nudged, spreading, accuracy)

    for rows in _in_blocks(t, len(distance)):
        psi[rows] += _closed_forms(run, t[rows], nudged, spreading)
    psi[t == 0] = (problem.state.waves(distance) * spreading).sum(axis=-1)
    return psi


def _in_blocks(t: Array, width: int) -> Iterator[slice]:
    """Slices of the times, each so short that its rows of this ``width`` fit the buffer."""
    rows = BUFFER // (width + 1) + 1
    return (slice(first, first + rows) for first in range(0, len(t), rows))


def _closed_forms(run: Run, t: Array, distance: Array, spreading: Array) -> Array:
    """The part of the waves that no mode carries; shape (len(t), points)."""
    psi = np.zeros((len(t), len(distance)), complex)
    chirp = Chirp(run.problem)
    later = t > 0
    for well in range(2):
        away, weight = distance[:, well], spreading[:, well]
        psi[later] += chirp.amplitudes[well] * weight * chirp.profile(t[later, None], away)
        if run.faint:  # the stored sources lack the wells' answer to the fastest waves
            psi += weight * run.faint.scattered_by(well, t, away)
    return psi


def sharpest_rate(path: Trajectory) -> float:
    """An inverse length as short as any peak has been: the largest |g/q|, which is 2κ, or a rate of ψ₀."""
    heights = np.maximum(np.abs(path.charges[:, -1]), path.problem.size)
    rates = np.abs(path.sources[:, -1]) / heights
    return float(rates.max(initial=path.problem.state.highest_rate))


def _position(a: float, distance: Array) -> Array:
    """On the line, the x of each point. The farther well gives it without any doubt about the side."""
    from_left, from_right = distance.T
    return np.where(from_left > from_right, from_left - a, a - from_right)


def _add_waves_of_modes(
    psi: Array, path: Trajectory, t: Array, distance: Array, spreading: Array, accuracy: float
) -> None:
    """Add all of the two wells' waves but the initial chirp."""
    number = np.floor(np.log(distance.max() / distance) / np.log(SPREAD))
    rings = [Ring(psi, path, distance, spreading, number == n, accuracy) for n in np.unique(number)]
    for step, source, batches in _replay(path, t):
        start, h = path.starts[step], path.lengths[step]
        for ring in rings:
            if batches:  # otherwise the band can stay as low as it is
                ring.memory.tune(step, start, h)
            for rows, part in batches:
                ring.read(rows, part, h)
            ring.memory.advance(start, h, source)
        pause()
    for ring in rings:
        ring.add_pending()
        ring.add_chirps_of_breaks(t)


def _replay(path: Trajectory, t: Array) -> Iterator[tuple[int, Array, list[tuple[Array, PartialSource]]]]:
    """Go through the steps up to the last of the times ``t``.

    Yields each step's number, its source, and in batches the indices and sources of the times in it.
    """
    order = np.argsort(t)
    steps, fractions = path.locate(t[order])
    bounds = steps.searchsorted(np.arange(steps[-1] + 2))
    for step, (first, stop) in enumerate(pairwise(bounds)):
        source = path.source(step)
        batches = [slice(n, min(n + BATCH, stop)) for n in range(first, stop, BATCH)]
        yield step, source, [(order[batch], PartialSource(source, fractions[batch])) for batch in batches]


class Ring:
    """Adds to ``psi`` what each well sends to the points that are ``members`` of its ring."""

    def __init__(
        self, psi: Array, path: Trajectory, distance: Array, spreading: Array, members: Array, accuracy: float
    ) -> None:
        self.psi = psi
        self.distance = distance
        self.spreading = spreading
        self.members = members
        near, far = distance[members].min(), distance[members].max()
        shelf = Shelf(near, far, smallest_wavenumber(path.problem.state, path.end), accuracy)
        self.memory = DistantMemory(path, shelf, path.end, for_charges=False)
        self.pending: dict[int, list[tuple[Array, Array]]] = defaultdict(list)  # rows and modes, by band
        self.held = 0

    def read(self, rows: Array, part: PartialSource, h: float) -> None:
        """Keep the modes at some times in the coming step, until there are enough for one large product."""
        modes = self.memory.step(h).inside(self.memory.u, part)
        self.pending[self.memory.band].append((rows, modes))
        self.held += modes.size
        if self.held > 2 * BUFFER:
            self.add_pending()

    def add_pending(self) -> None:
        """Sum the modes that were kept, with the cosines of Duhamel's formula."""
        for band, batches in self.pending.items():
            k, weights = self.memory.shelf.nodes(band)
            rows, modes = map(np.concatenate, zip(*batches, strict=True))
            for well in range(2):
                self._add_sum(rows, well, k, modes[:, :, well] * weights)
        self.pending.clear()
        self.held = 0

    def _add_sum(self, rows: Array, well: int, k: Array, weighted_modes: Array) -> None:
        points = np.flatnonzero(self.members[:, well])
        for chunk in np.array_split(points, len(points) * len(k) // BUFFER + 1):
            waves = weighted_modes @ np.cos(np.outer(k, self.distance[chunk, well]))
            self.psi[np.ix_(rows, chunk)] += waves * self.spreading[chunk, well]

    def add_chirps_of_breaks(self, t: Array) -> None:
        """Add the fastest waves of the drive's jumps, which the modes have cut off."""
        history = self.memory.history
        points, wells = np.nonzero(self.members)
        distance = self.distance[points, wells]
        for passage in history.passages(t, distance, first=1):
            rows, pairs = passage.rows, passage.columns
            point, well = points[pairs], wells[pairs]
            wave = passage.chirp.amplitudes[well] * history.missing_part(passage, distance[pairs])
            np.add.at(self.psi, (rows, point), wave * self.spreading[point, well])
