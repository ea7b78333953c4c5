"""Single runs, through the command line and through plain papermill."""

import os
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pytest
from helpers import held, prose, summary, write_notebook

from quantum_beating.cli import main
from quantum_beating.parameters.decide import complete
from quantum_beating.runs.result import solve_and_judge

EXPERIMENT = ("quantum-beating", "run", "experiment")
QUICK = ("-p", "t_end", "5", "-p", "tol", "1e-6")


@pytest.mark.slow
def test_a_run_is_right_repeatable_and_never_overwritten_unasked(shell, tmp_path, capsys, well):
    first, again = tmp_path / "é {1} run", tmp_path / "again"
    shell(*EXPERIMENT, *QUICK, "-p", "sigma", "0", "-p", "gamma1", "-5e-1", "--out", first)
    stored = (first / "charges.csv").read_bytes()
    table = np.loadtxt(first / "charges.csv", delimiter=",", skiprows=1)
    assert stored.startswith(b"t,re_q1,im_q1,re_q2,im_q2\n")
    error = abs(table[:, 1::2] + 1j * table[:, 2::2] - well.evolve(table[:, 0], [-3, 3], 0.1)).max()
    assert error < summary(first)["error_estimate"] < 1e-5
    assert summary(first)["versions"]["numpy"] == np.__version__

    executed = (first / "experiment.ipynb").read_text("utf-8")
    assert ".incoming" not in executed and "are in `é {1} run`" in executed

    assert main(["run", "experiment", "-f", str(first / "summary.json"), "--out", str(again)]) == 0
    assert (again / "charges.csv").read_bytes() == stored
    assert summary(again) == summary(first)

    other = ["run", "experiment", *QUICK, "--out", str(first)]
    assert main(other) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert (first / "charges.csv").read_bytes() == stored
    assert main([*other, "--overwrite"]) == 0
    assert f"Reason: {summary(first)['reason']}" in capsys.readouterr().out
    assert summary(first)["parameters"]["sigma"] == 0.6


@pytest.mark.slow
def test_blow_up_is_a_result(shell, root, tmp_path):
    shell("papermill", root / "book/experiment.ipynb", "out.ipynb", *QUICK, "-p", "sigma", "1,2")
    found = summary(tmp_path / "results" / "run-1")
    assert (found["status"], round(found["blow_up_time"], 4)) == ("blow-up", 3.921)
    assert found["blow_up_error"] < 1e-4
    assert "blows up" in prose(tmp_path / "out.ipynb")


@pytest.mark.parametrize(
    ("values", "note"),
    [
        ({"sigma": 1.2, "alpha": 1, "tol": 1e-7}, "does not confirm"),
        ({"sigma": 1.1, "tol": 1e-2}, "does not confirm"),
    ],
)
@pytest.mark.slow
def test_a_blow_up_that_grew_from_errors_decides_nothing(values, note):
    found = solve_and_judge(complete(values | {"t_end": 1000})).summary
    assert found["outcome"] == "undecided"
    assert note in found["message"]


@pytest.mark.slow
def test_an_unresolved_run_fails_and_keeps_its_curve(shell, tmp_path):
    command = (*EXPERIMENT, "-p", "sigma", "0.9999", "-p", "tol", "1e-6", "--out", ".")
    assert "double precision" in shell(*command, fails=True).stderr
    assert summary(tmp_path)["status"] == "failed"
    assert np.loadtxt(tmp_path / "charges.csv", delimiter=",", skiprows=1)[-1, 0] > 13


