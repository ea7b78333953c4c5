"""Drives as people write them, with their jumps and kinks."""

import math

import numpy as np
import pytest

import quantum_beating as qb

PULSE = np.vectorize(lambda t: 0.5 * math.sin(math.pi * t) ** 2 if 6 < t < 7 else 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("drive", "intensities"),
    [
        (lambda t: (1 + 0.3 * math.sin(t), 1), (0.131730, 0.097602)),
        (lambda t: [1 + 0.3 * np.sin(t) if t > 0 else 1, 1], (0.131730, 0.097602)),
        (lambda t: (1 + 0.3 * np.sin(t), 1), (0.131730, 0.097602)),
        (lambda t: np.array([1 + 0.3 * np.sin(t), np.ones_like(t)]), (0.131730, 0.097602)),
        (lambda t: (1 + PULSE(np.asarray(t)), 1), (0.134239, 0.101576)),
    ],
)
def test_every_spelling_gives_the_same_run(well, drive, intensities):
    solution = qb.solve(qb.Problem.beating(well, sigma=0.3, drive=drive), 10, 1e-7)
    assert abs(solution.charges(10)[0]) ** 2 == pytest.approx(intensities, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [1, 3])
def test_a_sudden_change_leaves_the_exact_share_of_the_new_bound_state(dimension):
    """States of the rates 1 and 2 overlap by 2√2/3. In space, the other well is too far away to matter."""
    state = qb.State(40, [1], [[1, 0]], dimension)
    problem = qb.Problem(state, [-2, 0], drive=lambda t: (1 + (t > 1.5), 1))
    solution, t = qb.solve(problem, 12, 1e-6), np.linspace(4, 12, 801)
    window = np.sin(np.pi * (t - 4) / 8) ** 4  # which tells the bound state from the fading waves
    amplitude = np.average(solution.charges(t)[:, 0] * np.exp(-4j * t), weights=window)
    assert abs(amplitude) ** 2 / 2 == pytest.approx(8 / 9, abs=1e-4)
    mass, energy = np.array(solution.mass_and_energy([1.5, 1.5001, 12])) / state.mass
    assert mass == pytest.approx(1, abs=1e-6)
    assert energy == pytest.approx([-1, -3, -3], abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [1, 3])
@pytest.mark.parametrize(
    "shape",
    [
        lambda t: 1 + np.heaviside(t - 2, 0.5),
        lambda t: 1 + (t >= 2) * (t < 2.00002),
        lambda t: np.interp(t, [2, 2.5], [1, 0]),
        lambda t: 1 + np.exp(-((t - 1) ** 2)) * (t < 2),
    ],
    ids=["step", "brief", "kinks", "cut"],
)
def test_the_estimate_is_honest_just_after_a_break(dimension, shape):
    well = qb.DoubleWell(2, -0.7, -0.9, dimension)
    problem = qb.Problem.beating(well, 0.6, sigma=0.4, drive=lambda t: (shape(t), 1))
    solution, t = qb.solve(problem, 3, 1e-5), 2 + np.append(0, np.geomspace(1e-9, 1, 2000))
    fine = qb.solve(problem, 3, 1e-8)
    error = abs(solution.charges(t) - fine.charges(t)).max()
    assert error < solution.estimate_error() < 1e-4 * problem.size
    assert fine.mass_and_energy(3)[0] == pytest.approx(1, abs=1e-8)


@pytest.mark.slow
def test_the_wave_function_holds_the_waves_of_a_jump(well):
    problem = qb.Problem.beating(well, sigma=0.3, drive=lambda t: (1 + 0.5 * (t > 2), 1))
    solution, t = qb.solve(problem, 3, 1e-8), 2 + np.geomspace(1e-5, 1, 20)
    assert abs(solution.wavefunction(t, [-3, 3]) - solution.charges(t)).max() < 5e-8
    assert solution.probabilities(2.5, 70)[0, 2] == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
def test_a_hundred_pulses(well):
    solution = qb.solve(
        qb.Problem.beating(well, sigma=0.3, drive=lambda t: (1 + 0.3 * (t % 2 < 1), 1)), 200, 1e-4
    )
    t = np.array([198.5, 198.9, 199, 199.5])
    mass, energy = solution.mass_and_energy(t)
    work = -0.3 * solution.problem.couplings[0] * abs(solution.charges(199)[0, 0]) ** 2.6 / 1.3
    assert mass == pytest.approx(1, abs=1e-6)
    assert np.diff(energy) == pytest.approx([0, 0, work], abs=1e-5)


@pytest.mark.slow
def test_noise_that_repeats_itself_is_refused_too(well):
    with pytest.raises(ValueError, match="too rough.*noise"):
        qb.solve(qb.Problem.beating(well, drive=lambda t: (np.sin(1e9 * t) * 4e4 % 1, 1)), 10)


@pytest.mark.slow
def test_a_lone_kick_is_seen_in_a_function_of_single_times_too(well):
    start = well.period / 2

    def kick(t):
        return (101 if start <= t < start + 1e-3 else 1, 1)

    def for_arrays(t):
        return np.where((start <= t) & (t < start + 1e-3), 101, 1), 1

    kicked, truth = (qb.solve(qb.Problem.beating(well, drive=each), 200, 1e-4) for each in (kick, for_arrays))
    assert kicked.charges(200) == pytest.approx(truth.charges(200), abs=1e-6)
    assert abs(kicked.charges(200) - well.charges(200, 0.1)).max() == pytest.approx(5e-3, rel=0.2)
