"""The mass and the energy of the wave function (8) that the stored sources make.

Let a wave function have the values Q at the wells, and meet the jump condition with any f. Then

    d/dt ∫|ψ|² = 2 Im Σⱼ Q̄ⱼ fⱼ,        d/dt ∫|∂ψ/∂x|² = −2 Re Σⱼ f̄ⱼ dQⱼ/dt.

So both integrals follow from the wells alone, however narrow the peaks and however far the waves have gone.
Q is not the stored charges, which would conserve the mass by construction. It is computed anew from the
sources, between the points at which the run has solved its equations, and so a poor run shows a drift.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...progress import pause
from ..adaptive.memory import DistantMemory, OwnMemory
from ..arguments import Array
from ..geometry.common import exchanged
from ..polynomials import ORDER, derivatives, gauss, polynomials, radau
from ..run import Run
from ..trajectory import Trajectory

HALVINGS = 6  # a step is halved once, and up to so many times while no polynomial follows Q
UNIFORM_TOL = 1e-7  # for the contours, since a uniform run has no tolerance. It errs by far more
SLACK = 1e-9  # by this share of its length, rounding may put a time beyond the piece that it ends


class Piece(NamedTuple):
    """A part of a step, with the Legendre coefficients of Q and f on it."""

    start: float
    length: float
    q: Array
    f: Array

    def gains(self, fraction: float) -> Array:
        """What the two rates above add up to, over a fraction of the piece."""
        nodes, weights = gauss(ORDER)
        basis = polynomials(fraction * nodes)
        q, f = basis @ self.q, basis @ self.f
        dq = basis @ derivatives()[1] @ self.q  # per fraction of the piece, and not per time
        of_mass = 2 * self.length * (q.conj() * f).imag
        of_kinetic = -2 * (f.conj() * dq).real
        return fraction * np.sum([of_mass, of_kinetic], axis=2) @ weights

    def gain_at_start(self, q_before: Array) -> Array:
        """The same for the small jump by which Q fails to join the piece before."""
        at_start = polynomials(np.zeros(1))[0]
        jump = at_start @ self.q - q_before
        return np.array([0, -2 * np.vdot(at_start @ self.f, jump).real])


def mass_and_energy(run: Run, t: Array) -> tuple[Array, Array]:
    """Both, at the times ``t``. A drive counts with its value just before each time."""
    problem = run.problem
    charges, gains = _charges_and_gains(run, t)
    of_mass, of_kinetic = gains.T
    potential = problem.law_at(t).energy(charges).sum(axis=1)
    measure = problem.geometry.measure
    mass = problem.state.mass + measure * of_mass
    energy = problem.state.kinetic_energy + measure * (of_kinetic + potential)
    return mass, energy


def _charges_and_gains(run: Run, t: Array) -> tuple[Array, Array]:
    """Q at each time, and what the two rates have added up to by then."""
    q_before = run.problem.initial_charges
    gained = np.zeros(2)
    charges = np.tile(q_before, (len(t), 1))
    gains = np.zeros((len(t), 2))
    waiting = [n for n in np.argsort(-t) if t[n] > 0]  # the earliest is last
    if not waiting:
        return charges, gains

    for piece in Recomputation(run).pieces():
        gained = gained + piece.gain_at_start(q_before)
        while waiting and t[waiting[-1]] <= piece.start + piece.length * (1 + SLACK):
            n = waiting.pop()
            fraction = min((t[n] - piece.start) / piece.length, 1)
            charges[n] = polynomials(np.array(fraction)) @ piece.q
            gains[n] = gained + piece.gains(fraction)
        if not waiting:
            break
        q_before = piece.q.sum(axis=0)  # as every Legendre polynomial ends at 1
        gained = gained + piece.gains(1)
    # In a very short last piece, rounding may have put the end of the run beyond it.
    charges[waiting] = q_before
    gains[waiting] = gained
    return charges, gains


class Recomputation:
    """Feeds the stored sources of a run to fresh memories, in pieces that are shorter than its steps."""

    def __init__(self, run: Run) -> None:
        self.stored = run.path
        self.problem = run.problem
        self.tol = run.tol if run.is_adaptive else UNIFORM_TOL
        nodes, _ = radau()
        self.path = Trajectory(run.problem, nodes)
        self.path.breaks = run.path.breaks
        shortest = min(run.path.lengths) / 2**HALVINGS
        self.own = OwnMemory(self.path, run.t_end, shortest, self.tol)
        self.other = DistantMemory.between_wells(self.path, run.t_end, self.tol)

    def pieces(self) -> Iterator[Piece]:
        """All of them, in order."""
        for step in range(len(self.stored)):
            yield from self._halves(step, offset=0.0, share=1.0)
            pause()

    def _halves(self, step: int, offset: float, share: float) -> Iterator[Piece]:
        """The pieces of a part of a step, which begins at the fraction ``offset`` and takes a ``share``."""
        path, stored = self.path, self.stored
        half = share / 2
        h = half * stored.lengths[step]
        allowed = self.tol * max(self.problem.size, np.abs(stored.charges[step]).max())
        source = stored.source(step)
        for start in (offset, offset + half):
            t = stored.starts[step] + start * stored.lengths[step]
            g = polynomials(start + half * path.nodes) @ source
            q, f = self._at_nodes(t, h, g)
            piece = Piece(t, h, path.to_coefficients @ q, path.to_coefficients @ f)
            if half > 2**-HALVINGS and np.abs(piece.q[-2:]).max() > allowed:
                yield from self._halves(step, start, half)
            else:
                self._take_in(t, h, q, g)
                yield piece

    def _at_nodes(self, t: float, h: float, g: Array) -> tuple[Array, Array]:
        """Q and f on the next piece, given its sources."""
        geometry = self.problem.geometry
        incoming = self.problem.incoming(t + h * self.path.nodes)
        self.other.tune(len(self.path), t, h)
        arriving = exchanged(self.other.response(t, h, incoming)(g))
        own = self.own.response(h)(g)
        return geometry.charges(own, arriving), g + geometry.cross_term(arriving)

    def _take_in(self, t: float, h: float, q: Array, g: Array) -> None:
        self.path.append(h, q, g, t + h)
        source = self.path.to_coefficients @ g
        self.own.advance(h, source)
        self.other.advance(t, h, source)
