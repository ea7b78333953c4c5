"""Execute the notebooks in a fresh copy of the sources, and make the site or the PDF from it."""

import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import yaml

from ..parameters.notebooks import injected_parameters, read_notebook
from ..runs.execute import execute, notebook_file
from ..runs.folder import (
    INCOMING,
    LITTER,
    OutputFolder,
    files_in,
    holds_anything,
    output_folders,
    refuse_if_open,
)
from ..runs.sources import copy_sources, current_sources
from ..runs.workers import all_completed
from .downloads import Unavailable, cached, fetch
from .live_page import has_live_page, is_installed, read_presets, with_live_page
from .notebook_cache import NotebookCache
from .published_pages import published_notebooks, read_config, unpublished_patterns
from .repository_links import theme_options
from .runtime import Runtime, make_runtime
from .source_archive import pack_sources
from .status_page import commit, prepare_page, status_page
from .stored_runs import stored_runs

MANIFEST = ".manifest.json"  # of a site
EXTENSION = "quantum_beating.site.extension"
PDF = "quantum-beating.pdf"
TEX_PACKAGES = (
    "latexmk texlive-xetex texlive-latex-extra texlive-latex-recommended texlive-fonts-recommended "
    "tex-gyre fonts-freefont-otf xindy"
)
QUOTED_LINES = 30  # of Jupyter Book's output, if it fails
# These start first, so that no core idles at the end.
SLOWEST = (
    "nonlinear_suppression",
    "long_times",
    "why_it_traps",
    "driven_wells",
    "accuracy",
    "three_dimensions",
    "quadratures",
    "two_dimensions",
    "asymmetric_case",
    "pressure",
)


class BuildError(RuntimeError):
    """A cell was left out, or Jupyter Book failed or warned."""


def build(
    out: Path, pdf: bool, timeout: int, jobs: int | None, reuse: bool = False, live: str | None = None
) -> Path:
    """Return the site's first page or the PDF. The old one is replaced only once the new one is complete."""
    if pdf and live:
        raise ValueError("the PDF has no live page, so give either --pdf or --live")
    if pdf and (missing := [tool for tool in ("xelatex", "latexmk", "xindy") if not shutil.which(tool)]):
        raise ValueError(
            f"the PDF needs TeX, and {', '.join(missing)} cannot be found. On Debian or Ubuntu, run\n"
            f"    sudo apt-get install {TEX_PACKAGES}\nElsewhere, install the full TeX Live or MacTeX."
        )
    product = (out / (PDF if pdf else "html")).resolve()  # of a symbolic link, the target is renewed
    home = OutputFolder(product.parent) if pdf else OutputFolder(product, MANIFEST)
    refuse_if_open(product)
    if not pdf:
        _refuse_other_folder(home)
    with output_folders(OutputFolder(out), home) as (work, home):
        origin = current_sources()
        print(f"Building the book in {origin}", flush=True)
        runtime = None if pdf else _runtime(origin, product, live)
        stage, made = work.scratch / "stage", work.scratch / "_build"
        copy_sources(origin, stage)
        cache = NotebookCache(out / ".executed", stage)
        _prepare_pages(origin, stage, cache, pdf, reuse, timeout, jobs)
        # Jupyter Book keeps only one core busy, so the presets are solved meanwhile.
        with _jupyter_book(origin, stage, "pdflatex" if pdf else "html"):
            if runtime:
                stored = stored_runs(
                    read_presets(stage), cache.folder / "presets.json", cache.shared, reuse, jobs
                )
        if pdf:
            home.write({product.name: (made / "latex" / PDF).read_bytes()})
            return product
        site = files_in(made / "html") | {".nojekyll": b""}
        # People publish from that folder, so what is kept of their files does not go into it.
        home.write(with_live_page(site, runtime, stored) if runtime else site, home.digests, keep_beside=True)
    return product / "index.html"


def _refuse_other_folder(site: OutputFolder) -> None:
    """Fail before any work if the folder of the site is meant for something else."""
    entries = (
        path for path in site.path.glob("*") if not LITTER.fullmatch(path.name) and path.name != "CNAME"
    )
    is_a_site = any((site.path / name).exists() for name in (MANIFEST, ".buildinfo", INCOMING))
    if not is_a_site and any(map(holds_anything, entries)):
        raise FileExistsError(f"{site.path} holds files that are not a built site; choose another --out")


