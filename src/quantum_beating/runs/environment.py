"""What a command, its workers and its notebook share: environment variables, a signal, and their output."""

import io
import signal
import sys

NEIGHBOURS = "QUANTUM_BEATING_NEIGHBOURS"  # the folder of the notebook, whose modules it may import
OUTPUT_DIR = "QUANTUM_BEATING_OUTPUT_DIR"  # where the command will store what the notebook saves
TERMINAL = "QUANTUM_BEATING_TERMINAL"  # set if the kernel may draw a progress bar on the command's terminal
# What all processes of a terminal get when it is closed. On Windows it is also Ctrl-Break.
HANG_UP = signal.Signals["SIGBREAK" if sys.platform == "win32" else "SIGHUP"]


def print_any_character() -> None:
    """From now on, escape the characters that the output lacks, as a file or a pipe on Windows may."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
