"""The adaptive method, against exact solutions and reference values."""

import pickle

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import quantum_beating as qb
from quantum_beating.physics.adaptive import integrator, reuse
from quantum_beating.physics.adaptive.steps import Step
from quantum_beating.physics.polynomials import ORDER
from quantum_beating.progress import in_each_pause


def linear_error(well, alpha, beta, t_end, tol):
    """The relative error at early times and throughout, and the solution."""
    solution = qb.solve(qb.Problem.beating(well, alpha, beta), t_end, tol)
    t = np.concatenate([np.linspace(0, t_end, 1001), t_end * np.geomspace(1e-9, 1, 300)])
    exact = well.evolve(t, [-well.a, well.a], alpha, beta)
    return abs(solution.charges(t) - exact).max() / abs(exact).max(), solution


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "alpha", "t_end"),
    [
        ((3, -0.5, -0.5), 0.1, 200),
        ((0.5, -8, -4), 0.5**0.5, 20),
        ((5, -10, -4), 0.5**0.5, 20),
        ((3, -0.5, -0.5), 0.1, 1e5),
    ],
)
def test_linear_cases_of_the_paper(parameters, alpha, t_end):
    assert linear_error(qb.DoubleWell(*parameters), alpha, None, t_end, 1e-10)[0] < (
        1e-8 if t_end < 1e3 else 1e-7
    )


@pytest.mark.parametrize("seed", range(40))
def test_linear_wells_over_the_whole_range(seed):
    random, states = np.random.default_rng(seed), ()
    while not states:
        a, first, second = np.exp(random.uniform(np.log(0.01), np.log(200), 3))
        well = qb.DoubleWell(a, *random.permutation([-first, second * random.choice([-1, -1, -1, 0, 1])]))
        states = well.bound_states()
    alpha, beta = random.normal(size=2) + 1j * random.normal(size=2)
    t_end = min(1e5, -200 / states[0].energy)
    assert linear_error(well, alpha, beta * (len(states) == 2), t_end, 1e-10)[0] < 1e-7


@pytest.mark.parametrize(
    ("sigma", "t_end"), [(0.3, 200), (0.6, 200), (0.8, 200), (0.9, 200), (0.98, 20), (0.6, 1000)]
)
def test_nonlinear_reference_values(root, well, sigma, t_end):
    rows = np.loadtxt(root / "tests" / "physics" / "reference_charges.csv", delimiter=",", skiprows=3)
    rows = rows[(rows[:, 0] == sigma) & (rows[:, 1] == t_end)]
    q = qb.solve(qb.Problem.beating(well, sigma=sigma), t_end, tol=1e-11).charges(rows[:, 3])
    assert abs(q - (rows[:, 4::2] + 1j * rows[:, 5::2])).max() < rows[0, 2]


