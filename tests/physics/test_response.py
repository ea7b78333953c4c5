"""A response of the reader's own, in place of the power."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.runs.result import result_of

CASES = json.loads((Path(__file__).parent / "reference_laws.json").read_text())["cases"]
RESPONSES = {
    "saturable": lambda i: i / (1 + i / 0.5),
    "cubic_quintic": lambda i: i - 0.6 * i**2,
    "saturable_in_space": lambda i: i / (1 + i / 10),
}
STATE = qb.State(3, [0.3], [[0.4, 0.2]])


def saturable(intensity):
    return intensity / (1 + intensity / 0.5)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_reference_values_and_the_conserved_quantities(name):
    case, rows = CASES[name], np.array(CASES[name]["rows"])
    state = qb.State(case["a"], case["rates"], case["amplitudes"], case["dimension"])
    problem = qb.Problem(state, case["couplings"], fixed=case["fixed"], response=RESPONSES[name])
    solution = qb.solve(problem, case["t_end"])
    assert abs(solution.charges(rows[:, 0]) - (rows[:, 1::2] + 1j * rows[:, 2::2])).max() < case["tolerance"]
    for conserved in solution.mass_and_energy([0, 1, case["t_end"]]):
        assert np.ptp(conserved) < 1e-6 * abs(conserved[0])


@pytest.mark.parametrize("dimension", [1, 3])
@pytest.mark.parametrize("sigma", [0.05, 0.6])
def test_a_power_as_a_function_is_that_power(dimension, sigma):
    well = qb.DoubleWell(3, -0.5, -0.6, dimension)
    options = {"alpha": 0.4, "feedback": 0.7, "drive": lambda t: (1.2, 1) if t > 2 else (1, 1)}
    usual = qb.solve(qb.Problem.beating(well, sigma=sigma, **options), 5, 1e-7)
    own = qb.solve(qb.Problem.beating(well, response=lambda i: math.pow(i, sigma), **options), 5, 1e-7)
    t = np.linspace(0, 5, 50)
    assert abs(own.charges(t) - usual.charges(t)).max() < 1e-7 * usual.problem.size
    assert own.mass_and_energy(5)[1] == pytest.approx(usual.mass_and_energy(5)[1], rel=1e-7)


def test_so_it_is_on_a_uniform_grid(well):
    own, usual = (
        qb.solve(qb.Problem.beating(well, **law), 5, method="product", steps=50)
        for law in ({"response": np.sqrt}, {"sigma": 0.5})
    )
    assert abs(own.charges(5) - usual.charges(5)).max() < 1e-12


@pytest.mark.parametrize(
    "response",
    [
        np.log1p,
        math.exp,  # which overflows, far above any intensity of the run
        np.sin,
        lambda i: min(i, 0.3),
        lambda i: np.maximum(i - 0.1, 0),
        lambda i: np.sqrt(1 - i),
        lambda i: (1 - i) ** 0.5,  # for one number, this becomes complex
        lambda i: -np.log(i),
        lambda i: np.log(1 + i) / i,
        lambda i: i / (np.exp(i) - 1),
        lambda i: i + np.exp(-(((i - 0.16) / 1e-4) ** 2)),
        lambda i: np.interp(i, np.linspace(0, 1, 30), np.tanh(np.linspace(0, 1, 30))),
        np.vectorize(lambda i: 1 if i < 0.01 else 1.01 - i),
        lambda i: 2,
    ],
)
def test_a_single_well_holds_its_stationary_state_whatever_the_response(response):
    """The state 0.4 exp(−|x|) stands still if its well has the strength −2."""
    problem = qb.Problem(qb.State(3, [1], [[0.4, 0]]), [-2 / response(0.16), 0], response=response)
    solution = qb.solve(problem, 0.01, check=False)
    assert solution.charges(0.01)[0, 0] == pytest.approx(0.4 * np.exp(0.01j), abs=1e-9)
    intensities = np.geomspace(1e-3, 0.9, 500)
    exact = [float(response(each)) for each in intensities]
    assert solution.problem.response(intensities) == pytest.approx(exact, abs=1e-11)


@pytest.mark.parametrize(
    "response",
    [
        "saturable",
        lambda i: 1 / 0,
        lambda i: np.nan * i,
        lambda i: 1j * i,
        lambda i: (i, i),
        lambda i: None,
        lambda i: np.ma.sqrt(0.1 - i),
        lambda i: i / np.max(i),
        lambda i: i + np.random.default_rng().normal(size=np.shape(i)),
        lambda i: np.sqrt(i - 0.01),
    ],
)
def test_a_bad_response_is_refused_by_name(response):
    with pytest.raises(ValueError, match="response"):
        qb.solve(qb.Problem(STATE, [-1, -1], response=response), 1, 1e-6)


@pytest.mark.parametrize("options", [{"tol": 1e-6}, {"method": "product", "steps": 500}])
def test_so_is_one_that_fails_at_an_intensity_which_the_run_reaches(options):
    problem = qb.Problem(STATE, [-4.5, -4.5], response=lambda i: np.where(i < 0.25, i, np.nan))
    assert qb.solve(problem, 0.5, **options).t_end == 0.5
    with pytest.raises(ValueError, match=r"response must be finite.* intensity = 0\.25"):
        qb.solve(problem, 20, partial=True, **options)


def test_sigma_and_a_response_exclude_each_other(well):
    edited = qb.Problem.beating(well, sigma=0.3)
    edited.response = saturable
    for make in (
        lambda: qb.Problem(STATE, [-1, -1], 0, response=saturable),
        lambda: qb.Problem.beating(well, sigma=0.3, response=saturable),
        lambda: qb.solve(edited, 1),
    ):
        with pytest.raises(ValueError, match="response replaces sigma"):
            make()


def test_beating_rescales_to_the_mean_strength_of_the_linear_wells(well):
    assert qb.Problem.beating(well, 0.3, response=saturable).initial_strengths.mean() == pytest.approx(-0.5)
    with pytest.raises(ValueError, match="mean response is 0"):
        qb.Problem.beating(well, response=lambda i: 0 * i)


def test_a_solution_keeps_its_response_as_it_was_and_needs_no_function_to_open():
    saturation = 0.5
    solution = qb.solve(qb.Problem(STATE, [-4.5, -4.5], response=lambda i: i / (1 + i / saturation)), 5, 1e-7)
    saturation = 0.1
    opened = pickle.loads(pickle.dumps(solution))
    assert opened.estimate_error() == solution.estimate_error() < 1e-6
    assert opened.verdict() == solution.verdict()
    assert opened.problem.response(0.5) == pytest.approx(0.25)
    assert np.array_equal(qb.solve(opened.problem, 5, 1e-7).charges(5), solution.charges(5))
    assert pickle.loads(pickle.dumps(qb.Problem(STATE, [-1, -1], response=np.tanh))).response is np.tanh


@pytest.mark.slow
def test_the_self_check_ends_an_unstable_state(well):
    with pytest.raises(qb.ResolutionError, match="errors grow"):
        qb.solve(qb.Problem.beating(well, 1, response=lambda i: i**1.2), 200)


@pytest.mark.slow
def test_a_collapse_ends_the_run_and_is_not_called_a_blow_up_or_denied(well):
    solution = qb.solve(qb.Problem.beating(well, response=lambda i: i**1.2), 9, 1e-5, partial=True)
    assert solution.t_end == pytest.approx(3.92104, rel=1e-4)
    assert solution.blow_up_time is None and "may be a collapse" in solution.stopped


def test_it_is_drawn_and_its_summary_does_not_pass_for_that_of_a_power(well):
    solution = qb.solve(qb.Problem.beating(well, response=saturable), 2, 1e-4)
    curves, density = Figure().subplots(2)
    assert qb.plot_intensities(solution, curves).lines and qb.plot_density(solution, density).collections
    assert result_of(solution, complete({"t_end": 2, "tol": 1e-4})).summary["edited"]
