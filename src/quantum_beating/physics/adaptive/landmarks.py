"""A step sees a drive or a packet only at its nodes. Landmarks keep it from passing over the rest."""

from dataclasses import dataclass

import numpy as np

from ..arguments import Array
from ..model.recorder import BLUR, NODES, ROUGH
from ..model.recording import Recording
from ..polynomials import piecewise, polynomials, radau


@dataclass(frozen=True)
class Landmarks:
    """The ``values`` of a function at enough ``times`` to show all of its features.

    A step may miss them by the share ``tol`` of the function's ``size``.
    """

    times: Array
    values: Array
    size: float
    tol: float

    @classmethod
    def of_drive(cls, drive: Recording, tol: float) -> "Landmarks":
        """The nodes of its pieces, without their ends, at which it may jump."""
        inner = NODES[1:-1]
        times = drive.starts[:, None] + np.outer(drive.lengths, inner)
        values = polynomials(inner) @ drive.coefficients
        return cls(times.ravel(), values.reshape(-1, 2), drive.size, tol)

    def are_missed(self, t: float, h: float, at_nodes: Array) -> bool:
        """Whether the polynomial through a step's nodes misses any landmark within that step."""
        within = slice(self.times.searchsorted(t, "right"), self.times.searchsorted(t + h))
        _, to_coefficients = radau()
        polynomial = to_coefficients @ at_nodes
        fitted = piecewise(np.array([t]), np.array([h]), polynomial[None], self.times[within])
        missed = np.abs(fitted - self.values[within]).max(initial=0)

        size = max(self.size, np.abs(at_nodes).max())
        slope = np.abs(np.diff(at_nodes, axis=0)).sum(axis=0).max() / h
        rounding_of_times = BLUR * t * slope
        return missed > max(self.tol, ROUGH) * size + rounding_of_times
