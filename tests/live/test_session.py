"""The answers to the live page's requests."""

import io
import itertools
import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from helpers import blocks

import quantum_beating as qb
from quantum_beating.live import browser_boot, channel, session
from quantum_beating.live.controls import method_for
from quantum_beating.physics.stepping import run_to_the_end

AS_IN_A_BROWSER = """
import json, sys
sys.modules.update(dict.fromkeys(["yaml", "matplotlib", "IPython", "filelock", "psutil"]))
sys.path.append(sys.argv[1])
import browser_boot
def emit(kind, text):
    if kind in ("csv", "error"):
        print(text, file=sys.__stdout__)
browser_boot.import_session().answer(sys.argv[2], emit, lambda: True)
"""
BEATING = "qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), "
EXAMPLES = blocks(Path(__file__).parents[2] / "book" / "manual" / "interface.md", "python")[1:-1]


def messages(is_wanted=lambda: True, **request):
    """All that were sent, by their kinds."""
    sent = defaultdict(list)
    session.answer(json.dumps(request), lambda kind, text: sent[kind].append(json.loads(text)), is_wanted)
    return dict(sent)


def ask(**request):
    """The last message of each kind."""
    return {kind: each[-1] for kind, each in messages(**request).items()}


@pytest.mark.parametrize(
    "request_",
    [{"values": {"alpha": "1", "sigma": "1.2"}}, {"code": f"qb.solve({BEATING}1, sigma=1.2), 200)"}],
    ids=["controls", "editor"],
)
def test_the_page_checks_a_run_as_solve_does(request_):
    answer = ask(**request_)
    assert 80 < answer["curves"]["end"] < 125
    assert answer["curves"]["left"] == pytest.approx([0.1365] * len(answer["curves"]["t"]), abs=5e-4)
    assert "small push" in answer["verdict"]["remarks"]


@pytest.fixture
def short_slices(monkeypatch):
    """A 64th of a second passes whenever the time is read."""
    monkeypatch.setattr(channel, "monotonic", itertools.count(step=1 / 64).__next__)


@pytest.mark.slow
@pytest.mark.parametrize(
    "more", [{"gamma2": -0.9}, {"dimension": 3, "drive1": 0.2, "omega": 1}, {"start": "packet", "pulse": 2}]
)
def test_it_needs_only_numpy(shell, more):
    request = {"values": {"t_end": "25", "tol": "1e-5", "sigma": "0,4"} | more}
    done = shell(
        sys.executable, "-c", AS_IN_A_BROWSER, Path(browser_boot.__file__).parent, json.dumps(request)
    )
    there, here = (
        np.loadtxt(io.StringIO(answer["text"]), delimiter=",", skiprows=1)
        for answer in (json.loads(done.stdout), ask(**request)["csv"])
    )
    _, rows, same_rows = np.intersect1d(there[:, 0], here[:, 0], return_indices=True)
    assert len(rows) > 1000
    assert abs(there[rows] - here[same_rows]).max() < 1e-10


def test_the_pictures_show_the_exact_beat(well):
    answers = ask(values={"sigma": 0, "alpha": 0.6})
    curves, film = answers["curves"], answers["film"]
    for points in (curves, curves["readings"]):
        exact = well.density(points["t"], [-3, 3], 0.6).T
        np.testing.assert_allclose([points["left"], points["right"]], exact, atol=1e-8)
    assert 50 in curves["readings"]["t"] and curves["floor"] is None and curves["pulses"] == []

    cells = len(film["density"][0])
    x = film["extent"] * ((2 * np.arange(20 * cells) + 1) / (20 * cells) - 1)
    means = well.density(film["t"], x, 0.6).reshape(-1, cells, 20).mean(axis=2)
    np.testing.assert_allclose(film["density"], means, atol=1e-4)
    x = np.linspace(0, 3 + film["reach"], 3501)
    sides = [np.trapezoid(well.density(film["t"], sign * x, 0.6), x) for sign in (-1, 1)]
    np.testing.assert_allclose(film["shares"], np.transpose(sides), atol=1e-3)
    assert np.unique(film["strengths"]).tolist() == [-0.5]
    assert answers["verdict"]["headline"] == "The particle changed sides between t = 100 and 200."
    assert answers["verdict"]["last_crossing"] == pytest.approx(1.75 * well.period)


