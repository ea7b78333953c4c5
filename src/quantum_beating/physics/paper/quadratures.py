"""The paper's rules for the Abel integral (40) and the oscillatory integral (41), on a uniform grid.

A *cell* is one step of the past. The book's chapter Errata shows what is corrected in (48) to (50), and why.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import wofz

from ..arguments import Array
from ..polynomials import gauss

# The kernel e^(ia²/τ)/√τ is smooth on a cell that is so many steps old, and turns by at most so many radians.
SMOOTH_LAG, SMOOTH_TURN = 3, 2
SMOOTH_NODES = 12  # Gauss nodes, which then integrate it to rounding error
PAPER_POINTS = 5  # the paper calls the kernel resolved while so many steps lie between two of its extremes


@dataclass(frozen=True)
class Rule:
    """A rule for ∫₀^tₙ g(s) K(tₙ − s) ds. Both arrays are indexed by the lag, in steps, behind tₙ.

    Attributes:
        inner: the weight of a value of g after t = 0.
        initial: the weight of g(0).
    """

    inner: Array
    initial: Array

    @classmethod
    def from_cells(cls, recent: Array, old: Array) -> "Rule":
        """Assemble the weights that each cell gives to its two ends."""
        initial = np.append(0, old)
        return cls(np.append(recent, 0) + initial, initial)

    def __call__(self, g: Array) -> complex:
        """The integral up to the last of the grid values ``g``."""
        n = len(g) - 1
        return complex(self.inner[:n] @ g[:0:-1] + self.initial[n] * g[0])


def abel_rule(dt: float, steps: int) -> Rule:
    """(46), with the differences of square roots in (45) rationalised so that they do not cancel."""
    near = np.sqrt(np.arange(steps))  # the roots of the lags at the two ends of each cell
    far = np.sqrt(np.arange(1, steps + 1))
    weight = 2 * math.sqrt(dt) / (far + near)
    recent_share = (2 * far + near) / (3 * (far + near))
    return Rule.from_cells(weight * recent_share, weight * (1 - recent_share))


def primitives(a: float, delay: Array) -> tuple[Array, Array]:
    """∫₀^τ e^(ia²/s) s^(∓1/2) ds for τ > 0, whose differences are (48) and (49), both corrected."""
    xi = np.sqrt(delay)
    phase = np.exp(1j * a**2 / delay)
    i2 = 2 * phase * (xi - a * np.sqrt(-1j * np.pi) * wofz(np.sqrt(1j) * a / xi))
    i3 = 2 / 3 * (xi**3 * phase + 1j * a**2 * i2)
    return i2, i3


def product_rule(a: float, dt: float, steps: int) -> Rule:
    """(50) corrected: exact for a piecewise linear g."""
    lag = np.arange(steps)
    # Differences of the primitives cancel far from the diagonal, where the kernel is smooth enough for Gauss.
    is_rough = (lag < SMOOTH_LAG) | (a**2 > SMOOTH_TURN * dt * lag**2)
    cells = [_cells_exactly(a, dt, lag[is_rough]), _cells_by_gauss(a, dt, lag[~is_rough])]
    whole, old = np.hstack(cells)
    return Rule.from_cells(whole - old, old)


def _cells_exactly(a: float, dt: float, lag: Array) -> Array:
    """For the newest cells: the integral of the kernel over each, and the part that goes to its old end."""
    i2, i3 = np.diff(primitives(a, dt * (lag + 1)), prepend=0)
    return np.array([i2, i3 / dt - lag * i2])


def _cells_by_gauss(a: float, dt: float, lag: Array) -> Array:
    """The same for the older ones."""
    nodes, weights = gauss(SMOOTH_NODES)
    delay = dt * (lag[:, None] + nodes)
    kernel = dt * weights * np.exp(1j * a**2 / delay) / np.sqrt(delay)
    return np.array([kernel.sum(axis=1), kernel @ nodes])


def paper_rule(a: float, dt: float, steps: int) -> Rule:
    """(51): trapezoids where the kernel is resolved, and one integration by parts for the rest.

    The paper leaves the rounding of its index J open. Here it is the nearest whole number, at least 1.
    """
    index = max(1, round(math.sqrt(a**2 / (PAPER_POINTS * math.pi * dt))))
    split = math.ceil(a**2 / (index * math.pi * dt))  # the lag from which on the trapezoids are used
    lag = np.arange(1, steps + 1)
    phase = np.exp(1j * a**2 / (dt * lag))
    trapezoid = dt / 2 * phase / np.sqrt(dt * lag)
    by_parts = 1j / a**2 * (dt * lag) ** 1.5 * phase
    inner = np.select([lag > split, lag == split], [2 * trapezoid, trapezoid + by_parts])
    initial = np.where(lag > split, trapezoid, by_parts)
    return Rule(np.append(0, inner), np.append(0, initial))
