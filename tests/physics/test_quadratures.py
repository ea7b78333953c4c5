"""The closed forms and the rules of section 3, against mpmath."""

import mpmath as mp
import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.physics.paper.quadratures import abel_rule, paper_rule, primitives, product_rule


def order(counts, errors):
    return -np.polyfit(np.log(counts), np.log(errors), 1)[0]


@pytest.mark.parametrize(("rate", "a"), [(0.15, 3), (5, 5), (75, 2.5)])
@pytest.mark.parametrize("t", [1e-4, 0.3, 40, 1e4])
def test_free_evolution_is_the_papers_formula_in_high_precision(rate, a, t):
    with mp.workdps(60):
        root, kappa = mp.sqrt(1j * mp.mpf(t)), mp.mpf(rate)
        turn = mp.exp(1j * kappa**2 * t)
        i_a = turn * mp.erfc(kappa * root)
        i_b = (
            turn * sum(mp.exp(2 * s * kappa * a) * mp.erfc(kappa * root + s * a / root) for s in (1, -1)) / 2
        )
    computed = qb.State(a, [rate], [[1, 0]]).free(t, [-a, a])[0]
    np.testing.assert_allclose(computed, [complex(i_a), complex(i_b)], rtol=1e-9)


def test_free_evolution_is_the_fourier_integral():
    turn = mp.exp(-0.125j * mp.pi)  # a rotated path, along which the integrand decays
    exact = mp.quad(
        lambda s: turn * mp.cos(2 * s * turn) * mp.exp(-1j * (s * turn) ** 2) / (1 + (s * turn) ** 2),
        [0, 2, 5, 12],
    )
    assert qb.State(1, [1], [[1, 0]]).free(1, 1)[0, 0] == pytest.approx(complex(2 / mp.pi * exact), rel=1e-12)


def test_fft_agrees_with_the_closed_form_for_unequal_wells():
    state = qb.DoubleWell(0.5, -8, -4).superposition(0.6, 0.8j)
    x, psi = state.free_periodic([0.05, 0.2], 512, 2**19)
    near = abs(x) < 2
    np.testing.assert_allclose(psi[:, near], state.free([0.05, 0.2], x[near]), atol=1e-4)


def test_corrected_48_and_49():
    computed = [np.diff(values)[0] for values in primitives(1.0, np.array([0.5, 0.8]))]
    exact = [complex(mp.quad(lambda s, p=power: mp.exp(1j / s) * s**p, [0.5, 0.8])) for power in (-0.5, 0.5)]
    np.testing.assert_allclose(computed, exact, rtol=1e-13)


def test_product_weights_do_not_cancel_far_from_the_diagonal():
    dt, lag = 1e-3, 150_000
    with mp.workdps(30):
        exact = mp.quad(
            lambda u: (1 - abs(u)) * mp.exp(9j / (dt * (lag + u))) / mp.sqrt(dt * (lag + u)), [-1, 0, 1]
        )
    assert product_rule(3, dt, 200_000).inner[lag] == pytest.approx(complex(dt * exact), rel=1e-12)


@pytest.mark.parametrize(
    ("rule", "low", "high"), [("abel", 1.9, 2.1), ("product", 1.9, 2.1), ("paper", 0.75, 1.25)]
)
def test_order_of_each_rule(rule, low, high):
    if rule == "abel":
        exact = 2 * mp.quad(lambda v: mp.cos(2 - 2 * v**2), [0, 1])
    else:  # with u = 1/(1 − s), along u = 1 + iv
        exact = mp.quad(
            lambda v: 1j * mp.cos(2 - 2 / (1 + 1j * v)) * mp.exp(1j - v) * (1 + 1j * v) ** -1.5, [0, 1, 5, 50]
        )
    counts, errors = np.geomspace(50, 20_000, 25).astype(int), []
    for n in counts:
        made = (
            abel_rule(1 / n, n)
            if rule == "abel"
            else {"product": product_rule, "paper": paper_rule}[rule](1, 1 / n, n)
        )
        errors.append(abs(made(np.cos(2 * np.linspace(0, 1, n + 1))) - complex(exact)))
    assert low < order(counts, errors) < high


@pytest.mark.slow
@pytest.mark.parametrize(("parameters", "t_end"), [((3, -0.5, -0.5), 200), ((0.5, -8, -4), 1)])
def test_uniform_methods_converge_to_the_exact_beat(parameters, t_end):
    well, counts = qb.DoubleWell(*parameters), [500, 1000, 2000, 4000]

    def error(method, steps):
        run = qb.solve(qb.Problem.beating(well), t_end, method=method, steps=steps)
        return abs(run.charges(run.times) - well.evolve(run.times, [-well.a, well.a], 0.1)).max()

    assert order(counts, [error("product", n) for n in counts]) == pytest.approx(2, abs=0.25)
    assert error("paper", 8000) < min(0.02, error("paper", 500) / 4)


def test_an_iteration_at_its_cap_is_counted_and_reported(well):
    with pytest.warns(UserWarning, match="stopped at its cap") as caught:
        run = qb.solve(qb.Problem.beating(well, sigma=0.6), 200, method="paper", steps=1000)
    assert f"in {run.stats.capped} of 1000" in str(caught[0].message)
    assert run.stats.iterations >= 10 * run.stats.capped > 0


def test_a_uniform_grid_warns_that_it_cannot_see_blow_up(well):
    with pytest.warns(UserWarning, match="blow-up"):
        qb.solve(qb.Problem.beating(well, sigma=1.2), 1, method="product", steps=100)