@pytest.mark.slow
def test_the_wells_follow_the_particle_and_the_pulse(well):
    answers = ask(values={"sigma": 0.4, "pulse": 2, "pulse_start": 5.05, "t_end": 20, "tol": 1e-6})
    readings, film = answers["curves"]["readings"], answers["film"]
    t, intensities = np.array(film["t"]), np.column_stack([readings["left"], readings["right"]])[::2]
    strengths = -0.5 * intensities**0.4 / np.mean(intensities[0] ** 0.4)  # (M1)
    strengths[(t > 5.05) & (t < 15.05), 0] *= 2
    errors = abs(film["strengths"] / strengths - 1)
    assert np.quantile(errors, 0.9) < 1e-4 and errors.max() < 0.05  # after a jump, quick swings are averaged
    assert answers["curves"]["pulses"] == [[5.05, 15.05]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "at_the_wells"),
    [
        ({"start": "packet", "speed": 2, "t_end": 120}, 0),
        ({"start": "packet", "centre": -3, "width": 1, "t_end": 20}, 1),
        ({"sigma": 1.2, "t_end": 10}, 1),
        ({"dimension": 3, "t_end": 20}, 1),
    ],
    ids=["a packet outside", "a packet inside", "a collapse", "space"],
)
def test_at_first_the_bar_has_the_mass_where_it_starts(values, at_the_wells):
    film = ask(values=values | {"tol": 1e-4})["film"]
    assert sum(film["shares"][0]) == pytest.approx(at_the_wells, abs=0.02)
    assert (film["density"] is None) == ("dimension" in values)


