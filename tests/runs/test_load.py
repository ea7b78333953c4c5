"""A stored run opens as a solution, unless it was edited."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import summary

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.runs.result import Result, problem_of, result_of, solve_and_judge

RELEASED = sorted(path.parent for path in Path(__file__).parents[1].glob("released/1.*/**/charges.csv"))
SHORT = {"t_end": 3, "tol": 1e-5}


def stored(folder, result):
    for name, data in result.files().items():
        (folder / name).write_bytes(data)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("folder", RELEASED, ids=lambda path: "/".join(path.parts[-4:]))
def test_every_released_run_opens(folder):
    solution, told = qb.load(folder), summary(folder)
    assert solution.t_end == pytest.approx(told["t_reached"], rel=1e-4)
    assert (solution.blow_up_time or 0) == pytest.approx(told["blow_up_time"] or 0, rel=1e-4)
    t, *columns = np.loadtxt(folder / "charges.csv", delimiter=",", skiprows=1)[5]
    assert solution.charges(t).view(float)[0] == pytest.approx(columns, abs=1e-3)


@pytest.mark.parametrize(
    "values",
    [
        {"drive1": 0.4, "omega": 2, "feedback": 0.5, "dimension": 3},
        {"alpha": 0.6, "beta": -0.3, "drive2": 0.4, "omega": 0},
        {"method": "paper", "steps": 40},
    ],
)
def test_it_is_the_solution_that_was_stored(tmp_path, values):
    result = solve_and_judge(complete(SHORT | values))
    solution = qb.load(str(stored(tmp_path, result)))
    assert np.array_equal(solution.charges([1, 3]), result.solution.charges([1, 3]))


@pytest.mark.parametrize("method", [{}, {"method": "paper", "steps": 40}])
@pytest.mark.parametrize("edit", [{"sigma": 0.7}, {"t_end": 4}, {"t_end": 2}, {"alpha": 0.11}, {"a": 3.1}])
def test_an_edited_summary_is_refused_by_name(tmp_path, edit, method):
    told = summary(stored(tmp_path, solve_and_judge(complete(SHORT | method))))
    told["parameters"] |= edit
    (tmp_path / "summary.json").write_text(json.dumps(told))
    with pytest.raises(ValueError, match=f"{tmp_path.name}.*edited"):
        qb.load(tmp_path)


def test_so_are_edited_charges_but_not_those_that_a_spreadsheet_has_saved_again(tmp_path):
    file = stored(tmp_path, solve_and_judge(complete(SHORT))) / "charges.csv"
    rows = np.loadtxt(file, delimiter=",", skiprows=1)
    np.savetxt(file, rows, "%.9G", ",", newline="\r\n", header="t,re_q1,im_q1,re_q2,im_q2")
    assert qb.load(tmp_path).t_end == 3
    for edited in (rows[:-9], rows * [1, 1, 1, 1.01, 1], rows * [1, np.nan, 1, 1, 1]):
        np.savetxt(file, edited, delimiter=",", header="t,re_q1,im_q1,re_q2,im_q2")
        with pytest.raises(ValueError, match="charges.csv.*edited"):
            qb.load(tmp_path)


def test_what_is_no_run_of_its_parameters_is_refused_with_the_cause(tmp_path, well):
    with pytest.raises(ValueError, match="no whole summary.json"):
        qb.load(tmp_path)
    with pytest.raises(ValueError, match="failed with a bad value"):
        qb.load(stored(tmp_path, Result.failure(complete(SHORT), "a bad value")))
    other = qb.solve(qb.Problem.beating(well, response=np.tanh), **SHORT)
    with pytest.raises(ValueError, match="an edited notebook made this run"):
        qb.load(stored(tmp_path, result_of(other, complete(SHORT))))


@pytest.mark.slow
def test_a_run_that_was_stored_unchecked_opens_as_far_as_it_is_right(tmp_path):
    parameters = complete({"alpha": 1, "sigma": 0.9})
    stored(tmp_path, result_of(qb.solve(problem_of(**parameters), 200, check=False), parameters))
    with pytest.warns(UserWarning, match="further than can be trusted"):
        assert 120 < qb.load(tmp_path).t_end < 170
