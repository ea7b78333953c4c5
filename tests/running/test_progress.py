"""Long work says how far it has come, and a log of it stays short."""

import itertools
import re
import sys
import threading

import nbformat
import pytest
from nbclient import NotebookClient

import quantum_beating as qb
from quantum_beating import progress
from quantum_beating.presentation import long_cells
from quantum_beating.running.cli import main


@pytest.fixture
def clock(monkeypatch):
    """A second passes whenever the time is read."""
    monkeypatch.setattr(progress, "monotonic", itertools.count().__next__)


@pytest.mark.parametrize("options", [{"tol": 1e-5}, {"method": "product", "steps": 1000}])
def test_a_solve_reports_when_asked(well, capsys, clock, options):
    problem = qb.Problem.beating(well, sigma=0.3)
    qb.solve(problem, 100, **options)
    assert capsys.readouterr().err == ""
    qb.solve(problem, 100, progress=True, **options)
    lines = capsys.readouterr().err.splitlines()
    assert 2 <= len(lines) <= 10
    assert all(line.startswith("Solving: t = ") and " of 100 " in line for line in lines)


def test_a_terminal_gets_one_line(well, capsys, clock, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    qb.solve(qb.Problem.beating(well, sigma=0.3), 100, 1e-5, progress=True)
    shown = capsys.readouterr().err
    assert shown.count("\rSolving") > 10
    assert "\n" not in shown


@pytest.mark.parametrize(
    "work",
    [
        lambda solution: solution.estimate_error(),
        lambda solution: solution.wavefunction(20, [0, 5]).tolist(),
        lambda solution: solution.mass_and_energy(20)[0].tolist(),
    ],
    ids=["estimate", "wave function", "mass"],
)
def test_work_that_is_ended_in_a_pause_leaves_no_trace(well, work):
    untouched, interrupted = (qb.solve(qb.Problem.beating(well, sigma=0.3), 20, 1e-5) for _ in range(2))
    pauses = itertools.count()

    def give_up():
        if next(pauses) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.in_each_pause(give_up):
        work(interrupted)
    assert work(interrupted) == work(untouched)
    assert next(pauses) == 6


def test_a_long_cell_reports_its_runs_and_clears_the_report(well, monkeypatch):
    monkeypatch.setattr(long_cells, "PATIENCE", 0)
    monkeypatch.setattr(long_cells, "TICK", 0.001)
    reports, third_run = [], threading.Event()
    watch = long_cells.Watch(lambda text: reports.append(text) or ("run 3" in text and third_run.set()))
    monkeypatch.setattr(progress, "listener", watch.hear)
    for _ in range(3):
        qb.solve(qb.Problem.beating(well), 1, 1e-3)
    assert third_run.wait(60)
    watch.stop()
    assert re.fullmatch(r"at work for \d+ s, run 3\. Solving: t = .* of 1 .*", reports[-2])
    assert reports[-1] == ""


@pytest.mark.slow
@pytest.mark.parametrize("front_end", ["run", "lab"])
def test_a_chapter_of_many_short_runs_shows_its_progress(tmp_path, monkeypatch, capsys, front_end):
    set_up = "from quantum_beating.presentation import long_cells\nlong_cells.PATIENCE = 0.1\n"
    set_up += "long_cells.has_reader = lambda: True\n" * (front_end == "lab")
    set_up += "from quantum_beating.book import Page\nPage({}, '')"
    runs = "import time, quantum_beating as qb\nwell = qb.DoubleWell(3, -0.5, -0.5)\n"
    runs += "for _ in range(9): qb.solve(qb.Problem.beating(well), 1, 1e-3)\ntime.sleep(2.5)"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    notebook = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, (set_up, runs))), metadata=kernel
    )
    if front_end == "run":
        monkeypatch.setattr(progress, "LONGEST_PAUSE", 0.1)
        nbformat.write(notebook, tmp_path / "long.ipynb")
        assert main(["run", str(tmp_path / "long.ipynb"), "--out", str(tmp_path / "out")]) == 0
        assert re.search(r"Cell 2 of 2, at work for \d+ s, run 9\.", capsys.readouterr().err)
        return
    client, heard = NotebookClient(notebook), []
    process = client.process_message
    monkeypatch.setattr(
        client, "process_message", lambda *given: heard.append(given[0]["content"]) or process(*given)
    )
    client.execute()
    assert "run 9. Solving" in str(heard)
    assert [output.data for output in notebook.cells[1].outputs] == [{}]
