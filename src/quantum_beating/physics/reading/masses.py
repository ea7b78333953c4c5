"""The mass in each cell of a grid on the line, however fine the details of the density are.

The density is fitted by a polynomial on each *panel*, and a panel on which that fails is split. So fringes
and narrow peaks count with their mass, and not with their height at whichever points happen to be asked for.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from ..arguments import Array
from ..model.frozen import FrozenProblem
from ..polynomials import gauss, gauss_fit, locate, polynomials
from ..run import Run
from .field import sharpest_rate, wavefunction

NODES = 16  # Gauss nodes in a panel
PANELS = 20  # across the grid, at first. That makes about one node for each pixel of a picture
TAIL = 3  # so many last coefficients measure the misfit. Fringes could hide from fewer
MISFIT = 0.05  # of the least density on a panel. Its integrals are far better than that
FAINTEST = 1e-3  # of the brightest cell. Only logarithmic colours show less
CONTOURS = 0.1  # their tolerance, as a share of the faintest density. Its ψ then has two digits, at least
PARTS = np.array([0, 0.22, 0.46, 0.72, 1])  # of a split panel. Even ones could all fall in step with fringes
MAX_SPLITS = 4  # a pixel then holds some 300 nodes, which average what they cannot resolve
SEEN = 32  # a peak cannot hide between the nodes of a panel that spans so many of its widths
GRADING = 8  # towards a well, each panel is so many times narrower than the last
BUFFER = 4_000_000  # values of ψ that are held at once


def cell_masses(run: Run, t: Array, edges: Array, faintest: float = FAINTEST) -> Array:
    """∫|ψ|² between each two ``edges``; shape (len(t), len(edges) − 1).

    Each is good to a few percent at worst, down to the share ``faintest`` of the brightest cell's density.
    """
    masses = np.zeros((len(t), len(edges) - 1))
    rows = np.arange(len(t))
    first_edges = _first_panels(run, t, edges[0], edges[-1])
    starts, widths = first_edges[:-1], np.diff(first_edges)
    for splits in range(MAX_SPLITS + 1):
        density = _density_at_nodes(run, t[rows], starts, widths, CONTOURS * faintest)
        coefficients = density @ gauss_fit(NODES).T
        masses[rows] += _integrals(coefficients, starts, widths, edges)

        brightest = (masses / np.diff(edges)).max()
        allowed = MISFIT * (density.min(axis=2) + faintest * brightest)
        rough = np.abs(coefficients[..., -TAIL:]).max(axis=2) > allowed
        if splits == MAX_SPLITS or not rough.any():
            break
        # Each panel that is rough at some time is done again, at each time at which some panel is.
        rough_times, rough_panels = rough.any(axis=1), rough.any(axis=0)
        rows, starts, widths = rows[rough_times], starts[rough_panels], widths[rough_panels]
        masses[rows] -= _integrals(coefficients[np.ix_(rough_times, rough_panels)], starts, widths, edges)
        starts = (starts[:, None] + np.outer(widths, PARTS[:-1])).ravel()
        widths = np.outer(widths, np.diff(PARTS)).ravel()
    return masses.clip(0)


def _first_panels(run: Run, t: Array, low: float, high: float) -> Array:
    """The edges of panels that are even, but narrower wherever a peak could hide between their nodes."""
    even, width = np.linspace(low, high, PANELS + 1, retstep=True)
    peak_width = 1 / (2 * sharpest_rate(run.path))
    levels = math.ceil(math.log(width / (SEEN * peak_width), GRADING))
    graded = width / float(GRADING) ** np.arange(1, levels + 1)
    around_wells = np.add.outer(run.problem.state.centres, [0, *graded, *-graded])
    edges = np.concatenate([even, around_wells.ravel(), _around_packets(run.problem, t, width / SEEN)])
    return np.unique(edges.clip(low, high))


def _around_packets(problem: FrozenProblem, t: Array, narrow: float) -> Array:
    """Edges around each packet while it is ``narrow``, and around its mirror images in the two wells."""
    centres, widths = problem.state.packets.places(t)
    centres, widths = centres[widths < narrow], widths[widths < narrow]
    places = np.array([centres, 2 * problem.a - centres, -2 * problem.a - centres])
    spacing = 2 ** np.floor(np.log2(SEEN * widths))  # round, so that neighbours share their edges
    nearest = np.round(places / spacing)
    return np.ravel([spacing * (nearest + shift) for shift in (-1, 0, 1)])


def _density_at_nodes(run: Run, t: Array, starts: Array, widths: Array, accuracy: float) -> Array:
    """|ψ|²; shape (times, panels, NODES)."""
    x = starts[:, None] + np.outer(widths, gauss(NODES)[0])
    distance = run.problem.state.distances(x.ravel())
    batches = np.array_split(t, len(t) * x.size // BUFFER + 1)
    density = [np.abs(wavefunction(run, batch, distance, accuracy)) ** 2 for batch in batches]
    return np.concatenate(density).reshape(len(t), *x.shape)


def _integrals(coefficients: Array, starts: Array, widths: Array, edges: Array) -> Array:
    """What the polynomials on some panels, which need not touch, add up to in each cell."""
    whole = coefficients[..., 0] * widths
    before = whole.cumsum(axis=1) - whole
    panel, fraction = locate(starts, widths, edges)  # in a gap, all of the panel before
    primitives = polynomials(fraction, NODES + 1) @ legendre.legint(np.eye(NODES), lbnd=-1, scl=0.5)
    within = widths[panel] * (coefficients[:, panel] * primitives).sum(axis=2)
    return np.diff(before[:, panel] + within)
