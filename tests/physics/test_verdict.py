"""The verdict goes by where the mass is, and nothing is read from samples in step with the motion."""

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.runs.result import result_of


@pytest.mark.parametrize(("well", "t_end"), [((5, -10, -4), 2), ((0.5, -8, -4), 5)])
def test_a_tall_narrow_peak_does_not_outweigh_a_heavy_one(well, t_end):
    well = qb.DoubleWell(*well)
    verdict = qb.solve(qb.Problem.beating(well, 0.55), t_end, 1e-7).verdict()
    right = quad(lambda x: well.density(t_end, x, 0.55)[0, 0], 0, well.a + 12, points=[well.a])[0]
    assert verdict.outcome == "trapped right"
    assert (verdict.mass_left, verdict.mass_right) == pytest.approx((1 - right, right), abs=1e-3)


def test_so_it_is_in_space():
    """There the charge of a deep well is the larger, although it holds the smaller mass."""
    well = qb.DoubleWell(1, -6, -2, 3)
    verdict = qb.solve(qb.Problem.beating(well, 0.6), 3, 1e-7).verdict()
    state = qb.State(1, [s.rates[0] for s in well.bound_states()], np.zeros((2, 2)), 3)
    for n, (c, bound) in enumerate(zip((0.6, 0.8), well.bound_states(), strict=True)):
        state.amplitudes = state.amplitudes + np.outer(
            np.eye(2)[n], c * np.exp(-3j * bound.energy) * bound.amplitudes[0]
        )

    def shell(r, cosine):  # about the right well
        return 2 * np.pi * r**2 * abs(state(1 + r * cosine, r * np.sqrt(1 - cosine**2))) ** 2

    right = dblquad(shell, -1, 1, 0, lambda cosine: 1 / max(-cosine, 1 / 12), epsabs=1e-4)[0]
    assert verdict.imbalance < 0
    assert verdict.outcome == "trapped right"
    assert verdict.mass_right == pytest.approx(right, abs=2e-3)


def test_a_particle_that_has_left_is_not_trapped():
    verdict = qb.solve(qb.Problem(qb.State(3, [1], [[1, 0]]), [1, 2], 0.5), 500, 1e-5).verdict()
    assert verdict.outcome == "undecided"
    assert "away from the wells" in verdict.reason
    assert verdict.mass_escaped > 0.995


def test_nor_is_one_that_a_drive_is_ionising():
    """The golden rule gives the rate η²√(ω − 1)/ω, which is 0.005 here."""
    well = qb.DoubleWell(3, -2, 0)
    problem = qb.Problem.beating(well, 1, drive=lambda t: 1 + np.outer(np.sin(2 * t), [0.1, 0]))
    verdict = qb.solve(problem, 200, 1e-5).verdict(1e-4)
    assert verdict.outcome == "undecided"
    assert "The wells lost" in verdict.reason
    assert verdict.mass_left == pytest.approx(np.exp(-1), abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0.3, 0.8])
def test_the_masses_of_a_nonlinear_run_are_those_of_its_wave_function(well, sigma):
    solution = qb.solve(qb.Problem.beating(well, sigma=sigma), 100, 1e-6)
    verdict = solution.verdict(1e-4)
    assert (verdict.mass_left, verdict.mass_right, verdict.mass_escaped) == pytest.approx(
        solution.probabilities(100, 3 + verdict.reach)[0], abs=1e-3
    )


@pytest.mark.slow
def test_thousands_of_whole_periods_fool_no_mean_extreme_or_crossing(well):
    t_end = 4000 * well.period
    solution = qb.solve(qb.Problem.beating(well, 0.6), t_end, 1e-6)
    found = result_of(solution, complete({"sigma": 0, "alpha": 0.6, "t_end": t_end, "tol": 1e-6})).summary
    assert found["outcome"] == "beating"
    assert found["imbalance"] == pytest.approx(0, abs=1e-4)
    assert found["last_crossing"] == pytest.approx(t_end - well.period / 4, abs=1e-2)
    highest = well.density(0, -3, 0.6)[0, 0]
    assert (found["max_intensity_left"], found["max_intensity_right"]) == pytest.approx(
        [highest] * 2, rel=1e-4
    )


@pytest.mark.parametrize("t_end", [1e-12, 1e-6, 1e-3])
def test_in_the_first_instants_the_mass_is_where_it_began(well, t_end):
    x = np.linspace(-60, 0, 6001)
    left = np.trapezoid(well.density(0, x, 0.1)[0], x)
    verdict = qb.solve(qb.Problem.beating(well, sigma=0.6), t_end, 1e-6).verdict()
    assert (verdict.mass_left, verdict.mass_right) == pytest.approx((left, 1 - left), abs=1e-3)
