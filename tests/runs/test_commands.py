"""What ``run``, ``sweep``, ``collect`` and ``build`` have in common, whatever happens to them."""

import errno
import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import fill, held, link, not_on_windows
from stand_ins import COMMANDS, STORED, give_inputs, use_stand_ins

from quantum_beating.cli import main
from quantum_beating.runs import folder
from quantum_beating.runs import run as run_command

each_command = pytest.mark.parametrize("command", COMMANDS)
EDITED = {
    "run": ["experiment.ipynb", "charges.csv", "summary.json", "figures/fig-x1.pdf"],
    "sweep": ["results.csv", "overview.png"],
    "collect": ["findings.csv", "a/findings.json"],
    "build": ["html/index.md"],
}
KILLS = 12  # for each command
# In each of the folders, a copy of this process gives the command, and dies before its n-th change of a file.
KILLER = """
import itertools, json, os, sys
from quantum_beating.cli import main
from stand_ins import use_stand_ins

def die_at_zero(event, arguments):
    is_write = event == "open" and arguments[2] & os.O_WRONLY
    if (is_write or event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir")) and next(countdown) == 0:
        os.kill(os.getpid(), 9)

use_stand_ins(setattr)
command, shares = json.loads(sys.argv[1])
countdown = itertools.count(-1, -1)
sys.addaudithook(die_at_zero)
main([*command, "--out", "undisturbed"])
changes = -next(countdown)
for number, share in enumerate(shares):
    if not os.fork():
        countdown = itertools.count(int(share * changes), -1)
        os._exit(main([*command, "--out", f"out-{number}"]))
    print(os.waitstatus_to_exitcode(os.wait()[1]), file=open("endings", "a"))
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    use_stand_ins(monkeypatch.setattr)
    give_inputs("old")


def give(command, out="out"):
    return main([*COMMANDS[command], "--out", str(out)])


def result_with_edits(command, out):
    """An old result, with a reader's own files and edits. Returns their texts."""
    assert give(command, out) == 0
    names = [*EDITED[command], "notes.txt", "figures/mine.pdf", "html/CNAME"]
    fill(Path(out), {name: f"my {name}" for name in names})
    return {f"my {name}" for name in names}


def without_kept(files):
    return {name: text for name, text in files.items() if not name.startswith("kept-")}


@each_command
def test_a_readers_edits_are_kept(command):
    mine = result_with_edits(command, "out")
    give_inputs("newer")
    assert give(command) == 0
    assert mine <= set(held(Path("out")).values())
    assert not any(Path("out", name).read_bytes().startswith(b"my ") for name in EDITED[command])
    before = set(held(Path("out")))
    assert give(command) == 0
    assert set(held(Path("out"))) == before


@pytest.mark.slow
@not_on_windows("fork")
@each_command
def test_a_kill_at_any_moment_loses_nothing_and_the_same_command_succeeds(command, root):
    mine = result_with_edits(command, "undisturbed")
    for number in range(KILLS):
        shutil.copytree("undisturbed", f"out-{number}")
    give_inputs("newer")
    generator = random.Random(command)
    shares = [generator.uniform(n, n + 1) / KILLS for n in range(KILLS)]
    paths = os.pathsep.join([str(Path(__file__).parent), str(root / "tests")])
    arguments = [sys.executable, "-c", KILLER, json.dumps([COMMANDS[command], shares])]
    subprocess.run(arguments, check=True, env=os.environ | {"PYTHONPATH": paths}, capture_output=True)
    assert Path("endings").read_text().split().count("-9") >= KILLS - 3

    for out in Path().glob("out-*"):
        assert mine <= set(held(out).values())
        assert give(command, out) == 0
        assert mine <= set(held(out).values())
        assert without_kept(held(out)) == without_kept(held(Path("undisturbed")))
        assert not list(out.rglob(folder.INCOMING))


