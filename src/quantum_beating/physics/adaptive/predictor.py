"""The first guess of the charges on the next step.

By default each charge goes on turning at its present rate. But a trapped state breathes, and then a better
guess, of the step's length too, is what followed the recent moment most like the present. Forecasters call
such a moment an *analogue*.
"""

import numpy as np

from ..arguments import Array
from ..polynomials import ORDER, derivatives
from ..trajectory import Trajectory

REMEMBERED = 256  # steps, which is a few dozen breaths
ALIKE = 0.3  # how far an analogue may differ in the relative size of the charge and its growth over a step
MIN_TURN = 1  # radians in a step. Slower motion is guessed well enough without an analogue
EMPTY = 1e-12  # a smaller share of the state's size is the far tail of a packet
UNDERFLOW = 1e-200  # a smaller charge could not be divided by


class Predictor:
    """Follows the end of ``path``: the charges ``q`` there, and their ``growth`` q′/q."""

    def __init__(self, path: Trajectory) -> None:
        self.path = path
        self.slope_at_end = derivatives()[1].sum(axis=0) @ path.to_coefficients  # as every Pⱼ ends at 1
        self.q = path.problem.initial_charges
        self.growth = np.zeros(2, complex)
        self.fuller = 0  # the well with the larger charge

        # For recent steps: the start, the length that would have fitted, and the fuller well's q and growth.
        self.starts = np.zeros(REMEMBERED)
        self.lengths = np.zeros(REMEMBERED)
        self.charges = np.zeros(REMEMBERED, complex)
        self.growths = np.zeros(REMEMBERED, complex)
        self.analogue: int | None = None  # an index into those

    def learn(self, t: float, h: float, q: Array, fitting_length: float) -> None:
        """Take in the step that has just been stored."""
        slot = len(self.path) % REMEMBERED
        self.starts[slot] = t
        self.lengths[slot] = fitting_length
        self.charges[slot] = self.q[self.fuller]
        self.growths[slot] = self.growth[self.fuller]

        self.q = q[-1]
        moduli = abs(self.q)
        divisor = np.where(moduli > UNDERFLOW, self.q, 1)
        self.growth = self.slope_at_end @ q / (h * divisor)
        self.fuller = moduli.argmax()
        self.analogue = self._find_analogue(h)

    @property
    def foreseen_length(self) -> float | None:
        """The length that fitted after the analogue, if there is one."""
        return None if self.analogue is None else float(self.lengths[self.analogue])

    def guess(self, h: float) -> Array:
        """The charges at the nodes of a step of length ``h``."""
        elapsed = h * self.path.nodes
        turning = self.growth.imag.clip(0, ORDER / h)  # as a bound state does, and no faster than a step can
        q = self.q * np.exp(1j * np.outer(elapsed, turning))
        if self.analogue is not None:
            then = self.path(self.starts[self.analogue] + elapsed)
            scale = self.q[self.fuller] / self.charges[self.analogue]
            q[:, self.fuller] = then[:, self.fuller] * scale
        return q

    def _find_analogue(self, h: float) -> int | None:
        q = self.q[self.fuller]
        growth = self.growth[self.fuller]
        if h * growth.imag < MIN_TURN or abs(q) < EMPTY * self.path.problem.size:
            return None
        difference = h * np.abs(self.growths - growth) + np.abs(np.abs(self.charges / q) - 1)
        is_unfinished = self.starts + self.lengths > self.path.end
        is_too_short = self.lengths < h / 2  # which also rules out the slots that are still empty
        difference[is_unfinished | is_too_short] = np.inf
        best = int(difference.argmin())
        return best if difference[best] < ALIKE else None
