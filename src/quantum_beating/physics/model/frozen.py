"""A problem as a run relies on it. ``Problem`` is what a reader may edit, and this is made from it once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arguments import Array
from ..geometry import Geometry
from ..geometry.common import exchanged
from .law import Law
from .recording import Recording
from .states import State
from .wells import DoubleWell

ROUNDING = 1e-13  # a jump condition that is missed by a smaller share of its terms is met
NO_WAVE = np.zeros((1, 2))


@dataclass(frozen=True, eq=False)
class FrozenProblem:
    """Its ``state`` and ``law`` are copies that no reader gets, so all that follows from them is kept."""

    state: State
    law: Law
    drive: Recording | None

    @property
    def a(self) -> float:
        return self.state.a

    @cached_property
    def geometry(self) -> Geometry:
        return self.state.geometry

    @cached_property
    def size(self) -> float:
        """The size of the charges, against which errors are measured."""
        return self.state.height

    def law_at(self, t: Array) -> Law:
        """The law with its drive. It takes a row of charges for each of the times."""
        factors = self.drive(t) if self.drive else np.ones((len(t), 2))
        return self.law.driven(factors)

    def incoming(self, t: Array) -> Array:
        """The free wave of the packets at the two wells, with a row for each time; or one row of zeros."""
        packets = self.state.packets
        return packets.free(t, self.state.centres) if packets else NO_WAVE

    @cached_property
    def initial_charges(self) -> Array:
        return self.state.charges.astype(complex)

    @cached_property
    def initial_law(self) -> Law:
        return self.law.driven(self.drive(0)[0]) if self.drive else self.law

    @cached_property
    def initial_strengths(self) -> Array:
        return self.initial_law.strengths(self.initial_charges)

    @cached_property
    def initial_rate(self) -> float:
        """The largest inverse width at the start: of the state, or of the peak that a well makes of it."""
        peak_rate = np.abs(self.initial_strengths).max() / 2
        return float(max(peak_rate, self.state.highest_rate))

    @cached_property
    def mismatch(self) -> Array:
        """By how much ψ₀ misses the jump condition (6) at each well."""
        return self.initial_strengths * self.initial_charges - self.state.kinks

    @cached_property
    def radiates(self) -> bool:
        """False for a sum of the bound states of linear wells, which sends out no waves."""
        if self.state.packets or self.drive or not self.law.is_linear:
            return True
        # Each term is a bound state if it meets the jump condition alone. There is a row for each.
        rates = self.state.rates[:, None]
        own = self.state.amplitudes
        other = exchanged(own) * np.exp(-2 * self.a * rates)
        f = self.initial_strengths * self.geometry.charges(own, other)
        terms = np.array([2 * rates * own, f, -self.geometry.cross_term(other)])
        missed = abs(terms.sum(axis=0)).max()
        scale = abs(terms).sum(axis=0).max() + abs(self.initial_strengths * own).max()
        return bool(missed > ROUNDING * scale)

    @cached_property
    def keeps_parity(self) -> bool:
        """Whether ψ stays even or odd for ever, since it starts so and nothing favours a well."""
        if self.drive:
            left, right = self.drive.coefficients.T
            if not np.array_equal(left, right):
                return False
        return self.law.of_well(0) == self.law.of_well(1) and self.state.has_parity

    @cached_property
    def linear_period(self) -> float:
        """The period of the linear wells that (M1) turns into these, or 0 if they do not beat."""
        left, right = self.law.mean_strengths(self.initial_charges)
        try:
            return DoubleWell(self.a, left, right, self.state.dimension).period
        except ValueError:
            return 0.0
