import errno
import os
import sys
from contextlib import contextmanager

import pytest

from quantum_beating.runs import folder


@pytest.fixture
def held_open(monkeypatch):
    """A context manager that holds a file open. Elsewhere than on Windows, its effect there is imitated."""
    monkeypatch.setattr(folder, "RETRY_PAUSES", (0.01,))
    if sys.platform == "win32":
        return lambda name: open(name, "rb")  # noqa: SIM115
    held = set()

    def refusing(change):
        def changed(*paths, **options):
            if held & set(map(os.path.abspath, paths)):
                raise PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return changed

    @contextmanager
    def hold(name):
        held.add(os.path.abspath(name))
        yield
        held.clear()

    monkeypatch.setattr(folder, "IS_WINDOWS", True)
    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    return hold
