"""Where the mass of a packet has gone by the end of a run: back, on, or to the wells.

What has left may be too far away to integrate. So it is counted as it leaves, by the probability current
just outside each well.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arguments import Array
from ..run import Run
from .field import sharpest_rate, wavefunction
from .masses import stretch_masses
from .sampling import time_rule

ONE_SIDED = 0.95  # a state with this share of its mass outside one well comes from that side
DIFFERENCE = 0.01  # radians of the fastest wave, between the two points that give the slope of ψ
BEYOND_PICTURE = 2  # times the extent of a picture of the state, which leaves out a trace that this takes in
OUTWARDS = np.array([-1, 1])


@dataclass(frozen=True)
class Scattering:
    """Shares of the mass.

    Attributes:
        away: the shares that are beyond the reach of the wells, on the left and on the right.
        between: the share that is between the wells, and within the reach of neither.
        passing: the share that the packets would carry across the middle in the second half, without wells.
        origin: 0 if the state has come from the left, 1 if from the right, and None if from neither or both.
        pending: the share that has not yet come as far as the nearer well, or is moving away from it.
    """

    away: Array
    between: float
    passing: float
    origin: int | None
    pending: float

    @property
    def has_come_from_one_side(self) -> bool:
        return self.origin is not None


def scattering(run: Run, reach: float) -> Scattering:
    """Mass within ``reach`` of a well is not away."""
    state = run.problem.state
    t, weights = time_rule(run)
    at_first = _outside_wells(run, 0, BEYOND_PICTURE * state.extent)
    within_reach = _outside_wells(run, run.t_end, reach)

    def psi(x: Array) -> Array:
        return wavefunction(run, t, state.distances(x))

    at_last = at_first + weights @ _outward_currents(run, psi, state.a)
    away = (at_last - within_reach).clip(0) / state.mass
    between = _between_wells(run, reach) / state.mass
    passing = _passing(run) / state.mass
    if at_first.max() < ONE_SIDED * state.mass:
        return Scattering(away, between, passing, origin=None, pending=0.0)
    origin = int(at_first.argmax())
    without_wells = at_first + weights @ _outward_currents(run, partial(state.packets.free, t), state.a)
    return Scattering(away, between, passing, origin, pending=without_wells[origin] / state.mass)


def _outside_wells(run: Run, t: float, reach: float) -> Array:
    """The mass within ``reach`` outside the left well, and outside the right one."""
    a = run.problem.a
    return stretch_masses(run, np.array([t]), np.array([[-a - reach, -a], [a, a + reach]]))[0]


def _between_wells(run: Run, reach: float) -> float:
    inner = run.problem.a - reach
    if inner <= 0:
        return 0.0
    return stretch_masses(run, np.array([run.t_end]), np.array([[-inner, inner]])).item()


def _passing(run: Run) -> float:
    t, weights = time_rule(run, run.t_end / 2)
    _, at_the_middle = _outward_currents(run, partial(run.problem.state.packets.free, t), 0).T
    return float(weights @ np.abs(at_the_middle))


def _outward_currents(run: Run, psi: Callable[[Array], Array], distance: float) -> Array:
    """2 Im(ψ̄ ∂ψ/∂x) just beyond a ``distance`` on each side, counted outwards; shape (times, 2)."""
    dx = DIFFERENCE / max(sharpest_rate(run.path), run.problem.state.packets.fastest)
    x = np.outer(distance + dx * np.array([1, 2]), OUTWARDS)
    inner, outer = np.hsplit(psi(x.ravel()), 2)
    return 2 * (inner.conj() * outer).imag / dx
