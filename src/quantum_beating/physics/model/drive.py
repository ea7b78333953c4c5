"""Drives: functions of time that multiply the strengths."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arguments import Array
from .functions import DRIVE, Function

Drive = Callable[[Any], Any]
JUST_AFTER_ZERO = 1e-300  # a drive that is switched on at t = 0 counts with its value after the switch


@dataclass(frozen=True)
class Sine:
    """The factors 1 + driveⱼ sin ωt."""

    drive1: float
    drive2: float
    omega: float

    def __call__(self, t: Array) -> Array:
        return 1 + np.outer(np.sin(self.omega * t), [self.drive1, self.drive2])


def factors(drive: Drive | None, t: Array) -> Array:
    """The values of a drive, checked, or ones if there is none; shape (len(t), 2)."""
    if drive is None:
        return np.ones((len(t), 2))
    function = Function(drive, DRIVE, JUST_AFTER_ZERO)
    return function(np.maximum(t, JUST_AFTER_ZERO))
