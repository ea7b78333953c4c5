"""The examples of the manual and of the README run as they stand."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from helpers import WINDOWS, blocks

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ROOT / "book" / "manual"


def type_in(shell, lines):
    """Into this system's shell. For PowerShell, the manual's loop has a form of its own."""
    script = "\n".join(lines)
    if not WINDOWS:
        shell("bash", "-ec", script)
        return
    (loop,) = blocks(MANUAL / "running.md", "powershell")
    script = re.sub(r"(?s)mkdir -p .*?\ndone\n", lambda _: loop, script)
    stopping = "$ErrorActionPreference = 'Stop'; $PSNativeCommandUseErrorActionPreference = $true"
    shell("pwsh", "-NoProfile", "-Command", f"{stopping}\n{script}")


@pytest.mark.slow
@pytest.mark.skipif(WINDOWS and not shutil.which("pwsh"), reason="on Windows this needs PowerShell 7")
def test_they_run(shell, tmp_path):
    def python(page):
        (tmp_path / "example.py").write_text("".join(blocks(page, "python")), encoding="utf-8")
        return shell(sys.executable, "example.py").stdout

    (tmp_path / "grid.yaml").write_text(*blocks(MANUAL / "running.md", "yaml"))
    (tmp_path / "runs.csv").write_text(*blocks(MANUAL / "running.md", "text"))
    pages = (MANUAL / "running.md", MANUAL / "findings.md")
    commands = "".join(block for page in pages for block in blocks(page, "bash"))
    type_in(shell, commands.splitlines())
    assert len((tmp_path / "grid" / "results.csv").read_text().splitlines()) == 7
    for page in (MANUAL / "interface.md", MANUAL / "result_files.md", ROOT / "README.md"):
        assert python(page)
    assert python(MANUAL / "findings.md").startswith("[3.0, 4.0, 5.0] [97.16")
