"""The examples of today's manual, and of every release's. What they have in common runs once."""

import sys
from pathlib import Path

import pytest
import yaml
from helpers import blocks

from quantum_beating.parameters.plan import plan

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ROOT / "book" / "manual"
RELEASED = sorted(Path(__file__).parent.glob("*/examples.md"))


@pytest.mark.parametrize("page", RELEASED, ids=lambda page: page.parent.name)
def test_a_release_has_the_sweeps_of_the_manual(page):
    """So one run of each command stands for all."""
    theirs, ours = (plan(yaml.safe_load(*blocks(each, "yaml"))) for each in (page, MANUAL / "running.md"))
    assert theirs == ours
    assert blocks(page, "text") == blocks(MANUAL / "running.md", "text")


@pytest.mark.slow
def test_they_run(shell, tmp_path):
    def python(page):
        (tmp_path / "example.py").write_text("".join(blocks(page, "python")), encoding="utf-8")
        return shell(sys.executable, "example.py").stdout

    (tmp_path / "grid.yaml").write_text(*blocks(MANUAL / "running.md", "yaml"))
    (tmp_path / "runs.csv").write_text(*blocks(MANUAL / "running.md", "text"))
    pages = (MANUAL / "running.md", MANUAL / "findings.md", *RELEASED)
    commands = "".join(block for page in pages for block in blocks(page, "bash"))
    shell("bash", "-ec", "\n".join(dict.fromkeys(commands.splitlines())))
    assert len((tmp_path / "grid" / "results.csv").read_text().splitlines()) == 7
    for page in (MANUAL / "interface.md", MANUAL / "result_files.md", ROOT / "README.md"):
        assert python(page)
    assert python(MANUAL / "findings.md").startswith("[3.0, 4.0, 5.0] [97.16")
    for page in RELEASED:
        assert "['beating', 'trapped right']" in python(page)
