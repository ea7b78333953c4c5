"""The folder of a run. Its files appear whole or not at all, and the summary last."""

import json
from pathlib import Path
from typing import Any

from ...parameters.stored import FORMAT_VERSION, stored_run, versions
from ...presentation.front_end import starting_folder
from ..files import refuse_folders
from ..replacing import write_together
from ..writer import sole_writer
from .findings import FINDINGS

RESULT_FILES = ("charges.csv", "summary.json")


def stored_summary(folder: Path) -> dict[str, Any]:
    """The summary in a folder; empty if it is missing or damaged."""
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return {}
    if not isinstance(summary, dict) or not isinstance(summary.get("parameters"), dict):
        return {}
    # Of a later format we cannot tell whether it is whole, so it is kept for the caller to refuse.
    whole = set(FINDINGS) <= set(summary) or summary.get("format_version", FORMAT_VERSION) != FORMAT_VERSION
    return summary | {"parameters": stored_run(summary["parameters"])} if whole else {}


def _occupied(folder: Path) -> FileExistsError:
    return FileExistsError(
        f"{folder} holds earlier results; choose another output_dir, or set overwrite to true"
    )


def prepare_folder(output_dir: str | None, parameters: dict[str, Any], overwrite: bool) -> Path:
    """Make the folder for a run before any time is spent on it. By default it is a new one in ``results``."""
    folder = _new_folder() if output_dir is None else starting_folder() / output_dir
    refuse_folders(folder, RESULT_FILES)
    with sole_writer(folder):
        if not overwrite and _is_taken(folder, parameters):
            raise _occupied(folder)
    return folder


def _is_taken(folder: Path, parameters: dict[str, Any]) -> bool:
    """Whether it holds results that this run will not repeat, as far as can be told beforehand."""
    if not any((folder / name).exists() and (folder / name).stat().st_size for name in RESULT_FILES):
        return False
    summary = stored_summary(folder)
    return summary.get("parameters") != parameters or summary.get("versions") != versions()


def _new_folder() -> Path:
    number = 1
    while True:
        try:
            (folder := starting_folder() / "results" / f"run-{number}").mkdir(parents=True)
            return folder
        except FileExistsError:
            number += 1


def save(folder: Path, files: dict[str, bytes], overwrite: bool = False) -> None:
    """Take a folder, and ``write`` to it."""
    with sole_writer(folder):
        write(folder, files, overwrite)


def write(folder: Path, files: dict[str, bytes], overwrite: bool = False) -> None:
    """Write a run to a held folder. Unless asked, only what it repeats is replaced, whole or cut short."""
    there = {name: (folder / name).read_bytes() for name in files if (folder / name).exists()}
    if not overwrite and not all(files[name].startswith(data) for name, data in there.items()):
        raise _occupied(folder)
    if there != files:
        write_together(folder, files)
