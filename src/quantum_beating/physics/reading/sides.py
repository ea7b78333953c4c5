"""How much of the mass is on each side, by quadrature of the wave function.

``side_probabilities`` is for many digits. So it makes sure beforehand that no wave is too fast for its nodes.
``masses_at_the_wells`` is for a verdict, which needs three digits quickly, also in space.
"""

import math
from dataclasses import replace

import numpy as np

from ..adaptive.cutoff import emitted
from ..arguments import Array, OutOfReach
from ..polynomials import ORDER, composite, polynomials
from ..run import Run
from ..trajectory import Trajectory
from .field import narrowest, wavefunction

MAX_NODES = 400_000  # which take about a minute
PANEL_NODES, PANEL_PHASE = 32, 72  # so many Gauss nodes integrate so many radians to about 1e-10
PEAK_PHASE = 20  # radians that a peak counts for, each time that the distance from it grows by a factor e
GRID = np.append(0, np.geomspace(1e-9, 1, 500))  # shares of a stretch, at which the phase is known
STRONG = 1e-6  # relative amplitude of the waves that count. Their mass goes with its square
CHIRP_TOP = 1000  # times the state's decay rate. Beyond that wavenumber, a chirp is not strong
OPENING_PHASE = 100  # while k²t is below this, a wave belongs to a chirp
ECHOES = 6  # times a. Until kt is beyond this, the wave may be an echo of a chirp, which is no stronger

ROUGH = 1e-2  # the tolerance of the contours for a verdict. Their errors are far below that
ROUGH_NODES, ROUGH_RATIO = 8, 4  # Gauss nodes in a panel, and how many times farther it ends than it begins
MAX_PANELS = 4000  # for the details of packets
LONG_GONE = 10  # the waves of the first steps have left the wells after so many times their age


def side_probabilities(run: Run, t: Array, window: float) -> Array:
    """∫|ψ|² dx over [−window, 0] and over [0, window]; shape (len(t), 2)."""
    a = run.problem.a
    ripple = _fastest_ripple(run, t, window)
    peak_rate = narrowest(run.path)
    inwards, inward_weights = _rule_from_a_well(a, ripple, peak_rate)
    outwards, outward_weights = _rule_from_a_well(window - a, ripple, peak_rate)
    near = np.append(inwards, outwards)
    far = 2 * a + np.append(-inwards, outwards)
    return _densities_on_both_sides(run, t, near, far) @ np.append(inward_weights, outward_weights)


def _densities_on_both_sides(run: Run, t: Array, near: Array, far: Array, **options: float) -> Array:
    """At points near the left well and far from the right one, and at their mirror images.

    The shape is (len(t), 2, points).
    """
    on_the_left = np.column_stack([near, far])
    psi = wavefunction(run, t, np.vstack([on_the_left, on_the_left[:, ::-1]]), **options)
    return np.abs(psi.reshape(len(t), 2, -1)) ** 2


def _fastest_ripple(run: Run, t: Array, window: float) -> float:
    """The largest wavenumber in the density. Waves that run against each other make twice their own."""
    problem = run.problem
    ripple = 2 * _fastest_radiated(run.path, t.max())
    if not problem.radiates:
        return ripple
    # A chirp has the wavenumber x/2t at x, and beats with the state that stands there.
    youngest = run.path.age(t[t > 0]).min(initial=np.inf)
    of_chirp = min((window + problem.a) / youngest, CHIRP_TOP * problem.initial_rate) / 2
    return max(ripple, of_chirp)


