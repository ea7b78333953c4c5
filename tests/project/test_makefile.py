"""make empties only the folders that it has marked as its own. Python and npm have stand-ins here."""

import os
import shutil
import subprocess

import pytest
from helpers import not_on_windows

pytestmark = not_on_windows("POSIX shell for make")
MARKS = {".venv": ".home", "node_modules": ".installed"}
# With INTERRUPT set, each stops half way, and stops make as Ctrl-C would.
STOP = 'if [ -n "$INTERRUPT" ]; then kill -TERM 0; fi'
TOOLS = {
    "python3": f'if [ "$1" = -c ]; then echo "$0"; exit; fi; mkdir .venv/half; {STOP}; touch .venv/whole',
    "npm": f"rm -rf node_modules; mkdir -p node_modules/half; {STOP}; touch node_modules/whole",
}
each_folder = pytest.mark.parametrize("name", MARKS)


@pytest.fixture
def make(root, tmp_path):
    for name in (
        "Makefile",
        "requirements.txt",
        "pyproject.toml",
        "package.json",
        "package-lock.json",
        ".npmrc",
    ):
        shutil.copy(root / name, tmp_path)
    tools = tmp_path / "tools"
    tools.mkdir()
    for name, script in TOOLS.items():
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)

    def run(*arguments, fails=False, **variables):
        done = subprocess.run(
            ["make", *arguments],
            cwd=tmp_path,
            env={"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", **variables},
            capture_output=True,
            text=True,
            start_new_session=True,
        )
        assert bool(done.returncode) == fails, done.stderr
        return done.stdout + done.stderr

    return run


def fill(folder, *names):
    """As another checkout has left it, long ago."""
    folder.mkdir()
    for name in names:
        (folder / name).write_text("/elsewhere\n")
        os.utime(folder / name, (1e9, 1e9))


def held(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@each_folder
@pytest.mark.parametrize("kind", ["link", "link to a marked one", "dangling link", "folder", "file"])
def test_what_make_has_not_made_is_left_as_it_is(make, tmp_path, name, kind):
    if kind == "file":
        (tmp_path / name).write_text("mine")
    elif kind == "folder":
        fill(tmp_path / name, "pyvenv.cfg")
    else:
        (tmp_path / name).symlink_to("theirs")
        if kind != "dangling link":
            fill(tmp_path / "theirs", MARKS[name] if "marked" in kind else "pyvenv.cfg", "work")
    before = held(tmp_path)
    assert f"{name} is a link, or was not made by make" in make(f"{name}/{MARKS[name]}", fails=True)
    assert held(tmp_path) == before


@pytest.mark.slow
@each_folder
@pytest.mark.parametrize("state", ["absent", "empty", "out of date", "interrupted"])
def test_its_own_folder_is_made_anew_once(make, tmp_path, name, state):
    folder, target = tmp_path / name, f"{name}/{MARKS[name]}"
    if state == "empty":
        folder.mkdir()
    elif state == "out of date":
        fill(folder, MARKS[name], "old", ".base")
        fill(tmp_path / "theirs", "work")
        (folder / "link").symlink_to(tmp_path / "theirs")
    elif state == "interrupted":
        make(target, fails=True, INTERRUPT="yes")
    make(target)
    assert set(os.listdir(folder)) == {MARKS[name], "half", "whole"}
    assert "up to date" in make(target)
    assert state != "out of date" or (tmp_path / "theirs" / "work").exists()


def test_the_book_installs_only_what_it_needs(make):
    steps = make("--dry-run", "book")
    assert "--editable ." in steps and "dev" not in steps.replace("/dev/null", "")
