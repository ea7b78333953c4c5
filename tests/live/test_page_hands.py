"""A finger and a keyboard serve as well as a mouse, and nothing is done by accident."""

import numpy as np
import pytest
from playwright.sync_api import expect

from .live_reader import PHONE

pytestmark = pytest.mark.slow


def touch(reader, name, right, down):
    """Put a finger on the far end of a slider, move it by so many pixels, and lift it."""
    reader[name].evaluate("slider => slider.scrollIntoView({block: 'center', behavior: 'instant'})")
    box, screen = reader[name].bounding_box(), reader.context.new_cdp_session(reader.page)
    x, y = box["x"] + (0.85 if name == "curves" else 0.9) * box["width"], box["y"] + box["height"] / 2
    screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    for share in np.linspace(0.05, 1, 20) if right or down else []:
        point = {"x": x + share * right, "y": y + share * down}
        screen.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.fixture
def phone(visit):
    return visit(viewport=PHONE, has_touch=True, is_mobile=True)


@pytest.mark.parametrize("name", ["sigma-slider", "moment"])
@pytest.mark.parametrize("right", [0, -60], ids=["straight", "slanted"])
def test_a_finger_that_scrolls_changes_nothing(phone, name, right):
    before = phone[name].input_value()
    touch(phone, name, right, -200)
    assert phone[name].bounding_box()["y"] < PHONE["height"] / 2 - 100
    assert (phone[name].input_value(), phone.address) == (before, "preset=trapped")


@pytest.mark.parametrize(("right", "low", "high"), [(0, 1, 1.2), (-60, 0.45, 0.75)], ids=["tap", "slide"])
def test_one_that_taps_or_slides_moves_the_slider(phone, right, low, high):
    touch(phone, "sigma-slider", right, 0)
    assert low < float(phone["sigma"].input_value()) <= high
    assert phone["sigma-slider"].input_value() == phone["sigma"].input_value()


def test_one_that_slides_along_the_curves_reads_them(phone):
    touch(phone, "curves", -100, 0)
    assert 60 < float(phone["reading-time"].inner_text().split()[-1]) < 140


def test_a_double_click_or_a_held_key_does_nothing_twice(visit):
    reader = visit()
    reader["longer"].dblclick()
    expect(reader["t_end"]).to_have_value("400")
    reader["stop"].dblclick()
    assert reader.ending() == "stopped"
    reader["longer"].focus()
    for _ in range(3):
        reader.page.keyboard.down("Enter")
    reader.page.keyboard.up("Enter")
    expect(reader["t_end"]).to_have_value("800")


def test_keys_read_the_curves_and_move_the_film(visit, well):
    reader = visit("preset=beats")
    for key in ("PageUp", "ArrowRight"):
        reader["curves"].press(key)
    expect(reader["reading-time"]).to_have_text("at t = 21")
    left = reader["reading-left"].inner_text()
    assert float(left) == pytest.approx(well.density(21, [-3], 0.7071)[0, 0], abs=6e-4)
    assert reader["curves"].get_attribute("aria-valuetext").startswith(f"t = 21, left well {left}")
    expect(reader["clock"]).to_have_text("t = 0")
    reader["curves"].press("Enter")
    expect(reader["clock"]).to_have_text("t = 21")


def test_a_button_that_has_done_its_work_does_not_drop_the_focus(visit):
    reader = visit()
    reader["keep"].press("Enter")
    expect(reader["keep"]).to_be_focused()
    reader["run"].press("Enter")
    reader["stop-code"].press("Enter")
    expect(reader["run"]).to_be_focused()
