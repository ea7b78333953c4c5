"""Packets, readers' functions, and wells that partly respond."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.integrate import quad

import quantum_beating as qb

CASES = json.loads((Path(__file__).parent / "reference_own.json").read_text())["cases"]


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_reference_values(case):
    state = qb.State(case["a"], case["rates"], case["amplitudes"])
    state += sum(weight * qb.State.packet(case["a"], *shape) for weight, *shape in case["packets"])

    def switched(t):
        return next((factors for time, *factors in case["switches"][::-1] if t >= time), (1, 1))

    drive, rows = switched if case["switches"] else None, np.array(case["rows"])
    problem = qb.Problem(state, case["couplings"], case["sigma"], drive, case["fixed"])
    solution = qb.solve(problem, case["t_end"], 1e-10, check=False)
    assert abs(solution.charges(rows[:, 0]) - (rows[:, 1::2] + 1j * rows[:, 2::2])).max() < case["tolerance"]
    assert solution.mass_and_energy(case["t_end"])[0] == pytest.approx(state.mass, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("centre", "width", "k0", "t_end"), [(-40, 4, 1, 70), (-3000, 8, 4, 420)])
def test_the_transmission_of_linear_wells(centre, width, k0, t_end):
    """The second packet is at the wells for a fiftieth of its run, after a long quiet stretch."""
    a, gamma = 1, -1.5

    def transmitted(k):
        b = gamma / (2j * k)
        weight = width * math.sqrt(2 / math.pi) * math.exp(-2 * width**2 * (k - k0) ** 2)
        return weight / abs((1 - b) ** 2 - b**2 * np.exp(4j * k * a)) ** 2

    solution = qb.solve(qb.Problem(qb.State.packet(a, centre, width, k0), [gamma, gamma]), t_end, 1e-8)
    left, right, away = solution.probabilities(t_end, 700)[0]
    assert right == pytest.approx(quad(transmitted, k0 - 3.5 / width, k0 + 3.5 / width)[0], abs=1e-5)
    assert away == pytest.approx(0, abs=1e-6)
    assert solution.verdict().outcome == "undecided"


@pytest.mark.slow
def test_sums_and_multiples_against_quadrature(well):
    bound, packet = well.bound_states()[1], qb.State.packet(3, -2, 0.7, 1.3)
    state = packet + np.float64(0.5) * qb.State.packet(3, 4, 2, -0.4) * 1j - bound / (2 - 1j)
    x = np.linspace(-130, 130, 520_001)
    gauss = (2 * np.pi * 0.49) ** -0.25 * np.exp(-((x + 2) ** 2) / (4 * 0.49) + 1.3j * (x + 2))
    np.testing.assert_allclose(packet(x), gauss, atol=1e-14)
    mass, energy = qb.solve(qb.Problem(state, [0, 0]), 2).mass_and_energy(2)
    assert mass == pytest.approx(np.trapezoid(abs(state(x)) ** 2, x), rel=1e-7)
    assert energy == pytest.approx((abs(np.diff(state(x))) ** 2).sum() / (x[1] - x[0]), rel=1e-6)
    grid, psi = state.free_periodic(2, 130, 2**16)
    assert abs(psi[:, ::64] - state.free(2, grid[::64])).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("psi", [lambda x: 1 / np.cosh(x + 2), lambda x: 1 / math.cosh(x + 2)])
def test_a_function_is_held_between_and_beyond_its_points(psi):
    state, x = qb.State.from_function(3, psi, 30), np.linspace(-70, 70, 997)
    assert abs(state(x) - 1 / np.cosh(x + 2)).max() < 1e-11
    assert state.mass == pytest.approx(2, abs=1e-11)


@pytest.mark.slow
def test_a_gaussian_runs_alike_as_a_function_and_as_a_packet_by_either_method():
    packet = qb.State.packet(3, -4, 1.5, 0.5)
    function = qb.State.from_function(3, packet, 2000)
    runs = [qb.solve(qb.Problem(state, [-1, -1], 0.3), 8, 1e-7) for state in (packet, function)]
    assert runs[1].charges([1, 8]) == pytest.approx(runs[0].charges([1, 8]), abs=1e-7)
    uniform = qb.solve(runs[1].problem, 8, method="product", steps=800)
    assert uniform.charges([1, 8]) == pytest.approx(runs[0].charges([1, 8]), abs=1e-3)
    (mesh,) = qb.plot_density(runs[0], Figure().subplots()).collections
    assert mesh.get_array()[:, 0].max() == pytest.approx(abs(packet(-4)) ** 2, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qb.State.from_function(3, lambda x: 1.0 * (abs(x) < 1), 5), "jump or a kink"),
        (lambda: qb.State.from_function(3, lambda x: np.exp(-abs(x)), 40), "jump or a kink"),
        (lambda: qb.State.from_function(3, lambda x: 1 / np.cosh(x), 10), "not died away"),
        (
            lambda: qb.State.from_function(3, lambda x: np.exp(-(x**2)) + np.exp(-((x - 15) ** 2)), 8),
            "not died",
        ),
        (lambda: qb.State.from_function(3, lambda x: 0, 8), "is zero"),
        (lambda: qb.State.packet(3, 0, -1), "^width must"),
        (lambda: qb.State.packet(3, 0, 1) + qb.State.packet(2, 0, 1), "same a and dimension"),
        (lambda: qb.State.packet(3, 0, 1) + qb.State(3, [1], [[1, 0]], 3), "same a and dimension"),
        (lambda: qb.State.packet(3, 50, 1).free_periodic(1, 20, 64), "outside the box"),
        (
            lambda: qb.solve(qb.Problem(qb.State.packet(3, -1e3, 1, 50), [-1, -1]), 20, None, "paper", 100),
            "step over",
        ),
        (lambda: qb.Problem.beating(qb.DoubleWell(3, -1, -1), feedback=1.5), "^feedback must"),
        (lambda: qb.Problem(qb.State.packet(3, 0, 1), [-1, -1], fixed=1), "^fixed must"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_packet_that_no_well_binds_is_not_trapped():
    verdict = qb.solve(qb.Problem(qb.State.packet(3, -6, 3), [0, 0]), 4, 1e-6).verdict()
    assert (verdict.outcome, verdict.mass_left > 0.9) == ("undecided", True)


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [1, 3])
def test_wells_that_partly_respond(dimension):
    well, t = qb.DoubleWell(3, -0.5, -0.5, dimension), np.array([0, 7, 20])
    rigid = qb.solve(qb.Problem.beating(well, 0.6, sigma=2, feedback=0), 20)
    assert rigid.charges(t) == pytest.approx(well.charges(t, 0.6), abs=1e-8)
    ground = qb.solve(qb.Problem.beating(well, 1, sigma=0.7, feedback=0.3), 20)
    assert ground.charges(t) == pytest.approx(well.charges(t, 1), abs=1e-8)
    problem = qb.Problem.beating(well, 0.6, sigma=1, drive=lambda t: (1.2, 0.9), feedback=0.3)
    steady = qb.Problem(problem.state, problem.couplings * [1.2, 0.9], 1, fixed=[-0.42, -0.315])
    solution = qb.solve(problem, 20, 1e-7)
    assert solution.charges(t) == pytest.approx(qb.solve(steady, 20, 1e-7).charges(t), abs=1e-6)
    assert np.ptp(solution.mass_and_energy(t), axis=1) == pytest.approx([0, 0], abs=1e-7)


def test_only_the_part_that_responds_can_blow_up():
    state = qb.State(8, [2], [[1.2, 0]])
    assert qb.solve(qb.Problem(state, [-4, 0], 1.5, fixed=[-1, 0]), 1, 1e-5, partial=True).blow_up_time
    assert not qb.solve(qb.Problem(state, [0.1, 0], 1.5, fixed=[-7, 0]), 1, 1e-5, partial=True).stopped


@pytest.mark.slow
def test_a_fast_packet_that_starts_on_a_well_keeps_its_digits():
    assert (
        qb.solve(qb.Problem(qb.State.packet(3, -3, 2, 30), [-0.5, -0.5]), 0.1, 1e-8).estimate_error() < 3e-7
    )
