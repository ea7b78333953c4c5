"""What a pickle of one of the public classes holds: a version, and plain numbers, arrays and containers.

It names no internal class, so those may change freely. Whoever changes what ``_to_plain`` returns, or what
its numbers mean, raises ``VERSION`` and appends a step to ``MIGRATIONS`` in ``migrations/pickles.py``.
"""

import pickle
from typing import Any, Self

VERSION = 3
Plain = dict[str, Any]


class Pickled:
    """By default the contents are the attributes. A class that holds more overrides the last two methods."""

    def __copy__(self) -> Self:
        """Not by way of a pickle, which may have to leave out a reader's function."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> Plain:
        return {"pickle_version": VERSION, "contents": self._to_plain()}

    def __setstate__(self, stored: Plain) -> None:
        version = stored.get("pickle_version", 0)  # releases 1.0 to 1.2 wrote none
        contents = stored["contents"] if version else stored
        if version > VERSION:
            raise ValueError(
                f"this pickle has version {version}, and this release reads up to {VERSION}; "
                "upgrade quantum-beating"
            )
        if version < VERSION:
            from .migrations.pickles import migrated  # only here, since it imports the whole solver

            contents = migrated(self, contents, version)
        self._from_plain(contents)

    def _to_plain(self) -> Plain:
        return dict(vars(self))

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents)


def packed(extra: object) -> bytes:
    """Something of the reader's, as a pickle of its own. The one around it opens even if this does not."""
    try:
        return pickle.dumps(extra)
    except Exception:  # a lambda, or whatever else cannot travel
        return pickle.dumps(None)


def unpacked(data: bytes) -> Any:
    """What was ``packed``, or None if it is not to be had here."""
    try:
        return pickle.loads(data)
    except (Exception, SystemExit):  # it may import a reader's script
        return None
