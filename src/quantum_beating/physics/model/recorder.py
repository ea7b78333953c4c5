"""Make the ``Recording`` of a drive, by splitting time until a polynomial fits on every piece.

A scan on a fine grid comes first, so that no pulse hides between the nodes of a piece. The splitting closes
in on each jump and each kink, and so finds their times. Of the two parts of a split, the one with the trouble
is *bad* and is split again, and its sibling is *good* and becomes a piece.

- At a jump, that goes on until the bad part is too short to split. It is left out, and the jump ends it.
- At a kink, the misfit shrinks with the part. So after a streak of such splits, both siblings are good at
  once. The kink is within them, and is put at the edge between them.
"""

from typing import NamedTuple

import numpy as np

from ..arguments import TINY, Array
from ..polynomials import ORDER, locate, piecewise, polynomials
from .drive import JUST_AFTER_ZERO, Drive
from .functions import DRIVE, Function
from .recording import Recording

SCAN = 1_000_000  # intervals. A pulse that outlasts one of them is sure to be seen
MAX_VALUES = 15_000_000  # a few seconds' worth, and more than any run could follow
SLOWER = 10  # a function of single times is asked for so many times fewer values
THINNING = 32  # where the drive is smooth on the scan, only one point in so many is kept
ROUGH = 1e-10  # it is not smooth where its fourth difference is above this share of its size
FIT = 1e-13  # the share of its size by which a piece may miss the drive
BETWEEN = 10  # between its nodes, a polynomial may miss by so many times its last coefficients
STALLED = 0.7  # a misfit that keeps this share when its piece is split is noise, if it is below tol
BLUR = 30 * np.finfo(float).eps  # times are known to this share, and a steep drive no better than that allows
SPLIT = 0.4871  # where a piece is split. No round time, at which a kink is likely, then falls on an edge
LONELY = 8  # so many splits in a row, each with only one bad part, have closed in on a kink
EARLIEST = 1e-20  # of t_end. Near t = 0 the digits of t never run out, so the splitting is ended here

# The Chebyshev–Lobatto nodes. They include both ends, so that no jump hides beside them.
NODES = (1 - np.cos(np.linspace(0, np.pi, ORDER))) / 2
TO_COEFFICIENTS = np.linalg.inv(polynomials(NODES))


def record(drive: Drive, t_end: float, tol: float) -> Recording:
    """A recording that lasts until ``t_end``. Noise in the drive is let pass if it is below ``tol``."""
    if isinstance(drive, Recording):
        if drive.t_end >= t_end:
            return drive
        drive = drive.original()
    return Recorder(drive, t_end, tol).recording()


class Intervals(NamedTuple):
    """Those that are yet to be fitted. After the first split they come in pairs of siblings."""

    low: Array
    high: Array
    parent_misfit: Array
    streak: Array  # how many of its ancestors in a row were bad, with a good sibling

    def split(self, chosen: Array, middle: Array, misfit: Array, streak: Array) -> "Intervals":
        """The two parts of each chosen one."""
        low = np.column_stack([self.low, middle])[chosen]
        high = np.column_stack([middle, self.high])[chosen]
        return Intervals(low.ravel(), high.ravel(), misfit[chosen].repeat(2), streak[chosen].repeat(2))