@each_command
def test_a_full_disk_leaves_the_old_result(command, monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    assert give(command) == 0
    before = held(Path("out"))
    give_inputs("newer")
    monkeypatch.setattr(os, "fsync", full)
    assert give(command) == 1
    assert "no room to write" in capsys.readouterr().err
    assert held(Path("out")) == before


@each_command
def test_a_folder_that_is_taken_or_cannot_be_made_is_refused(command, capsys):
    with folder.OutputFolder(Path("out")):
        assert give(command) == 2
    assert "another run, sweep or build is writing to out" in capsys.readouterr().err
    assert give(command, "age.txt/out") == 2
    assert held(Path("out")) == {}


def test_two_builds_never_publish_to_one_site(tmp_path):
    Path("out").mkdir()
    with folder.OutputFolder(tmp_path / "www"):
        link("out/html", tmp_path / "www")
        assert give("build") == 2


def test_a_build_removes_its_stale_pages_and_keeps_edited_ones_beside_the_site():
    fill(Path("book"), {"stale.md": "ours", "edited.md": "ours"})
    assert give("build") == 0
    fill(Path("out/html"), {"edited.md": "mine", "CNAME": "example.org", ".git/HEAD": "main"})
    for name in ("stale.md", "edited.md"):
        Path("book", name).unlink()
    assert give("build") == 0
    assert sorted(held(Path("out/html"))) == [".git/HEAD", "CNAME", "index.md", "page.md", "status.md"]
    assert held(Path("out/kept-1")) == {"edited.md": "mine"}


@pytest.mark.parametrize("manifest", [{}, {".manifest.json": '["index.md"]'}], ids=["1.0", "1.2"])
def test_the_site_of_an_earlier_release_is_taken_over(manifest):
    fill(Path("out/html"), {".buildinfo": "", "index.md": "perhaps edited", "mine.html": "mine"} | manifest)
    assert give("build") == 0
    assert held(Path("out/kept-1")) == {"index.md": "perhaps edited"}
    assert Path("out/html/mine.html").exists()


def test_so_is_its_run():
    before = held(shutil.copytree(STORED / "run", Path("out")))
    assert give("run") == 0
    assert set(before.values()) <= set(held(Path("out")).values())


@pytest.mark.parametrize("name", ["charges.csv", "experiment.ipynb", "figures/fig-x1.pdf"])
def test_a_run_whose_file_is_open_is_refused_before_its_work(held_open, monkeypatch, capsys, name):
    assert give("run") == 0
    monkeypatch.setattr(run_command, "execute", lambda *_, **__: pytest.fail("the work began"))
    with held_open(f"out/{name}"):
        assert give("run") == 1
    assert f"{Path(name)} cannot be replaced" in capsys.readouterr().err


def test_a_sweep_whose_table_is_open_says_so_and_resumes(held_open, capsys):
    assert give("sweep") == 0
    give_inputs("newer")
    with held_open("out/results.csv"):
        assert give("sweep") == 1
    said = capsys.readouterr().err
    assert "results.csv cannot be replaced" in said and "the same command resumes" in said
    assert len(list(Path("out").glob("runs/*/summary.json"))) == 3
    assert give("sweep") == 0
    assert len(Path("out/results.csv").read_text().splitlines()) == 4


def test_empty_folders_are_nobodys_results(capsys):
    fill(
        Path(),
        dict.fromkeys(["out/runs/00001/.DS_Store", "out/html/book/.DS_Store", "copy/book/.DS_Store"], ""),
    )
    assert give("sweep") == give("build") == main(["copy", "copy"]) == 0
    fill(Path("other"), {"runs/00001/mine.txt": "", "html/mine.txt": ""})
    assert give("sweep", "other") == give("build", "other") == 2
    said = capsys.readouterr().err
    assert "no sweep.json" in said and "not a built site" in said


@pytest.mark.parametrize(
    "arguments", [[], ["walk"], ["run", "spectra"], ["build", "--jobs", "0"], ["build", "--live", "--pdf"]]
)
def test_a_faulty_command_line_is_bad_input(arguments):
    assert main(arguments) == 2
