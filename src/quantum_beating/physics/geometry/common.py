"""What the two geometries share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..arguments import Array, root


def exchanged(values: Array) -> Array:
    """With the columns of the two wells swapped. What each has sent becomes what each receives."""
    return values[..., ::-1]


class BornWaves(NamedTuple):
    """What a well adds to a small, fast wave, to first order in γ/k."""

    radiating: Array  # it runs off both ways, with the wave's own k
    evanescent: Array  # it turns the other way in time, and so falls like e^(−k|x|) from the well

    @property
    def total(self) -> Array:
        return self.radiating + self.evanescent


@dataclass(frozen=True)
class Response:
    """The wave of well j at the nodes of a step is ``known[:, j] + matrix @ g[:, j]``."""

    known: Array
    matrix: Array

    def __call__(self, g: Array) -> Array:
        return self.known + self.matrix @ g


class StepEquations(NamedTuple):
    """On a step, q = known + own @ f + other @ exchanged(f), and g = sources(f)."""

    known: Array
    own: Array
    other: Array
    sources: Callable[[Array], Array]


class Level(NamedTuple):
    """A bound state of linear wells, with the energy −ξ²/4, and its amplitudes at the two wells."""

    xi: float
    at_deep: float
    at_shallow: float


class Spectrum(NamedTuple):
    """The ``levels``, ground state first, and how far ``apart`` their ξ are if there are two."""

    levels: list[Level]
    apart: float = math.nan


@dataclass(frozen=True)
class Repulsion:
    """Alone, a well of depth −γ has its level at ξ = depth. Two levels push each other apart.

    They solve (ξ − deep)(ξ − shallow) = link(ξ)². Far wells push very little, and ξ itself would round that
    away. So the unknown is the ``push``.
    """

    deep: float
    shallow: float
    link: Callable[[float], float]

    @property
    def gap(self) -> float:
        return self.deep - self.shallow

    def mixing(self, xi: float) -> float:
        """How evenly a state shares the wells: 1 if they are equal, and else less."""
        if not self.gap:
            return 1.0
        link = self.link(xi)
        return 2 * link / (self.gap + math.hypot(self.gap, 2 * link))

    def push(self, xi: float) -> float:
        """How far a level at ξ lies from the nearer depth."""
        return self.link(xi) * self.mixing(xi)

    def above_deep(self) -> float:
        """The push on the ground state, whose ξ must be positive even if both wells repel."""
        least = max(-self.deep, 0)
        most = 2 * self.push(max(self.deep, 0))
        return root(lambda push: push - self.push(self.deep + push), least, most)

    def below_shallow(self, most: float) -> float:
        """The push on the excited state, which is known to be at ``most`` so large."""
        return root(lambda push: push - self.push(self.shallow - push), 0, most)
