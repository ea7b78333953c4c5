"""The solver lets faint waves underflow to zero. So it keeps to NumPy's defaults, whatever the reader set."""

from types import FunctionType
from typing import TypeVar

import numpy as np

Class = TypeVar("Class", bound=type)


def numpy_defaults() -> np.errstate:
    """For a block, or as a decorator. The reader's error state returns afterwards."""
    return np.errstate(all="warn", under="ignore")


def with_numpy_defaults(cls: Class) -> Class:
    """The same for all methods and properties of a public class."""
    for name, member in list(vars(cls).items()):
        if isinstance(member, FunctionType):
            setattr(cls, name, numpy_defaults()(member))
        elif isinstance(member, classmethod):
            setattr(cls, name, classmethod(numpy_defaults()(member.__func__)))
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(numpy_defaults()(member.fget)))
    return cls
