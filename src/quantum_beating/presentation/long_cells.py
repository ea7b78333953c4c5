"""A cell that takes long says how far it has come: in JupyterLab, or to the command that runs it."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

from IPython import get_ipython
from IPython.display import DisplayHandle

from .. import progress
from .front_end import has_reader

PATIENCE = 5.0  # seconds. Most cells are done by then, and would only flicker
TICK = 1.0  # seconds between the reports


def report_long_cells() -> None:
    """From the next cell on. Plain papermill has a progress bar of its own."""
    if get_ipython() and (has_reader() or progress.RELAY in os.environ):
        _listen(get_ipython())


@cache  # so that a set-up cell may run again
def _listen(shell: Any) -> None:
    watches: list[Watch] = []

    def begin(_: Any) -> None:
        watches.append(Watch(_relay() if progress.RELAY in os.environ else _output()))
        progress.listener = watches[-1].hear

    def end(_: Any) -> None:
        progress.listener = None
        while watches:
            watches.pop().stop()

    shell.events.register("pre_run_cell", begin)
    shell.events.register("post_run_cell", end)


class Watch:
    """It reports from a thread, since a cell may work without the solver. Its last report is empty."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self.report = report
        self.began = monotonic()
        self.runs = 0
        self.latest: tuple[object, str] = (None, "")
        self.done = threading.Event()
        self.thread = threading.Thread(target=self._keep_reporting, daemon=True)
        self.thread.start()

    def hear(self, run: object, text: str) -> None:
        self.runs += run is not self.latest[0]
        self.latest = run, text

    def stop(self) -> None:
        self.done.set()
        self.thread.join()

    def _keep_reporting(self) -> None:
        if self.done.wait(PATIENCE):
            return
        while not self.done.is_set():
            of_solver = f", run {self.runs}. {self.latest[1]}" if self.runs else ""
            self.report(f"at work for {monotonic() - self.began:.0f} s{of_solver}")
            self.done.wait(TICK)
        self.report("")


def _relay() -> Callable[[str], None]:
    """The command has just written there which cell this is."""
    path = Path(os.environ[progress.RELAY])
    cell = "This cell"
    with suppress(OSError):
        cell = path.read_text(encoding="utf-8")

    def report(text: str) -> None:
        with suppress(OSError):  # a report is not worth a run
            path.write_text(text and f"{cell}, {text}", encoding="utf-8")

    return report


def _output() -> Callable[[str], None]:
    handle = DisplayHandle()
    is_shown = False

    def report(text: str) -> None:
        nonlocal is_shown
        forms = {"text/plain": f"This cell has been {text}"} if text else {}
        (handle.update if is_shown else handle.display)(forms, raw=True)
        is_shown = True

    return report
