"""What a reader needs for their own work: partial runs, verdicts and plots."""

from itertools import permutations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.parameters.stored import summary_parameters
from quantum_beating.plots.solution import _curve_or_envelope
from quantum_beating.plots.style import LEFT
from quantum_beating.runs.result import result_of

CELLS = np.linspace(-9, 9, 6001)[1::2].reshape(300, 10)  # even points in each row of a map with the reach 9


def test_a_partial_run_says_why_it_has_stopped(well):
    solution = qb.solve(qb.Problem.beating(well, sigma=1.2), 10, 1e-6, partial=True)
    assert "blows up in the left well" in solution.stopped
    assert solution.blow_up_time == pytest.approx(3.92104, abs=1e-4)
    assert solution.verdict().outcome == "blow-up"
    assert qb.solve(qb.Problem.beating(well), 10, partial=True).stopped == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("alpha", "sigma", "t_end", "outcome"),
    [
        (0.1, 0, 200, "beating"),
        (0.1, 0.8, 100, "trapped right"),
        (0.6, 0, 10, "undecided"),
        (1, 0.5, 200, "undecided"),
    ],
)
def test_verdicts(well, alpha, sigma, t_end, outcome):
    assert qb.solve(qb.Problem.beating(well, alpha, sigma=sigma), t_end, 1e-5).verdict().outcome == outcome


def test_the_plots_show_the_solution(well):
    solution = qb.solve(qb.Problem.beating(well), 100)
    left, right = qb.plot_intensities(solution, Figure().subplots()).lines
    exact = abs(well.evolve(left.get_xdata(), [-3, 3], 0.1)) ** 2
    np.testing.assert_allclose(np.transpose([left.get_ydata(), right.get_ydata()]), exact, atol=1e-8)
    (mesh,) = qb.plot_density(solution, Figure().subplots(), reach=9).collections
    cells = well.density(np.linspace(0, 100, 400), CELLS.ravel(), 0.1).reshape(400, *CELLS.shape)
    np.testing.assert_allclose(mesh.get_array().T, cells.mean(axis=2), atol=1e-5)
    with pytest.raises(ValueError, match="^solution must"):
        qb.plot_intensities(exact)


def test_beats_too_quick_for_the_page_become_their_envelope(well):
    ax = qb.plot_intensities(qb.solve(qb.Problem.beating(well), 200 * well.period, 1e-6), Figure().subplots())
    heights = np.concatenate([each.get_paths()[0].vertices[:, 1] for each in ax.collections])
    extremes = abs(well.evolve(0, [-3, 3], 0.1)[0]) ** 2
    assert abs(heights[:, None] - extremes).min(axis=1).max() < 1e-3


def test_the_legend_names_an_envelope_once_and_only_if_there_is_one(well):
    slow, quick = (qb.solve(qb.Problem.beating(well), n * well.period, 1e-5) for n in (2, 100))
    ax = qb.plot_intensities(slow, Figure().subplots())
    assert ax.get_legend_handles_labels()[1] == ["left well", "right well"]
    qb.plot_intensities(quick, qb.plot_intensities(quick, ax))
    assert ax.get_legend_handles_labels()[1].count("envelope of swings") == 1


def test_a_notch_in_a_peak_does_not_pull_the_lower_edge_up(well):
    """Between two points of a uniform grid, the intensity of a quickly turning charge sags a little."""
    solution = qb.solve(qb.Problem.beating(well, sigma=0.9), 100, method="paper", steps=4000)
    low, high, *_ = qb.plot_intensities(solution, Figure().subplots(1, 3)[0]).lines
    early = low.get_xdata() < 50
    assert early.sum() > 10 and (low.get_ydata() < 0.8 * high.get_ydata())[early].all()


