"""What is running the notebook."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.display import display


def has_reader() -> bool:
    """Front ends offer keyboard input with each cell they run. Papermill and nbclient do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def starting_folder() -> Path:
    """The folder in which the notebook began, wherever a cell has gone since. Or else the present one."""
    shell = get_ipython()
    return Path(shell.starting_dir) if shell else Path.cwd()


def show(forms: Mapping[str, Any], metadata: Mapping[str, Any] | None = None) -> None:
    """Make an output of a cell, in its ``forms`` by their media types. A script prints the plain text."""
    if get_ipython():
        display(forms, raw=True, metadata=metadata)
    elif "text/plain" in forms:
        print(forms["text/plain"])
