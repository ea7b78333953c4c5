"""What is running the notebook: JupyterLab, papermill, one of our commands, or plain Python."""

import os
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from IPython import get_ipython

from .. import progress
from ..parameters.notebooks import assignments
from ..runs.environment import NEIGHBOURS, TERMINAL, print_any_character

PAPERMILLS_CELL = "# Parameters\n"  # so begins the cell that it injects
LONGEST_CALLBACK = (
    60  # seconds for which a cell waits for a widget. One that has crashed never says it is done
)


def has_reader() -> bool:
    """Whether a person is at the notebook. Front ends offer keyboard input, and papermill does not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def starting_folder() -> Path:
    """The folder in which the notebook began, wherever a cell has gone since. Or else the present one."""
    shell = get_ipython()
    return Path(shell.starting_dir) if shell else Path.cwd()


def show(forms: Mapping[str, Any], metadata: Mapping[str, Any] | None = None) -> None:
    """Make an output of a cell, in its ``forms`` by their media types. A script prints the plain text."""
    if shell := get_ipython():
        shell.display_pub.publish(dict(forms), dict(metadata or {}))
    elif "text/plain" in forms:
        print_any_character()
        print(forms["text/plain"])


def parameters_cell(history: list[str], names: list[str]) -> tuple[dict[str, Any], list[str]]:
    """From the cells that have run: the defaults in the cell of parameters, and any other names injected.

    Papermill only warns of a name that the notebook lacks. Its cell directly follows the one that assigns all
    the ``names``. Our own commands have checked the names already.
    """
    defaults: dict[str, Any] = {}
    unknown: list[str] = []
    follows_parameters = False
    for cell in history if names else ():
        assigned = assignments(cell)
        is_papermills = cell.startswith(PAPERMILLS_CELL) and (follows_parameters or bool(unknown))
        follows_parameters = not is_papermills and assigned.keys() >= set(names)
        if follows_parameters:
            defaults, unknown = assigned, []
        elif is_papermills and NEIGHBOURS not in os.environ:  # a reader may mend it, and run it again
            unknown = [
                name for name in assigned if name not in defaults and not name.startswith("PAPERMILL_")
            ]
    return defaults, unknown


@cache  # so that a set-up cell may run again
def share_a_bar_in_each_cell() -> None:
    """From the next cell on, the solver shows its progress in JupyterLab, or on our command's terminal."""
    shell = get_ipython()
    if not shell:
        return
    options: dict[str, Any] = {} if has_reader() else {"disable": True}
    if TERMINAL in os.environ:  # below papermill's own bar
        options = {"file": sys.__stderr__, "position": 1}

    def begin(_: Any) -> None:
        progress.cell_bar = progress.ProgressBar(**options)

    def end(_: Any) -> None:
        if progress.cell_bar:
            progress.cell_bar.close()
        progress.cell_bar = None

    shell.events.register("pre_run_cell", begin)
    shell.events.register("post_run_cell", end)


@cache
def let_cells_and_widgets_take_turns() -> None:
    """JupyterLab may answer a widget in another thread while a cell runs, and pyplot has one state for both.

    After each answer, the inline backend would even show and close the cell's unfinished figure. It does so
    in a hook of its own, which must have been registered before this one.
    """
    shell = get_ipython()
    if not shell:
        return
    turn = threading.RLock()

    def take_turn() -> None:
        turn.acquire(
            timeout=LONGEST_CALLBACK if threading.current_thread() is threading.main_thread() else -1
        )

    def end_turn() -> None:
        with suppress(RuntimeError):  # it has not waited for its turn
            turn.release()

    take_turn()
    shell.events.register("pre_execute", take_turn)
    shell.events.register("post_execute", end_turn)
