"""Drives: functions of time that multiply the strengths.

A run never calls a drive as it goes. It first makes a ``Recording`` of polynomial pieces. That finds the
jumps and the kinks, keeps a step from passing over a pulse, and cannot change afterwards.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arguments import Array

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
