"""The folder of a sweep: which runs it holds, which of them are done, and the table of their results."""

import json
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

from ..parameters.stored import (
    FIRST_NAMES,
    FORMAT_VERSION,
    refuse_later_format,
    refuse_other_meaning,
    stored_run,
)
from ..parameters.text import located
from ..parameters.values import RUN_DEFAULTS, describe, refuse_unknown
from .csv_text import table_cell, table_text
from .execute import KERNEL_DIED
from .folder import OutputFolder, holds_anything
from .result import FINDINGS
from .result_folder import stored_summary

Run = dict[str, Any]
# A new column, whether a parameter or a finding, goes at the end, so that no column of a release moves.
COLUMNS = (
    *("run", *FIRST_NAMES, *FINDINGS),  # release 1.0
    *("dimension", "drive1", "drive2", "omega"),  # 1.1
    *("reason", "mass_left", "mass_right", "mass_escaped", "feedback"),  # 1.2
    "reach",  # 1.4
)
NOTEBOOK = "experiment.ipynb"
TABLES = ("results.csv", "overview.png")
DIGITS = 14  # parameters that agree in so many are the same
TAIL = 1024  # bytes; several lines of charges.csv


def numbered_runs(folder: OutputFolder, runs: list[Run], extend: bool) -> dict[int, Run]:
    """Give each run its number in the folder, and record that. Those that an extension keeps come last."""
    out = folder.path
    earlier = dict(enumerate(_recorded(out), 1))
    numbers = defaultdict(list)
    for number, run in earlier.items():
        numbers[_identity(run)].append(number)
    numbered, added = {}, 0
    for run in runs:
        if same := numbers[_identity(run)]:
            number = same.pop(0)
            numbered[number] = run if run == earlier[number] else earlier[number]
        else:
            added += 1
            numbered[len(earlier) + added] = run
    # Releases up to 1.1 listed an adaptive run once for each entry of steps. Those repeats stay.
    if repeats := {number: run for run in runs for number in numbers[_identity(run)]}:
        numbered = dict(sorted((numbered | repeats).items()))
    kept = {number: run for number, run in earlier.items() if number not in numbered}
    if earlier and (added or kept) and not extend:
        difference = f"{len(earlier)} runs"
        if added and kept:
            old, new = next(iter(kept.values())), numbered[len(earlier) + 1]
            difference = describe({name: value for name, value in old.items() if new[name] != value})
        raise FileExistsError(
            f"{out} holds a sweep with other parameters ({difference}); choose another folder, "
            "or add the new runs to it with --extend"
        )
    numbered |= kept
    if added:
        listed = {"format_version": FORMAT_VERSION, "runs": [numbered[number] for number in sorted(numbered)]}
        folder.write({"sweep.json": json.dumps(listed).encode()})
    return numbered


def _identity(run: Run) -> tuple[Any, ...]:
    """What two runs have in common if they differ only by rounding, as 0.1 + 0.2 and 0.3 do."""
    return tuple(f"{value + 0.0:.{DIGITS}g}" if isinstance(value, float) else value for value in run.values())


def _recorded(out: Path) -> list[Run]:
    """The runs of the sweep in ``out``. If there is none, nothing there may be in the way of a new one."""
    record = out / "sweep.json"
    if not record.exists():
        if taken := [name for name in ("runs", *TABLES) if holds_anything(out / name)]:
            raise FileExistsError(f"{out} holds {', '.join(taken)}, but no sweep.json; choose another folder")
        return []
    try:
        stored = json.loads(record.read_bytes())
        with located(record):
            refuse_later_format(stored)
            runs = [stored_run(run) for run in stored["runs"]]
            refuse_unknown({name for run in runs for name in run}, RUN_DEFAULTS)
        return runs
    except (json.JSONDecodeError, UnicodeDecodeError, AttributeError, KeyError, TypeError):
        raise FileExistsError(f"{record} is not the record of a sweep; choose another folder") from None


def run_folder(out: Path, number: int) -> Path:
    """Where the files of a run go."""
    return out / "runs" / f"{number:05d}"


def is_done(folder: Path, run: Run) -> bool:
    """Whether a folder holds the whole result of a run."""
    if summary := stored_summary(folder):
        with located(folder):
            refuse_other_meaning(summary)
    if summary.get("parameters") != run:
        return False
    if summary["t_reached"] is None:  # the first release took these for failures of the run
        return not summary["message"].startswith((KERNEL_DIED, "MemoryError"))
    try:  # the curve must go on to the end of the run
        *_, last_line, after = _tail(folder / "charges.csv").split(b"\n")
        return not after and float(last_line.partition(b",")[0]) == summary["t_reached"]
    except ValueError:
        return False


def has_notebook(folder: Path) -> bool:
    """Whether a folder holds the executed notebook of its run, up to the closing brace."""
    return _tail(folder / NOTEBOOK).rstrip().endswith(b"\n}")


def _tail(path: Path) -> bytes:
    if not path.exists():
        return b""
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - TAIL, 0))
        return file.read()


def tabulate(folder: OutputFolder, summaries: dict[int, dict[str, Any]]) -> list[dict[str, Any]]:
    """Write ``results.csv`` and ``overview.png`` from the summary of each run, and return the rows."""
    from ..plots.overview import overview  # only here, since the workers need no Matplotlib

    rows = []
    for number, summary in summaries.items():
        values = summary | summary["parameters"] | {"run": number}
        rows.append({name: table_cell(values.get(name)) for name in COLUMNS})
    table = table_text([COLUMNS, *(row.values() for row in rows)])
    folder.write({"overview.png": overview(rows, list(RUN_DEFAULTS)), "results.csv": table.encode()})
    return rows
