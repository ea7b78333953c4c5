"""The page of a notebook that makes one run and saves it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...parameters.decide import complete
from ...parameters.values import RUN_DEFAULTS
from ...physics.reading.solution import Solution
from ...presentation.front_end import starting_folder
from ...presentation.page import Page
from ...presentation.prose import num, plain, say, verbatim
from . import findings, kernel_results
from .words import in_words

FOUND = ("outcome", "error_estimate", "last_crossing", "blow_up_time", "mass_left", "mass_right")


class Experiment(Page):
    """A ``Page`` that judges a run and saves its result files.

    The parameters of a run that ``names`` leaves out have their defaults. ``output_dir`` and ``overwrite``
    may be left out too. A folder that cannot take the result is refused at once.

    Examples:
        >>> import tempfile
        >>> import quantum_beating as qb
        >>> problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), alpha=0.1, sigma=0.1)
        >>> with tempfile.TemporaryDirectory() as output_dir:
        ...     given = {"sigma": 0.1, "t_end": 5, "tol": 1e-5, "output_dir": output_dir}
        ...     page = Experiment(given, "sigma t_end tol output_dir")
        ...     summary, folder = page.save(qb.solve(problem, 5, 1e-5))  # doctest: +ELLIPSIS
        The files `charges.csv` and `summary.json` are in ...
        >>> summary["status"], summary["message"]
        ('ok', '')
    """

    def __init__(self, namespace: dict[str, Any], names: str | Mapping[str, Any], optional: str = "") -> None:
        super().__init__(namespace, names, f"{optional} steps omega output_dir")
        self._namespace = namespace
        self._home = starting_folder()
        self._findings: dict[str, Any] = {}
        self._run = complete({name: value for name, value in self.parameters.items() if name in RUN_DEFAULTS})
        output_dir, overwrite = self._destination()
        kernel_results.prepare(output_dir, self._run, overwrite)

    def _destination(self) -> tuple[str | None, bool]:
        """As the notebook has it now, so that a reader can choose another folder and save again."""
        now = {name: self._namespace[name] for name in ("output_dir", "overwrite") if name in self.parameters}
        output_dir = now.get("output_dir")
        return None if output_dir is None else str(self._home / output_dir), now.get("overwrite", False)

    def save(self, solution: Solution) -> tuple[dict[str, Any], Path]:
        """Estimate the error, judge the run and save it. Returns what ``summary.json`` holds, and the folder.

        If the parameters do not describe ``solution``, the summary says so.
        """
        result, (output_dir, overwrite) = findings.judge(solution, self._run), self._destination()
        folder = kernel_results.save(output_dir, self._run, result.files(), overwrite)
        self._doubts = {"edited": True} if result.summary.get("edited") else {}
        self._findings = {name: result.summary[name] for name in FOUND}
        named = folder.relative_to(self._home) if folder.is_relative_to(self._home) else folder
        say(f"The files `charges.csv` and `summary.json` are in {verbatim(named)}.")
        if any(folder.glob("earlier-*")):
            say("Earlier results are in the folders `earlier-1` and so on, within that one.")
        return result.summary, folder

    def finish(self) -> None:
        """Record the findings of the run that was saved last, and show the checks."""
        self.found(**self._findings)
        super().finish()

    def say_outcome(self, summary: Mapping[str, Any]) -> None:
        """Put a summary from ``save`` into words."""
        headline, details, remarks = map(plain, in_words(summary))
        lines = [f"**{headline}**", details, remarks]
        if summary["blow_up_error"] is not None:
            lines.append(f"That time has an estimated error of {num(summary['blow_up_error'], 2)}.")
        if summary["status"] != "ok":
            lines.append("The files hold the run as far as it got.")
        say(" ".join(filter(None, lines)))
