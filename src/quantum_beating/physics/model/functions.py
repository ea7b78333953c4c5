"""A reader's function, of one number or of an array, as an array of checked values."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any

import numpy as np

from ..arguments import Array, shown

SPOT_CHECKS = 200  # of the values for an array, so many are asked for again, one at a time
AGREEMENT = 1e-6  # loops over arrays may round otherwise than those for one number, also in single precision


@contextmanager
def _calls_seen() -> Iterator[set[CodeType]]:
    """Collect the code of all Python functions that are called, by whichever of the two hooks is free."""
    seen: set[CodeType] = set()
    busy = sys.getprofile() is not None
    hook: Any = sys.settrace if busy else sys.setprofile
    previous = sys.gettrace() if busy else None
    hook(lambda frame, *_: seen.add(frame.f_code))
    try:
        yield seen
    finally:
        hook(previous)


def _works(call: Callable[[Array], Array], points: Array) -> bool:
    try:
        with np.errstate(all="ignore"):
            call(points)
    except ValueError:
        return False
    return True


class Function:
    """Calls ``function``, which gives a (left, right) pair if it is a ``drive``, and else one complex number.

    ``takes_arrays`` tells whether it can be trusted with many points at once, which is tried at ``point``.
    """

    def __init__(self, function: Callable[[Any], Any], name: str, point: float) -> None:
        if not callable(function):
            raise ValueError(f"{name} must be a function, not {shown(function)}")
        self.function, self.name = function, name
        self.variable, self.columns = ("t", 2) if name == "drive" else ("x", 1)
        with _calls_seen() as seen:
            works = _works(
                self._many, np.full(3, point)
            )  # with three points, a pair cannot pass for a column
        # np.vectorize rounds all values to the type of the first, so it must be given one point at a time.
        vectorized = np.vectorize.__call__.__code__ in seen
        self.takes_arrays = works and not vectorized
        self.needs_arrays = vectorized and _works(self._many, np.array([point]))

    def __call__(self, points: Array) -> Array:
        """The values; shape (len(points), ``columns``)."""
        with np.errstate(all="ignore"):  # what matters of that shows in the values
            if self.takes_arrays:
                values = self._many(np.append(points, points[-1:].repeat(2)))[:-2]
            else:
                values = np.array([self._one(point) for point in points.tolist()]).reshape(-1, self.columns)
        if values.dtype.kind not in ("biuf" if self.columns == 2 else "biufc"):
            raise ValueError(
                f"{self.name} must return {'real ' * (self.columns == 2)}numbers, not {values.dtype}"
            )
        if not (finite := np.isfinite(values).all(axis=1)).all():
            value, point = values[finite.argmin()].tolist(), points[finite.argmin()]
            raise ValueError(f"{self.name} must be finite, but is {value} at {self.variable} = {point:g}")
        return values + 0.0

    def scan(self, points: Array) -> Array:
        """The same, but refused unless some of the values come out alike when they are asked for alone."""
        values = self(points)
        spots = np.append(
            np.random.default_rng(0).integers(len(points), size=SPOT_CHECKS), abs(values).argmax(0)
        )
        for n in spots:
            try:
                change = np.abs(self(points[n : n + 1]) - values[n]).max()
            except ValueError:  # such as a division by an integral over this one point
                change = np.inf
            if change > AGREEMENT * np.abs(values[spots]).max():
                raise ValueError(
                    f"{self.name} gave two different values at {self.variable} = {points[n]:g}. It must be "
                    f"no noise, and must not depend on which other {self.variable} it is given, as a sum or "
                    "an integral over them does"
                )
        return values

    def _many(self, points: Array) -> Array:
        found = self._called(points)
        if self.columns == 2 and isinstance(found, tuple | list) and len(found) == 2:
            found = np.broadcast_arrays(*found)
        values = np.asarray(found)
        if self.columns == 1 or values.shape == (2, len(points)):
            values = np.atleast_2d(values).T
        if values.shape not in ((len(points), self.columns), (self.columns,)):
            raise ValueError(f"{self.name} returned the shape {values.shape} for {len(points)} points")
        return np.broadcast_to(values, (len(points), self.columns))

    def _one(self, point: float) -> Any:
        found = self._called(np.array([point]) if self.needs_arrays else point)
        parts = found if isinstance(found, tuple | list) else [found]
        values = [v for part in parts for v in ([part] if isinstance(part, float | int) else np.ravel(part))]
        if len(values) != self.columns:
            wanted = "a (left, right) pair for each time" if self.columns == 2 else "one number for each x"
            raise ValueError(f"{self.name} must return {wanted}, not {shown(found)}")
        return values

    def _called(self, points: Any) -> Any:
        try:
            return self.function(points)
        except Exception as error:
            given = f"{self.variable} = {np.max(points):g}" + " and less" * (np.size(points) > 1)
            raise ValueError(
                f"{self.name} raised {type(error).__name__}: {error}. It was given {given}"
            ) from error
