"""The line to the page while one request is answered. Work goes on in slices, and may end between two."""

import io
import json
from collections.abc import Callable
from time import monotonic
from typing import Any

from ..physics.run import Run
from ..physics.stepping import Method
from ..progress import pause

SLICE = 0.1  # seconds. That feels immediate, and asking the page then costs about a hundredth of the time
FIRST_SLICE = 0.4  # most runs are whole by then, so a slider that is dragged shows more than their beginnings

Message = dict[str, Any]  # which goes to the page as JSON


class Overtaken(BaseException):
    """The page no longer wants this request. Like Ctrl-C, it passes through ``except Exception``."""


class Channel(io.TextIOBase):
    """``emit`` takes the kind of a message and its JSON. What is written to the channel goes as "output"."""

    def __init__(self, emit: Callable[[str, str], None], is_wanted: Callable[[], bool]) -> None:
        self._emit = emit
        self._is_wanted = is_wanted
        self._slice_ends = monotonic() + FIRST_SLICE

    def send(self, kind: str, content: Message) -> None:
        self._emit(kind, json.dumps(content, allow_nan=False, separators=(",", ":")))

    def write(self, text: str) -> int:
        self.send("output", {"text": text})  # at once, since code that loops for ever would never flush it
        pause()  # for the request at hand, since a logger may still write to the channel of an earlier one
        return len(text)

    def pause(self) -> None:
        """Give way to a newer request, if this slice is over."""
        if monotonic() >= self._slice_ends:
            self.give_way()

    def give_way(self) -> None:
        """Raise ``Overtaken``, or else begin another slice."""
        if not self._is_wanted():
            raise Overtaken
        self._slice_ends = monotonic() + SLICE

    def step_to_the_end(self, method: Method, report: Callable[[], None]) -> Run:
        """Take a method as far as it gets, and ``report`` after each slice."""
        while not method.finished:
            method.step()
            if monotonic() >= self._slice_ends:
                report()
                self.give_way()
        return method.record()
