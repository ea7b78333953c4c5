"""What the executed notebooks record of themselves, and the status page made from it."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from ...presentation.page import RECORD
from ...presentation.prose import markdown_table, plain
from ...presentation.style import SHOWN_WIDTH
from ..single.findings import versions

PACKAGES = ("matplotlib", "jupyter-book", "papermill", "ipywidgets")


@dataclass(frozen=True)
class Report:
    """One notebook in one build."""

    link: str
    seconds: float
    reused: bool
    figures: list[dict[str, Any]]
    checks: list[list[str]]


def _data_file(number: int) -> str:
    return f"data/fig{number:02d}.csv"


def collect(path: Path, seconds: float, reused: bool, book: Path, pdf: bool) -> Report:
    """Read the records of an executed notebook, write its CSV files, and fit it for the page."""
    notebook, figures, checks = nbformat.read(path, 4), [], []
    picture_cell = None
    for cell in notebook.cells:
        _fit_fold(cell, pdf)
        for output in cell.get("outputs", []):
            record = output.get("metadata", {}).pop(RECORD, {})
            checks += record.get("checks", [])
            if "image/png" in output.get("data", {}):
                picture_cell = cell
            if picture_cell and (alt := record.get("alt") or record.get("alt_above")):
                picture_cell.metadata.setdefault("mystnb", {})["image"] = {
                    "alt": alt,
                    "width": f"{SHOWN_WIDTH}px",
                    "align": "center",
                }
            if "csv" in record:
                (book / "data").mkdir(exist_ok=True)
                (book / _data_file(record["number"])).write_text(record.pop("csv"), encoding="utf-8")
                figures.append(record)
                if not pdf:
                    output.data["text/markdown"] += f" [Data as CSV]({_data_file(record['number'])})."
    nbformat.write(notebook, path)
    titles = (
        cell.source.splitlines()[0][2:]
        for cell in notebook.cells
        if cell.cell_type == "markdown" and cell.source.startswith("# ")
    )
    return Report(
        f"[{plain(next(titles, path.stem))}](/{quote(path.relative_to(book.parent).as_posix())})",
        seconds,
        reused,
        figures,
        checks,
    )


def _fit_fold(cell: Any, pdf: bool) -> None:
    """Name a fold after the comment with which its cell begins. On paper, it is open or left out."""
    tags, first_line = cell.metadata.get("tags", []), cell.source.partition("\n")[0]
    if pdf:
        on_paper = {"hide-input": "remove-input", "hide-cell": "" if "solution" in tags else "remove-cell"}
        cell.metadata.tags = [kept for tag in tags if (kept := on_paper.get(tag, tag))]
    elif cell.cell_type == "code" and first_line.startswith("# "):
        cell.metadata.setdefault("mystnb", {}).update(
            code_prompt_show=first_line[2:], code_prompt_hide=first_line[2:]
        )


def commit(origin: Path) -> str:
    """The commit of the sources, if git tracks them."""

    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", "-C", str(origin), *arguments], capture_output=True, text=True, check=True
        ).stdout

    try:
        git("ls-files", "--error-unmatch", "_toc.yml")
        changed = ", with uncommitted changes" if git("status", "--porcelain", "--untracked-files=no") else ""
        return f"commit `{git('rev-parse', 'HEAD').strip()}`{changed}"
    except (OSError, subprocess.CalledProcessError):
        return "sources outside git, so the commit is unknown"


def status_page(reports: list[Report], origin: str, pdf: bool, archive: str = "") -> str:
    """The Markdown of the status page."""
    figures = sorted((f["number"], r.link, f["parameters"], f["error"]) for r in reports for f in r.figures)
    rows = [
        (f"Fig. {number}" + ("" if pdf else f" [CSV]({_data_file(number)})"), *rest)
        for number, *rest in figures
    ]
    notebooks = [
        (r.link, f"{len(r.checks)} passed", f"{r.seconds:.0f} s", "reused" if r.reused else "executed")
        for r in reports
    ]
    sections = [
        "# Status of this build",
        f"This book was built from {origin}. A failed check stops the build, so all checks have passed.",
        archive
        and f"The [sources of this build]({archive}) are one archive. Unpack it, and run `make book`.",
        "## The paper's figures",
        markdown_table(["Figure", "Chapter", "Parameters", "Error"], rows),
        "## Notebooks",
        markdown_table(["Notebook", "Checks", "Run time", "In this build"], notebooks),
        "## Versions",
        markdown_table(["Package", "Version"], versions(*PACKAGES).items()),
    ]
    if not pdf:  # too long for print
        sections.append("## Every check")
        for r in reports:
            sections += [r.link, markdown_table(["Check", "Measured", "Result"], r.checks)]
    return "\n\n".join(sections) + "\n"
