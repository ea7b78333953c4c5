"""The controls, the code, the address and the pictures describe one run, and a reader's work lasts."""

import json
import random
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from .live_reader import LAPTOP, NOTE_TEXTS, PHONE, QUICK, Reader

pytestmark = pytest.mark.slow
PRESETS = json.loads((Path(__file__).parents[2] / "book/_static/live/presets.json").read_bytes())
# What the random moves change: each parameter's word in a caption, its default, and texts to type.
MOVED = {
    "sigma": ("σ", 0.6, ["0.25", "0,35", ".125"]),
    "alpha": ("α", 0.1, ["0.5", "–0.2", "0.333"]),
    "t_end": ("final time", 200, ["30", "47.5", "4e1"]),
}


def assert_one_run(reader):
    if reader.page.evaluate("history.state.asked.code !== undefined"):
        reader.ending()
        assert reader.address == "" and all("your code" in caption for caption in reader.captions())
        assert reader.charges()[0][-1] == float(re.search(r"t_end=([\d.]+)", reader["code"].input_value())[1])
        return
    caption = reader["intensities"].locator(".live-owner")
    expect(reader["intensities"]).not_to_have_class("live-old")
    reader.page.wait_for_timeout(200)  # the address follows a slider after a moment
    named = dict(parse_qsl(reader.address))
    named = PRESETS[named["preset"]]["values"] if "preset" in named else named
    for name, (word, default, _) in MOVED.items():
        if name == "alpha" and named.get("start") == "packet":
            continue
        value = float(named.get(name, default))
        assert float(reader[name].input_value()) == value == float(reader[f"{name}-slider"].input_value())
        assert (
            float(re.search(rf"{word} = ([-+.\de]*\d)", " ".join(caption.inner_text().split()))[1]) == value
        )
        if reader["code-title"].inner_text() == "The same run in Python":
            assert float(re.search(rf"{name}=([-+.\de]+)", reader["code"].input_value())[1]) == value
        else:
            assert reader["unrun"].is_visible()


def test_after_each_of_many_random_moves_all_agree(browser, server):
    draw = random.Random(36)
    with Reader(browser, server.base, reduced_motion="reduce") as reader:
        reader.open(QUICK)
        reader.ending()

        def any_parameter():
            return draw.choice([name for name in MOVED if reader[name].is_visible()])

        def preset():
            reader.press(
                draw.choice(["It beats", "It traps itself", "A pulse kicks it", "A packet scatters"])
            )

        def slider():
            reader[f"{any_parameter()}-slider"].press(draw.choice(["ArrowLeft", "ArrowRight"]))

        def field():
            name = any_parameter()
            reader.type(name, draw.choice(MOVED[name][2]))

        def editor():
            reader.run_code(
                f"solve(Problem.beating(DoubleWell(3, -1, -1)), t_end={draw.randint(30, 39)}, tol=1e-3)"
            )

        def back():
            if reader.page.evaluate("navigation.canGoBack"):
                reader.page.go_back()

        moves = [preset, slider, field, back] * 5 + [editor] * 3 + [reader.page.reload] * 2
        draw.shuffle(moves)
        for move in moves:
            move()
            expect(reader["results"]).to_have_attribute("data-state", re.compile("."))
            assert_one_run(reader)
        assert reader.faults == []


def test_a_link_within_the_page_leaves_the_run_in_the_address_and_back_as_it_was(visit):
    reader = visit("preset=beats")
    reader.type("sigma", "0.25")
    address = reader.address
    reader.page.locator("#pst-skip-link a").press("Enter")
    expect(reader.page.locator("#main-content")).to_be_focused()
    reader.page.locator("article h1 .headerlink").dispatch_event("click")
    assert reader.address == address and "sigma=0.25" in address
    reader.page.go_back()
    expect(reader["sigma"]).to_have_value("0")
    reader.page.evaluate("location.hash = 'try-it-live'")
    reader.page.wait_for_url("**#preset=beats")


def test_values_outlast_another_start_another_method_code_and_a_reload(visit):
    reader = visit()
    reader.page.get_by_text("More parameters", exact=True).click()
    reader.type("alpha", "0.42")
    reader["method"].select_option("product")
    reader.type("steps", "300")
    reader["method"].select_option("adaptive")
    reader["start"].select_option("packet")
    reader.page.wait_for_url("**start=packet*")
    assert "alpha" not in reader.address and "steps" not in reader.address
    reader.run_code("print(1)")
    reader.page.reload()
    expect(reader["code"]).to_have_value("print(1)")
    reader.page.get_by_text("More parameters", exact=True).click()
    reader["start"].select_option("wells")
    reader["method"].select_option("paper")
    assert [reader[name].input_value() for name in ("sigma", "alpha", "steps")] == ["0.3", "0.42", "300"]


