"""Mass, energy and wave function, for states, wells and rates that are far apart."""

import numpy as np
import pytest
from scipy.integrate import quad

import quantum_beating as qb


@pytest.mark.slow
def test_a_well_much_deeper_than_its_state():
    solution = qb.solve(qb.Problem(qb.State(2, [1], [[1, 0]]), [-6, 0]), 5)
    assert np.ravel(solution.mass_and_energy(5)) == pytest.approx([1, -5], abs=1e-9)


def test_the_energy_of_the_papers_run(well):
    solution = qb.solve(qb.Problem.beating(well, sigma=0.6), 60)
    assert solution.mass_and_energy(60)[1] == pytest.approx(0.01871395, abs=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_they_keep_their_initial_values_whatever_the_scales(seed):
    random = np.random.default_rng(seed)
    a, depth, rate = np.exp(random.uniform(np.log([0.05, 0.1, 0.02]), np.log([5, 8, 5])))
    amplitudes = random.normal(size=(1, 2)) + 1j * random.normal(size=(1, 2))
    state, sigma = qb.State(a, [rate], amplitudes), random.choice([0, 0.3, 0.6])
    strengths = depth * random.uniform(-1, 0.3, 2)
    problem = qb.Problem(state, strengths / abs(state.charges) ** (2 * sigma), sigma)

    def slope(x):
        return -rate * np.sum(
            amplitudes * np.sign(x - state.centres) * np.exp(-rate * abs(x - state.centres))
        )

    parts = (-a - 40 / rate, -a), (-a, a), (a, a + 40 / rate)
    mass, kinetic = (sum(quad(lambda x, f=f: abs(f(x)) ** 2, *p)[0] for p in parts) for f in (state, slope))
    potential = strengths @ abs(state.charges) ** 2 / (sigma + 1)
    t = np.array([1e-4, 0.3, 1]) * 5 / max(depth / 2, rate) ** 2
    solution = qb.solve(problem, t[-1], 1e-7)
    masses, energies = solution.mass_and_energy(t)
    assert masses == pytest.approx(mass, rel=1e-7)
    assert energies == pytest.approx(kinetic + potential, abs=1e-6 * (kinetic + abs(potential)))
    assert (
        abs(solution.wavefunction(t, state.centres) - solution.charges(t)).max()
        < 2 * solution.estimate_error()
    )


@pytest.mark.slow
def test_a_long_run_keeps_its_digits(well):
    mass, energy = qb.solve(qb.Problem.beating(well, 1), 4e5, 1e-10).mass_and_energy(4e5)
    assert (mass[0], energy[0]) == pytest.approx((1, well.bound_states()[0].energy), rel=1e-7)


@pytest.mark.parametrize("on", [np.less, np.less_equal])
def test_a_switch_at_a_time_has_not_counted_at_that_time(well, on):
    problem = qb.Problem.beating(well, 1, drive=lambda t: np.outer(on(t, 10), [1, 1]))
    assert qb.solve(problem, 10).mass_and_energy(10)[1] == pytest.approx(well.bound_states()[0].energy)


@pytest.mark.slow
@pytest.mark.parametrize("sigma", [0, 1e-3])
def test_the_estimate_counts_a_wave_that_both_runs_cut_off(sigma):
    """A source g that turns like e^(−ik²t) sends out a wave of the size g/2k, which arrives at t = 0.095."""
    well = qb.DoubleWell(30, -0.5, -0.5)
    problem = qb.Problem.beating(
        well, 0.7, sigma=sigma, drive=lambda t: 1 + np.outer(np.sin(1e5 * t), [1e-4] * 2)
    )
    wave = 0.5e-4 * abs(problem.initial_charges).max() / 2 / (2 * 1e5**0.5)
    assert wave < qb.solve(problem, 0.15, 1e-7).estimate_error() < 30 * wave


def test_the_advice_for_distant_wells_is_true():
    solution = qb.solve(qb.Problem(qb.State(1e4, [1], [[1, 0]]), [-1, 0]), 3000, 1e-2)
    with pytest.raises(ValueError, match="modes.*; ask for a t at which no such waves arrive$"):
        solution.wavefunction(3000, 1e4)
    assert solution.wavefunction(1, 1e4)[0, 0] == pytest.approx(0, abs=1e-6)
