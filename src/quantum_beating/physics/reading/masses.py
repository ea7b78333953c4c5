"""Every mass that is reported or drawn: the integral of |ψ|² over a named region, by ``panels.integrate``."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arguments import Array
from ..model.frozen import FrozenProblem
from ..run import Run
from .field import ACCURACY, sharpest_rate, wavefunction, waves_of_the_wells
from .panels import Fit, integrate


class Accuracy(NamedTuple):
    """What the ``panels`` may miss, as a share of the whole mass, and the tolerance of the ``contours``."""

    panels: float
    contours: float


THREE_DIGITS = Accuracy(panels=1e-3, contours=1e-2)  # both are bounds, and the errors are far below them
MANY_DIGITS = Accuracy(panels=1e-6, contours=ACCURACY)

PANELS = 20  # across the region, at first. That makes about one node for each pixel of a picture
SEEN = 32  # a peak cannot hide between the nodes of a panel that spans so many of its widths
GRADING = 4  # towards a well, each panel is so many times narrower than the last

MISFIT = 0.05  # in a picture, of the least density on a panel. Its integrals are far better than that
FAINTEST = 1e-3  # of the brightest cell. Only logarithmic colours show less
CONTOURS = 0.1  # their tolerance, as a share of the faintest density. Its ψ then has two digits, at least
FINEST = 1 / 8  # of a cell. It then holds some 300 nodes, which average what they cannot resolve


def masses_at_the_wells(run: Run, t: Array, reach: float) -> Array:
    """The mass within ``reach`` of each well, and on its side of the middle; shape (len(t), 2)."""
    if run.problem.state.dimension == 3:
        return _at_wells_in_space(run, t, reach)
    a = run.problem.a
    inner, outer = max(a - reach, 0), a + reach
    return stretch_masses(run, t, np.array([[-outer, -inner], [inner, outer]]))


def stretch_masses(run: Run, t: Array, stretches: Array, accuracy: Accuracy = THREE_DIGITS) -> Array:
    """The mass on the line between the two ends in each row; shape (len(t), len(stretches))."""
    allowed = accuracy.panels * run.problem.state.mass

    def is_rough(fit: Fit, _: Array) -> Array:
        return _add_up_to_more(fit.misfit * fit.widths, allowed)

    density = partial(_density, run, accuracy.contours)
    return integrate(density, t, _panels_on_line(run, t, stretches), partial(_weigh, stretches), is_rough)


def cell_masses(run: Run, t: Array, edges: Array, faintest: float = FAINTEST) -> Array:
    """For a picture, the mass between each two of the even ``edges``; shape (len(t), len(edges) − 1).

    Each is good to a few percent at worst, down to the share ``faintest`` of the brightest cell's density.
    """
    cell = edges[1] - edges[0]

    def is_rough(fit: Fit, masses: Array) -> Array:
        allowed = MISFIT * (fit.values.min(axis=-1) + faintest * masses.max() / cell)
        return (fit.misfit > allowed) & (fit.widths > FINEST * cell)

    density = partial(_density, run, CONTOURS * faintest)
    panels = _panels_on_line(run, t, edges[None, [0, -1]])
    cells = np.column_stack([edges[:-1], edges[1:]])
    return integrate(density, t, panels, partial(_weigh, cells), is_rough)


def _add_up_to_more(errors: Array, allowed: float) -> Array:
    """Which panels have more than their part of what is ``allowed``. Their errors have random signs."""
    return errors > allowed / math.sqrt(errors.shape[-1])


def _density(run: Run, contours: float, t: Array, x: Array) -> Array:
    return np.abs(wavefunction(run, t, run.problem.state.distances(x), contours)) ** 2


def _weigh(stretches: Array, density: Fit) -> Array:
    low, high = stretches.T
    return (density.integral_to(high) - density.integral_to(low)).clip(0)


# The first panels


def _panels_on_line(run: Run, t: Array, stretches: Array) -> tuple[Array, Array]:
    """They are even, but narrower wherever a peak could hide between their nodes."""
    width = np.diff(stretches).sum() / PANELS
    graded = _graded(run, width)
    around_wells = np.add.outer(run.problem.state.centres, [*graded, *-graded])
    around_packets = _around_packets(run.problem, t, width / SEEN)
    return _panels(stretches, width, np.append(around_wells, around_packets))


def _panels(stretches: Array, width: float, more_edges: Array) -> tuple[Array, Array]:
    """The starts and widths of panels that cover the stretches, and are no wider than ``width``."""
    even = [np.linspace(low, high, math.ceil((high - low) / width) + 1) for low, high in stretches]
    edges = np.union1d(np.concatenate(even), more_edges)
    starts, ends = edges[:-1], edges[1:]
    is_inside = np.any([(low <= starts) & (ends <= high) for low, high in stretches], axis=0)
    return starts[is_inside], (ends - starts)[is_inside]


def _graded(run: Run, width: float) -> Array:
    """Distances from a well, which lead from this ``width`` down to its narrowest peak, and to 0."""
    peak_width = 1 / (2 * sharpest_rate(run.path))
    levels = math.ceil(math.log(width / (SEEN * peak_width), GRADING))
    return np.append(width / float(GRADING) ** np.arange(1, levels + 1), 0)


def _around_packets(problem: FrozenProblem, t: Array, narrow: float) -> Array:
    """Edges around each packet while it is ``narrow``, and around its mirror images in the two wells."""
    centres, widths = problem.state.packets.places(t)
    centres, widths = centres[widths < narrow], widths[widths < narrow]
    places = np.array([centres, 2 * problem.a - centres, -2 * problem.a - centres])
    spacing = 2 ** np.floor(np.log2(SEEN * widths))  # round, so that neighbours share their edges
    nearest = np.round(places / spacing)
    return np.ravel([spacing * (nearest + shift) for shift in (-1, 0, 1)])


# In space


def _at_wells_in_space(run: Run, t: Array, reach: float) -> Array:
    """Here ψ = u₁(r₁)/4πr₁ + u₂(r₂)/4πr₂, so the two waves u are fitted, against their distance."""
    a = run.problem.a
    allowed = THREE_DIGITS.panels * run.problem.state.mass

    def is_rough(waves: Fit, _: Array) -> Array:
        height = np.abs(waves.values).max(axis=(1, 3))
        misfit = waves.misfit.max(axis=1)
        return _add_up_to_more(height * misfit * waves.widths / np.pi, allowed)  # the error of 2 · |u|²/4π

    from_own_well = [0, reach]
    from_other_well = [max(2 * a - reach, reach), 2 * a + reach]
    stretches = np.array([from_own_well, from_other_well])
    width = np.diff(stretches).sum() / PANELS
    panels = _panels(stretches, width, np.append(_graded(run, width), a))
    waves = partial(waves_of_the_wells, run, accuracy=THREE_DIGITS.contours)
    return integrate(waves, t, panels, partial(_weigh_in_space, a, reach), is_rough)


def _weigh_in_space(a: float, reach: float, waves: Fit) -> Array:
    """With the distances r from one well and s from the other, the volume element is πrs dr ds/a.

    So |ψ|² gives the three terms |u|² s/r, |v|² r/s and 2 Re ūv, where u(r) and v(s) are the two waves.
    """
    is_near = waves.starts < reach
    r, dr = waves.nodes[is_near].ravel(), waves.weights[is_near].ravel()
    u = waves.values[..., is_near, :].reshape(-1, 2, len(r))
    least, most = np.maximum(r, 2 * a - r), 2 * a + r  # the range of s, on this well's side of the middle

    def over_s(values: Array) -> Array:
        other = replace(waves, values=values[:, ::-1])
        return other.integral_to(most) - other.integral_to(least)

    own = np.abs(u) ** 2 * (most**2 - least**2) / (2 * r)
    foreign = r * over_s(np.abs(waves.values) ** 2 / waves.nodes)
    mixed = 2 * (u.conj() * over_s(waves.values)).real
    return (own + foreign + mixed) @ dr / (16 * np.pi * a)
