"""A message stands where its cause is, on any screen, and a warning goes wherever its run goes."""

import pytest
from playwright.sync_api import expect

from .live_reader import LAPTOP, PHONE

pytestmark = pytest.mark.slow


@pytest.fixture(params=[LAPTOP, PHONE], ids=["laptop", "phone"])
def anywhere(reader, request):
    """On each kind of screen, with all controls open. A stored, linear run is the quickest to start from."""
    reader.page.set_viewport_size(request.param)
    reader.go("preset=beats")
    reader["controls"].locator("details").evaluate("more => more.open = true")
    yield reader
    reader["controls"].locator("details").evaluate("more => more.open = false")
    reader.page.set_viewport_size(LAPTOP)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("sigma", "-1", "σ must be a real number from 0 to 10, not -1.0"),
        ("t_end", "1e9", "; final time up to about"),
        ("a", "1", "one bound state"),
        ("tol", "5", "Tolerance must be"),
    ],
)
def test_the_packages_refusal_stands_beneath_its_field_until_that_is_mended(anywhere, name, value, message):
    good = anywhere[name].input_value()
    anywhere.type(name, value)
    assert anywhere.ending() == "failed"
    expect(anywhere.message(name)).to_contain_text(message)
    expect(anywhere.message(name)).to_be_in_viewport(ratio=1)
    assert anywhere.page.locator("a[download='charges.csv']").count() == 0
    assert all(
        caption.startswith("Stored with the book, for σ = 0, α = 0.7071,") for caption in anywhere.captions()
    )
    assert anywhere.page.locator(".live-old").count() == 3
    for _ in range(2):
        anywhere["alpha-slider"].press("ArrowRight")
        assert anywhere.ending() == "failed"
        expect(anywhere.message(name)).to_contain_text(message)
        expect(anywhere["echo"]).to_contain_text(message)
        expect(anywhere["echo"]).to_be_in_viewport()
    anywhere.type(name, good)
    assert anywhere.ending() == "done" and anywhere.page.locator("[aria-invalid]").count() == 0


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sigma", "", "Power σ needs a value, such as 0.6. Until then the run has 0."),
        ("gamma2", "soon", "needs to be one number"),
        ("t_end", "1,000", "1,000 is ambiguous: write 1000 or 1."),
    ],
)
def test_what_is_no_number_starts_no_run_and_stays_in_its_field(anywhere, name, text, message):
    anywhere.type(name, text)
    expect(anywhere.message(name)).to_be_in_viewport(ratio=1)
    assert (anywhere.ending(), anywhere.address) == ("done", "preset=beats")
    anywhere["alpha-slider"].press("ArrowRight")
    assert anywhere.ending() == "done" and anywhere[name].input_value() == text
    expect(anywhere.message(name)).to_contain_text(message)


def test_a_bad_value_in_an_address_is_found_among_the_folded_controls(anywhere):
    anywhere["controls"].locator("details").evaluate("more => more.open = false")
    assert anywhere.go("t_end=5&tol=7") == "failed"
    expect(anywhere.message("tol")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("name", ["sigma", "gamma2"])
def test_the_status_can_be_seen_from_the_slider_that_was_moved(anywhere, name):
    anywhere[f"{name}-slider"].press("ArrowRight")
    assert anywhere.ending() == "done"
    echo = anywhere["controls"].locator(f".live-control:has(#live-{name}) #live-echo")
    status = echo if echo.count() else anywhere["status"]
    expect(status).to_have_text(anywhere["status"].inner_text())
    for element in (status, anywhere[f"{name}-slider"]):
        expect(element).to_be_in_viewport()


@pytest.mark.parametrize("kept", [False, True])
def test_a_warning_goes_with_its_run_into_the_legend_and_the_saved_picture(visit, kept):
    reader = visit("preset=paper-0.98")
    assert reader.ending() == "done" and all("do not trust" in caption for caption in reader.captions())
    if kept:
        reader.press("Keep to compare")
        reader.go("preset=beats")
        expect(reader["kept"]).to_contain_text("do not trust")
        assert "trust" not in "".join(reader.captions())
    reader.download(reader["save"])
    assert "do not trust the details" in " ".join(" ".join(reader.page.evaluate("[...written]")).split())
