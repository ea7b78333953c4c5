"""What a pickle of one of the public classes holds: a version, and plain numbers, arrays and containers.

It names no internal class, so those may change freely. Whoever changes what ``_to_plain`` returns, or what
its numbers mean, raises ``VERSION`` and adds a migration to ``released/pickles.py``.
"""

from typing import Any, Self

VERSION = 1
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
        version = stored.get("pickle_version")
        if version is None:
            from .released.pickles import migrated  # only here, since it imports the whole solver

            self._from_plain(migrated(self, stored))
        elif version == VERSION:
            self._from_plain(stored["contents"])
        else:
            raise ValueError(
                f"this pickle has version {version}, and this release reads {VERSION}; "
                "upgrade quantum-beating"
            )

    def _to_plain(self) -> Plain:
        return dict(vars(self))

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents)
