"""Answer one request of the live page: parameters or the reader's code in, a stream of JSON messages out."""

import io
import json
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from ..parameters.decide import complete
from ..physics.errors import EarlyStop
from ..physics.reading.solution import Solution
from ..physics.solve import solve
from ..progress import ProgressLine
from ..running.single.findings import charges_csv, findings_of, problem_of
from ..running.single.words import in_words
from . import pictures

ROUGH_TOL = 1e-4  # enough for the eye, in most runs
CODE = "your code"  # the name of its file, in tracebacks
Send = Callable[[str, dict[str, Any]], None]


def warm_up() -> None:
    """Make the tables that every run needs, before the reader waits for one."""
    answer(json.dumps({"parameters": {"t_end": 1}, "stage": "quick"}), lambda kind, text: None)


def answer(request: str, emit: Callable[[str, str], None]) -> None:
    """Work on ``{"parameters": {…}}`` or ``{"code": "…"}``, and ``emit`` each kind of result as it is ready.

    With parameters, the ``"stage"`` may ask for a part: "quick" for the intensities of a loose run, "picture"
    for its density too, or "careful" for the rest.
    """

    def send(kind: str, content: dict[str, Any]) -> None:
        emit(kind, json.dumps(content, allow_nan=False))

    class Output(io.StringIO):
        def write(self, text: str) -> int:
            send("output", {"text": text})
            return len(text)

    asked = json.loads(request)
    ProgressLine.listener = lambda text: send("progress", {"text": text})
    try:
        with redirect_stdout(Output()), redirect_stderr(Output()):
            if "code" in asked:
                _show(solution := _run_code(asked["code"]), send, rough=False, with_density=True)
                _conclude(solution, send)
            else:
                _run_parameters(complete(asked["parameters"]), asked.get("stage"), send)
    except (Exception, SystemExit) as error:
        send("error", {"message": _message(error)})
    finally:
        ProgressLine.listener = None


def _run_parameters(p: dict[str, Any], stage: str | None, send: Send) -> None:
    problem = problem_of(p)
    if stage != "careful":
        rough = solve(problem, p["t_end"], max(p["tol"], ROUGH_TOL), p["method"], p["steps"], partial=True)
        _show(rough, send, rough=True, with_density=stage != "quick")
    if stage in (None, "careful"):
        solution = solve(problem, p["t_end"], p["tol"], p["method"], p["steps"], partial=True)
        _show(solution, send, rough=False, with_density=False)
        _conclude(solution, send)


def _run_code(code: str) -> Solution:
    names: dict[str, Any] = {"__name__": "__main__"}
    try:
        exec(compile(code, CODE, "exec"), names)
    except EarlyStop as stop:
        return stop.solution
    if not isinstance(solution := names.get("solution"), Solution):
        raise ValueError(
            "the code must end with a result called solution, as in: solution = qb.solve(problem, 100)"
        )
    return solution


def _show(solution: Solution, send: Send, rough: bool, with_density: bool) -> None:
    send("intensities", pictures.intensities(solution) | {"rough": rough})
    if with_density and solution.problem.dimension == 1 and solution.t_end:
        send("progress", {"text": "Computing the density"})
        try:
            send("density", pictures.density(solution))
        except ValueError as error:
            send("output", {"text": f"There is no picture of the density: {error}.\n"})


def _conclude(solution: Solution, send: Send) -> None:
    send("progress", {"text": "Estimating the error"})
    found = findings_of(solution)
    headline, details, remarks = in_words(found)
    words = {"headline": headline, "reason": details, "message": remarks}
    send("verdict", {name: found.get(name) for name in ("outcome", "error_estimate")} | words)
    send("csv", {"text": charges_csv(solution)})


def _message(error: BaseException) -> str:
    """The package's own words, or else the error's name; and the line of the reader's code, if any."""
    text = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError):
        text += (
            ". In the browser, the code can import NumPy, the standard library and quantum_beating's solver"
        )
    # A fault in the reader's own function is the cause of the package's error, and lies deeper.
    frames = [
        frame
        for each in (error, error.__cause__)
        if each
        for frame in traceback.extract_tb(each.__traceback__)
    ]
    lines = [frame.lineno for frame in frames if frame.filename == CODE]
    return f"Line {lines[-1]}: {text}" if lines else text
