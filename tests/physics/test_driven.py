"""Driven wells, against reference values, the golden rule and the Schrödinger equation itself."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import schroedinger

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.physics.model.drive import Sine
from quantum_beating.runs.result import problem_of

CASES = json.loads((Path(__file__).parent / "reference_beyond.json").read_text())["cases"]


def on_the_left(shape):
    return lambda t: np.column_stack([shape(t), np.ones_like(t)])


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_reference_values_with_a_drive_and_in_space(case):
    rows, run = np.array(case["rows"]), complete(case["parameters"])
    q = qb.solve(problem_of(**run), run["t_end"], 1e-11).charges(rows[:, 0])
    assert abs(q - (rows[:, 1::2] + 1j * rows[:, 2::2])).max() < case["tolerance"]


@pytest.mark.slow
def test_agreement_with_the_schroedinger_equation_through_a_pulse_and_a_change_of_sign():
    def drive(t):
        return np.column_stack([1 + 3 * np.exp(-(((t - 2.4) / 0.1) ** 2)), np.cos(0.7 * t)])

    problem = qb.Problem.beating(qb.DoubleWell(2, -0.7, -0.9), 0.6, sigma=0.4, drive=drive)
    state, t = problem.state, np.arange(1, 7)
    x, psi = schroedinger.evolve(2, state.rates, state.amplitudes, problem.couplings, 0.4, 6, drive)
    solution = qb.solve(problem, 6)
    assert abs(solution.charges(t) - psi[:, [np.argmin(abs(x - y)) for y in (-2, 2)]]).max() < 1e-6
    assert abs(solution.wavefunction(t, x) - psi).max() < 1e-6


def test_a_constant_drive_is_another_coupling(well):
    steady = qb.Problem.beating(well, sigma=0.5)
    driven = qb.Problem(steady.state, steady.couplings / [2, -1], 0.5, lambda t: np.outer(t > 0, [2, -1]))
    first, second = (qb.solve(problem, 20, 1e-7) for problem in (steady, driven))
    np.testing.assert_allclose(second.charges([0.05, 20]), first.charges([0.05, 20]), atol=1e-7)
    np.testing.assert_allclose(second.mass_and_energy(20), first.mass_and_energy(20), atol=1e-6)


def test_the_energy_changes_by_the_work_of_the_drive(well):
    solution = qb.solve(qb.Problem.beating(well, drive=on_the_left(lambda t: 1 + 0.5 * np.sin(t))), 6)
    t = np.linspace(0, 6, 6001)
    work = np.trapezoid(-0.25 * np.cos(t) * abs(solution.charges(t)[:, 0]) ** 2, t)
    mass, energy = solution.mass_and_energy([0, 6])
    assert energy[1] - energy[0] == pytest.approx(work, abs=1e-6)
    assert mass == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(("centre", "width"), [(61.2345, 3e-5), (0.01, 1e-3)])
def test_a_brief_pulse_is_not_stepped_over(centre, width):
    """To first order, a pulse of area A at one well takes the share iAγ|φ|² from its amplitude."""
    well, area = qb.DoubleWell(0.5, -1, 0), 1e-5
    pulse = on_the_left(
        lambda t: 1 + area / (width * np.sqrt(np.pi)) * np.exp(-(((t - centre) / width) ** 2))
    )
    q = qb.solve(qb.Problem.beating(well, 1, drive=pulse), 100, 1e-8).charges(100)[0, 0]
    assert q / well.charges(100, 1)[0, 0] - 1 == pytest.approx(0.5j * area, rel=0.01)


def test_a_switch_at_the_very_end_is_no_jump(well):
    gated = qb.solve(qb.Problem.beating(well, drive=on_the_left(lambda t: 1.0 * (t < 10))), 10)
    assert gated.charges(10) == pytest.approx(well.charges(10, 0.1), abs=1e-8)
    assert gated.estimate_error() < 1e-7


def test_a_sine_that_is_far_too_quick_is_refused_at_once(well):
    with pytest.raises(ValueError, match="the drive turns at 1e.06"):
        qb.solve(qb.Problem.beating(well, drive=Sine(0.1, 0, 1e6)), 200)


def test_a_drive_that_favours_neither_well_keeps_an_even_state_even(well):
    solution = qb.solve(qb.Problem.beating(well, 1, 0, 1.5, Sine(0.1, 0.1, 0.5)), 20, 1e-8, partial=True)
    assert "both wells" in solution.stopped
    assert solution.verdict().outcome == "blow-up"  # which the drive has brought about, and no error


@pytest.mark.parametrize(
    ("drive", "message"),
    [
        (0.5, "must be a function"),
        (lambda t: 1 / 0, "raised ZeroDivisionError"),
        (np.cos, r"a \(left, right\) pair"),
        (lambda t: (1, 1, 1), r"a \(left, right\) pair"),
        (lambda t: (1 + np.random.default_rng().random(np.shape(t)), 1), "noise"),
        (lambda t: (t / np.max(t), 1), "which other t"),
        (on_the_left(lambda t: 1j * t), "real numbers"),
        (on_the_left(lambda t: np.sqrt(5 - t)), r"is \[nan, 1.0\] at t = 5"),
    ],
)
def test_a_bad_drive_is_named(well, drive, message):
    with pytest.raises(ValueError, match=f"^drive .*{message}"):
        qb.solve(qb.Problem.beating(well, drive=drive), 10)


def test_a_solution_keeps_its_drive_whatever_becomes_of_the_function(well):
    height = [0.1]
    problem = qb.Problem.beating(well, drive=lambda t: (1 + height[0] * np.sin(t), 1))
    with pytest.raises(ValueError, match="takes no drive"):
        qb.solve(problem, 2, method="product", steps=10)
    solution = qb.solve(problem, 2, 1e-5)
    assert qb.solve(solution.problem, 3, 1e-5).charges(2) == pytest.approx(solution.charges(2), abs=1e-5)
    energy, height[0] = solution.mass_and_energy(1)[1], 0.2
    for each in (solution, pickle.loads(pickle.dumps(solution))):
        assert each.problem.drive(1)[0] == pytest.approx([1 + 0.1 * np.sin(1), 1])
        assert each.mass_and_energy(1)[1] == energy
        assert each.estimate_error() < 1e-4
        with pytest.raises(ValueError, match="has since changed, or was lost"):
            qb.solve(each.problem, 3)
