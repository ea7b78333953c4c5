"""Long work shows a bar that names its run, and pauses for whoever waits."""

import itertools
import os
import re
import subprocess

import nbformat
import pytest
from helpers import not_on_windows, write_notebook
from nbclient import NotebookClient

import quantum_beating as qb
from quantum_beating import progress

SET_UP = (
    "from quantum_beating import progress\nprogress.DELAY = progress.REFRESH = 0\n"
    "from quantum_beating.book import Page\npage = Page({}, '')"
)
RUNS = (
    "import quantum_beating as qb\nfor sigma in (0.1, 0.2):\n"
    "    qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=sigma), 1, 1e-3)"
)
SECOND_RUN = "Run 2. Solving at sigma = 0.2"


@pytest.fixture
def at_once(monkeypatch):
    for name in ("DELAY", "REFRESH", "LOG_REFRESH"):
        monkeypatch.setattr(progress, name, 0)


@pytest.mark.parametrize("options", [{"tol": 1e-5}, {"method": "product", "steps": 100}])
def test_a_solve_shows_a_bar_when_asked(well, capsys, at_once, options):
    problem = qb.Problem.beating(well, sigma=0.3)
    qb.solve(problem, 100, **options)
    assert capsys.readouterr().err == ""
    qb.solve(problem, 100, progress=True, **options)
    shown = re.findall(r"(\d+)%\|.*? Solving at sigma = 0.3: t = (\S+) of 100", capsys.readouterr().err)
    assert len(shown) > 10
    assert [int(share) for share, _ in shown] == pytest.approx([float(t) for _, t in shown], abs=0.51)


@pytest.mark.slow
def test_a_sweep_names_the_run_that_it_is_on(tmp_path, capsys, at_once):
    qb.sweep({"sigma": [0, 0.1], "t_end": 1, "tol": 1e-3}, tmp_path, jobs=1)
    assert re.search(r"50%\|.* 1 of 2 done, at run 2", capsys.readouterr().err)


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


@pytest.mark.slow
@not_on_windows("pseudo-terminal")
def test_run_shows_a_cells_bar_on_its_terminal_and_not_in_the_notebook(tmp_path, environment):
    import termios

    write_notebook(tmp_path / "long.ipynb", SET_UP, RUNS)
    window, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = ["quantum-beating", "run", "long.ipynb", "--out", "out"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        with open(window, "rb", buffering=0) as screen, pytest.raises(OSError):  # once nobody writes to it
            while more := screen.read(4096):
                shown += more
            raise OSError
    assert process.returncode == 0
    assert SECOND_RUN in shown.decode()
    assert [cell.outputs for cell in nbformat.read(tmp_path / "out" / "long.ipynb", 4).cells] == [[], []]


@pytest.mark.slow
def test_a_reader_gets_it_as_a_widget(tmp_path, monkeypatch):
    reader = "from quantum_beating.chapter import front_end\nfront_end.has_reader = lambda: True"
    notebook = nbformat.read(write_notebook(tmp_path / "long.ipynb", f"{reader}\n{SET_UP}", RUNS), 4)
    client, heard = NotebookClient(notebook), []
    process = client.process_message
    monkeypatch.setattr(
        client, "process_message", lambda *given: heard.append(given[0]["content"]) or process(*given)
    )
    client.execute()
    texts = [str(content).replace(r"\u2007", " ") for content in heard if "Solving" in str(content)]
    assert SECOND_RUN in "".join(texts)
    assert "|" not in "".join(texts), "a bar of text would stand beside the widget"
    assert [
        "application/vnd.jupyter.widget-view+json" in output.data for output in notebook.cells[1].outputs
    ] == [True]
