"""A build that is stopped leaves nothing behind."""

import os
import signal
import subprocess
import sys

import pytest
from helpers import WINDOWS, not_on_windows

from quantum_beating.cli import main
from quantum_beating.site import build

WAITING_BUILD = """
import fcntl, sys, termios, time
from quantum_beating import cli
from quantum_beating.site import build

def wait(*_):
    print("Waiting", flush=True)
    for _ in range(1200):  # a signal that comes just before a sleep does not cut it short
        time.sleep(0.1)

fcntl.ioctl(0, termios.TIOCSCTTY, 0)
build._execute_all = wait
sys.exit(cli.main(["build"]))
"""


def scratch_folders(book):
    return list(book.glob("_build/.incoming/*"))


@pytest.mark.slow
@not_on_windows("pseudo-terminal")
def test_a_closed_terminal_acts_as_ctrl_c(bare_book):
    window, terminal = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", WAITING_BUILD],
        stdin=terminal,
        stdout=terminal,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the tests may run under nohup
    )
    os.close(terminal)
    with open(window) as screen:
        assert any("Waiting" in line for line in screen)
        assert len(scratch_folders(bare_book)) == 1
    assert process.wait(60) == 130
    assert scratch_folders(bare_book) == []


@pytest.mark.parametrize(("handler", "code"), [(signal.SIG_DFL, 130), (signal.SIG_IGN, 0)])
def test_nohup_is_respected(bare_book, monkeypatch, handler, code):
    hang_up = signal.SIGBREAK if WINDOWS else signal.SIGHUP
    monkeypatch.setattr(build, "_execute_all", lambda *_: signal.raise_signal(hang_up) or {})
    before = signal.signal(hang_up, handler)
    try:
        assert main(["build"]) == code
        assert signal.getsignal(hang_up) == handler
    finally:
        signal.signal(hang_up, before)
