"""Long work says on one line how far it has come, and pauses between its steps for whoever waits."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from time import monotonic

RELAY = "QUANTUM_BEATING_PROGRESS"  # in a kernel that our commands have started: the file for that line
PATIENCE = 2.0  # seconds; quicker work says nothing
REFRESH = 0.2  # seconds between the updates of a terminal
LONGEST_PAUSE = 600.0  # seconds; in a log the pauses double up to this
listener: Callable[[object, str], None] | None = None  # hears of the work that nobody has asked to see
_in_each_pause: ContextVar[Callable[[], None] | None] = ContextVar("in_each_pause", default=None)


def pause() -> None:
    """Long work calls this between two steps, where it can be abandoned without harm."""
    if action := _in_each_pause.get():
        action()


@contextmanager
def in_each_pause(action: Callable[[], None]) -> Iterator[None]:
    """Call ``action`` whenever the work in this block pauses. By raising, it ends that work."""
    token = _in_each_pause.set(action)
    try:
        yield
    finally:
        _in_each_pause.reset(token)


class ProgressLine:
    """A terminal gets one line that is rewritten. A log gets a few lines, ever further apart."""

    def __init__(self, wanted: bool = True) -> None:
        self.wanted, self.relay = wanted, os.environ.get(RELAY)
        self.pause, self.width = PATIENCE, 0
        self.due = monotonic() + self.pause

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)

    def show(self, text: str) -> None:
        """Offer the present state. It is passed over unless an update is due."""
        if listener and not self.wanted:
            listener(self, text)
            return
        if monotonic() < self.due or not (self.wanted or self.relay):
            return
        if self.relay:
            self.pause = REFRESH
            with suppress(OSError):  # a report is not worth a run
                Path(self.relay).write_text(text, encoding="utf-8")
        elif sys.stderr.isatty():
            self.pause, self.width = REFRESH, shutil.get_terminal_size().columns - 1
            print("\r" + text[: self.width].ljust(self.width), end="", file=sys.stderr, flush=True)
        else:
            self.pause = min(2 * self.pause, LONGEST_PAUSE)
            print(text, file=sys.stderr, flush=True)
        self.due = monotonic() + self.pause
