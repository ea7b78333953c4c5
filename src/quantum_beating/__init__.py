"""A particle in two point wells, after Carlone, Figari and Negulescu (arXiv:1610.00379).

The names in ``__all__`` are the public interface. Equation numbers in docstrings are the paper's.
"""

import importlib
from typing import Any

from .migrations import enter_old_names
from .physics.errors import BlowUpError, ResolutionError
from .physics.model.problem import Problem
from .physics.model.states import State
from .physics.model.stationary import stationary_states
from .physics.model.wells import DoubleWell
from .physics.reading.solution import Solution
from .physics.reading.verdict import Verdict
from .physics.solve import solve
from .version import __version__ as __version__

enter_old_names()

__all__ = [
    "BlowUpError",
    "DoubleWell",
    "Problem",
    "ResolutionError",
    "Solution",
    "State",
    "Verdict",
    "load",
    "plot_density",
    "plot_intensities",
    "solve",
    "stationary_states",
    "sweep",
]
# These load when they are first used, so that the solver alone needs only NumPy, SciPy and threadpoolctl.
_ON_DEMAND = {
    "load": ".runs.load",
    "sweep": ".runs.sweep",
    "plot_density": ".plots.solution",
    "plot_intensities": ".plots.solution",
}


def __getattr__(name: str) -> Any:
    if name in _ON_DEMAND:
        return getattr(importlib.import_module(_ON_DEMAND[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_ON_DEMAND})
