"""A run's parameters and findings belong to the well that they name."""

import numpy as np
import pytest

from quantum_beating.parameters.decide import complete, for_notebook
from quantum_beating.runs.result import in_words, problem_of, solve_and_judge


def test_the_ground_state_of_a_deep_left_well_is_found_on_the_left():
    run = complete({"gamma1": -2, "alpha": 1, "sigma": 0, "t_end": 1, "tol": 1e-6})
    found = solve_and_judge(run).summary
    # Alone, a well of strength γ holds the state √κ e^(−κ|x|), with κ = |γ|/2.
    assert [found["max_intensity_left"], found["max_intensity_right"]] == pytest.approx([1, 0], abs=1e-3)
    assert [found["mass_left"], found["mass_right"]] == pytest.approx([1, 0], abs=5e-3)


def test_a_default_run_stores_no_blow_up_that_rounding_errors_have_made():
    found = solve_and_judge(complete({"alpha": 1, "sigma": 1.2})).summary
    assert (found["status"], found["blow_up_time"]) == ("failed", None)
    assert "small push" in found["message"]
    assert [found["max_intensity_left"], found["max_intensity_right"]] == pytest.approx(
        [0.1365] * 2, abs=5e-4
    )
    assert found["error_estimate"] < 1e-3


def test_a_quick_look_is_not_cut_back_but_its_false_blow_up_is_not_believed():
    found = solve_and_judge(complete({"alpha": 1, "sigma": 1.2, "tol": 1e-5})).summary
    assert (found["outcome"], found["blow_up_error"]) == ("undecided", None)


def test_a_drive_needs_its_frequency_unless_that_is_0_on_purpose(root):
    with pytest.raises(ValueError, match="need omega"):
        complete({"drive2": 0.5})
    assert problem_of(**complete({"drive1": 0.5, "omega": 0})).drive is None

    stored = root / "tests" / "released" / "1.4.0" / "run"
    for file in ("summary.json", "findings.json"):  # whose omega of 0 was only the default
        with pytest.raises(ValueError, match="need omega"):
            complete(for_notebook(root / "book" / "experiment.ipynb", [stored / file], [("drive1", "0.5")]))


def test_each_drive_moves_its_own_well():
    problem = problem_of(**complete({"sigma": 0, "drive1": 0.2, "drive2": -0.6, "omega": 2}))
    assert problem.drive(np.array([np.pi / 4]))[0] == pytest.approx([1.2, 0.4])


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (
            {"reason": "Too short. It takes 9.5. More.", "message": ""},
            ("Too short.", "It takes 9.5. More.", ""),
        ),
        ({"reason": "It blows up.", "message": "it blows up"}, ("It blows up.", "", "")),
        ({"status": "failed", "message": "why"}, ("The run did not reach its final time.", "", "Why.")),
    ],
    ids=["reason", "said once", "failed"],
)
def test_a_summary_in_words(found, words):
    assert in_words(found) == words


def test_two_notes_make_one_sentence():
    run = complete({"sigma": 3, "method": "paper", "steps": 50, "t_end": 20})
    assert "the adaptive method; the iteration (53) stopped" in solve_and_judge(run).summary["message"]
