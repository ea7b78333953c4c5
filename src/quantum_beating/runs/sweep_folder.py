"""The folder of a sweep: which runs it holds, which of them are done, and the table of their results."""

import itertools
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from packaging.version import Version

from ..parameters.stored import (
    FORMAT_VERSION,
    refuse_later_format,
    stored_run,
)
from ..parameters.text import located
from ..parameters.values import RUN_DEFAULTS, Parameters, refuse_unknown
from ..version import __version__
from .csv_text import table_cell, table_text
from .execute import KERNEL_DIED
from .folder import OutputFolder, holds_anything
from .result import RESULT_COLUMNS, Summary
from .result_folder import stored_summary

NOTEBOOK = "experiment.ipynb"
TABLES = ("results.csv", "overview.png")
DIGITS = 14  # parameters that agree in so many are the same
LAST_LINE = re.compile(rb"\n([^,\n]*),.*\n\Z")  # a whole one, with its time
TAIL = 1024  # bytes; several lines of charges.csv


def numbered_runs(folder: OutputFolder, runs: list[Parameters], extend: bool) -> dict[int, Parameters]:
    """Give each run its number in the folder, and record that. Those that an extension keeps come last."""
    out = folder.path
    earlier = dict(enumerate(_recorded(out), 1))
    numbers = defaultdict(list)
    for number, run in earlier.items():
        numbers[_identity(run)].append(number)
    numbered = {}
    new_numbers = itertools.count(len(earlier) + 1)
    for run in runs:
        same = numbers[_identity(run)]
        number = same.pop(0) if same else next(new_numbers)
        stored = earlier.get(number, run)
        numbered[number] = run if run == stored else stored  # only the former knows what was derived
    # Releases up to 1.1 listed an adaptive run once for each entry of steps. Those repeats stay.
    if repeats := {number: run for run in runs for number in numbers[_identity(run)]}:
        numbered = dict(sorted({**numbered, **repeats}.items()))
    added = numbered.keys() - earlier
    kept = {number: run for number, run in earlier.items() if number not in numbered}
    if earlier and (added or kept) and not extend:
        raise FileExistsError(
            f"{out} holds another sweep: it lacks {len(added)} of these runs, and has {len(kept)} others. "
            "Choose another folder, or add the new runs to it with --extend"
        )
    numbered |= kept
    if added:
        listed = {"format_version": FORMAT_VERSION, "runs": [numbered[number] for number in sorted(numbered)]}
        folder.write({"sweep.json": json.dumps(listed).encode()})
    return numbered


def _identity(run: Parameters) -> tuple[Any, ...]:
    """What two runs have in common if they differ only by rounding, as 0.1 + 0.2 and 0.3 do."""
    return tuple(f"{value + 0.0:.{DIGITS}g}" if isinstance(value, float) else value for value in run.values())


def _recorded(out: Path) -> list[Parameters]:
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


def is_done(folder: Path, run: Parameters) -> bool:
    """Whether a folder holds the whole result of a run."""
    if summary := stored_summary(folder):
        with located(folder):
            _refuse_later_release(summary)
    if summary.get("parameters") != run:
        return False
    if summary["t_reached"] is None:  # the first release took these for failures of the run
        return not summary["message"].startswith((KERNEL_DIED, "MemoryError"))
    try:  # the curve must go on to the end of the run
        last_line = LAST_LINE.search((folder / "charges.csv").read_bytes()[-TAIL:])
        return bool(last_line and float(last_line[1]) == summary["t_reached"])
    except (OSError, ValueError):
        return False


def _refuse_later_release(summary: Summary) -> None:
    """Stop at a result that may not stand beside ours. Every release so far means the same by its numbers."""
    refuse_later_format(summary)
    version = summary.get("versions", {}).get("quantum-beating", __version__)
    if Version(version) > Version(__version__):
        raise ValueError(
            f"quantum-beating {version} computed this run, and its numbers may differ in meaning from those "
            f"of {__version__}; resume with that version, or choose another folder"
        )


def tabulate(folder: OutputFolder, summaries: dict[int, Summary]) -> list[Summary]:
    """Write ``results.csv`` and ``overview.png`` from the summary of each run, and return the rows."""
    from ..plots.overview import overview  # only here, since the workers need no Matplotlib

    rows = []
    for number, summary in summaries.items():
        values = summary | summary["parameters"] | {"run": number}
        rows.append({name: table_cell(values.get(name)) for name in RESULT_COLUMNS})
    table = table_text([RESULT_COLUMNS, *(row.values() for row in rows)])
    folder.write({"overview.png": overview(rows), "results.csv": table.encode()})
    return rows
