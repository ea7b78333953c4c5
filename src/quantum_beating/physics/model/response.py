"""A reader's own response of the wells, as polynomial pieces, which ``response_recorder`` makes.

As with a drive, a run never calls the function as it goes. The recording is quick, has a slope and an
integral, cannot change afterwards, and opens from a pickle without the function. Its variable is
u = ln(intensity / scale), in which a power is as smooth near 0 as anywhere else.
"""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import Array, finite
from ..polynomials import gauss

Response = Callable[[Any], Any]
TERMS = 16  # of each polynomial


@dataclass(frozen=True, eq=False, repr=False)
class RecordedResponse:
    """A response as it was when a run began.

    Attributes:
        name: that of the function.
        scale: the intensity at which u is 0, which is that of the state's height.
        edges: the values of u between which the pieces lie.
        coefficients: for each piece, those of the powers of a variable that goes from −1 to 1 across it.
        obstacle: why the recording ends at the last edge.
    """

    name: str
    scale: float
    edges: Array
    coefficients: Array
    obstacle: str

    def __post_init__(self) -> None:
        for column in (self.edges, self.coefficients):
            column.flags.writeable = False  # since the reader gets them, with a solution's problem

    def __repr__(self) -> str:
        return f"<{self.name}, as recorded>"

    def __call__(self, intensity: ArrayLike) -> Array:
        """The response at intensities that the recording holds."""
        intensity = finite("intensity", intensity)
        self.refuse_beyond(intensity.max(initial=0))
        return self.values(intensity)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The lowest and the highest intensity. Beyond them, ``values`` takes the response as constant."""
        lowest, highest = self.scale * np.exp(self.edges[[0, -1]])
        return float(lowest), float(highest)

    def refuse_beyond(self, intensity: float) -> None:
        """Stop at an intensity at which the function has failed."""
        if intensity > self.limits[1]:
            raise ValueError(f"{self.obstacle}, and the intensity reaches {intensity:.6g}")

    def values(self, intensity: Any) -> Any:
        """The response, in the shape of ``intensity``."""
        if isinstance(intensity, float):
            return self._one_value(intensity)
        piece, x = self._locate(intensity)
        return np.vecdot(self.coefficients[piece], powers(x))

    def slopes(self, intensity: Array) -> Array:
        """The derivative with respect to u, in the same shape."""
        piece, x = self._locate(intensity)
        return np.vecdot(self._slope_coefficients[piece], powers(x)[..., :-1])

    def integral(self, intensity: Array) -> Array:
        """The integral over the intensity from 0 on, in the same shape."""
        lowest, _ = self.limits
        whole_pieces = self._integral_between(self.edges[:-1], self.edges[1:])
        before = np.cumsum(whole_pieces) - whole_pieces
        piece, _ = self._locate(intensity)
        rest = self._integral_between(self.edges[piece], self._logarithm(intensity))
        return self.values(lowest) * np.minimum(intensity, lowest) + before[piece] + rest

    def _integral_between(self, first: Array, last: Array) -> Array:
        """Between two values of u within one piece."""
        nodes, weights = gauss(TERMS)
        intensities = self.scale * np.exp(first[..., None] + (last - first)[..., None] * nodes)
        return (last - first) * ((self.values(intensities) * intensities) @ weights)

    def _logarithm(self, intensity: Array) -> Array:
        lowest, highest = self.limits
        return np.log(np.minimum(np.maximum(intensity, lowest), highest) / self.scale)

    def _locate(self, intensity: Array) -> tuple[Array, Array]:
        """The piece of each intensity, and its place in that, from −1 to 1."""
        u = self._logarithm(intensity)
        piece = self.edges[1:-1].searchsorted(u)
        return piece, (u - self._middles[piece]) / self._half_widths[piece]

    def _one_value(self, intensity: float) -> float:
        """The uniform methods ask for one number at a time, at which Python's own arithmetic is quicker."""
        lowest, highest = self.limits
        u = math.log(min(max(intensity, lowest), highest) / self.scale)
        inner_edges, pieces = self._as_lists
        middle, half_width, coefficients = pieces[bisect.bisect_left(inner_edges, u)]
        x, value = (u - middle) / half_width, 0.0
        for coefficient in coefficients:
            value = value * x + coefficient
        return value

    @cached_property
    def _half_widths(self) -> Array:
        return np.diff(self.edges) / 2

    @cached_property
    def _middles(self) -> Array:
        return self.edges[:-1] + self._half_widths

    @cached_property
    def _slope_coefficients(self) -> Array:
        return self.coefficients[:, 1:] * np.arange(1, TERMS) / self._half_widths[:, None]

    @cached_property
    def _as_lists(self) -> tuple[list[float], list[Any]]:
        columns = self._middles, self._half_widths, self.coefficients[:, ::-1]
        return self.edges[1:-1].tolist(), list(zip(*(column.tolist() for column in columns), strict=True))


def powers(x: Array) -> Array:
    """The first ``TERMS`` powers of x, along a new last axis."""
    return np.vander(x.ravel(), TERMS, increasing=True).reshape(*x.shape, TERMS)
