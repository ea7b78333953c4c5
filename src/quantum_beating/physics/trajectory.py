"""The charges as piecewise polynomials in time."""

from array import array
from typing import NamedTuple

import numpy as np

from ..pickling import Plain
from .arguments import Array
from .model.frozen import FrozenProblem
from .polynomials import ORDER, polynomials

CHUNK = 20_000  # times that are handled at once, which bounds the memory


class Onset(NamedTuple):
    """A moment at which f = strength · q is not smooth, and sends out a chirp: t = 0, or a drive's break."""

    time: float
    jump: Array  # of f, at each well
    kink: float  # the larger jump of its derivative
    slopes: tuple[Array, Array]  # of the law, just afterwards


class Trajectory:
    """Steps, and the charges and sources at the same fractions ``nodes`` of every step."""

    def __init__(self, problem: FrozenProblem, nodes: Array) -> None:
        self.problem, self.nodes, self.end = problem, nodes, 0.0
        self.to_coefficients = np.zeros((ORDER, len(nodes)))
        self.to_coefficients[: len(nodes)] = np.linalg.inv(polynomials(nodes, len(nodes)))
        # Flat buffers grow in place, so a long run needs no more memory than its output.
        self.starts, self.lengths = array("d"), array("d")
        self._values, self._sources = bytearray(), bytearray()
        self.breaks: list[Onset] = []

    def to_plain(self) -> Plain:
        return {
            "nodes": self.nodes,
            "starts": np.array(self.starts),
            "lengths": np.array(self.lengths),
            "end": self.end,
            "charges": self.values,
            "sources": self.sources,
            "breaks": [tuple(onset) for onset in self.breaks],
        }

    @classmethod
    def from_plain(cls, problem: FrozenProblem, steps: Plain) -> "Trajectory":
        path = cls(problem, steps["nodes"])
        path.starts.extend(steps["starts"])
        path.lengths.extend(steps["lengths"])
        path.end = steps["end"]
        path._values += steps["charges"].tobytes()
        path._sources += steps["sources"].tobytes()
        path.breaks = [Onset(*onset) for onset in steps["breaks"]]
        return path

    def __len__(self) -> int:
        return len(self.starts)

    def append(self, h: float, q: Array, g: Array, end: float) -> None:
        """Add a step of length ``h`` that ends at time ``end``. q and g have the shape (len(nodes), 2)."""
        self.starts.append(self.end)
        self.lengths.append(h)
        self._values += q.tobytes()
        self._sources += g.tobytes()
        self.end = end

    @property
    def values(self) -> Array:
        """The stored charges; shape (steps, len(nodes), 2)."""
        return np.frombuffer(self._values, complex).reshape(-1, len(self.nodes), 2)

    @property
    def sources(self) -> Array:
        """The stored sources, in the same shape."""
        return np.frombuffer(self._sources, complex).reshape(-1, len(self.nodes), 2)

    def source(self, step: int) -> Array:
        """The Legendre coefficients of g on one step; shape (ORDER, 2)."""
        return self.to_coefficients @ self.sources[step]

    def locate(self, t: Array) -> tuple[Array, Array]:
        """The step that holds each time, and the fraction of it that has passed."""
        starts, lengths = np.frombuffer(self.starts), np.frombuffer(self.lengths)
        step = np.maximum(starts.searchsorted(t) - 1, 0)
        return step, ((t - starts[step]) / lengths[step]).clip(0, 1)

    def merged_until(self, until: float) -> "Trajectory":
        """A copy in which the steps up to a time are one. The fast waves that they have sent out are lost."""
        count = int(self.locate(np.array([until]))[0][0])
        if count < 2 or len(self.nodes) < ORDER:  # a uniform grid has no short opening steps
            return self
        merged, end = Trajectory(self.problem, self.nodes), self.starts[count]
        merged.breaks = self.breaks
        starts, lengths = (np.array(column[:count])[:, None] / end for column in (self.starts, self.lengths))
        basis = polynomials((starts + lengths * self.nodes).ravel()) * (2 * np.arange(ORDER) + 1)
        projection = polynomials(self.nodes) @ basis.T * (lengths * self.to_coefficients[0]).ravel()
        q, g = (projection @ stored[:count].reshape(-1, 2) for stored in (self.values, self.sources))
        merged.append(end, q, g, end)
        for h, q, g in zip(self.lengths[count:], self.values[count:], self.sources[count:], strict=True):
            merged.append(h, q, g, merged.end + h)
        return merged

    def age(self, t: Array) -> Array:
        """How long ago the run began, or the drive had its last break."""
        onsets = np.array([0, *(onset.time for onset in self.breaks)])
        return t - onsets[(onsets.searchsorted(t) - 1).clip(0)]

    def __call__(self, t: Array) -> Array:
        if not len(self):
            return np.tile(self.problem.initial_charges, (len(t), 1))
        q = np.empty((len(t), 2), complex)
        for first in range(0, len(t), CHUNK):
            step, c = self.locate(t[first : first + CHUNK])
            weights = polynomials(c) @ self.to_coefficients
            q[first : first + CHUNK] = (weights[:, None] @ self.values[step])[:, 0]
        return q
