"""Run in a kernel before its notebook, this notes the files and folders that Python touches there.

It is executed as text, and imports nothing of the package, so that the notebook finds a fresh kernel.
Each line of the log is ``[kind, path, stamp]``, where the kind is "read", "written" or "program".
"""

import json
import os
import sys
from contextlib import suppress
from importlib.util import source_from_cache
from typing import Any

STARTS = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.spawn", "os.forkpty")
# Libraries ask these about the machine, as Matplotlib does for its fonts. They read no file of the book.
SYSTEM_QUERIES = ("fc-list", "system_profiler", "ldconfig", "uname", "lscpu", "sysctl")


def stamp(path: str) -> str:
    """What changes with a file's contents, or with the names in a folder. Empty if there is none."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def note_reads(log: str) -> None:
    """From now on, append to the new file ``log``."""
    open(log, "x").close()

    def note(kind: str, name: Any) -> None:
        if isinstance(name, int) or name == log:  # a descriptor's file was noted when it was opened
            return
        path = os.fsdecode(name)
        if kind == "read" and path.endswith(".pyc"):
            with suppress(ValueError):
                path = source_from_cache(path)
        path = os.path.abspath(path)
        with open(log, "a", encoding="utf-8") as file:  # anew, since a forked child may have closed it
            file.write(json.dumps([kind, path, stamp(path)]) + "\n")

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            name, _, flags = arguments
            if not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
                note("read", name)
            if flags & (os.O_WRONLY | os.O_RDWR):
                note("written", name)
        elif event in ("os.listdir", "os.scandir"):
            # An import lists each folder of its path, and then opens what matters.
            if not sys._getframe(1).f_globals.get("__name__", "").startswith("importlib"):
                note("read", arguments[0] or os.curdir)
        elif event == "os.rename":
            note("written", arguments[1])
        elif event == "os.mkdir" and not os.path.exists(arguments[0]):
            note("written", arguments[0])
        elif event in STARTS:
            program = os.path.basename(os.fsdecode(arguments[0] or "")) if event == "subprocess.Popen" else ""
            if program not in SYSTEM_QUERIES:
                note("program", program)

    sys.addaudithook(hear)
