"""What ``solve`` hands out by default is right. The truth is a stationary state, which only turns."""

import os
import pickle

import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.physics.adaptive import integrator
from quantum_beating.physics.reading import analysis

DRAWS = int(os.environ.get("DRAWS", 12))


def error_of(solution):
    """The largest distance from the stationary state in which it began, as a share of the larger charge."""
    state = solution.problem.state
    (kappa,) = state.rates[state.amplitudes.any(axis=1)]
    t = np.linspace(0, solution.t_end, 2001)
    exact = np.outer(np.exp(1j * kappa**2 * t), state.charges)
    return abs(solution.charges(t) - exact).max() / abs(state.charges).max()


@pytest.mark.parametrize(
    ("alpha", "sigma", "t_end", "intensity", "ends"),
    [(1, 0.9, 200, 0.1365, (120, 170)), (1, 1.2, 200, 0.1365, (80, 125)), (0, 0.6, 1000, 0.1135, (400, 600))],
)
def test_an_unstable_state_ends_before_rounding_errors_tip_it(well, alpha, sigma, t_end, intensity, ends):
    with pytest.raises(qb.ResolutionError, match="errors grow to 1%.*smaller tol.*small push") as stop:
        qb.solve(qb.Problem.beating(well, alpha, sigma=sigma), t_end)
    solution = stop.value.solution
    assert ends[0] < stop.value.time == solution.t_end < ends[1]
    assert solution.blow_up_time is None
    assert abs(solution.charges(solution.t_end)[0]) ** 2 == pytest.approx([intensity] * 2, abs=5e-4)
    assert error_of(solution) < 0.005
    assert solution.verdict().outcome == "undecided"


def stationary_problem(seed):
    """A stationary state, the time to solve it for, and whether it is known to be stable."""
    random = np.random.default_rng(seed)
    dimension = int(random.choice([1, 3]))
    kappa = random.uniform(0.3, 1.5)
    a = random.uniform(0.7, 2.5) / kappa
    sigma = random.choice([random.uniform(0.05, 0.9), random.uniform(1.1, 2)], p=[0.7, 0.3])
    t_end = random.uniform(20, 150) / kappa**2
    if seed % 3 == 0:  # one well, whose state is stable below the critical power
        height = random.uniform(0.3, 3)
        state = qb.State(a, [kappa], [[height, 0]], dimension)
        if dimension == 1:
            return qb.Problem(state, [-2 * kappa / height ** (2 * sigma), 0], sigma), t_end, sigma < 1
        # In space a well cannot be switched off, but one that is far away is never felt.
        state = qb.State(30 / kappa, [kappa], [[height, 0]], dimension)
        return (
            qb.Problem(state, [-2 * kappa / height ** (2 * sigma), 0], sigma, fixed=[0, 1]),
            t_end,
            sigma < 1,
        )
    states = qb.stationary_states(a, -2 * kappa, sigma, kappa, dimension)
    name = random.choice(list(states))
    is_ground_state = name == ("asymmetric" if "asymmetric" in states else "even")
    return states[name], t_end, is_ground_state and sigma < 0.5


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(DRAWS))
def test_any_stationary_state_is_right_as_far_as_it_goes(seed):
    problem, t_end, is_stable = stationary_problem(seed)
    solution = qb.solve(problem, t_end, partial=True)
    assert error_of(solution) < 0.02
    assert solution.blow_up_time is None
    assert solution.t_end == t_end if is_stable else solution.t_end > 0


def test_a_looser_tolerance_is_not_checked_unless_that_is_asked_for(well):
    problem = qb.Problem.beating(well, 1, sigma=0.9)
    assert error_of(qb.solve(problem, 200, 2e-9)) > 0.1
    assert error_of(qb.solve(problem, 200, check=False)) > 0.1
    checked = qb.solve(problem, 200, 2e-9, partial=True, check=True)
    assert checked.stopped and error_of(checked) < 0.005
    with pytest.raises(ValueError, match="check must be"):
        qb.solve(problem, 200, check="no")


