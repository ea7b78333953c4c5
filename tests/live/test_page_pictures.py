"""What the live page shows, and what a reader can do with it. Stored runs are enough for that."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from .live_reader import LAPTOP, PHONE

pytestmark = pytest.mark.slow
BLUE, ORANGE, PULSE = (0, 114, 178), (200, 85, 0), (249, 240, 191)


def pixels(image):
    image = image.convert("RGBA")
    return np.asarray(Image.alpha_composite(Image.new("RGBA", image.size, "white"), image))[..., :3].astype(
        int
    )


def canvas(reader, name):
    return pixels(Image.open(io.BytesIO(base64.b64decode(reader.picture(name).partition(",")[2]))))


def where(colour, picture):
    """The rows and the columns that have it."""
    return np.nonzero(abs(picture - colour).max(axis=2) < 12)


def place(reader, plot, share):
    """The point at a share of the time axis."""
    over = reader[plot].locator(".u-over")
    over.scroll_into_view_if_needed()
    box = over.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


@pytest.mark.parametrize(
    ("viewport", "parts"),
    [
        (LAPTOP, ("film", "masses", "curves", "sigma-slider")),
        (PHONE, ("film", "masses", "sigma-slider")),
    ],
    ids=["laptop", "phone"],
)
def test_the_first_screen_holds_the_particle_and_sigma(visit, viewport, parts):
    reader = visit(viewport=viewport)
    for name in parts:
        expect(reader[name]).to_be_in_viewport(ratio=1)


def test_another_run_has_a_stored_one_in_its_place_faded_and_named(visit):
    reader = visit("sigma=0.123")
    assert all(caption.startswith("Stored with the book, for σ = 0.3,") for caption in reader.captions())
    assert reader.page.locator(".live-old").count() == 3
    assert len(where(BLUE, canvas(reader, "curves"))[0]) > 100 and not reader["verdict"].is_visible()


def test_the_film_plays_and_pauses(visit):
    reader = visit(reduced_motion="no-preference")
    expect(reader["play"]).to_have_text("Pause")
    reader["moment"].press("End")
    expect(reader["clock"]).to_have_text("t = 200")
    expect(reader["play"]).to_have_text("Play")
    last = reader.picture("film")
    reader["play"].press("Enter")
    expect(reader["clock"]).not_to_have_text("t = 200")
    reader["play"].press("Enter")
    expect(reader["play"]).to_have_text("Play")
    assert reader.picture("film") != last


def test_the_fuller_well_is_drawn_deeper_and_has_more_of_the_bar(visit):
    reader = visit("preset=paper-0.8")
    for share, fuller in ((0.155, "left"), (0.9, "right")):
        reader.page.mouse.click(*place(reader, "curves", share))
        film = canvas(reader, "film")
        left, right = (where(colour, film)[0].max() for colour in (BLUE, ORANGE))
        assert (left > right) == (fuller == "left")
    widths = [reader[f"bar-{name}"].bounding_box()["width"] for name in ("left", "right", "away")]
    percents = [int(reader[f"share-{name}"].inner_text()[:-1]) for name in ("left", "right", "away")]
    assert sum(percents) == 100 and percents[1] > 50 > percents[2] > percents[0]
    assert np.divide(widths, sum(widths)) == pytest.approx(np.divide(percents, 100), abs=0.01)


@pytest.mark.parametrize("plot", ["curves", "map"])
def test_pointing_reads_the_values_and_a_click_moves_the_film(visit, well, plot):
    reader = visit("preset=beats")
    reader.page.mouse.move(*place(reader, plot, 0.1))
    expect(reader["reading-time"]).to_have_text("at t = 20")
    values = [float(reader[f"reading-{side}"].inner_text()) for side in ("left", "right")]
    assert values == pytest.approx(well.density(20, [-3, 3], 0.7071)[0], abs=6e-4)
    pointers = [each.bounding_box()["x"] for each in reader.page.locator(".live-pointer").all()]
    assert pointers == pytest.approx([place(reader, plot, 0.1)[0]] * 2, abs=1.5)
    expect(reader["clock"]).to_have_text("t = 0")
    reader.page.mouse.click(*place(reader, plot, 0.25))
    expect(reader["clock"]).to_have_text("t = 50")
    expect(reader["share-right"]).to_have_text("94%")


def test_the_pulse_and_the_last_crossing_are_marked(visit):
    reader = visit("preset=pulse")
    _, columns = where(PULSE, canvas(reader, "curves")[20:40])
    origin = reader["curves"].bounding_box()["x"]
    ends = [place(reader, "curves", t / 200)[0] - origin for t in (20, 30)]
    assert [columns.min(), columns.max()] == pytest.approx(ends, abs=2)
    assert {"pulse", "last crossing"} <= set(reader.page.evaluate("[...written]"))


def test_a_blow_up_has_a_logarithmic_axis(visit):
    reader = visit("preset=blow-up")
    expect(reader["status"]).to_contain_text("blows up")
    blue, _ = where(BLUE, canvas(reader, "curves")[:, :200])
    orange, _ = where(ORANGE, canvas(reader, "curves")[:, :200])
    assert orange.min() > blue.max(), "on a linear axis, the early curves would be one flat line"
    assert {"intensity, logarithmic", "0.1", "1000"} <= set(reader.page.evaluate("[...written]"))


def test_a_kept_run_stays_under_the_next_and_is_saved_with_it(visit, well):
    reader = visit("preset=beats")
    alone = reader.picture("curves")
    reader.go("preset=trapped")
    reader.press("Keep to compare")
    expect(reader["keep"]).to_be_disabled()
    reader.go("preset=beats")
    assert reader.picture("curves") != alone
    expect(reader["kept"]).to_contain_text(re.compile("Kept: σ = 0.3, α = 0.7071.*stayed"))
    values = list(map(float, reader["kept"].locator("b").inner_text().split()))
    assert values == pytest.approx(well.density(0, [-3, 3], 0.7071)[0], rel=0.01)

    reader.page.emulate_media(color_scheme="dark")
    reader.page.evaluate("written.clear()")
    saved = pixels(Image.open(reader.download(reader["save"])))
    legend = " ".join(reader.page.evaluate("[...written]"))
    assert (
        "σ = 0, α = 0.7071, final time = 200, half distance = 3, γ₁ = -0.5" in legend
        and "σ = 0.3, α = 0.7071" in legend
    )
    assert saved[0, 0].tolist() == [255] * 3
    pale = np.add(255, 0.35 * np.subtract(BLUE, 255))
    assert where(pale, saved[:150])[0].size > 300 and where(BLUE, saved[:150])[0].size == 0
    assert where(BLUE, saved[150:400])[0].size > 300

    reader.page.emulate_media(color_scheme="light")
    reader["kept"].get_by_role("button").click()
    assert reader.picture("curves") == alone


def test_a_locale_that_is_no_valid_tag_still_gets_its_curves(visit):
    reader = visit()
    reader.page.add_init_script(
        "Object.defineProperty(Navigator.prototype, 'language', {get: () => 'en-US@posix'})"
    )
    reader.page.reload()
    assert reader.ending() == "done" and len(where(BLUE, canvas(reader, "curves"))[0]) > 100


def test_a_narrow_dark_phone(visit):
    reader = visit("preset=pulse")
    light = reader.picture("curves")
    reader.page.emulate_media(color_scheme="dark")
    expect(reader.page.locator("html")).to_have_attribute("data-theme", "dark")
    assert reader.picture("curves") != light
    reader.page.set_viewport_size({"width": 320, "height": 640})
    reader.press("Keep to compare")
    reader.page.get_by_text("More parameters", exact=True).click()
    for element in reader.page.locator("#live-page :is(canvas, input, select, textarea):visible").all():
        box = element.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 320
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 320


@pytest.mark.parametrize(("button", "done"), [("Keep to compare", "kept"), ("Save picture", "saved")])
def test_a_run_that_was_stopped_is_not_promised(visit, button, done):
    reader = visit("sigma=0.25")
    reader.press(button)
    expect(reader["keeping"]).to_contain_text(f"will be {done} once")
    reader.press("Stop")
    expect(reader["keeping"]).to_contain_text(f"was not finished, and so not {done}")
    reader.press(button)
    expect(reader["keeping"]).to_contain_text(f"cannot be {done}")


def test_the_map_has_its_own_times_beside_a_longer_run_that_is_kept(visit):
    reader = visit("preset=blow-up")
    reader.ending()
    alone = reader.picture("map")
    reader.go("preset=trapped")
    reader.press("Keep to compare")
    reader.go("preset=blow-up")
    assert reader.picture("map") == alone


def test_twice_as_long_replaces_a_final_time_that_is_no_number(visit):
    reader = visit("sigma=0.25&t_end=30")
    reader.type("t_end", "abc")
    reader.press("Run twice as long")
    expect(reader["t_end"]).to_have_value("60")
    expect(reader["t_end-message"]).to_be_hidden()


def test_a_slider_stays_where_it_is_when_the_hint_grows(visit):
    reader = visit("preset=trapped", viewport={"width": 375, "height": 667})
    before = reader["sigma-slider"].bounding_box()["y"], reader["hint"].bounding_box()["height"]
    reader["sigma-slider"].evaluate(
        "slider => { slider.value = 0.5; slider.dispatchEvent(new Event('input')); }"
    )
    assert reader["hint"].bounding_box()["height"] > before[1]
    assert reader["sigma-slider"].bounding_box()["y"] == pytest.approx(before[0], abs=1)
