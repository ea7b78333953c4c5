"""One time step of the modes: the exact integrals of polynomials against e^(−ik²t).

A mode obeys u′ = −ik²u − ig. Over a step of length h, with z = ik²h and g a polynomial,

    u(c) = e^(−zc) u(0) − ih ∫₀^c e^(−zτ) g(c − τ) dτ,        0 ≤ c ≤ 1.

This is exponential integration. The integral is found in one of two ways.

- For a *slow* mode, with |z| < SLOW, e^(−zτ) is replaced by the polynomial through some ``samples`` of it.
- For a *fast* one, integration by parts ends after ORDER terms. The n-th is the n-th derivative of g, at c
  and at 0, times one of the ``powers`` (−1)ⁿ/zⁿ⁺¹.

``Step`` applies that formula in three ways, which differ in what is summed first: at c = 1 to ``advance``, at
the nodes and summed over the modes to ``collocate``, and at any c to look ``inside`` a finished step.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER, derivatives, gauss, gauss_fit, polynomials, radau
from .reuse import reused

SLOW = 80.0  # integration by parts loses up to a factor e^(ORDER²/SLOW) to rounding
# For |z| up to each bound, so many samples interpolate e^(−zτ) to rounding error. The counts must be even.
SAMPLES = {0.1: 8, 16.0: 32, 35.0: 48, SLOW: 80}
MOST_SAMPLES = SAMPLES[SLOW]
FACTORS_SIZE = 4  # a mode's samples take so many times the memory of its kick


class Factors(NamedTuple):
    """A row of ``samples`` for each slow mode, and one of ``powers`` for each fast one."""

    samples: Array
    powers: Array


class PartialSource:
    """What ``Step.inside`` needs to know of g to stop at fractions ``c`` of a step, whatever the modes."""

    def __init__(self, source: Array, c: Array) -> None:
        self.c = c
        self.convolved = _convolutions(c, MOST_SAMPLES) @ source
        slopes = derivatives() @ source
        self.slopes_at_zero = polynomials(np.zeros(1))[0] @ slopes  # indexed by the derivative and the well
        self.slopes = (polynomials(c) @ slopes).transpose(1, 0, 2).copy()  # and first by c


class Step:
    """Advance modes with wavenumbers ``k``, sorted by size, over a time ``h``.

    Modes ``u`` have shape (len(k), 2) and Legendre coefficients ``source`` have shape (ORDER, 2).
    """

    def __init__(self, k: Array, h: float) -> None:
        self.h = h
        self.z: Array = 1j * k * k * h
        self.decay = np.exp(-self.z)[:, None]
        sizes = np.abs(self.z)
        first_fast = sizes.searchsorted(SLOW)
        self.slow = slice(first_fast)
        self.fast = slice(first_fast, None)
        largest = sizes[self.slow].max(initial=0)
        self.count = next((count for bound, count in SAMPLES.items() if largest <= bound), MOST_SAMPLES)

    def advance(self, u: Array, source: Array) -> Array:
        """The modes at the end of the step."""
        return self.decay * u + self.kick @ source

    @cached_property
    def kick(self) -> Array:
        """What each Legendre coefficient of g adds to each mode over the whole step."""
        return self._kick(self._factors(self.count))

    def collocate(self, weights: Array) -> tuple[Array, Array]:
        """Matrices for which Σ weights · u, at the nodes, is ``past @ u(0) + present @ g(nodes)``."""
        nodes, to_coefficients = radau()
        samples, powers = factors = self._factors(self.count)
        self.kick = self._kick(factors)  # fill the cached property while the factors are at hand

        slow_decay = _samples_to_nodes(self.count) @ samples.T
        fast_decay = np.exp(-np.outer(nodes, self.z[self.fast]))
        past = np.hstack([slow_decay, fast_decay]) * weights  # a row for each node, a column for each mode

        # Each of these has a row for each node, and a column for each Legendre coefficient of g.
        at_nodes, at_zero = _derivatives_at_nodes()
        of_slow = np.tensordot(weights[self.slow] @ samples, _convolutions_at_nodes(self.count), 1)
        upper_ends = np.tensordot(weights[self.fast] @ powers, at_nodes, 1)
        lower_ends = past[:, self.fast] @ powers @ at_zero
        of_fast = upper_ends - lower_ends
        present = -1j * self.h * (of_slow + of_fast) @ to_coefficients
        return past, present

    def inside(self, u: Array, part: PartialSource) -> Array:
        """The modes at several fractions of the step; shape (len(part.c), len(k), 2)."""
        samples, powers = reused(self, FACTORS_SIZE * len(self.z), lambda: self._factors(MOST_SAMPLES))
        decay = np.exp(-np.outer(part.c, self.z))[..., None]
        of_slow = samples @ part.convolved
        of_fast = powers @ part.slopes - decay[:, self.fast] * (powers @ part.slopes_at_zero)
        return decay * u - 1j * self.h * np.concatenate([of_slow, of_fast], axis=1)

    def _factors(self, count: int) -> Factors:
        tau, _ = gauss(count)
        # Complex exponentials are the dearest part of a short run, and the second half mirrors the first.
        first_half = np.exp(-self.z[self.slow, None] * tau[: count // 2])
        second_half = self.decay[self.slow] / first_half[:, ::-1]
        ratios = np.repeat(-1 / self.z[self.fast, None], ORDER, axis=1)
        return Factors(samples=np.hstack([first_half, second_half]), powers=-np.cumprod(ratios, axis=1))

    def _kick(self, factors: Factors) -> Array:
        """The last node is the end of the step."""
        samples, powers = factors
        at_nodes, at_zero = _derivatives_at_nodes()
        of_slow = samples @ _convolutions_at_nodes(self.count)[:, -1]
        of_fast = powers @ at_nodes[:, -1] - self.decay[self.fast] * (powers @ at_zero)
        return -1j * self.h * np.vstack([of_slow, of_fast])


# Tables that depend on neither the modes nor the step. Pⱼ is the j-th Legendre polynomial. They are made
# complex once, since NumPy would otherwise convert them in every product.


@cache
def abel() -> Array:
    """The matrix from g at the nodes to ∫₀^c g(s)/√(c − s) ds at the nodes. Put c − s = cv² to smooth it."""
    c, to_coefficients = radau()
    v, weights = gauss(ORDER)
    means = weights @ polynomials(np.outer(c, 1 - v**2))
    return 2 * np.sqrt(c)[:, None] * means @ to_coefficients


def _convolutions(c: Array, count: int) -> Array:
    """``[i, n, j]`` is the weight of the n-th of ``count`` samples of y in ∫₀^cᵢ y(τ) Pⱼ(cᵢ − τ) dτ."""
    nodes, weights = gauss((count + ORDER) // 2)  # which is exact for the product
    of_y = polynomials(np.outer(c, nodes), count) * np.outer(c, weights)[..., None]
    of_g = polynomials(np.outer(c, 1 - nodes))
    return gauss_fit(count).T @ (of_y.mT @ of_g)


@cache
def _convolutions_at_nodes(count: int) -> Array:
    """The same where c are the nodes, indexed [n, i, j]."""
    nodes, _ = radau()
    return _convolutions(nodes, count).transpose(1, 0, 2).astype(complex, order="C")


@cache
def _samples_to_nodes(count: int) -> Array:
    """The matrix that interpolates from the samples to the nodes."""
    nodes, _ = radau()
    return (polynomials(nodes, count) @ gauss_fit(count)).astype(complex)


@cache
def _derivatives_at_nodes() -> tuple[Array, Array]:
    """The n-th derivative of Pⱼ at the i-th node, indexed [n, i, j]; and at 0, indexed [n, j]."""
    nodes, _ = radau()
    values = (polynomials(np.append(nodes, 0)) @ derivatives()).astype(complex)
    return values[:, :-1].copy(), values[:, -1]
