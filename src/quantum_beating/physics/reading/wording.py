"""The longer sentences of a verdict. They say what was seen and when, never what will be."""

import math

import numpy as np

from .extremes import Crossing
from .scattering import Scattering
from .survey import Survey

STEADY = 0.2  # a mass at the wells that changes by a larger share in the second half may only be passing by
UNSEEN = 0.005  # a smaller share is written as 0%
TRACE = 0.0005  # and one below this as 0.0%
THREE_DIGITS = 100  # from this time on, three digits would need an exponent before long


def sentence(words: str) -> str:
    """With a capital letter and a full stop."""
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."


def crossing_in_words(crossing: Crossing) -> str:
    time, side = crossing
    when = f"{time:.3g}" if time < THREE_DIGITS else f"{time:.0f}"
    return f"The intensities last crossed at t = {when}, and the {side} one has stayed higher since."


def swing_in_words(survey: Survey) -> str:
    least, most = survey.shares[:, 0].min(), survey.shares[:, 0].max()
    return f"In the second half, the left well held between {least:.0%} and {most:.0%} of the mass."


def error_in_words(error: float, is_adaptive: bool) -> str:
    if math.isinf(error):
        return "The run tells nothing, since its error is unknown."
    remedy = "A smaller tol" if is_adaptive else "A larger number of steps"
    return f"The error is too large to tell. The charges may be off by {error:.2g}. {remedy} would help."


def too_short_in_words(period: float) -> str:
    if math.isinf(period):
        return "Too short to tell. These wells are so far apart that one linear beat outlasts any run."
    return f"Too short to tell. One linear beat takes until t = {period:.4g}."


def final_masses_in_words(t_end: float, survey: Survey) -> str:
    left, right = survey.shares[-1]
    elsewhere = {"away from both": max(1 - left - right, 0)}
    if scattering := survey.scattering:
        elsewhere = {"away to the left": scattering.away[0], "away to the right": scattering.away[1]}
        elsewhere |= _between(scattering)
    shares = [left, right, *elsewhere.values()]
    at_left, at_right, *others = _percentages(shares, decimals=1)
    rest = _listed([f"{share} was {place}" for share, place in zip(others, elsewhere, strict=True)])
    words = (
        f"At t = {t_end:.7g}, {at_left} of the mass was at the left well and {at_right} at the right one, "
        f"while {rest}."
    )
    return f"{words} {_reach_in_words(survey)}{_surplus_in_words(shares)}"


def scattering_in_words(t_end: float, survey: Survey, scattering: Scattering) -> str:
    """For a packet that has come from one side."""
    back, passed = scattering.away
    if scattering.origin == 1:
        back, passed = passed, back
    reflected = "of the packet was reflected"
    if scattering.pending >= UNSEEN:
        reflected += " or had not reached the wells"

    near = survey.held[-1]
    is_kept = survey.binding.binds.any() and np.ptp(survey.held) < STEADY * near
    caught = "was caught"
    if near >= UNSEEN and not is_kept:
        caught += " or still near the wells"

    fates = {reflected: back, "had passed": passed, caught: near}
    fates |= {f"was {place}": share for place, share in _between(scattering).items()}
    shares = list(fates.values())
    told = [f"{share} {fate}" for share, fate in zip(_percentages(shares, decimals=0), fates, strict=True)]
    return f"By t = {t_end:.7g}, {_listed(told)}. {_reach_in_words(survey)}{_surplus_in_words(shares)}"


def _between(scattering: Scattering) -> dict[str, float]:
    return {"between the wells": scattering.between} if scattering.between >= TRACE else {}


def _reach_in_words(survey: Survey) -> str:
    reach = survey.binding.reach
    return f"Mass counts as at a well if it is within {reach:.7g} of it, on its side of the middle."


def _surplus_in_words(shares: list[float]) -> str:
    if _add_up(shares):
        return ""
    return f" These shares add up to {sum(shares):.1%}, so the run is too inaccurate to rely on."


def _add_up(shares: list[float]) -> bool:
    return abs(sum(shares) - 1) < UNSEEN


def _percentages(shares: list[float], decimals: int) -> list[str]:
    """If the shares add up, so do these. Those that lose the most by being rounded down are rounded up."""
    if not _add_up(shares):
        return [f"{share:.{decimals}%}" for share in shares]
    whole = 100 * 10**decimals
    units, remainders = np.divmod(np.divide(shares, sum(shares)) * whole, 1)
    missing = whole - int(units.sum())
    units[np.argsort(-remainders)[:missing]] += 1
    return [f"{count / whole:.{decimals}%}" for count in units]


def _listed(parts: list[str]) -> str:
    *first, last = parts
    if len(first) > 1:
        return f"{', '.join(first)}, and {last}"
    return " and ".join(parts)
