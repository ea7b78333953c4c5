"""The film of a run, as plain lists: the density, the strengths of the wells, and where the mass is."""

import numpy as np

from ..physics.arguments import Array
from ..physics.reading.masses import masses_at_the_wells
from ..physics.reading.reach import binding
from ..physics.reading.solution import Solution, analysis_of, reading_with_advice
from ..plots.density import mean_density
from ..plots.swings import frames_of
from .channel import Message

FRAMES = 201  # so that a round final time gives round times
POSITIONS = 161
DIGITS = 5  # of the largest value of each kind, which is finer than any screen
NOTICEABLE = 0.1  # if a greater share of the frames are means over quick swings, the page says so


def film(solution: Solution) -> Message:
    """Each list has a row for each frame. In space ψ is infinite at the wells, so there is no density."""
    run = analysis_of(solution).run
    frames = frames_of(solution, FRAMES)
    strengths = run.problem.law_at(frames.moments).strengths(run.charges(frames.moments))
    reach = binding(run).reach
    extent = run.problem.state.extent
    edges = np.linspace(-extent, extent, POSITIONS + 1)
    with reading_with_advice("choose a shorter t_end"):
        shares = masses_at_the_wells(run, frames.moments, reach) / run.problem.state.mass
    return {
        "t": frames.t.tolist(),
        "averaged": bool(np.mean(np.ptp(frames.exposed, axis=1) > 0) > NOTICEABLE),
        "a": run.problem.a,
        "strengths": _rounded(frames.mean(strengths)),
        "reach": reach,
        "shares": _rounded(frames.mean(shares)),
        "extent": extent,
        "density": _rounded(mean_density(solution, frames, edges))
        if run.problem.state.dimension == 1
        else None,
    }


def _rounded(values: Array) -> list[list[float]]:
    largest = np.abs(values).max() or 1
    return values.round(DIGITS - int(np.log10(largest))).tolist()
