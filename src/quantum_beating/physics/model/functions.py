"""A reader's function, of one number or of an array, as an array of checked values."""

import warnings
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..arguments import PLAIN_NUMBERS, Array, bare, shown

SPOT_CHECKS = 200  # of the values for an array, so many are asked for again, one at a time
AGREEMENT = 1e-6  # loops over arrays may round otherwise than those for one number, also in single precision
FEWEST = 3  # points in an array. With two, a (left, right) pair could pass for a column


class Kind(NamedTuple):
    """What a function is to return, and the words for it in a refusal."""

    name: str
    variable: str
    columns: int
    dtypes: str  # NumPy's letters
    numbers: str
    value: str


DRIVE = Kind("drive", "t", 2, "biuf", "real numbers", "a (left, right) pair for each time")
RESPONSE = Kind("response", "intensity", 1, "biuf", "real numbers", "one number for each intensity")
PSI = Kind("psi", "x", 1, "biufc", "numbers", "one number for each x")


class Function:
    """Calls ``function``, be it written for arrays or for single numbers. Which, is tried at ``point``.

    Attributes:
        takes_arrays: whether it can be trusted with many points at once.
        needs_arrays: if not, whether it must still be given each point as an array.
    """

    def __init__(self, function: Callable[[Any], Any], kind: Kind, point: float) -> None:
        self.function = function
        self.kind = kind
        # np.vectorize rounds all values to the type of the first, so it must be given one point at a time.
        vectorized = self._uses_vectorize()
        self.takes_arrays = not vectorized and self._works(np.full(FEWEST, point))
        self.needs_arrays = vectorized and self._works(np.array([point]))

    def __call__(self, points: Array) -> Array:
        """The values; shape (len(points), columns)."""
        with np.errstate(all="ignore"):  # what matters of that shows in the values
            if self.takes_arrays:
                padded = np.append(points, points[-1:].repeat(FEWEST - 1))
                values = self._many(padded)[: len(points)]
            else:
                values = self._one_by_one(points)
        self._check(points, values)
        return values + 0.0  # as floating-point numbers

    def scan(self, points: Array, checks: int = SPOT_CHECKS) -> Array:
        """The same, but refused unless some of the values come out alike when they are asked for alone."""
        values = self(points)
        random_spots = np.random.default_rng(0).integers(len(points), size=checks)
        spots = np.append(random_spots, abs(values).argmax(axis=0))
        allowed = AGREEMENT * np.abs(values).max()
        for n in spots:
            if not self._is_repeated(points[n], values[n], allowed):
                name, variable = self.kind.name, self.kind.variable
                raise ValueError(
                    f"{name} gave two different values at {variable} = {points[n]:g}. It must be no noise, "
                    f"and must not depend on which other {variable} it is given, as a sum or an integral "
                    "over them does"
                )
        return values

    def _is_repeated(self, point: float, value: Array, allowed: float) -> bool:
        try:
            alone = self(np.array([point]))
        except ValueError:  # such as a division by an integral over this one point
            return False
        return np.abs(alone - value).max() <= allowed

    def _uses_vectorize(self) -> bool:
        """Unless ``np.vectorize`` is told the type of its values, it refuses an empty array by name."""
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
                self.function(np.empty(0))
        except Exception as error:
            return "vectorize" in str(error)
        return False

    def _works(self, points: Array) -> bool:
        try:
            with np.errstate(all="ignore"):
                self._many(points)
        except ValueError:
            return False
        return True

    def _many(self, points: Array) -> Array:
        """One call for all points. The function may give rows or columns, or a constant for any of them."""
        found = bare(self.kind.name, self._called(points))
        count, columns = len(points), self.kind.columns
        if columns == 2 and isinstance(found, list) and len(found) == 2:
            found = np.broadcast_arrays(*found)
        values = np.asarray(found)
        if columns == 1 or values.shape == (2, count):
            values = np.atleast_2d(values).T
        if values.shape not in ((count, columns), (columns,)):
            raise ValueError(f"{self.kind.name} returned the shape {values.shape} for {count} points")
        return np.broadcast_to(values, (count, columns))

    def _one_by_one(self, points: Array) -> Array:
        """A call for each point."""
        columns = self.kind.columns
        found = [self._called(point) for point in (points[:, None] if self.needs_arrays else points.tolist())]
        # Most functions return plain pairs, and to look at each of those would take ten times as long.
        are_tuples = all(type(each) is tuple and len(each) == columns for each in found)
        if not (are_tuples and set(map(type, chain.from_iterable(found))) <= PLAIN_NUMBERS):
            found = [self._row(each) for each in found]
        return np.array(list(chain.from_iterable(found))).reshape(-1, columns)

    def _row(self, found: Any) -> list[Any]:
        """The values in what the function has returned for one point."""
        found = bare(self.kind.name, found)
        values: list[Any] = []
        for part in found if isinstance(found, list) else [found]:
            values.extend([part] if type(part) in PLAIN_NUMBERS else np.ravel(part))
        if len(values) != self.kind.columns:
            raise ValueError(f"{self.kind.name} must return {self.kind.value}, not {shown(found)}")
        return values

    def _called(self, points: Any) -> Any:
        try:
            return self.function(points)
        except Exception as error:
            given = f"{self.kind.variable} = {np.max(points):g}"
            if np.size(points) > 1:
                given += " and less"
            raise ValueError(
                f"{self.kind.name} raised {type(error).__name__}: {error}. It was given {given}"
            ) from error

    def _check(self, points: Array, values: Array) -> None:
        kind = self.kind
        if values.dtype.kind not in kind.dtypes:
            raise ValueError(f"{kind.name} must return {kind.numbers}, not {values.dtype}")
        is_finite = np.isfinite(values)
        if not is_finite.all():
            n = is_finite.all(axis=1).argmin()
            raise ValueError(
                f"{kind.name} must be finite, but is {values[n].tolist()} at {kind.variable} = {points[n]:g}"
            )
