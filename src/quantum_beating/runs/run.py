"""The command ``run``: execute one notebook, and store it with its results, all or nothing."""

import filecmp
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..parameters.decide import complete, for_notebook
from ..parameters.notebooks import Notebook, declared_parameters, read_notebook
from ..parameters.values import RUN_DEFAULTS, Given, Parameters, describe
from ..physics.solve import start
from .execute import NotebookError, execute, notebook_file
from .folder import Files, OutputFolder, files_in, output_folders, refuse_if_open
from .record import FINDINGS_FILE, read_record
from .result import problem_of, settings_of
from .result_folder import (
    holds_result,
    refuse_other_result,
    stored_summary,
    with_earlier_result,
)
from .sources import EXPERIMENT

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
    failed = f"{target.stem}.failed.ipynb"  # so that a failure neither replaces a result nor blocks a retry
    if os.path.realpath(target) == os.path.realpath(source):
        raise ValueError(f"--out would replace {source} itself; choose another folder")
    announcement = f"Running {source} with {describe(values) or 'its defaults'}"
    overwrite |= values.get("overwrite", False)
    output_dir = Path(values.get("output_dir") or out)
    saves_results = "output_dir" in declared_parameters(read_notebook(source))
    if saves_results:
        values["output_dir"] = str(output_dir.absolute())

    with output_folders(OutputFolder(out), OutputFolder(output_dir)) as (folder, results):
        if target.exists() and not overwrite:
            raise FileExistsError(f"{target} exists; choose another --out, or add --overwrite")
        if saves_results and not overwrite and not (out / failed).exists():
            refuse_other_result(output_dir, parameters)
        for path in (target, *(out / name for name in folder.digests)):
            refuse_if_open(path)
        print(announcement, flush=True)

        try:
            notebook = execute(source, values, Path.cwd(), timeout, results.scratch, progress=True)
        except NotebookError as failure:
            saved = {} if holds_result(output_dir) else _saved(results, overwrite)
            _write(folder, {failed: notebook_file(failure.notebook)}, [], results, saved)
            print(f"The notebook is kept as {out / failed}.", flush=True)
            raise
        summary = stored_summary(results.scratch)
        handed_over, stale = _figures_and_findings(folder, target, notebook)
        if folder.is_as_written(failed):  # one that was edited stays
            stale.append(failed)
        executed = handed_over | {target.name: notebook_file(notebook)}
        _write(folder, executed, stale, results, _saved(results, overwrite))
    if summary.get("reason"):
        _tell_outcome(**summary)
    return target


def _checked_experiment(source: Path, values: Given) -> Parameters | None:
    """For the book's own experiment, all parameters of its run. Bad ones are refused without a kernel."""
    if not filecmp.cmp(source, EXPERIMENT, shallow=False):
        return None
    parameters = complete({name: value for name, value in values.items() if name in RUN_DEFAULTS})
    start(problem_of(**parameters), *settings_of(**parameters))
    return parameters


def _saved(results: OutputFolder, overwrite: bool) -> Files:
    """What the notebook has saved to its ``output_dir``, for which it was given the scratch folder."""
    files = files_in(results.scratch)
    return files if overwrite else with_earlier_result(results.path, files)


def _write(folder: OutputFolder, files: Files, stale: list[str], results: OutputFolder, saved: Files) -> None:
    """In one go, unless the results have a folder of their own."""
    if results is folder:
        folder.write(_summary_last({**saved, **files}), stale)
        return
    results.write(_summary_last(saved))
    folder.write(files, stale)


def _summary_last(files: Files) -> Files:
    return dict(sorted(files.items(), key=lambda file: file[0] == "summary.json"))


def _figures_and_findings(folder: OutputFolder, target: Path, notebook: Notebook) -> tuple[Files, list[str]]:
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
    stale = [prefix + name for name in earlier]
    if files and target.exists():  # the earlier notebook may have been cleared of its outputs
        stale += (name for name in folder.digests if name.startswith(f"{prefix}figures/fig-"))
    return {prefix + name: data for name, data in files.items()}, stale


def _tell_outcome(outcome: str, error_estimate: float | None, reason: str, message: str, **_: Any) -> None:
    error = f"{error_estimate:.2g}" if error_estimate else "unknown"
    print(f"Outcome: {outcome}. Estimated error: {error}.\nReason: {reason}")
    if message:
        print(f"Note: {message}")
