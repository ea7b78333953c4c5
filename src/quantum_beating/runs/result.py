"""One run, from its parameters to what it has found."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from ..error_state import numpy_defaults
from ..parameters.decide import derived_names
from ..parameters.stored import FIRST_PARAMETERS, FORMAT_VERSION, versions
from ..parameters.values import Parameters
from ..physics.model.drive import Sine, factors
from ..physics.model.problem import Problem, law_of
from ..physics.model.wells import DoubleWell
from ..physics.reading.sampling import resolved_times
from ..physics.reading.solution import Solution, analysis_of
from ..physics.reading.wording import sentence
from ..physics.solve import solve
from .csv_text import csv_text
from .outputs import as_json

Summary = dict[str, Any]  # what ``summary.json`` holds

# The keys of a summary that say what the run has found. Every release has written these.
FIRST_KEYS = (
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
ADDED_KEYS = ("reason", "mass_left", "mass_right", "mass_escaped", "reach", "swing")  # older ones lack these
# Those of results.csv, by the release that adds them. A new one goes at the end, so that no other moves.
RESULT_COLUMNS = (
    *("run", *FIRST_PARAMETERS, *FIRST_KEYS),  # release 1.0
    *("dimension", "drive1", "drive2", "omega"),  # 1.1
    *("reason", "mass_left", "mass_right", "mass_escaped", "feedback"),  # 1.2
    "reach",  # 1.4
    "swing",  # 1.5
)
RECORDED = 1e-7  # a quick drive is recorded no better than this, since its times are rounded


@dataclass(frozen=True)
class Result:
    """The contents of ``summary.json``, and the solution as far as it got."""

    summary: Summary
    solution: Solution | None = None

    @classmethod
    def failure(cls, parameters: Parameters, message: str) -> "Result":
        return cls(_summary(parameters, status="failed", message=message))

    def files(self) -> dict[str, bytes]:
        """The result files, in the order in which to write them: the summary vouches for the rest."""
        summary = {"summary.json": f"{json.dumps(self.summary, indent=2, allow_nan=False)}\n".encode()}
        return {"charges.csv": charges_csv(self.solution).encode(), **summary} if self.solution else summary


def charges_csv(solution: Solution) -> str:
    """The text of ``charges.csv``."""
    t = analysis_of(solution).times_with_peaks
    q = solution.charges(t).view(float).T
    return csv_text(dict(zip(("t", "re_q1", "im_q1", "re_q2", "im_q2"), (t, *q), strict=True)))


def _summary(parameters: Parameters, **findings: Any) -> Summary:
    head = {
        "format_version": FORMAT_VERSION,
        "parameters": parameters,
        "derived": derived_names(parameters),
        "derived_from": {"alpha": parameters["alpha"]},
        "versions": versions(),
    }
    return head | dict.fromkeys((*FIRST_KEYS, *ADDED_KEYS, "statistics")) | findings


# Each of the next three takes all parameters of a run, as in ``problem_of(**parameters)``.


def problem_of(
    a: float,
    gamma1: float,
    gamma2: float,
    dimension: int,
    alpha: float,
    beta: float,
    sigma: float,
    feedback: float,
    **others: Any,
) -> Problem:
    """The problem that the parameters describe."""
    well = DoubleWell(a, gamma1, gamma2, dimension)
    return Problem.beating(well, alpha, beta, sigma, drive_of(**others), feedback)


def drive_of(drive1: float, drive2: float, omega: float, **_: Any) -> Sine | None:
    """The drive that the parameters describe, if it has any effect."""
    return Sine(drive1, drive2, omega) if omega and (drive1 or drive2) else None


def settings_of(t_end: float, tol: float, method: str, steps: int | None, **_: Any) -> tuple[Any, ...]:
    """The arguments of ``solve`` that follow the problem."""
    return t_end, tol, method, steps


def solve_and_judge(parameters: Parameters) -> Result:
    """Solve, estimate the error and judge the outcome, for parameters from ``complete``."""
    return result_of(solve(problem_of(**parameters), *settings_of(**parameters), partial=True), parameters)


@numpy_defaults()
def result_of(solution: Solution, parameters: Parameters) -> Result:
    """What a solution shows. If it is not the one that the parameters describe, the summary says so."""
    if not _is_described_by(solution, parameters):
        found = findings_of(solution, "the notebook was edited, so the parameters do not describe this run")
        return Result(_summary(parameters, **found, edited=True), solution)
    is_idle = not solution.problem.drive and (parameters["drive1"] or parameters["drive2"])
    found = findings_of(solution, "omega is 0, so drive1 and drive2 have no effect" if is_idle else "")
    return Result(_summary(parameters, **found), solution)


def findings_of(solution: Solution, remark: str = "") -> Summary:
    """Those of the findings that a solution has. A ``remark`` goes to the end of the message."""
    analysis = analysis_of(solution)
    status = "blow-up" if solution.blow_up_time else "failed" if solution.stopped else "ok"
    left, right = np.abs(solution.charges(analysis.times_with_peaks)).max(axis=0) ** 2
    found: Summary = {
        "status": status,
        "t_reached": solution.t_end,
        "blow_up_time": solution.blow_up_time,
        "blow_up_error": analysis.blow_up_error,
        "max_intensity_left": left,
        "max_intensity_right": right,
        "statistics": asdict(solution.stats),
    }
    notes = [solution.stopped.removesuffix(".")]
    if analysis.has_estimate:
        error = solution.estimate_error(solution.trusted_until)
        found.update(error_estimate=error, error_until=solution.trusted_until)
        if math.isinf(error):
            notes.append(
                "there is no error estimate, because a finer run ends early; do not rely on this one"
            )
    if status != "failed":
        found |= asdict(solution.verdict(error))
    if status == "blow-up" and math.isinf(analysis.blow_up_error):
        notes.append("a finer run does not confirm that, so do not rely on it")
    if solution.stats.capped:
        notes.append(f"the iteration (53) stopped at its cap in {solution.stats.capped} steps")
    return as_json(found | {"message": "; ".join(filter(None, [*notes, remark]))})


def _is_described_by(solution: Solution, parameters: Parameters) -> bool:
    try:
        described = problem_of(**parameters)
    except ValueError:
        return False
    t = resolved_times(analysis_of(solution).run)
    ours, theirs = (law_of(each).driven(factors(each.drive, t)) for each in (solution.problem, described))
    is_same_problem = repr(solution.problem.state) == repr(described.state) and ours.agrees_with(
        theirs, RECORDED
    )
    t_end, tol, method, steps = settings_of(**parameters)
    is_same_method = solution.method == method and (steps or solution.tol == tol)
    is_same_end = solution.stopped or (solution.t_end == t_end and steps in (None, solution.stats.steps))
    return bool(is_same_problem and is_same_method and is_same_end)


class Words(NamedTuple):
    """The first sentence of a verdict's reason, the rest of it, and what else to beware of."""

    headline: str
    details: str
    remarks: str


def in_words(found: Summary) -> Words:
    """Put a summary into words, or just its findings, for the notebook and the live page alike."""
    reason = sentence(found.get("reason") or "The run did not reach its final time.")
    headline, _, details = reason.partition(". ")
    remarks = sentence(found["message"]) if found["message"] else ""
    return Words(sentence(headline), details, "" if remarks == reason else remarks)
