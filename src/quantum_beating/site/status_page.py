"""What the executed notebooks record of themselves, and the status page made from it."""

import hashlib
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from ..chapter.prose import markdown_table, plain
from ..parameters.stored import versions
from ..plots.style import SHOWN_WIDTH
from ..runs.outputs import PDF, PNG, RECORD, SCRAP
from ..runs.record import figures_in

PACKAGES = ("matplotlib", "jupyter-book", "papermill", "ipywidgets")
LINKS = {".pdf": "PDF", ".csv": "data as CSV"}


@dataclass(frozen=True)
class Report:
    """One notebook in one build."""

    link: str
    seconds: float
    reused: bool
    figures: list[dict[str, Any]]
    checks: list[list[str]]


def prepare_page(path: Path, seconds: float, reused: bool, book: Path, pdf: bool) -> Report:
    """Read the record of an executed notebook, write the files of its figures, and fit it for the page."""
    notebook, figures, checks = nbformat.read(path, 4), [], []
    folder = Path("data", hashlib.sha256(path.relative_to(book.parent).as_posix().encode()).hexdigest()[:8])
    for figure in figures_in(notebook):
        links = "" if pdf else _written(figure.files, book, folder)
        figure.caption["data"]["text/markdown"] += links and f" Download: {links}."
        if "csv" in (marks := figure.caption["metadata"][RECORD]):
            figures.append(marks | {"links": links})

    picture_cell = None
    for cell in notebook.cells:
        _fit_fold(cell, pdf)
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_finding(output)]
        for output in cell.get("outputs", []):
            marks = output.get("metadata", {}).pop(RECORD, {})
            checks += marks.get("checks", [])
            if PNG in output.get("data", {}):
                picture_cell = cell
                if PDF in output.data:
                    del output.data[PNG if pdf else PDF]
            if picture_cell and (alt := marks.get("alt") or marks.get("alt_above")):
                picture_cell.metadata.setdefault("mystnb", {})["image"] = {
                    "alt": alt,
                    "width": f"{SHOWN_WIDTH}px",
                    "align": "center",
                }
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


def _is_finding(output: Any) -> bool:
    return SCRAP in output.get("data", {}) or "no_finding" in output.get("metadata", {}).get(RECORD, {})


def _written(files: dict[str, bytes], book: Path, folder: Path) -> str:
    """Write the files of a figure into a folder of its notebook's own, and return the links to them."""
    links = []
    for name, data in files.items():
        path = book / folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        links.append(f"[{LINKS[path.suffix]}](/{path.relative_to(book.parent).as_posix()})")
    return ", ".join(links)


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
        done = subprocess.run(["git", "-C", str(origin), *arguments], capture_output=True, check=True)
        return done.stdout.decode(errors="replace")

    try:
        git("ls-files", "--error-unmatch", "_toc.yml")
        changed = ", with uncommitted changes" if git("status", "--porcelain", "--untracked-files=no") else ""
        return f"commit `{git('rev-parse', 'HEAD').strip()}`{changed}"
    except (OSError, subprocess.CalledProcessError):
        return "sources outside git, so the commit is unknown"


def status_page(reports: list[Report], origin: str, pdf: bool, archive: str = "") -> str:
    """The Markdown of the status page."""
    figures = sorted(((f, r.link) for r in reports for f in r.figures), key=lambda pair: pair[0]["number"])
    rows = [(f"Fig. {f['number']} {f['links']}", link, f["parameters"], f["error"]) for f, link in figures]
    notebooks = [
        (r.link, f"{len(r.checks)} passed", f"{r.seconds:.0f} s", "reused" if r.reused else "executed")
        for r in reports
    ]
    sections = [
        "# Status of this build",
        f"This book was built from {origin}. A failed check stops the build, so all checks have passed.",
        archive
        and f"The [sources of this build]({archive}) are one archive. Unpack it, and follow its README.",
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
