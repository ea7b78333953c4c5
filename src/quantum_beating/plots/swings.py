"""The times at which to draw a solution, chosen so that they cannot fall in step with its swings."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..physics.arguments import Array
from ..physics.reading.sampling import resolved_times
from ..physics.reading.solution import Solution, analysis_of

TRACED = 8001  # even times of a curve, so that a reader can zoom in on it
VISIBLE = 0.005  # a smaller share of the height is no swing
RIPPLE = 0.05  # a swing that is so much smaller than the next one does not shape an envelope
QUICK = 4  # a swing that spans fewer columns of a map makes a false pattern with them
LEVELS = 4  # moments that stand for a quick swing. Each costs a wave function
SUBDIVISIONS = 4  # of the resolved times, among which those moments are chosen


def turns(y: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices of the visible peaks and troughs."""
    least = VISIBLE * y.max()
    return _peaks(y, least), _peaks(-y, least)


def upper_edge(t: Array, y: Array, peaks: NDArray[np.intp], troughs: NDArray[np.intp]) -> NDArray[np.intp]:
    """The peaks that an envelope runs through. A ripple at the bottom of a large swing would pull it down."""
    heights = y[peaks] - np.interp(t[peaks], t[troughs], y[troughs])
    beside = np.maximum(np.append(0, heights[:-1]), np.append(heights[1:], 0))
    return peaks[heights >= RIPPLE * beside]


def _peaks(y: Array, least: float) -> NDArray[np.intp]:
    """Where y has risen by over ``least``, and then falls by as much. The browser has no ``find_peaks``."""
    turning = np.flatnonzero(np.diff(np.diff(y) > 0)) + 1
    peaks, lowest, peak = [], y[0], None
    for n in [*turning, len(y) - 1]:
        if peak is None:
            lowest = min(lowest, y[n])
            if y[n] > lowest + least:
                peak = n
        elif y[n] > y[peak]:
            peak = n
        elif y[n] < y[peak] - least:
            peaks.append(peak)
            lowest, peak = y[n], None
    return np.array(peaks, np.intp)


def traced_intensities(solution: Solution) -> tuple[Array, Array]:
    """Times that resolve the solution and include its extremes, and the two intensities at them."""
    analysis = analysis_of(solution)
    t = np.union1d(resolved_times(analysis.run, TRACED), analysis.extremes.t)
    return t, _intensities(solution, t)


@dataclass(frozen=True)
class Frames:
    """Even times ``t``. Frame n shows the mean over the ``moments`` whose indices are ``exposed[n]``."""

    t: Array
    moments: Array
    exposed: NDArray[np.intp]

    @property
    def averaged(self) -> bool:
        """Whether the run swings faster than the frames can follow, so that some show whole swings."""
        return len(self.moments) > len(self.t)

    def mean(self, values: Array) -> Array:
        """From a row for each moment to a row for each frame."""
        return values[self.exposed].mean(axis=1)


def frames_of(solution: Solution, count: int) -> Frames:
    """So many frames, over the part of a run that can be trusted."""
    t = np.linspace(0, solution.trusted_until, count)
    moments, index = np.unique(_exposures(solution, t), return_inverse=True)
    return Frames(t, moments, index.reshape(count, -1))


def _exposures(solution: Solution, columns: Array) -> Array:
    """For each of the even times ``columns``, a row of moments whose mean shows what happens around it.

    They are that time itself, unless an intensity swings too quickly for the columns. Then they stand for the
    whole swings that the column touches; or only for its own stretch of time, if a packet may be moving on.
    """
    t, intensities = traced_intensities(solution)
    width = columns[1] - columns[0]
    has_packets = bool(analysis_of(solution).run.problem.state.packets)
    moments, depths = np.repeat(columns[:, None], LEVELS, axis=1), np.zeros(len(columns))
    for well, y in enumerate(intensities.T):
        peaks = turns(y)[0]
        if len(peaks) < 2:
            continue
        first = (np.searchsorted(t[peaks], columns - width / 2) - 1).clip(0, len(peaks) - 2)
        last = np.searchsorted(t[peaks], columns + width / 2).clip(first + 1, len(peaks) - 1)
        start, end = t[peaks[first]], t[peaks[last]]
        period = (end - start) / (last - first)
        quick = (period < QUICK * width) & (start - period < columns) & (columns < end + period)
        for n in np.flatnonzero(quick):
            span = slice(peaks[first[n]], peaks[last[n]] + 1)
            if (depth := np.ptp(y[span])) > depths[n]:  # the well that swings more has the say
                stretch = _around(t, columns[n], width) if has_packets else t[span]
                moments[n], depths[n] = _typical(solution, stretch, well), depth
    return moments


def _around(t: Array, middle: float, width: float) -> Array:
    """The two ends of a column, and the times ``t`` between them."""
    start, end = max(middle - width / 2, t[0]), min(middle + width / 2, t[-1])
    return np.union1d(np.linspace(start, end, LEVELS + 1), t[t.searchsorted(start) : t.searchsorted(end)])


def _typical(solution: Solution, t: Array, well: int) -> Array:
    """Share the time equally among ranges of one intensity, and find a moment at the mean of each range."""
    edges = np.linspace(t[:-1], t[1:], SUBDIVISIONS + 1, axis=1)
    moments, durations = ((edges[:, :-1] + edges[:, 1:]) / 2).ravel(), np.diff(edges).ravel()
    y = _intensities(solution, moments)[:, well]
    order = np.argsort(y)
    time, integral = (np.append(0, np.cumsum(each[order])) for each in (durations, durations * y))
    means = np.diff(np.interp(np.linspace(0, time[-1], LEVELS + 1), time, integral)) * LEVELS / time[-1]
    return np.asarray(moments[np.abs(y - means[:, None]).argmin(axis=1)])


def _intensities(solution: Solution, t: Array) -> Array:
    return np.abs(solution.charges(t)) ** 2
