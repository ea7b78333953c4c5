"""The answers to the live page's requests."""

import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest

from quantum_beating.live import browser_boot, session

AS_IN_A_BROWSER = """
import json, sys
sys.modules.update(dict.fromkeys(["yaml", "matplotlib", "IPython", "filelock", "psutil"]))
sys.path.append(sys.argv[1])
import browser_boot
from quantum_beating.live import session
session.answer(sys.argv[2], lambda kind, text: kind in ("csv", "error") and print(text, file=sys.__stdout__))
"""


def ask(**request):
    answers = {}
    session.answer(json.dumps(request), lambda kind, text: answers.update({kind: json.loads(text)}))
    return answers


@pytest.mark.parametrize("more", [{"gamma2": -0.9}, {"dimension": 3, "drive1": 0.2, "omega": 1}])
def test_it_needs_only_numpy(shell, more):
    request = {"parameters": {"t_end": "20", "tol": "1e-7", "sigma": "0,4"} | more}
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
    answers = ask(parameters={"sigma": 0, "alpha": 0.6})
    curves, density = answers["intensities"], answers["density"]
    exact = well.density(curves["t"], [-3, 3], 0.6).T
    np.testing.assert_allclose([curves["left"], curves["right"]], exact, atol=1e-8)
    x = np.add.outer(density["x"], np.linspace(-0.475, 0.475, 20) * (density["x"][1] - density["x"][0]))
    means = well.density(density["t"], x.ravel(), 0.6).reshape(-1, *x.shape).mean(axis=2)
    np.testing.assert_allclose(density["rows"], means, atol=1e-4)
    assert answers["verdict"]["headline"] == "The particle changed sides between t = 100 and 200."


def test_a_blow_up_in_the_readers_code_is_shown_so_far():
    answers = ask(code="import quantum_beating as qb\nprint('hello', end='')\n"
        "qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=1.2), 9, 1e-4)")  # fmt: skip
    assert answers["intensities"]["t"][-1] == pytest.approx(3.921, abs=1e-3)
    assert answers["verdict"]["outcome"] == "blow-up"


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"parameters": {"sigma": "-1"}}, "sigma must be"),
        ({"code": "x = 1\nx / 0"}, "Line 2: ZeroDivisionError"),
        (
            {
                "code": "import quantum_beating as qb\n"
                "def pulse(t): return exp(t), 1\n"
                "qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), drive=pulse), t_end=1)"
            },
            "Line 2: drive raised NameError",
        ),
        ({"code": "x = ("}, "SyntaxError"),
        ({"code": "pass"}, "the code must end with"),
    ],
)
def test_errors_are_messages(request_, message):
    assert ask(**request_)["error"]["message"].startswith(message)