@pytest.mark.parametrize("tol", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize(("sigma", "t_end"), [(0.6, 1e-3), (0.6, 0.5), (0.3, 100), (0.8, 60)])
def test_the_estimate_is_not_too_small(well, sigma, t_end, tol):
    problem = qb.Problem.beating(well, sigma=sigma)
    solution, t = (
        qb.solve(problem, t_end, tol),
        t_end * np.union1d(np.linspace(0, 1, 2001), np.geomspace(1e-8, 1, 500)),
    )
    assert (
        abs(solution.charges(t) - qb.solve(problem, t_end, 1e-10, check=False).charges(t)).max()
        < solution.estimate_error()
    )


@pytest.mark.parametrize("method", ["paper", "product"])
def test_the_estimate_of_a_uniform_run_is_close_to_its_error(well, method):
    solution = qb.solve(qb.Problem.beating(well), 100, method=method, steps=1000)
    t = np.linspace(0, 100, 4001)
    error = abs(solution.charges(t) - well.evolve(t, [-3, 3], 0.1)).max()
    assert error < solution.estimate_error() < 3 * error


@pytest.mark.slow
@pytest.mark.parametrize(("sigma", "time", "side"), [(1, 13.7519, 1), (1.2, 3.92104, 0)])
def test_blow_up_keeps_the_time_and_the_solution(well, sigma, time, side):
    with pytest.raises(qb.BlowUpError, match=["left", "right"][side]) as caught:
        qb.solve(qb.Problem.beating(well, sigma=sigma), 20)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.time == pytest.approx(time, abs=1e-4)
    assert 0 < error.time - error.solution.t_end < 1e-6
    assert abs(error.solution.charges(error.solution.t_end)[0, side]) > 10


@pytest.mark.slow
def test_a_spike_is_not_a_blow_up(well):
    solution = qb.solve(qb.Problem.beating(well, sigma=0.99), 16, 1e-8)
    t = np.linspace(solution.times[:-1], solution.times[1:], 20).ravel()  # a peak can lie inside a step
    assert 95 < abs(solution.charges(t)).max() ** 2 < 100


def test_a_spike_beyond_double_precision_says_so(well):
    with pytest.raises(qb.ResolutionError, match="double precision.*no blow-up") as caught:
        qb.solve(qb.Problem.beating(well, sigma=0.9999), 20, 1e-7)
    assert not isinstance(caught.value, qb.BlowUpError)
    assert 13 < caught.value.solution.t_end < 14


def test_the_work_limit_keeps_the_solution_so_far(well, monkeypatch):
    monkeypatch.setattr(integrator, "MAX_STEPS", 20)
    with pytest.raises(qb.ResolutionError, match="work limit") as caught:
        qb.solve(qb.Problem.beating(well), 1e5)
    t = np.linspace(0, caught.value.time, 50)
    np.testing.assert_allclose(caught.value.solution.charges(t), well.evolve(t, [-3, 3], 0.1), atol=1e-8)


@pytest.mark.slow
def test_the_work_per_step_does_not_grow_with_time(well):
    short, long = (
        qb.solve(qb.Problem.beating(well, sigma=0.3), t_end, 1e-8).stats for t_end in (1000, 10_000)
    )
    assert long.steps < 10 * short.steps
    assert long.modes < 1.2 * short.modes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda w, p: qb.DoubleWell(0, -1, -1), "^a must"),
        (lambda w, p: qb.DoubleWell(1, np.nan, -1), "^gamma1 must"),
        (lambda w, p: qb.DoubleWell(1, -1, "2"), "^gamma2 must"),
        (lambda w, p: qb.Problem.beating(w, sigma=-0.1), "^sigma must"),
        (lambda w, p: qb.Problem.beating(w, 0, 0), "^alpha and beta"),
        (lambda w, p: qb.Problem.beating(w, 2), "^alpha must"),
        (lambda w, p: qb.Problem.beating(qb.DoubleWell(1, -0.5, -0.5)), "one bound state.*beta=0 works"),
        (lambda w, p: qb.Problem(qb.State(1, [1], [[0, 0]]), [-1, -1]), "^state must not be zero"),
        (lambda w, p: qb.Problem(p.state, [-1, np.inf]), "^couplings"),
        (lambda w, p: qb.State(1, [-1], [[1, 0]]), "^rates"),
        (lambda w, p: qb.solve(p, np.nan), "^t_end must"),
        (lambda w, p: qb.solve(p, 1e9), "^t_end.*would work"),
        (lambda w, p: qb.solve(p, 1, tol=1e-16), "^tol must"),
        (lambda w, p: qb.solve(p, 1, method="euler"), "^method must"),
        (lambda w, p: qb.solve(p, 1, method="paper"), "needs steps"),
        (lambda w, p: qb.solve(p, 1, method="paper", steps=10**7), "^steps must"),
        (lambda w, p: qb.solve(p, 1, steps=100), "^steps is for"),
        (lambda w, p: qb.solve(p, 1).charges([2]), "^t must lie"),
        (lambda w, p: qb.solve(p, 1).wavefunction(1, [np.nan]), "^x must"),
        (lambda w, p: qb.solve(p, 1).probabilities(1, window=1), "^window must"),
    ],
)
def test_bad_arguments_are_named(well, call, message):
    with pytest.raises(ValueError, match=message):
        call(well, qb.Problem.beating(well))


def test_numpy_scalars_are_numbers(well):
    assert qb.DoubleWell(np.array(3.0), np.float32(-0.5), np.array(-0.5)) == well
    problem = qb.Problem.beating(well, np.array(0.6), np.array(0.8j), np.array(0))
    solution = qb.solve(problem, np.array(2), np.array(1e-6), "product", np.array(50))
    assert solution.stats.steps == 50
    assert solution.estimate_error(np.array(1.0)) < 1e-3
    with pytest.raises(ValueError, match="^a must"):
        qb.DoubleWell(np.array(True), -1, -1)


