"""A particle in two point wells, after Carlone, Figari and Negulescu (arXiv:1610.00379).

The names in ``__all__`` are the public interface. Equation numbers in docstrings are the paper's.
"""

import importlib
from typing import Any

from .physics.errors import BlowUpError, ResolutionError
from .physics.model.problem import Problem
from .physics.model.states import State
from .physics.model.stationary import stationary_states
from .physics.model.wells import DoubleWell
from .physics.reading.solution import Solution
from .physics.reading.verdict import Verdict
from .physics.solve import solve
from .released import enter_old_names

enter_old_names()

__version__ = "1.4.0"
__all__ = [
    "BlowUpError",
    "DoubleWell",
    "Problem",
    "ResolutionError",
    "Solution",
    "State",
    "Verdict",
    "plot_density",
    "plot_intensities",
    "solve",
    "stationary_states",
    "sweep",
]
# These load when they are first used, so that the solver alone needs only NumPy, SciPy and threadpoolctl.
_ON_DEMAND = {
    "sweep": ".running.sweeps.dispatch",
    "plot_density": ".presentation.plots",
    "plot_intensities": ".presentation.plots",
}


def __getattr__(name: str) -> Any:
    if name in _ON_DEMAND:
        return getattr(importlib.import_module(_ON_DEMAND[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_ON_DEMAND})
