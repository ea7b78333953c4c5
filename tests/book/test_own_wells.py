"""Values with which a chapter once told something that its run did not show."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.chapter import page

BOOK = Path(__file__).resolve().parents[2] / "book"
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]


@pytest.fixture
def run(without_a_kernel):
    """Returns the chapter's names, and its text on one line."""

    def run(chapter, values):
        names, shown = without_a_kernel(BOOK / f"{chapter}.ipynb", f"{{{values}}}")
        assert "These values are not the book's" in shown
        return names, " ".join(shown.split())

    return run


def caption(shown, number):
    return re.search(rf"\*\*Fig\. {number}\.\*\*(.*?)(\*\*Fig|\| Check)", shown)[1]


def bound_of(shown, check):
    mantissa, power = re.search(
        rf"\| {check}[^|]*\|[^|]*\\le\$ \$([\d.]+)(?:\\times10\^{{(-?\d+)}})?", shown
    ).groups()
    return float(mantissa) * 10 ** int(power or 0)


@pytest.mark.parametrize("gamma", [-2.5, -400])
def test_the_visible_root_finder_finds_the_levels_of_deep_wells(run, gamma):
    names, _ = run("spectra", f"gamma1: {gamma}, gamma2: {gamma}")
    levels = [state.energy for state in qb.DoubleWell(3, gamma, gamma).bound_states()]
    assert names["energies"] == pytest.approx(levels, rel=1e-13)


def test_deep_wells_beat_and_their_checks_have_teeth(run):
    names, shown = run("beating_states", "gamma1: -15, gamma2: -15, t_end: 10, steps: 500")
    assert abs(names["q1"][[0, 50, 100]]) == pytest.approx([7.5**0.5, 0, 7.5**0.5], abs=1e-9)
    assert "falls from $2.74$ to $0$" in shown
    assert bound_of(shown, "The density repeats") < 1e-10


def test_a_beat_too_faint_to_see_is_not_said_to_fall(run):
    _, shown = run("beating_states", "gamma1: -5, gamma2: -2, t_end: 1, steps: 100")
    assert "cannot be seen" in caption(shown, 2)


def test_quadratures_says_that_the_solution_blows_up(run):
    _, shown = run("quadratures", "sigma: 1.2, t_end: 20, steps: 2000")
    assert "blows up at $t=3.92" in caption(shown, "Q2")
    assert "the grids end at $t=3.529$" in shown


def test_the_captions_name_their_powers_in_order(run):
    _, shown = run("nonlinear_suppression", "sigmas: [0.8, 0.1, 0.5], t_end: 5, tol: 1e-6, steps: 200")
    for number, sigma in ((10, 0.1), (11, 0.5), (12, 0.8)):
        assert rf"at $\sigma={sigma}$" in caption(shown, number)
    assert bound_of(shown, "The mass is conserved") < 1e-4


@pytest.mark.parametrize("sigmas", [[0.3, 1.2], [1.2]])
def test_a_blow_up_is_no_spike(run, sigmas):
    _, shown = run("nonlinear_suppression", f"sigmas: {sigmas}, t_end: 20, tol: 1e-5, steps: 200")
    assert "blows up at $t=3.92" in caption(shown, 9 + len(sigmas))
    assert ("blows up" if len(sigmas) == 1 else "has no spike") in caption(shown, "N2")


@pytest.mark.parametrize(
    "values",
    [
        "sigmas: [0.3, 1.2], a: 1, alpha: 1, t_end: 40",
        "sigmas: [0.1, 0.4], a: 2, gamma1: -1, gamma2: -1, alpha: 0.5, t_end: 60",
    ],
)
def test_no_caption_tells_of_streaks_or_spikes_that_are_not_there(run, values):
    _, shown = run("nonlinear_suppression", f"{values}, tol: 1e-6, steps: 200")
    assert "streaks" not in shown and "reach only" not in shown
    assert "has no spike" in caption(shown, "N2")


def test_the_model_says_that_the_solution_blows_up(run):
    assert "blows up at $t=3.92" in caption(run("model", "sigma: 1.2")[1], "M2")


def test_masses_that_still_drain_are_not_called_final(run):
    names, shown = run("why_it_traps", "a: 5, sigmas: [0.2], t_end: 100, tol: 1e-3")
    assert names["rest"] > 0.005
    assert "in the end" not in shown and "ends with" not in shown
    assert "Fig. W5 is left out" in shown


def test_a_quick_collapse_in_the_plane_is_shown_on_a_grid_that_follows_it(run):
    names, shown = run("two_dimensions", "sigma: 1.2")
    t, q = names["grids"][-1]
    assert len(t) > 50 and abs(q[-1]).max() > abs(q[0]).max()
    assert "longer steps cannot follow it" in caption(shown, "F1")


def test_the_data_of_figure_8_hold_its_masses(run, monkeypatch):
    tables = []
    monkeypatch.setattr(page, "csv_text", lambda columns: tables.append(columns) or "")
    names, _ = run("asymmetric_case", "alpha: 0.6, t_end: 1, steps: 100")
    (columns,) = (each for each in tables if "A_mass_left" in each)
    assert np.ptp(columns["A_mass_left"]) == pytest.approx(names["swinging_share"], rel=1e-3)
    assert columns["B_mass_left"] == pytest.approx(0.5)


def test_a_parameter_that_is_edited_after_the_set_up_reaches_the_caption(run, capsys):
    names, _ = run("spectra", "a: 4")
    cells = [cell for cell in nbformat.read(BOOK / "spectra.ipynb", 4).cells if cell.cell_type == "code"]
    for a, origin in ((3, "*After the paper.*"), (5, "*After the paper, with other values.*")):
        names["a"] = float(a)
        for cell in cells[3:]:
            exec(cell.source, names)
        assert origin in capsys.readouterr().out


@pytest.mark.parametrize(
    ("chapter", "values", "refusal"),
    [
        ("beating_states", "a: 1", "needs two bound states"),
        ("beating_states", "gamma1: -15, gamma2: -15, t_end: 1e4", "t_end must be from 0 to 1777 "),
        ("quadratures", "steps: 8", "steps must be from 32 "),
        ("nonlinear_suppression", "tol: 1e-2", "tol must be from 1e-12 to 0.0001 "),
        ("two_dimensions", "sigma: 3", "sigma must be from 0 to 1.25 "),
        ("pressure", "gamma: deep", "gamma must be one finite number"),
    ],
)
def test_what_a_chapter_cannot_show_is_refused_with_the_range_that_works(run, chapter, values, refusal):
    with pytest.raises(ValueError, match=refusal):
        run(chapter, values)
