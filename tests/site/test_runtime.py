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
from helpers import stand_in

from quantum_beating.cli import main
from quantum_beating.site import downloads, live_page, runtime

SOURCES = {"presets.json", "start.js"}
TOOL = """
import pathlib, re, shutil, sys
shelf = pathlib.Path({shelf!r})
with open(shelf / "asked", "a") as log:
    print(sys.argv[-1], file=log)
shutil.copy(*shelf.glob(re.sub("@|==", "-", sys.argv[-1]) + "*"), ".")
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
        for name in ("__init__.py", "__init__.pyi", "linalg/tests/test_all.py", "testing/__init__.py"):
            archive.writestr(f"numpy/{name}", "")
    archives = {
        "PYODIDE": tarball(*runtime.PYODIDE_FILES, "console.html"),
        "UPLOT": tarball(*runtime.UPLOT_FILES.values(), "LICENSE"),
        "NUMPY": wheel.getvalue(),
    }
    for name, data in archives.items():
        pin = dataclasses.replace(getattr(runtime, name), sha256=hashlib.sha256(data).hexdigest())
        monkeypatch.setattr(runtime, name, pin)
        (shelf / pin.file).write_bytes(data)
    for tool in ("npm", "pip"):
        stand_in(shelf, tool, TOOL.format(shelf=str(shelf)))
    monkeypatch.setattr(downloads, "PIP", (sys.executable, str(shelf / "pip_code.py")))
    monkeypatch.setenv("PATH", str(shelf))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return shelf


@pytest.fixture
def site(bare_book):
    """Where that book gets its runtime."""
    return bare_book / "_build" / "html" / live_page.FOLDER


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_build_ships_the_runtime(shelf, site, root):
    assert main(["build", "--live"]) == 0
    files = contents(site)
    assert {*runtime.PYODIDE_FILES, "package.zip", "uPlot.esm.js", "uPlot.min.css"} <= files.keys()
    assert zipfile.ZipFile(io.BytesIO(files["numpy.zip"])).namelist() == [
        "numpy.dist-info/licenses/LICENSE.txt",
        "numpy/__init__.py",
        "numpy/testing/__init__.py",
    ]
    assert "console.html" not in files
    assert files["quantum-beating.txt"].splitlines() == (root / "LICENSE").read_bytes().splitlines()
    named = set(re.findall(r"[\w-]+\.txt", files["README.txt"].decode()))
    assert len(named) == 5 and named <= files.keys()


@pytest.mark.slow
def test_a_plain_build_keeps_a_runtime_while_it_is_cached_and_else_says_that_it_went(shelf, site, capsys):
    assert main(["build", "--live"]) == 0
    before = contents(site)
    (shelf / "asked").unlink()
    assert main(["build"]) == 0
    assert contents(site).keys() == before.keys() and "without its solver" not in capsys.readouterr().out
    assert main(["build", "--out", "new"]) == 0
    assert not live_page.is_installed(Path("new/html"))
    (downloads.cache_folder() / runtime.UPLOT.file).unlink()
    assert main(["build"]) == 0
    assert f"without its solver, because {runtime.UPLOT.file} is not in" in capsys.readouterr().out
    assert contents(site).keys() == SOURCES and not (shelf / "asked").exists()


def test_only_what_is_damaged_is_fetched_again(shelf):
    first = runtime.make_runtime()
    (shelf / "asked").unlink()
    (downloads.cache_folder() / runtime.UPLOT.file).write_bytes(b"cut short")
    assert runtime.make_runtime() == first
    assert (shelf / "asked").read_text("utf-8").split() == [runtime.UPLOT.wanted]


def test_a_cache_that_cannot_be_written_is_no_obstacle(shelf, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert runtime.make_runtime().python["pyodide.mjs"] == b"pyodide.mjs"


def test_a_wrong_checksum_stops_even_an_optional_runtime(shelf, site, capsys):
    (shelf / runtime.NUMPY.file).write_bytes(b"something else")
    assert main(["build", "--live=optional"]) == 1
    assert "checksum" in capsys.readouterr().err
    assert not site.exists() and not (downloads.cache_folder() / runtime.NUMPY.file).exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tool", "cause"), [("npm", "cannot be found"), ("npm", "no route"), ("pip", "no route")]
)
def test_what_is_missing_is_named_before_any_notebook_runs(shelf, site, capfd, tool, cause):
    program = stand_in(shelf, tool, "raise SystemExit('ERROR: no route')")
    if cause == "cannot be found":
        program.unlink()
    assert main(["build", "--live"]) == 1
    out, err = capfd.readouterr()
    assert cause in err and "Executing" not in out
    assert main(["build", "--live=optional"]) == 0
    out, err = capfd.readouterr()
    assert cause in out + err and "without its solver" in out
    assert contents(site).keys() == SOURCES


def test_a_book_without_a_live_page_fetches_nothing(shelf, site, tmp_path):
    (tmp_path / "book" / "live.md").unlink()
    assert main(["build", "--live"]) == 0
    assert not site.parent.exists() and not (shelf / "asked").exists()


def test_the_package_is_packed_without_the_book_or_a_date(shelf, tmp_path, monkeypatch):
    monkeypatch.setattr("quantum_beating.runs.sources.PACKAGE", package := tmp_path / "quantum_beating")
    for name in ("a.py", "a.js", "live/browser_boot.py", "sources/book/b.py", ".ipynb_checkpoints/a.py"):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(name)
    archive = zipfile.ZipFile(io.BytesIO(runtime.make_runtime().page["package.zip"]))
    assert archive.namelist() == [
        "browser_boot.py",
        "quantum_beating/a.py",
        "quantum_beating/live/browser_boot.py",
    ]
    assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_the_types_are_those_of_what_ships_and_the_lock_names_no_registry(root):
    pinned = json.loads((root / "package.json").read_text("utf-8"))["devDependencies"]
    assert {runtime.PYODIDE.wanted, runtime.UPLOT.wanted} <= {"@".join(item) for item in pinned.items()}
    assert '"resolved"' not in (root / "package-lock.json").read_text("utf-8")


def addresses(site):
    """Those of the script, of our package, and of NumPy, as the page has them. Each must lead to its file."""
    page = (site.parents[1] / live_page.PAGE).read_text("utf-8")
    script = (site.parents[1] / "book" / re.search('src="(.*?)"', page)[1]).resolve()
    files = json.loads(re.search('json">(.*?)</script>', page)[1])["files"]
    paths = {name: (script.parent / file["address"]).resolve() for name, file in files.items()}
    assert {name: path.stat().st_size for name, path in paths.items()} == {
        n: f["size"] for n, f in files.items()
    }
    assert script.is_file()
    return script, paths["package.zip"], paths["numpy.zip"]


@pytest.mark.slow
def test_the_addresses_of_the_files_change_with_their_contents(shelf, site, monkeypatch):
    def changed_by_a_build():
        before = addresses(site)
        assert main(["build", "--live"]) == 0
        assert all(old == new or not old.exists() for old, new in zip(before, addresses(site), strict=True))
        return [old != new for old, new in zip(before, addresses(site), strict=True)]

    assert main(["build", "--live"]) == 0
    assert changed_by_a_build() == [False, False, False]
    Path("book/_static/live/start.js").write_text("start(anew);")
    assert changed_by_a_build() == [True, True, False]
    monkeypatch.setattr(runtime, "_our_modules", lambda: {"new.py": b""})
    assert changed_by_a_build() == [True, True, False]
    monkeypatch.setattr(runtime, "NOT_FOR_RUNNING", re.compile("testing"))
    assert changed_by_a_build() == [False, False, True]


@pytest.mark.slow
def test_a_preset_is_stored_reused_and_held_to_its_promise(shelf, site, capsys):
    def build(*flags, **preset):
        Path("book/_static/live/presets.json").write_text(json.dumps({"one": preset}))
        return main(["build", "--live", *flags]), "".join(capsys.readouterr())

    linear = {"sigma": "0", "alpha": "0.6", "tol": "1e-4"}
    code, said = build(values=linear, outcome="beating", hint="</script>")
    assert code == 0 and "Solving 1" in said and addresses(site)
    assert json.loads(contents(site)["one.json"]).keys() == {"curves", "film", "verdict"}
    assert contents(site)["one.csv"].startswith(b"t,re_q1")
    code, said = build("--reuse", values=linear, outcome="trapped left")
    assert code and "promises the outcome 'trapped left', but has 'beating'" in said and "Solving" not in said
    code, said = build("--reuse", values={"sigma": "-1"})
    assert code and "the preset one of the live page cannot be solved: sigma must" in said


@pytest.mark.slow
def test_the_runtime_of_the_built_site_is_compiled_and_stays_below_20_mb(root, unavailable):
    if not live_page.is_installed(built := root / "_build" / "html"):
        unavailable("this needs `make book`, with npm and a network")
    files = [path for path in (built / live_page.FOLDER).rglob("*.*") if path.parent.name != "stored"]
    assert sum(path.stat().st_size for path in files) <= 20e6
    archives = [zipfile.ZipFile(path).namelist() for path in files if path.suffix == ".zip"]
    assert [{Path(name).suffix for name in names} & {".py", ".pyc"} for names in archives] == [{".pyc"}] * 3
