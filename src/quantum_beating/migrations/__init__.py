"""Let ``pickle`` find the classes that releases 1.0 to 1.2 have pickled, and that have moved or gone."""

import sys
from types import ModuleType

from ..physics.model.problem import Problem
from ..physics.model.recording import Recording
from ..physics.model.states import State
from ..physics.model.wells import BoundState, DoubleWell
from ..physics.reading.verdict import Verdict
from ..physics.run import Statistics
from ..physics.trajectory import Breakpoint
from .pickles import FirstSolution, Remains

# For each module within ``physics``, the names that it had, with the classes that take their place.
PICKLED: dict[str, dict[str, type]] = {
    # Release 1.0
    "adaptive": {"FaintChirp": Remains},
    "contours": {"Chirp": Remains},
    "long_times": {"Fate": Verdict},
    "problem": {"Problem": Problem},
    "solution": {"Solution": FirstSolution, "Statistics": Statistics},
    "states": {"State": State},
    "wells": {"BoundState": BoundState, "DoubleWell": DoubleWell},
    # Release 1.1
    "adaptive.chirp": {"FaintChirp": Remains, "FaintChirps": Remains},  # the second is of 1.2
    "adaptive.scan": {"DriveScan": Remains},
    "adaptive.trajectory": {"Trajectory": Remains},
    # Release 1.2
    "reading.solution": {"Statistics": Statistics},
    "reading.verdict": {"Survey": Remains},
    "trajectory": {"Onset": Breakpoint},
    "model.drive": {"Recording": Recording},
}


def enter_old_names() -> None:
    """Add each name to its module, which is made if it is gone. A name that still exists stays as it is."""
    for path, classes in PICKLED.items():
        name = f"quantum_beating.physics.{path}"
        names = vars(sys.modules.setdefault(name, ModuleType(name)))
        names.update(classes | names)
