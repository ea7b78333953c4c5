"""Run the code of the page's editor, and find the last solution that it made."""

import inspect
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Any

from ..error_state import numpy_defaults
from ..physics.errors import EarlyStop
from ..physics.reading.solution import Solution
from ..physics.run import Run
from ..physics.solve import solution_of, solve, start
from ..physics.stepping import Method

FILE = "your code"  # its name in tracebacks
PRELUDE = "import numpy as np, quantum_beating as qb"


def last_solution(code: str, finish: Callable[[Method], Run]) -> Solution | None:
    """While the code runs, ``qb.solve`` leaves its stepping to ``finish``, which can draw as it goes."""
    latest = None

    @wraps(solve)
    def watched_solve(*args: Any, partial: bool = False, progress: bool = False, **keywords: Any) -> Solution:
        nonlocal latest
        inspect.signature(solve).bind(*args, **keywords)  # so that a mistake is not laid at ``start``'s door
        with numpy_defaults():
            run = finish(start(*args, **keywords))
        latest = Solution(run)  # which stands, if the next line raises and the code goes on
        latest = solution_of(run, partial)
        return latest

    names: dict[str, Any] = {"__name__": "__main__"}
    exec(PRELUDE, names)
    package = names["qb"]
    package.solve = watched_solve
    try:
        exec(compile(code, FILE, "exec"), names)
    except EarlyStop as stop:
        print(f"{explained(stop, code)}\nThe code has ended there. With partial=True, it would go on.")
        return stop.solution
    except SystemExit as ending:
        if ending.code:
            raise
    finally:
        package.solve = solve
    named = names.get("solution")  # it may have come by another way, as from a pickle
    return latest or (named if isinstance(named, Solution) else None)


def explained(error: BaseException, code: str) -> str:
    """The package's own words, or else the error's name; and the line of the reader's code, if any."""
    text = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError):
        text += ". In the browser, code can import NumPy, the standard library and quantum_beating's solver."
    # A fault in the reader's own function is the cause of the package's error, and lies deeper.
    frames = traceback.extract_tb(error.__traceback__)
    if error.__cause__:
        frames += traceback.extract_tb(error.__cause__.__traceback__)
    numbers = [frame.lineno for frame in frames if frame.filename == FILE]
    if isinstance(error, SyntaxError) and error.filename == FILE:
        text = f"{type(error).__name__}: {error.msg}"
        numbers = [error.lineno]
    if not numbers:
        return text
    line = dict(enumerate(code.split("\n"), 1)).get(numbers[-1] or 0, "")  # the editor has no line numbers
    return f"Line {numbers[-1]}: {text}\n    {line.strip()}"
