"""The two memory terms of (38): what a well's past does to itself, and what it does at a distance.

Each keeps the past as *modes*: the values ``u`` of each well's wave at some complex wavenumbers ``k``. Both
are linear, and know nothing of how the sources arise. Over a coming step, each gives its share of the wave at
the nodes as a ``Response``. The modes start from the transform of ψ₀, so they carry its free wave too.
Once the step's sources are found, ``advance`` takes them in.
"""

from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..geometry.common import Response, exchanged
from ..model.exponentials import fourier_transform
from ..polynomials import radau
from ..trajectory import Trajectory
from .chirp import Chirp
from .chirp_band import choose_band
from .contours import Ray, Shelf, smallest_wavenumber
from .history import BandHistory
from .reuse import reused
from .schedule import BandSchedule
from .steps import Step, abel


class RayWeights(NamedTuple):
    step: Step
    past: Array  # the matrix from the modes at the start of the step to the wave at its nodes


class OwnMemory:
    """The wave of each well at that well itself: the free wave and the Abel integral (40)."""

    def __init__(self, path: Trajectory, t_end: float, shortest_step: float, tol: float) -> None:
        state = path.problem.state
        self.nodes, _ = radau()
        shortest_delay = shortest_step * self.nodes[0]
        self.ray = Ray.covering(smallest_wavenumber(state, t_end), shortest_delay, tol)
        self.k, self.weights = self.ray.nodes()
        self.u = fourier_transform(state.rates, state.amplitudes, self.k)

    def response(self, h: float) -> Response:
        """The past comes from the modes. Within the step, the singular kernel is integrated exactly."""
        factor = -np.sqrt(0.25j * h / np.pi)  # that of (38), and √h from ∫ ds/√(t − s)
        return Response(self._weights(h).past @ self.u, factor * abel())

    def advance(self, h: float, source: Array) -> None:
        """Take a step, given the Legendre coefficients of its sources."""
        self.u = self._weights(h).step.advance(self.u, source)

    def _weights(self, h: float) -> RayWeights:
        def make() -> RayWeights:
            step = Step(self.k, h)
            decay = np.exp(-np.outer(self.nodes, step.z.real))  # z is real on the ray
            return RayWeights(step, decay * self.weights)

        return reused((self.ray, h), len(self.k), make)


class DistantMemory:
    """The modes that carry the wave of each well to the distances of a ``shelf``, up to the present ``band``.

    They start from ψ₀ without its ``chirp``. ``choose_band`` explains the last two arguments.
    """

    def __init__(
        self,
        path: Trajectory,
        shelf: Shelf,
        t_end: float,
        for_charges: bool,
        coarser_band: int | None = None,
    ) -> None:
        self.path = path
        self.shelf = shelf
        self.for_charges = for_charges
        self.chirp = Chirp(path.problem)
        initial = choose_band(self.chirp, shelf.bands, for_charges, coarser_band)
        self.schedule = BandSchedule(shelf.bands, path.problem.size, t_end, initial)
        self.history = BandHistory(shelf.bands, [self.chirp], [initial.band], switches=[(0.0, 0)])
        self.band = 0
        self.k, self.weights = shelf.nodes(self.band)
        self.u = self.chirp.remainder(self.k)

    @classmethod
    def between_wells(
        cls, path: Trajectory, t_end: float, tol: float, coarser_band: int | None = None
    ) -> "DistantMemory":
        """The memory for the charges, which need only one distance."""
        gap = 2 * path.problem.a
        shelf = Shelf(gap, gap, smallest_wavenumber(path.problem.state, t_end), tol)
        return cls(path, shelf, t_end, for_charges=True, coarser_band=coarser_band)

    def tune(self, done: int, t: float, h: float) -> None:
        """Choose the band for the step from ``t`` to ``t + h``, which follows ``done`` steps of the path.

        A lower band drops the fastest modes. A higher one needs new modes, which must catch up with the past.
        """
        self._reserve_for_breaks(t)
        band = self.schedule.band(t, h)
        if band == self.band:
            return
        self.k, self.weights = self.shelf.nodes(band)
        self.band = band
        self.history.switches.append((t, band))
        self.u = self.u[: len(self.k)]
        if len(self.u) < len(self.k):
            self.u = np.vstack([self.u, self._replayed(len(self.u), done, t)])

    def response(self, t: float, h: float, incoming: Array) -> Response:
        """All that each well's charge gets from afar, in the column of the *other* well, which sends it.

        That is the oscillatory integral (41) and the free wave of the other's exponentials. The ``incoming``
        packets, which have a column for each well that they reach, are added to it.
        """
        distance = self.shelf.far

        def make() -> tuple[Array, Array]:
            return self.step(h).collocate(self.weights * np.cos(distance * self.k))

        past, present = reused((self.shelf, self.band, h, "response"), len(self.k), make)
        times = t + h * self.path.nodes
        chirp = np.outer(self.chirp.profile(times, distance), self.chirp.amplitudes)
        corrections = exchanged(incoming) - self._faint_part(times)
        return Response(past @ self.u + chirp + corrections, present)

    def _faint_part(self, t: Array) -> Array:
        """Of the initial chirp. No step could follow it, so the equations must not get it."""
        bands, band, distance = self.shelf.bands, self.history.chosen[0], self.shelf.far
        wave = np.zeros((len(t), 2), complex)
        now = self.chirp.is_beyond(bands, band, t, distance)
        if now.any():
            profile = self.chirp.beyond(bands, band, t[now], distance)
            wave[now] = np.outer(profile, self.chirp.amplitudes)
        return wave

    def advance(self, t: float, h: float, source: Array) -> None:
        """Take a step, and reserve the bands that its waves will need."""
        self.u = self.step(h).advance(self.u, source)
        if self.path.problem.radiates:
            self._reserve_for_breaks(t)
            self.schedule.reserve_for_step(t, h, source)

    def step(self, h: float, first: int = 0) -> Step:
        """The weights of a step, for the modes of the present band from the ``first`` on."""
        k = self.k[first:]
        return reused((self.shelf, self.band, h, first), len(k), lambda: Step(k, h))

    def _reserve_for_breaks(self, t: float) -> None:
        """Take in the chirps of the drive's breaks up to a time."""
        known = len(self.history.chirps) - 1  # the first is that of t = 0
        for point in self.path.breaks[known:]:
            if point.time > t:
                break
            chirp = Chirp(self.path.problem, point)
            chosen = choose_band(chirp, self.shelf.bands, self.for_charges)
            self.schedule.reserve_for_break(chosen)
            self.history.chirps.append(chirp)
            self.history.chosen.append(chosen.band)

    def _replayed(self, first: int, done: int, t: float) -> Array:
        """The values of modes that were not being carried. Being damped, they need only the recent past."""
        k = self.k[first:]
        least_damping = -(k[0] ** 2).imag
        forgotten_before = t - self.shelf.exponent / least_damping
        start = self.path.step_at(forgotten_before) if done else 0
        u = self.chirp.remainder(k) if start == 0 else np.zeros((len(k), 2), complex)
        for n in range(start, done):
            u = self.step(self.path.lengths[n], first).advance(u, self.path.source(n))
        return u
