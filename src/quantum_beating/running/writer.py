"""A folder has one writer."""

import errno
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock

NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


@cache
def _can_lock(path: Path) -> bool:
    """Ask the system itself: where there are no locks, some versions of filelock wait for ever."""
    if os.name != "posix":
        return True
    import fcntl

    with path.open("ab") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in NO_LOCKS:
                print(
                    f"Note: the file system of {path.parent} has no locks. Going on without one, so start "
                    "nothing else in that folder.",
                    file=sys.stderr,
                )
                return False
    return True


def lock(folder: Path, wait: bool = True) -> AbstractContextManager[Any]:
    """Keep other processes from writing to a folder, where the file system can."""
    path = folder.resolve() / ".lock"
    return FileLock(path, blocking=wait) if _can_lock(path) else nullcontext()
