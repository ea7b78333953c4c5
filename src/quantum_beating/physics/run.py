"""What a method leaves behind. All that is read from a solution is read from this record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .adaptive.faint import FaintChirps
from .arguments import Array
from .model.frozen import FrozenProblem
from .polynomials import CHUNK
from .trajectory import Trajectory

ALIKE = 0.01  # charges that differ by less than this share blow up together
TRUSTED = 0.99  # the share of a run that has ended early for which an error can be stated


@dataclass(frozen=True)
class Statistics:
    """The work that a run took.

    Attributes:
        steps: accepted time steps.
        rejected: steps that the adaptive method tried and shortened.
        modes: the most wavenumbers that the adaptive method used between the wells.
        iterations: passes through (53), in the uniform methods.
        capped: steps at which (53) stopped at its cap without converging.
    """

    steps: int
    rejected: int = 0
    modes: int = 0
    iterations: int = 0
    capped: int = 0


@dataclass(frozen=True, eq=False)
class Run:
    """A run as far as it has got. Nothing in it changes afterwards.

    Attributes:
        path: the steps.
        method, tol, stats, blow_up_time, stopped: as ``Solution`` describes them.
        faint: what the steps of the adaptive method lack, and is added when the charges are read.
        dropped: a bound on the part of the charges that the method knows it has left out altogether.
    """

    path: Trajectory
    method: str
    tol: float
    stats: Statistics
    blow_up_time: float | None
    stopped: str
    faint: FaintChirps | None = None
    dropped: float = 0.0

    @property
    def problem(self) -> FrozenProblem:
        return self.path.problem

    @property
    def t_end(self) -> float:
        return self.path.end

    @property
    def trusted_until(self) -> float:
        """``t_end``, or a little before an early end, at which the error is as unbounded as the charges."""
        return TRUSTED * self.t_end if self.stopped else self.t_end

    @property
    def is_adaptive(self) -> bool:
        return self.method == "adaptive"

    @property
    def times(self) -> Array:
        """The ends of the steps, from 0 on."""
        return np.append(self.path.starts, self.t_end)

    def charges(self, t: Array) -> Array:
        """The shape is (len(t), 2)."""
        q = self.path(t)
        q[t == 0] = self.problem.initial_charges
        if self.faint:
            for first in range(0, len(t), CHUNK):
                chunk = slice(first, first + CHUNK)
                q[chunk] += self.faint(t[chunk])
        return q

    def cut(self, end: float, why: str) -> "Run":
        """The same run up to an earlier time, as if it had stopped there."""
        path = self.path.until(end)
        return replace(
            self,
            path=path,
            faint=self.faint and self.faint.of_beginning(path),
            stats=replace(self.stats, steps=len(path)),
            blow_up_time=None,
            stopped=f"stopped at t = {end:.9g}: {why}",
        )


def blow_up_in_words(last_charges: Array, time: float) -> str:
    """What ``stopped`` says of a blow-up."""
    left, right = np.abs(last_charges)
    if math.isclose(left, right, rel_tol=ALIKE):
        where = "both wells"
    else:
        where = "the left well" if left > right else "the right well"
    return f"the solution blows up in {where} at t = {time:.7g}"
