"""The command ``collect``: the files of many executed notebooks, and one table above them."""

import glob
import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from ..parameters.notebooks import read_notebook
from ..parameters.text import located
from ..parameters.values import Parameters
from .csv_text import table_text
from .folder import Files, OutputFolder
from .record import FINDINGS_FILE, Record, read_record, record_of_run

TABLE = "findings.csv"
MANIFEST = ".collected.json"
NUMERAL = re.compile(r"(\d+(?:\.\d+)?)")
Records = dict[str, Record]  # by the names of their folders
Columns = dict[str, Sequence[Any]]


def collect(given: Iterable[Path], out: Path) -> Records:
    """Return the record of each notebook, by the name of its folder. The table keeps earlier folders."""
    records: Records = {}
    files: Files = {}
    for name, path in _named(given).items():
        with located(path):
            record = records[name] = read_record(read_notebook(path))
        files |= {f"{name}/{file}": data for file, data in record.files().items()}

    with OutputFolder(out, MANIFEST) as folder:
        # The earlier figures of a notebook go only if it has findings to put in their place.
        stale = [
            name for name in folder.digests if f"{name.rpartition('/figures/')[0]}/{FINDINGS_FILE}" in files
        ]
        folder.write({**files, TABLE: _table(_collected_earlier(folder) | records)}, stale)
    return records


def _named(given: Iterable[Path]) -> dict[str, Path]:
    """Each notebook once, under the name that it gets. Namesakes are told apart by where they lie."""
    paths = {path.resolve(): path for place in given for path in _meant_by(place)}
    stems = Counter(path.stem.casefold() for path in paths.values())  # some systems ignore the case
    named: dict[str, Path] = {}
    for real, path in paths.items():
        name = path.stem if stems[path.stem.casefold()] == 1 else f"{real.parent.name}/{path.stem}"
        if name.startswith((".", "/")) or name.casefold() == TABLE:
            raise ValueError(f"{path} has a name that its folder cannot have; rename it")
        if name.casefold() in map(str.casefold, named):
            raise ValueError(f"{path} and its folder have the same names as another notebook's; rename one")
        named[name] = path
    return named


def _meant_by(place: Path) -> list[Path]:
    """A notebook, those in a folder, or those that match a pattern, which PowerShell leaves to us."""
    if place.is_dir():
        paths = list(place.glob("[!.]*.ipynb"))
        if not paths:
            raise ValueError(f"{place} holds no notebook; folders within it are not searched")
        return paths
    if place.exists():
        return [place]
    matches = [path for path in map(Path, glob.glob(str(place))) if path.exists()]
    if not matches:
        raise FileNotFoundError(f"there is no file {place}")
    return [path for match in matches for path in _meant_by(match)]


def _collected_earlier(folder: OutputFolder) -> Records:
    """The record of each folder that an earlier ``collect`` has made, as far as the table needs it."""
    records = {}
    for file in folder.digests:
        name, _, last = file.rpartition("/")
        if last == FINDINGS_FILE and (path := folder.path / file).exists():
            edited = Record("edited", f"its {FINDINGS_FILE} was edited after it was collected")
            records[name] = (
                record_of_run(json.loads(path.read_bytes()), []) if folder.is_as_written(file) else edited
            )
    return records


def _table(records: Records) -> bytes:
    """The columns are the notebook's name and status, the parameters, the findings, and the message."""
    names = sorted(records, key=_natural_order)
    rows = [records[name] for name in names]
    columns: Columns = {
        "notebook": [f"{name}.ipynb" for name in names],
        "status": [row.status for row in rows],
    }
    _add_columns(columns, [{} if row.status == "edited" else row.run["parameters"] for row in rows])
    _add_columns(columns, [row.run.get("findings", {}) for row in rows])
    columns["message"] = [row.message for row in rows]
    return table_text([columns, *zip(*columns.values(), strict=True)]).encode()


def _natural_order(name: str) -> list[float | str]:
    """The key by which a3 comes before a10."""
    return [float(part) if n % 2 else part for n, part in enumerate(NUMERAL.split(name))]


def _add_columns(columns: Columns, rows: list[Parameters]) -> None:
    """A list becomes numbered columns. A name that is taken gets an underscore."""
    for name in dict.fromkeys(chain(*rows)):
        values = [row.get(name) for row in rows]
        named: Columns = {name: values}
        if any(isinstance(value, list) for value in values):
            lists = [value if isinstance(value, list) else [value] for value in values]
            named = {f"{name}_{n}": column for n, column in enumerate(zip_longest(*lists), 1)}
        for header, column in named.items():
            while header in (*columns, "message"):
                header += "_"
            columns[header] = column
