"""The command ``collect``: the files of many executed notebooks, and one table above them."""

import glob
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ..parameters.notebooks import read_notebook
from ..parameters.text import located
from .csv_text import table_text
from .folder import OutputFolder
from .record import FINDINGS_FILE, Record, read_record, record_of_run

TABLE = "findings.csv"
MANIFEST = ".collected.json"
FIXED_COLUMNS = ("notebook", "status", "message")
NUMERAL = re.compile(r"(\d+(?:\.\d+)?)")


def collect(given: Iterable[Path], out: Path) -> dict[str, Record]:
    """Return the record of each notebook, by the name of its folder. The table keeps earlier folders."""
    records = {}
    for name, path in _named(given).items():
        with located(path):
            records[name] = read_record(read_notebook(path))
    handed_over = {name: files for name, record in records.items() if (files := record.files())}
    files = {f"{name}/{file}": data for name in handed_over for file, data in handed_over[name].items()}

    with OutputFolder(out, MANIFEST) as folder:
        figures = tuple(f"{name}/figures/" for name in handed_over)
        stale = [name for name in folder.digests if name.startswith(figures)]
        folder.write(files | {TABLE: _table(_collected_earlier(folder) | records)}, stale)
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
    if os.path.exists(place):
        return [place]
    matches = [Path(match) for match in glob.glob(str(place)) if os.path.exists(match)]
    if not matches:
        raise FileNotFoundError(f"there is no file {place}")
    return [path for match in matches for path in _meant_by(match)]


def _collected_earlier(folder: OutputFolder) -> dict[str, Record]:
    """The record of each folder that an earlier ``collect`` has made, as far as the table needs it."""
    records = {}
    for file in folder.digests:
        name = file.removesuffix(f"/{FINDINGS_FILE}")
        if name != file and folder.is_as_written(file):
            records[name] = record_of_run(json.loads((folder.path / file).read_bytes()), [])
        elif name != file and (folder.path / file).exists():
            records[name] = Record("edited", f"its {FINDINGS_FILE} was edited after it was collected")
    return records


def _table(records: Mapping[str, Record]) -> bytes:
    """The columns are the notebook's name and status, the parameters, the findings, and the message."""
    names = sorted(records, key=_natural_order)
    rows = [records[name] for name in names]
    described: list[dict[str, Any]] = [
        {} if row.status == "edited" else row.run.get("parameters", {}) for row in rows
    ]
    parameters = _columns(described, taken=FIXED_COLUMNS)
    findings = _columns([row.run.get("findings", {}) for row in rows], taken=(*FIXED_COLUMNS, *parameters))
    columns = {
        "notebook": [f"{name}.ipynb" for name in names],
        "status": [row.status for row in rows],
        **parameters,
        **findings,
        "message": [row.message for row in rows],
    }
    return table_text([list(columns), *zip(*columns.values(), strict=True)]).encode()


def _natural_order(name: str) -> list[float | str]:
    """The key by which a3 comes before a10."""
    return [float(part) if n % 2 else part for n, part in enumerate(NUMERAL.split(name))]


def _columns(rows: list[dict[str, Any]], taken: tuple[str, ...]) -> dict[str, list[Any]]:
    """A list becomes numbered columns. A name that is ``taken`` gets an underscore."""
    columns: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name) for row in rows]
        named = {name: values}
        if any(isinstance(value, list) for value in values):
            lists = [value if isinstance(value, list) else [value] for value in values]
            named = {f"{name}_{n}": list(column) for n, column in enumerate(zip_longest(*lists), 1)}
        for header, column in named.items():
            while header in taken or header in columns:
                header += "_"
            columns[header] = column
    return columns
