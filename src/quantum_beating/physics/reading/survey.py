"""What a verdict measures in the second half of a run. None of it depends on the error that is allowed for.

It goes by the mass on each side. The charges only tell when to look, since a narrow peak is tall but light.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arguments import TINY, Array, OutOfReach
from ..run import Run
from .extremes import Extremes
from .sampling import time_rule
from .scattering import Scattering, scattering
from .sides import masses_at_the_wells, round_up

WIDTHS = 5  # decay lengths around a well count as being there. They hold all but e^(−10) of a bound state
SLOWEST = 4  # radians in the whole run. A state that turns by less cannot be told from slow waves
BINDING = 0.5  # radians. A bound state turns at least so far in the second half, and waves turn the other way
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, and share no period with anything
SPREAD_TIMES = 5  # so many of those are looked at, beside the extremes of the charges


@dataclass(frozen=True)
class Survey:
    """The measurements.

    Attributes:
        imbalance: the mean of (|q₂|² − |q₁|²)/(|q₂|² + |q₁|²).
        height: the root of the mean of |q₁|² + |q₂|².
        binds: for each well, whether its charge turns as that of a bound state does.
        shares: those of the mass at the two wells, with a row for each time that was looked at, in order.
        scattering: where the rest has gone, if the state has packets.
        obstacle: why the last two could not be measured, if so.
    """

    imbalance: float
    height: float
    binds: Array
    shares: Array
    scattering: Scattering | None
    obstacle: str

    @property
    def held(self) -> Array:
        """The share of the mass at both wells together, at each of those times."""
        return self.shares.sum(axis=1)


def take_survey(run: Run, extremes: Extremes) -> Survey:
    """Measure a run that has reached its end."""
    half = run.t_end / 2
    t, weights = time_rule(run, half)
    q = run.charges(t)
    intensities = np.abs(q) ** 2
    imbalance = float(np.average(_imbalance(intensities), weights=weights))
    height = math.sqrt(np.average(intensities.sum(axis=1), weights=weights))
    frequencies = _frequencies(t, q)
    binds = frequencies * half >= BINDING

    reach = _reach(run, frequencies)
    try:
        masses = masses_at_the_wells(run, _telling_times(run, extremes), reach)
        gone = scattering(run, reach) if run.problem.state.packets else None
    except OutOfReach as obstacle:
        return Survey(imbalance, height, binds, np.full((1, 2), math.nan), None, str(obstacle))
    return Survey(imbalance, height, binds, masses / run.problem.state.mass, gone, "")


def reach_of_the_wells(run: Run) -> float:
    """The distance within which a survey counts mass as being at a well."""
    t, _ = time_rule(run, run.t_end / 2)
    return _reach(run, _frequencies(t, run.charges(t)))


def _reach(run: Run, frequencies: Array) -> float:
    return round_up(WIDTHS / _decay_rate(run, frequencies))


def _imbalance(intensities: Array) -> Array:
    left, right = intensities.T
    return (right - left) / np.maximum(left + right, TINY)


def _frequencies(t: Array, q: Array) -> Array:
    """The mean rate at which each charge turns, weighted by its intensity."""
    products = q[1:] * q[:-1].conj()
    weights = np.abs(products)
    angles = (weights * np.angle(products)).sum(axis=0)
    return angles / np.maximum(np.diff(t) @ weights, TINY)


def _decay_rate(run: Run, frequencies: Array) -> float:
    """The κ of the widest state at the wells, whose charge turns like e^(iκ²t)."""
    initial = run.problem.state.lowest_rate
    bound = frequencies[frequencies > 0]
    if not (run.problem.radiates and bound.size):
        return initial
    least = min(math.sqrt(SLOWEST / run.t_end), initial)
    if bound.min() * run.t_end / 2 < BINDING:  # such as the first instants, in which a charge turns like √t
        return least
    return max(math.sqrt(bound.min()), least)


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