@pytest.mark.slow
@pytest.mark.parametrize(("t_end", "averaged"), [(200, False), (4000, True)])
def test_a_film_says_that_it_is_averaged_only_if_a_reader_could_notice(t_end, averaged):
    assert (
        ask(values={"sigma": 0.3, "alpha": 0.7, "t_end": t_end, "tol": 1e-4})["film"]["averaged"] == averaged
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "values", [{"sigma": 0.9, "t_end": 100}, {"start": "packet", "speed": 0.5, "sigma": 0.5, "t_end": 120}]
)
def test_at_last_the_bar_agrees_with_the_verdict(values):
    answers = ask(values=values | {"tol": 1e-5})
    verdict = qb.Solution(run_to_the_end(method_for(values | {"tol": 1e-5}), False, "")).verdict(0)
    assert answers["film"]["shares"][-1] == pytest.approx([verdict.mass_left, verdict.mass_right], abs=2e-4)
    assert answers["film"]["reach"] == verdict.reach
    assert f"within {verdict.reach:g} of it" in answers["verdict"]["details"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("drive", "pulses"),
    [
        ("(1.5 if 2 <= t < 3 else 1, 0.5 if 6 <= t < 8 else 1)", [[2, 3], [6, 8]]),
        ("(1 + np.exp(-((t - 5) ** 2)), 1 + 0 * t)", [[2.85, 7.15]]),  # down to a hundredth
        ("(1 + 0.2 * np.sin(t), 1 + 0 * t)", []),
        ("(1, 1)", []),
    ],
)
def test_the_pulses_of_a_readers_drive_are_found(drive, pulses):
    found = ask(code=f"qb.solve({BEATING}drive=lambda t: {drive}), 10, 1e-3)")["curves"]["pulses"]
    assert np.ravel(found) == pytest.approx(np.ravel(pulses), abs=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("more", [{"tol": 1e-7}, {"method": "product", "steps": 100}])
def test_the_curves_grow_in_order_along_the_solution(well, short_slices, more):
    sent = messages(values={"sigma": 0.5, "t_end": 50} | more)
    assert [growth["fresh"] for growth in sent["growth"]][:3] == [True, False, False]
    t, left = (np.concatenate([growth[name] for growth in sent["growth"]]) for name in ("t", "left"))
    assert np.diff(t).min() > -1e-12
    truth = qb.solve(qb.Problem.beating(well, sigma=0.5), 50, **more)
    np.testing.assert_allclose(left, abs(truth.charges(t)[:, 0]) ** 2, atol=1e-4)


@pytest.mark.slow
def test_a_newer_request_takes_over_at_every_stage(short_slices):
    values = {"sigma": 0.5, "t_end": 20, "tol": 1e-7}
    questions = itertools.count()
    whole = messages(lambda: next(questions) >= 0, values=values)
    asked, reached = next(questions), set()
    for patience in np.linspace(0, asked - 1, 12).round():
        questions = itertools.count()
        sent = messages(lambda: next(questions) < patience, values=values)  # noqa: B023
        assert next(questions) == patience + 1 and not sent.keys() & {"error", "csv"}
        reached.add(len(sent.keys() & {"curves", "film"}))
    assert reached == {0, 1, 2}
    assert messages(values=values)["csv"] == whole["csv"]


@pytest.mark.parametrize(
    "body", [f"qb.solve({BEATING}sigma=0.5), 9)", "print('again')"], ids=["solving", "printing"]
)
def test_so_it_does_from_an_endless_loop_that_catches_errors(short_slices, body):
    code = f"while True:\n  try: {body}\n  except Exception: pass"
    assert "error" not in messages(lambda: False, code=code)
    assert qb.solve.__module__ == "quantum_beating.physics.solve" and not hasattr(qb.solve, "__wrapped__")


def test_a_stream_that_code_has_kept_does_not_end_a_later_request(short_slices, monkeypatch):
    monkeypatch.setattr(sys, "kept", None, raising=False)
    messages(lambda: False, code="import sys; sys.kept = sys.stderr")
    assert ask(code="import sys\nfor _ in range(50): print(file=sys.kept)\n1 / 0")["error"]


def test_much_printing_loses_nothing():
    sent = messages(code="for n in range(20_000): print(n)")
    assert sent.keys() == {"output"}
    assert "".join(each["text"] for each in sent["output"]).split() == list(map(str, range(20_000)))


def test_the_last_solution_is_drawn_whatever_its_name():
    code = (
        f"from quantum_beating import solve\nsolution = qb.solve({BEATING}), 3)\nsolve({BEATING}), 4)\nexit()"
    )
    assert ask(code=code)["curves"]["end"] == 4


def test_prompts_may_be_mixed_with_plain_code_and_what_is_not_run_is_named():
    code = """x = DoubleWell(3, -1, -1).a
x
  >>> for n in (1, 2):
  ...     x * n
  3.0
  6.0
  >>> "σ"
print("lost")

print("plain")
..."""
    note, *printed = "".join(each["text"] for each in messages(code=code)["output"]).splitlines()
    assert note.startswith("(Not run") and "lines 5, 6, 8." in note
    assert printed == ["3.0", "6.0", "'σ'", "plain"]
    assert qb.sweep.__module__.endswith("sweep"), "the package is as it was"


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_each_example_of_a_state_or_a_drive_is_drawn_when_pasted_alone(example):
    assert "import" not in example
    assert ask(code=example).keys() - {"output", "progress", "growth"} == {"curves", "film", "verdict", "csv"}


@pytest.mark.slow
def test_a_blow_up_in_the_readers_code_is_shown_so_far_on_a_logarithmic_axis():
    sent = messages(code=f"qb.solve({BEATING}sigma=1.2), 9, 1e-4)\nprint('later')")
    assert sent["curves"][0]["t"][-1] == pytest.approx(3.921, abs=1e-3) and sent["curves"][0]["floor"] > 0
    assert sent["verdict"][0]["outcome"] == "blow-up"
    assert sent["output"][0]["text"].startswith("Line 1: BlowUpError") and "later" not in str(sent["output"])


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"values": {"sigma": "-1"}}, "sigma must be"),
        ({"values": {"pulse": "soon"}}, "pulse must be"),
        ({"code": "x = 1\nx / 0"}, "Line 2: ZeroDivisionError: division by zero\n    x / 0"),
        (
            {"code": f"\ndef pulse(t): return exp(t), 1\nqb.solve({BEATING}drive=pulse), t_end=1)"},
            "Line 2: drive raised NameError",
        ),
        ({"code": "\nx = ("}, "Line 2: SyntaxError: '(' was never closed\n    x = ("),
        ({"code": "qb.solve(until=3)"}, "Line 1: TypeError: missing a required argument: 'problem'"),
        ({"values": {"start": "packet", "speed": "1e5"}}, "speed must be a real number from -1000 to 1000"),
        ({"code": "qb.sweep({}, 'out')"}, "Line 1: This page cannot do a sweep"),
        (
            {"code": "from quantum_beating import plot_density\nplot_density(0)"},
            "Line 2: This page has no Matplotlib",
        ),
        ({"code": "sigma = float(input())"}, "Line 1: This page cannot ask for input"),
        ({"code": ">>> 1\n1\n>>> 1 / 0"}, "Line 3: ZeroDivisionError"),
        ({"code": "raise SystemExit('no')"}, "Line 1: SystemExit: no"),
    ],
)
def test_errors_are_messages(request_, message):
    assert ask(**request_)["error"]["text"].startswith(message)