def _fastest_radiated(path: Trajectory, until: float) -> float:
    """The largest wavenumber that is in ψ₀ or was sent out up to a time, the chirps aside."""
    problem = path.problem
    fastest = max(problem.state.highest_rate, problem.state.packets.fastest)
    half_lengths = np.divide(path.lengths, 2)
    ages = path.age(path.starts + half_lengths) + half_lengths  # at the end of each step
    for step in range(path.step_at(until) + 1):
        age = ages[step]
        k, amplitude = emitted(path.source(step), path.lengths[step], age, 2 * problem.a)
        is_strong = amplitude > STRONG * problem.size
        is_no_chirp = k * age > ECHOES * problem.a + OPENING_PHASE / k
        fastest = k[is_strong & is_no_chirp].max(initial=fastest)
    return fastest


def _rule_from_a_well(length: float, ripple: float, peak_rate: float) -> tuple[Array, Array]:
    """Gauss nodes and weights for the distances from 0 to ``length``, in panels of equal phase."""
    r = length * GRID
    phase = ripple * r + PEAK_PHASE * np.arcsinh(peak_rate * r)
    panels = int(phase[-1]) // PANEL_PHASE + 1
    nodes = PANEL_NODES * panels
    if nodes > MAX_NODES:
        raise OutOfReach(f"the integral needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")
    edges = np.interp(np.linspace(0, phase[-1], panels + 1), phase, r)
    return composite(edges, PANEL_NODES)


def masses_at_the_wells(run: Run, t: Array, reach: float) -> Array:
    """Roughly, the mass within ``reach`` of each well, and on its side of the middle; shape (len(t), 2)."""
    problem = run.problem
    near, far, weights = problem.geometry.one_side(*composite(_rough_edges(run, reach), ROUGH_NODES))
    opening_ends = min(problem.initial_rate**-2, t.min() / LONG_GONE)
    quicker = replace(run, path=_with_opening_merged(run.path, opening_ends), faint=None)
    return _densities_on_both_sides(quicker, t, near, far, accuracy=ROUGH) @ weights


def round_up(length: float) -> float:
    """To a power of two. Round lengths let similar runs share the weights of their contours."""
    return 2.0 ** math.ceil(math.log2(length))


def _rough_edges(run: Run, reach: float) -> Array:
    """The edges of panels in the distance from a well. They grow from the width of the narrowest peak."""
    innermost = round_up(2 / narrowest(run.path))
    count = math.ceil(math.log(reach / innermost, ROUGH_RATIO))
    graded = innermost * float(ROUGH_RATIO) ** np.arange(count)
    middle = min(run.problem.a, reach)
    edges = np.union1d([0, middle, reach], graded)
    packets = run.problem.state.packets
    if packets:  # they may be anywhere, with all of their details
        panels = min(int(reach * packets.rate), MAX_PANELS) + 1
        edges = np.union1d(edges, np.linspace(0, reach, panels + 1))
    return edges


def _with_opening_merged(path: Trajectory, until: float) -> Trajectory:
    """A copy in which the steps up to a time are one. The fast waves that they have sent out are lost.

    Most steps of a short run are those that grow away from t = 0, and each costs as much as any other.
    """
    count = path.step_at(until)
    if count < 2 or len(path.nodes) < ORDER:  # a uniform grid has no such steps
        return path
    end = path.starts[count]
    starts = np.divide(path.starts[:count], end)
    lengths = np.divide(path.lengths[:count], end)
    # Project onto Legendre polynomials, with the nodes of all those steps as one rule of quadrature.
    nodes = starts[:, None] + np.outer(lengths, path.nodes)
    weights = np.outer(lengths, path.to_coefficients[0])
    normalised = polynomials(nodes.ravel()) * (2 * np.arange(ORDER) + 1)
    projection = polynomials(path.nodes) @ normalised.T * weights.ravel()

    merged = Trajectory(path.problem, path.nodes)
    merged.breaks = path.breaks
    q = projection @ path.charges[:count].reshape(-1, 2)
    g = projection @ path.sources[:count].reshape(-1, 2)
    merged.append(end, q, g, end)
    for h, q, g in zip(path.lengths[count:], path.charges[count:], path.sources[count:], strict=True):
        merged.append(h, q, g, merged.end + h)
    return merged