def _runtime(origin: Path, site: Path, live: str | None) -> Runtime | None:
    """The files for the live page. ``live`` is "required", "optional", or None to fetch nothing.

    Even then, the old files of a site cannot simply stay, since they hold the package as it was.
    """
    if not has_live_page(origin) or not (live or is_installed(site)):
        return None
    try:
        return make_runtime(fetch if live else cached)
    except Unavailable as error:
        if live == "required":
            raise Unavailable(f"{error}. Without --live, the rest of the book can be built") from None
        print(f"The live page is built without its solver, because {error}.", flush=True)
        return None


def _prepare_pages(
    origin: Path, stage: Path, cache: NotebookCache, pdf: bool, reuse: bool, timeout: int, jobs: int | None
) -> None:
    """Give each notebook of the stage its outputs, and write the status page."""
    book = stage / "book"
    paths = published_notebooks(stage)
    reused = {path: took for path in paths if reuse and (took := cache.restore(path)) is not None}
    seconds = reused | _execute_all([path for path in paths if path not in reused], timeout, jobs, cache)
    reports = [prepare_page(path, seconds[path], path in reused, book, pdf) for path in paths]
    archive = "" if pdf else pack_sources(origin, book)
    status = status_page(reports, commit(origin), pdf, archive)
    (book / "status.md").write_text(status, encoding="utf-8")
    if pdf:
        _demote_sections(book / "index.md")


def _execute_all(
    paths: list[Path], timeout: int, jobs: int | None, cache: NotebookCache
) -> dict[Path, float]:
    """Execute the notebooks in place, and return the seconds that each took."""
    ordered = sorted(paths, key=lambda path: (*SLOWEST, path.stem).index(path.stem))
    tasks = {path.relative_to(cache.stage).as_posix(): (path, timeout, cache) for path in ordered}
    print(f"Executing {len(paths)} notebooks", flush=True)
    return {cache.stage / name: seconds for name, seconds in all_completed(_execute_one, tasks, jobs)}


def _execute_one(path: Path, timeout: int, cache: NotebookCache) -> float:
    start = time.perf_counter()
    notebook = execute(path, injected_parameters(read_notebook(path)), path.parent, timeout)
    seconds = time.perf_counter() - start
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code" and cell.source.strip() and cell.execution_count is None:
            raise BuildError(f"cell {number} of {path.name} is skipped, and so was not executed")
    path.write_bytes(notebook_file(notebook))
    cache.keep(path, seconds)
    return seconds


def _demote_sections(page: Path) -> None:
    """LaTeX would make a chapter of each section of the opening page."""
    text = re.sub(r"(?m)^## (.*)$", r"```{rubric} \1\n```", page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def _configure(origin: Path, stage: Path) -> None:
    config = read_config(stage)
    config.setdefault("execute", {})["execute_notebooks"] = "off"
    config["exclude_patterns"] = [*(config.get("exclude_patterns") or []), *unpublished_patterns(stage)]
    sphinx = config.setdefault("sphinx", {}).setdefault("config", {})
    if "extensions" in sphinx:  # where ours lies is this package's affair, and not that of a copy of the book
        sphinx["extensions"] = [
            EXTENSION if name.startswith("quantum_beating.") else name for name in sphinx["extensions"]
        ]
    if links := theme_options(origin):
        sphinx["html_theme_options"] = links | sphinx.get("html_theme_options", {})
    (stage / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


@contextmanager
def _jupyter_book(origin: Path, stage: Path, builder: str) -> Iterator[None]:
    """Run it beside the block, and then wait for it. If the block fails, it is stopped."""
    _configure(origin, stage)
    print("Running Jupyter Book", flush=True)
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()", "build"]
    command += [str(stage), "--path-output", str(stage.parent), "--builder", builder]
    command += ["--warningiserror", "--nitpick", "--keep-going", "--all", "--quiet"]
    with Popen(
        command, stdin=DEVNULL, stdout=PIPE, stderr=PIPE, encoding="utf-8", errors="replace"
    ) as process:
        try:
            yield
            output, errors = process.communicate()
        finally:
            process.kill()  # which does nothing once it has ended
    if process.returncode:
        log = "\n".join([*output.splitlines()[-QUOTED_LINES:], errors])
        raise BuildError(f"Jupyter Book failed:\n{log.replace(str(stage), '.')}")
