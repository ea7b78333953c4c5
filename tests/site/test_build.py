"""The build, on a book of one small notebook, from the checkout and from an installed package.

Jupyter Book takes seconds to start, so it runs only where a test looks at what it makes.
"""

import json
import shutil
import sys
import sysconfig
import venv
import zipfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
import psutil
import pytest
from helpers import WINDOWS, in_this_process, link

from quantum_beating.cli import main
from quantum_beating.site import build

pytestmark = pytest.mark.slow


def shrink(folder, *cells, text="# Small\n"):
    """Replace the chapters of a copy of the sources by one notebook."""
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/index\nchapters:\n- file: book/small\n- file: book/status\n"
    )
    (folder / "book" / "index.md").write_text("# Book\n")
    notebook = nbformat.read(folder / "book" / "spectra.ipynb", 4)
    notebook.cells = [nbformat.v4.new_markdown_cell(text), *map(nbformat.v4.new_code_cell, cells)]
    nbformat.write(notebook, folder / "book" / "small.ipynb")


def on_github(checkout, repository):
    """The variables of an action."""
    return {
        "GITHUB_SERVER_URL": "https://github.com",
        "GITHUB_WORKSPACE": str(checkout),
        "GITHUB_REPOSITORY": repository,
        "GITHUB_SHA": "abc",
    }


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the sources, which is the current folder."""
    assert main(["copy", str(folder := tmp_path / "my book")]) == 0
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def sources_as_pages(monkeypatch):
    """In place of Jupyter Book, publish the executed notebooks and the status page as they are."""

    @contextmanager
    def publish(origin, stage, builder):
        shutil.copytree(stage / "book", stage.parent / "_build" / "html" / "book")
        yield

    monkeypatch.setattr(build, "_jupyter_book", publish)


@pytest.fixture
def without_workers(monkeypatch):
    monkeypatch.setattr(build, "all_completed", in_this_process)


@pytest.fixture
def error_of(capsys):
    """What a command says that must fail."""

    def run(*arguments):
        assert main(list(map(str, arguments))) != 0
        return capsys.readouterr().err

    return run


def test_a_failure_names_its_cause_and_leaves_the_previous_site(copy, error_of):
    shrink(copy, "print(6 * 7 * 1001)")
    assert main(["build"]) == 0
    page = copy / "_build" / "html" / "book" / "small.html"
    before = page.read_text("utf-8")
    assert "42042" in before

    shrink(copy, "x = 1", "x / 0")
    message = error_of("build")
    assert "small.ipynb failed in cell 3" in message
    assert "ZeroDivisionError" in message
    shrink(copy, "import time; time.sleep(600)")
    assert "time limit of 2 s" in error_of("build", "--timeout", "2")
    shrink(copy, "print(6 * 7 * 1001)", text="# Small\n[broken](nowhere.md)")
    assert "nowhere" in error_of("build", "--reuse")
    assert page.read_text("utf-8") == before
    assert {path.name for path in (copy / "_build").iterdir()} - {".lock"} == {".executed", "html"}


def test_jupyter_book_is_stopped_if_the_work_beside_it_fails(copy, tmp_path):
    shrink(copy, "pass")
    with pytest.raises(KeyboardInterrupt), build._jupyter_book(copy, copy, "html"):
        raise KeyboardInterrupt
    assert not (tmp_path / "_build" / "html" / "index.html").exists()
    assert [child for child in psutil.Process().children() if str(copy) in child.cmdline()] == []


@pytest.mark.usefixtures("sources_as_pages", "without_workers")
def test_nothing_is_cached_and_a_foreign_kernel_is_ignored(copy, tmp_path, monkeypatch):
    (kernel := tmp_path / "foreign" / "kernels" / "python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        json.dumps({"argv": ["false"], "display_name": "foreign", "language": "python"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "foreign"))
    shrink(copy, "import os; print(os.environ['WORD'] * 2)")
    for word in ("first", "second"):
        monkeypatch.setenv("WORD", word)
        assert main(["build", "--out", "site"]) == 0
        assert word * 2 in (copy / "site" / "html" / "book" / "small.ipynb").read_text("utf-8")


@pytest.mark.usefixtures("without_workers")
def test_a_failed_check_stops_the_notebook(copy, error_of):
    shrink(
        copy,
        "from quantum_beating.book import Page\nc = Page({}, '')",
        "c.check_below('drift', float('nan'), 1)\nc.finish()",
    )
    assert "failed checks: drift" in error_of("build")


def test_the_users_files_are_not_replaced(copy, tmp_path, error_of):
    assert "already holds" in error_of("copy", copy)
    (tmp_path / "html").mkdir()
    (tmp_path / "html" / "mine.txt").touch()
    assert "not a built site" in error_of("build", "--out", tmp_path)


def test_without_tex_the_pdf_says_what_to_install(copy, monkeypatch, error_of):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    assert "texlive-xetex" in error_of("build", "--pdf")


def make_wheel(shell, source, folder):
    options = "--no-deps", "--no-build-isolation", "--no-index"
    shell(sys.executable, "-m", "pip", "wheel", *options, "-w", folder, source)
    (wheel,) = folder.glob("*.whl")
    return wheel


def test_a_git_address_gives_the_wheel_of_a_clone(shell, clone, tmp_path):
    wheel = zipfile.ZipFile(make_wheel(shell, f"git+{clone.as_uri()}", tmp_path / "dist"))
    packed = {name for name in wheel.namelist() if ".dist-info" not in name}
    tracked = shell("git", "ls-tree", "-r", "--name-only", "HEAD", cwd=clone).stdout.splitlines()
    package = {name.removeprefix("src/") for name in tracked if name.startswith("src/")}
    book = {f"quantum_beating/sources/{name}" for name in tracked if name.startswith(("book/", "_"))}
    assert packed == package | book


def test_installed_outside_the_checkout(shell, root, tmp_path):
    wheel = make_wheel(shell, root, tmp_path / "dist")
    venv.create(tmp_path / "env", symlinks=not WINDOWS)
    folders = sysconfig.get_paths("venv", vars={"base": tmp_path / "env"})
    python = shutil.which("python", path=folders["scripts"])
    shell(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel)
    # Borrow the dependencies. The link to the checkout is not followed from here.
    site = Path(folders["purelib"])
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert str(site) in shell(python, "-c", "import quantum_beating; print(quantum_beating.__file__)").stdout

    command = shutil.which("quantum-beating", path=folders["scripts"])
    shell(command, "copy", "copied")
    assert (tmp_path / "copied" / "book" / "_static" / "book.css").exists()
    shell(command, "run", "spectra", "--out", "run")
    assert "explorer-controls" in (tmp_path / "run" / "spectra.ipynb").read_text("utf-8")
    (tmp_path / "grid.yaml").write_text("sigma: [0, 0.3]\nt_end: 5\ntol: 1e-5")
    assert "2 ok" in shell(command, "sweep", "grid.yaml", "--out", "swept", "--jobs", "1").stdout
    shrink(site / "quantum_beating" / "sources", "import quantum_beating; print(quantum_beating.__file__)")
    shell(command, "build")
    assert str(site) in (tmp_path / "_build" / "html" / "book" / "small.html").read_text("utf-8")


@pytest.mark.usefixtures("without_workers")
def test_whatever_is_published_has_run(copy, error_of):
    shrink(copy, "assert False")
    (copy / "book" / "extra").mkdir()
    notebook = (copy / "book" / "small.ipynb").rename(copy / "book" / "extra" / "one.ipynb")
    toc = copy / "_toc.yml"
    toc.write_text(toc.read_text("utf-8").replace("file: book/small", "glob: book/extra/*"))
    assert "one.ipynb failed" in error_of("build")
    notebook.write_bytes(notebook.read_bytes().replace(b'"assert False"', b'"raise SystemExit"'))
    later = nbformat.read(notebook, 4)
    later.cells.append(nbformat.v4.new_code_cell("assert False"))
    nbformat.write(later, notebook)
    assert "one.ipynb failed in cell 2" in error_of("build")
    later.cells[1].metadata.tags, later.cells[2].source = ["skip-execution"], "pass"
    nbformat.write(later, notebook)
    assert "cell 2 of one.ipynb is skipped" in error_of("build")
    (copy / "book" / "extra" / "two.md").write_text("---\nkernelspec: {name: python3}\n---\n# Text\n")
    assert "two.md is a MyST text notebook" in error_of("build")
    toc.write_text(toc.read_text("utf-8").replace("chapters:", "chapter:"))
    assert error_of("build").startswith("error: _toc.yml: ")


def test_plain_jupyter_book_fails_with_a_cell(shell, copy):
    shrink(copy, "1 / 0")
    done = shell("jupyter-book", "build", ".", cwd=copy, fails=True)
    assert "ZeroDivisionError" in done.stdout + done.stderr


@pytest.mark.usefixtures("sources_as_pages", "without_workers")
def test_the_target_of_a_link_is_renewed(copy, tmp_path):
    shrink(copy, "pass")
    (tmp_path / "www").mkdir()
    (tmp_path / "www" / "CNAME").write_text("example.org")
    (copy / "_build").mkdir()
    link(copy / "_build" / "html", tmp_path / "www")
    assert main(["build"]) == 0
    assert (copy / "_build" / "html").is_symlink()
    assert (tmp_path / "www" / "book" / "small.ipynb").exists()
    assert (tmp_path / "www" / "CNAME").read_text("utf-8") == "example.org"


def test_paths_and_texts_stay_text(shell, copy, browser):
    copy = copy.rename(copy.with_name("book [v2]"))
    claim = "|q| <script>window.ran = 1</script> *x* {ref}"
    shrink(
        copy,
        "from quantum_beating.book import Page\nc = Page({}, '')",
        f"c.check('{claim}', True)\nc.check('$|q|^2$', True)\nc.finish()",
        text="# Small | one] two\n",
    )
    (copy / "book" / "small.ipynb").rename(copy / "book" / "small (1) [a].ipynb")
    (copy / "_toc.yml").write_text((copy / "_toc.yml").read_text("utf-8").replace("small", "small (1) [a]"))
    (copy / "book" / "notes [old].md").write_text("# In no table of contents\n")
    (copy / "signal.py").write_text("raise SystemExit('not the signal of Python')")
    shell("git", "init", cwd=copy)  # so that the status page holds the long name of a commit
    shell("git", "add", "_toc.yml", cwd=copy)
    shell("git", "-c", "user.name=a", "-c", "user.email=a@example.org", "commit", "-m", "a", cwd=copy)
    shell("quantum-beating", "build", cwd=copy, **on_github(copy, ""))
    page = browser.new_page(viewport={"width": 320, "height": 700})
    for name in ("small (1) [a]", "status"):
        page.goto((copy / "_build" / "html" / "book" / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        rows = page.locator("article table").last.locator("tbody tr")
        assert rows.first.locator("td").all_inner_texts() == [claim, "", "passed"]
        assert rows.last.locator("mjx-container").count() == 1
        assert page.evaluate("[window.ran, document.documentElement.scrollWidth]") == [None, 320]
        assert page.locator("a[href*=github], a[href*=binder]").count() == 0, "the repository is not known"
    assert page.locator("article").get_by_role("link", name="Small | one] two").count() == 2
    page.close()


def test_pages_link_to_the_repository_where_it_is_known(shell, copy, browser):
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))

    def links(name):
        page.goto((copy / "_build" / "html" / "book" / f"{name}.html").as_uri())
        return page.eval_on_selector_all("a[href^=http]", "links => links.map(link => link.href)")

    shrink(copy, "pass")
    (copy / "requirements.txt").touch()
    shell("quantum-beating", "build", cwd=copy, **on_github(copy, "owner/name"))
    home = "https://github.com/owner/name"
    for name, suffix in (("index", "md"), ("small", "ipynb"), ("status", "md")):
        found = links(name)
        assert f"{home}/blob/abc/book/{name}.{suffix}?plain=1" in found
        assert any(link.startswith(f"{home}/issues/new") for link in found)
        binder = f"https://mybinder.org/v2/gh/owner/name/abc?urlpath=lab/tree/book/{name}.ipynb"
        assert [link for link in found if "binder" in link] == [binder] * (suffix == "ipynb")
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
    page.close()


@pytest.mark.usefixtures("sources_as_pages", "without_workers")
def test_only_what_is_unchanged_is_reused(copy):
    def draft(code="", text="# Small\n"):
        shrink(copy, f"import numpy as np; print(np.random.default_rng().random()){code}", text=text)
        assert main(["build", "--reuse"]) == 0
        page = nbformat.read(copy / "_build/html/book/small.ipynb", 4)
        is_reused = "| reused |" in (copy / "_build/html/book/status.md").read_text("utf-8")
        return page.cells[0].source, page.cells[1].outputs[0].text, is_reused

    _, first, _ = draft()
    assert draft(text="# Small\nNew prose.") == ("# Small\nNew prose.", first, True)
    _, second, is_reused = draft("  # new code")
    assert second != first and not is_reused


@pytest.mark.usefixtures("without_workers")
def test_a_chapter_that_jupytext_pairs_is_built_from_its_notebook(copy):
    shrink(copy, "print(6 * 7 * 1001)")
    front = "---\njupytext:\n  formats: ipynb,md:myst,py:percent\nkernelspec: {name: python3}\n---\n"
    (copy / "book" / "small.md").write_text(f"{front}# Stale\n")
    (copy / "book" / "small.py").write_text("# %%\nprint(0)\n")
    assert main(["build"]) == 0
    assert "42042" in (copy / "_build" / "html" / "book" / "small.html").read_text("utf-8")
