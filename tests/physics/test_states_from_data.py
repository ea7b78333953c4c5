"""States that come from samples, or from functions that are less than perfect."""

import math
import re

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import quantum_beating as qb

X = np.linspace(-40, 40, 1024)


def hump(x, wavenumber=0.7):
    return np.exp(-((x + 10) ** 2) / 8 + 1j * wavenumber * x)


def refusal(psi, **options):
    with pytest.raises(ValueError, match="^psi") as caught:
        qb.State.from_function(3, psi, 40, **options)
    return str(caught.value)


NOISY = CubicSpline(X, hump(X) + 1e-6 * np.random.default_rng(0).normal(size=len(X)), extrapolate=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    "psi",
    [
        CubicSpline(X, hump(X)),
        lambda x: hump(x).astype(np.complex64),
        NOISY,
        lambda x: np.interp(x, X, hump(X)),
    ],
    ids=["spline", "single", "noisy", "straight"],
)
def test_a_refusal_names_a_tolerance_that_works(psi):
    tol = float(re.search(r"With tol=(\S+) it would be accepted", refusal(psi))[1])
    state, x = qb.State.from_function(3, psi, 40, tol=tol), np.linspace(-40, 40, 777)
    assert abs(state(x) - psi(x)).max() < 2 * tol <= 2e-3
    assert state.mass == pytest.approx(math.sqrt(4 * math.pi), rel=max(3 * tol, 1e-5))


def test_samples_are_shown_the_line_that_makes_a_function_of_them():
    spline, psi = re.search(r"write (.*), and give psi=(.*)", refusal(hump(X))).groups()
    x = X[100:700]  # they need not cover the reach
    names = {"scipy": __import__("scipy"), "np": np, "x": x, "samples": hump(x)}
    exec(spline, names)
    state = qb.State.from_function(3, eval(psi, names), 40, tol=1e-6)
    exact = (8 * math.pi / 2) ** 0.25 * np.exp(-7j) * qb.State.packet(3, -10, math.sqrt(2), 0.7)
    ours, theirs = (qb.solve(qb.Problem(each, [-1, -1], 0.3), 6, 1e-6) for each in (state, exact))
    assert ours.charges([3, 6]) == pytest.approx(theirs.charges([3, 6]), abs=1e-5)


@pytest.mark.parametrize("wavenumber", [10300, 2 * math.pi * 2**18 / 160, 20590])
def test_a_wave_that_falls_in_step_with_the_samples_is_refused(wavenumber):
    assert "No tol would be enough" in refusal(lambda x: hump(x, wavenumber))


@pytest.mark.parametrize(
    "norm",
    [
        lambda x: np.sqrt(np.trapezoid(abs(hump(x)) ** 2, x)),
        lambda x: np.linalg.norm(hump(x)),
        lambda x: np.sqrt((abs(hump(x)) ** 2).sum() * (x[1] - x[0])),
    ],
    ids=["trapezoid", "norm", "sum"],
)
def test_a_function_that_normalises_itself_is_told_why_it_may_not(norm):
    assert "must not depend on which other x" in refusal(lambda x: hump(x) / norm(x))


def test_a_tail_may_be_cut_off_within_the_tolerance():
    assert "With tol=1e-08 it would" in refusal(lambda x: 1 / np.cosh(x / 2))
    with pytest.raises(ValueError, match="^tol must"):
        qb.State.from_function(3, hump, 40, tol=0)