@pytest.mark.slow
def test_the_push_that_is_advised_lets_the_state_tip_for_a_true_cause(well):
    assert qb.solve(qb.Problem.beating(well, 1, 0.001, sigma=0.7), 200).verdict().outcome == "trapped left"


def test_a_uniform_grid_can_be_checked(well):
    problem = qb.Problem.beating(well, sigma=0.6)
    coarse = qb.solve(problem, 100, method="product", steps=200, partial=True, check=True)
    assert "More steps" in coarse.stopped
    t = np.linspace(0, coarse.t_end, 500)
    assert abs(coarse.charges(t) - qb.solve(problem, 100, 1e-7).charges(t)).max() < 1e-3 * problem.size


def test_the_finer_run_is_made_once_and_not_for_linear_wells(well, monkeypatch):
    checked = qb.solve(qb.Problem.beating(well, sigma=0.3), 10)
    monkeypatch.setattr(analysis, "start_finer", lambda run: pytest.fail("a finer run was made"))
    assert checked.estimate_error() < 1e-8
    assert qb.solve(qb.Problem.beating(well), 10).t_end == 10


@pytest.mark.slow
def test_a_solution_that_was_cut_back_is_read_like_a_shorter_one(well):
    """The state tips long before the drive's second jump."""
    problem = qb.Problem.beating(well, 1, sigma=1.2, drive=lambda t: (1.01, 1.01) if 5 < t < 140 else (1, 1))
    cut = qb.solve(problem, 150, 1e-6, partial=True, check=True)
    assert 5 < cut.t_end < 140
    shorter, t = qb.solve(problem, cut.t_end, 1e-6), [0.1, 5.05, 0.5 * cut.t_end, cut.t_end]
    for each in (cut, pickle.loads(pickle.dumps(cut))):
        assert each.times[-1] == cut.t_end and len(each.times) == each.stats.steps + 1
        assert each.charges(t) == pytest.approx(shorter.charges(t), abs=2e-3)
        assert each.wavefunction(t, [-3, 3]) == pytest.approx(each.charges(t), abs=1e-5)
        assert each.mass_and_energy(t)[0] == pytest.approx(1, abs=1e-5)


def test_what_the_finer_run_cannot_reach_is_not_handed_out(well, monkeypatch):
    problem = qb.Problem.beating(well, sigma=0.6)
    whole = qb.solve(problem, 100, check=False)
    monkeypatch.setattr(integrator, "MAX_STEPS", whole.stats.steps)
    with pytest.raises(qb.ResolutionError, match="finer run .* meets a limit") as stop:
        qb.solve(problem, 100)
    assert 0 < stop.value.time < 100
    assert stop.value.solution.estimate_error() < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize(("sigma", "time"), [(1, 13.7519), (1.2, 3.92104)])
def test_a_true_blow_up_is_still_found(well, sigma, time):
    with pytest.raises(qb.BlowUpError) as stop:
        qb.solve(qb.Problem.beating(well, sigma=sigma), 200)
    assert stop.value.time == pytest.approx(time, rel=1e-5)


def test_an_even_state_may_truly_blow_up_in_both_wells():
    """Its energy is negative, so by the virial identity it must."""
    solution = qb.solve(
        qb.Problem(qb.State(3, [1], [[2, 2]]), [-1, -1], 2), 1, 1e-5, partial=True, check=True
    )
    assert solution.mass_and_energy(0)[1] < 0
    assert "both wells" in solution.stopped
    assert solution.verdict().outcome == "blow-up"


def test_a_blow_up_that_the_finer_run_does_not_have_is_none(well, monkeypatch):
    blow_up_time = integrator.blow_up_time
    problem = qb.Problem.beating(well, sigma=1.2)

    def start_finer(run, start=analysis.start_finer):
        monkeypatch.setattr(integrator, "blow_up_time", lambda *state: blow_up_time(*state) and 2 * run.t_end)
        return start(run)

    monkeypatch.setattr(analysis, "start_finer", start_finer)
    with pytest.raises(qb.ResolutionError, match="does not confirm"):
        qb.solve(problem, 9, 1e-5, check=True)
