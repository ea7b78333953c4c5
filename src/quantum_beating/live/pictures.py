"""What the live page draws, as plain lists that are small enough to send."""

from typing import Any

import numpy as np

from ..physics.reading.solution import Solution
from ..presentation.density import density_picture
from ..presentation.swings import traced_intensities

BINS = 1000  # about the pixels across a plot. Of the points in each, only the extremes are sent
FRAMES, POSITIONS = 161, 161
DIGITS = 5


def intensities(solution: Solution) -> dict[str, Any]:
    """Both against time, with every extreme that the eye could see."""
    t, y = traced_intensities(solution)
    edges = t.searchsorted(np.linspace(0, t[-1], BINS + 1)[:-1])
    bins = edges.searchsorted(np.arange(len(t)), "right") - 1
    kept = [0, len(t) - 1]
    for column in (*y.T, *-y.T):
        highest = np.flatnonzero(column == np.maximum.reduceat(column, edges)[bins])
        kept += highest[np.unique(bins[highest], return_index=True)[1]].tolist()
    t, (left, right) = t[np.unique(kept)], y[np.unique(kept)].T
    return {"t": t.tolist(), "left": left.tolist(), "right": right.tolist(), "stopped": solution.stopped}


def density(solution: Solution) -> dict[str, Any]:
    """The mean of |ψ|² around even positions, with a row for each frame of a film."""
    state = solution.problem.state
    picture = density_picture(solution, state.extent, FRAMES, POSITIONS)
    digits = DIGITS - int(np.log10(picture.density.max() or 1))
    return {
        "t": picture.t.tolist(),
        "x": ((picture.edges[:-1] + picture.edges[1:]) / 2).tolist(),
        "rows": picture.density.round(digits).tolist(),
        "a": state.a,
        "quick": picture.averaged,
    }
