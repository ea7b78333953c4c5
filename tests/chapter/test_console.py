"""An output that is not UTF-8, as a file or a pipe on Windows is not, stops nothing."""

import io
import sys

import pytest

from quantum_beating import cli
from quantum_beating.book import say


@pytest.mark.parametrize(("encoding", "printed"), [("cp1252", r"José \u03c3"), ("utf-8", "José σ")])
@pytest.mark.parametrize("speak", [say, lambda text: cli.main(["copy", text])], ids=["script", "command"])
def test_what_it_lacks_is_escaped(monkeypatch, encoding, printed, speak):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    monkeypatch.setattr(cli, "copy_sources", lambda *_: None)
    speak("José σ")
    sys.stdout.flush()
    assert printed in sys.stdout.buffer.getvalue().decode(encoding)
