"""Two wells on a line. The wave function is the sum of their waves, and a charge is its value at a well."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.special import gammainc, hyp1f1

from ..arguments import Array, root
from .common import BornWaves, Level, Repulsion, Response, Spectrum, StepEquations, exchanged

# An excited state is firmly bound if it lies within the first share of its well's depth. The second is the
# test for that, and a little smaller, so that rounding cannot put the state outside.
FIRM, SURELY_FIRM = 0.25, 0.2


@dataclass(frozen=True)
class Line:
    """The wells are at ±``a``."""

    a: float
    measure = 1.0  # the weight of a well's terms in the energy, and in the flow of mass
    two_states = "1/|gamma1| + 1/|gamma2| < 2a"  # the condition for two bound states, in words

    def charges(self, own: Array, other: Array) -> Array:
        """From the values, at each well, of its ``own`` wave and of the ``other`` well's."""
        return own + other

    def cross_term(self, other: Array) -> Array:
        """f − g: the part of the jump condition that the other well's wave already meets. Here it is none."""
        return 0 * other

    def step_equations(self, own: Response, other: Response) -> StepEquations:
        """The equations (38) on one step."""
        known = own.known + exchanged(other.known)
        return StepEquations(known, own.matrix, other.matrix, sources=lambda f: f)

    def spreading(self, distance: Array) -> Array:
        """The factor by which a well's wave enters ψ."""
        return np.ones_like(distance)

    def overlap(self, total_rate: Array, slower: Array, shortfall: Array) -> tuple[Array, Array]:
        """The scalar product of two exponentials on one well, and the share of it lost if they are on both.

        From well to well, the wider one falls by e^(−``slower``). ``shortfall`` is 0 for equal rates.
        """
        deficit = gammainc(2, slower) + slower * np.exp(-slower) * shortfall
        return 2 / total_rate, deficit

    def born_waves(self, slopes: tuple[Array, Array], wave: Array, k: Array) -> BornWaves:
        """What a well adds to a wave of wavenumber k, given the ``slopes`` of its law."""
        along, across = slopes
        radiating = -1j / (2 * k) * along * wave
        evanescent = -1 / (2 * k) * across * wave.conj()
        return BornWaves(radiating, evanescent)

    def sensitivity(self, k: Array, born_share: Array) -> tuple[Array | float, Array]:
        """The share of a passing fast wave that is in a charge directly, and the share that the well adds."""
        return 1.0, born_share

    def tunnelling(self, kappa: float) -> float:
        """How strongly a stationary state with this decay rate joins the wells."""
        return math.exp(-2 * self.a * kappa)

    def spectrum(self, deep: float, shallow: float) -> Spectrum:
        """For the depths −γ. The levels solve (24): (ξ − deep)(ξ − shallow) = deep · shallow · e^(−2ξa)."""
        if deep <= 0:
            return Spectrum([])
        if shallow == 0:
            return Spectrum([Level(deep, 1.0, 0.0)])
        if shallow < 0:
            return self._well_and_wall(deep, shallow)
        return self._two_wells(deep, shallow)

    def _well_and_wall(self, deep: float, shallow: float) -> Spectrum:
        if self._margin(deep, shallow) <= 0:
            return Spectrum([])
        xi = self._weakest_level(deep, shallow, most=deep)
        at_wall = shallow * math.exp(-self.a * xi) / (xi - shallow)
        return Spectrum([Level(xi, 1, at_wall)])

    def _two_wells(self, deep: float, shallow: float) -> Spectrum:
        levels = Repulsion(deep, shallow, lambda xi: math.sqrt(deep * shallow) * math.exp(-self.a * xi))
        ratio = math.sqrt(shallow / deep)
        above = levels.above_deep()
        ground = Level(deep + above, 1.0, ratio * levels.mixing(deep + above))
        if self._margin(deep, shallow) <= 0:
            return Spectrum([ground])
        if levels.push((1 - FIRM) * shallow) < SURELY_FIRM * shallow:
            below = levels.below_shallow(FIRM * shallow)
            xi = shallow - below
        else:  # weakly bound, so that ξ itself is the small number
            xi = self._weakest_level(deep, shallow, most=shallow)
            below = shallow - xi
        excited = Level(xi, levels.mixing(xi) / ratio, -1.0)
        return Spectrum([ground, excited], levels.gap + above + below)

    def _margin(self, deep: float, shallow: float) -> float:
        """By how much (23) holds. It is found exactly, since a weakly bound ξ is proportional to it."""
        return float(2 * Fraction(self.a) - 1 / Fraction(deep) - 1 / Fraction(shallow))

    def _weakest_level(self, deep: float, shallow: float, most: float) -> float:
        margin = self._margin(deep, shallow)
        return root(partial(self._reduced_equation, deep, shallow, margin), 0, most)

    def _reduced_equation(self, deep: float, shallow: float, margin: float, xi: float) -> float:
        """(24) with its trivial root ξ = 0 divided out. For a small ξ, what cancels is taken out."""
        a = self.a
        if 2 * a * xi < 1:
            return margin + xi / (deep * shallow) - 2 * a * a * xi * hyp1f1(1, 3, -2 * a * xi)
        return ((1 - xi / deep) * (1 - xi / shallow) - math.exp(-2 * a * xi)) / xi
