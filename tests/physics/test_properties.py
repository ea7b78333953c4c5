"""Symmetries and exact solutions of the nonlinear equation, on seeded random problems."""

import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.physics.model.stationary import stationary_states

T = np.linspace(0, 4, 41)
pytestmark = pytest.mark.parametrize("seed", range(4))


def draw(seed):
    random = np.random.default_rng(seed)
    return {
        "a": random.uniform(0.5, 2),
        "rates": random.uniform(0.3, 1.5, 2),
        "amplitudes": 0.3 * (random.normal(size=(2, 2)) + 1j * random.normal(size=(2, 2))),
        "couplings": random.uniform(-2, 0.5, 2),
        "sigma": random.uniform(0.1, 0.8),
    }


def charges(a, rates, amplitudes, couplings, sigma, t=T):
    return qb.solve(qb.Problem(qb.State(a, rates, amplitudes), couplings, sigma), t[-1], 1e-8).charges(t)


@pytest.mark.slow
def test_mirror_symmetry(seed):
    p = draw(seed)
    mirrored = p | {"amplitudes": p["amplitudes"][:, ::-1], "couplings": p["couplings"][::-1]}
    np.testing.assert_allclose(charges(**mirrored)[:, ::-1], charges(**p), atol=1e-7)


@pytest.mark.slow
def test_global_phase(seed):
    p, phase = draw(seed), np.exp(1j * (seed + 0.5))
    np.testing.assert_allclose(
        charges(**p | {"amplitudes": phase * p["amplitudes"]}), phase * charges(**p), atol=1e-7
    )


@pytest.mark.slow
def test_scaling_law(seed):
    """If ψ(t, x) is a solution, so is s^(1/2σ) ψ(s²t, sx), with the wells at ±a/s."""
    p, s = draw(seed), [0.013, 0.4, 7.3, 55.0][seed]
    height = s ** (0.5 / p["sigma"])
    scaled = p | {"a": p["a"] / s, "rates": s * p["rates"], "amplitudes": height * p["amplitudes"]}
    np.testing.assert_allclose(charges(**scaled, t=T / s**2) / height, charges(**p), atol=3e-7)


@pytest.mark.slow
def test_small_sigma_tends_to_the_linear_beat_in_proportion(seed):
    random = np.random.default_rng(seed)
    well, alpha = qb.DoubleWell(2, *random.uniform(-1.5, -0.8, 2)), random.uniform(0.1, 0.9)
    exact = well.evolve(T, [-2, 2], alpha)
    far, near = (
        abs(qb.solve(qb.Problem.beating(well, alpha, sigma=s), 4).charges(T) - exact).max()
        for s in (1e-3, 1e-5)
    )
    assert far / near == pytest.approx(100, rel=0.02)


def test_stationary_states_stay_stationary(seed):
    random = np.random.default_rng(seed)
    a, sigma, gamma = random.uniform(0.5, 2), random.uniform(0.2, 0.9), random.uniform(-3, -0.5)
    kappa = 1.5 * np.log(1 + 1 / sigma) / (2 * a)
    states, link = stationary_states(a, gamma, sigma, kappa), np.exp(-2 * kappa * a)
    assert set(states) == {"even", "odd", "asymmetric"}
    for name, sign in (("even", 1), ("odd", -1)):
        expected = 2 * kappa / (-gamma * (1 + sign * link))
        np.testing.assert_allclose(abs(states[name].initial_charges) ** (2 * sigma), expected, rtol=1e-12)
    t = T / kappa**2
    for problem in states.values():
        exact = np.outer(np.exp(1j * kappa**2 * t), problem.initial_charges)
        np.testing.assert_allclose(
            qb.solve(problem, t[-1], 1e-10).charges(t), exact, atol=1e-7 * problem.size
        )


def test_symmetry_breaks_at_the_closed_form(seed):
    a, sigma = np.random.default_rng(seed).uniform(0.2, 2, 2)
    critical = np.log(1 + 1 / sigma) / (2 * a)
    assert "asymmetric" not in stationary_states(a, -1, sigma, 0.999 * critical)
    q1, q2 = stationary_states(a, -1, sigma, 1.001 * critical)["asymmetric"].initial_charges.real
    r, link = q2 / q1, np.exp(-2.002 * critical * a)
    assert 0.8 < r < 0.999
    assert (r - link) / (1 - link * r) == pytest.approx(r ** (2 * sigma + 1), rel=1e-12)
