"""Execute a notebook through papermill, in a kernel of this very interpreter."""

import logging
import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..parameters.notebooks import AS_GIVEN, assignments
from ..parameters.text import located
from ..parameters.values import Given
from ..progress import DELAY
from .environment import NEIGHBOURS, OUTPUT_DIR, TERMINAL

KERNEL_DIED = "the kernel died"
INJECTED = "injected-parameters"
# The notebook's folder goes where IPython puts the current one, so that a signal.py cannot hide Python's own.
FIND_NEIGHBOURS = (
    f"import os, sys; sys.path.insert([*sys.path, ''].index(''), os.environ['{NEIGHBOURS}']); del os, sys"
)
SOCKET_FOLDER_LENGTH = 90  # bytes. The whole path of a socket file may have little more than 100
QUOTED_LINES = 4  # of a cell that has failed


class NotebookError(RuntimeError):
    """A cell has failed or run out of time.

    Attributes:
        cause: the exception alone, which begins with the name of its class.
        notebook: with its outputs so far.
        is_refusal: whether the cell that sets up the page has refused the parameters, before any work.
    """

    def __init__(self, message: str, cause: str = "", notebook: Any = None, is_refusal: bool = False) -> None:
        super().__init__(message)
        self.cause = cause
        self.notebook = notebook
        self.is_refusal = is_refusal


def execute(
    source: Path,
    parameters: Given,
    cwd: Path,
    timeout: int | None,
    output_scratch: Path | None = None,
    progress: bool = False,
) -> Any:
    """Run ``source`` in the folder ``cwd``, and return the notebook with its outputs.

    If the parameters have an ``output_dir``, the notebook saves to ``output_scratch`` in its place, so that
    the caller can store all together.
    """
    import nbformat
    import papermill
    from nbclient.exceptions import CellTimeoutError, DeadKernelError
    from papermill.translators import PythonTranslator

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with located(source):
        notebook = nbformat.read(source, 4)
    notebook.cells = _own_cells(notebook)  # the caller has decided all values, also those of an earlier run
    notebook.metadata[AS_GIVEN] = True
    given = dict(parameters)
    variables = {NEIGHBOURS: str(source.resolve().parent)}
    if output_scratch and "output_dir" in given:
        variables[OUTPUT_DIR] = given["output_dir"]
        given["output_dir"] = str(output_scratch)
    arguments = ["--log-level=CRITICAL", f"--IPKernelApp.code_to_run={FIND_NEIGHBOURS}"]
    has_terminal = progress and sys.stderr.isatty()
    if has_terminal:  # the kernel draws the bar of its solver there
        variables[TERMINAL] = "1"
        arguments.append("--IPKernelApp.capture_fd_output=False")

    started = []  # papermill fills a copy of the notebook, and does not return that if it fails
    causes = []

    def note_error(execute_reply: Any, **_: Any) -> None:
        """Papermill itself would pass over an exit, and knows no cause for a magic that has failed."""
        causes.append("{ename}: {evalue}".format_map(execute_reply["content"]))

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as sockets,
        suppress(papermill.PapermillExecutionError),
    ):
        try:
            papermill.execute_notebook(
                notebook,
                None,  # or papermill would save it before and after each cell
                given,
                kernel_name="python3",
                kernel_manager_class=_kernel_manager(sockets, variables),
                resources={"metadata": {"path": str(cwd)}},  # papermill's own `cwd` moves all threads
                progress_bar=has_terminal and {"desc": source.name, "delay": DELAY, "leave": False},
                execution_timeout=timeout,
                extra_arguments=arguments,
                on_notebook_start=lambda notebook: started.append(notebook),
                on_cell_error=note_error,
            )
        except CellTimeoutError:
            causes.append(f"it ran past the time limit of {timeout} s")
        except DeadKernelError:
            causes.append(KERNEL_DIED)

    # The notebook records the values that were asked for, and no passing path.
    (executed,) = started
    executed.metadata.papermill.update(parameters=dict(parameters), input_path=None, output_path=None)
    for cell in executed.cells:
        if INJECTED in cell.metadata.get("tags", []):
            cell.source = PythonTranslator.codify(parameters)
    if causes:
        raise _failure(source, executed, causes[0])
    return executed


def notebook_file(notebook: Any) -> bytes:
    """The contents of a notebook's file."""
    import nbformat

    return nbformat.writes(notebook).encode() + b"\n"


def _own_cells(notebook: Any) -> list[Any]:
    """The cells of a notebook, without those that papermill has added."""
    added = {INJECTED, "papermill-error-cell-tag"}
    return [cell for cell in notebook.cells if added.isdisjoint(cell.metadata.get("tags", []))]


def _kernel_manager(sockets: str, variables: dict[str, str]) -> type:
    """A kernel manager that starts this very interpreter, with some more environment variables."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    # With no folders to search, "python3" is this interpreter, whatever other kernels are installed.
    settings: dict[str, Any] = {"kernel_spec_manager": KernelSpecManager(kernel_dirs=[])}
    # Kernels that start together can pick the same TCP port. Socket files cannot, but need a short path.
    if os.name == "posix" and len(os.fsencode(sockets)) < SOCKET_FOLDER_LENGTH:
        settings |= {"transport": "ipc", "ip": os.path.join(sockets, "kernel")}

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options, **settings)

        def start_kernel(self, *_: Any, **options: Any) -> Any:
            return super().start_kernel(**options, env=os.environ | variables)

    return OwnKernel


def _failure(source: Path, notebook: Any, cause: str) -> NotebookError:
    """Name the last cell that started, counted as in the source notebook, and quote its beginning."""
    started = [cell for cell in _own_cells(notebook) if cell.metadata.papermill.start_time]
    code = started[-1].source if started else ""
    quoted = "".join(f"    {line}\n" for line in code.splitlines()[:QUOTED_LINES])
    is_refusal = cause.startswith("ValueError") and "page" in assignments(code)
    message = f"{source.name} failed in cell {len(started)}, which begins:\n{quoted}{cause}"
    return NotebookError(message, cause, notebook, is_refusal)
