"""A drive as polynomial pieces."""

import pickle

import numpy as np
from numpy.typing import ArrayLike

from ...pickling import Plain
from ..arguments import Array
from ..polynomials import ORDER, polynomials
from .drive import JUST_AFTER_ZERO, Drive
from .functions import Function

# The first of each pair is for a function of arrays, and the second for one of single times.
SCAN = 1_000_000, 100_000  # intervals. A pulse that outlasts one of them is sure to be seen
MAX_VALUES = 15_000_000, 1_500_000  # a few seconds' worth, and more than any run could follow
THINNING = 32  # where the drive is smooth on the scan, only one point in so many is kept
ROUGH = 1e-10  # it is not smooth where its fourth difference is above this share of its size
FIT = 1e-13  # the share of its size by which a piece may miss the drive
STALLED = 0.7  # a misfit that keeps this share when its piece is split is noise, if it is below tol
BLUR = 30 * np.finfo(float).eps  # times are known to this share, and a steep drive no better than that allows
SPLIT = 0.4871  # where a piece is split. No round time, at which a kink is likely, then falls on an edge
LONELY = 8  # so many splits in a row, each with only one bad part, have closed in on a kink
CHUNK = 20_000  # points that are handled at once

NODES = (1 - np.cos(np.linspace(0, np.pi, ORDER))) / 2  # with both ends, so that no jump hides beside them
TO_COEFFICIENTS = np.linalg.inv(polynomials(NODES))


def factors(drive: Drive, t: Array) -> Array:
    """The values of a drive, checked; shape (len(t), 2)."""
    t = np.maximum(t, JUST_AFTER_ZERO)
    return drive(t) if isinstance(drive, Recording) else Function(drive, "drive", JUST_AFTER_ZERO)(t)