def test_rounding_at_the_ends_of_a_range_is_accepted(well):
    solution = qb.solve(qb.Problem.beating(well), 200)
    t = np.append(np.arange(190, 200.01, 0.05), 0.3 - 0.1 - 0.2)
    assert t.max() > 200 and t.min() < 0
    np.testing.assert_allclose(solution.charges(t), well.evolve(t, [-3, 3], 0.1), atol=1e-9)
    assert solution.estimate_error(t.max()) == solution.estimate_error()
    with pytest.raises(ValueError, match="to 200.0, but holds 200.0000001$"):
        solution.charges(200.0000001)


def test_a_solution_owns_its_data(well):
    problem = qb.Problem.beating(well, sigma=0.3)
    solution = qb.solve(problem, 20, 1e-6)
    problem.sigma = solution.problem.sigma = 0.6
    for array in (problem.couplings, problem.state.amplitudes, solution.problem.couplings, solution.times):
        array *= 2
    well.bound_states()[0].amplitudes *= 2
    assert solution.problem.sigma == 0.3
    assert solution.mass_and_energy(20)[0] == pytest.approx(1, abs=1e-5)
    assert solution.estimate_error() < 1e-4
    assert well.superposition(1).mass == pytest.approx(1)


def test_a_changed_problem_is_solved_as_it_now_stands(well):
    problem, other = qb.Problem.beating(well), qb.Problem.beating(well, alpha=0.7, sigma=0.4)
    problem.state, problem.couplings, problem.sigma = other.state, list(other.couplings), other.sigma
    assert np.array_equal(
        qb.solve(problem, 2, 1e-6).charges([0, 2]), qb.solve(other, 2, 1e-6).charges([0, 2])
    )
    problem.sigma = -1
    with pytest.raises(ValueError, match="^sigma must"):
        qb.solve(problem, 2)
    other.a = 4
    with pytest.raises(ValueError, match="a is that of its state"):
        qb.solve(other, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "alpha", "sigma", "bound"),
    [((3, -0.5, -0.5), 0.1, 0.6, 1e-9), ((1, -2, -2), 0.3 + 0.4j, 0.2, 2e-9)],
)
def test_the_first_instants(parameters, alpha, sigma, bound):
    """The tighter run resolves the waves that the looser one adds in closed form."""
    problem, t = (
        qb.Problem.beating(qb.DoubleWell(*parameters), alpha, sigma=sigma),
        np.geomspace(1e-4, 0.3, 3000),
    )
    solution = qb.solve(problem, t[-1])
    error = abs(solution.charges(t) - qb.solve(problem, t[-1], 1e-12, check=False).charges(t)).max()
    assert error < min(bound, solution.estimate_error())


def test_the_wave_function_at_the_wells_has_the_wells_answer_too():
    solution, t = (
        qb.solve(qb.Problem.beating(qb.DoubleWell(2, -2, -3), 0.6, sigma=0.5), 0.1, 1e-5),
        np.geomspace(0.005, 0.1, 40),
    )
    fine = qb.solve(solution.problem, 0.1, 1e-9).charges(t)
    assert abs(solution.wavefunction(t, [-2, 2]) - fine).max() < 2 * solution.estimate_error()


@pytest.mark.parametrize("h", [1e-7, 0.02, 0.3, 5])
def test_a_step_of_the_modes_against_quadrature(h):
    k, source = np.geomspace(0.1, 10, 9) * np.exp(-0.1j), np.eye(ORDER)[:, [0, 7]]
    s, weights = np.polynomial.legendre.leggauss(600)
    kernel = np.exp(-1j * np.outer(k**2, h * (1 - s) / 2)) * weights * h / 2
    exact = -1j * kernel @ np.polynomial.legendre.legval(s, source).T
    np.testing.assert_allclose(Step(k, h).advance(np.zeros((9, 2)), source), exact, atol=1e-12 * h)


def test_a_run_does_not_depend_on_the_runs_before_it(well):
    problem = qb.Problem.beating(well, sigma=0.5)
    reuse.reused.__init__()  # forget all weights
    first = qb.solve(problem, 30, 1e-6).charges(30)
    qb.solve(qb.Problem.beating(well, 0.5, sigma=0.2), 30, 1e-6).wavefunction(3, 1)
    assert np.array_equal(qb.solve(problem, 30, 1e-6).charges(30), first)


def test_blas_has_one_thread_while_solving_and_its_own_again_afterwards(well, monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    if not threads():
        pytest.skip("this BLAS has no pool of threads, as Apple's Accelerate has none")
    seen = set()
    with threadpool_limits(2), in_each_pause(lambda: seen.update(threads())):
        qb.solve(qb.Problem.beating(well), 1)
        assert (seen, threads()) == ({1}, {2})
