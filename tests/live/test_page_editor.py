"""A reader's own code on the live page."""

import doctest
from pathlib import Path

import pytest
from helpers import blocks
from playwright.sync_api import expect

import quantum_beating as qb

from .live_reader import QUICK, native

pytestmark = pytest.mark.slow
EXAMPLES = blocks(Path(__file__).parents[2] / "book" / "manual" / "interface.md", "python")[1:-1]


def test_edited_code_runs_and_is_never_lost(reader):
    reader.go(QUICK)
    code = reader["code"].input_value().replace("sigma=0.2", "sigma=0.25") + "print('<b>', 6 * 7)"
    reader.run_code(code)
    assert reader.ending() == "done"
    expect(reader["output"]).to_have_text("<b> 42")
    assert all("your code" in caption for caption in reader.captions()) and reader.address == ""
    t, q = reader.charges()
    assert abs(q - native(code).charges(t)).max() < 1e-8

    reader.press("It beats")
    reader.press("Bring back my edit")
    assert reader["code"].input_value() == code
    reader.page.reload()
    expect(reader["code"]).to_have_value(code)
    assert reader.ending() == "done" and reader["output"].is_hidden()
    reader.page.go_back()
    expect(reader["output"]).to_have_text("<b> 42")


def test_the_manuals_square_pulse_below_the_code_is_what_is_drawn(reader):
    reader.go(QUICK)
    (pulse,) = (example for example in EXAMPLES if "kicked" in example)
    reader.run_code(reader["code"].input_value() + pulse)
    assert reader.ending() == "done"
    assert reader.charges()[0][-1] == 40
    expect(reader["curves"]).to_be_in_viewport()


def test_the_manuals_states_and_drives_work_when_pasted_alone(reader):
    """Each is drawn in ``test_session``. Here they only have to run with what the browser has."""
    reader.run_code("".join(EXAMPLES))
    assert reader.ending() == "done"
    expect(reader["in-space"]).to_be_visible()


def examples_of_the_reference(reader, server):
    """As a reader would copy them from the page."""
    page = reader.context.new_page()
    page.goto(f"{server.base}book/manual/interface.html")
    texts = page.locator("dl.py .highlight pre").all_inner_texts()
    page.close()
    return texts


def test_every_example_of_the_reference_prints_what_it_shows_or_says_why_not(reader, server):
    examples = examples_of_the_reference(reader, server)
    assert len(examples) >= len(qb.__all__)
    beyond = []
    for example in examples:
        reader.run_code(example)
        if reader.ending() == "failed":
            beyond.append(reader["code-error"].inner_text())
            continue
        printed = reader["output"].inner_text()
        for step in doctest.DocTestParser().get_examples(example):
            shown = step.exc_msg.rpartition("errors.")[2] if step.exc_msg else step.want
            assert doctest.OutputChecker().check_output(f"...{shown.strip()}...", printed, doctest.ELLIPSIS)
    assert len(beyond) == 4 and all("cannot do a sweep" in message for message in beyond[:2])
    assert all("no Matplotlib" in message for message in beyond[2:])


def test_what_was_solved_before_an_error_is_drawn_and_run_again_runs_the_mended_code(reader):
    reader.go(QUICK)
    code = reader["code"].input_value().replace("t_end=50", "t_end=40")
    reader.run_code(code + "print(solutoin)")
    assert reader.ending() == "failed"
    expect(reader["code-error"]).to_contain_text("NameError")
    assert reader.charges()[0][-1] == 40 and reader.page.locator(".live-old").count() == 0
    reader["code"].fill(code + "print('mended')")
    reader.press("Run again")
    assert reader.ending() == "done" and reader["code-error"].is_hidden()
    expect(reader["output"]).to_have_text("mended")


def test_code_that_only_prints_leaves_the_pictures(reader):
    reader.go("preset=beats")
    reader.run_code("print('hi', np.random.default_rng(1).integers(1), qb.DoubleWell(3, -1, -1).a)")
    assert reader.ending() == "done"
    expect(reader["output"]).to_have_text("hi 0 3.0")
    expect(reader["output"]).to_be_in_viewport()
    assert reader.page.locator(".live-old").count() == 0 and reader["verdict"].is_visible()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\nx / 0", "Line 2: ZeroDivisionError"),
        ("import scipy", "Line 1: ModuleNotFoundError: No module named 'scipy'. In the browser, code can"),
        ("from scipy.optimize import brentq", "Line 1: ModuleNotFoundError"),
        ("qb.solve(qb.Problem.beating(qb.DoubleWell(3, -1, -1)), -1)", "Line 1: t_end must be"),
    ],
)
def test_an_error_appears_beside_the_editor(reader, code, message):
    reader.run_code(code)
    assert reader.ending() == "failed"
    expect(reader["code-error"]).to_contain_text(message)
    expect(reader["code-error"]).to_be_in_viewport()
    expect(reader["code"]).to_be_in_viewport()


def test_a_long_solve_gives_way_without_a_new_python(reader):
    reader.go(QUICK)
    workers = len(reader.workers)
    reader.run_code("qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.98), 5000)")
    expect(reader["intensities"].locator(".live-owner")).to_contain_text("your code. Not finished")
    assert reader.go(QUICK) == "done"
    assert len(reader.workers) == workers


def test_endless_code_does_not_hold_up_the_next_run(reader):
    reader.run_code("print('begun')\nwhile True: pass")
    expect(reader["output"]).to_have_text("begun")
    with reader.workers[-1].expect_event("close"):
        reader.turn_to(QUICK)
    assert reader.ending() == "done"


def test_endless_code_can_be_stopped_and_all_that_it_printed_shows(reader):
    reader.run_code("for n in range(60): print(n, n * n)\nprint('the last', end='')\nwhile True: pass")
    expect(reader["output"]).to_contain_text("59 3481\nthe last")
    with reader.workers[-1].expect_event("close"):
        reader.press("Stop this code")
        assert reader.ending() == "stopped"
    assert reader["output"].inner_text().splitlines() == [*(f"{n} {n * n}" for n in range(60)), "the last"]
    assert reader.go(QUICK) == "done"


def test_a_long_output_is_cut_at_a_line_and_says_so(reader):
    reader.run_code("for n in range(1001): print(n, f'{n / 7:.15f}', f'{n / 3:.9f}')")
    assert reader.ending() == "done"
    note, *rows = reader["output"].inner_text().splitlines()
    assert "left out" in note and 300 < len(rows) < 1001
    assert rows == [f"{n} {n / 7:.15f} {n / 3:.9f}" for n in range(1001 - len(rows), 1001)]


def test_code_that_prints_for_ever_can_be_stopped(reader):
    reader.run_code("n = 0\nwhile True: print(n := n + 1)")
    expect(reader["output"]).to_contain_text("left out")
    reader.press("Stop this code")
    assert reader.go(QUICK) == "done"
