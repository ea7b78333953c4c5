"""A step sees a drive or a packet only at its nodes. Landmarks keep it from passing over the rest."""

from dataclasses import dataclass

import numpy as np

from ..arguments import Array
from ..model.recorder import BLUR, NODES, ROUGH
from ..model.recording import Recording
from ..polynomials import CHUNK, polynomials, radau


@dataclass(frozen=True)
class Landmarks:
    """The ``values`` of a function at enough ``times`` to show all of its features."""

    times: Array
    values: Array
    size: float

    @classmethod
    def of_drive(cls, drive: Recording) -> "Landmarks":
        times = drive.starts[:, None] + np.outer(drive.lengths, NODES[1:-1])
        return cls(times.ravel(), (polynomials(NODES[1:-1]) @ drive.coefficients).reshape(-1, 2), drive.size)

    def misfit(self, t: float, h: float, at_nodes: Array, tol: float) -> float:
        """By how much the polynomial through a step's nodes misses them, in units of what is allowed."""
        coefficients, worst = radau()[1] @ at_nodes, 0.0
        first, stop = self.times.searchsorted(t, "right"), self.times.searchsorted(t + h)
        for start in range(first, stop, CHUNK):
            part = slice(start, min(start + CHUNK, stop))
            fitted = polynomials((self.times[part] - t) / h) @ coefficients
            worst = max(worst, np.abs(fitted - self.values[part]).max())
        size, slope = (
            max(self.size, np.abs(at_nodes).max()),
            np.abs(np.diff(at_nodes, axis=0)).sum(0).max() / h,
        )
        return float(worst and worst / (max(tol, ROUGH) * size + BLUR * t * slope))
