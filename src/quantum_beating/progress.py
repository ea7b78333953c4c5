"""Long work shows how far it has come, and pauses between its steps for whoever waits."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self

DELAY = 2.0  # seconds; quicker work shows no bar
REFRESH, LOG_REFRESH = 0.2, 5.0  # seconds between two updates of a bar, and the same where it goes to a file
BAR_FORMAT = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"
WIDGET_FORMAT = "{percentage:3.0f}%{bar}{elapsed} {desc}"  # given a width, tqdm would add a bar of text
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


class ProgressBar:
    """A bar of tqdm with these ``options``, in a terminal or in JupyterLab. It goes when it is closed."""

    def __init__(self, **options: Any) -> None:
        # Only here, since the solver alone does not need tqdm, and the browser lacks it.
        if "file" in options or options.get("disable"):
            from tqdm import tqdm
        else:
            from tqdm.auto import tqdm  # which in a kernel takes its time to import the widgets

        self.runs = 0
        refresh = REFRESH if "ipykernel" in sys.modules or sys.stderr.isatty() else LOG_REFRESH
        self._bar = tqdm(
            total=1,
            delay=DELAY,
            mininterval=refresh,
            miniters=0,
            leave=False,
            bar_format=BAR_FORMAT,
            **options,
        )
        if hasattr(self._bar, "container"):
            self._bar.bar_format = WIDGET_FORMAT

    def show(self, text: str, share: float) -> None:
        """Say what is being done, and which ``share`` of it is behind us."""
        self._bar.set_description_str(text, refresh=False)
        self._bar.update(share - self._bar.n)

    def close(self) -> None:
        self._bar.n = 1  # or JupyterLab would keep it, as that of a failure
        self._bar.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


cell_bar: ProgressBar | None = None  # while a chapter's cell runs, all of its runs share this bar


@contextmanager
def run_progress(wanted: bool) -> Iterator[Callable[[str, float], None]]:
    """The function by which one run of the solver shows its progress, if anybody is to see that."""
    if bar := cell_bar:
        bar.runs += 1
        yield lambda text, share: bar.show(f"Run {bar.runs}. {text}", share)
    elif wanted:
        with ProgressBar() as own:
            yield own.show
    else:
        yield lambda text, share: None
