"""Open the pickles of earlier releases, by a step from each version to the next.

Releases 1.0 to 1.2 wrote no version, and their pickles hold the internal classes of their day.
Those classes are only read here, as bags of attributes. ``PICKLED`` gives ``Remains`` for each that is gone.
"""

import warnings
from typing import Any

import numpy as np

from ..error_state import numpy_defaults
from ..physics.arguments import Array
from ..physics.model.packets import NO_PACKETS
from ..physics.model.problem import Problem, freeze, thaw
from ..physics.model.recording import CHANGED, Recording
from ..physics.model.states import State
from ..physics.reading.error import PAST_BLOW_UP
from ..physics.reading.solution import Solution
from ..physics.run import blow_up_in_words
from ..physics.solve import solve
from ..pickling import Plain, packed

UNLIKE = 0.01  # charges that differ by this share of their size would show in a picture


class Remains:
    """Takes the attributes of an object whose class is gone."""


class FirstSolution(Solution):
    """A solution of release 1.0, whose fastest waves were cut off in a way that is gone. It is solved again.

    That waits until it is used, since the pickle may also hold a finer run, which nobody will ask for.
    """

    def __setstate__(self, stored: Plain) -> None:
        vars(self)["_stored"] = stored

    def __getattr__(self, name: str) -> Any:
        if "_stored" not in vars(self):
            raise AttributeError(name)
        stored = vars(self)["_stored"]
        solution = _solved_again(stored)
        _warn_if_unlike(solution, stored["_path"])
        vars(self).clear()
        vars(self).update(vars(solution))
        self.__class__ = Solution  # type: ignore[assignment]
        return getattr(self, name)

    def __reduce_ex__(self, protocol: Any) -> Any:
        self.__getattr__("t_end")  # which makes it an ordinary solution
        return self.__reduce_ex__(protocol)


def _solved_again(stored: Plain) -> Solution:
    problem, t_end = stored["problem"], stored["t_end"]
    if stored["method"] != "adaptive":
        return solve(problem, t_end, method=stored["method"], steps=stored["stats"].steps, partial=True)
    if stored["blow_up_time"] is not None:
        t_end *= PAST_BLOW_UP
    return solve(problem, t_end, stored["tol"], partial=True, check=False)


def _warn_if_unlike(solution: Solution, path: Any) -> None:
    """Release 1.0 kept the reader's own problem, which may have been edited after the run."""
    stored = _unpacked(path, "_values")[:, -1]
    ends = np.add(path.starts, path.lengths)
    compared = ends <= solution.trusted_until
    difference = np.abs(solution.charges(ends[compared]) - stored[compared]).max(initial=0)
    if difference > UNLIKE * np.abs(stored[compared]).max(initial=0):
        warnings.warn(
            f"this solution of release 1.0 was solved again, and its charges differ by {difference:.2g} from "
            "those that were stored. Its problem was edited after the run, or the motion amplifies errors",
            stacklevel=3,
        )


@numpy_defaults()
def migrated(instance: object, contents: Plain, version: int) -> Plain:
    """The contents that a pickle of today would have."""
    for step in MIGRATIONS[version:]:
        contents = step(instance, contents)
    return contents


def _to_version_3(instance: object, contents: Plain) -> Plain:
    """A problem may have a response."""
    return contents | {"response": None} if isinstance(instance, Problem) else contents


def _to_version_2(instance: object, contents: Plain) -> Plain:
    """The function of a recorded drive is packed."""
    if isinstance(instance, Problem) and isinstance(drive := contents["drive"], dict):
        return contents | {"drive": drive | {"function": packed(drive["function"])}}
    return contents


def _to_version_1(instance: object, stored: Plain) -> Plain:
    """From bare attributes."""
    if isinstance(instance, State):
        return _state(stored)
    if isinstance(instance, Problem):
        return _problem(stored)
    if isinstance(instance, Solution):
        return _second_solution(stored["_run"]) if "_run" in stored else _third_solution(stored)
    return {name: value for name, value in stored.items() if name != "_spectrum"}  # which a well had kept


MIGRATIONS = (_to_version_1, _to_version_2, _to_version_3)


def _state(stored: Plain) -> Plain:
    packets = stored.get("packets", NO_PACKETS)
    columns = packets.heights, packets.centres, packets.widths, packets.wavenumbers
    return {"dimension": 1} | stored | {"packets": columns}


def _problem(stored: Plain) -> Plain:
    later = {"dimension": 1, "drive": None, "fixed": np.zeros(2), "_from_state": (stored["a"], 1)}
    contents = later | stored
    for derived in ("initial_law", "initial_strengths", "_period"):
        contents.pop(derived, None)
    if isinstance(contents["drive"], Recording):
        contents["drive"] = dict(vars(contents["drive"]))
    return contents


def _unpacked(path: Any, buffer: str) -> Array:
    """The charges or the sources of a released trajectory; shape (steps, nodes, 2)."""
    return np.frombuffer(vars(path)[buffer], complex).reshape(-1, len(path.nodes), 2)


def _steps(path: Any) -> Plain:
    return {
        "nodes": path.nodes,
        "starts": np.array(path.starts),
        "lengths": np.array(path.lengths),
        "end": path.end,
        "charges": _unpacked(path, "_values"),
        "sources": _unpacked(path, "_sources"),
        "breaks": [tuple(onset) for onset in vars(path).get("breaks", [])],
    }


def _cut_offs(faint: Any, bands: list[int]) -> Plain:
    return {
        "tol": faint.shelf.tol,
        "bands": bands,
        "switches": faint.switches,
    }


def _second_solution(run: Any) -> Plain:
    steps, problem = _steps(run.path), run.path.problem
    if run.scan is not None:
        problem = _with_recorded_drive(problem, run.scan, run.tol)
    stopped = f"stopped at t = {run.path.end:.9g}: {run.obstacle}." if run.obstacle else ""
    if run.blow_up_time is not None:
        stopped = blow_up_in_words(steps["charges"][-1, -1], run.blow_up_time)
    return {
        "problem": problem,
        "steps": steps,
        "cut_offs": run.faint and _cut_offs(run.faint, [run.faint.band]),
        "method": run.method,
        "tol": run.tol,
        "stats": vars(run.stats),
        "blow_up_time": run.blow_up_time,
        "stopped": stopped,
        "progress": run.progress,
        "dropped": 0.0,
    }


def _with_recorded_drive(problem: Problem, scan: Any, tol: float) -> Problem:
    """Release 1.1 stored a drive by its name, beside a scan of its values."""
    recorded = thaw(freeze(problem, scan.times[-1], tol))
    assert recorded.drive is not None
    if np.abs(recorded.drive(scan.times) - scan.values).max() > max(CHANGED, tol) * scan.size:
        warnings.warn(
            "the drive no longer returns the values with which this solution was made. Its charges are those "
            "that were stored, but its error estimate and its energy go by the drive as it is now",
            stacklevel=2,
        )
    return recorded


def _third_solution(stored: Plain) -> Plain:
    path, faint = stored["_path"], stored["_faint"]
    return {
        "problem": path.problem,
        "steps": _steps(path),
        "cut_offs": faint and _cut_offs(faint, [band for _, band in faint.chirps]),
        "method": stored["method"],
        "tol": stored["tol"],
        "stats": vars(stored["stats"]),
        "blow_up_time": stored["blow_up_time"],
        "stopped": stored["stopped"],
        "progress": stored["_progress"],
        "dropped": stored["_dropped"],
    }
