"""The visible code of each chapter is a lesson that the reader can take away."""

import ast
import builtins
import re
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from cells import Cell

import quantum_beating as qb
from quantum_beating.book import long_runs
from quantum_beating.parameters.plan import plan

ROOT = Path(__file__).resolve().parents[2]
FOLDS = {"hide-input", "hide-cell", "remove-input"}
each_chapter = pytest.mark.parametrize("path", sorted(ROOT.glob("book/*.ipynb")), ids=lambda path: path.stem)


def code_cells(path, folded):
    cells = (cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
    return [cell for cell in cells if bool(FOLDS & set(cell.metadata.get("tags", []))) == folded]


@pytest.mark.slow
def test_one_runs_when_pasted_into_plain_python(shell, tmp_path):
    sources = [cell.source for cell in code_cells(ROOT / "book" / "model.ipynb", folded=False)]
    (tmp_path / "lesson.py").write_text("\n".join([*sources, "print('the end')"]), "utf-8")
    assert shell(sys.executable, "lesson.py", MPLBACKEND="agg").stdout.endswith("the end\n")


@each_chapter
def test_it_needs_no_name_of_a_folded_cell(path):
    """Nor can a folded cell change a name that it needs; see ``test_rerun``."""
    cells = [Cell(cell.source) for cell in code_cells(path, folded=False)]
    needed = set().union(*(cell.needs for cell in cells))
    assert needed.difference(vars(builtins), *(cell.writes for cell in cells)) == set()


@each_chapter
def test_it_uses_only_documented_names(path):
    nodes = list(ast.walk(ast.parse("\n".join(cell.source for cell in code_cells(path, folded=False)))))
    modules = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if not name.startswith(("numpy", "scipy", "matplotlib"))} == {
        "quantum_beating"
    }

    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    assert {node.attr for node in attributes if ast.unparse(node.value) == "qb"} <= set(qb.__all__)
    listed = " ".join(re.findall(r":members: (.*)", (ROOT / "book/manual/interface.md").read_text("utf-8")))
    internal = {
        name
        for kind in (qb.State, qb.Problem)
        for name in vars(kind)
        if name not in re.findall(r"\w+", listed)
    }
    assert [node.attr for node in attributes if node.attr in internal or node.attr.startswith("_")] == []


@each_chapter
def test_each_solution_runs_after_the_visible_code_alone(path):
    known = {"page", "say", "num", *vars(builtins)}  # the site shows what `say` says, and not its call
    for cell in nbformat.read(path, 4).cells:
        tags = set(cell.metadata.get("tags", []))
        if "solution" in tags:
            solution = Cell(cell.source)
            assert solution.needs - solution.writes - known == set()
        elif cell.cell_type == "code" and not tags & FOLDS:
            known |= Cell(cell.source).writes


@each_chapter
def test_it_fits_the_page(path):
    lines = "\n".join(cell.source for cell in code_cells(path, folded=False)).splitlines()
    assert [line for line in lines if len(line) > 88] == []


@each_chapter
def test_it_reads_well_in_jupyterlab(path):
    for cell in code_cells(path, folded=True):
        assert cell.source.startswith("# "), "a fold is named by its first line"
        assert cell.metadata.jupyter.source_hidden
    prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
    assert re.findall(r"```\{|\{\w+(?::\w+)?\}`|^:::|^\(\S+\)=", prose, re.MULTILINE) == []


@each_chapter
def test_no_other_cell_needs_a_solution(path):
    """So a student may replace one, or delete it."""
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    solutions = [Cell(cell.source) for cell in cells if "solution" in cell.metadata.get("tags", [])]
    others = [Cell(cell.source) for cell in cells if "solution" not in cell.metadata.get("tags", [])]
    needed = set().union(*(cell.needs - cell.writes for cell in others))
    assert [name for solution in solutions for name in solution.writes & needed] == []


@each_chapter
def test_a_figure_takes_all_after_its_caption_by_keyword(path):
    nodes = ast.walk(ast.parse("\n".join(cell.source for cell in code_cells(path, folded=True))))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    figures = [call for call in calls if ast.unparse(call.func) in ("page.figure", "page.paper_figure")]
    assert [ast.unparse(call.args[0]) for call in figures if len(call.args) > 2] == []


OF_THE_PAPER = ("spectra", "beating_states", "asymmetric_case", "quadratures", "nonlinear_suppression")


@each_chapter
def test_each_exercise_has_a_solution_that_checks_itself(path):
    cells = nbformat.read(path, 4).cells
    asked = [
        (found[1], after)
        for cell, after in pairwise(cells)
        if (found := re.search(r"(?m)^\*\*\d\. ([\w ]+)\.\*\*", cell.source))
    ]
    for _, solution in asked:
        assert "solution" in solution.metadata.tags and re.search(r"(?m)^    assert ", solution.source)
        assert "\nif page.has_defaults():\n" in solution.source
    kinds = [kind for kind, _ in asked]
    if path.stem in OF_THE_PAPER:
        assert [*kinds[:2], kinds[-1]] == ["On paper", "Change a line", "Open"]
    if path.stem not in ("model", "accuracy", "errata", "experiment"):
        assert any("## Further reading" in cell.source for cell in cells)
    assert len(kinds) >= 2 or path.stem in ("errata", "experiment")


def test_the_stored_long_runs_are_those_of_their_sweep_file():
    planned = plan(ROOT / "book" / "long_runs" / "sweep.csv")
    for name in ("a", "gamma1", "gamma2", "sigma", "alpha", "t_end", "tol"):
        assert long_runs()[name].tolist() == [run[name] for run in planned]


@each_chapter
def test_no_check_reads_a_name_that_was_bound_under_an_if(path):
    *cells, checks = (Cell(cell.source) for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
    assert checks.needs.difference(vars(builtins), checks.writes, *(cell.bound for cell in cells)) == set()
