"""The verdict on a finished run: does the particle beat, or is it trapped?

It goes by the mass on each side. The charges only tell when to look, since a narrow peak is tall but light.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...pickling import Pickled
from ..arguments import Array, root
from ..errors import OutOfReach
from .sampling import time_rule, with_extremes
from .sides import masses_at_the_wells

if TYPE_CHECKING:
    from .solution import Solution

WIDTHS = (
    5  # decay lengths around a well that count as being there. They hold all but e^(−10) of a bound state
)
RESOLUTION = 1e-3  # the masses are good to about this share of the whole
FEWEST = 0.25  # with a smaller share of the mass at the wells, what that rest does is not the particle's fate
LEAKING = 1 / 3  # wells that lose this share of their mass in the second half are not keeping it
BINDING = 0.5  # radians. A bound state turns at least so far in the second half, and waves turn the other way
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, and share no period with anything
SPREAD_TIMES = 5  # so many of those are looked at, beside the extremes of the charges


@dataclass(frozen=True)
class Verdict(Pickled):
    """What the second half of a run shows.

    Attributes:
        outcome: "trapped left" or "trapped right" if that side holds the greater mass throughout, and
            "beating" if each side does at some time. It is "undecided" if errors of the given size could
            change that, or if less than a quarter of the mass is left at the wells. Nor is a particle
            called trapped in a run too short to hold a linear beat, or while the wells lose over a third
            of their mass in that half. A run that has ended early is "blow-up" or "undecided".
        imbalance: the mean of (|q₂|² − |q₁|²)/(|q₂|² + |q₁|²). Its size measures the suppression.
        last_crossing: the last time in the whole run at which the higher intensity changed sides by more
            than the error, or 0.
        reason: why the outcome is what it is, in words.
        mass_left: the share of the mass that is at the left well at the end, to about 1e-3.
        mass_right: the same for the right well.
        mass_escaped: the rest, which is more than five decay lengths from both.

    >>> import quantum_beating as qb
    >>> verdict = qb.solve(qb.Problem.beating(qb.DoubleWell(5, -10, -4), alpha=0.55), 2).verdict()
    >>> verdict.outcome, round(verdict.mass_right, 2)
    ('trapped right', 0.7)
    """

    outcome: str
    imbalance: float = math.nan
    last_crossing: float = math.nan
    reason: str = ""
    mass_left: float = math.nan
    mass_right: float = math.nan
    mass_escaped: float = math.nan


class Survey:
    """All that a verdict needs of a run. None of it depends on the error that is allowed for."""

    def __init__(self, solution: Solution) -> None:
        self.solution, half = solution, solution.t_end / 2
        self.t, self.moduli = with_extremes(solution)
        t, weights = time_rule(solution, half)
        q = solution.charges(t)
        self.imbalance = float(np.average(_imbalance(np.abs(q)), weights=weights))
        self.height = math.sqrt(np.average((np.abs(q) ** 2).sum(axis=1), weights=weights))
        pairs = q[1:] * q[:-1].conj()  # the mean rate at which each charge turns, where it is large
        self.turns = (np.abs(pairs) * np.angle(pairs)).sum(axis=0) / np.maximum(
            np.diff(t) @ np.abs(pairs), 1e-300
        )

        late, moduli = self.t[self.t >= half], self.moduli[self.t >= half]
        curves = np.column_stack([moduli, np.diff(moduli**2), _imbalance(moduli)])
        spread = half * (1 + np.arange(1, SPREAD_TIMES + 1) * GOLDEN % 1)
        looks = [half, solution.t_end, *spread, *late[curves.argmin(axis=0)], *late[curves.argmax(axis=0)]]
        try:
            masses = masses_at_the_wells(solution._path, np.unique(looks), WIDTHS / self._decay_rate())
            self.shares, self.obstacle = masses / solution._path.problem.state.mass, ""
        except OutOfReach as error:
            self.shares, self.obstacle = np.full((1, 2), math.nan), str(error)

    def _decay_rate(self) -> float:
        """The κ of the widest state at the wells, whose charge turns like e^(iκ²t)."""
        problem = self.solution._path.problem
        if not problem.radiates or self.turns.max() <= 0:
            return problem.state.lowest_rate
        # A state that turns by less than a few radians in the run cannot be told from slow waves.
        floor = min(2 / math.sqrt(self.solution.t_end), problem.state.lowest_rate)
        return max(math.sqrt(self.turns[self.turns > 0].min()), floor)

    def verdict(self, error: float, period: float) -> Verdict:
        """Judge charges that are known to within ``error``. A linear beat takes ``period``."""
        outcome, reason = self._outcome(error, period)
        left, right = self.shares[-1].tolist()
        escaped = float(np.maximum(1 - left - right, 0))
        return Verdict(outcome, self.imbalance, self._last_crossing(error), reason, left, right, escaped)

    def _outcome(self, error: float, period: float) -> tuple[str, str]:
        if self.obstacle:
            return "undecided", f"the masses at the wells are out of reach, since {self.obstacle}"
        held, (left, right) = self.shares.sum(axis=1), self.shares[-1]
        end = f"{left:.1%} of the mass ends at the left well and {right:.1%} at the right one"
        if held[-1] < FEWEST:
            return "undecided", f"most of the particle is away from the wells: {end}"
        if not math.isfinite(error):
            return "undecided", f"the error is unknown, and {end}"
        # In amplitudes, so that an error of the charges is a like share of it.
        lead = np.diff(np.sqrt(self.shares))[:, 0] / np.sqrt(np.maximum(held, RESOLUTION))
        margin = 2 * error / max(self.height, 1e-300) + RESOLUTION
        if lead.min() < -margin and lead.max() > margin:
            return "beating", f"each side holds the greater mass at some time in the second half, and {end}"
        if not (lead.min() > margin or lead.max() < -margin):
            return "undecided", f"the difference between the two sides comes within the error, and {end}"
        if self.solution.t_end < period:
            return "undecided", f"the run is shorter than a linear beat, which takes {period:.4g}, and {end}"
        if (lost := 1 - held[-1] / held[0]) > LEAKING:
            return "undecided", f"the wells lose {lost:.0%} of their mass in the second half, and {end}"
        side = "right" if lead[0] > 0 else "left"
        if (
            self.solution._path.problem.radiates
            and self.turns[int(lead[0] > 0)] * self.solution.t_end / 2 < BINDING
        ):
            return "undecided", f"the {side} well is not seen to bind what is near it, and {end}"
        return (
            f"trapped {side}",
            f"the {side} side holds the greater mass all through the second half, and {end}",
        )

    def _last_crossing(self, error: float) -> float:
        lead = np.diff(self.moduli)[:, 0]
        clear = np.flatnonzero(np.abs(lead) > 2 * error + 1e-12 * self.moduli.max())
        if not (changes := np.flatnonzero(np.diff(lead[clear] > 0))).size:
            return 0.0
        n = np.flatnonzero(np.diff(lead[: clear[changes[-1] + 1] + 1] > 0))[-1]
        known = dict(zip(self.t[n : n + 2], lead[n : n + 2], strict=True))  # so that rounding turns no sign
        return root(lambda t: known.get(t, np.diff(np.abs(self.solution.charges(t))).item()), *known)


def _imbalance(moduli: Array) -> Array:
    return np.diff(moduli**2)[:, 0] / np.maximum((moduli**2).sum(axis=1), 1e-300)
