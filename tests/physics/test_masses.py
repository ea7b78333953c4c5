"""A mass that is reported is the integral of the wave function over the stretch that is named."""

import re

import numpy as np
import pytest
from scipy.integrate import simpson

import quantum_beating as qb
from quantum_beating.physics.reading import panels
from quantum_beating.physics.reading.field import wavefunction
from quantum_beating.physics.reading.solution import analysis_of

ALLOWED = 2e-3
SPACING = 0.02  # of the plain integrals, which is a tenth of the shortest fringe that matters here


def sine(left, right, omega):
    return lambda t: 1 + np.outer(np.sin(omega * t), [left, right])


def random_drive(random, t_end):
    heights = random.uniform(-3, 3, 2)
    centre, length = random.uniform(0.1, 0.95) * t_end, random.uniform(0.2, 2)
    return [
        sine(*heights, omega=np.exp(random.uniform(np.log(0.3), np.log(20)))),
        lambda t: 1 + np.outer(abs(t - centre) < length, heights),
        lambda t: 1 + np.outer(np.exp(-(((t - centre) / length) ** 2)) * np.sin(9 * t), heights),
        None,
    ][random.choice(4, p=[0.4, 0.2, 0.2, 0.2])]


def random_run(seed, dimension):
    random = np.random.default_rng([seed, dimension])
    a, t_end = random.uniform(1.5, 8), random.uniform(1, 15)
    well = qb.DoubleWell(a, *random.uniform(-2, -0.8, 2), dimension)
    sigma = random.choice([0, random.uniform(0.1, 0.7)])
    problem = qb.Problem.beating(well, random.uniform(0, 1), sigma=sigma, drive=random_drive(random, t_end))
    if dimension == 1 and seed % 2:
        packet = qb.State.packet(a, random.uniform(-25, 25), random.uniform(0.4, 4), random.uniform(-4, 4))
        problem.state = random.choice([0, 1]) * problem.state + packet
    return qb.solve(problem, t_end, 1e-5)


def integral(solution, low, high):
    """By Simpson's rule, on each side of the kinks."""
    a, mass = solution.problem.a, 0.0
    edges = np.unique(np.clip([low, -a, a, high], low, high))
    for start, end in zip(edges, edges[1:], strict=False):
        x = np.linspace(start, end, 2 * int((end - start) / SPACING / 2) + 101)
        mass += simpson(abs(solution.wavefunction(solution.t_end, x)[0]) ** 2, x=x)
    return mass / solution.problem.state.mass


def check_on_the_line(solution):
    verdict, a = solution.verdict(0), solution.problem.a
    inner, outer = max(a - verdict.reach, 0), a + verdict.reach
    true = integral(solution, -outer, -inner), integral(solution, inner, outer)
    found = verdict.mass_left, verdict.mass_right, verdict.mass_escaped
    assert found == pytest.approx((*true, 1 - sum(true)), abs=ALLOWED)
    assert f"within {verdict.reach:g} of it" in verdict.reason
    told = re.findall(r"([\d.]+)%", verdict.reason.rpartition(" t = ")[2])
    assert sum(map(float, told)) == pytest.approx(100)
    return max(abs(np.subtract(found[:2], true)))


def check_in_space(solution):
    """In the distance r from a well, and the distance s from the other, with a plain grid for each."""
    verdict, a = solution.verdict(0), solution.problem.a
    nodes, weights = np.polynomial.legendre.leggauss(40)
    edges = np.union1d(np.arange(0, verdict.reach, 2), [min(a, verdict.reach), verdict.reach])
    r = (edges[:-1, None] + np.outer(np.diff(edges), nodes + 1) / 2).reshape(-1, 1)
    dr = np.outer(np.diff(edges), weights / 2).ravel()
    least = np.maximum(r, 2 * a - r)
    s = least + (2 * a + r - least) * (nodes + 1) / 2
    volume = np.pi / a * r * s * (2 * a + r - least) * weights / 2
    distances = np.column_stack([np.broadcast_to(r, s.shape).ravel(), s.ravel()])
    true = []
    for sides in (distances, distances[:, ::-1]):
        psi = wavefunction(analysis_of(solution).run, np.array([solution.t_end]), sides, 1e-5)
        true.append(dr @ (abs(psi.reshape(s.shape)) ** 2 * volume).sum(axis=1) / solution.problem.state.mass)
    assert (verdict.mass_left, verdict.mass_right) == pytest.approx(true, abs=ALLOWED)
    return max(abs(np.subtract((verdict.mass_left, verdict.mass_right), true)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_for_any_drive_packet_and_power(seed):
    check_on_the_line(random_run(seed, 1))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_and_in_space(seed):
    check_in_space(random_run(seed, 3))


@pytest.mark.parametrize(("drives", "masses"), [((2, 2), (0.552, 0.448)), ((5, -1), (0.397, 0.603))])
def test_the_waves_of_a_strong_drive_are_followed(well, drives, masses):
    verdict = qb.solve(qb.Problem.beating(well, drive=sine(*drives, omega=2)), 10, 1e-5).verdict(0)
    assert (verdict.mass_left, verdict.mass_right) == pytest.approx(masses, abs=1e-3)


@pytest.mark.slow
def test_a_well_that_is_all_but_empty_does_not_widen_the_reach():
    """Or the waves that leave it would count, and the mass that stays would seem to rise where it falls."""
    well = qb.DoubleWell(2, -0.9, -0.9)
    solutions = [qb.solve(qb.Problem.beating(well, 0.9, sigma=s), 200, 1e-4) for s in (0.6, 0.65, 0.7)]
    verdicts = [solution.verdict(1e-3) for solution in solutions]
    assert {verdict.reach for verdict in verdicts} == {8}
    assert (np.diff([verdict.mass_left for verdict in verdicts]) < 0).all()
    assert verdicts[2].mass_left == pytest.approx(0.75, abs=0.01)
    assert verdicts[2].mass_right == pytest.approx(0.016, abs=0.002)


def test_a_wide_state_beside_a_tall_one_does():
    """The wells are far apart, so each keeps its own state. The right one holds a quarter of the mass."""
    state = qb.State(60, [4, 0.1], [[np.sqrt(0.75 * 4), 0], [0, np.sqrt(0.25 * 0.1)]])
    problem = qb.Problem(state, couplings=[-8 / 3**0.1, -0.2 / 0.025**0.1], sigma=0.1)
    assert qb.solve(problem, 120, 1e-4).verdict(1e-3).mass_right == pytest.approx(0.25, abs=1e-3)


def test_an_integral_that_cannot_be_resolved_is_refused(well, monkeypatch):
    solution = qb.solve(qb.Problem.beating(well, drive=sine(5, -1, omega=2)), 10, 1e-4)
    monkeypatch.setattr(panels, "MAX_NODES", 100)
    with pytest.raises(ValueError, match="choose a smaller window"):
        solution.probabilities(10, 60)
    verdict = solution.verdict(0)
    assert np.isnan(verdict.mass_left) and "out of reach" in verdict.reason
