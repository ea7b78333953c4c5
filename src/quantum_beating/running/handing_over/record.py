"""Read an executed notebook: how it ended, its parameters, its findings and its numbered figures."""

import base64
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...parameters.notebooks import DESTINATION, injected_parameters, read_notebook
from ...parameters.stored import FORMAT_VERSION
from ...parameters.values import NAMES, clean
from ...presentation.marks import PDF, PNG, RECORD, SCRAP, as_json

FINDINGS = "findings.json"
Output = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    """The ``caption`` is the output with its number. ``files`` are its PDF and its data, by name."""

    caption: Output
    files: dict[str, bytes]


@dataclass(frozen=True)
class Record:
    """Unless the ``status`` is "ok", the ``message`` says why, and there is nothing to hand over.

    ``run`` is what ``findings.json`` holds.
    """

    status: str
    message: str = ""
    run: dict[str, Any] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)

    def files(self) -> dict[str, bytes]:
        """By their paths in the folder of the run."""
        if self.status != "ok":
            return {}
        files = {name: data for figure in self.figures for name, data in figure.files.items()}
        return files | {FINDINGS: (json.dumps(self.run, indent=2) + "\n").encode()}


def read_record(path: Path) -> Record:
    """Raises ``ValueError`` if the file is no notebook."""
    notebook = read_notebook(path)
    try:
        status, message = _ending(notebook)
        if status != "ok":
            return Record(status, message, {"parameters": _given(path)})
        return Record(status, run=_run(notebook), figures=figures_in(notebook))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError("the notebook is damaged") from None


def figures_in(notebook: Mapping[str, Any]) -> list[Figure]:
    """A caption belongs to the last picture before it."""
    figures, names, picture = [], set(), None
    for output in _outputs(notebook):
        if PNG in output.get("data", {}):
            picture = output["data"].get(PDF)
        if "number" not in (marks := _marks(output)):
            continue
        name = "figures/fig-" + re.sub(r"[^a-z0-9]+", "-", str(marks["number"]).lower())
        while name in names:
            name += "-again"
        names.add(name)
        files = {}
        if picture:
            files[f"{name}.pdf"] = base64.b64decode("".join(picture))
        if "csv" in marks:
            files[f"{name}.csv"] = marks["csv"].encode()
        figures.append(Figure(output, files))
        picture = None
    return figures


def _outputs(notebook: Mapping[str, Any]) -> Iterator[Output]:
    return (output for cell in notebook["cells"] for output in cell.get("outputs", []))


def _marks(output: Output) -> dict[str, Any]:
    return output.get("metadata", {}).get(RECORD, {})


def _ending(notebook: Mapping[str, Any]) -> tuple[str, str]:
    """The status and its message."""
    code = [
        cell for cell in notebook["cells"] if cell["cell_type"] == "code" and "".join(cell["source"]).strip()
    ]
    is_run = [cell.get("execution_count") is not None for cell in code]
    marks = [_marks(output) for output in _outputs(notebook)]
    heads = [each["run"] for each in marks if "run" in each]
    for output in _outputs(notebook):
        if output["output_type"] == "error":
            return "failed", " ".join(f"{output['ename']}: {output['evalue']}".split())
    if not any(is_run):
        return "unexecuted", "no cell has been run"
    if not all(is_run) or notebook["metadata"].get("papermill", {}).get("exception"):
        return "failed", f"only {sum(is_run)} of its {len(code)} code cells have been run"
    if not heads and any("checks" in each for each in marks):
        return "older release", "a release before 1.4 has executed it, and kept no findings; execute it again"
    if not heads:
        return "no record", "it does not end with page.finish(), as a chapter does"
    if heads[-1]["format_version"] != FORMAT_VERSION:
        return "later release", "a later release has executed it; upgrade quantum-beating"
    if any(each["values"] != heads[-1]["parameters"] for each in marks if "values" in each):
        return "mixed", "its cells were run with different parameters; run all of them again"
    return "ok", ""


def _run(notebook: Mapping[str, Any]) -> dict[str, Any]:
    *_, head = (_marks(output)["run"] for output in _outputs(notebook) if "run" in _marks(output))
    scraps = (output["data"][SCRAP] for output in _outputs(notebook) if SCRAP in output.get("data", {}))
    findings = {scrap["name"]: scrap["data"] for scrap in scraps}
    first = {"format_version": FORMAT_VERSION, "parameters": dict(head["parameters"]), "findings": findings}
    return first | head


def _given(path: Path) -> dict[str, Any]:
    """The values that papermill has injected. They may be the very cause of a failure."""
    given = {}
    with suppress(ValueError):
        given = {name: value for name, value in injected_parameters(path).items() if name not in DESTINATION}
    for name in given.keys() & set(NAMES):
        with suppress(ValueError):
            given[name] = clean(name, given[name])
    return as_json(given)
