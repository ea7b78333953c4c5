"""The beat itself: when the intensities cross, and how far the mass swings. Linear wells give the truth."""

import numpy as np
import pytest
from scipy.integrate import quad

import quantum_beating as qb


@pytest.mark.parametrize("dimension", [1, 3])
def test_equal_linear_wells_cross_at_the_odd_quarters_of_their_period(dimension):
    well = qb.DoubleWell(3, -0.5, -0.5, dimension)
    times = qb.solve(qb.Problem.beating(well, 0.3), 2.1 * well.period).crossings()
    assert times == pytest.approx(np.array([1, 3, 5, 7]) * well.period / 4, rel=1e-8)


def test_two_crossings_that_lie_close_together_are_both_found():
    """The intensities of these unequal wells only just change places, once in each beat."""
    well = qb.DoubleWell(3, -0.6, -0.5)
    ground, excited = (state([-3, 3]) for state in well.bound_states())
    beta = 1.0001 * (ground[1] - ground[0]) / (excited[1] - excited[0])
    mean = np.diff(ground**2 + (beta * excited) ** 2)
    angle = np.arccos(-mean / np.diff(2 * beta * ground * excited)).item()
    exact = np.array([angle, 2 * np.pi - angle]) / well.splitting
    assert np.diff(exact) < 0.01 * well.period
    solution = qb.solve(qb.Problem.beating(well, 1, beta), well.period)
    assert solution.crossings() == pytest.approx(exact, rel=1e-6)


def test_rounding_errors_are_no_crossings(well):
    assert qb.solve(qb.Problem.beating(well, 1, sigma=0.3), 20, 1e-6).crossings().shape == (0,)


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0.8, 1])
def test_they_are_all_the_changes_of_sign_also_before_a_blow_up(well, sigma):
    solution = qb.solve(qb.Problem.beating(well, sigma=sigma), 100, 1e-7, partial=True)
    t = np.linspace(0, solution.t_end, 20_001)
    left, right = abs(solution.charges(t).T)
    times = solution.crossings()
    assert len(times) and times == pytest.approx(t[1:][np.diff(left > right)], abs=t[1])
    assert solution.stopped or times[-1] == solution.verdict().last_crossing


def test_a_trapped_particle_that_swings_far_is_said_to():
    well = qb.DoubleWell(3, -0.6, -0.5)
    verdict = qb.solve(qb.Problem.beating(well, 0.99), 2 * well.period).verdict()
    lowest, highest = (
        quad(lambda x, t=t: well.density(t, x, 0.99).item(), -3 - verdict.reach, 0, points=[-3])[0]
        for t in (well.period / 2, 0)
    )
    assert verdict.outcome == "trapped left"
    assert verdict.swing == pytest.approx(highest - lowest, abs=1e-3) and verdict.swing > 0.2
    assert f"between {lowest:.0%} and {highest:.0%}" in verdict.reason
