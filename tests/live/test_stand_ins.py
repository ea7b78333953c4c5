"""What stands in for SciPy in the browser, against SciPy over the ranges that the solver uses."""

import ast
from pathlib import Path

import numpy as np
import pytest
from scipy import special
from scipy.linalg import lapack

import quantum_beating as qb
from quantum_beating.live import browser_boot as ours


@pytest.mark.parametrize("count", [300, 5000])
def test_wofz_and_erfc(count):
    random = np.random.default_rng(count)
    size = 10 ** random.uniform(-8, 15, count)
    above = size * np.exp(1j * np.pi * random.choice([0, 1, *random.random(50)], count))
    above = above.real + 1j * abs(above.imag)
    for z in (above, random.normal(size=count) + 1j * random.normal(size=count)):
        np.testing.assert_allclose(ours.wofz(z), special.wofz(z), rtol=1e-13)
    z = random.choice([-1, 1], count) * size**0.2 * np.exp(0.78j * random.uniform(-1, 1, count))
    np.testing.assert_allclose(ours.erfc(z), special.erfc(z), rtol=0, atol=1e-13)


def test_the_two_series():
    x = np.append(0, np.geomspace(1e-100, 1e12, 500))
    for a in (1, 2):
        np.testing.assert_allclose(ours.gammainc(a, x), special.gammainc(a, x), rtol=1e-13)
    x = np.linspace(-1, 0, 50)
    np.testing.assert_allclose(ours.hyp1f1(1, 3, x), special.hyp1f1(1, 3, x), rtol=1e-14)


@pytest.mark.parametrize("count", [2, 8, 24, 52, 80])
def test_polynomials_and_their_nodes(count):
    n, x = np.arange(count), np.array([-1, -1 + 1e-13, -0.3, 0, 0.77, 1])[:, None]
    np.testing.assert_allclose(ours.eval_legendre(n, x), special.eval_legendre(n, x), atol=1e-13)
    np.testing.assert_allclose(ours.roots_legendre(count), special.roots_legendre(count), atol=2e-14)
    np.testing.assert_allclose(
        ours.roots_jacobi(count, 1, 0)[0], special.roots_jacobi(count, 1, 0)[0], atol=1e-15
    )


def test_linear_equations():
    matrix, right = np.split(np.random.default_rng(1).normal(size=(97, 96)), [96])
    found = [module.dgetrs(*module.dgetrf(matrix)[:2], right[0])[0] for module in (ours, lapack)]
    np.testing.assert_allclose(*found, atol=1e-10)
    assert np.isnan(ours.dgetrs(*ours.dgetrf(np.zeros((96, 96)))[:2], right[0])[0]).all()


def test_all_that_the_solver_takes_from_scipy_has_a_stand_in():
    used = set()
    for path in (Path(qb.__file__).parent / "physics").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                used |= {(getattr(node, "module", None) or name.name, name.name) for name in node.names}
    offered = {(module, f.__name__) for module, functions in ours.STAND_INS.items() for f in functions}
    assert {pair for pair in used if pair[0].startswith("scipy")} == {p for p in offered if "scipy" in p[0]}
