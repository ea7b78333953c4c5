"""When a collapse counts as blow-up: σ ≥ 1, and the peak is about to outrun the precision of t."""

import numpy as np

from ..arguments import Array
from ..model.frozen import FrozenProblem

NARROWING = 1e3  # the peak must be so many times narrower than at the start
TIME_LEFT = 1e-10  # and its squared width, which is its time scale, must be below this share of t


def blow_up_time(problem: FrozenProblem, t: float, q: Array, growth: Array) -> float | None:
    """When the charges ``q`` of the time t, whose ``growth`` is q′/q, become infinite. None if unsure."""
    if not problem.law.can_blow_up:
        return None
    law = problem.law_at(np.array([t]))
    rates = -law.responding(q)[0] / 2  # the inverse widths of the two peaks
    well = rates.argmax()
    is_narrow = rates[well] >= max(NARROWING * problem.initial_rate, (TIME_LEFT * t) ** -0.5)
    rise = growth[well].real
    if not is_narrow or rise <= 0:
        return None
    return float(t + law.time_to_collapse(rise))
