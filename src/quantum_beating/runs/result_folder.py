"""The folder with the result files of one run. Unless told to, nothing replaces another run's result."""

import json
from pathlib import Path

from ..parameters.stored import FORMAT_VERSION, stored_run, versions
from ..parameters.values import Parameters
from .folder import Files, unused
from .result import FIRST_KEYS, Summary

RESULT_FILES = ("charges.csv", "summary.json")  # in the order of writing, since the summary vouches for both


def stored_summary(folder: Path) -> Summary:
    """The summary in a folder; empty if it is missing or damaged."""
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
        # Of a later format we cannot tell whether it is whole, so it is kept for the caller to refuse.
        is_whole = summary.keys() >= set(FIRST_KEYS) or summary["format_version"] != FORMAT_VERSION
        return summary | {"parameters": stored_run(summary["parameters"])} if is_whole else {}
    except (OSError, ValueError, AttributeError, KeyError, TypeError):
        return {}


def holds_result(folder: Path) -> bool:
    """Whether a folder has result files, other than those of a run that has failed."""
    has_files = any((folder / name).exists() for name in RESULT_FILES)
    return has_files and stored_summary(folder).get("status") != "failed"


def refuse_other_result(folder: Path, parameters: Parameters | None) -> None:
    """Stop at a result that a run with these parameters will not repeat, as far as can be told beforehand."""
    summary = stored_summary(folder)
    is_repeated = summary and (summary["parameters"], summary.get("versions")) == (parameters, versions())
    if holds_result(folder) and not is_repeated:
        raise FileExistsError(
            f"{folder} holds earlier results; choose another folder, or ask to overwrite them"
        )


def with_earlier_result(folder: Path, files: Files) -> Files:
    """The ``files``, and under ``earlier-1`` or the like, a different result that they would replace."""
    there = {name: (folder / name).read_bytes() for name in RESULT_FILES if (folder / name).is_file()}
    if all(files.get(name, data) == data for name, data in there.items()):
        return files
    place = unused(folder, "earlier").name
    return {f"{place}/{name}": data for name, data in there.items()} | dict(files)
