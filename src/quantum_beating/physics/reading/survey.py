"""What a verdict measures in the second half of a run. None of it depends on the error that is allowed for.

It goes by the mass on each side. The charges only tell when to look, since a narrow peak is tall but light.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arguments import TINY, Array, OutOfReach
from ..run import Run
from .extremes import Extremes
from .masses import masses_at_the_wells
from .opening import with_plain_opening
from .reach import Binding, binding
from .sampling import time_rule
from .scattering import Scattering, scattering

GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, and share no period with anything
SPREAD_TIMES = 5  # so many of those are looked at, beside the extremes of the charges


@dataclass(frozen=True)
class Survey:
    """The measurements.

    Attributes:
        imbalance: the mean of (|q₂|² − |q₁|²)/(|q₂|² + |q₁|²).
        height: the root of the mean of |q₁|² + |q₂|².
        binding: whether the wells bind, and within which reach mass is at them.
        shares: those of the mass at the two wells, with a row for each time that was looked at, in order.
        scattering: where the rest has gone, if the state has packets.
        obstacle: why the last two could not be measured, if so.
    """

    imbalance: float
    height: float
    binding: Binding
    shares: Array
    scattering: Scattering | None
    obstacle: str

    @property
    def held(self) -> Array:
        """The share of the mass at both wells together, at each of those times."""
        return self.shares.sum(axis=1)

    @property
    def swing(self) -> float:
        """The range of the left well's share."""
        return float(np.ptp(self.shares[:, 0]))


def take_survey(run: Run, extremes: Extremes) -> Survey:
    """Measure a run that has reached its end."""
    half = run.t_end / 2
    t, weights = time_rule(run, half)
    intensities = np.abs(run.charges(t)) ** 2
    imbalance = float(np.average(_imbalance(intensities), weights=weights))
    height = math.sqrt(np.average(intensities.sum(axis=1), weights=weights))
    bound = binding(run)
    try:
        times = _telling_times(run, extremes)
        masses = masses_at_the_wells(with_plain_opening(run, half), times, bound.reach)
        gone = scattering(run, bound.reach) if run.problem.state.packets else None
    except OutOfReach as obstacle:
        return Survey(imbalance, height, bound, np.full((1, 2), math.nan), None, str(obstacle))
    return Survey(imbalance, height, bound, masses / run.problem.state.mass, gone, "")


def _imbalance(intensities: Array) -> Array:
    left, right = intensities.T
    return (right - left) / np.maximum(left + right, TINY)


def _telling_times(run: Run, extremes: Extremes) -> Array:
    """The ends of the second half, a few times between, and those at which either side is strongest."""
    half = run.t_end / 2
    fractions = (np.arange(1, SPREAD_TIMES + 1) * GOLDEN) % 1
    spread = half * (1 + fractions)
    is_late = extremes.t >= half
    t, intensities = extremes.t[is_late], extremes.moduli[is_late] ** 2
    curves = np.column_stack([intensities, np.diff(intensities), _imbalance(intensities)])
    lowest, highest = t[curves.argmin(axis=0)], t[curves.argmax(axis=0)]
    return np.unique([half, run.t_end, *spread, *lowest, *highest])
