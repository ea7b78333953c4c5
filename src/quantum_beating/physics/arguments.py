"""The stated limits, the checks that hold arguments to them, and a root finder."""

import cmath
import inspect
import math
import numbers
import reprlib
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

DEFAULT_TOL = 1e-9
METHODS = ("adaptive", "paper", "product")
SOLVER_RANGES: dict[str, tuple[float, float]] = {
    "a": (1e-4, 1e4),
    "gamma1": (-1e4, 1e4),
    "gamma2": (-1e4, 1e4),
    "sigma": (0, 10),
    "feedback": (0, 1),
    "t_end": (1e-12, 1e9),
    "tol": (1e-12, 1e-2),
    "steps": (1, 200_000),
}

PLAIN_NUMBERS = {float, int, complex, np.float64}
MAX_VALUES = 100_000_000  # of a function on a grid. As complex numbers, they fill 1.6 GB

ROUNDING = 1e-10  # by this share of its span, a grid made by adding up steps may overshoot its ends
SINGLE_ROUNDING = 1e-6  # the same in single precision
TINY = 1e-300  # takes the place of a divisor that is zero
QUOTED = 60  # characters of a value in a message, which leaves room for the cause on the same line


class OutOfReach(ValueError):
    """A computation needs more than a stated limit allows."""


def has_units(value: Any) -> bool:
    """Whether it is a quantity of pint, Astropy or the like, whose scale NumPy would drop."""
    names = (name for name in ("unit", "units") if inspect.getattr_static(value, name, None) is not None)
    return any(getattr(value, name) is not None for name in names)


def bare(name: str, values: Any) -> Any:
    """The values in a form of which NumPy drops nothing: masked ones become NaN, and units are refused."""
    if type(values) in PLAIN_NUMBERS or type(values) is np.ndarray:  # most are, and the rest takes long
        return values
    if isinstance(values, list | tuple):
        return [bare(name, entry) for entry in values]
    if has_units(values):
        raise ValueError(f"{name} must be given in plain numbers, without units")
    return np.where(values.mask, np.nan, values.data) if np.ma.is_masked(values) else values


def plain(value: Any) -> Any:
    """Python's own numbers and lists for those of NumPy, pandas and the like.

    A masked value is None. A quantity with units stays as it is, and so passes for no number.
    """
    if isinstance(value, Decimal):
        return float(value)
    if hasattr(value, "__array__") and not has_units(value):
        return np.ma.asanyarray(value).tolist()
    return list(value) if isinstance(value, Sequence) and not isinstance(value, str | bytes) else value


def shown(value: Any) -> str:
    """A value as a message quotes it: on one line, and short however large the value is."""
    brief = reprlib.Repr()
    brief.maxlevel = 2  # a table, and nothing deeper
    brief.maxstring = brief.maxother = QUOTED
    text = brief.repr(plain(value)).replace("\n", " ")
    if len(text) <= QUOTED:
        return text
    ending = f"...{text[-1]}"  # with its closing bracket or quotation mark
    return text[: QUOTED - len(ending)] + ending


def real(name: str, value: Any, limits: tuple[float, float] | None = None) -> float:
    """Return ``value`` as a float, or say what ``name`` has to be."""
    value = plain(value)
    low, high = limits or SOLVER_RANGES[name]
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_real and low <= value <= high):
        raise ValueError(f"{name} must be a real number from {low:.15g} to {high:.15g}, not {shown(value)}")
    return float(value)


def whole(name: str, value: Any, limits: tuple[float, float] | None = None) -> int:
    """Return ``value`` as an int, or say what ``name`` has to be."""
    if not real(name, value, limits).is_integer():
        raise ValueError(f"{name} must be a whole number, not {shown(value)}")
    return int(value)


def dimension_of(value: Any) -> int:
    """Return ``value`` as 1 or 3."""
    value = plain(value)
    if isinstance(value, bool) or value not in (1, 3):
        hint = ". The plane has its own solver, solve_in_plane, in the book's chapter two_dimensions"
        raise ValueError(f"dimension must be 1 or 3, not {shown(value)}{hint if value == 2 else ''}")
    return int(value)


def require_line(dimension: int, what: str) -> None:
    """Refuse what has no meaning in space, or is not offered there."""
    if dimension != 1:
        raise ValueError(f"{what} is for wells on a line, and not for dimension={dimension}")


def amplitude(name: str, value: Any) -> complex:
    """Return ``value`` as a finite complex number."""
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Complex) or not cmath.isfinite(value):
        raise ValueError(f"{name} must be a finite real or complex number, not {shown(value)}")
    return complex(value)


def finite(name: str, values: ArrayLike, dtype: type = float) -> Array:
    """Return a copy of ``values`` as an array of finite numbers."""
    kinds, words = ("iuf", "real numbers") if dtype is float else ("iufc", "numbers")
    values = bare(name, values)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be an array of {words} with rows of equal length") from None
    if array.dtype.kind not in kinds or not np.isfinite(array).all():
        raise ValueError(f"{name} must hold finite {words} only")
    return array.astype(dtype)


def points(name: str, values: ArrayLike, low: float = -np.inf, high: float = np.inf) -> Array:
    """Return times or positions as a one-dimensional array within [low, high]."""
    array = np.atleast_1d(finite(name, values))
    if array.ndim != 1:
        raise ValueError(f"{name} must be a number or a one-dimensional array, not of shape {array.shape}")
    outside = array[(array < low) | (array > high)]
    if outside.size:
        raise ValueError(f"{name} must lie from {low} to {high}, but holds {outside[0]}")
    return array


def times(name: str, values: ArrayLike, end: float = np.inf) -> Array:
    """Return times from 0 to ``end``. Those that only rounding has put outside are moved to the ends."""
    t = points(name, values)
    share = SINGLE_ROUNDING if np.asarray(values).dtype == np.float32 else ROUNDING
    span = end if end < np.inf else t.max(initial=0)
    inside = t.clip(0, end)
    is_rounding = np.abs(t - inside) <= share * span
    return points(name, np.where(is_rounding, inside, t), 0, end)


def refuse_large_grid(*lengths: int) -> None:
    """Stop before a result with axes of these lengths is computed, if it could hardly be held."""
    if math.prod(lengths) > MAX_VALUES:
        asked = " by ".join(f"{length:,}" for length in lengths)
        raise ValueError(
            f"a grid of {asked} values is too large; the limit is {MAX_VALUES:,}. Ask for it in parts"
        )


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """The zero of ``function`` between two bounds, to full relative accuracy however small it is.

    This is bisection. SciPy's ``brentq`` takes fewer steps, but the browser lacks it, and to import it takes
    as long as a typical run.
    """
    at_low, at_high = function(low), function(high)
    if at_low == 0 or at_high == 0:
        return float(low if at_low == 0 else high)
    if not (at_low < 0 < at_high or at_high < 0 < at_low):
        raise ValueError(f"no change of sign was found between {low:g} and {high:g}")
    while (middle := (low + high) / 2) not in (low, high):
        if (function(middle) > 0) == (at_low > 0):
            low = middle
        else:
            high = middle
    return float(middle)
