"""Step control: how long the next step is.

The error of a step is measured by the last Legendre coefficients of its polynomials, in units of the
tolerance. A step is accepted if that is at most 1.
"""

import math

import numpy as np

from ..arguments import TINY, Array
from ..polynomials import ORDER

POWER = ORDER - 4  # the error grows about like the length to this power
AIM = 0.5  # the error to aim for. Rounding down to the ladder adds to the margin
MIN_FACTOR, MAX_FACTOR = 0.5, 2.0  # the error tells little of a step that is much shorter or longer
# Rounding noise in the error, which no shorter step cures, must not hold the length down for ever. So steps
# grow bolder by this factor each time, until one is rejected.
CREEP = 1.01
OPENING_RATIO = 5.6  # near t = 0 the charges change like √t, which a step of so many times t can follow
LADDER = (1, 1.375)  # lengths per octave: few, to reuse weights; dyadic, to add up exactly


def step_error(charges: Array, sources: Array, h: float) -> float:
    """The absolute error of a step, from the Legendre coefficients of q and g.

    Two coefficients are read, since one may vanish by chance. What is cut from g reaches q through the Abel
    integral, which scales it by √(h/(2 ORDER)).
    """
    of_charges = np.abs(charges[-2:]).max()
    of_sources = math.sqrt(h / (2 * ORDER)) * np.abs(sources[-2:]).max()
    return max(of_charges, of_sources)


def first_step(mismatch: float, rate: float, allowed: float) -> float:
    """The first length, for an ``allowed`` absolute error and a state of width 1/``rate``.

    A mismatch m makes q start like m√t, whose last coefficients are about 4m√h/ORDER².
    """
    change = allowed * ORDER**2 / 4  # the m√h that is allowed
    return (change / max(mismatch, change * rate)) ** 2


def first_step_after_kink(kink: float, allowed: float) -> float:
    """The same after a kink m in the sources. q then starts like m t^(3/2), and leaves 8m h^(3/2)/ORDER⁴."""
    return (allowed * ORDER**4 / 8 / kink) ** (2 / 3) if kink else math.inf


def fitting_length(h: float, error: float) -> float:
    """The length at which the step just tried would have had the error ``AIM``."""
    factor = (AIM / max(error, TINY)) ** (1 / POWER)
    return h * min(max(factor, MIN_FACTOR), MAX_FACTOR)


def on_ladder(h: float) -> float:
    """The longest permitted step up to ``h``."""
    mantissa, octave = math.frexp(h)
    rung = max(rung for rung in LADDER if rung <= 2 * mantissa)
    return math.ldexp(rung, octave - 1)


class StepControl:
    """Holds the ``wanted`` length of the next step, and learns from each step that is tried."""

    def __init__(self, first: float, restarted_at: float) -> None:
        self.restarted_at = restarted_at  # t = 0, or the drive's last break
        self.wanted = first
        self.boldness = 1.0

    def reject(self, h: float, error: float) -> None:
        """Try again with a shorter step."""
        self.wanted = fitting_length(h, error)
        self.boldness = 1.0

    def accept(self, t: float, h: float, error: float, foreseen: float | None) -> None:
        """Go on after the step from ``t``. The predictor may have ``foreseen`` the next length."""
        fitting = fitting_length(h, error)
        age = t - self.restarted_at
        if h >= age:  # the steps are still growing away from the restart
            self.wanted = OPENING_RATIO * (age + h) * min(fitting / h, 1)
        else:
            self.wanted = self.boldness * (foreseen or fitting)
        self.boldness = min(CREEP * self.boldness, MAX_FACTOR)
