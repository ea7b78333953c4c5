"""NumPy stand-ins for the few functions of SciPy that the solver uses, since PyPI has none for Pyodide.

Only the browser loads this, from the top of its copy of the package and before the package itself. Each
function takes just the arguments that the solver gives it, and the tests hold it against SciPy.
"""

import importlib
import math
import sys
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, legendre

TERMS = 48  # of the rational approximation to w, which then has all digits
SCALE = math.sqrt(TERMS / math.sqrt(2))
FEW = 2000  # for up to so many arguments, one table of powers is quicker than Horner's rule
DEGREES = 80  # of the Legendre polynomials
SERIES = 25  # terms of a Taylor series, for arguments up to 1


def _weideman() -> Any:
    """The series of w in powers of (L + iz)/(L − iz), after Weideman."""
    theta = np.pi * np.arange(1 - 2 * TERMS, 2 * TERMS) / (2 * TERMS)
    x = SCALE * np.tan(theta / 2)
    return (
        np.cos(np.outer(np.arange(1, TERMS + 1), theta)) @ (np.exp(-(x**2)) * (SCALE**2 + x**2)) / (4 * TERMS)
    )


def _legendre_as_cosines() -> Any:
    """Pₙ(cos θ) is the sum of cₘ cₙ₋ₘ cos((n − 2m)θ), where cₘ = binomial(2m, m)/4ᵐ."""
    c, table = [math.comb(2 * m, m) / 4**m for m in range(DEGREES)], np.zeros((DEGREES, DEGREES))
    for n in range(DEGREES):
        for m in range(n + 1):
            table[abs(n - 2 * m), n] += c[m] * c[n - m]
    return table


WEIDEMAN, COSINES = _weideman(), _legendre_as_cosines()


def wofz(z: Any) -> Any:
    """The Faddeeva function w(z) = exp(−z²) erfc(−iz)."""
    z = np.asarray(z, complex)
    below = z.imag < 0
    inverse = 1 / (SCALE - 1j * np.where(below, -z, z))
    ratio = 2 * SCALE * inverse - 1
    if z.size <= FEW:
        series = (np.vander(ratio.ravel(), TERMS, increasing=True) @ WEIDEMAN).reshape(z.shape)
    else:
        series = np.polyval(WEIDEMAN[::-1], ratio)
    w = (2 * series * inverse + 1 / math.sqrt(math.pi)) * inverse
    return np.where(below, 2 * np.exp(-(np.where(below, z, 0) ** 2)) - w, w) if below.any() else w


def erfc(z: Any) -> Any:
    """For complex arguments."""
    left = np.real(z) < 0
    z = np.where(left, -z, z)
    value = np.exp(-(z**2)) * wofz(1j * z)
    return np.where(left, 2 - value, value)


def hyp1f1(a: int, b: int, x: Any) -> Any:
    """Kummer's function, for |x| ≤ 1."""
    total = 1.0
    for n in reversed(range(SERIES)):
        total = 1 + total * x * (a + n) / ((b + n) * (n + 1))
    return total


def gammainc(a: int, x: Any) -> Any:
    """The regularised lower incomplete gamma function, for whole a."""
    small = np.minimum(x, 1)
    by_series = small**a * np.exp(-small) / math.factorial(a) * hyp1f1(1, a + 1, small)
    return np.where(x < 1, by_series, 1 - np.exp(-x) * sum(x**n / math.factorial(n) for n in range(a)))


def eval_legendre(n: Any, x: Any) -> Any:
    """For the degrees n = 0, 1, 2, … along the last axis, and |x| ≤ 1."""
    return np.cos(np.arccos(np.clip(x, -1, 1)) * n) @ COSINES[: len(n), : len(n)]


def roots_legendre(count: int) -> Any:
    return legendre.leggauss(count)


def roots_jacobi(count: int, alpha: int, beta: int) -> Any:
    """For α = 1 and β = 0, and without the weights. They are the zeros of Pₙ₊₁ − Pₙ other than 1."""
    radau = Legendre.basis(count + 1) - Legendre.basis(count)
    x = np.sort(radau.roots().real)[:-1]
    return x - radau(x) / radau.deriv()(x), None


def dgetrf(matrix: Any, **_: Any) -> Any:
    """The matrix stands for its own LU factors, since NumPy cannot keep those.

    It is used about twice, and an inverse would cost as much as four solutions.
    """
    return matrix, None, 0


def dgetrs(matrix: Any, _: Any, right_side: Any) -> Any:
    """As in LAPACK, a singular matrix raises nothing."""
    try:
        return np.linalg.solve(matrix, right_side), 0
    except np.linalg.LinAlgError:
        return np.full_like(right_side, np.nan), 0


def ThreadpoolController() -> Any:
    """A browser has one thread, so there is nothing to limit."""
    return SimpleNamespace(limit=lambda **_: SimpleNamespace(restore_original_limits=lambda: None))


STAND_INS: dict[str, tuple[Any, ...]] = {
    "scipy": (),
    "scipy.linalg": (),
    "scipy.linalg.lapack": (dgetrf, dgetrs),
    "scipy.special": (erfc, eval_legendre, gammainc, hyp1f1, roots_jacobi, roots_legendre, wofz),
    "threadpoolctl": (ThreadpoolController,),
}


def import_session() -> ModuleType:
    """Import the package with the stand-ins, and then withdraw them, lest a reader take them for SciPy."""
    for name, functions in STAND_INS.items():
        module = sys.modules[name] = ModuleType(name)
        vars(module).update({function.__name__: function for function in functions})
    session = importlib.import_module("quantum_beating.live.session")
    for name in STAND_INS:
        if name.startswith("scipy"):  # the other is imported only when a run begins
            del sys.modules[name]
    return session
