"""The one routine by which the wave function is integrated over space, whatever waves it holds.

A function is fitted by a polynomial on each *panel*, and a panel on which that fails is split. So fringes and
narrow peaks count with their mass, and not with their height at whichever points happen to be asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ..arguments import Array, OutOfReach
from ..polynomials import gauss, gauss_fit, locate, polynomials

NODES = 16  # Gauss nodes in a panel
TAIL = 3  # so many last coefficients measure the misfit. Fringes could hide from fewer
PARTS = np.array([0, 0.22, 0.46, 0.72, 1])  # of a split panel. Even ones could all fall in step with fringes
MAX_NODES = 400_000  # which take about a minute
BUFFER = 4_000_000  # values of ψ that are held at once


@dataclass(frozen=True)
class Fit:
    """A function on panels, which are in order but need not touch. Between them it is zero.

    Its ``values`` have an axis for the times first, and those for the panels and for their nodes last.
    """

    starts: Array
    widths: Array
    values: Array

    @property
    def nodes(self) -> Array:
        return _nodes(self.starts, self.widths)

    @property
    def weights(self) -> Array:
        return np.outer(self.widths, gauss(NODES)[1])

    @cached_property
    def coefficients(self) -> Array:
        return self.values @ gauss_fit(NODES).T

    @property
    def misfit(self) -> Array:
        """By how much the polynomial of each panel may miss the function."""
        return np.abs(self.coefficients[..., -TAIL:]).max(axis=-1)

    def integral_to(self, x: Array) -> Array:
        """From the first panel on. The last axis counts the points ``x``."""
        whole = self.coefficients[..., 0] * self.widths
        before = whole.cumsum(axis=-1) - whole
        panel, fraction = locate(self.starts, self.widths, x)  # in a gap, all of the panel before
        primitives = polynomials(fraction, NODES + 1) @ legendre.legint(np.eye(NODES), lbnd=-1, scl=0.5)
        within = sum(self.coefficients[..., panel, n] * primitives[:, n] for n in range(NODES))
        return before[..., panel] + self.widths[panel] * within


Sample = Callable[[Array, Array], Array]


def integrate(
    sample: Sample,
    t: Array,
    panels: tuple[Array, Array],
    weigh: Callable[[Fit], Array],
    is_rough: Callable[[Fit, Array], Array],
) -> Array:
    """The masses at the times ``t``, with a row for each.

    Args:
        sample: gives the function for some times and some points.
        panels: the starts and the widths of the first ones.
        weigh: makes masses of a fit.
        is_rough: says, for each time and each panel of a fit, whether it must be split. It also gets all the
            masses as they are known so far.
    """
    fit = _fitted(sample, t, *panels)
    masses = weigh(fit)
    rows = np.arange(len(t))
    while (rough := is_rough(fit, masses)).any():
        # Each panel that is rough at some time is split, at each time at which some panel is.
        rough_times = rough.any(axis=1)
        rows = rows[rough_times]
        unfinished = Fit(fit.starts, fit.widths, fit.values[rough_times])
        fit = _split(unfinished, np.any(rough, axis=0), sample, t[rows])
        masses[rows] = weigh(fit)
    return masses


def _split(fit: Fit, rough: Array, sample: Sample, t: Array) -> Fit:
    new_starts = fit.starts[rough, None] + np.outer(fit.widths[rough], PARTS[:-1])
    new_widths = np.outer(fit.widths[rough], np.diff(PARTS))
    starts = np.append(fit.starts[~rough], new_starts)
    widths = np.append(fit.widths[~rough], new_widths)
    if (nodes := NODES * len(starts)) > MAX_NODES:
        raise OutOfReach(f"the integral needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")

    parts = _fitted(sample, t, new_starts.ravel(), new_widths.ravel())
    values = np.concatenate([fit.values[..., ~rough, :], parts.values], axis=-2)
    order = starts.argsort()
    return Fit(starts[order], widths[order], values[..., order, :])


def _fitted(sample: Sample, t: Array, starts: Array, widths: Array) -> Fit:
    x = _nodes(starts, widths)
    batches = np.array_split(t, min(len(t) * x.size // BUFFER + 1, len(t)))
    values = np.concatenate([sample(batch, x.ravel()) for batch in batches])
    return Fit(starts, widths, values.reshape(*values.shape[:-1], *x.shape))


def _nodes(starts: Array, widths: Array) -> Array:
    return starts[:, None] + np.outer(widths, gauss(NODES)[0])
