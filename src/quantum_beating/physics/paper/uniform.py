"""The paper's time stepping (52) and iteration (53), on a uniform grid."""

import cmath
from collections.abc import Callable

import numpy as np

from ..arguments import DEFAULT_TOL, OutOfReach
from ..model.frozen import FrozenProblem
from ..trajectory import Trajectory
from .quadratures import abel_rule, paper_rule, product_rule

PAPER_THRESHOLD, PAPER_CAP = 1e-3, 10
PRODUCT_THRESHOLD, PRODUCT_CAP = 1e-13, 200  # the threshold is relative here, and absolute in the paper
UNSTABLE = 1e9  # charges that have grown so many times are the grid's doing
STEPPED_OVER = 0.5  # a packet that changes by this share of its height at a well, within one step


class UniformIntegrator:
    """Fills ``path`` with straight pieces, and counts the iterations and the steps that hit the cap."""

    tol = DEFAULT_TOL  # it has none of its own

    def __init__(self, problem: FrozenProblem, t_end: float, steps: int, name: str) -> None:
        self.problem, self.t_end, self.steps, self.name = problem, t_end, steps, name
        self.path = Trajectory(problem, np.array([0.0, 1.0]))
        if packets := problem.state.packets:
            t, wells = packets.revealing_times(problem.a, t_end), problem.state.centres
            grid = np.floor(t * steps / t_end) * t_end / steps
            exact, near = (packets.free(times, wells) for times in (t, grid))
            if np.abs(exact - near).max(initial=0) > STEPPED_OVER * max(
                np.abs(exact).max(initial=0), 1e-6 * problem.size
            ):
                raise ValueError(
                    f"{steps} steps would step over the packet; use more, or the adaptive method"
                )
        self.counts = {"iterations": 0, "capped": 0}
        self.laws = problem.law.of_well(0), problem.law.of_well(1)

    def run(self, report: Callable[[float], None]) -> None:
        """Integrate to ``t_end``; may raise ``OutOfReach``."""
        problem, steps, paper = self.problem, self.steps, self.name == "paper"
        t, dt = np.linspace(0, self.t_end, steps + 1), self.t_end / steps
        own, other = abel_rule(dt, steps), (paper_rule if paper else product_rule)(problem.a, dt, steps)
        factor = cmath.sqrt(1j / cmath.pi) / 2
        q, g = np.empty((steps + 1, 2), complex), np.empty((2, steps + 1), complex)
        q[0] = problem.initial_charges
        g[:, 0] = problem.law.strengths(q[0]) * q[0]
        given = problem.state.free(t, problem.state.centres)
        given -= factor * (np.outer(own.initial, g[:, 0]) + np.outer(other.initial, g[::-1, 0]))
        weights = factor * np.array([own.inner[::-1], other.inner[::-1]])
        newest = weights[:, -1].tolist()
        for n in range(1, steps + 1):
            on_own, on_other = weights[:, steps - n + 1 : steps]
            left, right = g[:, 1:n]
            past = on_own @ left + on_other @ right, on_own @ right + on_other @ left
            q[n] = self._iterate((given[n] - past).tolist(), q[n - 1].tolist(), *newest)
            g[:, n] = problem.law.strengths(q[n]) * q[n]
            self.path.append(dt, q[n - 1 : n + 1], g[:, n - 1 : n + 1].T, t[n])
            report(t[n])

    def _iterate(self, known: list[complex], q: list[complex], own: complex, other: complex) -> list[complex]:
        """(53): freeze the strengths at the last iterate, and solve the linear system that remains."""
        problem, paper = self.problem, self.name == "paper"
        for _ in range(PAPER_CAP if paper else PRODUCT_CAP):
            self.counts["iterations"] += 1
            left, right = self.laws[0].strengths(q[0]), self.laws[1].strengths(q[1])
            m11, m12, m21, m22 = 1 + own * left, other * right, other * left, 1 + own * right
            determinant = m11 * m22 - m12 * m21
            new = [
                (m22 * known[0] - m12 * known[1]) / determinant,
                (m11 * known[1] - m21 * known[0]) / determinant,
            ]
            change, q = max(abs(new[0] - q[0]), abs(new[1] - q[1])), new
            if not (size := abs(q[0]) + abs(q[1])) < UNSTABLE * problem.size:
                raise OutOfReach(
                    "the uniform grid has become unstable; use more steps or the adaptive method"
                )
            if problem.law.is_linear or change < (
                PAPER_THRESHOLD if paper else PRODUCT_THRESHOLD * (size + problem.size)
            ):
                return q
        self.counts["capped"] += 1
        return q
