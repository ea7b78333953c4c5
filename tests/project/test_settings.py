"""What the package does depends on none of the reader's global settings, and changes none of them."""

import io
import os
import pickle
import warnings

import matplotlib
import numpy as np
import pytest
from helpers import in_this_process
from matplotlib import pyplot
from PIL import Image
from threadpoolctl import threadpool_info

import quantum_beating as qb
from quantum_beating import book
from quantum_beating.chapter import page
from quantum_beating.plots.style import png
from quantum_beating.runs import sweep
from quantum_beating.site import opening_film as film

GRID = {"sigma": [0, 0.3], "t_end": 1, "tol": 1e-3}
HOSTILE = matplotlib.style.library["dark_background"] | {"text.usetex": True, "font.size": 40}


def run():
    state = qb.State.packet(3, -9, 0.5, 2) + qb.State(3, [40], [[1, 0]])
    return qb.solve(qb.Problem(state, [-1, -1], 0.3, lambda t: (1 + np.exp(-900 * t), 1)), 1, 1e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.6), 9, 1e-4).charges(
            [1e-9, 9]
        ),
        lambda: run().verdict().mass_left,
        lambda: run().wavefunction([0, 1], [-30, 0]),
        lambda: run().probabilities(1, 9),
        lambda: pickle.loads(pickle.dumps(run())).mass_and_energy(1),
        lambda: qb.plot_density(run(), reach=4).collections[0].get_array(),
        lambda: qb.DoubleWell(900, -1, -2).density(1, [0, 900], 0.6),
        lambda: qb.DoubleWell(900, -1, -2).resolvent(9, [0], [900]),
        lambda: qb.State.packet(3, -900, 1).free([0, 1], 0),
        lambda: qb.Problem(qb.State.packet(3, -900, 1), [-1, -1]).mismatch,
        lambda: qb.State.from_function(3, lambda x: np.exp(-(x**2)), 40, 1e-4).mass,
        lambda: qb.stationary_states(900, -1, 0.5, 1)["odd"].initial_charges,
    ],
)
@pytest.mark.slow
def test_numpys_error_state_changes_nothing_and_stays(call):
    with np.errstate(all="raise"):
        strictly = call()
        assert set(np.geterr().values()) == {"raise"}
    assert np.array_equal(strictly, call())
    pyplot.close("all")


def settings():
    limits = [pool["num_threads"] for pool in threadpool_info()]
    return dict.copy(matplotlib.rcParams), np.geterr(), list(warnings.filters), dict(os.environ), limits


@pytest.mark.slow
def test_a_sweep_changes_no_setting(tmp_path):
    qb.sweep(GRID, tmp_path / "imports", jobs=1, progress=False)  # libraries add filters as they are imported
    matplotlib.rcdefaults()
    before = settings()
    qb.sweep(GRID, tmp_path / "again", jobs=1, progress=False)
    assert settings() == before


def chapters_figure():
    book.Page({}, "")
    figure, ax = pyplot.subplots()
    ax.set(xlabel="time $t$")
    pyplot.close(figure)
    return png(figure)


@pytest.mark.slow
def test_the_books_pictures_are_the_same_in_any_style(tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "completed", in_this_process)

    def pictures(folder):
        qb.sweep(GRID, folder, progress=False)
        drawn = [(folder / "overview.png").read_bytes(), film.still(np.zeros((195, 2, 97)))]
        monkeypatch.setattr(page, "show_figure", lambda figure, alt: drawn.append(png(figure)))
        with book.opening_figure("", "") as ax:
            ax.plot([0, 1])
        return [*drawn, chapters_figure()]

    with matplotlib.rc_context():
        plain = pictures(tmp_path / "plain")
    with matplotlib.rc_context(HOSTILE):
        assert pictures(tmp_path / "hostile") == plain


def test_the_two_plots_follow_the_reader_and_stay_legible_on_a_page(well):
    with pyplot.style.context("dark_background"):
        ax = qb.plot_intensities(qb.solve(qb.Problem.beating(well), 1, 1e-3))
        assert ax.xaxis.label.get_color() == "white"
        assert Image.open(io.BytesIO(png(ax.figure))).getpixel((0, 0)) == (0, 0, 0)
    pyplot.close(ax.figure)
