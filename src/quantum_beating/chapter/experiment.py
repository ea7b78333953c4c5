"""The page of a notebook that makes one run and saves it."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..parameters.decide import complete
from ..parameters.values import RUN_DEFAULTS, Given
from ..physics.reading.solution import Solution
from ..runs.environment import OUTPUT_DIR
from ..runs.folder import INCOMING, Files, OutputFolder, unused
from ..runs.result import Summary, in_words, result_of
from ..runs.result_folder import refuse_other_result, with_earlier_result
from .front_end import starting_folder
from .page import Page
from .prose import num, plain, say, verbatim

NOTEBOOK_FINDINGS = ("outcome", "error_estimate", "last_crossing", "blow_up_time", "mass_left", "mass_right")
# These outlive the notebook's own names, which its set-up cell makes anew.
_saved: dict[Path, bytes] = {}  # the summary that this kernel has last saved in each folder
_made: list[Path] = []  # the folders that it has made for want of an output_dir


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

    def __init__(self, namespace: dict[str, Any], names: str | Given, optional: str = "") -> None:
        super().__init__(namespace, names, f"{optional} steps omega output_dir")
        self._home = starting_folder()
        self._findings: Summary = {}
        self._run = complete({name: value for name, value in self.parameters.items() if name in RUN_DEFAULTS})
        if output_dir := self._now("output_dir"):
            with OutputFolder(self._home / output_dir) as folder:
                self._refuse_anothers_result(folder.path)

    def _now(self, name: str) -> Any:
        """A parameter as it is now, so that a reader can choose another folder and save again."""
        return self._namespace[name] if name in self._names else None

    def _refuse_anothers_result(self, folder: Path) -> None:
        if not self._now("overwrite") and not _holds(folder, _saved.get(folder)):
            refuse_other_result(folder, self._run)

    def save(self, solution: Solution) -> tuple[Summary, Path]:
        """Estimate the error, judge the run and save it. Returns what ``summary.json`` holds, and the folder.

        If the parameters do not describe ``solution``, the summary says so.
        """
        result = result_of(solution, self._run)
        files = result.files()
        output_dir = self._now("output_dir")
        path = self._home / output_dir if output_dir else self._own_folder(files)
        with OutputFolder(path) as folder:
            self._refuse_anothers_result(path)
            folder.write(files if self._now("overwrite") else with_earlier_result(path, files))
        _saved[path] = files["summary.json"]
        self._is_edited = result.summary.get("edited", False)
        self._findings = {name: result.summary[name] for name in NOTEBOOK_FINDINGS}

        named = Path(os.environ.get(OUTPUT_DIR, path)) if INCOMING in path.parts else path
        with suppress(ValueError):
            named = named.relative_to(self._home)
        say(f"The files `charges.csv` and `summary.json` are in {verbatim(named)}.")
        if any(path.glob("earlier-*")):
            say("Earlier results are in the folders `earlier-1` and so on, within that one.")
        return result.summary, path

    def _own_folder(self, files: Files) -> Path:
        """Without an ``output_dir``, each different result has a folder of its own."""
        for folder in _made:
            if _holds(folder, files["summary.json"]):
                return folder
        (self._home / "results").mkdir(exist_ok=True)
        while True:
            with suppress(FileExistsError):  # another kernel was quicker
                folder = unused(self._home / "results", "run")
                folder.mkdir()
                _made.append(folder)
                return folder

    def finish(self) -> None:
        """Record the findings of the run that was saved last, and show the checks."""
        self.found(**self._findings)
        super().finish()

    def say_outcome(self, summary: Summary) -> None:
        """Put a summary from ``save`` into words."""
        headline, details, remarks = map(plain, in_words(summary))
        lines = [f"**{headline}**", details, remarks]
        if summary["blow_up_error"] is not None:
            lines.append(f"That time has an estimated error of {num(summary['blow_up_error'], 2)}.")
        if summary["status"] != "ok":
            lines.append("The files hold the run as far as it got.")
        say(" ".join(filter(None, lines)))


def _holds(folder: Path, summary: bytes | None) -> bool:
    path = folder / "summary.json"
    return path.is_file() and path.read_bytes() == summary
