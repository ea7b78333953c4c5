"""Sweeps: their results, and resuming after every kind of interruption."""

import csv
import importlib
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress

import numpy as np
import psutil
import pytest
from filelock import FileLock
from helpers import WINDOWS, not_on_windows, summary

import quantum_beating as qb
from quantum_beating.cli import main
from quantum_beating.parameters.values import RUN_DEFAULTS
from quantum_beating.runs import sweep, workers
from quantum_beating.runs.execute import NotebookError
from quantum_beating.runs.result import ADDED_KEYS, FIRST_KEYS, RESULT_COLUMNS

MIXED = [
    {"sigma": 0.8, "t_end": 100, "tol": 1e-5},
    {"sigma": 1.2, "t_end": 10, "tol": 1e-5},
    {"a": 1, "t_end": 10},  # no second state
]
BEYOND = {"dimension": [1, 3], "drive1": 0.2, "drive2": -0.1, "omega": 0.5, "t_end": 5, "tol": 1e-6}


def assert_drives_and_dimensions_were_used(folder, rows):
    assert [(row["dimension"], row["drive1"]) for row in rows] == [(1, 0.2), (3, 0.2)]
    for row in rows:
        pair, well = [row["drive1"], -0.1], qb.DoubleWell(3, -0.5, -0.5, row["dimension"])
        problem = qb.Problem.beating(well, sigma=0.6, drive=lambda t, d=pair: 1 + np.outer(np.sin(t / 2), d))
        last = np.loadtxt(folder / f"runs/{row['run']:05}/charges.csv", delimiter=",", skiprows=1)[-1]
        assert last[1::2] + 1j * last[2::2] == pytest.approx(
            qb.solve(problem, 5, 1e-7).charges(5)[0], abs=1e-5
        )
        assert not row["message"]


LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
GRID = {"sigma": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], "alpha": [0.1, 0.2, 0.3], "t_end": 100, "tol": 1e-4}


# On Windows, Ctrl-C goes to all the processes of a console. So a command gets its own, which this joins.
CTRL_C = """
import ctypes, sys
system = ctypes.windll.kernel32
system.FreeConsole()
assert system.AttachConsole(int(sys.argv[1]))
system.SetConsoleCtrlHandler(None, True)
assert system.GenerateConsoleCtrlEvent(0, 0)
"""
if WINDOWS:
    HEARING_CTRL_C = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:  # a background job, such as `nohup make test &`, inherits an ignored SIGINT
    HEARING_CTRL_C = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}


def press_ctrl_c(process):
    if WINDOWS:
        subprocess.run([sys.executable, "-c", CTRL_C, str(process.pid)], check=True)
    else:
        process.send_signal(signal.SIGINT)


