"""The two memory operators: what a well's past does to itself, and what it does at a distance.

Both are linear, and know nothing of how the sources arise. Over a coming step, each gives its share of the
wave at the nodes as a ``Response``. Once the step's sources are found, ``advance`` takes them in.
"""

import numpy as np

from ..arguments import Array
from ..geometry.common import Response
from ..model.exponentials import fourier_transform
from ..polynomials import radau
from ..trajectory import Trajectory
from .chirp import Chirp
from .contours import Ray, Shelf, error_exponent, smallest_wavenumber
from .cutoff import Timetable
from .reuse import reused
from .steps import Step, abel


class OwnMemory:
    """The wave of each well at that well itself: the free wave and the Abel integral (40)."""

    def __init__(self, path: Trajectory, t_end: float, shortest_step: float, tol: float) -> None:
        self.ray = Ray.covering(smallest_wavenumber(path.problem, t_end), shortest_step * radau()[0][0], tol)
        self.k, self.weights = self.ray.nodes()
        self.u = fourier_transform(path.problem.state.rates, path.problem.state.amplitudes, self.k)

    def response(self, h: float) -> Response:
        """The past comes from the modes. Within the step, the singular kernel is integrated exactly."""
        return Response(self._weights(h)[1] @ self.u, -np.sqrt(0.25j * h / np.pi) * abel())

    def advance(self, h: float, source: Array) -> None:
        """Take a step, given the Legendre coefficients of its sources."""
        self.u = self._weights(h)[0].advance(self.u, source)

    def _weights(self, h: float) -> tuple[Step, Array]:
        def make() -> tuple[Step, Array]:
            step = Step(self.k, h)
            return step, np.exp(-np.outer(radau()[0], step.z.real)) * self.weights  # z is real on the ray

        return reused((self.ray, h), len(self.k), make)


class DistantMemory:
    """The modes that carry the wave of each well to distances between ``near`` and ``far``.

    ``order`` and ``coarser`` choose the cut-off for the opening chirp; see ``Chirp.opening``.
    """

    def __init__(
        self,
        path: Trajectory,
        near: float,
        far: float,
        t_end: float,
        tol: float,
        order: int,
        coarser: int | None = None,
    ) -> None:
        problem = path.problem
        self.path, self.chirp, self.radiates = path, Chirp(problem), problem.radiates
        self.shelf = Shelf(near, far, smallest_wavenumber(problem, t_end), tol)
        self.depth, self.nodes = self.shelf.depth, self.shelf.nodes
        opening = self.chirp.opening(self.shelf, order, coarser)
        self.timetable, self.order = Timetable(self.shelf, problem.size, opening, t_end), order
        self.chirps = [(self.chirp, opening.band)]
        self.band, self.switches = 0, [(0.0, 0)]
        self.k, self.weights = self.nodes(0)
        self.u = self.chirp.remainder(self.k)

    def tune(self, done: int, t: float, h: float) -> None:
        """Choose the band for the step from ``t`` to ``t + h``, which follows ``done`` stored steps."""
        self._book_breaks(t)
        band = self.timetable.band(t, h)
        if band != self.band:
            self.band, (self.k, self.weights) = band, self.nodes(band)
            self.switches.append((t, band))
            self.u = self.u[: len(self.k)]
            if len(self.k) > len(self.u):
                self.u = np.vstack([self.u, self._replayed(len(self.u), done, t)])

    def response(self, t: float, h: float) -> Response:
        """The wave at the distance ``far``: the free wave and the oscillatory integral (41)."""
        distance = self.shelf.far

        def make() -> tuple[Array, Array]:
            return self.step(h).collocate(self.weights * np.cos(distance * self.k))

        past, present = reused((self.shelf, self.band, h, "response"), len(self.k), make)
        chirp = np.outer(self.chirp(t + h * radau()[0], distance), self.chirp.amplitudes)
        return Response(past @ self.u + chirp, present)

    def left_out(self, t: Array) -> Array:
        """What the charges at the wells must not get of the ``response``: the chirp beyond its band."""
        (chirp, band), gap, part = self.chirps[0], self.shelf.far, np.zeros((len(t), 2), complex)
        if (now := chirp.passing(self.shelf, band, t, gap)).any():
            part[now] = np.outer(chirp.beyond(self.shelf, band, t[now], gap), chirp.amplitudes[::-1])
        return part

    def advance(self, t: float, h: float, source: Array) -> None:
        """Take a step, and book the bands that its waves will need."""
        self.u = self.step(h).advance(self.u, source)
        if self.radiates:
            self._book_breaks(t)
            self.timetable.book_step(t, h, source)

    def step(self, h: float, first: int = 0) -> Step:
        """The weights of a step, for the modes of the present band from the ``first`` on."""
        k = self.k[first:]
        return reused((self.shelf, self.band, h, first), len(k), lambda: Step(k, h))

    def _book_breaks(self, t: float) -> None:
        """Book the chirps of the drive's breaks up to a time."""
        while len(self.chirps) <= len(breaks := self.path.breaks) and breaks[len(self.chirps) - 1].time <= t:
            chirp = Chirp(self.path.problem, breaks[len(self.chirps) - 1])
            self.timetable.book_chirp(opening := chirp.opening(self.shelf, self.order))
            self.chirps.append((chirp, opening.band))

    def _replayed(self, first: int, done: int, t: float) -> Array:
        """The values of modes that were not being carried. Being damped, they need only the recent past."""
        k = self.k[first:]
        memory = (error_exponent(self.shelf.tol) + self.depth * self.shelf.far) / -(k[0] ** 2).imag
        start = int(self.path.locate(np.array([t - memory]))[0][0]) if done else 0
        u = np.zeros((len(k), 2), complex) if start else self.chirp.remainder(k)
        for n in range(start, done):
            u = self.step(self.path.lengths[n], first).advance(u, self.path.source(n))
        return u