def test_two_envelopes_on_top_of_each_other_stay_pale(well):
    solution = qb.solve(qb.Problem.beating(well, 0.6), 100 * well.period, 1e-5)
    canvas = FigureCanvasAgg(Figure())
    qb.plot_intensities(solution, canvas.figure.subplots())
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    assert 200 < pixels[len(pixels) // 2, pixels.shape[1] // 2, :3].min() < 255


@pytest.fixture(scope="module")
def runs(well):
    cases = {
        "low": (0.1, 0, 60),
        "high": (0.7, 0, 30),
        "emptying": (0.5**0.5, 0, 90),
        "blow-up": (0.1, 1.2, 9),
    }
    return {
        name: qb.solve(qb.Problem.beating(well, alpha, sigma=sigma), t_end, 1e-5, partial=True)
        for name, (alpha, sigma, t_end) in cases.items()
    }


def assert_in_view(*axes):
    for ax in axes:
        points = np.vstack([line.get_xydata() for line in ax.lines])
        for values, (low, high) in zip(points.T, (ax.get_xbound(), ax.get_ybound()), strict=True):
            assert low <= np.nanmin(values) and np.nanmax(values) <= high


@pytest.mark.slow
@pytest.mark.parametrize("names", list(permutations(["low", "high", "emptying", "blow-up"], 2)), ids=" ".join)
def test_two_runs_stay_in_view_on_shared_axes_and_on_the_same(runs, names):
    shared, same = Figure().subplots(2, sharex=True, sharey=True), Figure().subplots()
    for name, ax in zip(names, shared, strict=True):
        qb.plot_intensities(runs[name], ax)
        qb.plot_intensities(runs[name], same)
    assert_in_view(*shared, same)


@pytest.mark.slow
@pytest.mark.parametrize("plot", [qb.plot_intensities, qb.plot_density])
def test_what_the_reader_draws_before_and_after_stays_in_view(runs, plot):
    for name in ("low", "blow-up"):
        ax = Figure().subplots()
        ax.plot([-5, 100], [-40, 50])
        assert_in_view(plot(runs[name], ax))
        ax.plot([-50, 300], [-90, 1e4])
        assert_in_view(ax)


def test_the_readers_own_scale_and_limits_are_kept_where_they_hide_nothing(runs):
    logarithmic, wide, narrow = Figure().subplots(3)
    logarithmic.set_yscale("log")
    wide.set(xlim=(-1, 99), ylim=(2, -1))
    narrow.set(xlim=(1, 2), ylim=(0, 0.01))
    assert_in_view(*(qb.plot_intensities(runs["high"], ax) for ax in (logarithmic, wide, narrow)))
    assert (logarithmic.get_yscale(), wide.get_xlim(), wide.get_ylim()) == ("log", (-1, 99), (2, -1))


def test_a_plot_of_its_own_starts_at_zero_and_a_blow_up_is_logarithmic(runs):
    ax = qb.plot_intensities(runs["low"], Figure().subplots())
    assert (ax.get_xlim(), ax.get_ylim()[0]) == ((0, 60), 0)
    assert qb.plot_intensities(runs["blow-up"], Figure().subplots()).get_yscale() == "log"


@pytest.mark.parametrize("plot", [qb.plot_intensities, qb.plot_density])
def test_an_array_of_axes_is_refused_clearly(runs, plot):
    with pytest.raises(ValueError, match=r"single Axes, not an array.*axes\[0\]"):
        plot(runs["low"], Figure().subplots(2))


@pytest.mark.slow
def test_the_envelope_of_thousands_of_beats_runs_along_their_extremes(well):
    solution = qb.solve(qb.Problem.beating(well, 0.6), 4000 * well.period, 1e-6)
    ax = qb.plot_intensities(solution, Figure().subplots())
    highest, lowest = abs(well.evolve(0, [-3, 3], 0.6)[0]) ** 2
    for low, high, _ in (ax.lines[:3], ax.lines[3:]):
        np.testing.assert_allclose(low.get_ydata(), lowest, atol=1e-3)
        np.testing.assert_allclose(high.get_ydata(), highest, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("periods", [205, 399])  # the map has 399 intervals
def test_a_map_of_beats_in_step_with_its_columns_shows_their_mean(well, periods):
    solution = qb.solve(qb.Problem.beating(well, 0.6), periods * well.period, 1e-5)
    (mesh,) = qb.plot_density(solution, Figure().subplots(), reach=9).collections
    ground, excited = well.bound_states()
    mean = (0.36 * ground(CELLS) ** 2 + 0.64 * excited(CELLS) ** 2).mean(axis=1)
    assert abs(mesh.get_array().T - mean).max() < 0.03 * mean.max()
    assert "averaged" in mesh.colorbar.ax.get_ylabel()


def test_the_summary_of_an_edited_problem_does_not_pass_for_its_parameters(well):
    parameters = complete({"sigma": 0.3, "t_end": 2, "tol": 1e-5})
    same, other = (
        result_of(qb.solve(qb.Problem.beating(well, sigma=s), 2, 1e-5), parameters) for s in (0.3, 0.4)
    )
    assert complete(summary_parameters(same.summary)) == parameters
    with pytest.raises(ValueError, match="edited notebook"):
        summary_parameters(other.summary)


def test_part_of_a_beat_is_not_trapping_however_the_problem_was_made(well):
    problem = qb.Problem(well.superposition(0.7), [well.gamma1, well.gamma2])
    assert qb.solve(problem, 5, 1e-6).verdict().outcome == "undecided"


def test_a_stationary_state_beyond_the_range_of_numbers_names_its_cause():
    with pytest.raises(ValueError, match="choose gamma near -6.92"):
        qb.stationary_states(3, -1, 0.01, 3.46)


def test_an_envelope_does_not_end_where_its_swings_slow_down_a_little():
    t = np.linspace(0, 100, 50_001)
    y = 2 + np.sin(8 * t - 0.025 * t**2)  # from 127 swings across the figure down to 48
    ax = Figure(figsize=(7, 3)).add_axes((0, 0, 1, 1))
    assert _curve_or_envelope(ax, t, y, LEFT, "")
    assert np.isnan(ax.lines[-1].get_ydata()[t > 1][:-1]).all()


def test_an_envelope_does_not_hide_the_slow_swings_before_it(well):
    solution = qb.solve(qb.Problem.beating(well, sigma=0.9), 200, 1e-6)
    ax = qb.plot_intensities(solution, Figure(figsize=(7, 3)).subplots(1, 2)[0])
    left = next(line for line in ax.lines if line.get_label() == "left well")
    assert np.isfinite(left.get_ydata()[left.get_xdata() < solution.crossings()[-1]]).all()
