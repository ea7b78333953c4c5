"""The build runs each chapter with its defaults. Here it gets other values."""

import re
from pathlib import Path

import papermill
import pytest
from helpers import OTHER_VALUES

from quantum_beating.parameters.notebooks import declared_parameters
from quantum_beating.presentation import explorer

BOOK = Path(__file__).resolve().parents[2] / "book"
each_chapter = pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
pytestmark = pytest.mark.filterwarnings("ignore")  # on a reader's values, a chapter may warn


@pytest.fixture(autouse=True)
def no_pixels(monkeypatch):
    """Every frame of an explorer is made, but only the build and ``test_lab`` turn them into pictures."""
    monkeypatch.setattr(explorer, "png", lambda figure, compact: b"picture")


@pytest.mark.slow
@each_chapter
def test_it_runs_without_what_belongs_to_the_defaults(without_a_kernel, path):
    names, shown = without_a_kernel(path, OTHER_VALUES[path.stem])
    assert sorted(names["page"].parameters) == sorted(declared_parameters(path))
    assert "| passed |" in shown
    assert "conclusion stands" not in shown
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
    assert sorted(listed) == sorted(declared_parameters(path))
    assert all(entry["help"] for entry in listed.values())
