"""Run the code of the page's editor, and find the last solution that it made."""

import ast
import inspect
import sys
import traceback
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, NoReturn

from ..error_state import numpy_defaults
from ..physics.errors import EarlyStop
from ..physics.reading.solution import Solution
from ..physics.solve import handed_out, solve, start
from ..physics.stepping import Method
from .prompts import without_prompts

FILE = "your code"  # its name in tracebacks
PRELUDE = "import numpy as np, quantum_beating as qb; from quantum_beating import *"
NO_PLOTS = "This page has no Matplotlib. It draws the last solution by itself."
# What to say in place of those of the package's functions that need more than a browser has.
BEYOND = {
    "sweep": "This page cannot do a sweep, which needs processes and files. A loop over qb.solve works.",
    "load": "This page has no files, and so cannot load a run. Give its parameters to qb.solve.",
    "plot_density": NO_PLOTS,
    "plot_intensities": NO_PLOTS,
}
NO_INPUT = "This page cannot ask for input. Write the value into the code."


class ReaderCode:
    """``solution`` is the last that the code has made, even if it has failed since."""

    def __init__(self, code: str, finish: Callable[[Method, bool | None], Solution]) -> None:
        self.solution: Solution | None = None
        self._code = code
        self._finish = finish

    def run(self) -> None:
        """Meanwhile ``qb.solve`` leaves its stepping to ``finish``, which can draw as it goes."""
        from unittest.mock import patch  # only here, since it would delay the page's first run

        names: dict[str, Any] = {"__name__": "__main__", "input": partial(_refuse, NO_INPUT)}
        stand_ins = {name: partial(_refuse, why) for name, why in BEYOND.items()}
        try:
            with patch.dict(sys.modules["quantum_beating"].__dict__, stand_ins, solve=self._watched_solve()):
                exec(PRELUDE, names)
                _execute(self._code, names)
        except EarlyStop as stop:
            print(
                f"{explained(stop, self._code)}\nThe code has ended there. With partial=True, it would go on."
            )
            self.solution = stop.solution
        except SystemExit as ending:
            if ending.code:
                raise
        finally:
            named = names.get("solution")  # it may have come by another way, as from a pickle
            if not self.solution and isinstance(named, Solution):
                self.solution = named

    def _watched_solve(self) -> Callable[..., Solution]:
        @wraps(solve)
        def watched(
            *args: Any,
            partial: bool = False,
            progress: bool = False,
            check: bool | None = None,
            **keywords: Any,
        ) -> Solution:
            inspect.signature(solve).bind(*args, **keywords)  # lest a mistake be laid at ``start``'s door
            with numpy_defaults():
                # It stands even if the next line raises, and the code goes on.
                self.solution = self._finish(start(*args, **keywords), check)
            return handed_out(self.solution, partial)

        return watched


def _refuse(why: str, *_: Any, **__: Any) -> NoReturn:
    raise ValueError(why)


def _execute(text: str, names: dict[str, Any]) -> None:
    """An expression behind a prompt prints its value, as it does in the manual."""
    plain_lines, prompted, printed = without_prompts(text)
    statements = ast.parse("\n".join(plain_lines), FILE).body
    if printed:
        lines = f"line {printed[0]}" if len(printed) == 1 else f"lines {', '.join(map(str, printed))}"
        print(f"(Not run, since it stands where the manual has printed output: {lines}.)")
    for statement in statements:
        if statement.lineno in prompted:
            exec(compile(ast.Interactive([statement]), FILE, "single"), names)
        else:
            exec(compile(ast.Module([statement], []), FILE, "exec"), names)


def explained(error: BaseException, code: str) -> str:
    """The package's own words, or else the error's name; and the line of the reader's code, if any."""
    text = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError) and error.name == "matplotlib":
        text = NO_PLOTS
    elif isinstance(error, ImportError):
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
