"""Hand out the runs of a sweep, and store them in a folder from which an interrupted sweep resumes."""

import os
import tempfile
from contextlib import closing
from pathlib import Path

from ..error_state import numpy_defaults
from ..parameters.decide import as_given
from ..parameters.plan import Spec, plan
from ..parameters.values import Parameters
from ..physics.arguments import whole
from ..threads import one_thread
from .execute import NotebookError, execute, notebook_file
from .folder import INCOMING, Files, OutputFolder, files_in
from .result import Result, Summary, solve_and_judge
from .result_folder import stored_summary
from .sources import EXPERIMENT
from .sweep_folder import NOTEBOOK, is_done, numbered_runs, run_folder, tabulate
from .workers import TRIES, WorkerError, completed

# What the parameters of a run can bring about. Anything else, such as a lack of memory, is the worker's.
RUN_FAILURES = (ValueError, ArithmeticError)
RUN_FAILURE_NAMES = ("ValueError", "OutOfReach", "LinAlgError", "OverflowError", "ZeroDivisionError")


@numpy_defaults()
def sweep(
    spec: Spec,
    out: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    notebooks: bool = False,
    progress: bool = True,
    extend: bool = False,
) -> list[Summary]:
    """Do the runs of ``spec`` that the folder ``out`` lacks, and return the rows of its ``results.csv``.

    Args:
        spec: a YAML, JSON or CSV file; a mapping in which each list, array or range is an axis; or a list of
            runs, or a data frame of them.
        out: a new or empty folder, or that of the same sweep.
        jobs: the number of processes on this machine; by default one for each core.
        scheduler: the address of a Dask scheduler, to be used instead.
        notebooks: whether to keep the executed notebook of each run.
        progress: whether to show a progress bar.
        extend: whether ``out`` may hold another sweep, whose runs are then kept beside these.

    Examples:
        >>> import tempfile
        >>> import quantum_beating as qb
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     rows = qb.sweep({"sigma": [0, 0.1], "t_end": 5, "tol": 1e-5}, folder, jobs=1, progress=False)
        >>> [(row["sigma"], row["status"]) for row in rows]
        [(0.0, 'ok'), (0.1, 'ok')]
    """
    if jobs is not None and scheduler is not None:
        raise ValueError("give either jobs or scheduler, not both")
    jobs = None if jobs is None else whole("jobs", jobs, (1, 1024))
    planned = plan(spec)
    with OutputFolder(Path(out).expanduser()) as folder:
        runs = numbered_runs(folder, planned, extend)
        troubles = _do_missing_runs(folder.path, runs, notebooks, jobs, scheduler, progress)
        summaries = {number: stored_summary(run_folder(folder.path, number)) for number in runs}
        for number, trouble in troubles.items():
            if not is_done(run_folder(folder.path, number), runs[number]):  # it may lack only its notebook
                summaries[number] = Result.failure(runs[number], trouble).summary
        rows = tabulate(folder, summaries)
    if troubles:
        number, trouble = min(troubles.items())
        raise WorkerError(f"{len(troubles)} of {len(runs)} runs were not done. Run {number} was {trouble}")
    return rows


def _do_missing_runs(
    out: Path,
    runs: dict[int, Parameters],
    notebooks: bool,
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> dict[int, str]:
    """Do the runs that the folder lacks, and return why some were not done.

    Only this process writes files, so the workers need no share in its file system.
    """
    for interrupted in list(out.glob(f"runs/*/{INCOMING}")):
        with OutputFolder(interrupted.parent):  # which finishes a move that a kill has cut short
            pass
    tasks, numbers = {}, {}
    for number, run in runs.items():
        path = run_folder(out, number)
        if not is_done(path, run) or (notebooks and not (path / NOTEBOOK).exists()):
            tasks[f"run {number}"] = run, notebooks
            numbers[f"run {number}"] = number

    troubles = {}
    with closing(completed(run_files, tasks, jobs, scheduler, progress)) as finished:
        for name, files in finished:
            number = numbers[name]
            if isinstance(files, WorkerError):
                troubles[number] = f"not done in {TRIES} tries: {files}"
                continue
            with OutputFolder(run_folder(out, number)) as folder:
                folder.write({NOTEBOOK: files[NOTEBOOK]} if is_done(folder.path, runs[number]) else files)
    return troubles


def run_files(run: Parameters, notebook: bool) -> Files:
    """In a worker: the files of one run, the summary last. A run's own failure is its result."""
    try:
        with one_thread(), numpy_defaults():
            return _by_notebook(run) if notebook else _directly(run)
    except NotebookError as error:
        raise WorkerError(error.cause) from None
    except Exception as error:
        raise WorkerError(f"{type(error).__name__}: {error}") from None


def _directly(run: Parameters) -> Files:
    try:
        return solve_and_judge(run).files()
    except RUN_FAILURES as error:
        return Result.failure(run, f"{type(error).__name__}: {error}").files()


def _by_notebook(run: Parameters) -> Files:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        try:
            notebook = execute(EXPERIMENT, as_given(run) | {"output_dir": "."}, folder, None)
        except NotebookError as error:
            notebook = error.notebook
            if not stored_summary(folder):  # with one, the run or a check has failed, and that is its result
                if not error.cause.startswith(RUN_FAILURE_NAMES):
                    raise
                return {NOTEBOOK: notebook_file(notebook), **Result.failure(run, error.cause).files()}
        return {NOTEBOOK: notebook_file(notebook), **files_in(folder)}
