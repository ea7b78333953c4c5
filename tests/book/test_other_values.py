"""The build runs each chapter with its defaults. Here it gets other values."""

import ast
import re
from pathlib import Path

import matplotlib
import nbformat
import papermill
import pytest
from helpers import OTHER_VALUES

from quantum_beating.chapter import explorer
from quantum_beating.chapter.experiment import NOTEBOOK_FINDINGS
from quantum_beating.parameters.notebooks import declared_parameters, read_notebook

BOOK = Path(__file__).resolve().parents[2] / "book"
each_chapter = pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
pytestmark = pytest.mark.filterwarnings("ignore")  # on a reader's values, a chapter may warn


@pytest.mark.slow
@each_chapter
def test_it_runs_without_what_belongs_to_the_defaults(without_a_kernel, monkeypatch, path):
    explorers, calls = [], []

    def explore(draw, alt, live_run=None, **sliders):
        calls.append((draw, sliders))
        explorer.explore(draw, alt, live_run=live_run, **sliders)

    monkeypatch.setattr("quantum_beating.book.explore", explore)
    monkeypatch.setattr(explorer, "_static", lambda *arguments: explorers.append(arguments))
    names, shown = without_a_kernel(path, OTHER_VALUES[path.stem])
    assert set(names["page"].parameters) == set(declared_parameters(read_notebook(path))) - {"figure_width"}
    assert "| passed |" in shown
    assert ("These values are not the book's" in shown) == (path.stem != "experiment")
    assert "conclusion stands" not in shown and "Here is one answer" not in shown
    assert explorers == []
    for draw, sliders in calls:  # as JupyterLab still does
        draw(**{name: slider.values()[slider.start] for name, slider in sliders.items()})
    openings = re.findall(r"\*\*Fig\. \w+\.\*\*", path.read_text("utf-8"))  # `page` writes all other numbers
    assert [number for number in openings if number in shown] == []
    if path.stem in ("spectra", "beating_states", "asymmetric_case", "nonlinear_suppression"):
        assert "with other values" in shown


@pytest.mark.slow
def test_long_times_draws_a_fork_for_linear_wells_too(without_a_kernel):
    values = "{sigma: 0, t_end: 20, tol: 1e-4, map_size: 2, map_t_end: 2}"
    _, shown = without_a_kernel(BOOK / "long_times.ipynb", values)
    assert "a weak power stands in" in shown


@each_chapter
def test_papermill_lists_every_parameter_with_its_help(path):
    listed = papermill.inspect_notebook(str(path))
    assert sorted(listed) == sorted(declared_parameters(read_notebook(path)))
    assert all(entry["help"] for entry in listed.values())


@each_chapter
def test_its_page_knows_its_defaults(path, capsys):
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert cells[2].startswith("# Set-up")
    if path.stem != "experiment":
        names = {}
        with matplotlib.rc_context():
            exec("\n".join(cells[:3]), names)
        assert names["page"].has_defaults() and not capsys.readouterr().out


@pytest.mark.parametrize("chapter", ["beating_states", "asymmetric_case"])
def test_a_chapter_that_needs_two_states_does_not_advise_to_do_with_one(without_a_kernel, chapter):
    with pytest.raises(ValueError, match="needs two bound states") as refusal:
        without_a_kernel(BOOK / f"{chapter}.ipynb", "{a: 1.5, gamma1: -0.5, gamma2: -0.5}")
    assert "beta" not in str(refusal.value)


def test_the_manual_lists_every_finding():
    code = "\n".join(
        cell.source
        for path in BOOK.glob("*.ipynb")
        for cell in nbformat.read(path, 4).cells
        if "page.found" in cell.source
    )
    calls = (node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call))
    found = {word.arg for call in calls if ast.unparse(call.func) == "page.found" for word in call.keywords}
    rows = (BOOK / "manual" / "findings.md").read_text("utf-8").partition("| Chapter | Finding")[2]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\|[^|]*\|([^|]*)\|", rows)))
    assert set(listed) == found | set(NOTEBOOK_FINDINGS)
