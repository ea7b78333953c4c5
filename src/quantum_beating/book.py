"""What a notebook needs beside ``quantum_beating``. The manual's page on writing a chapter documents it.

Readers copy notebooks, so these names are public. Add one only if a chapter cannot do without it.
"""

from .chapter.attempts import attempt, long_runs, remarks, sample_times
from .chapter.drawing import intensity_curves, legend_above
from .chapter.experiment import Experiment
from .chapter.explorer import Slider, explore, film_frame
from .chapter.page import Page, opening_figure
from .chapter.prose import num, say, table
from .chapter.quadrature import quadrature
from .plots.style import AMBER, GREEN, GREY, INK, LEFT, PURPLE, RIGHT

__all__ = [
    "AMBER",
    "GREEN",
    "GREY",
    "INK",
    "LEFT",
    "PURPLE",
    "RIGHT",
    "Experiment",
    "Page",
    "Slider",
    "attempt",
    "explore",
    "film_frame",
    "intensity_curves",
    "legend_above",
    "long_runs",
    "num",
    "opening_figure",
    "quadrature",
    "remarks",
    "sample_times",
    "say",
    "table",
]
