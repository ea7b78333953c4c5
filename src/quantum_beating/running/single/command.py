"""The command ``run``: execute one notebook, and store it with its results, all or nothing."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from ...parameters.decide import complete, for_notebook
from ...parameters.notebooks import declared_parameters
from ...parameters.values import RUN_DEFAULTS, describe
from ..files import refuse_folders, write_whole
from ..kernel import NotebookError, execute
from ..replacing import restored_on_failure
from ..sources import installed_sources
from ..writer import sole_writer
from . import notebook_files
from .findings import problem_of
from .run_folder import RESULT_FILES, stored_summary


def run(
    source: Path,
    out: Path,
    files: Sequence[Path],
    typed: Iterable[tuple[str, str]],
    overwrite: bool,
    timeout: int | None,
) -> Path:
    """Return the path of the executed notebook."""
    declared = declared_parameters(source)
    values = for_notebook(source, files, typed)
    shown = describe(values)
    if source.resolve() == installed_sources() / "book" / "experiment.ipynb":
        problem_of(complete({name: value for name, value in values.items() if name in RUN_DEFAULTS}))
    results = Path(values.get("output_dir") or out)
    if "output_dir" in declared:
        values["output_dir"] = str(results.absolute())  # since a cell may change the working folder
    if "overwrite" in declared and overwrite:
        values["overwrite"] = True
    overwrite = bool(overwrite or values.get("overwrite"))

    target = out / notebook_files.name_on_success(source)
    if target.exists() and target.samefile(source):
        raise ValueError(f"--out would replace {source} itself; choose another folder")
    refuse_folders(out, [target.name])
    if not results.exists():  # so that a refusal makes no folder
        _refuse_to_replace(target, overwrite)
    with sole_writer(out, results):
        _refuse_to_replace(target, overwrite)
        print(f"Running {source.name}{shown and ' with '}{shown}", flush=True)
        # The notebook saves its results before it is saved itself. The old ones belong to the old notebook.
        is_replacing = overwrite and any((results / name).exists() for name in RESULT_FILES)
        together = [*RESULT_FILES, target.name] if results.samefile(out) else RESULT_FILES
        with restored_on_failure(results, together) if is_replacing else nullcontext():
            executed = _executed(source, target, values, timeout, held=(out, results))
            notebook_files.keep_if_edited(target)
            write_whole(target, executed)
        notebook_files.forget_failures(target)
        if "output_dir" in values and (summary := stored_summary(results)):
            _tell_outcome(summary)
    return target


def _refuse_to_replace(target: Path, overwrite: bool) -> None:
    if target.exists() and not overwrite:
        raise FileExistsError(f"{target} exists; choose another --out, or add --overwrite")


def _executed(
    source: Path, target: Path, values: Mapping[str, Any], timeout: int | None, held: Iterable[Path]
) -> bytes:
    """The notebook with its outputs. If it fails, it is stored beside the ``target``."""
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, target.name)
        try:
            execute(source, draft, values, Path.cwd(), timeout, progress=True, held=held)
        except NotebookError:
            kept = notebook_files.store_failure(target, notebook_files.sealed(draft))
            print(f"The notebook is kept as {kept}.", flush=True)
            raise
        return notebook_files.sealed(draft)


def _tell_outcome(summary: Mapping[str, Any]) -> None:
    error = f"{summary['error_estimate']:.2g}" if summary["error_estimate"] else "unknown"
    print(f"Outcome: {summary['outcome']}. Estimated error: {error}.")
    if summary.get("reason"):
        print(f"Reason: {summary['reason']}")
    if summary["message"]:
        print(f"Note: {summary['message']}")