@pytest.mark.slow
def test_plain_papermill_stops_at_a_misspelt_name(shell, root):
    done = shell("papermill", root / "book/experiment.ipynb", "out.ipynb", "-p", "sgima", "0.3", fails=True)
    assert "Did you mean 'sigma'" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["spectra", "-p", "gama1", "-1"], "Did you mean 'gamma1'"),
        (["spectra", "-p", "a", "1", "-p", "a", "2"], "repeated"),
        (["spectra", "-p", "a", "nan"], "a must"),
        (["experiment", "-p", "method", "paper"], "steps"),
        (["experiment", "-p", "steps", "100"], "steps"),
        (["experiment", "-p", "a", "1"], "one bound state"),
        (["spectra", "-p", "gamma", "-0.9"], "Did you mean 'gamma1' and 'gamma2'"),
        (["experiment", "-p", "drive1", "0.5"], "need omega"),
        (["experiment", "-p", "t_end", "1e9"], "limit of 300,000 steps"),
        (["experiment.ipynb"], "there is no file experiment.ipynb"),
        (["spectrum"], "Did you mean 'spectra'"),
        (["spectra", "-f", "missing.yaml"], "missing.yaml"),
    ],
)
def test_bad_input_stops_before_anything_is_written(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(["run", *arguments, "--out", "out"]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_name_that_may_mean_a_readers_notebook_is_refused(here, root, capsys):
    source = (root / "book" / "experiment.ipynb").read_text("utf-8").replace("Your own", "My own")
    Path("experiment.ipynb").write_text(source, encoding="utf-8")
    assert main(["run", "experiment", *QUICK, "--out", ".", "--overwrite"]) == 2
    assert "may mean the file experiment.ipynb here" in capsys.readouterr().err
    assert main(["run", "experiment.ipynb", *QUICK, "--out", ".", "--overwrite"]) == 2
    assert Path("experiment.ipynb").read_text("utf-8") == source


@pytest.mark.slow
def test_a_failure_leaves_the_old_result_and_names_its_cause(here, root, capsys):
    before = held(shutil.copytree(root / "tests" / "released" / "1.4.0" / "run", Path("out")))
    save = "open(f'{output_dir}/summary.json', 'w').close()"

    def run(cell, code):
        write_notebook(here / "experiment.ipynb", save, cell, parameters="output_dir = None")
        assert main(["run", "experiment.ipynb", "--out", "out", "--overwrite"]) == code
        return "".join(capsys.readouterr())

    said = run("import sys; sys.exit(0)", 1)
    assert "failed in cell 3" in said and "SystemExit" in said and "Outcome" not in said
    assert held(Path("out")).keys() - before.keys() == {"experiment.failed.ipynb"}
    assert "UsageError: Line magic function `%nothing` not found" in run("%nothing", 1)
    assert before.items() <= held(Path("out")).items()
    Path("out/experiment.failed.ipynb").write_text("mended by hand")

    run("pass", 0)
    assert [path.read_text() for path in Path("out").glob("*.failed.ipynb")] == ["mended by hand"]
    assert set(before.values()) <= set(held(Path("out")).values())


@pytest.mark.slow
def test_neighbours_import_and_hide_nothing_and_a_refusal_in_the_set_up_is_bad_input(shell, tmp_path):
    (folder := tmp_path / f"a{os.pathsep}b {{c}}").mkdir()
    (folder / "signal.py").write_text("raise SystemExit")
    (folder / "helper.py").write_text("WIDTH = 7")
    set_up = "from quantum_beating.book import Page\npage = Page({}, '')\n"
    set_up += "page.require('w', helper.WIDTH, 0, 1, 'so')"
    write_notebook(folder / "mine.ipynb", "import helper", set_up)
    done = shell("quantum-beating", "run", folder / "mine.ipynb", "--out", "out", fails=True)
    assert "ValueError: w must be from 0 to 1 in this chapter, not 7" in done.stderr
    assert done.returncode == 2


@pytest.mark.slow
@pytest.mark.parametrize("command", ["quantum-beating", "papermill"])
def test_a_cell_that_changes_the_folder_does_not_move_the_results(shell, root, tmp_path, command):
    notebook = nbformat.read(root / "book" / "experiment.ipynb", 4)
    for place in (9, 3):  # after the set-up, and before it
        notebook.cells.insert(place, nbformat.v4.new_code_cell("%mkdir elsewhere\n%cd elsewhere"))
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    if command == "papermill":
        shell(command, "mine.ipynb", "done.ipynb", *QUICK, "-p", "output_dir", "out")
    else:
        shell(command, "run", "mine.ipynb", *QUICK, "--out", "out")
    assert list(tmp_path.rglob("summary.json")) == [tmp_path / "out" / "summary.json"]


@pytest.mark.slow
def test_a_misspelt_name_in_a_prepared_notebook_is_refused(shell, root):
    shell("papermill", "--prepare-only", root / "book/spectra.ipynb", "ready.ipynb", "-p", "gama1", "-1")
    assert "Did you mean 'gamma1'" in shell("papermill", "ready.ipynb", "out.ipynb", fails=True).stderr
