"""``load``: the solution of a stored run. It is solved again, and held against the stored charges."""

import os
import warnings
from pathlib import Path

import numpy as np

from ..error_state import numpy_defaults
from ..parameters.decide import complete
from ..parameters.stored import summary_parameters
from ..parameters.text import located
from ..physics.reading.check import refuse_other_charges
from ..physics.reading.solution import Solution, analysis_of
from ..physics.solve import solve
from .result import problem_of, settings_of
from .result_folder import stored_summary


@numpy_defaults()
def load(folder: str | os.PathLike[str]) -> Solution:
    """The solution of the run in ``folder``, which ``experiment`` or a sweep of any release has written.

    The run is solved again from its parameters, and the result is held against its ``charges.csv``. One that
    has ended early is returned as far as it got, and ``Solution.stopped`` says why.

    Raises:
        ValueError: if the folder holds no run, if an edited notebook has made it, or if its charges are not
            those of its parameters.

    Examples:
        >>> import tempfile
        >>> import quantum_beating as qb
        >>> with tempfile.TemporaryDirectory() as out:
        ...     rows = qb.sweep({"sigma": [0.3], "t_end": 10, "tol": 1e-6}, out, jobs=1, progress=False)
        ...     solution = qb.load(f"{out}/runs/00001")
        >>> (abs(solution.charges(10)) ** 2).round(3)
        array([[0.131, 0.099]])
    """
    path = Path(folder).expanduser()
    with located(path):
        summary = stored_summary(path)
        if not summary:
            raise ValueError(
                "there is no whole summary.json here. Only experiment and a sweep write one, and a sweep's "
                "runs are in folders such as runs/00001"
            )
        parameters = complete(summary_parameters(summary))
        if summary["t_reached"] is None:
            raise ValueError(f"this run has no solution, since it failed with {summary['message']}")
    with located(path / "charges.csv"):
        stored = np.loadtxt(path / "charges.csv", delimiter=",", skiprows=1, ndmin=2, usecols=range(5))
        end = parameters["t_end"] if summary["status"] == "ok" else summary["t_reached"]
        if not np.isclose(stored[-1:, 0], end, atol=0).any():
            raise ValueError(f"it does not end at t = {end:g}, as summary.json says; one of them was edited")
        solution = solve(problem_of(**parameters), *settings_of(**parameters), partial=True)
        refuse_other_charges(analysis_of(solution).run, stored, summary["error_estimate"])
    if solution.t_end < summary["t_reached"] and not solution.blow_up_time:
        warnings.warn(f"{path} goes on further than can be trusted: {solution.stopped}", stacklevel=3)
    return solution
