"""The command ``run``: execute one notebook, and store it with its results, all or nothing."""

import itertools
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..parameters.decide import complete, for_notebook
from ..parameters.notebooks import declared_parameters, read_notebook
from ..parameters.values import RUN_DEFAULTS, describe
from ..physics.solve import start
from .execute import NotebookError, execute, notebook_file
from .folder import Files, OutputFolder, files_in, output_folders, refuse_if_open
from .record import FINDINGS_FILE, read_record
from .result import problem_of
from .result_folder import (
    RESULT_FILES,
    holds_result,
    refuse_other_result,
    stored_summary,
    with_earlier_result,
)
from .sources import installed_sources

FAILED = re.compile(r"(\.\d+)?\.failed(?=\.ipynb$)")  # in the name of a notebook that has failed


def run(
    source: Path,
    out: Path,
    files: Sequence[Path],
    typed: Iterable[tuple[str, str]],
    overwrite: bool,
    timeout: int | None,
) -> Path:
    """Return the path of the executed notebook."""
    values = for_notebook(source, files, typed)
    parameters = _checked_experiment(source, values)
    target = out / FAILED.sub("", source.name)
    if os.path.realpath(target) == os.path.realpath(source):
        raise ValueError(f"--out would replace {source} itself; choose another folder")
    announcement = f"Running {source} with {describe(values) or 'its defaults'}"
    overwrite = overwrite or bool(values.get("overwrite"))
    output_dir = Path(values.get("output_dir") or out)
    saves_results = "output_dir" in declared_parameters(read_notebook(source))
    if saves_results:
        values["output_dir"] = str(output_dir.absolute())

    with output_folders(OutputFolder(out), OutputFolder(output_dir)) as (folder, results):
        if target.exists() and not overwrite:
            raise FileExistsError(f"{target} exists; choose another --out, or add --overwrite")
        if saves_results and not overwrite and not _failures(folder, target):
            refuse_other_result(output_dir, parameters)
        for path in (target, *(out / name for name in folder.digests)):
            refuse_if_open(path)
        print(announcement, flush=True)

        try:
            notebook = execute(source, values, Path.cwd(), timeout, results.scratch, progress=True)
        except NotebookError as failure:
            name = _name_for_failure(folder, target)
            saved = {} if holds_result(output_dir) else _saved(results, overwrite)
            _write(folder, {name: notebook_file(failure.notebook)}, [], results, saved)
            print(f"The notebook is kept as {out / name}.", flush=True)
            raise
        summary = stored_summary(results.scratch)
        handed_over, stale = _figures_and_findings(folder, target, notebook)
        stale += filter(folder.is_as_written, _failures(folder, target))
        executed = handed_over | {target.name: notebook_file(notebook)}
        _write(folder, executed, stale, results, _saved(results, overwrite))
    if summary:
        _tell_outcome(summary)
    return target


def _checked_experiment(source: Path, values: Mapping[str, Any]) -> dict[str, Any] | None:
    """For the book's own experiment, all parameters of its run. Bad ones are refused without a kernel."""
    if source.read_bytes() != (installed_sources() / "book" / "experiment.ipynb").read_bytes():
        return None
    p = complete({name: value for name, value in values.items() if name in RUN_DEFAULTS})
    start(problem_of(p), p["t_end"], p["tol"], p["method"], p["steps"])
    return p


def _saved(results: OutputFolder, overwrite: bool) -> Files:
    """What the notebook has saved to its ``output_dir``, for which it was given the scratch folder."""
    files = files_in(results.scratch)
    return files if overwrite else with_earlier_result(results.path, files)


def _write(folder: OutputFolder, files: Files, stale: list[str], results: OutputFolder, saved: Files) -> None:
    """In one go, unless the results have a folder of their own. The summary comes last."""
    last = {name: saved[name] for name in RESULT_FILES if name in saved}
    others = {name: data for name, data in saved.items() if name not in last}
    if results is folder:
        folder.write({**others, **files, **last}, stale)
        return
    if saved:
        results.write(others | last)
    folder.write(files, stale)


def _figures_and_findings(
    folder: OutputFolder, target: Path, notebook: Mapping[str, Any]
) -> tuple[dict[str, bytes], list[str]]:
    """The files that a notebook hands over, and the names of those that its earlier run has handed over.

    Where another notebook's or the reader's are in the way of a first run, they go into a folder of its name.
    """
    out, record = folder.path, read_record(notebook)
    files = record.files()
    if not files and record.status != "no record":
        print(f"No figures and findings are written, since {record.message}.")
    earlier: list[str] = []
    with suppress(ValueError, OSError):
        earlier = list(read_record(read_notebook(target)).files())

    prefix = ""
    is_crowded = not target.exists() and any(os.path.lexists(out / name) for name in files)
    if is_crowded or (out / "figures").is_file() or (out / target.stem / FINDINGS_FILE).exists():
        prefix = f"{target.stem}/"
        print(f"Its figures and findings go to {out / prefix}, beside those that are here.")
    return {prefix + name: data for name, data in files.items()}, [prefix + name for name in earlier]


def _failures(folder: OutputFolder, target: Path) -> list[str]:
    """The names of the failed attempts at a notebook."""
    names = (path.name for path in folder.path.glob("*.failed.ipynb"))
    return [name for name in names if FAILED.sub("", name) == target.name]


def _name_for_failure(folder: OutputFolder, target: Path) -> str:
    """Under this name, a failure neither replaces a result nor blocks a retry. An edited one stays."""
    numbers = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    names = (f"{target.stem}{number}.failed.ipynb" for number in numbers)
    return next(name for name in names if folder.is_as_written(name) or not (folder.path / name).exists())


def _tell_outcome(summary: Mapping[str, Any]) -> None:
    error = f"{summary['error_estimate']:.2g}" if summary["error_estimate"] else "unknown"
    print(f"Outcome: {summary['outcome']}. Estimated error: {error}.")
    if summary["reason"]:
        print(f"Reason: {summary['reason']}")
    if summary["message"]:
        print(f"Note: {summary['message']}")
