"""The charges as piecewise polynomials in time."""

from __future__ import annotations

from array import array
from typing import NamedTuple

import numpy as np

from ..pickling import Plain
from .arguments import Array
from .model.frozen import FrozenProblem
from .polynomials import ORDER, locate, piecewise, polynomials


class Breakpoint(NamedTuple):
    """A moment at which f = strength · q is not smooth: t = 0, or a jump or a kink of the drive."""

    time: float
    jump: Array  # of f, at each well
    kink: float  # the larger jump of df/dt
    slopes: tuple[Array, Array]  # of the law, just afterwards

    @property
    def steepest(self) -> float:
        """The largest |df/dq|, which is the γ of a linear well."""
        along, across = self.slopes
        return float((np.abs(along) + np.abs(across)).max())


class Trajectory:
    """Steps up to the time ``end``, with the charges and the sources at the same fractions ``nodes`` of each.

    Attributes:
        starts, lengths: those of the steps.
        to_coefficients: the matrix from values at the nodes to ORDER Legendre coefficients.
        breaks: the drive's breakpoints that have been passed.
    """

    def __init__(self, problem: FrozenProblem, nodes: Array) -> None:
        self.problem = problem
        self.nodes = nodes
        self.to_coefficients = np.zeros((ORDER, len(nodes)))
        self.to_coefficients[: len(nodes)] = np.linalg.inv(polynomials(nodes, len(nodes)))
        self.end = 0.0
        self.breaks: list[Breakpoint] = []
        # Flat buffers grow in place, so a long run needs no more memory than its output.
        self.starts = array("d")
        self.lengths = array("d")
        self._charges = bytearray()
        self._sources = bytearray()

    def __len__(self) -> int:
        return len(self.starts)

    def append(self, h: float, q: Array, g: Array, end: float) -> None:
        """Add a step of length ``h`` that ends at time ``end``. q and g have the shape (len(nodes), 2)."""
        self.problem.law.refuse_unknown(q)
        self.starts.append(self.end)
        self.lengths.append(h)
        self._charges += q.tobytes()
        self._sources += g.tobytes()
        self.end = end

    @property
    def charges(self) -> Array:
        """The shape is (steps, len(nodes), 2). No step can be appended while this view is held."""
        return self._unpacked(self._charges)

    @property
    def sources(self) -> Array:
        """In the same form."""
        return self._unpacked(self._sources)

    def _unpacked(self, buffer: bytearray) -> Array:
        return np.frombuffer(buffer, complex).reshape(-1, len(self.nodes), 2)

    def source(self, step: int) -> Array:
        """The Legendre coefficients of g on one step; shape (ORDER, 2)."""
        return self.to_coefficients @ self.sources[step]

    def __call__(self, t: Array) -> Array:
        """The charges; shape (len(t), 2)."""
        if not len(self):
            return np.tile(self.problem.initial_charges, (len(t), 1))
        starts, lengths = np.frombuffer(self.starts), np.frombuffer(self.lengths)
        return piecewise(starts, lengths, self.charges, t, self._lagrange)

    def _lagrange(self, fractions: Array) -> Array:
        """The weight of each node at these fractions of a step."""
        return polynomials(fractions) @ self.to_coefficients

    def locate(self, t: Array) -> tuple[Array, Array]:
        """The step that holds each time, and the fraction of it that has passed."""
        return locate(np.frombuffer(self.starts), np.frombuffer(self.lengths), t)

    def step_at(self, t: float) -> int:
        """The step that holds one time."""
        steps, _ = self.locate(np.array([t]))
        return int(steps[0])

    def age(self, t: Array) -> Array:
        """How long ago the run began, or the drive had its last break."""
        times = np.array([0, *(point.time for point in self.breaks)])
        last = (times.searchsorted(t) - 1).clip(0)
        return t - times[last]

    def copy(self) -> Trajectory:
        """The steps so far, which stay as they are while this goes on."""
        return Trajectory.from_plain(self.problem, self.to_plain())

    def until(self, end: float) -> Trajectory:
        """The steps up to a time. The last is shortened, and keeps its polynomials."""
        path = Trajectory(self.problem, self.nodes)
        path.breaks = [point for point in self.breaks if point.time < end]
        if not end:
            return path
        last = self.step_at(end)
        for n in range(last):
            path.append(self.lengths[n], self.charges[n], self.sources[n], self.starts[n + 1])
        h = end - self.starts[last]
        to_new_nodes = self._lagrange(self.nodes * h / self.lengths[last])
        path.append(h, to_new_nodes @ self.charges[last], to_new_nodes @ self.sources[last], end)
        return path

    def to_plain(self) -> Plain:
        return {
            "nodes": self.nodes,
            "starts": np.array(self.starts),
            "lengths": np.array(self.lengths),
            "end": self.end,
            "charges": self.charges,
            "sources": self.sources,
            "breaks": list(map(tuple, self.breaks)),
        }

    @classmethod
    def from_plain(cls, problem: FrozenProblem, steps: Plain) -> Trajectory:
        path = cls(problem, steps["nodes"])
        path.starts.extend(steps["starts"])
        path.lengths.extend(steps["lengths"])
        path.end = steps["end"]
        path._charges += steps["charges"].tobytes()
        path._sources += steps["sources"].tobytes()
        path.breaks = list(map(Breakpoint._make, steps["breaks"]))
        return path
