"""The paper's time stepping (52) and iteration (53), on a uniform grid."""

import cmath

import numpy as np

from ..arguments import DEFAULT_TOL, OutOfReach
from ..model.frozen import FrozenProblem
from ..stepping import Method
from ..trajectory import Trajectory
from .quadratures import abel_rule, paper_rule, product_rule

FACTOR = cmath.sqrt(1j / cmath.pi) / 2  # before both integrals in (38)
PAPER_THRESHOLD, PAPER_CAP = 1e-3, 10  # the paper's rule for ending (53)
PRODUCT_THRESHOLD, PRODUCT_CAP = 1e-13, 200  # the threshold is relative here, and absolute in the paper
UNSTABLE = 1e9  # charges that have grown so many times are the grid's doing
STEPPED_OVER = 0.5  # a packet that changes by this share of its height at a well, within one step
UNFELT = 1e-6  # a packet that stays below this share of its size at the wells may be stepped over

# Within a step the two charges are Python's own numbers, which are quicker than arrays of two.
Pair = list[complex]


class UniformIntegrator(Method):
    """Fills ``path`` with straight pieces. The method is "paper" or "product", and has no tolerance."""

    def __init__(self, problem: FrozenProblem, t_end: float, steps: int, name: str) -> None:
        if problem.state.packets and _steps_over_a_packet(problem, t_end, steps):
            raise ValueError(f"{steps} steps would step over the packet; use more, or the adaptive method")
        super().__init__(name, Trajectory(problem, np.array([0.0, 1.0])), t_end, DEFAULT_TOL)
        self.is_paper = name == "paper"
        self.laws = problem.law.of_well(0), problem.law.of_well(1)
        self.t, self.dt = np.linspace(0, t_end, steps + 1), t_end / steps

        self.q = np.empty((steps + 1, 2), complex)
        self.g = np.empty((2, steps + 1), complex)  # a row for each well, for the sums over the past
        self._store(0, problem.initial_charges.tolist())

        own = abel_rule(self.dt, steps)
        other = (paper_rule if self.is_paper else product_rule)(problem.a, self.dt, steps)
        initial = self.g[:, 0]
        # All of (52) that is known beforehand: the free wave, and the terms of g(0).
        self.given = problem.state.free(self.t, problem.state.centres)
        self.given -= FACTOR * (np.outer(own.initial, initial) + np.outer(other.initial, initial[::-1]))
        # The weights of the other terms, with the newest last, as they lie in g.
        self.weights = FACTOR * np.array([own.inner[::-1], other.inner[::-1]])
        self.newest = self.weights[:, -1].tolist()

    def _advance(self) -> None:
        n = len(self.path) + 1
        on_own, on_other = self.weights[:, -n:-1]
        left, right = self.g[:, 1:n]
        past = on_own @ left + on_other @ right, on_own @ right + on_other @ left
        known = self.given[n] - past
        self._store(n, self._iterate(known.tolist(), self.q[n - 1].tolist()))
        ends = slice(n - 1, n + 1)
        self.path.append(self.dt, self.q[ends], self.g[:, ends].T, self.t[n])

    def _store(self, n: int, charges: Pair) -> None:
        q = self.q[n] = np.array(charges)
        self.g[:, n] = self.problem.law.strengths(q) * q

    def _iterate(self, known: Pair, q: Pair) -> Pair:
        """(53): freeze the strengths at the last iterate, and solve the linear system that remains."""
        for _ in range(PAPER_CAP if self.is_paper else PRODUCT_CAP):
            self.counts["iterations"] += 1
            last = q
            q = self._solve_frozen(known, last)
            size = abs(q[0]) + abs(q[1])
            if not size < UNSTABLE * self.problem.size:
                raise OutOfReach(
                    "the uniform grid has become unstable; use more steps or the adaptive method"
                )
            change = max(abs(q[0] - last[0]), abs(q[1] - last[1]))
            threshold = PAPER_THRESHOLD if self.is_paper else PRODUCT_THRESHOLD * (size + self.problem.size)
            if change < threshold or self.problem.law.is_linear:
                return q
        self.counts["capped"] += 1
        return q

    def _solve_frozen(self, known: Pair, q: Pair) -> Pair:
        """By Cramer's rule."""
        own, other = self.newest
        left = self.laws[0].strengths(q[0])
        right = self.laws[1].strengths(q[1])
        m11, m12 = 1 + own * left, other * right
        m21, m22 = other * left, 1 + own * right
        b1, b2 = known
        determinant = m11 * m22 - m12 * m21
        return [(m22 * b1 - m12 * b2) / determinant, (m11 * b2 - m21 * b1) / determinant]


def _steps_over_a_packet(problem: FrozenProblem, t_end: float, steps: int) -> bool:
    """Whether the free wave at the wells ever differs much from its value at the last point of the grid."""
    packets, wells = problem.state.packets, problem.state.centres
    t = packets.revealing_times(problem.a, t_end)
    on_grid = np.floor(t * steps / t_end) * t_end / steps
    wave = packets.free(t, wells)
    change = np.abs(wave - packets.free(on_grid, wells)).max(initial=0)
    return change > STEPPED_OVER * np.abs(wave).max(initial=UNFELT * problem.size)
