"""What each release has stored opens, whole.

The folder of a release holds a ``run``, a ``sweep`` of ``grid.yaml`` that it left half finished, and an
``executed.ipynb``. None of them may be edited. ``test_pickles.py`` opens its pickles, and the tests of the
live page visit its ``addresses.yaml``.
"""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import in_this_process, summary

import quantum_beating as qb
from quantum_beating.cli import main
from quantum_beating.parameters.decide import complete, for_notebook
from quantum_beating.runs import sweep
from quantum_beating.runs.folder import OutputFolder
from quantum_beating.runs.result import solve_and_judge

RELEASES = {folder.name: folder for folder in sorted(Path(__file__).parent.glob("1.*"))}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
EXPERIMENT = Path(__file__).parents[2] / "book" / "experiment.ipynb"
RELEASED_HEADER = (
    "run,a,gamma1,gamma2,sigma,alpha,beta,t_end,tol,method,steps,status,outcome,error_estimate,error_until,"
    "t_reached,blow_up_time,blow_up_error,imbalance,last_crossing,max_intensity_left,max_intensity_right,"
    "message,dimension,drive1,drive2,omega,reason,mass_left,mass_right,mass_escaped,feedback,reach"
)


def contents(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*.*")}


def collected(out, *notebooks):
    assert main(["collect", *map(str, notebooks), "--out", str(out)]) == 0
    with (out / "findings.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
@each_release
def test_its_run_can_be_repeated(tmp_path, release):
    """As by ``run experiment -f summary.json``, but without the seconds that a kernel takes."""
    values = for_notebook(EXPERIMENT, [release / "run" / "summary.json"], [])
    for name, data in solve_and_judge(complete(values)).files().items():
        (tmp_path / name).write_bytes(data)
    stored, repeated = summary(release / "run"), summary(tmp_path)
    assert stored.keys() <= repeated.keys()
    assert stored["parameters"].items() <= repeated["parameters"].items()
    assert repeated["outcome"] == stored["outcome"]
    old, new = (np.loadtxt(f / "charges.csv", delimiter=",", skiprows=1) for f in (release / "run", tmp_path))
    _, in_old, in_new = np.intersect1d(old[:, 0], new[:, 0], return_indices=True)
    assert len(in_old) > 1000
    assert abs(old[in_old] - new[in_new]).max() < stored["error_estimate"]


def test_stored_findings_give_the_parameters_of_their_run():
    values = for_notebook(EXPERIMENT, [RELEASES["1.4.0"] / "run" / "findings.json"], [])
    assert {"sigma": 0.4, "feedback": 0.5, "t_end": 2, "tol": 1e-4, "beta": None}.items() <= values.items()


@each_release
def test_its_executed_notebook_gives_its_parameters_and_what_findings_it_kept(tmp_path, release):
    given = {"sigma": 0.3, "alpha": 0.5, "t_end": 2, "tol": 1e-4}
    assert for_notebook(EXPERIMENT, [release / "executed.ipynb"], []) == given
    (row,) = collected(tmp_path, release / "executed.ipynb")
    assert {name: float(row[name]) for name in given} == given
    if release.name < "1.4":
        assert row["status"] == "older release"
    else:
        assert (row["status"], float(row["mass_left"])) == ("ok", pytest.approx(0.8815, abs=1e-4))
        assert (tmp_path / "executed" / "figures" / "fig-x1.pdf").read_bytes().startswith(b"%PDF")


def test_the_manifest_of_a_run_still_vouches_for_its_files():
    folder = OutputFolder(RELEASES["1.5.0"] / "run")
    assert len(folder.digests) == 5 and all(map(folder.is_as_written, folder.digests))


def test_a_collected_folder_takes_more_notebooks(tmp_path):
    folder = shutil.copytree(RELEASES["1.4.0"] / "collected", tmp_path / "collected")
    before = contents(folder / "a3")
    rows = collected(folder, RELEASES["1.4.0"] / "run" / "experiment.ipynb")
    assert rows[-1]["feedback"] == "0.5"
    assert contents(folder / "a3") == before
    assert not list(folder.glob("kept-*"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "statuses", "feedbacks"),
    [
        ("1.0.0", ["ok", "failed", "ok"] * 2, {1}),
        ("1.1.0", ["ok"] * 4, {1}),
        ("1.2.0", ["ok"] * 4, {0.3, 1}),
        ("1.3.0", ["ok"] * 4, {0.5, 1}),
        ("1.4.0", ["ok"] * 4, {1}),
        ("1.5.0", ["ok"] * 4, {1}),
    ],
)
def test_its_half_finished_sweep_resumes(tmp_path, monkeypatch, version, statuses, feedbacks):
    monkeypatch.setattr(sweep, "completed", in_this_process)
    folder = shutil.copytree(RELEASES[version] / "sweep", tmp_path / "sweep")
    before = contents(folder)
    rows = qb.sweep(RELEASES[version] / "grid.yaml", folder, jobs=1, progress=False)
    assert [row["status"] for row in rows] == statuses
    assert {row["feedback"] for row in rows} == feedbacks
    assert (folder / "results.csv").read_text("utf-8").startswith(RELEASED_HEADER)
    assert before.items() <= contents(folder).items()
    stored = json.loads((folder / "runs" / "00003" / "summary.json").read_text("utf-8"))
    assert (stored["parameters"] | {"error_estimate": stored["error_estimate"]}).items() <= rows[2].items()
