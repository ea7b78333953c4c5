"""One run, from its parameters to what it has found."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..error_state import numpy_defaults
from ..parameters.decide import derived_names
from ..parameters.stored import FORMAT_VERSION, versions
from ..physics.model.drive import Sine, factors
from ..physics.model.problem import Problem, law_of
from ..physics.model.wells import DoubleWell
from ..physics.reading.sampling import resolved_times
from ..physics.reading.solution import Solution, analysis_of
from ..physics.solve import solve
from .csv_text import csv_text

FINDINGS = (
    "status",
    "outcome",
    "error_estimate",
    "error_until",
    "t_reached",
    "blow_up_time",
    "blow_up_error",
    "imbalance",
    "last_crossing",
    "max_intensity_left",
    "max_intensity_right",
    "message",
)
LATER_FINDINGS = ("reason", "mass_left", "mass_right", "mass_escaped", "reach")  # older results lack these
RECORDED = 1e-7  # a quick drive is recorded no better than this, since its times are rounded


@dataclass(frozen=True)
class Result:
    """The contents of ``summary.json``, and the solution as far as it got."""

    summary: dict[str, Any]
    solution: Solution | None = None

    @classmethod
    def failure(cls, parameters: dict[str, Any], message: str) -> "Result":
        return cls(_summary(parameters, status="failed", message=message))

    def files(self) -> dict[str, bytes]:
        """The result files, in the order in which to write them: the summary vouches for the rest."""
        files = {}
        if self.solution is not None:
            files["charges.csv"] = charges_csv(self.solution)
        files["summary.json"] = json.dumps(self.summary, indent=2, allow_nan=False) + "\n"
        return {name: text.encode() for name, text in files.items()}


def charges_csv(solution: Solution) -> str:
    """The text of ``charges.csv``."""
    t = analysis_of(solution).times_with_peaks
    q = solution.charges(t).view(float).T
    return csv_text(dict(zip(("t", "re_q1", "im_q1", "re_q2", "im_q2"), (t, *q), strict=True)))


def _summary(parameters: dict[str, Any], **findings: Any) -> dict[str, Any]:
    head = {
        "format_version": FORMAT_VERSION,
        "parameters": parameters,
        "derived": derived_names(parameters),
        "derived_from": {"alpha": parameters["alpha"]},
        "versions": versions(),
    }
    return head | dict.fromkeys((*FINDINGS, *LATER_FINDINGS, "statistics")) | findings


def problem_of(p: Mapping[str, Any]) -> Problem:
    """The problem that the parameters of a run describe."""
    well = DoubleWell(p["a"], p["gamma1"], p["gamma2"], p["dimension"])
    return Problem.beating(well, p["alpha"], p["beta"], p["sigma"], drive_of(p), p["feedback"])


def drive_of(p: Mapping[str, Any]) -> Sine | None:
    """The drive that they describe, if it has any effect."""
    is_driven = p["omega"] and (p["drive1"] or p["drive2"])
    return Sine(p["drive1"], p["drive2"], p["omega"]) if is_driven else None


def solve_and_judge(parameters: dict[str, Any]) -> Result:
    """Solve, estimate the error and judge the outcome, for parameters from ``complete``."""
    p = parameters
    return judge(solve(problem_of(p), p["t_end"], p["tol"], p["method"], p["steps"], partial=True), p)


@numpy_defaults()
def judge(solution: Solution, parameters: dict[str, Any]) -> Result:
    """What a solution shows. If it is not the one that the parameters describe, the summary says so."""
    found = findings_of(solution)
    notes = [found["message"]] if found["message"] else []
    if (parameters["drive1"] or parameters["drive2"]) and not parameters["omega"]:
        notes.append("omega is 0, so drive1 and drive2 have no effect")
    if not _is_described_by(solution, parameters):
        found["edited"] = True
        notes.append("the notebook was edited, so the parameters do not describe this run")
    return Result(_summary(parameters, **found | {"message": _joined(notes)}), solution)


def findings_of(solution: Solution) -> dict[str, Any]:
    """Those of the findings that a solution has."""
    notes = [solution.stopped] if solution.stopped else []
    status = "blow-up" if solution.blow_up_time else "failed" if solution.stopped else "ok"
    found: dict[str, Any] = {
        "status": status,
        "t_reached": solution.t_end,
        "statistics": asdict(solution.stats),
    }
    if analysis_of(solution).has_estimate:
        error = solution.estimate_error(solution.trusted_until)
        found["error_estimate"] = error if math.isfinite(error) else None
        found["error_until"] = solution.trusted_until
        if not math.isfinite(error):
            notes.append(
                "there is no error estimate, because a finer run ends early; do not rely on this one"
            )
    if status != "failed":
        verdict = solution.verdict(error)
        found |= {name: value for name, value in asdict(verdict).items() if value == value}  # NaN is no value
        found["blow_up_time"] = solution.blow_up_time
        if verdict.outcome == "blow-up":
            found["blow_up_error"] = analysis_of(solution).blow_up_error
        elif status == "blow-up":
            notes.append("a finer run does not confirm that, so do not rely on it")
    if solution.stats.capped:
        notes.append(f"the iteration (53) stopped at its cap in {solution.stats.capped} steps")
    left, right = np.abs(solution.charges(analysis_of(solution).times_with_peaks)).max(axis=0) ** 2
    found |= {
        "max_intensity_left": float(left),
        "max_intensity_right": float(right),
        "message": _joined(notes),
    }
    return found


def _joined(notes: list[str]) -> str:
    return "; ".join(notes).replace(".; ", "; ")


def _is_described_by(solution: Solution, p: Mapping[str, Any]) -> bool:
    try:
        problems = solution.problem, problem_of(p)
    except ValueError:
        return False
    t = resolved_times(analysis_of(solution).run)
    ours, theirs = (law_of(each).driven(factors(each.drive, t)) for each in problems)
    same_problem = repr(problems[0].state) == repr(problems[1].state) and ours.agrees_with(theirs, RECORDED)
    if solution.method == "adaptive":
        same_grid = solution.tol == p["tol"]
    else:
        same_grid = bool(solution.stopped) or solution.stats.steps == p["steps"]
    same_end = bool(solution.stopped) or solution.t_end == p["t_end"]
    return same_problem and same_grid and same_end and solution.method == p["method"]
