"""Notebooks have one door beside ``quantum_beating``, and one page of the manual documents it."""

import ast
import re
import sys
from pathlib import Path

import nbformat
import pytest
from cells import clashes
from helpers import blocks, prose

import quantum_beating as qb
from quantum_beating import book
from quantum_beating.physics.polynomials import ORDER

BOOK = Path(__file__).resolve().parents[2] / "book"
MANUAL = BOOK / "manual" / "chapters.md"
NOTEBOOKS = sorted([*BOOK.glob("*.ipynb"), *BOOK.glob("manual/*.ipynb")])


def code(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")


def imports(path):
    """The dotted names that a notebook imports from this package."""
    names = set()
    for node in ast.walk(ast.parse(code(path))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names |= {prefix + alias.name for alias in node.names}
    return {name for name in names if name.startswith("quantum_beating")}


def test_notebooks_import_nothing_but_the_surface():
    allowed = {"quantum_beating", *(f"quantum_beating.book.{name}" for name in book.__all__)}
    assert {"quantum_beating"} < set().union(*map(imports, NOTEBOOKS)) <= allowed


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_cell_reaches_inside_by_an_attribute(path):
    members = re.findall(r"\w+", " ".join(re.findall(r":members: (.*)", MANUAL.read_text("utf-8"))))
    assert set(re.findall(r"\bpage\.(\w+)", code(path))) <= {*members, "parameters"}
    assert set(re.findall(r"\bqb\.(\w+)", code(path))) <= set(qb.__all__)


def test_the_manual_documents_exactly_the_surface():
    text = MANUAL.read_text("utf-8")
    colours = re.findall(r"`([A-Z]+)`", text)
    assert sorted(re.findall(r"\.\. auto\w+:: (\w+)", text) + colours) == sorted(book.__all__)
    assert sorted(name for name in vars(book) if not name.startswith("_")) == sorted(book.__all__)


def test_the_accuracy_chapter_counts_the_solvers_work():
    assert f"\nORDER = {ORDER} " in code(BOOK / "accuracy.ipynb")


def test_the_guide_to_the_solver_has_its_order():
    guide = (BOOK / "manual" / "solver.ipynb").read_text("utf-8")
    assert re.findall(r"(\d+) (?:coefficients|Radau nodes)", guide) == [str(ORDER)] * 2
    assert f"turns_in_step > {ORDER}" in guide


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("able", [1, 1], 1), "'abel'"), (("abel", [1], 1), "g must"), (("paper", [1, 1], 0), "dt")],
)
def test_a_quadrature_names_a_bad_argument(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        book.quadrature(*arguments)


@pytest.mark.slow
def test_the_manuals_chapter_runs(shell, tmp_path):
    sources = blocks(MANUAL, "python")
    assert clashes(dict(enumerate(sources))) == {}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    cells[0].metadata.tags = ["parameters"]
    (tmp_path / "book").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "book" / "mass.ipynb")
    shell(*re.search(r"`(quantum-beating run .*?)`", MANUAL.read_text("utf-8"))[1].split())
    text = prose(tmp_path / "mass" / "mass.ipynb")
    assert "Fig. A1" in text and "At 9 times" in text and "| passed |" in text


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_nbconvert_knows_it_for_python(path):
    assert nbformat.read(path, 4).metadata.language_info.file_extension == ".py"


@pytest.mark.slow
def test_a_chapter_as_a_script_runs_and_prints_what_a_person_can_read(shell, tmp_path):
    shell("jupyter", "nbconvert", "--to", "script", BOOK / "spectra.ipynb", "--output-dir", tmp_path)
    printed = shell(sys.executable, "spectra.py", MPLBACKEND="agg").stdout
    assert "**Fig. 1.**" in printed and "| passed |" in printed
    assert max(map(len, printed.split())) < 80
