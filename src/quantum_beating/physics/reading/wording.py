"""The longer sentences of a verdict. They say what was seen and when, never what will be."""

import numpy as np

from .extremes import Crossing
from .scattering import Scattering
from .survey import Survey

STEADY = 0.2  # a mass at the wells that changes by a larger share in the second half may only be passing by
UNSEEN = 0.005  # a smaller share is written as 0%
THREE_DIGITS = 100  # from this time on, three digits would need an exponent before long


def sentence(words: str) -> str:
    """With a capital letter and a full stop."""
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."


def crossing_in_words(crossing: Crossing) -> str:
    time, side = crossing
    when = f"{time:.3g}" if time < THREE_DIGITS else f"{time:.0f}"
    return f"The intensities last crossed at t = {when}, and the {side} one has stayed higher since."


def final_masses_in_words(t_end: float, survey: Survey) -> str:
    left, right = survey.shares[-1]
    words = (
        f"At t = {t_end:.7g}, {left:.1%} of the mass was at the left well and {right:.1%} at the right one"
    )
    if survey.scattering:
        left, right = survey.scattering.away
        words += f", while {left:.1%} was away to the left and {right:.1%} to the right"
    return f"{words}."


def scattering_in_words(t_end: float, survey: Survey, scattering: Scattering) -> str:
    """For a packet that has come from one side."""
    back, passed = scattering.away
    if scattering.origin == 1:
        back, passed = passed, back
    reflected = "was reflected"
    if scattering.pending >= UNSEEN:
        reflected += " or had not reached the wells"

    near = survey.held[-1]
    is_kept = survey.binds.any() and np.ptp(survey.held) < STEADY * near
    caught = "was caught"
    if near >= UNSEEN and not is_kept:
        caught += " or still near the wells"
    return (
        f"By t = {t_end:.7g}, {back:.0%} of the packet {reflected}, "
        f"{passed:.0%} had passed, and {near:.0%} {caught}."
    )
