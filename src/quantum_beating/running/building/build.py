"""Execute the notebooks in a fresh copy of the sources, and make the site or the PDF from it."""

import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import loky
import nbformat
import yaml

from ...parameters.notebooks import injected_parameters
from ..files import make_writable_folder, move
from ..kernel import execute
from ..sources import copy_sources, sources
from ..system import refuse_if_open, scratch_folder
from ..workers import MachineryError, on_cores
from ..writer import sole_writer
from .download_tools import Unavailable
from .downloads import cached
from .live_page import complete_page, has_live_page, is_installed, read_presets
from .notebook_cache import NotebookCache
from .published_pages import published_notebooks, read_config, unpublished_patterns
from .repository_links import theme_options
from .runtime import Runtime, make_runtime
from .site_folder import check_site_folder, publish
from .source_archive import pack_sources
from .status_page import collect, commit, status_page
from .stored_runs import stored_runs

PDF = "quantum-beating.pdf"
TEX_PACKAGES = (
    "latexmk texlive-xetex texlive-latex-extra texlive-latex-recommended texlive-fonts-recommended "
    "tex-gyre fonts-freefont-otf xindy"
)
MARK_LENGTH = 12  # hexadecimal digits, enough that no other folder's name has them by chance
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
    product = (out / (PDF if pdf else "html")).resolve()  # of a symbolic link, the target is renewed
    if pdf and (missing := [tool for tool in ("xelatex", "latexmk", "xindy") if not shutil.which(tool)]):
        raise ValueError(
            f"the PDF needs TeX, and {', '.join(missing)} cannot be found. On Debian or Ubuntu, run\n"
            f"    sudo apt-get install {TEX_PACKAGES}\nElsewhere, install the full TeX Live or MacTeX."
        )
    if pdf:
        refuse_if_open(product)
    else:
        check_site_folder(product)
    # Through links, builds with different folders can have one product.
    with sole_writer(out, product.parent if pdf else product):
        return _build(out, product, pdf, timeout, jobs, reuse, live)


def _build(
    out: Path, product: Path, pdf: bool, timeout: int, jobs: int | None, reuse: bool, live: str | None
) -> Path:
    for folder in (out / ".executed", product.parent):
        make_writable_folder(folder)
    origin = sources()
    print(f"Building the book in {origin}", flush=True)
    runtime = None if pdf else _runtime(origin, product, live)
    with _scratch_beside(product) as scratch:
        stage, made = Path(scratch, "stage"), Path(scratch, "_build")
        copy_sources(origin, stage)
        paths = published_notebooks(stage)
        cache = NotebookCache(out / ".executed", stage)
        presets = read_presets(stage) if runtime else {}
        reused = {path: took for path in paths if reuse and (took := cache.restore(path)) is not None}
        seconds = reused | _execute_all([path for path in paths if path not in reused], timeout, jobs, cache)
        reports = [collect(path, seconds[path], path in reused, stage / "book", pdf) for path in paths]
        status = status_page(
            reports, commit(origin), pdf, "" if pdf else pack_sources(origin, stage / "book")
        )
        (stage / "book" / "status.md").write_text(status, encoding="utf-8")
        if pdf:
            _demote_sections(stage / "book" / "index.md")
        # Jupyter Book keeps only one core busy, so the presets are solved meanwhile.
        with _jupyter_book(origin, stage, "pdflatex" if pdf else "html"):
            if runtime:
                stored = stored_runs(presets, out / ".executed" / "presets", cache.shared, reuse, jobs)
        if pdf:
            move(made / "latex" / PDF, product)
            return product
        (made / "html" / ".nojekyll").touch()
        if runtime:
            complete_page(made / "html", runtime, stored)
        publish(made / "html", product)
        return product / "index.html"


def _scratch_beside(product: Path) -> tempfile.TemporaryDirectory[str]:
    """Its name tells the product, which this build holds. So any other of that name is a killed build's."""
    prefix = f".building-{hashlib.sha256(os.fsencode(product.name)).hexdigest()[:MARK_LENGTH]}-"
    for left in product.parent.glob(f"{prefix}*"):
        shutil.rmtree(left, ignore_errors=True)
    return scratch_folder(prefix, product.parent)


def _runtime(origin: Path, site: Path, live: str | None) -> Runtime | None:
    """The files for the live page. ``live`` is "required", "optional", or None to fetch nothing."""
    if not has_live_page(origin):
        if live:
            print("This book has no live page, so it needs no runtime.", flush=True)
        return None
    if not live:
        return _renewed_runtime() if is_installed(site) else None
    try:
        return make_runtime()
    except Unavailable as error:
        if live != "optional":
            raise Unavailable(f"{error}. Without --live, the rest of the book can be built") from None
        print(f"The live page is built without its solver, because {error}.", flush=True)
        return None


def _renewed_runtime() -> Runtime | None:
    """The old files cannot simply stay, since they hold the package as it was."""
    try:
        return make_runtime(cached)
    except Unavailable as error:
        print(f"The live page loses its solver, because {error}. Add --live to fetch it.", flush=True)
        return None


def _execute_all(
    paths: list[Path], timeout: int, jobs: int | None, cache: NotebookCache
) -> dict[Path, float]:
    """Execute the notebooks in place, and return the seconds that each took."""
    waiting = sorted(paths, key=lambda p: SLOWEST.index(p.stem) if p.stem in SLOWEST else len(SLOWEST))
    jobs, seconds = jobs or loky.cpu_count(), {}

    fingerprints = {path: cache.fingerprint(path) for path in paths}

    def running() -> str:
        return f"Running {', '.join(path.name for path in waiting[:jobs])}" if waiting else ""

    print(f"{len(paths)} notebooks to execute. {running()}", flush=True)
    with closing(on_cores(_timed, {path: (path, timeout) for path in waiting}, jobs)) as finished:
        for path, result in finished:
            if isinstance(result, MachineryError):
                raise BuildError(f"{path.name} was not executed: {result}")
            seconds[path] = result
            waiting.remove(path)
            cache.keep(path, fingerprints[path], seconds[path])
            print(
                f"[{len(seconds)}/{len(paths)}] {path.name} took {seconds[path]:.0f} s. {running()}",
                flush=True,
            )
    return seconds


def _timed(path: Path, timeout: int) -> float:
    start = time.perf_counter()
    execute(path, path, injected_parameters(path), path.parent, timeout)
    for number, cell in enumerate(nbformat.read(path, 4).cells, 1):
        if cell.cell_type == "code" and cell.source.strip() and cell.execution_count is None:
            raise BuildError(
                f"cell {number} of {path.name} was not executed: it is skipped, or follows an exit"
            )
    return time.perf_counter() - start


def _demote_sections(page: Path) -> None:
    """LaTeX would make a chapter of each section of the opening page."""
    text = re.sub(r"(?m)^## (.*)$", r"```{rubric} \1\n```", page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def _configure(origin: Path, stage: Path) -> None:
    config = read_config(stage)
    config.setdefault("execute", {})["execute_notebooks"] = "off"
    config["exclude_patterns"] = [*(config.get("exclude_patterns") or []), *unpublished_patterns(stage)]
    if links := theme_options(origin):
        sphinx = config.setdefault("sphinx", {}).setdefault("config", {})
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
        log = "\n".join(output.splitlines()[-30:]) + "\n" + errors
        raise BuildError(f"Jupyter Book failed:\n{log.replace(str(stage), '.')}")
