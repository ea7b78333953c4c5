"""The verdict on a finished run: did the particle beat, or was it trapped?"""

import math
from dataclasses import dataclass

import numpy as np

from ...pickling import Pickled
from ..arguments import TINY, Array
from ..run import Run
from .extremes import Crossing
from .survey import Survey
from .wording import (
    crossing_in_words,
    error_in_words,
    final_masses_in_words,
    scattering_in_words,
    sentence,
    swing_in_words,
    too_short_in_words,
)

RESOLUTION = 1e-3  # the masses are good to about this share of the whole
FEWEST = 0.25  # with a smaller share of the mass at the wells, what that rest does is not the particle's fate
LEAKING = 1 / 3  # wells that lose this share of their mass in the second half are not keeping it
NOTABLE_SWING = 0.02  # a smaller one would be lost in whole percentages
ALMOST = 1 - 1e-9  # a run of one period lasts a period, although undoing (M1) rounds that


@dataclass(frozen=True)
class Verdict(Pickled):
    """What the second half of a run shows.

    Attributes:
        outcome: "trapped left" or "trapped right" if that side holds the greater mass throughout, and
            "beating" if each side does at some time, because bound mass has moved across. It is "undecided"
            if errors of the given size could change that, if the run is even or odd, or if less than a
            quarter of the mass is left at the wells.
            Nor is a particle called trapped in a run too short to hold a linear beat, before its well
            binds it, or while the wells lose over a third of their mass in that half.
            A run that has ended early is "blow-up" or "undecided".
        imbalance: the mean of (|q₂|² − |q₁|²)/(|q₂|² + |q₁|²). Its size measures the suppression.
        last_crossing: the last time in the whole run at which the higher intensity changed sides by more
            than the error, or 0.
        reason: what was seen and when, in a few sentences. For a packet, they give the shares that were
            reflected, passed and caught. Like the outcome, they say nothing of later times.
        mass_left: the share of the mass that is at the left well at the end, to about 1e-3.
        mass_right: the same for the right well.
        mass_escaped: the rest, which is away from both. If the wells are far apart, it may be between them.
        reach: mass is at a well if it is within this distance of it, and on its side of the middle.
        swing: the highest share of the mass at the left well in the second half, less the lowest. It is
            good to about 0.005.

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
    reach: float = math.nan
    swing: float = math.nan


def judge_early_end(run: Run, blow_up_error: float) -> Verdict:
    """The verdict on a run that has stopped."""
    if run.blow_up_time is None:
        return Verdict("undecided", reason="The run tells nothing, since it ends early.")
    if math.isinf(blow_up_error):
        doubt = "The run tells nothing, since numerical errors may have caused its blow-up."
        return Verdict("undecided", reason=doubt)
    return Verdict("blow-up", reason=sentence(run.stopped))


def judge(run: Run, survey: Survey, crossing: Crossing | None, error: float) -> Verdict:
    """The verdict on a run that has reached its end."""
    outcome, seen = _outcome(run, survey, error)
    is_inaccurate = outcome == "undecided" and _error_matters(run, survey, error)
    if survey.obstacle:
        sentences = [seen]
    elif survey.scattering and survey.scattering.has_come_from_one_side:
        sentences = [scattering_in_words(run.t_end, survey, survey.scattering)]
        if is_inaccurate:
            sentences.insert(0, error_in_words(error, run.is_adaptive))
        elif outcome != "undecided":
            sentences.append(seen)
    else:
        headline = error_in_words(error, run.is_adaptive) if is_inaccurate else seen
        sentences = [headline, final_masses_in_words(run.t_end, survey)]
        if survey.swing >= NOTABLE_SWING:
            sentences.insert(1, swing_in_words(survey))
        if crossing and not run.problem.keeps_parity:
            sentences.insert(1, crossing_in_words(crossing))
    left, right = survey.shares[-1].tolist()
    return Verdict(
        outcome,
        survey.imbalance,
        last_crossing=crossing.time if crossing else 0.0,
        reason=" ".join(sentences),
        mass_left=left,
        mass_right=right,
        mass_escaped=float(np.maximum(1 - left - right, 0)),
        reach=survey.binding.reach,
        swing=survey.swing,
    )


def _outcome(run: Run, survey: Survey, error: float) -> tuple[str, str]:
    """The rule. It gives the outcome, and in a few words what was seen."""
    held = survey.held
    if survey.obstacle:
        return "undecided", f"The masses at the wells are out of reach, since {survey.obstacle}."
    if held[-1] < FEWEST:
        return "undecided", "Most of the particle ended away from the wells."
    if run.problem.keeps_parity:
        return "undecided", "The run is even or odd, so neither side can lead."

    # The lead of the right side is in amplitudes, so that an error of the charges is a like share of it.
    left, right = np.sqrt(survey.shares).T
    lead = (right - left) / np.sqrt(np.maximum(held, RESOLUTION))
    margin = 2 * error / max(survey.height, TINY) + RESOLUTION
    left_leads, right_leads = lead < -margin, lead > margin

    is_a_packet = survey.scattering and survey.scattering.has_come_from_one_side
    subject = "What was at the wells" if is_a_packet else "The particle"
    when = f"between t = {run.t_end / 2:.7g} and {run.t_end:.7g}"
    if left_leads.any() and right_leads.any():
        if _is_a_beat(run, survey, left_leads, right_leads):
            return "beating", f"{subject} changed sides {when}."
        return (
            "undecided",
            f"No beat was seen. Each side led {when}, but passing waves can do that.",
        )
    period = run.problem.linear_period
    if run.t_end < ALMOST * period:
        return "undecided", too_short_in_words(period)
    if not (left_leads.all() or right_leads.all()):
        return "undecided", f"Too close to tell. The two sides came to hold nearly the same mass {when}."
    lost = 1 - held[-1] / held[0]
    if lost > LEAKING:
        return "undecided", f"The wells lost {lost:.0%} of their mass {when}."
    well, side = (1, "right") if right_leads.all() else (0, "left")
    if run.problem.radiates and not survey.binding.binds[well]:
        return "undecided", f"Too short to tell. The particle was near the {side} well, but had not settled."
    return f"trapped {side}", f"{subject} stayed mostly on the {side} {when}."


def _error_matters(run: Run, survey: Survey, error: float) -> bool:
    """Whether it is as large as the initial charges, or an exact run would be told otherwise."""
    if_exact = _outcome(run, survey, 0)
    return error > run.problem.size or _outcome(run, survey, error) != if_exact


def _is_a_beat(run: Run, survey: Survey, left_leads: Array, right_leads: Array) -> bool:
    """Whether one side has gained what the other has lost, and that mass was bound."""
    if not run.problem.radiates:
        return True
    # For each pair of a time at which the left side leads and one at which the right side does:
    change = survey.shares[right_leads] - survey.shares[left_leads, None]
    crossed = np.minimum(-change[..., 0], change[..., 1]).max()
    passing = survey.scattering.passing if survey.scattering else 0
    feigned = passing + math.sqrt(passing)  # by a packet itself, and by its interference with what is bound
    return bool(crossed > feigned and survey.binding.frequencies.max() > 0)
