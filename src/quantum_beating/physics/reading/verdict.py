"""The verdict on a finished run: does the particle beat, or is it trapped?

It goes by the mass on each side. The charges only tell when to look, since a narrow peak is tall but light.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...pickling import Pickled
from ..arguments import Array, OutOfReach, root
from .sampling import time_rule, with_extremes
from .scattering import Scattering, scattering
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
STEADY = 0.2  # a mass at the wells that changes by a larger share in the second half may only be passing by
UNSEEN = 0.005  # a smaller share is written as 0%
ALMOST = 1 - 1e-9  # a run of one period lasts a period, although undoing (M1) rounds that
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
        reason: what was seen and when, in a few sentences. For a packet, they give the shares that were
            reflected, passed and caught. Like the outcome, they say nothing of later times.
        mass_left: the share of the mass that is at the left well at the end, to about 1e-3.
        mass_right: the same for the right well.
        mass_escaped: the rest, which is more than five decay lengths from both.

    >>> import quantum_beating as qb
    >>> verdict = qb.solve(qb.FrozenProblem.beating(qb.DoubleWell(5, -10, -4), alpha=0.55), 2).verdict()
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
        self.binds = self.turns * half >= BINDING
        self.scattering = None
        # A round length lets similar runs share the weights of their contours.
        reach = 2.0 ** math.ceil(math.log2(WIDTHS / self._decay_rate()))
        try:
            if solution._path.problem.state.packets:
                self.scattering = scattering(solution._path, reach, *time_rule(solution))
            masses = masses_at_the_wells(solution._path, np.unique(looks), reach)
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
        has_come = self.scattering is not None and self.scattering.origin is not None
        outcome, seen = self._outcome(error, period, "What was at the wells" if has_come else "The particle")
        last_crossing, crossings = self._crossings(error)
        if self.obstacle:
            words = [seen]
        elif self.scattering and has_come:
            words = [self._scattered(self.scattering)]
            if outcome != "undecided":
                words.append(seen)
        else:
            words = [seen, crossings, self.at_the_end()]
        left, right = self.shares[-1].tolist()
        escaped = float(np.maximum(1 - left - right, 0))
        reason = " ".join(filter(None, words))
        return Verdict(outcome, self.imbalance, last_crossing, reason, left, right, escaped)

    def _outcome(self, error: float, period: float, subject: str) -> tuple[str, str]:
        """The outcome, and in a sentence what was seen."""
        if self.obstacle:
            return "undecided", f"The masses at the wells are out of reach, since {self.obstacle}."
        t_end, held = self.solution.t_end, self.shares.sum(axis=1)
        second_half = f"between t = {t_end / 2:.7g} and {t_end:.7g}"
        if held[-1] < FEWEST:
            return "undecided", "Most of the particle ended away from the wells."
        if not math.isfinite(error):
            return "undecided", "The run tells nothing, since its error is unknown."
        # In amplitudes, so that an error of the charges is a like share of it.
        lead = np.diff(np.sqrt(self.shares))[:, 0] / np.sqrt(np.maximum(held, RESOLUTION))
        margin = 2 * error / max(self.height, 1e-300) + RESOLUTION
        if lead.min() < -margin and lead.max() > margin:
            return "beating", f"{subject} changed sides {second_half}."
        if t_end < ALMOST * period:
            return "undecided", f"Too short to tell. One linear beat takes until t = {period:.4g}."
        if not (lead.min() > margin or lead.max() < -margin):
            return "undecided", f"Too close to tell. The two sides came within the error {second_half}."
        if (lost := 1 - held[-1] / held[0]) > LEAKING:
            return "undecided", f"The wells lost {lost:.0%} of their mass {second_half}."
        side = "right" if lead[0] > 0 else "left"
        if self.solution._path.problem.radiates and not self.binds[int(lead[0] > 0)]:
            return (
                "undecided",
                f"Too short to tell. The particle was near the {side} well, but had not settled.",
            )
        return f"trapped {side}", f"{subject} stayed mostly on the {side} {second_half}."

    def at_the_end(self) -> str:
        """A sentence on where the mass was."""
        left, right = self.shares[-1]
        text = f"At t = {self.solution.t_end:.7g}, {left:.1%} of the mass was at the left well"
        text += f" and {right:.1%} at the right one"
        if self.scattering:
            text += ", while {:.1%} was away to the left and {:.1%} to the right".format(
                *self.scattering.away
            )
        return text + "."

    def _scattered(self, found: Scattering) -> str:
        """A sentence on a packet that has come from one side."""
        back, passed = found.away[::-1] if found.origin else found.away
        held = self.shares.sum(axis=1)
        near = held[-1]
        is_kept = self.binds.any() and np.ptp(held) < STEADY * near
        reflected = (
            "was reflected" if found.pending < UNSEEN else "was reflected or had not reached the wells"
        )
        caught = "was caught" if is_kept or near < UNSEEN else "was caught or still near the wells"
        return (
            f"By t = {self.solution.t_end:.7g}, {back:.0%} of the packet {reflected}, "
            f"{passed:.0%} had passed, and {near:.0%} {caught}."
        )

    def _crossings(self, error: float) -> tuple[float, str]:
        """The last time at which the intensities crossed, or 0, and a sentence on it."""
        lead = np.diff(self.moduli)[:, 0]
        clear = np.flatnonzero(np.abs(lead) > 2 * error + 1e-12 * self.moduli.max())
        if not (changes := np.flatnonzero(np.diff(lead[clear] > 0))).size:
            return 0.0, ""
        n = np.flatnonzero(np.diff(lead[: clear[changes[-1] + 1] + 1] > 0))[-1]
        known = dict(zip(self.t[n : n + 2], lead[n : n + 2], strict=True))  # so that rounding turns no sign
        last = root(lambda t: known.get(t, np.diff(np.abs(self.solution.charges(t))).item()), *known)
        when = f"{last:.3g}" if last < 100 else f"{last:.0f}"
        side = "right" if lead[clear[-1]] > 0 else "left"
        return (
            last,
            f"The intensities last crossed at t = {when}, and the {side} one has stayed higher since.",
        )


def sentence(words: str) -> str:
    """With a capital letter and a full stop."""
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."


def _imbalance(moduli: Array) -> Array:
    return np.diff(moduli**2)[:, 0] / np.maximum((moduli**2).sum(axis=1), 1e-300)
