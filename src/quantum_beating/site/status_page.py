"""What the executed notebooks record of themselves, and the status page made from it."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from ..chapter.prose import markdown_table, plain
from ..parameters.stored import versions
from ..plots.style import SHOWN_WIDTH
from ..runs.folder import Files, digest
from ..runs.outputs import PDF, PNG, RECORD
from ..runs.record import figures_in, finding_in, marks_of, outputs_of

PACKAGES = ("matplotlib", "jupyter-book", "papermill", "ipywidgets")
TITLE = re.compile(r"(?m)^# (.*)")  # of a page, or as the first comment, of a cell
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
    notebook = nbformat.read(path, 4)
    page = path.relative_to(book.parent).as_posix()
    folder = f"data/{digest(page.encode()):.8}"  # of the notebook's own
    figures = []
    for figure in figures_in(notebook):
        links = "" if pdf else _written(figure.files, book, folder)
        if links:
            figure.caption.data["text/markdown"] += f" Download: {links}."
        if "csv" in (marks := marks_of(figure.caption)):
            figures.append(marks | {"links": links})
    checks = [check for output in outputs_of(notebook) for check in marks_of(output).get("checks", [])]
    _fit_outputs(notebook, pdf)
    nbformat.write(notebook, path)

    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    title, *_ = *TITLE.findall(prose), path.stem
    return Report(f"[{plain(title)}](/{quote(page)})", seconds, reused, figures, checks)


def _fit_outputs(notebook: Any, pdf: bool) -> None:
    """Leave out the findings and our marks, and give each picture one form and its alternative text."""
    picture_cell = None
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.outputs = [output for output in cell.outputs if not finding_in(output)]
        _fit_fold(cell, pdf)
        for output in cell.outputs:
            marks = output.get("metadata", {}).pop(RECORD, {})
            if PNG in (forms := output.get("data", {})):
                picture_cell = cell
            if PDF in forms:
                forms.pop(PNG if pdf else PDF)
            if picture_cell and (alt := marks.get("alt") or marks.get("alt_above")):
                image = {"alt": alt, "width": f"{SHOWN_WIDTH}px", "align": "center"}
                picture_cell.metadata.setdefault("mystnb", {}).update(image=image)


def _written(files: Files, book: Path, folder: str) -> str:
    """Write the files of a figure into a folder of the book, and return the links to them."""
    links = []
    for name, data in files.items():
        path = Path(book, folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        links.append(f"[{LINKS[path.suffix]}](/{book.name}/{folder}/{name})")
    return ", ".join(links)


def _fit_fold(cell: Any, pdf: bool) -> None:
    """Name a fold after the comment with which its cell begins. On paper, it is open or left out."""
    tags = cell.metadata.get("tags", [])
    if pdf:
        on_paper = {
            "hide-input": "remove-input",
            "hide-cell": "solution" if "solution" in tags else "remove-cell",
        }
        cell.metadata.tags = list({on_paper.get(tag, tag) for tag in tags})
    elif comment := TITLE.match(cell.source):
        cell.metadata.setdefault("mystnb", {}).update(
            code_prompt_show=comment[1], code_prompt_hide=comment[1]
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
