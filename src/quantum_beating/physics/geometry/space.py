"""Two wells in space. Each wave is divided by 4π times its distance, and a charge is the wave at its well.

Near a well, ψ = q/(4πr) + f/(8π) + o(1). The methods are those of ``Line``, which says what they mean.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from ..arguments import Array, root
from .common import BornWaves, Level, Repulsion, Response, Spectrum, StepEquations, exchanged

THRESHOLD = 1 + 1e-15  # an excited state that is bound only within rounding error counts as absent


@dataclass(frozen=True)
class Space:
    """The wells are at ±``a`` on the x axis."""

    a: float
    measure = 1 / (8 * np.pi)
    two_states = "gamma1 gamma2 a^2 > 1"

    def charges(self, own: Array, other: Array) -> Array:
        return own

    def cross_term(self, other: Array) -> Array:
        return other / self.a

    def step_equations(self, own: Response, other: Response) -> StepEquations:
        """g = f − cross term is linear in g. It is solved first, for the wells' sum and difference."""
        identity = np.eye(len(own.matrix))
        coupling = self.cross_term(other.matrix)
        even = np.linalg.inv(identity + coupling)
        odd = np.linalg.inv(identity - coupling)
        same = (even + odd) / 2
        cross = (even - odd) / 2

        def solved(f: Array) -> Array:
            return same @ f + cross @ exchanged(f)

        from_the_past = solved(-self.cross_term(exchanged(other.known)))
        return StepEquations(
            known=own(from_the_past),
            own=own.matrix @ same,
            other=own.matrix @ cross,
            sources=lambda f: solved(f) + from_the_past,
        )

    def spreading(self, distance: Array) -> Array:
        if not distance.all():
            raise ValueError(
                "x holds a well, where ψ is infinite for dimension=3; ask for the charges instead"
            )
        return 1 / (4 * np.pi * distance)

    def overlap(self, total_rate: Array, slower: Array, shortfall: Array) -> tuple[Array, Array]:
        deficit = gammainc(1, slower) + np.exp(-slower) * shortfall
        return 1 / (4 * np.pi * total_rate), deficit

    def born_waves(self, slopes: tuple[Array, Array], wave: Array, k: Array) -> BornWaves:
        """The wave is no part of the charge, so the law does not see it. It only changes the source."""
        return BornWaves(1j / (2 * k) * self.cross_term(wave), 0 * wave)

    def sensitivity(self, k: Array, born_share: Array) -> tuple[Array | float, Array]:
        share = np.minimum(1, 1 / (2 * k * self.a))
        return share, share

    def tunnelling(self, kappa: float) -> float:
        return math.exp(-2 * self.a * kappa) / (2 * self.a * kappa)

    def spectrum(self, deep: float, shallow: float) -> Spectrum:
        """The amplitudes solve (ξ + γⱼ) cⱼ = c_other · e^(−ξa)/a."""
        levels = Repulsion(deep, shallow, lambda xi: math.exp(-self.a * xi) / self.a)
        greatest_push = levels.push(0)
        if deep + greatest_push <= 0:
            return Spectrum([])
        above = levels.above_deep()
        ground = Level(deep + above, 1.0, levels.mixing(deep + above))
        if shallow <= greatest_push * THRESHOLD:
            return Spectrum([ground])
        half = shallow / 2
        if levels.push(half) < half:
            below = levels.below_shallow(half)
            xi = shallow - below
        else:  # weakly bound, so that ξ itself is the small number
            xi = root(lambda xi: xi - shallow + levels.push(xi), 0, shallow)
            below = shallow - xi
        excited = Level(xi, levels.mixing(xi), -1.0)
        return Spectrum([ground, excited], levels.gap + above + below)
