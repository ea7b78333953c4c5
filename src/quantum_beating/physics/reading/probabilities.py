"""The mass on each side of the middle within a window, to many digits.

The density is integrated by Gauss's rule on panels. To be sure that no wave hides between their nodes, the
fastest ripple that the density can have is worked out beforehand, from the sources of the run.
"""

import numpy as np

from ..adaptive.schedule import emitted
from ..arguments import Array, OutOfReach
from ..polynomials import composite
from ..run import Run
from ..trajectory import Trajectory
from .field import densities_on_both_sides, sharpest_rate

MAX_NODES = 400_000  # which take about a minute
PANEL_NODES, PANEL_PHASE = 32, 72  # so many Gauss nodes integrate a ripple of so many radians to about 1e-10
PEAK_PHASE = 20  # a peak is as hard as so many radians, each time that the distance from it grows e times
# Shares of a stretch from a well, at which that work is tabulated: geometric, and finer than any panel.
TABLE = np.append(0, np.geomspace(1e-9, 1, 500))

STRONG = 1e-6  # relative amplitude of the waves that count. Their mass goes with its square
CHIRP_TOP = 500  # times the state's decay rate. Beyond that wavenumber, a chirp is not strong
# Young sources seem to send out fast waves that are only a chirp and its echoes. A wavenumber counts once it
# has had time for so many trips to the other well and back, and for so many radians besides.
ROUND_TRIPS, CHIRP_PHASE = 3, 100


def side_probabilities(run: Run, t: Array, window: float) -> Array:
    """∫|ψ|² dx over [−window, 0] and over [0, window]; shape (len(t), 2)."""
    a = run.problem.a
    # Waves that run against each other make a ripple of twice their wavenumber, and a chirp one of its own.
    ripple = max(2 * _fastest_radiated(run.path, t.max()), _fastest_chirp(run, t, window))
    peak_rate = sharpest_rate(run.path)
    inwards, inward_weights = _rule_from_a_well(a, ripple, peak_rate)
    outwards, outward_weights = _rule_from_a_well(window - a, ripple, peak_rate)
    near = np.append(inwards, outwards)
    far = 2 * a + np.append(-inwards, outwards)
    return densities_on_both_sides(run, t, near, far) @ np.append(inward_weights, outward_weights)


def _fastest_chirp(run: Run, t: Array, window: float) -> float:
    """The largest wavenumber that a chirp has within the window, at any of the times."""
    problem = run.problem
    if not problem.radiates:
        return 0.0
    youngest = run.path.age(t[t > 0]).min(initial=np.inf)
    at_far_edge = (window + problem.a) / (2 * youngest)
    return min(at_far_edge, CHIRP_TOP * problem.initial_rate)


def _fastest_radiated(path: Trajectory, until: float) -> float:
    """The largest wavenumber that is in ψ₀ or was sent out up to a time, the chirps aside."""
    problem = path.problem
    round_trip = 4 * problem.a
    fastest = max(problem.state.highest_rate, problem.state.packets.fastest)
    half_lengths = np.divide(path.lengths, 2)
    ages = path.age(path.starts + half_lengths) + half_lengths  # at the steps' ends, which may be breaks
    for step in range(np.searchsorted(path.starts, until)):
        age = ages[step]
        k, amplitude = emitted(path.source(step), path.lengths[step], age, 2 * problem.a)
        is_strong = amplitude > STRONG * problem.size
        chirp_lasts = ROUND_TRIPS * round_trip / (2 * k) + CHIRP_PHASE / k**2
        fastest = k[is_strong & (age > chirp_lasts)].max(initial=fastest)
    return fastest


def _rule_from_a_well(length: float, ripple: float, peak_rate: float) -> tuple[Array, Array]:
    """Gauss nodes and weights for the distances from 0 to ``length``, in panels that share the work equally.

    The work up to a distance is counted in radians: those of the ripple, and an equivalent for the peak.
    """
    r = length * TABLE
    work = ripple * r + PEAK_PHASE * np.arcsinh(peak_rate * r)
    panels = int(work[-1]) // PANEL_PHASE + 1
    nodes = PANEL_NODES * panels
    if nodes > MAX_NODES:
        raise OutOfReach(f"the integral needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")
    edges = np.interp(np.linspace(0, work[-1], panels + 1), work, r)
    return composite(edges, PANEL_NODES)
