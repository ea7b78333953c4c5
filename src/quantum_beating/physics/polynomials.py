"""Polynomials on [0, 1], in which the charges of one time step are kept, and the nodes that go with them."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.special import eval_legendre, roots_jacobi, roots_legendre

from .arguments import Array

ORDER = 24  # values of each charge per step
CHUNK = 20_000  # times that are handled at once, which bounds the memory


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [0, 1]."""
    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


@cache
def gauss_fit(count: int) -> Array:
    """The matrix from values at those nodes to Legendre coefficients."""
    nodes, _ = gauss(count)
    return np.linalg.inv(polynomials(nodes, count))


def composite(edges: Array, count: int) -> tuple[Array, Array]:
    """``count`` Gauss nodes between each two ``edges``, and their weights."""
    nodes, weights = gauss(count)
    starts = edges[:-1, None]
    widths = np.diff(edges)[:, None]
    return (starts + widths * nodes).ravel(), (widths * weights).ravel()


def polynomials(c: Array, count: int = ORDER) -> Array:
    """The first ``count`` Legendre polynomials of [0, 1] at ``c``, along a new last axis."""
    if c.size <= ORDER:  # one call, for the inner loop; the recurrence is quicker for many points
        return eval_legendre(np.arange(count), 2 * c[..., None] - 1)
    return legendre.legvander(2 * c - 1, count - 1)


@cache
def radau() -> tuple[Array, Array]:
    """The Radau nodes on (0, 1], and the matrix from values there to Legendre coefficients."""
    inner, _ = roots_jacobi(ORDER - 1, 1, 0)
    nodes = np.append((inner + 1) / 2, 1)
    return nodes, np.linalg.inv(polynomials(nodes))


@cache
def derivatives() -> Array:
    """``derivatives()[n]`` takes Legendre coefficients to those of the n-th derivative."""
    first = np.vstack([legendre.legder(np.eye(ORDER), scl=2), np.zeros(ORDER)])
    powers = [np.eye(ORDER)]
    while len(powers) < ORDER:
        powers.append(powers[-1] @ first)
    return np.array(powers)


def locate(starts: Array, lengths: Array, t: Array) -> tuple[Array, Array]:
    """The piece that holds each time, and the fraction of it that has passed. An edge ends a piece."""
    piece = np.maximum(starts.searchsorted(t) - 1, 0)
    fraction = (t - starts[piece]) / lengths[piece]
    return piece, fraction.clip(0, 1)


def piecewise(
    starts: Array, lengths: Array, data: Array, t: Array, basis: Callable[[Array], Array] = polynomials
) -> Array:
    """A pair of functions at the times ``t``. On piece n, they are ``basis(fraction) @ data[n]``."""
    values = np.empty((len(t), 2), data.dtype)
    for first in range(0, len(t), CHUNK):
        chunk = slice(first, first + CHUNK)
        piece, fraction = locate(starts, lengths, t[chunk])
        values[chunk] = (basis(fraction)[:, None] @ data[piece])[:, 0]
    return values
