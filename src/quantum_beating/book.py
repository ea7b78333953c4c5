"""What a notebook needs beside ``quantum_beating``. The manual's page on writing a chapter documents it.

Readers copy notebooks, so these names are public. Add one only if a chapter cannot do without it.
"""

from .presentation.attempts import attempt, remarks, sample_times
from .presentation.drawing import intensity_curves, legend_above
from .presentation.explorer import Slider, explore, film_frame
from .presentation.page import Page, opening_figure
from .presentation.prose import num, say, table
from .presentation.quadrature import quadrature
from .presentation.style import AMBER, GREEN, GREY, INK, LEFT, PURPLE, RIGHT
from .running.single.experiment import Experiment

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
    "num",
    "opening_figure",
    "quadrature",
    "remarks",
    "sample_times",
    "say",
    "table",
]
