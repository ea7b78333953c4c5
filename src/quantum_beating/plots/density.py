"""The picture of the density, for the book and the live page alike. A pixel shows the mean over its cell."""

import numpy as np

from ..physics.arguments import Array
from ..physics.reading.masses import FAINTEST, cell_masses
from ..physics.reading.solution import Solution, analysis_of, reading_with_advice
from .swings import Frames


def mean_density(solution: Solution, frames: Frames, edges: Array, faintest: float = FAINTEST) -> Array:
    """A row for each frame, with the mean of |ψ|² between each two ``edges``.

    ``faintest`` is the least share of the brightest pixel that the picture will show.
    """
    with reading_with_advice("look less far from the wells"):
        masses = cell_masses(analysis_of(solution).run, frames.moments, edges, faintest)
    return frames.mean(masses) / np.diff(edges)
