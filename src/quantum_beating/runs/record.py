"""Read an executed notebook: how it ended, its parameters, its findings and its numbered figures."""

import base64
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ..parameters.notebooks import Notebook, inherited_parameters
from ..parameters.stored import FORMAT_VERSION
from ..parameters.values import Parameters, clean
from . import outputs
from .folder import Files
from .outputs import PDF, RECORD, as_json

FINDINGS_FILE = "findings.json"
PARAMETER_TAGS = {"parameters", "injected-parameters"}
Output = Any  # of a cell, as plain JSON or as nbformat reads it
Marks = dict[str, Any]  # our part of its metadata
Findings = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    """The ``caption`` is the output with its number. ``files`` are its PDF and its data, by name."""

    caption: Output
    files: Files


@dataclass(frozen=True)
class Record:
    """Unless the ``status`` is "ok", the ``message`` says why. ``run`` is what ``findings.json`` holds."""

    status: str
    message: str = ""
    run: Findings = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)

    def files(self) -> Files:
        """What the notebook hands over, by the paths in the folder of its run. Without findings, nothing."""
        if "findings" not in self.run:
            return {}
        files = {name: data for figure in self.figures for name, data in figure.files.items()}
        return files | {FINDINGS_FILE: (json.dumps(self.run, indent=2) + "\n").encode()}


def read_record(notebook: Notebook) -> Record:
    """The record in a notebook. Raises ``ValueError`` if that is damaged."""
    try:
        marks = [marks_of(output) for output in outputs_of(notebook)]
        *_, ending = {}, *(each for each in marks if "checks" in each)  # those of the last page.finish()
        if fault := _fault(notebook, marks, ending):
            return Record(*fault, {"parameters": _given(notebook)})
        findings = {
            name: value for output in outputs_of(notebook) for name, value in finding_in(output).items()
        }
        run = {"format_version": FORMAT_VERSION, "parameters": {}, "findings": findings, **ending["run"]}
        return record_of_run(run, figures_in(notebook))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError("the notebook is damaged") from None


def record_of_run(run: Findings, figures: list[Figure]) -> Record:
    """The record of a notebook that has run to its end."""
    if run.get("edited"):
        return Record("edited", "it has solved something else than its parameters say", run, figures)
    return Record("ok", "", run, figures)


def _fault(notebook: Notebook, marks: list[Marks], ending: Marks) -> tuple[str, str] | None:
    """The status and the message of a notebook that is not ok.

    It is ok if it has reached ``page.finish()``, and every code cell below the parameters has run without an
    error since they were last set.
    """
    cells = [
        cell for cell in notebook["cells"] if cell["cell_type"] == "code" and "".join(cell["source"]).strip()
    ]
    counts = [cell.get("execution_count") for cell in cells]
    for output in outputs_of(notebook):
        if output["output_type"] == "error":
            return "failed", f"{output['ename']}: {output['evalue']}"
    if not any(counts):
        return "unexecuted", "no cell has been run"
    if not all(counts):
        return "failed", f"{counts.count(None)} of its {len(cells)} code cells have not been run"

    match ending:
        case {"run": {"format_version": version}} if version != FORMAT_VERSION:
            return "later release", "a later release has executed it; upgrade quantum-beating"
        case {"run": {"parameters": parameters}}:
            pass
        case {"checks": _}:
            return (
                "older release",
                "a release before 1.4 has executed it and kept no findings; execute it again",
            )
        case _:
            return "no record", "it does not end with page.finish()"

    tagged = [n for n, cell in enumerate(cells) if PARAMETER_TAGS & set(cell["metadata"].get("tags", []))]
    last_set = max([ending.get("changed_in", 0), *(counts[n] for n in tagged)])
    is_stale = any(count < last_set for count in counts[max(tagged, default=-1) + 1 :])
    # The counts begin again with each kernel, but the outputs also say with which values they were made.
    if is_stale or any(each.get("values", parameters) != parameters for each in marks):
        return "mixed", "some cells have not run since the parameters were last set; run all of them again"
    return None


def figures_in(notebook: Notebook) -> list[Figure]:
    """The numbered figures. A caption whose picture cannot be told from another one gets no PDF."""
    figures, names, pictures = [], set(), []
    for output in outputs_of(notebook):
        if PDF in output.get("data", {}):
            pictures.append(output)
        marks = marks_of(output)
        if "number" not in marks:
            continue
        name = "figures/fig-" + re.sub(r"[^a-z0-9]+", "-", str(marks["number"]).lower())
        while name in names:
            name += "-again"
        names.add(name)
        files = {}
        if picture := _own_picture(marks, pictures):
            files[f"{name}.pdf"] = base64.b64decode("".join(picture["data"][PDF]))
        if "csv" in marks:
            files[f"{name}.csv"] = marks["csv"].encode()
        figures.append(Figure(output, files))
        pictures = []
    return figures


def _own_picture(caption: Marks, pictures: list[Output]) -> Output | None:
    """The picture since the last caption that was shown with this one, or is labelled for it, or alone."""
    if "alt_above" not in caption:
        return pictures[-1] if pictures else None
    labelled = [each for each in pictures if marks_of(each).get("label") == str(caption["number"])]
    candidates = labelled or pictures
    return candidates[0] if len(candidates) == 1 else None


def outputs_of(notebook: Notebook) -> list[Output]:
    """The outputs of all cells, in order."""
    return [output for cell in notebook["cells"] for output in cell.get("outputs", [])]


def marks_of(output: Output) -> Marks:
    """What a page has noted in the metadata of an output."""
    return output.get("metadata", {}).get(RECORD, {})


def finding_in(output: Output) -> Findings:
    """The one finding that an output records, by its name; or none."""
    match output:
        case {"data": {outputs.SCRAP: {"name": name, "data": value}}}:
            return {name: value}
        case {"metadata": {outputs.RECORD: {"no_finding": name}}}:
            return {name: None}
    return {}


def _given(notebook: Notebook) -> Parameters:
    """The values that papermill has injected. They may be the very cause of a failure."""
    given = {}
    with suppress(ValueError):
        given = inherited_parameters(notebook)
    for name, value in given.items():
        with suppress(ValueError):
            given[name] = clean(name, value, default=value)
    return as_json(given)
