"""The mass and the energy of the wave function (8) that the stored sources make.

Whatever its sources f are, a wave function with the values Q at the wells has

    d/dt ∫|ψ|² = 2 Im Σⱼ Q̄ⱼ fⱼ,        d/dt ∫|∂ψ/∂x|² = −2 Re Σⱼ f̄ⱼ dQⱼ/dt.

So both integrals follow from the wells alone, however narrow the peaks and however far the waves have gone.
Q is not the stored charges, which would conserve the mass by construction. It is computed anew from the
sources, between the points at which the run has solved its equations, and so a poor run shows a drift.
"""

from collections.abc import Iterator

import numpy as np

from ..adaptive.memory import DistantMemory, OwnMemory
from ..arguments import Array
from ..polynomials import derivatives, gauss, polynomials, radau
from ..trajectory import Trajectory

HALVINGS = 6  # a step is halved once, and up to so many times while no polynomial follows Q
Piece = tuple[float, float, Array, Array]  # its start, its length, and the Legendre coefficients of Q and f


def mass_and_energy(path: Trajectory, tol: float, t: Array) -> tuple[Array, Array]:
    """Both, at the times ``t``. A drive counts with its value just before each time."""
    problem, state = path.problem, path.problem.state
    charges, gains = np.tile(problem.initial_charges, (len(t), 1)), np.zeros((len(t), 2))
    waiting = [int(n) for n in np.argsort(-t) if t[n] > 0]
    before, gained = problem.initial_charges, np.zeros(2)
    for start, h, q, f in _pieces(path, tol) if waiting else ():
        q_start, f_start = polynomials(np.zeros(1))[0] @ np.array([q, f])
        gained[1] -= 2 * np.vdot(f_start, q_start - before).real  # the polynomials do not quite join
        while waiting and t[waiting[-1]] <= start + h * (1 + 1e-9):
            c = np.array([min((t[(n := waiting.pop())] - start) / h, 1)])
            charges[n], gains[n] = polynomials(c)[0] @ q, gained + _gains(q, f, h, c[0])
        if not waiting:
            break
        before, gained = q.sum(axis=0), gained + _gains(q, f, h, 1)
    else:  # rounding has put these times just beyond the last piece
        charges[waiting], gains[waiting] = before, gained
    potential, measure = (
        problem.law_at(t).energy(charges).sum(axis=1),
        state.geometry.measure,
    )
    return state.mass + measure * gains[:, 0], state.kinetic_energy + measure * (gains[:, 1] + potential)


def _gains(q: Array, f: Array, h: float, c: float) -> Array:
    """What the two rates above add up to, over the fraction ``c`` of a piece."""
    nodes, weights = gauss(len(q))
    values, slopes, sources = polynomials(c * nodes) @ np.array([q, derivatives()[1] @ q, f])
    rates = [2 * h * (values.conj() * sources).imag, -2 * (sources.conj() * slopes).real]
    return c * np.sum(rates, axis=2) @ weights


def _pieces(stored: Trajectory, tol: float) -> Iterator[Piece]:
    """Go through the run in pieces that are shorter than its steps."""
    problem, gap, (nodes, to_coefficients) = stored.problem, 2 * stored.problem.a, radau()
    path, geometry = Trajectory(problem, nodes), problem.state.geometry
    path.breaks, packets = stored.breaks, problem.state.packets
    own = OwnMemory(path, stored.end, min(stored.lengths) / 2**HALVINGS, tol)
    other = DistantMemory(path, gap, gap, stored.end, tol, order=2)
    for n, (start, length) in enumerate(zip(stored.starts, stored.lengths, strict=True)):
        source, parts = stored.source(n), [(0.5, 0.5), (0.0, 0.5)]
        size = max(problem.size, np.abs(stored.values[n]).max())
        while parts:
            offset, share = parts.pop()
            t, h = start + offset * length, share * length
            g = polynomials(offset + share * nodes) @ source
            other.tune(len(path), t, h)
            at_home, sent = own.response(h), other.response(t, h)
            wave = (sent.known + sent.matrix @ g)[:, ::-1] - other.left_out(t + h * nodes)
            if packets:
                wave = wave + packets.free(t + h * nodes, problem.state.centres)
            q, f = geometry.charges(at_home.known + at_home.matrix @ g, wave), g + geometry.cross_term(wave)
            if share > 2**-HALVINGS and np.abs(to_coefficients[-2:] @ q).max() > tol * size:
                parts += [(offset + share / 2, share / 2), (offset, share / 2)]
                continue
            path.append(h, q, g, t + h)
            own.advance(h, to_coefficients @ g)
            other.advance(t, h, to_coefficients @ g)
            yield t, h, to_coefficients @ q, to_coefficients @ f
