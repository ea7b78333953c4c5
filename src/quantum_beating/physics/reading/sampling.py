"""Times at which to read the charges. They follow the steps, and so cannot fall in step with the motion."""

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER, composite
from ..run import Run

EVEN = 1001  # times in an even grid, which is about one for each pixel of a figure
DRAWN = 16  # times in a step, for a curve
SEARCHED = ORDER + 8  # the same for means and extremes. A step turns by up to ORDER radians
STRAIGHT = 2  # which is enough for a straight step of a uniform grid


def resolved_times(run: Run, even: int = EVEN) -> Array:
    """Times that miss no spike: an ``even`` grid, and more where the steps are short. Or the uniform grid."""
    if not run.is_adaptive:
        return run.times
    grid, spacing = np.linspace(0, run.t_end, even, retstep=True)
    starts, lengths = run.times[:-1], np.diff(run.times)
    is_opening = lengths >= starts  # the first steps are short only because they grow away from t = 0
    is_short = (lengths < DRAWN * spacing) & ~is_opening
    within = starts[is_short, None] + np.outer(lengths[is_short], np.arange(DRAWN) / DRAWN)
    return np.union1d(grid, within)


def time_rule(run: Run, start: float = 0.0) -> tuple[Array, Array]:
    """Gauss nodes and weights in every step, for an integral from ``start`` to the end of the run."""
    edges = np.append(start, run.times[run.times > start])
    return composite(edges, SEARCHED if run.is_adaptive else STRAIGHT)
