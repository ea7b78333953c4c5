"""When the outputs of a notebook may be reused."""

import itertools
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from quantum_beating.site import notebook_cache
from quantum_beating.site.notebook_cache import NotebookCache, only_computes


def notebook(code, prose=""):
    return nbformat.writes(new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)]))


@pytest.fixture
def is_reused(tmp_path, monkeypatch):
    """Write files, and build ``one.ipynb`` in a new stage as with --reuse."""
    monkeypatch.setattr("quantum_beating.runs.sources.PACKAGE", tmp_path / "quantum_beating")
    monkeypatch.setattr(notebook_cache.metadata, "distributions", list)
    numbers = itertools.count()

    def after_writing(files):
        for name, text in files.items():
            path = tmp_path / "sources" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        stage = shutil.copytree(tmp_path / "sources", tmp_path / f"build-{next(numbers)}" / "stage")
        cache = NotebookCache(tmp_path / "kept", stage)
        path = stage / "book" / "one.ipynb"
        if cache.restore(path) is not None:
            return True
        cache.keep(path, 7.0)
        return False

    return after_writing


def test_new_prose_keeps_the_outputs_and_new_code_or_a_new_package_does_not(is_reused):
    assert not is_reused({"book/one.ipynb": notebook("import numpy"), "book/two.ipynb": notebook("1")})
    assert is_reused({"book/one.ipynb": notebook("import numpy", "New."), "book/two.ipynb": notebook("2")})
    assert is_reused({"../quantum_beating/sources/book/index.md": "new", "book/_static/book.css": "new"})
    assert not is_reused({"book/one.ipynb": notebook("import scipy")})
    assert not is_reused({"../quantum_beating/explorer.js": "new"})


@pytest.mark.parametrize(
    "code",
    [
        "import os; os.path.exists('/outside')",
        "open('a', 'w').write('1'); open('a')",
        "from pathlib import Path",
        "import sqlite3",
        "import subprocess",
        "import ipywidgets",
        "import helper",
        "from . import helper",
        "%run helper.ipynb",
        "!ls",
        "import numpy as np; np.loadtxt('link')",
        "from numpy import genfromtxt as table",
        "from numpy import *",
        "x.tofile('a')",
        "np.lib.npyio.DataSource().exists('a')",
        "import scipy.io",
        "from scipy import datasets",
        "plt.savefig('a.svg')",
        "plt.imread('a.png')",
        "plt.style.use('mine.mplstyle')",
        "qb.sweep('grid.yaml', 'out')",
        "__import__('os')",
    ],
)
def test_a_notebook_that_may_look_outside_always_runs(is_reused, code):
    is_reused({"book/one.ipynb": notebook(code)})
    assert not is_reused({})


def test_of_the_book_only_those_with_files_always_run(root):
    def always_runs(path):
        cells = nbformat.read(path, 4).cells
        return not all(only_computes(cell.source) for cell in cells if cell.cell_type == "code")

    paths = [*root.glob("book/*.ipynb"), *root.glob("book/manual/*.ipynb")]
    assert [path.stem for path in paths if always_runs(path)] == ["experiment", "why_it_traps"]
