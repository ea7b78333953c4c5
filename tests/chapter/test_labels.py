"""What stands beside a number or a curve says the truth about it."""

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import quantum_beating as qb
from quantum_beating.chapter.page import Page
from quantum_beating.chapter.prose import num


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.12345, "-0.123"),
        (9.996, "10.0"),
        (1.5e-7, r"1.50\times10^{-7}"),
        (1 + 2j, r"1.00+2.00\,\mathrm{i}"),
        (1 - 2j, r"1.00-2.00\,\mathrm{i}"),
        (-2j, r"-2.00\,\mathrm{i}"),
        (-float("inf"), r"-\infty"),
    ],
)
def test_a_number_keeps_its_signs_and_digits(value, text):
    assert num(value) == f"${text}$"


def test_the_legend_names_the_well_of_each_curve():
    solution = qb.solve(qb.Problem.beating(qb.DoubleWell(3, -2, -0.5), alpha=1), 1)  # in the deep, left well
    lines = qb.plot_intensities(solution, Figure().subplots()).lines
    heights = {line.get_label(): line.get_ydata().max() for line in lines}
    assert heights["left well"] > 100 * heights["right well"]


@pytest.mark.parametrize("as_printed", [True, False])
def test_a_caption_says_whether_the_values_are_the_papers(capsys, as_printed):
    pyplot.close("all")
    with matplotlib.rc_context():
        Page({}, "").paper_figure(1, "Text.", "Text.", {"t": [0]}, (0.1, "exact"), "a = 3", as_printed)
    said = capsys.readouterr().out
    assert "After the paper" in said
    assert ("with other values" in said) != as_printed
