"""Record a reader's response by polynomial pieces, which are halved until they fit.

Nobody knows beforehand which intensities a run will reach. So the recording goes up until the function fails,
and only a run that gets there is refused.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .functions import RESPONSE, Function
from .response import TERMS, RecordedResponse, Response, powers

SPAN = 84.0  # of u to either side. Below, a charge is lost to rounding; above, a peak outruns any time step
WIDEST, NARROWEST = 3.0, 1e-12  # of a piece. The first holds a power to rounding error, and the last a jump
NEGLIGIBLE = math.log(1e-12)  # below this u, a formula may cancel to noise or fail, and is taken as it comes
LOOKS = np.sinh(np.arange(-5.2, 5.2, 1e-3))  # where fits are tried: 0.1% apart near the scale, and wider afar
FINER = 1e-4  # the misfit of a piece is this share of a run's tolerance, which leaves room for the finer run
ROUNDING = 1e-13  # but it need not be smaller than this
NOISE = 1e-9  # a misfit up to this, or up to the tolerance, is accepted if splitting does not lessen it
LESSENED = 1 / 8  # to this share, in at least one half
MAX_FITS = 10_000  # about a second's work
HUGE = 1e100  # larger values would overflow in a fit

NODES = np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)  # Chebyshev's
BETWEEN = np.cos(np.pi * np.arange(TERMS + 1) / TERMS)


class Piece(NamedTuple):
    """A fit from ``first`` to ``last``. If the function fails there, ``obstacle`` says how."""

    first: float
    last: float
    coefficients: Any = None
    misfit: float = math.inf
    obstacle: str = ""


class ResponseRecorder:
    """Fits a response for a run with this ``tol``, whose intensities are of about this ``scale``."""

    def __init__(self, response: Response, scale: float, tol: float) -> None:
        self.name = getattr(response, "__name__", type(response).__name__)
        self.function = Function(response, RESPONSE, scale)
        self.scale = scale
        self.accuracy = max(FINER * tol, ROUNDING)
        self.noise = max(tol, NOISE)
        self.largest_source = 0.0
        self.fits = 0

    def record(self) -> RecordedResponse:
        """From the faintest intensities upwards, as far as the function goes."""
        self.function.scan(self.scale * np.geomspace(1e-3, 1e-2, TERMS), TERMS)
        pieces: list[Piece] = []
        obstacle = "response is not recorded beyond a peak that no time step could follow"
        for piece in self._pieces():
            if not piece.obstacle:
                pieces.append(piece)
            elif piece.first < NEGLIGIBLE:
                pieces.clear()
            else:
                obstacle = piece.obstacle
                break
        if not pieces:
            raise ValueError(obstacle)
        edges = np.array([pieces[0].first, *(piece.last for piece in pieces)])
        coefficients = np.array([piece.coefficients for piece in pieces])
        return RecordedResponse(self.name, self.scale, edges, coefficients, obstacle)

    def _pieces(self) -> Iterator[Piece]:
        for first in np.arange(-SPAN, SPAN, WIDEST):
            yield from self._refined(self._fit(first, first + WIDEST))

    def _refined(self, piece: Piece) -> Iterator[Piece]:
        """The piece itself if it fits, or else its parts in order."""
        first, last = piece.first, piece.last
        if piece.misfit <= self.accuracy or last - first < NARROWEST or first < NEGLIGIBLE:
            yield piece
            return
        if self.fits > MAX_FITS:
            where = f"from the intensity {self.scale * math.exp(first):.6g} on"
            yield Piece(
                first, last, obstacle=f"response has too many kinks or too much noise for this tol {where}"
            )
            return
        halves = self._fit(first, (first + last) / 2), self._fit((first + last) / 2, last)
        if piece.misfit <= self.noise and min(half.misfit for half in halves) > LESSENED * piece.misfit:
            yield piece
            return
        for half in halves:
            yield from self._refined(half)

    def _fit(self, first: float, last: float) -> Piece:
        """The misfit is that of the source, response · |q|, as a share of the largest source so far."""
        self.fits += 1
        middle, half_width = (first + last) / 2, (last - first) / 2
        looks = LOOKS[LOOKS.searchsorted(first) : LOOKS.searchsorted(last)]
        x = np.concatenate([NODES, BETWEEN, (looks - middle) / half_width])
        u = middle + half_width * x
        try:
            values = self.function(self.scale * np.exp(u))[:, 0]
        except ValueError as error:
            return Piece(first, last, obstacle=str(error))
        if np.abs(values).max() > HUGE:
            return Piece(first, last, obstacle=f"response must stay below {HUGE:g}")
        coefficients = np.linalg.solve(powers(NODES), values[:TERMS])
        modulus = np.exp(u / 2)
        self.largest_source = max(self.largest_source, np.abs(values * modulus).max())
        missed = np.abs((powers(x) @ coefficients - values) * modulus).max()
        weight = min(1, modulus.max())  # a faint charge matters so much less
        return Piece(first, last, coefficients, missed and weight * missed / self.largest_source)