def test_every_presets_sliders_show_its_values_and_move_on_from_there(visit):
    reader = visit()
    for name, preset in PRESETS.items():
        reader.go(f"preset={name}")
        for parameter, value in preset["values"].items():
            if (slider := reader[f"{parameter}-slider"]).count():
                assert float(slider.input_value()) == float(value), (name, parameter)
    reader.go("preset=shaken")
    reader["t_end-slider"].press("ArrowLeft")
    reader["drive1-slider"].press("ArrowLeft")
    assert [reader[name].input_value() for name in ("t_end", "drive1")] == ["11990", "0.04"]


def test_a_dash_is_a_minus_in_the_field_the_code_and_the_address(visit):
    reader = visit()
    reader.page.get_by_text("More parameters", exact=True).click()
    reader.type("gamma1", "–0,6")
    assert reader["gamma1"].input_value() == "-0.6"
    assert "gamma1=-0.6" in reader.address and "gamma1=-0.6" in reader["code"].input_value()


def test_a_new_edit_does_not_destroy_the_one_before(visit):
    reader = visit()
    reader["code"].fill("# mine")
    reader["sigma-slider"].press("ArrowRight")
    reader["code"].press("#")
    second = reader["code"].input_value()
    reader.page.reload()
    expect(reader["code"]).to_have_value(second)
    for edit in ("# mine", second):
        reader.press("Bring back an earlier edit")
        expect(reader["code"]).to_have_value(edit)


def test_typing_outlasts_the_end_of_a_run_and_the_move_of_another_control(reader):
    reader.turn_to("sigma=0.7&t_end=90&tol=1e-4")
    reader["alpha"].fill("")
    reader["alpha"].press_sequentially("0.3")
    assert reader.ending() == "done"
    reader["t_end-slider"].evaluate("slider => (slider.value = 50, slider.dispatchEvent(new Event('input')))")
    reader.page.keyboard.type("5")
    reader.page.keyboard.press("Tab")
    assert reader.ending() == "done"
    assert reader.captions()[0].startswith("For σ = 0.7, α = 0.35, final time = 50,")


def test_back_does_not_start_code_again_that_was_stopped(visit):
    reader = visit()
    reader.run_code("while True: pass")
    reader.press("Stop this code")
    reader.press("It beats")
    reader.page.go_back()
    expect(reader["code"]).to_have_value("while True: pass")
    assert (reader.ending(), reader.address) == ("done", "preset=trapped") and reader["unrun"].is_visible()


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_back_from_the_manual_returns_to_the_editor(visit, viewport):
    reader = visit(viewport=viewport)
    link = reader["editor"].get_by_role("link")
    link.evaluate("link => link.scrollIntoView({block: 'center', behavior: 'instant'})")
    link.press("Enter")
    reader.page.wait_for_url("**/interface.html")
    reader.page.go_back()
    assert reader.ending() == "done"
    expect(link).to_be_focused()
    expect(link).to_be_in_viewport()


def test_keep_waits_for_the_run_that_is_named(reader):
    reader.go("preset=beats")
    reader["sigma"].fill("0.55")
    reader.press("Keep to compare")
    assert reader.ending() == "done"
    expect(reader["kept"]).to_have_text(re.compile("Kept: σ = 0.55, α = 0.7071.*particle"))
    reader["kept"].get_by_role("button").click()


def test_so_does_a_saved_picture(reader):
    reader.go("preset=trapped")
    reader.page.evaluate(NOTE_TEXTS)
    reader.type("t_end", "70")
    reader.type("sigma", "0.25")
    reader.download(reader["save"])
    legend = " ".join(reader.page.evaluate("[...written]"))
    assert "σ = 0.25" in legend and "σ = 0.3" not in legend and "Not finished" not in legend


def test_keep_waits_while_python_loads_and_says_if_that_run_never_comes(visit):
    reader = visit("sigma=0.123")
    reader.press("Keep to compare")
    expect(reader["keeping"]).to_contain_text(re.compile("σ = 0.123.*will be kept"))
    reader.go("preset=beats")
    expect(reader["keeping"]).to_contain_text(re.compile("σ = 0.123.*not kept"))
    expect(reader["kept"]).to_be_empty()


def test_kept_runs_last_as_long_as_the_tab(visit):
    reader = visit("preset=trapped")
    reader.press("Keep to compare")
    reader.go("preset=beats")
    both, legend = reader.picture("curves"), reader["kept"].inner_text()
    reader.page.goto(f"{reader.base}book/conclusion.html")
    reader.page.go_back()
    reader.page.reload()
    assert reader.ending() == "done"
    assert (reader.picture("curves"), reader["kept"].inner_text()) == (both, legend)
