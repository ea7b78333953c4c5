"""A drive as polynomial pieces, which ``recorder`` makes.

A run never calls a reader's drive as it goes. A recording knows the jumps and the kinks, shows every pulse,
and cannot change afterwards.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...pickling import Plain, packed, unpacked
from ..arguments import Array
from ..polynomials import piecewise
from .drive import Drive, factors

MAX_PROBES = 20_000  # pieces that are compared, which takes a function of single times a moment
CHANGED = 1e-6  # a function that differs by this share of its size has changed, and was not merely rounded
PEAK_NOISE = 10  # the largest error that noise causes is about so many times the misfit that shows it


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """A drive up to ``t_end``, as it was when a run began. At a jump, it has the value from just before.

    Attributes:
        function: the drive itself, or None if it has not come through a pickle.
        size: its largest value.
        noise: the largest misfit that no splitting would lessen, as a share of the ``size``.
        breaks: for the time of each jump and each kink, a short time within which it is over.
        starts, lengths, coefficients: those of the pieces, the last for Legendre polynomials.
    """

    function: Drive | None
    t_end: float
    size: float
    noise: float
    breaks: dict[float, float]
    starts: Array
    lengths: Array
    coefficients: Array

    def __post_init__(self) -> None:
        for column in (self.starts, self.lengths, self.coefficients):
            column.flags.writeable = False  # since the reader gets them, with a solution's problem

    def __repr__(self) -> str:
        return f"<{self.function or 'a drive'!r}, as recorded up to t = {self.t_end:g}>"

    def __getstate__(self) -> Plain:
        return vars(self) | {"function": packed(self.function)}

    def __setstate__(self, stored: Plain) -> None:
        function = stored["function"]  # releases up to 1.3 did not pack it
        vars(self).update(stored, function=unpacked(function) if isinstance(function, bytes) else function)
        self.__post_init__()

    def __call__(self, t: ArrayLike) -> Array:
        """The factors; shape (len(t), 2). Beyond ``t_end`` they come from the function."""
        t = np.atleast_1d(np.asarray(t, float))
        values = piecewise(self.starts, self.lengths, self.coefficients, t)
        later = t > self.t_end
        if later.any():
            values[later] = factors(self.original(), t[later])
        return values

    def original(self) -> Drive:
        """The function that was recorded, if it is at hand and still the same."""
        if self.function is None or self._differs_from(self.function):
            raise ValueError(
                f"drive was recorded up to t = {self.t_end:g}, and its function has since changed, or was "
                "lost in pickling. For later times, make a new Problem"
            )
        return self.function

    def _differs_from(self, function: Drive) -> bool:
        stride = len(self.starts) // MAX_PROBES + 1
        t = (self.starts + self.lengths / 2)[::stride]
        difference = abs(factors(function, t) - self(t)).max()
        return bool(difference > (CHANGED + PEAK_NOISE * self.noise) * self.size)
