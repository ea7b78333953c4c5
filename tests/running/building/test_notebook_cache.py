"""When the outputs of a notebook may be reused."""

import itertools
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from quantum_beating.running.building import build, notebook_cache
from quantum_beating.running.building.notebook_cache import NotebookCache
from quantum_beating.running.building.reads import logged_reads, prelude

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}


def notebook(code, prose=""):
    return nbformat.writes(
        new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)], metadata=KERNEL)
    )


def without_a_kernel(path, timeout):
    log = path.parents[2] / "log"
    code = nbformat.read(path, 4).cells[1].source
    subprocess.run(
        [sys.executable, "-c", f"exec({prelude(log)!r}, {{}})\n{code}"], cwd=path.parent, check=True
    )
    return 7.0, logged_reads(log)


@pytest.fixture
def is_reused(tmp_path, monkeypatch):
    """Write files, and build ``one.ipynb`` in a new stage as with --reuse."""
    monkeypatch.setattr(notebook_cache, "PACKAGE", tmp_path / "package")
    numbers = itertools.count()

    def after_writing(files, execute=without_a_kernel):
        for name, text in files.items():
            path = tmp_path / "sources" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        stage = shutil.copytree(tmp_path / "sources", tmp_path / f"build-{next(numbers)}" / "stage")
        cache = NotebookCache(tmp_path / "kept", stage)
        path = stage / "book" / "one.ipynb"
        if cache.restore(path) is not None:
            return True
        cache.keep(path, cache.fingerprint(path), *execute(path, 60))
        return False

    return after_writing


@pytest.mark.slow
def test_new_prose_keeps_the_outputs_and_new_code_does_not(is_reused):
    assert not is_reused({"book/one.ipynb": notebook("import fractions"), "book/two.ipynb": notebook("1")})
    assert is_reused(
        {"book/one.ipynb": notebook("import fractions", "New."), "book/two.ipynb": notebook("2")}
    )
    assert not is_reused({"book/one.ipynb": notebook("import decimal")})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "reused"),
    [
        ("book/index.md", True),
        ("book/_static/live/page.js", True),
        ("book/_static/live/presets.json", True),
        ("book/_static/book.css", True),
        ("_toc.yml", True),
        ("../package/sources/book/_static/live/page.js", True),
        ("../package/explorer.js", False),
        ("../package/style.css", False),
        ("book/helper.py", False),
        ("book/data.h5", False),
        ("book/_static/data.json", False),
    ],
)
def test_of_what_is_not_seen_to_be_read_only_prose_and_scripts_may_change(is_reused, name, reused):
    is_reused({"book/one.ipynb": notebook("import fractions")})
    assert is_reused({name: "new"}) == reused


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["book/table.md", "book/two.ipynb", "book/_static/a.js", "_config.yml", "../beside.csv"]
)
def test_whatever_is_read_counts(is_reused, tmp_path, name):
    seen_as = str(tmp_path / "beside.csv") if "beside" in name else f"../{name}"
    is_reused({"book/one.ipynb": notebook(f"open({seen_as!r}).read()"), name: "old"})
    assert is_reused({})
    assert not is_reused({name: "newer"})


@pytest.mark.slow
def test_a_folder_that_is_listed_counts(is_reused):
    is_reused({"book/one.ipynb": notebook("import glob; glob.glob('notes/*')"), "book/notes/a.md": ""})
    assert is_reused({"book/notes/a.md": "new"})
    assert not is_reused({"book/notes/b.md": ""})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "reused"),
    [
        ("import os; os.system('true')", False),
        ("open('figure.svg', 'w')", False),
        (
            "import os; os.mkdir('results'); os.chdir('results'); open('a', 'w'); open('a'); os.listdir()",
            True,
        ),
    ],
)
def test_a_notebook_whose_work_goes_beyond_its_outputs_always_runs(is_reused, code, reused):
    is_reused({"book/one.ipynb": notebook(code)})
    assert is_reused({}) == reused


@pytest.mark.slow
def test_a_notebook_that_another_runs_counts_with_its_code(is_reused):
    files = {"book/one.ipynb": notebook("%run helper.ipynb"), "book/helper.ipynb": notebook("print(1)")}
    is_reused(files, build._timed)
    assert is_reused({"book/helper.ipynb": notebook("print(1)", "New prose.")}, build._timed)
    assert not is_reused({"book/helper.ipynb": notebook("print(2)")}, build._timed)
