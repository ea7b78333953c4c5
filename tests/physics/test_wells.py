"""The linear wells, against high-precision arithmetic."""

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad

import quantum_beating as qb
from quantum_beating.physics.arguments import root
from quantum_beating.physics.model.wells import green


@pytest.mark.parametrize(
    ("well", "lambdas", "at_wells"),
    [  # computed with 60 digits
        (
            (3, -0.5, -0.5),
            (0.085894322668323199, 0.021229338264098085),
            (0.369468000614, 0.369468000614, 0.336838092782, -0.336838092782),
        ),
        (
            (0.5, -8, -4),
            (16.010700763916376, 3.674689715949092),
            (1.99733294647, 0.0730182484728, 0.2047423179, -1.45009907263),
        ),
        ((5, -10, -4), (25.0, 4.0), (2.2360679775, 7.18802628607e-22, 1.94327427132e-9, -1.41421356237)),
    ],
)
def test_wells_of_the_paper(well, lambdas, at_wells):
    states = qb.DoubleWell(*well).bound_states()
    np.testing.assert_allclose([-state.energy for state in states], lambdas, rtol=1e-14)
    np.testing.assert_allclose(
        [state(x) for state in states for x in (-well[0], well[0])], at_wells, rtol=1e-10
    )


@pytest.mark.parametrize(
    "parameters",
    [
        (1, -100, -100),
        (200, -0.5, -0.5),
        (1, -100, -100.000001),
        (2, -3, -40),
        (0.01, -200, -150),
        (1, -1.0001, -1.0001),
        (150, -0.01, -0.02),
    ],
)
def test_relative_accuracy_where_roots_merge(parameters):
    well = qb.DoubleWell(*parameters)
    with mp.workdps(150):
        a, g1, g2 = map(mp.mpf, parameters)
        lambdas = []
        for sign, state in zip((1, -1), well.bound_states(), strict=True):

            def branch(xi, sign=sign):
                return xi + (g1 + g2) / 2 - sign * mp.sqrt((g1 - g2) ** 2 / 4 + g1 * g2 * mp.exp(-2 * a * xi))

            xi = mp.findroot(branch, 2 * state.rates[0], solver="newton")
            link = mp.exp(-a * xi)
            ratio = -(xi / g1 + 1) / link  # of the coefficients, from the first row of Γ
            norm = mp.sqrt(2 / xi * (1 + ratio**2 + 2 * ratio * link * (1 + a * xi)))
            exact = np.array([(1 + ratio * link) / norm, (link + ratio) / norm], float)
            np.testing.assert_allclose(state([-well.a, well.a]), exact * np.sign(exact[0]), rtol=1e-10)
            lambdas.append(xi**2 / 4)
        assert well.splitting == pytest.approx(float(lambdas[0] - lambdas[1]), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("parameters", "count"),
    [
        ((1, -1, -1), 1),
        ((1, -1.001, -1), 2),
        ((1, -2, 0), 1),
        ((1, 5, -2), 1),
        ((0.1, 5, -2), 0),
        ((1, 0, 0), 0),
        ((1, 1, 1), 0),
    ],
)
def test_states_are_counted_normalised_and_obey_the_jump_condition(parameters, count):
    well = qb.DoubleWell(*parameters)
    assert len(well.bound_states()) == count
    for state in well.bound_states():
        edges = [-np.inf, -well.a, well.a, np.inf]
        mass = sum(quad(lambda x, f=state: f(x) ** 2, *edges[n : n + 2], limit=200)[0] for n in range(3))
        assert mass == pytest.approx(1, abs=1e-7)
        for y, gamma in ((-well.a, well.gamma1), (well.a, well.gamma2)):
            jump = (state(y + 1e-7) - 2 * state(y) + state(y - 1e-7)) / 1e-7
            assert jump == pytest.approx(gamma * state(y), abs=1e-6)


def test_resolvent_is_formula_11_and_inverts_the_hamiltonian():
    well, lam = qb.DoubleWell(0.5, -8, -4), 30.0
    x, centres = np.array([-0.7, 0.1, 2.0]), np.array([-0.5, 0.5])
    sides = green(lam, x[:, None] - centres)
    printed = green(lam, x[:, None] - x) - sides @ np.linalg.inv(well.gamma_matrix(lam)) @ sides.T
    np.testing.assert_allclose(well.resolvent(lam, x, x), printed, rtol=1e-12)
    for state in well.bound_states():
        applied = quad(
            lambda y, f=state: well.resolvent(lam, 0.1, y)[0, 0] * f(y), -8, 8, points=[-0.5, 0.1, 0.5]
        )[0]
        assert applied == pytest.approx(state(0.1) / (lam + state.energy), rel=1e-8)


def test_the_beat_survives_where_the_eigenvalues_round_to_one_number():
    well = qb.DoubleWell(1, -100, -100)
    density = well.density([0, well.period / 2], [-1, 1], 0.5**0.5)
    np.testing.assert_allclose(density, [[50, 0], [0, 50]], atol=1e-9)


@pytest.mark.parametrize("zero", [0, 1e-250, 0.3, 7])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_root_keeps_its_relative_accuracy(zero, sign):
    def function(x):
        return sign * np.tanh(zero - x)

    assert root(function, 0, 7) == pytest.approx(zero, rel=3e-16, abs=0)
    for low, high in ((8, 9), (-1, np.nan)):
        with pytest.raises(ValueError, match="no change of sign"):
            root(function, low, high)
