"""The folder of a sweep: which runs it holds, which of them are done, and the table of their results."""

import json
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

from ...parameters.stored import (
    FIRST_NAMES,
    FORMAT_VERSION,
    refuse_later_format,
    refuse_other_meaning,
    stored_run,
)
from ...parameters.text import located
from ...parameters.values import RUN_DEFAULTS, describe, refuse_unknown
from ...presentation.csv_text import csv_text, in_ascii
from ..files import holds_anything, keep_copies, write_whole
from ..kernel import KERNEL_DIED
from ..replacing import write_together
from ..single.findings import FINDINGS, LATER_FINDINGS
from ..single.run_folder import stored_summary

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
UNDONE = "not done in"  # so begins the message of a row that stands for no stored run
TAIL = 1024  # bytes; several lines of charges.csv


def numbered_runs(out: Path, runs: list[Run], extend: bool) -> dict[int, Run]:
    """Give each run its number in ``out``. Those that an extension keeps follow those asked for."""
    earlier = _recorded(out)
    numbers = defaultdict(list)
    for number, run in enumerate(earlier, 1):
        numbers[tuple(run.values())].append(number)
    numbered, added = {}, 0
    for run in runs:
        if same := numbers[tuple(run.values())]:
            numbered[same.pop(0)] = run
        else:
            added += 1
            numbered[len(earlier) + added] = run
    # Releases up to 1.1 listed an adaptive run once for each entry of steps. Those repeats stay.
    if repeats := {number: run for run in runs for number in numbers[tuple(run.values())]}:
        numbered = dict(sorted((numbered | repeats).items()))
    kept = {number: run for number, run in enumerate(earlier, 1) if number not in numbered}
    if earlier and (added or kept) and not extend:
        difference = f"{len(earlier)} runs"
        if added and kept:
            old, new = next(iter(kept.values())), numbered[len(earlier) + 1]
            difference = describe({name: value for name, value in old.items() if new[name] != value})
        raise FileExistsError(
            f"{out} holds a sweep with other parameters ({difference}); choose another folder, "
            "or add the new runs to it with --extend"
        )
    return numbered | kept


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


def record(out: Path, runs: dict[int, Run]) -> None:
    """Write down the runs, if the folder does not list them all yet."""
    if len(_recorded(out)) < len(runs):
        listed = {"format_version": FORMAT_VERSION, "runs": [runs[number] for number in sorted(runs)]}
        write_whole(out / "sweep.json", json.dumps(listed).encode())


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


def store(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files of a run. What they replace is kept, unless it is one of them that was cut short."""
    folder.mkdir(parents=True, exist_ok=True)
    there = (name for name in files if (folder / name).exists())
    others = [name for name in there if not files[name].startswith((folder / name).read_bytes())]
    keep_copies(folder, others, f"{folder} did not hold the whole result of its run")
    write_together(folder, files)


def has_notebook(folder: Path) -> bool:
    """Whether a folder holds the executed notebook of its run, up to the closing brace."""
    return _tail(folder / NOTEBOOK).rstrip().endswith(b"\n}")


def _tail(path: Path) -> bytes:
    if not path.exists():
        return b""
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - TAIL, 0))
        return file.read()


def _holds_more(path: Path, table: bytes) -> bool:
    """Whether an earlier table has a row with which none of the new one begins, as after a reader's edit."""
    if not path.exists() or (earlier := path.read_bytes()) == table:
        return False
    rows = {row.partition(b",")[0]: row for row in table.split(b"\n")}
    stored = (row for row in earlier.split(b"\n") if UNDONE.encode() not in row)
    return not all(rows.get(row.partition(b",")[0], b"").startswith(row) for row in stored)


def tabulate(out: Path, summaries: dict[int, dict[str, Any]]) -> list[dict[str, Any]]:
    """Write ``results.csv`` and ``overview.png`` from the summary of each run, and return the rows."""
    from ...presentation.overview import overview

    rows = []
    for number, summary in summaries.items():
        row = dict.fromkeys(LATER_FINDINGS) | summary | summary["parameters"] | {"run": number}
        row |= {name: in_ascii(row[name]) for name in ("message", "reason") if row[name]}
        rows.append({name: row[name] for name in COLUMNS})
    table = csv_text({name: [row[name] for row in rows] for name in COLUMNS}).encode()
    if _holds_more(out / "results.csv", table):
        keep_copies(out, ["results.csv"], "results.csv differs from what the runs give")
    write_whole(out / "results.csv", table)
    write_whole(out / "overview.png", overview(rows, list(RUN_DEFAULTS)))
    return rows
