"""The pickles of every release open, and today's hold nothing but plain data and the public classes."""

import copy
import io
import lzma
import pickle
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import store_pickles

import quantum_beating as qb
from quantum_beating import pickling
from quantum_beating.migrations.pickles import MIGRATIONS

SOLUTIONS = {
    "1.0.0": ["plain", "uniform", "blow-up"],
    "1.1.0": ["plain", "uniform", "blow-up", "driven"],
    "1.2.0": ["plain", "uniform", "blow-up", "driven", "packet", "jump"],
    "1.3.0": ["plain", "uniform", "blow-up", "driven", "packet", "jump"],
    "1.4.0": ["plain", "uniform", "blow-up", "driven", "packet", "jump"],
    "1.5.0": ["plain", "uniform", "blow-up", "driven", "packet", "jump", "response"],
}
each_release = pytest.mark.parametrize("release", SOLUTIONS)
each_solution = pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, names in SOLUTIONS.items() for name in names]
)


@cache
def opened(release):
    return pickle.loads(lzma.decompress((Path(__file__).parent / release / "pickles.xz").read_bytes()))


def classes_named(data):
    named = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("quantum_beating"):
                named.add(name)
            return super().find_class(module, name)

    Watcher(io.BytesIO(data)).load()
    return named


@pytest.mark.slow
@each_solution
def test_a_solution_gives_what_its_release_read_from_it(release, name):
    solution, read = opened(release)["solutions"][name], opened(release)["readings"][name]
    assert isinstance(solution, qb.Solution)
    # Those of the first release are solved again, and agree as far as their tolerance goes.
    allowed = 1e-12 if release != "1.0.0" or name == "uniform" else solution.tol
    assert abs(solution.charges(read["t"]) - read["charges"]).max() < allowed
    assert abs(solution.wavefunction(read["t"][-1], [-4, 1]) - read["psi"]).max() < max(allowed, 1e-6)
    assert solution.t_end == pytest.approx(read["t_end"], rel=allowed)
    assert (solution.blow_up_time or 0) == pytest.approx(read["blow_up_time"] or 0, rel=allowed)
    assert bool(solution.stopped) == (name == "blow-up")
    assert release == "1.0.0" or solution.stats.steps == read["steps"]


@pytest.mark.slow
@each_solution
def test_it_can_be_judged_and_pickled_again(release, name):
    solution, t = opened(release)["solutions"][name], opened(release)["readings"][name]["t"]
    assert solution.estimate_error(t[-1]) < 0.01
    assert (solution.verdict().outcome == "blow-up") == (name == "blow-up")
    assert solution.mass_and_energy(t[-1])[0] == pytest.approx(solution.problem.state.mass, rel=1e-2)
    data = pickle.dumps(solution)
    assert classes_named(data) == {"Solution", "Problem", "State"}
    assert np.array_equal(pickle.loads(data).charges(t), solution.charges(t))


@pytest.mark.slow
@each_release
def test_its_problems_are_solved_as_it_solved_them(release):
    for name, problem in opened(release)["problems"].items():
        read = opened(release)["readings"][name]
        assert abs(qb.solve(problem, 2, 1e-5).charges(read["t"]) - read["charges"]).max() < 1e-5
        assert repr(problem).startswith("Problem(")


@each_release
def test_its_wells_states_errors_and_verdicts_open(release, well):
    stored = opened(release)
    assert (stored["well"], stored["well"].period) == (well, pytest.approx(well.period))
    for old, new in zip(stored["bound states"], well.bound_states(), strict=True):
        assert (old.energy, (old + new).mass) == pytest.approx((new.energy, 4))
    assert isinstance(stored["error"], qb.BlowUpError)
    assert stored["error"].solution is stored["solutions"]["blow-up"]
    assert release == "1.0.0" or stored["verdict"].outcome == "undecided"


def test_a_drive_that_has_changed_since_the_second_release_stored_it_is_named(monkeypatch):
    monkeypatch.setattr(store_pickles, "pulse", lambda t: np.ones((len(t), 2)))
    with pytest.warns(UserWarning, match="drive no longer returns"):
        opened.__wrapped__("1.1.0")


def test_a_problem_that_was_edited_under_a_solution_of_the_first_release_is_named(recwarn):
    stored = opened.__wrapped__("1.0.0")
    assert stored["solutions"]["uniform"].t_end == 2
    assert not recwarn
    stored["problems"]["plain"].couplings *= 2
    with pytest.warns(UserWarning, match="problem was edited after the run"):
        stored["solutions"]["plain"].charges(1)


def test_an_unused_solution_of_the_first_release_is_pickled_as_one_of_today():
    solution = opened.__wrapped__("1.0.0")["solutions"]["uniform"]
    assert classes_named(pickle.dumps(solution)) == {"Solution", "Problem", "State"}


def test_a_pickle_of_a_later_version_is_refused(well, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(pickling, "VERSION", pickling.VERSION + 1)
        data = pickle.dumps(qb.Problem.beating(well))
    with pytest.raises(ValueError, match="upgrade quantum-beating"):
        pickle.loads(data)


def test_a_copy_keeps_a_drive_that_no_pickle_can_hold_and_what_the_reader_has_added(well):
    problem = qb.solve(qb.Problem.beating(well, drive=lambda t: (1.5, 1)), 1, 1e-3).problem
    problem.note = "mine"
    twin = copy.copy(problem)
    assert twin.note == pickle.loads(pickle.dumps(problem)).note == "mine"
    assert qb.solve(twin, 2, 1e-3).problem.drive([1.7])[0] == pytest.approx([1.5, 1])


def test_each_version_has_a_step_that_leads_to_it():
    assert len(MIGRATIONS) == pickling.VERSION


@pytest.mark.parametrize("release", ["1.2.0", "1.3.0", "1.4.0"])
def test_a_stored_solution_keeps_the_function_of_its_drive(release):
    drive = opened(release)["solutions"]["driven"].problem.drive
    assert drive.original() is store_pickles.pulse


READERS_SCRIPT = """
import enum, functools
import quantum_beating as qb

def function(t, height=0.5):
    return 1 + height * t, 1

class Drive:
    def __call__(self, t):
        return function(t)

class Mine(qb.Problem):
    pass

class Method(enum.StrEnum):
    PAPER = "paper"

well = qb.DoubleWell(3, -0.5, -0.5)
drives = function, Drive(), Drive().__call__, functools.partial(function, height=0.5)
solutions = [qb.solve(Mine.beating(well, drive=drive), 1, 1e-3) for drive in drives]
solutions.append(qb.solve(Mine.beating(well), 1, method=Method.PAPER, steps=5))
"""


def test_a_solution_opens_where_the_readers_functions_and_classes_are_missing(monkeypatch):
    script = type(sys)("readers_script")
    monkeypatch.setitem(sys.modules, script.__name__, script)
    exec(READERS_SCRIPT, vars(script))
    data = pickle.dumps([*script.solutions, script.solutions[0].problem.drive])
    assert pickle.loads(data)[0].problem.drive(3)[0] == pytest.approx([2.5, 1])

    monkeypatch.delitem(sys.modules, script.__name__)
    *solutions, drive = pickle.loads(data)
    for solution, original in zip(solutions, script.solutions, strict=True):
        assert np.array_equal(solution.charges([0.3, 1]), original.charges([0.3, 1]))
        assert solution.estimate_error() == original.estimate_error()
    assert drive(1)[0] == pytest.approx([1.5, 1])
    with pytest.raises(ValueError, match="lost in pickling"):
        qb.solve(solutions[0].problem, 3)
