"""The picture of the density, for the book and the live page alike. A pixel shows the mean over its cell."""

from dataclasses import dataclass

import numpy as np

from ..physics.arguments import Array
from ..physics.reading.masses import FAINTEST, cell_masses
from ..physics.reading.solution import Solution, analysis_of, reading_with_advice
from .swings import Frames, frames_of


@dataclass(frozen=True)
class DensityPicture:
    """``density[n, m]`` is the mean of |ψ|² from ``edges[m]`` to ``edges[m + 1]``, at the time ``t[n]``.

    If the run swings faster than these times can follow, it is also ``averaged`` over whole swings.
    """

    t: Array
    edges: Array
    density: Array
    averaged: bool


def density_picture(
    solution: Solution, reach: float, times: int, cells: int, faintest: float = FAINTEST
) -> DensityPicture:
    """At so many even ``times`` of a run on the line, and in so many even ``cells`` up to |x| = ``reach``.

    ``faintest`` is the least share of the brightest pixel that the picture will show.
    """
    frames = frames_of(solution, times)
    edges = np.linspace(-reach, reach, cells + 1)
    return DensityPicture(frames.t, edges, mean_density(solution, frames, edges, faintest), frames.averaged)


def mean_density(solution: Solution, frames: Frames, edges: Array, faintest: float = FAINTEST) -> Array:
    """A row for each frame, with the mean of |ψ|² between each two ``edges``."""
    with reading_with_advice("look less far from the wells"):
        masses = cell_masses(analysis_of(solution).run, frames.moments, edges, faintest)
    return frames.mean(masses) / np.diff(edges)
