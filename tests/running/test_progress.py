"""Long work says how far it has come, and a log of it stays short."""

import itertools
import sys

import pytest

import quantum_beating as qb
from quantum_beating import progress


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """A second passes whenever the time is read."""
    monkeypatch.setattr(progress, "monotonic", itertools.count().__next__)


@pytest.mark.parametrize("options", [{"tol": 1e-5}, {"method": "product", "steps": 1000}])
def test_a_solve_reports_when_asked(well, capsys, options):
    problem = qb.Problem.beating(well, sigma=0.3)
    qb.solve(problem, 100, **options)
    assert capsys.readouterr().err == ""
    qb.solve(problem, 100, progress=True, **options)
    lines = capsys.readouterr().err.splitlines()
    assert 2 <= len(lines) <= 10
    assert all(line.startswith("Solving: t = ") and " of 100 " in line for line in lines)


def test_a_terminal_gets_one_line(well, capsys, monkeypatch):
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
