import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbformat
import pytest
import yaml
from chromium import chromium
from matplotlib import pyplot
from threadpoolctl import threadpool_limits

import quantum_beating as qb
from quantum_beating.chapter import explorer

threadpool_limits(1)  # the tests already run in parallel


def pytest_collection_finish():
    gc.freeze()  # or each collection of the garbage that figures leave would search all the modules too


@pytest.fixture(autouse=True)
def no_page(monkeypatch):
    """The page of one test must not speak for the explorers of the next."""
    monkeypatch.setattr(explorer, "other_values", list)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def clone(root):
    """The root, for a test that asks git about it."""
    if not (shutil.which("git") and (root / ".git").exists()):
        pytest.skip("this needs git, and a clone")
    return root


@pytest.fixture(scope="session")
def well():
    """The paper's symmetric well."""
    return qb.DoubleWell(3, -0.5, -0.5)


@pytest.fixture(scope="session")
def environment():
    """An environment in which this interpreter's commands come first."""
    return os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}


@pytest.fixture
def shell(tmp_path, environment):
    """Run a command in a temporary folder. Unless it ``fails``, it must succeed."""

    def run(*command, fails=False, cwd=tmp_path, **variables):
        done = subprocess.run(
            list(map(str, command)),
            cwd=cwd,
            env=environment | variables,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=900,
        )
        assert bool(done.returncode) == fails, done.stdout[-3000:] + done.stderr[-3000:]
        return done

    return run


@pytest.fixture
def without_a_kernel(tmp_path, monkeypatch, capsys):
    """Run a notebook in this process, with values in YAML. Returns its names, and all that it has shown.

    In a traceback, a cell is named by its first line.
    """

    def run(path, values):
        monkeypatch.chdir(tmp_path)
        namespace = {}
        with matplotlib.rc_context():
            matplotlib.use("agg")
            for cell in nbformat.read(path, 4).cells:
                if cell.cell_type == "code":
                    exec(compile(cell.source, cell.source.partition("\n")[0], "exec"), namespace)
                if "parameters" in cell.metadata.get("tags", []):
                    namespace |= yaml.safe_load(values)
        return namespace, capsys.readouterr().out

    yield run
    pyplot.close("all")


@pytest.fixture(scope="session")
def unavailable():
    """Skip a test for want of something, unless REQUIRE_BROWSER says that nothing may be missing."""
    return pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip


@pytest.fixture(scope="module")
def browser(unavailable):
    """It lasts only for a file, since Playwright's event loop would disturb other tests."""
    with chromium(unavailable) as started:
        yield started
