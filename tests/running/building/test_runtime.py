"""The live page's runtime, fetched from stand-ins for npm and pip that hand out small archives."""

import dataclasses
import hashlib
import io
import json
import re
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from quantum_beating.running.building import download_tools, downloads, runtime
from quantum_beating.running.cli import main

TOOL = """#!{python}
import pathlib, re, shutil, sys
shelf = pathlib.Path({shelf!r})
with open(shelf / "asked", "a") as log:
    print(sys.argv[2], file=log)
shutil.copy(*shelf.glob(re.sub("@|==", "-", sys.argv[2]) + "*"), ".")
"""


def tarball(*names):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        for name in names:
            entry = tarfile.TarInfo(f"package/{name}")
            entry.size = len(name)
            archive.addfile(entry, io.BytesIO(name.encode()))
    return packed.getvalue()


@pytest.fixture
def shelf(tmp_path, monkeypatch):
    """The only folder on the PATH, with the two tools and what they hand out."""
    (shelf := tmp_path / "shelf").mkdir()
    with zipfile.ZipFile(wheel := io.BytesIO(), "w") as archive:
        archive.writestr("numpy.dist-info/licenses/LICENSE.txt", "NumPy's terms")
    archives = {
        "PYODIDE": tarball(*runtime.PYODIDE_FILES, "console.html"),
        "UPLOT": tarball(*runtime.UPLOT_FILES.values()),
        "NUMPY": wheel.getvalue(),
    }
    for name, data in archives.items():
        pin = dataclasses.replace(getattr(runtime, name), sha256=hashlib.sha256(data).hexdigest())
        monkeypatch.setattr(runtime, name, pin)
        (shelf / pin.file).write_bytes(data)
    for tool in ("npm", "pip"):
        (shelf / tool).write_text(TOOL.format(python=sys.executable, shelf=str(shelf)))
        (shelf / tool).chmod(0o755)
    monkeypatch.setattr(download_tools, "find_spec", lambda name: None)
    monkeypatch.setattr(downloads, "PAUSES", (0, 0))
    monkeypatch.setenv("PATH", str(shelf))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return shelf


@pytest.fixture
def site(bare_book):
    """Where that book gets its runtime."""
    return bare_book / "_build" / "html" / runtime.FOLDER


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_build_ships_the_runtime(shelf, site, root):
    assert main(["build", "--live"]) == 0
    files = contents(site)
    assert json.loads(files["manifest.json"]) == {"numpy": runtime.NUMPY.file, "package": "package.zip"}
    assert {runtime.NUMPY.file, *runtime.PYODIDE_FILES, "uPlot.esm.js", "uPlot.min.css"} <= files.keys()
    assert "console.html" not in files
    assert files["quantum-beating.txt"] == (root / "LICENSE").read_bytes()
    named = set(re.findall(r"[\w-]+\.txt", files["README.txt"].decode()))
    assert len(named) == 5 and named <= files.keys()


def test_a_plain_build_keeps_a_runtime_while_it_is_cached_and_else_says_that_it_went(shelf, site, capsys):
    assert main(["build", "--live"]) == 0
    before = contents(site)
    (shelf / "asked").unlink()
    assert main(["build"]) == 0
    assert contents(site).keys() == before.keys() and "loses" not in capsys.readouterr().out
    assert main(["build", "--out", "new"]) == 0
    assert not runtime.is_installed(Path("new/html"))
    (downloads.cache_folder() / runtime.UPLOT.file).unlink()
    assert main(["build"]) == 0
    assert f"loses its solver, because {runtime.UPLOT.file} is not in" in capsys.readouterr().out
    assert contents(site) == {"manifest.json": b"{}"} and not (shelf / "asked").exists()


def test_only_what_is_damaged_is_fetched_again(shelf):
    first = runtime.runtime_files()
    (shelf / "asked").unlink()
    (downloads.cache_folder() / runtime.UPLOT.file).write_bytes(b"cut short")
    assert runtime.runtime_files() == first
    assert (shelf / "asked").read_text().split() == [runtime.UPLOT.wanted]


def test_a_cache_that_cannot_be_written_is_no_obstacle(shelf, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert runtime.runtime_files()["pyodide.mjs"] == b"pyodide.mjs"


def test_a_wrong_checksum_stops_even_an_optional_runtime(shelf, site, capsys):
    (shelf / runtime.NUMPY.file).write_bytes(b"something else")
    assert main(["build", "--live=optional"]) == 1
    assert "checksum" in capsys.readouterr().err
    assert not site.exists() and not (downloads.cache_folder() / runtime.NUMPY.file).exists()


@pytest.mark.parametrize("tool", ["npm", "pip"])
@pytest.mark.parametrize("cause", ["cannot be found", "no route"])
def test_what_is_missing_is_named_in_one_line_before_any_notebook_runs(shelf, site, capsys, tool, cause):
    (shelf / tool).write_text("#!/bin/sh\necho ERROR: no route >&2\necho a long story >&2\nexit 1\n")
    if cause == "cannot be found":
        (shelf / tool).unlink()
    assert main(["build", "--live"]) == 1
    out, err = capsys.readouterr()
    assert tool in err and cause in err and "Executing" not in out
    assert main(["build", "--live=optional"]) == 0
    *_, line, following, _ = capsys.readouterr().out.splitlines()
    assert tool in line and cause in line and following == "Executing"
    assert contents(site) == {"manifest.json": b"{}"}


def test_a_book_without_a_live_page_fetches_nothing(shelf, site, tmp_path):
    (tmp_path / "book" / "_static" / "live").rmdir()
    assert main(["build", "--live"]) == 0
    assert not site.parent.exists() and not (shelf / "asked").exists()


def test_the_package_is_packed_without_the_book_or_a_date(shelf, tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "PACKAGE", package := tmp_path / "ours")
    for name in ("a.py", "a.js", "live/browser_boot.py", "sources/book/b.py", ".ipynb_checkpoints/a.py"):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(name)
    archive = zipfile.ZipFile(io.BytesIO(runtime.runtime_files()["package.zip"]))
    assert archive.namelist() == ["browser_boot.py", "ours/a.py", "ours/live/browser_boot.py"]
    assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_the_types_are_those_of_what_ships_and_the_lock_names_no_registry(root):
    pinned = json.loads((root / "package.json").read_text())["devDependencies"]
    assert {runtime.PYODIDE.wanted, runtime.UPLOT.wanted} <= {"@".join(item) for item in pinned.items()}
    assert '"resolved"' not in (root / "package-lock.json").read_text()


@pytest.mark.slow
def test_the_runtime_of_the_built_site_stays_below_20_mb(root, unavailable):
    if not runtime.is_installed(built := root / "_build" / "html"):
        unavailable("this needs `make book`, with npm and a network")
    assert sum(map(len, contents(built / runtime.FOLDER).values())) <= 20e6
