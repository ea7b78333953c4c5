"""Two points in space, against mpmath, exact solutions, conserved quantities and an unrelated solver."""

import mpmath as mp
import numpy as np
import pytest
import schroedinger

import quantum_beating as qb
from quantum_beating.physics.reading import field
from quantum_beating.physics.reading.solution import analysis_of

SPACE = qb.DoubleWell(3, -0.5, -0.5, dimension=3)


@pytest.mark.parametrize(("a", "gamma"), [(3, -0.5), (2.001, -0.5), (60, -1), (1, 0.5)])
def test_equal_wells_against_lamberts_function(a, gamma):
    well = qb.DoubleWell(a, gamma, gamma, 3)
    with mp.workdps(60):
        signs = (1, -1) if -gamma * a > 1 else (1,)
        levels = [
            (-gamma / 2 + mp.lambertw(s * mp.exp(mp.mpf(gamma) * a)).real / (2 * a)) ** 2 for s in signs
        ]
        assert [-state.energy for state in well.bound_states()] == pytest.approx(
            list(map(float, levels)), rel=1e-11
        )
        if len(levels) == 2:
            assert well.splitting == pytest.approx(float(levels[0] - levels[1]), rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_random_linear_wells_meet_the_boundary_condition_and_evolve_exactly(seed):
    random, states = np.random.default_rng(seed), ()
    while not states:
        well = qb.DoubleWell(random.uniform(0.2, 3), *random.uniform(-3, 1, 2), dimension=3)
        states = well.bound_states()
    assert (len(states) == 2) == (well.gamma1 < 0 and well.gamma1 * well.gamma2 * well.a**2 > 1)
    for state in states:
        assert state.charges[0] > 0
        regular = state([-well.a, well.a], 1e-7) - state.charges / (4e-7 * np.pi)
        assert 8 * np.pi * regular == pytest.approx(state.charges * [well.gamma1, well.gamma2], abs=1e-4)
    amplitudes, t = (0.6, 0.8j * (len(states) == 2)), np.linspace(0, 30, 7)
    solution = qb.solve(qb.Problem.beating(well, *amplitudes), 30, 1e-10)
    np.testing.assert_allclose(solution.charges(t), well.charges(t, *amplitudes), atol=1e-7)
    x, y = [-4, 0.1, well.a], [0.01, 2]
    np.testing.assert_allclose(solution.wavefunction(t, x, y), well.evolve(t, x, *amplitudes, y=y), atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("drive", [None, lambda t: 1 + np.outer(np.sin(t), [0.3, -0.2])])
def test_agreement_with_the_schroedinger_equation(drive):
    problem = qb.Problem.beating(qb.DoubleWell(2, -0.7, -0.9, 3), 0.3 + 0.2j, 0.9, 0.5, drive)
    state, t = problem.state, np.arange(1, 5)
    x, waves = schroedinger.evolve(2, state.rates, state.amplitudes, problem.couplings, 0.5, 4, drive, 3)
    x, (left, right) = x[: len(x) // 2], np.split(waves, 2, axis=1)
    solution = qb.solve(problem, 4)
    q = np.column_stack([left[:, np.argmin(abs(x + 2))], right[:, np.argmin(abs(x - 2))]])
    assert abs(solution.charges(t) - q).max() < 1e-6
    off = abs(abs(x) - 2) > 0.1
    psi = (left[:, off] / abs(x[off] + 2) + right[:, off] / abs(x[off] - 2)) / (4 * np.pi)
    assert abs(solution.wavefunction(t, x[off]) - psi).max() < 1e-6


def test_mass_and_energy_are_conserved():
    problem = qb.Problem.beating(SPACE, sigma=0.9)
    squares = abs(problem.initial_charges) ** 2
    # For the linear wells the energy is −α²λ₀ − β²λ₁. Exchange their potential energy for the nonlinear one.
    linear = np.dot([0.01, 0.99], [state.energy for state in SPACE.bound_states()])
    energy = linear + (0.5 * squares + problem.couplings * squares**1.9 / 1.9).sum() / (8 * np.pi)
    masses, energies = qb.solve(problem, 20).mass_and_energy([0, 1, 10, 20])
    np.testing.assert_allclose(masses, 1, atol=1e-7, rtol=0)
    np.testing.assert_allclose(energies, energy, atol=1e-6, rtol=0)


@pytest.mark.slow
def test_the_mass_integrated_from_the_plane():
    """In prolate spheroidal coordinates, beside a state of known mass that has the same singularities."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    edges = np.array([1, 1.5, 2.2, 3.2, 5, 8, 14, 28])
    sums = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    widths = (np.diff(edges)[:, None] * weights / 2).ravel()
    nodes, weights = np.polynomial.legendre.leggauss(32)
    solution = qb.solve(qb.Problem.beating(SPACE, sigma=0.3), 3, 1e-7)
    singular = qb.State(3, [0.3], solution.charges(3), dimension=3)
    x, y = 3 * np.outer(sums, nodes).ravel(), 3 * np.sqrt(np.outer(sums**2 - 1, 1 - nodes**2)).ravel()
    # The points are no grid, so ask the function behind Solution.wavefunction.
    psi = field.wavefunction(analysis_of(solution).run, np.array([3.0]), singular.distances(x, y))[0]
    excess = (abs(psi) ** 2 - abs(singular(x, y)) ** 2).reshape(len(sums), -1)
    mass = singular.mass + 2 * np.pi * 27 * widths @ (excess * (sums[:, None] ** 2 - nodes**2)) @ weights
    assert mass == pytest.approx(1, abs=1e-6)


@pytest.mark.slow
def test_the_first_instants_and_their_estimate():
    problem, t = qb.Problem.beating(SPACE, 0.5, sigma=0.6), np.geomspace(1e-4, 1, 2000)
    solution = qb.solve(problem, 1, 1e-8)
    error = abs(solution.charges(t) - qb.solve(problem, 1, 1e-12, check=False).charges(t)).max()
    assert error < min(2e-8 * problem.size, solution.estimate_error())


def test_stationary_states_stay_and_fork_at_lamberts_function():
    fork = float(mp.lambertw(1 + 1 / 0.5)) / 4
    assert set(qb.stationary_states(2, -1, 0.5, 0.999 * fork, 3)) == {"even", "odd"}
    states = qb.stationary_states(2, -1, 0.5, 1.001 * fork, dimension=3)
    assert len(states) == 3
    for problem in states.values():
        exact = problem.initial_charges * np.exp(30j * (1.001 * fork) ** 2)
        np.testing.assert_allclose(qb.solve(problem, 30).charges(30)[0], exact, atol=1e-8)


def test_one_distant_well_blows_up_as_it_does_on_the_line():
    """With the other well far away, 4πr·ψ obeys the equation of one well on a line."""
    runs = [
        qb.solve(qb.Problem(qb.State(8, [2], [[1.2, 0]], d), [-4, 0], 1.5), 5, 1e-6, partial=True)
        for d in (1, 3)
    ]
    assert runs[1].blow_up_time == pytest.approx(runs[0].blow_up_time, rel=1e-4)
    assert "left well" in runs[1].stopped


@pytest.mark.parametrize(
    "call",
    [
        lambda s: SPACE.gamma_matrix(1),
        lambda s: SPACE.resolvent(1, 0, 1),
        lambda s: SPACE.evolve(0, [-3, 3], 0.1),
        lambda s: s.problem.state.free(1, 0),
        lambda s: s.problem.state.free_periodic(1, 10, 16),
        lambda s: qb.solve(s.problem, 1, method="paper", steps=10),
        lambda s: s.probabilities(1, 10),
        lambda s: s.wavefunction(1, 3, [0, 1]),
        lambda s: qb.plot_density(s),
        lambda s: qb.DoubleWell(3, -1, -1, 2),
    ],
)
def test_what_is_not_offered_in_space_is_refused_by_name(call):
    with pytest.raises(ValueError, match="dimension"):
        call(qb.solve(qb.Problem.beating(SPACE), 1))


@pytest.mark.parametrize(("a", "dimension", "t"), [(3, 3, 300), (0.2, 3, 10), (0.05, 3, 1), (3, 1, 300)])
def test_a_ground_state_keeps_its_mass_and_energy(a, dimension, t):
    well = qb.DoubleWell(a, -0.5, -0.5, dimension)
    mass, energy = qb.solve(qb.Problem.beating(well, 1, 0), t).mass_and_energy(t)
    assert (mass[0], energy[0]) == pytest.approx((1, well.bound_states()[0].energy), rel=5e-8)
