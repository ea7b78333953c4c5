"""A faint beat on the ground state of wells that partly respond has the frequency of (P3)."""

import mpmath
import numpy as np
import pytest

import quantum_beating as qb

SHARES = 0.25, 0.5, 0.75, 0.95  # of the critical response
# For γ = −0.5 and each a: the critical response, and ω/Δλ at those shares.
TABLE = {
    3: (0.20818083, [0.895540, 0.755849, 0.552257, 0.253454]),
    10: (0.00656459, [0.866678, 0.708174, 0.501133, 0.224249]),
}


def exact(a, gamma, share):
    """The critical response (P4) and the frequency (P3), without the package."""
    kappa = mpmath.findroot(lambda k: 2 * k + gamma * (1 + mpmath.exp(-2 * k * a)), -gamma / 2)
    critical = 1 / mpmath.expm1(2 * kappa * a)
    r = share * critical

    def determinant(omega):
        rates = mpmath.sqrt(kappa**2 - omega), mpmath.sqrt(kappa**2 + omega)
        return mpmath.fprod(2 * k / (gamma * mpmath.expm1(-2 * k * a)) - 1 - r for k in rates) - r**2

    omega = mpmath.findroot(determinant, (0, 0.999 * kappa**2), solver="bisect")
    return float(critical), float(omega)


def measured(well, sigma, response, t_end):
    problem = qb.Problem.beating(well, 1, 1e-4, sigma, feedback=response / sigma)
    t, size = np.linspace(0, t_end, 500), 2**18
    left, right = abs(qb.solve(problem, t_end, 1e-9, check=False).charges(t).T) ** 2
    spectrum = abs(np.fft.rfft((right - left) * np.hanning(len(t)), size))
    return 2 * np.pi * np.fft.rfftfreq(size, t[1])[spectrum.argmax()]


@pytest.mark.slow
@pytest.mark.parametrize("a", TABLE)
@pytest.mark.parametrize("column", range(len(SHARES)))
def test_runs_have_the_tabulated_frequencies(a, column):
    well, (critical, ratios) = qb.DoubleWell(a, -0.5, -0.5), TABLE[a]
    omega = ratios[column] * well.splitting
    assert exact(a, -0.5, SHARES[column]) == pytest.approx((critical, omega), rel=1e-5)
    found = measured(well, 0.5, SHARES[column] * critical, 8 * 2 * np.pi / omega)
    assert found == pytest.approx(omega, rel=1e-3)


@pytest.mark.parametrize("sigma", [0.3, 1.5])
def test_in_very_close_wells_only_the_product_of_feedback_and_power_counts(sigma):
    critical, omega = exact(0.6, -2, 0.6)
    found = measured(qb.DoubleWell(0.6, -2, -2), sigma, 0.6 * critical, 30 * 2 * np.pi / omega)
    assert found == pytest.approx(omega, rel=1e-3)
