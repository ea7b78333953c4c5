"""The wave function and its integrals, against an unrelated solver and conserved quantities."""

import numpy as np
import pytest
import schroedinger
from scipy.integrate import quad

import quantum_beating as qb


@pytest.mark.slow
@pytest.mark.parametrize("case", ["paper", "unequal and complex"])
def test_agreement_with_the_schroedinger_equation(well, case):
    if case == "paper":
        problem, t_end = qb.Problem.beating(well, sigma=0.6), 30
    else:
        problem, t_end = qb.Problem.beating(qb.DoubleWell(2, -0.7, -0.9), 0.3 + 0.2j, 0.9, 0.4), 10
    state = problem.state
    x, psi = schroedinger.evolve(
        state.a, state.rates, state.amplitudes, problem.couplings, problem.sigma, t_end
    )
    solution, t = qb.solve(problem, t_end), np.arange(1, t_end + 1)
    wells = [np.argmin(abs(x - y)) for y in state.centres]
    assert abs(solution.charges(t) - psi[:, wells]).max() < 1e-6
    assert abs(solution.wavefunction(t, x) - psi).max() < 1e-6


def test_linear_wave_function_near_and_far(well):
    t, x = [7.0, 0, 1, 100], [0, 3, -3, 3 + 1e-9, -2.999, 10, -60, 500]
    psi = qb.solve(qb.Problem.beating(well, 0.6j, 0.8), 100).wavefunction(t, x)
    np.testing.assert_allclose(psi, well.evolve(t, x, 0.6j, 0.8), atol=1e-8)


def test_without_wells_the_wave_function_is_the_free_one():
    state, t, x = qb.State(1, [0.5, 2], [[1, 0.3j], [-0.4, 0.2]]), [1, 5], np.linspace(-40, 40, 81)
    np.testing.assert_allclose(
        qb.solve(qb.Problem(state, [0, 0]), 5).wavefunction(t, x), state.free(t, x), atol=1e-7
    )


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0.3, 0.8])
def test_mass_and_energy_keep_their_initial_values(well, sigma):
    problem = qb.Problem.beating(well, sigma=sigma)
    q = problem.initial_charges
    # For the linear well ⟨H⟩ = −α²λ₀ − β²λ₁. Exchange its potential energy for the nonlinear one.
    linear = np.dot([0.01, 0.99], [state.energy for state in well.bound_states()])
    energy = linear + (0.5 * abs(q) ** 2 + problem.couplings * abs(q) ** (2 * sigma + 2) / (sigma + 1)).sum()
    masses, energies = qb.solve(problem, 100).mass_and_energy([0, 1, 10, 31, 60, 100])
    np.testing.assert_allclose(masses, 1, atol=1e-7, rtol=0)
    np.testing.assert_allclose(energies, energy, atol=1e-7, rtol=0)


@pytest.mark.slow
def test_the_mass_is_measured_and_not_assumed(well):
    rough = qb.solve(qb.Problem.beating(well, sigma=0.6), 100, method="paper", steps=2000)
    assert abs(rough.mass_and_energy(100)[0][0] - 1) > 1e-4


def test_probabilities_of_the_linear_beat(well):
    left, right = (
        quad(lambda x: well.density(20, x, 0.6)[0, 0], *side, points=[-3, 3])[0] for side in ((-9, 0), (0, 9))
    )
    computed = qb.solve(qb.Problem.beating(well, 0.6), 20).probabilities(20, window=9)
    np.testing.assert_allclose(computed, [[left, right, 1 - left - right]], atol=1e-8)


@pytest.mark.slow
def test_little_has_left_a_wide_window_early_on(well):
    outside = qb.solve(qb.Problem.beating(well, sigma=0.6), 5).probabilities(5, window=120)[0, 2]
    assert 0 < outside < 1e-5


def test_a_run_that_gains_mass_is_flagged(well):
    rough = qb.solve(qb.Problem.beating(well, sigma=0.6), 50, method="paper", steps=200)
    with pytest.warns(UserWarning, match="more than the initial mass"):
        rough.probabilities(50, window=60)


def test_fates(well):
    linear = qb.solve(qb.Problem.beating(well), 200)
    assert linear.verdict(1e-8).outcome == "beating"
    assert linear.verdict(1e-8).last_crossing == pytest.approx(1.75 * well.period, rel=1e-6)
    assert qb.solve(qb.Problem.beating(well, 1), 200).verdict(1e-8).last_crossing == 0
    assert linear.verdict(0.1).outcome == "undecided"
    assert qb.solve(qb.Problem.beating(well), 10).verdict(1e-8).outcome == "undecided"
    trapped = qb.solve(qb.Problem.beating(well, sigma=0.6), 1000, 1e-7).verdict(1e-6)
    assert (trapped.outcome, round(trapped.last_crossing, 1)) == ("trapped right", 211.6)
