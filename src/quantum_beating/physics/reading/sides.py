"""How much of the mass is on each side, by quadrature of the wave function."""

import math

import numpy as np

from ..adaptive.cutoff import emitted
from ..adaptive.faint import FaintChirps
from ..arguments import Array, OutOfReach
from ..polynomials import composite
from ..trajectory import Trajectory
from .field import narrowest, wavefunction

MAX_NODES = 400_000
PANEL_NODES, PANEL_PHASE = 32, 72  # so many Gauss nodes integrate so many radians to about 1e-10
OPENING_PHASE = 100  # while k²t is below this, a wave belongs to the opening chirp
STRONG = 1e-6  # relative amplitude of the waves that count. Their mass goes with its square
# For a verdict, which needs three digits of the masses:
ROUGH = 1e-2  # the tolerance of the contours, whose errors are far below that
ROUGH_NODES, ROUGH_RATIO = 8, 4  # Gauss nodes in a panel, and how many times farther it ends than it begins


def _panels(grid: Array, phase: Array) -> tuple[Array, Array]:
    """Gauss nodes and weights over ``grid``, for an integrand that turns through ``phase`` along it."""
    count = int(phase[-1] - phase[0]) // PANEL_PHASE + 1
    if PANEL_NODES * count > MAX_NODES:
        raise OutOfReach(f"the integral needs {PANEL_NODES * count:,} nodes, and the limit is {MAX_NODES:,}")
    return composite(np.interp(np.linspace(phase[0], phase[-1], count + 1), phase, grid), PANEL_NODES)


def _radiated(path: Trajectory, until: float) -> float:
    """The largest wavenumber sent out up to a time, the opening chirp and its first echoes aside."""
    problem, largest = path.problem, max(path.problem.state.highest_rate, path.problem.state.packets.fastest)
    ages = path.age(np.add(path.starts, np.divide(path.lengths, 2))) + np.divide(path.lengths, 2)
    for n in range(int(path.locate(np.array([until]))[0][0]) + 1):
        k, size = emitted(path.source(n), path.lengths[n], ages[n], 2 * problem.a)
        largest = k[(size > STRONG * problem.size) & (k * ages[n] > 6 * problem.a + OPENING_PHASE / k)].max(
            initial=largest
        )
    return largest


def side_probabilities(path: Trajectory, faint: FaintChirps | None, t: Array, window: float) -> Array:
    """∫|ψ|² dx over [−window, 0] and over [0, window]; shape (len(t), 2)."""
    a, peak = path.problem.a, narrowest(path)
    # The chirp has wavenumber x/2t at x, and is faint beyond a thousand times the decay rate.
    chirp = min((window + a) / path.age(t[t > 0]).min(initial=np.inf), 1000 * path.problem.initial_rate)
    ripple = max(2 * _radiated(path, t.max()), chirp / 2 if path.problem.radiates else 0)
    grids = np.outer([a, window - a], np.append(0, np.geomspace(1e-9, 1, 500)))  # away from the kink
    (inner, dx), (outer, dy) = (_panels(x, ripple * x + 20 * np.arcsinh(peak * x)) for x in grids)
    near, far = np.append(inner, outer), 2 * a + np.append(-inner, outer)
    psi = wavefunction(path, faint, t, np.block([[near, far], [far, near]]))
    return (np.abs(psi) ** 2).reshape(len(t), 2, -1) @ np.append(dx, dy)


def masses_at_the_wells(path: Trajectory, t: Array, reach: float) -> Array:
    """Roughly, the mass within ``reach`` of each well, and on its side of the middle; shape (len(t), 2)."""
    problem = path.problem
    # A round length lets similar runs share the weights of their contours.
    innermost = 2.0 ** math.ceil(math.log2(2 / narrowest(path)))
    count = max(math.ceil(math.log(reach / innermost, ROUGH_RATIO)), 0)
    edges = np.union1d([0, min(problem.a, reach), reach], innermost * float(ROUGH_RATIO) ** np.arange(count))
    if packets := problem.state.packets:  # they may be anywhere, with all of their details
        edges = np.union1d(edges, np.linspace(0, reach, min(int(reach * packets.rate), MAX_NODES // 100) + 2))
    near, far, weights = problem.state.geometry.one_side(*composite(edges, ROUGH_NODES))
    # Most steps of a short run are the opening ones, whose waves have long gone.
    path = path.merged_until(min(problem.initial_rate**-2, t.min() / 10))
    psi = wavefunction(path, None, t, np.block([[near, far], [far, near]]), ROUGH)
    return (np.abs(psi) ** 2).reshape(len(t), 2, -1) @ weights
