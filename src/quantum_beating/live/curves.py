"""The intensities against time, as plain lists that are small enough to send."""

import numpy as np

from ..physics.arguments import ROUNDING, Array
from ..physics.model.recording import Recording
from ..physics.reading.solution import Solution, analysis_of
from ..physics.stepping import Method
from ..plots.swings import traced_intensities
from .channel import Message
from .controls import Pulse

BINS = 1000  # about the pixels across a plot. Of the points in each, only the extremes are sent
READINGS = 401  # even times at which the pointer reads the curves. A laptop has a pixel for each
TOWERING = 100  # times the initial height. Beside a higher peak, a linear axis shows nothing of the rest
FLOOR = 1e-3  # of the initial height: the least that a logarithmic axis shows
LOOKS = 16  # at each piece of a drive, to find its pulses
AT_REST = 0.01  # a drive rests where it differs from 1 by less than this share of its largest difference
LEAST_REST = 0.05  # of the time. A drive that rests less, as a sine does, has no pulses
MAX_PULSES = 50  # more would be a pattern, and no marks


class Growth:
    """The curves of a run while it is solved. They go through its nodes, which costs next to nothing."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self.steps_told = 0

    def more(self) -> Message:
        """The part that was added since the last call."""
        path, first = self.method.path, self.steps_told
        self.steps_told = len(path)
        t = np.array(path.starts[first:])[:, None] + np.outer(path.lengths[first:], path.nodes)
        intensities = np.abs(path.charges[first:].reshape(-1, 2)) ** 2
        points = _thinned(t.ravel(), intensities, self.method.t_end)
        return points | {"end": self.method.t_end, "fresh": first == 0}


def curves(solution: Solution) -> Message:
    """Both intensities, with every extreme that the eye could see, and what the plot marks."""
    problem = analysis_of(solution).run.problem
    t, intensities = traced_intensities(solution)
    even = np.linspace(0, solution.t_end, READINGS)
    height = problem.size**2
    is_logarithmic = solution.blow_up_time is not None or intensities.max() > TOWERING * height
    return _thinned(t, intensities, solution.t_end) | {
        "end": solution.t_end,
        "readings": _as_lists(even, np.abs(solution.charges(even)) ** 2),
        "floor": FLOOR * height if is_logarithmic else None,
        "pulses": _pulses(problem.drive) if problem.drive else [],
    }


def _thinned(t: Array, intensities: Array, t_end: float) -> Message:
    """The two ends, and where either curve is highest and lowest in each bin of the times up to ``t_end``."""
    places = np.linspace(0, t_end, BINS + 1).searchsorted(t, "right")
    _, firsts, bins = np.unique(places, return_index=True, return_inverse=True)
    is_kept = np.zeros(len(t), bool)
    is_kept[:1] = is_kept[-1:] = True
    for curve in (*intensities.T, *-intensities.T):
        highest = np.flatnonzero(curve == np.maximum.reduceat(curve, firsts)[bins])
        _, one_in_each_bin = np.unique(bins[highest], return_index=True)
        is_kept[highest[one_in_each_bin]] = True
    return _as_lists(t[is_kept], intensities[is_kept])


def _as_lists(t: Array, intensities: Array) -> Message:
    left, right = intensities.T.tolist()
    return {"t": t.tolist(), "left": left, "right": right}


def _pulses(drive: Recording) -> list[list[float]]:
    """When each begins and ends: the pulse of the controls, or wherever a drive leaves its rest at 1."""
    if isinstance(drive.function, Pulse):
        return [[drive.function.begins, drive.function.ends]]
    starts = drive.starts[:, None] + np.outer(drive.lengths, np.arange(LOOKS) / LOOKS)
    edges = np.append(starts, drive.t_end)
    difference = np.abs(drive((edges[:-1] + edges[1:]) / 2) - 1).max(axis=1)
    is_on = difference > max(AT_REST * difference.max(), drive.noise + ROUNDING)
    switches = edges[np.flatnonzero(np.diff(is_on, prepend=False, append=False))]
    rest = np.diff(edges)[~is_on].sum()
    if rest < LEAST_REST * drive.t_end or len(switches) > 2 * MAX_PULSES:
        return []
    return switches.reshape(-1, 2).tolist()