class Recorder:
    """All intervals of a round are fitted at once, which takes one call of the drive."""

    def __init__(self, drive: Drive, t_end: float, tol: float) -> None:
        self.drive = drive
        self.t_end = t_end
        self.tol = tol
        self.function = Function(drive, DRIVE, JUST_AFTER_ZERO)
        cost = 1 if self.function.takes_arrays else SLOWER
        self.values_left = MAX_VALUES // cost
        self.scan_times, self.scan_values, self.size = self._scan(SCAN // cost)
        if cost > 1 and (self.scan_values == self.scan_values[0]).all():
            # Nobody writes a drive that does nothing, so it may have a pulse between those times.
            self.scan_times, self.scan_values, self.size = self._scan(SCAN)
        self.noise = 0.0
        self.breaks: dict[float, float] = {}

    def recording(self) -> Recording:
        """Fit and split, round by round, until no interval is left."""
        intervals = Intervals(np.zeros(1), np.array([self.t_end]), np.array([np.inf]), np.zeros(1))
        pieces = []
        while len(intervals.low):
            coefficients, misfit, allowed = self._fit(intervals)
            is_noise = (misfit > allowed) & (misfit < self.tol) & (misfit > STALLED * intervals.parent_misfit)
            self.noise = misfit[is_noise].max(initial=self.noise)
            good = (misfit <= allowed) | is_noise
            pieces.append((intervals.low[good], intervals.high[good], coefficients[good]))
            intervals = self._split_the_rest(intervals, good, misfit)

        low, high, coefficients = map(np.concatenate, zip(*pieces, strict=True))
        order = np.argsort(low)
        # A step function with a value of its own at the step has two jumps, one digit of t apart. No piece
        # begins at the first of them, and it is left out.
        times = np.intersect1d(list(self.breaks), low).tolist()
        breaks = {t: self.breaks[t] for t in times}
        return Recording(
            self.drive,
            self.t_end,
            self.size,
            self.noise,
            breaks,
            starts=low[order],
            lengths=(high - low)[order],
            coefficients=coefficients[order],
        )

    def _inside(self, t: Array) -> Array:
        """A switch at either end is no part of the run."""
        return t.clip(JUST_AFTER_ZERO, np.nextafter(self.t_end, 0))

    def _scan(self, count: int) -> tuple[Array, Array, float]:
        """Times that show all features of the drive, its values there, and its size."""
        times = self._inside(np.linspace(0, self.t_end, count + 1))
        values = self.function.scan(times)
        size = np.abs(values).max()
        is_rough = (np.abs(np.diff(values.T, 4)) > ROUGH * size).any(axis=0)
        kept = np.pad(is_rough, 2, "edge")
        kept[::THINNING] = True
        return times[kept], values[kept], size

    def _fit(self, intervals: Intervals) -> tuple[Array, Array, Array]:
        """Each interval's polynomial, the share by which it misses the drive, and by which it may."""
        low, high = intervals.low, intervals.high
        values = self._values_at_nodes(low, high)
        coefficients = TO_COEFFICIENTS @ values
        size = np.abs(values).max(axis=(1, 2)).clip(self.size + TINY)

        changes = np.abs(np.diff(values, axis=1)).max(axis=2)
        slope = np.median(changes, axis=1) * ORDER / (high - low)  # the median, so that a jump is no slope
        allowed = FIT + BLUR * high * slope / size

        misfit = np.abs(coefficients[:, -2:]).max(axis=(1, 2)) / size
        promising = misfit < allowed + self.tol
        missed = self._missed_on_scan(low, high, coefficients, promising)
        return coefficients, np.maximum(misfit, missed / size / BETWEEN), allowed

    def _values_at_nodes(self, low: Array, high: Array) -> Array:
        """The shape is (intervals, ORDER, 2)."""
        self.values_left -= ORDER * len(low)
        if self.values_left < 0:
            raise ValueError(
                f"drive is too rough to be followed from t = {low[0]:.3g} on. It is noise, or is rounded, or "
                "has too many swings or jumps; smooth it, or choose a shorter t_end or a looser tol"
            )
        nodes = low[:, None] + np.outer(high - low, NODES)
        nodes[:, -1] = high  # without rounding
        return self.function(self._inside(nodes.ravel())).reshape(-1, ORDER, 2)

    def _missed_on_scan(self, low: Array, high: Array, coefficients: Array, promising: Array) -> Array:
        """The most by which the polynomial of each ``promising`` interval misses the scan."""
        times, lengths = self.scan_times, high - low
        interval, _ = locate(low, lengths, times)
        checked = (low[interval] < times) & (times < high[interval]) & promising[interval]
        errors = piecewise(low, lengths, coefficients, times[checked]) - self.scan_values[checked]
        missed = np.zeros(len(low))
        np.maximum.at(missed, interval[checked], np.abs(errors).max(axis=1))
        return missed

    def _split_the_rest(self, intervals: Intervals, good: Array, misfit: Array) -> Intervals:
        """Note the breaks that this round has found, and return the next round's intervals."""
        low, high = intervals.low, intervals.high
        middle = low + SPLIT * (high - low)
        is_too_short = (middle <= low) | (middle >= high) | (high < EARLIEST * self.t_end)
        for t in high[~good & is_too_short].tolist():
            self.breaks[t] = 0.0  # a jump takes no time

        is_whole_run = len(low) == 1
        if is_whole_run:
            return intervals.split(~good & ~is_too_short, middle, misfit, streak=np.zeros(1))
        self._note_kinks(intervals, good)
        sibling_is_good = np.flip(_in_pairs(good), axis=1).ravel()
        streak = np.where(sibling_is_good, intervals.streak + 1, 0)
        return intervals.split(~good & ~is_too_short, middle, misfit, streak)

    def _note_kinks(self, intervals: Intervals, good: Array) -> None:
        ends_a_streak = _in_pairs(good & (intervals.streak >= LONELY)).all(axis=1)
        lows = _in_pairs(intervals.low)[ends_a_streak].tolist()
        highs = _in_pairs(intervals.high)[ends_a_streak].tolist()
        for (start, edge), (_, end) in zip(lows, highs, strict=True):
            self.breaks[edge] = end - start  # the kink is over within this time


def _in_pairs(values: Array) -> Array:
    """A row for each two siblings."""
    return values.reshape(-1, 2)
