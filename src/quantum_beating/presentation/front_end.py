"""What is running the notebook."""

from pathlib import Path

from IPython import get_ipython


def has_reader() -> bool:
    """Front ends offer keyboard input with each cell they run. Papermill and nbclient do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def starting_folder() -> Path:
    """The folder in which the notebook began, wherever a cell has gone since. Or else the present one."""
    shell = get_ipython()
    return Path(shell.starting_dir) if shell else Path.cwd()