def descendants(process, word):
    """Those with this word in their command line. Where one is the launcher of another, only the latter."""
    with suppress(psutil.Error, OSError):
        found = [child for child in process.children(recursive=True) if word in " ".join(child.cmdline())]
        return [child for child in found if not set(child.children()) & set(found)]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def finished(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*/summary.json")}


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    qb.sweep(GRID, folder, progress=False)
    return (folder / "results.csv").read_text()


@pytest.fixture
def start(tmp_path, environment):
    """Start a command in the background, in a folder of its own or in the test's."""
    (tmp_path / "grid.json").write_text(json.dumps(GRID))
    started = []

    def launch(*command, folder=".", stderr=subprocess.DEVNULL, **variables):
        (tmp_path / folder).mkdir(exist_ok=True)
        started.append(
            psutil.Popen(
                command,
                cwd=tmp_path / folder,
                env=environment | variables,
                stderr=stderr,
                text=True,
                **HEARING_CTRL_C,
            )
        )
        return started[-1]

    yield launch
    for process in started:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()


@pytest.mark.slow
def test_every_kind_of_run_is_a_row_and_notebooks_can_be_added(tmp_path):
    rows = qb.sweep(MIXED, tmp_path, progress=False)
    assert [(row["status"], row["outcome"]) for row in rows] == [
        ("ok", "trapped right"),
        ("blow-up", "blow-up"),
        ("failed", None),
    ]
    assert rows[1]["blow_up_time"] == pytest.approx(3.92104, abs=1e-4)
    assert "one bound state" in rows[2]["message"]
    with (tmp_path / "results.csv").open(encoding="utf-8") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["ok", "blow-up", "failed"]
    assert (tmp_path / "overview.png").read_bytes().startswith(b"\x89PNG")

    before = finished(tmp_path)
    assert qb.sweep(MIXED, tmp_path, notebooks=True, progress=False) == rows
    assert len(list(tmp_path.glob("runs/*/experiment.ipynb"))) == 3
    assert finished(tmp_path) == before


@pytest.mark.slow
def test_drives_and_dimensions_reach_the_solver(tmp_path, in_process):
    """The test on Dask sees them reach the notebook."""
    assert_drives_and_dimensions_were_used(tmp_path, qb.sweep(BEYOND, tmp_path, progress=False))


@pytest.mark.slow
def test_a_folder_is_never_shared(tmp_path, in_process):
    spec = {"t_end": 1, "tol": 1e-4}
    rows = qb.sweep(spec, tmp_path / "a", progress=False)
    with pytest.raises(FileExistsError, match="it lacks 1 of these runs, and has 1 others"):
        qb.sweep(spec | {"t_end": 2}, tmp_path / "a")
    with FileLock(tmp_path / "a" / ".lock"), pytest.raises(ValueError, match="another run, sweep or build"):
        qb.sweep(spec, tmp_path / "a")
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(FileExistsError, match="results.csv"):
        qb.sweep(spec, tmp_path)

    stored = tmp_path / "a" / "runs" / "00001" / "summary.json"
    for damaged in (stored.read_text().replace('"sigma": 0.6', '"sigma": 0.1'), "{"):
        stored.write_text(damaged)
        assert qb.sweep(spec, tmp_path / "a", progress=False) == rows


@pytest.mark.parametrize(
    "stop",
    [
        press_ctrl_c,
        pytest.param(psutil.Process.terminate, marks=not_on_windows("SIGTERM")),
        psutil.Process.kill,
    ],
)
@pytest.mark.slow
def test_resuming_loses_and_repeats_nothing(start, monkeypatch, tmp_path, undisturbed, stop):
    command = ("quantum-beating", "sweep", "grid.json", "--out", "out", "--jobs", "2")
    process = start(*command)
    wait_for(lambda: len(finished(tmp_path / "out")) >= 2)
    children = process.children(recursive=True)
    stop(process)
    assert process.wait(60) != 0
    wait_for(lambda: all(map(has_ended, children)))
    before = finished(tmp_path / "out")
    assert len(before) < 18
    monkeypatch.chdir(tmp_path)
    assert main(list(command[1:])) == 0
    assert before.items() <= finished(tmp_path / "out").items()
    assert (tmp_path / "out" / "results.csv").read_text() == undisturbed


@pytest.mark.slow
def test_a_lost_worker_is_replaced(start, tmp_path, undisturbed):
    process = start("quantum-beating", "sweep", "grid.json", "--out", "out", "--jobs", "2")
    wait_for(lambda: finished(tmp_path / "out"))
    descendants(process, "popen_loky")[0].kill()
    assert process.wait(120) == 0
    assert (tmp_path / "out" / "results.csv").read_text() == undisturbed


@pytest.fixture
def cluster(start, tmp_path):
    """A Dask scheduler on this machine, and its address."""
    record = tmp_path / "scheduler" / "address.json"
    scheduler = start(
        "dask",
        "scheduler",
        *LOCAL,
        "--port",
        "0",
        "--scheduler-file",
        str(record),
        folder="scheduler",
        DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0",
    )
    text = wait_for(lambda: record.exists() and record.read_text().endswith("}") and record.read_text())
    return scheduler, json.loads(text)["address"]


@pytest.mark.slow
def test_dask_gives_the_same_rows_although_a_worker_is_lost(start, tmp_path, undisturbed, cluster):
    _, address = cluster
    processes = [
        start("dask", "worker", address, *LOCAL, "--nthreads", "1", "--no-nanny", folder=name)
        for name in "AB"
    ]
    process = start("quantum-beating", "sweep", "grid.json", "--out", "out", "--scheduler", address)
    wait_for(lambda: len(finished(tmp_path / "out")) >= 3)
    processes[0].kill()
    assert process.wait(120) == 0
    assert (tmp_path / "out" / "results.csv").read_text() == undisturbed

    rows = qb.sweep(MIXED, tmp_path / "mixed", scheduler=address, progress=False)
    assert [row["status"] for row in rows] == ["ok", "blow-up", "failed"]
    rows = qb.sweep(BEYOND, tmp_path / "beyond", scheduler=address, notebooks=True, progress=False)
    assert_drives_and_dimensions_were_used(tmp_path / "beyond", rows)
    assert len(list(tmp_path.glob("beyond/runs/*/experiment.ipynb"))) == 2
    assert not [path for name in "AB" for path in (tmp_path / name).iterdir()]


SMALL = {"t_end": 2, "tol": 1e-4}


@pytest.fixture
def in_process(monkeypatch):
    """Do the runs in this process, where they can be made to fail."""
    with ThreadPoolExecutor(1) as thread:
        monkeypatch.setattr(
            workers,
            "_cores",
            lambda jobs: nullcontext(workers.Pool(thread.submit, lambda: 1, workers.WorkerError)),
        )
        monkeypatch.setattr("quantum_beating.plots.overview.overview", lambda *_: b"")
        yield


@pytest.mark.slow
def test_a_sweep_is_extended_when_asked(tmp_path, in_process):
    qb.sweep(SMALL | {"sigma": [0.1, 0.3, 0.5]}, tmp_path)
    before, wider = finished(tmp_path), SMALL | {"sigma": {"from": 0.1, "to": 0.4, "count": 4}}
    with pytest.raises(FileExistsError, match="--extend"):
        qb.sweep(wider, tmp_path)
    rows = qb.sweep(wider, tmp_path, extend=True)
    assert [(row["run"], row["sigma"]) for row in rows] == [(1, 0.1), (4, 0.2), (2, 0.3), (5, 0.4), (3, 0.5)]
    assert before.items() < (after := finished(tmp_path)).items()
    assert qb.sweep(wider, tmp_path, extend=True) == rows
    assert finished(tmp_path) == after


@pytest.mark.slow
@pytest.mark.parametrize("trouble", [MemoryError("no room"), NotebookError("x", "the kernel died")])
def test_the_machinerys_failure_is_tried_again_and_never_stored(tmp_path, in_process, monkeypatch, trouble):
    perform, troubles = sweep.solve_and_judge, [trouble] * 4

    def unreliable(run):
        if run["sigma"] == 0.1 and troubles:
            raise troubles.pop()
        return perform(run)

    monkeypatch.setattr(sweep, "solve_and_judge", unreliable)
    with pytest.raises(RuntimeError, match="1 of 2 runs were not done.*(no room|kernel died)"):
        qb.sweep(SMALL | {"sigma": [0.1, 0.2]}, tmp_path)
    assert [path.parent.name for path in finished(tmp_path)] == ["00002"]
    assert [row["status"] for row in qb.sweep(SMALL | {"sigma": [0.1, 0.2]}, tmp_path)] == ["ok", "ok"]


@pytest.mark.slow
def test_what_is_stored_decides_whether_a_sweep_resumes(tmp_path, in_process):
    rows, stored = qb.sweep(SMALL, tmp_path), tmp_path / "runs" / "00001" / "summary.json"
    whole = json.loads(stored.read_text())
    for change, message in (
        ({"versions": {"quantum-beating": "9.0.0"}}, "9.0.0"),
        ({"format_version": 9}, "is 9"),
    ):
        stored.write_text(text := json.dumps(whole | change))
        with pytest.raises(ValueError, match=message):
            qb.sweep(SMALL, tmp_path)
        assert stored.read_text() == text
    stored.write_text(
        json.dumps(whole | {"status": "failed", "t_reached": None, "message": "the kernel died"})
    )
    assert qb.sweep(SMALL, tmp_path) == rows
    stored.write_text(json.dumps(whole | {"message": "at |q|² = 5, σ ≥ 1"}))
    qb.sweep(SMALL, tmp_path)
    assert "at |q|^2 = 5; sigma >= 1" in (tmp_path / "results.csv").read_text(encoding="ascii")


@pytest.mark.slow
@pytest.mark.parametrize("keep", [0, 26, 5000, -3, -1, "all lines but one"])
def test_a_curve_that_was_cut_short_is_run_again(tmp_path, in_process, keep):
    rows, curve = qb.sweep(SMALL, tmp_path), tmp_path / "runs" / "00001" / "charges.csv"
    whole = curve.read_bytes()
    curve.write_bytes(whole[: keep if isinstance(keep, int) else whole.rindex(b"\n", 0, -1) + 1])
    assert qb.sweep(SMALL, tmp_path) == rows
    assert curve.read_bytes() == whole


@pytest.mark.slow
def test_later_findings_are_empty_for_a_release(tmp_path, in_process):
    qb.sweep(SMALL | {"sigma": [0.1, 0.2]}, tmp_path)
    later, (old, new) = ["reason", "mass_left", "mass_right", "mass_escaped"], sorted(finished(tmp_path))
    old.write_text(json.dumps({key: value for key, value in summary(old.parent).items() if key not in later}))
    new.write_text(json.dumps(summary(new.parent) | {"reason": "σ ≥ 1", "mass_left": 0.25}))
    rows = qb.sweep(SMALL | {"sigma": [0.1, 0.2]}, tmp_path)
    assert [rows[0][name] for name in later] == [None] * len(later)
    first, second = csv.DictReader((tmp_path / "results.csv").read_text("ascii").splitlines())
    assert [first[name] for name in later] == [""] * len(later)
    assert (second["reason"], second["mass_left"]) == ("sigma >= 1", "0.25")


def test_an_extension_takes_values_that_differ_by_rounding_for_the_same(tmp_path, in_process):
    rows = qb.sweep(SMALL | {"sigma": 0.3, "alpha": 0.3}, tmp_path)
    assert qb.sweep(SMALL | {"sigma": 0.1 + 0.2, "alpha": 0.1 * 3}, tmp_path, extend=True) == rows


def test_numpy_reads_the_table_under_the_right_names(tmp_path, in_process):
    rows = qb.sweep(SMALL | {"a": [3, 1], "feedback": 0.5}, tmp_path)
    assert "At t = 2, " in summary(tmp_path / "runs" / "00001")["reason"]
    table = np.genfromtxt(tmp_path / "results.csv", delimiter=",", names=True)
    assert table["feedback"].tolist() == [0.5, 0.5]
    assert (table["mass_left"][0], table["reach"][0]) == (rows[0]["mass_left"], rows[0]["reach"])


def test_every_parameter_and_finding_has_one_column():
    assert sorted(RESULT_COLUMNS) == sorted(["run", *RUN_DEFAULTS, *FIRST_KEYS, *ADDED_KEYS])


@pytest.mark.slow
def test_wells_without_feedback_are_linear(tmp_path, in_process):
    rows = qb.sweep({"sigma": 0.6, "feedback": [0, 1], "t_end": 10, "tol": 1e-7}, tmp_path)
    assert [row["feedback"] for row in rows] == [0, 1]
    misses = []
    for path in sorted(finished(tmp_path)):
        stored = np.loadtxt(path.parent / "charges.csv", delimiter=",", skiprows=1)
        linear = qb.DoubleWell(3, -0.5, -0.5).charges(stored[:, 0], 0.1)
        misses.append(abs(stored[:, 1::2] + 1j * stored[:, 2::2] - linear).max())
    assert misses[0] < 1e-6 < 1e-3 < misses[1]
    with pytest.raises(ValueError, match="feedback"):
        qb.sweep({"feedback": 1.5}, tmp_path / "refused")


@pytest.mark.slow
@pytest.mark.parametrize("where", [1, 2, "dask"])
def test_a_run_that_kills_its_worker_costs_only_itself(tmp_path, monkeypatch, start, request, where):
    (tmp_path / "deadly.py").write_text(
        "import os\nfrom quantum_beating.runs import sweep\n"
        "def run_files(run, notebook):\n"
        f"    with open({str(tmp_path / 'tries')!r}, 'a') as file: print(run['sigma'], file=file)\n"
        "    return os._exit(1) if run['sigma'] > 0.5 else sweep._directly(run)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "deadly", raising=False)
    monkeypatch.setattr(sweep, "run_files", importlib.import_module("deadly").run_files)
    options, sigmas = {"jobs": where}, [0.6, 0.1, 0.7, 0.2, 0.3] if where == 1 else [0.1, 0.6, 0.2, 0.3]
    if where == "dask":
        options = {"scheduler": request.getfixturevalue("cluster")[1]}
        worker = start(
            "dask", "worker", options["scheduler"], *LOCAL, "--nthreads", "2", PYTHONPATH=str(tmp_path)
        )
        request.addfinalizer(lambda: worker.terminate() or worker.wait())
    with pytest.raises(RuntimeError, match="not done in 3 tries.*worker died"):
        qb.sweep(SMALL | {"sigma": sigmas}, tmp_path / "out", progress=False, **options)
    tries = Counter(map(float, (tmp_path / "tries").read_text().split()))
    assert all(tries[s] == 3 if s > 0.5 else tries[s] == 1 or where != 1 for s in sigmas)
    with (tmp_path / "out" / "results.csv").open() as file:
        assert [row["status"] for row in csv.DictReader(file)] == [
            "failed" if s > 0.5 else "ok" for s in sigmas
        ]
    assert len(finished(tmp_path / "out")) == 3


@pytest.mark.slow
def test_a_sweep_inside_a_pool(tmp_path):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(qb.sweep, (SMALL, tmp_path), {"jobs": 1})[0]["status"] == "ok"


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["kernel", "sweep"])
def test_a_sweep_of_notebooks_is_disturbed(start, tmp_path, victim):
    (tmp_path / "one.yaml").write_text("sigma: 0.9\nt_end: 100\ntol: 1e-6")
    with tempfile.TemporaryDirectory() as scratch:
        process = start("quantum-beating", "sweep", "one.yaml", "--out", "out", "--notebooks", TMPDIR=scratch)
        (kernel,) = wait_for(lambda: descendants(process, "ipykernel_launcher"))
        if victim == "kernel":
            wait_for(lambda: sum(kernel.cpu_times()[:2]) > 1.5)
            kernel.kill()
            assert process.wait(300) == 0
            assert summary(tmp_path / "out" / "runs" / "00001")["status"] == "ok"
        else:
            press_ctrl_c(process)
            assert process.wait(60) == 130
            wait_for(lambda: has_ended(kernel))
        assert os.listdir(scratch) == []


@pytest.mark.slow
def test_the_clusters_troubles_are_named(start, shell, tmp_path, cluster):
    scheduler, address = cluster
    command = ("quantum-beating", "sweep", "grid.json", "--out", "out", "--scheduler", address)
    (tmp_path / "old" / "quantum_beating").mkdir(parents=True)
    (tmp_path / "old" / "quantum_beating" / "__init__.py").write_text("__version__ = '0.9'")
    worker = start("dask", "worker", address, *LOCAL, "--no-nanny", PYTHONPATH=str(tmp_path / "old"))
    assert "has quantum-beating 0.9" in shell(*command, fails=True).stderr
    assert not finished(tmp_path / "out")
    worker.kill()

    process = start(*command, stderr=subprocess.PIPE)
    assert "has no workers" in process.stderr.readline()
    start("dask", "worker", address, *LOCAL, "--nthreads", "1", "--no-nanny")
    wait_for(lambda: finished(tmp_path / "out"))
    scheduler.kill()
    said = process.communicate(timeout=120)[1]
    assert process.returncode == 1
    assert "scheduler" in said and "was lost" in said and "Traceback" not in said


@pytest.mark.slow
def test_a_folder_in_which_a_release_has_repeated_the_adaptive_run_resumes(tmp_path, in_process):
    grid = {"t_end": 1, "tol": 1e-3, "method": ["adaptive", "product"], "steps": [10, 20]}
    as_released = [
        SMALL | {"t_end": 1, "tol": 1e-3, "method": m, "steps": s}
        for m in grid["method"]
        for s in grid["steps"]
    ]
    rows = qb.sweep(as_released, tmp_path, jobs=1, progress=False)
    assert len(rows) == 4
    assert qb.sweep(grid, tmp_path, jobs=1, progress=False) == rows