class Recording:
    """A drive up to ``t_end``, as it was when a run began. At a jump, it has the value from just before.

    Attributes:
        breaks: for the time of each jump and each kink, a short time within which it is over.
        noise: the largest misfit that no splitting would lessen, as a share of the drive's ``size``.
    """

    def __init__(self, drive: Drive, t_end: float, tol: float) -> None:
        self.function: Drive | None = drive
        self.t_end, self.noise, self.breaks = t_end, 0.0, dict[float, float]()
        function = Function(drive, "drive", JUST_AFTER_ZERO)
        inside = JUST_AFTER_ZERO, np.nextafter(t_end, 0)  # a switch at either end is no part of the run
        times = np.linspace(0, t_end, SCAN[not function.takes_arrays] + 1).clip(*inside)
        values = function.scan(times)
        self.size = np.abs(values).max()
        kept = np.pad((np.abs(np.diff(values.T, 4)) > ROUGH * self.size).any(axis=0), 2, "edge")
        kept[::THINNING] = True
        self._fit(function, inside, times[kept], values[kept], tol)

    def __repr__(self) -> str:
        return f"<{self.function or 'a drive'!r}, as recorded up to t = {self.t_end:g}>"

    @classmethod
    def from_plain(cls, contents: Plain) -> "Recording":
        recording = cls.__new__(cls)
        vars(recording).update(contents)
        return recording

    def __getstate__(self) -> Plain:
        try:
            pickle.dumps(self.function)
        except Exception:  # a lambda, or whatever else cannot travel
            return vars(self) | {"function": None}
        return vars(self)

    def __call__(self, t: ArrayLike) -> Array:
        t = np.atleast_1d(np.asarray(t, float))
        values = _evaluate(self.starts, self.lengths, self.coefficients, t)
        if (later := t > self.t_end).any():
            values[later] = factors(self.original(), t[later])
        return values

    def original(self) -> Drive:
        """The function that was recorded, if it is at hand and still the same."""
        t = (self.starts + SPLIT * self.lengths)[:: len(self.starts) // CHUNK + 1]
        if (
            self.function is None
            or abs(factors(self.function, t) - self(t)).max() > 1e-6 * self.size + 9 * self.noise
        ):
            raise ValueError(
                f"drive was recorded up to t = {self.t_end:g}, and its function has since changed, or was "
                "lost in pickling. For later times, make a new Problem"
            )
        return self.function

    def _fit(
        self, function: Function, inside: tuple[float, float], times: Array, values: Array, tol: float
    ) -> None:
        """Split all pieces that miss the drive, at their nodes or on the scan, until none is left."""
        low, high, before, streak = np.zeros(1), np.array([self.t_end]), np.array([np.inf]), np.zeros(1)
        done, budget = [], MAX_VALUES[not function.takes_arrays]
        while len(low):
            if (budget := budget - ORDER * len(low)) < 0:
                raise ValueError(
                    f"drive is too rough to be followed from t = {low[0]:.3g} on. It is noise, or "
                    "is rounded, or has too many swings or jumps; smooth it, or choose a shorter t_end or a "
                    "looser tol"
                )
            nodes = np.column_stack([low[:, None] + np.outer(high - low, NODES[:-1]), high])
            found = function(nodes.ravel().clip(*inside)).reshape(-1, ORDER, 2)
            coefficients, size = (
                TO_COEFFICIENTS @ found,
                np.abs(found).max(axis=(1, 2)).clip(self.size + 1e-300),
            )
            slope = np.median(np.abs(np.diff(found, axis=1)).max(axis=2), axis=1) * ORDER / (high - low)
            allowed, misfit = (
                FIT + BLUR * high * slope / size,
                np.abs(coefficients[:, -2:]).max(axis=(1, 2)) / size,
            )
            piece = (low.searchsorted(times) - 1).clip(0)
            check = (low[piece] < times) & (times < high[piece]) & (misfit < allowed + tol)[piece]
            missed = _evaluate(low, high - low, coefficients, times[check]) - values[check]
            # Between its nodes, a polynomial may miss by some ten times its last coefficients.
            np.maximum.at(misfit, piece[check], np.abs(missed).max(axis=1) / size[piece[check]] / 10)
            noisy = (misfit > allowed) & (misfit < tol) & (misfit > STALLED * before)
            good = (misfit <= allowed) | noisy
            self.noise = misfit[noisy].max(initial=self.noise)
            done.append((low[good], (high - low)[good], coefficients[good]))

            middle = low + SPLIT * (high - low)
            jump = ~good & ((middle <= low) | (middle >= high) | (high < 1e-20 * self.t_end))
            self.breaks |= dict.fromkeys(high[jump].tolist(), 0.0)
            sibling_good = good.reshape(-1, 2)[:, ::-1].ravel() if len(low) > 1 else good
            kink = (good & sibling_good & (streak >= LONELY))[1::2]
            self.breaks |= zip(
                low[1::2][kink].tolist(), (high[1::2] - low[:-1:2])[kink].tolist(), strict=True
            )
            rest = ~good & ~jump
            low, high = (np.column_stack(ends)[rest].ravel() for ends in ((low, middle), (middle, high)))
            before, streak = misfit[rest].repeat(2), ((streak + 1) * sibling_good)[rest].repeat(2)
        starts, lengths, coefficients = (np.concatenate(column) for column in zip(*done, strict=True))
        order = np.argsort(starts)
        self.starts, self.lengths, self.coefficients = starts[order], lengths[order], coefficients[order]
        for column in (self.starts, self.lengths, self.coefficients):  # a solution's copies of it share these
            column.flags.writeable = False
        # A jump lies in no piece, so of two at neighbouring times only the later is the start of one.
        self.breaks = {t: self.breaks[t] for t in np.intersect1d(list(self.breaks), starts).tolist()}


def _evaluate(starts: Array, lengths: Array, coefficients: Array, t: Array) -> Array:
    """Pieces at the times ``t``. Each holds from just after its start up to that of the next."""
    values = np.empty((len(t), 2))
    for first in range(0, len(t), CHUNK):
        part = t[first : first + CHUNK]
        n = (starts.searchsorted(part) - 1).clip(0)
        basis = polynomials(((part - starts[n]) / lengths[n]).clip(0, 1))
        values[first : first + CHUNK] = (basis[:, None] @ coefficients[n])[:, 0]
    return values
