"""Which run the live page makes: from its address, its presets and its controls."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

import quantum_beating as qb
from quantum_beating.live.controls import OWN_NUMBERS
from quantum_beating.parameters.decide import complete
from quantum_beating.parameters.values import RUN_DEFAULTS
from quantum_beating.site import opening_film as film

from .live_reader import QUICK, native

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
RELEASED = {
    address: run
    for path in sorted(ROOT.glob("tests/released/*/addresses.yaml"))
    for address, run in yaml.safe_load(path.read_text("utf-8")).items()
}
PRESETS = json.loads((ROOT / "book" / "_static" / "live" / "presets.json").read_bytes())


def assert_shows(reader, truth):
    """The file, and the code in the editor, are those of this solution."""
    t, q = reader.charges()
    assert t[-1] == truth.t_end and len(t) > 100
    assert abs(q - truth.charges(t)).max() < 1e-8
    assert abs(q - native(reader["code"].input_value()).charges(t)).max() < 1e-8


@pytest.mark.parametrize(
    "address",
    [
        "sigma=0.437&alpha=0.23&gamma2=-0.53&t_end=43",
        "sigma=0.31&a=2.7&dimension=3&t_end=4.3e+1&tol=1e-6",
        "sigma=0.27&drive1=0.21&drive2=-0.13&omega=0.77&feedback=0.8&beta=0.9&t_end=17&tol=1e-5",
        "sigma=0.41&method=product&steps=150&t_end=9",
    ],
    ids=["line", "space", "drive", "uniform"],
)
def test_the_file_and_the_code_agree_with_a_native_solve(reader, address):
    p = complete(dict(parse_qsl(address.replace("+", "%2B"))))

    def drive(t):
        return 1 + np.outer(np.sin(p["omega"] * t), [p["drive1"], p["drive2"]])

    well = qb.DoubleWell(p["a"], p["gamma1"], p["gamma2"], p["dimension"])
    problem = qb.Problem.beating(
        well, p["alpha"], p["beta"], p["sigma"], drive if p["omega"] else None, p["feedback"]
    )
    assert reader.go(address) == "done"
    assert_shows(reader, qb.solve(problem, p["t_end"], p["tol"], p["method"], p["steps"]))
    assert reader["density"].is_visible() == (p["dimension"] == 1) != reader["in-space"].is_visible()
    assert reader["film"].is_visible() and reader["drive1"].is_visible() == bool(p["omega"])
    expect(reader["estimate"]).to_have_text(re.compile(r"error of the charges q is \d"))


def test_so_they_do_for_a_packet_with_a_pulse_and_a_drive(reader):
    address = "start=packet&centre=-9&width=2&speed=1.4&coupling=-2&a=2&t_end=9&tol=1e-5"
    assert (
        reader.go(f"{address}&pulse=0.5&pulse_start=3&pulse_length=2&omega=1&drive1=0.1&drive2=0.2") == "done"
    )

    def drive(t):
        return (0.5 if 3 <= t < 5 else 1) * (1 + 0.1 * np.sin(t)), 1 + 0.2 * np.sin(t)

    assert_shows(reader, qb.solve(qb.Problem(qb.State.packet(2, -9, 2, 0.7), [-2, -2], 0.6, drive), 9, 1e-5))


@pytest.mark.parametrize("address", RELEASED)
def test_a_released_address_keeps_its_meaning(reader, well, address):
    problem, t_end, tol = RELEASED[address]
    truth = qb.solve(eval(problem, vars(qb) | {"WELL": well, "np": np}), t_end, tol)
    assert reader.go(address) == "done"
    t, q = reader.charges()
    assert t[-1] == t_end
    assert abs(q - truth.charges(t)).max() < truth.estimate_error()


def test_the_controls_have_the_packages_names_and_defaults(reader):
    reader.turn_to("t_end=1")
    own = {name: default for name, (default, _) in OWN_NUMBERS.items()}
    for name, default in (RUN_DEFAULTS | own | {"t_end": 1, "omega": 0.0}).items():
        shown = reader[name].input_value()
        assert (type(default)(shown) if shown else None) == default, name


def test_every_preset_is_stored_says_so_and_is_linked_from_the_book(reader, site):
    pages = "".join(path.read_text("utf-8") for path in site.glob("book/*.html"))
    assert set(re.findall(r'href="live.html#preset=([^"]*)"', pages)) == PRESETS.keys()
    for name, preset in PRESETS.items():
        assert reader.go(f"preset={name}") == "done"
        opening = f"Stored with the book, for σ = {preset['values']['sigma']}, "
        assert [caption.startswith(opening) for caption in reader.captions()] == [True] * 3
        assert reader.page.locator("#live-presets [aria-pressed=true]").count() == 1
        expect(reader["hint"]).to_contain_text(preset["hint"])


def test_two_presets_are_the_runs_of_the_front_page(reader):
    for name, sigma in zip(("beats", "trapped"), film.PANELS, strict=True):
        reader.go(f"preset={name}")
        t, q = reader.charges()
        truth = qb.solve(qb.Problem.beating(film.WELL, film.ALPHA, sigma=sigma), t[-1], 1e-6)
        assert abs(q - truth.charges(t)).max() < 2e-3  # the preset's α has four digits


@pytest.mark.parametrize(
    ("button", "own"), [("A pulse kicks it", "Pulse length"), ("A packet scatters", "Speed")]
)
def test_a_nudge_of_sigma_keeps_the_pulse_or_the_packet(reader, button, own):
    reader.go("preset=beats")
    reader.press(button)
    expect(reader.page.get_by_role("slider", name=own)).to_be_visible()
    before, sigma = reader["code"].input_value(), float(reader["sigma"].input_value())
    reader["sigma-slider"].press("ArrowRight")
    assert reader.ending() == "done"
    assert reader["code"].input_value() == before.replace(f"sigma={sigma}", f"sigma={sigma + 0.01}")
    t, q = reader.charges()
    assert abs(q - native(reader["code"].input_value()).charges(t)).max() < 1e-6


def test_back_undoes_a_preset_or_a_move_of_a_control(reader):
    reader.go(QUICK)
    reader["sigma-slider"].press("ArrowRight")
    reader.press("It beats")
    reader.press("It blows up")
    reader.page.go_back()
    expect(reader.page.get_by_role("button", name="It beats")).to_have_attribute("aria-pressed", "true")
    reader.page.go_back()
    expect(reader["sigma"]).to_have_value("0.21")
    assert reader.ending() == "done" and reader.captions()[0].startswith("For σ = 0.21, ")
    reader.page.go_back()
    expect(reader["sigma"]).to_have_value("0.2")


def test_an_address_that_the_page_has_yet_to_hear_of_is_not_overwritten(reader):
    """As after a second, quick Back. ``pushState`` stands for it, since that never tells the page."""
    reader.go(QUICK)
    address = reader.page.evaluate("""async () => {
        location.hash = "sigma=0.21&t_end=50&tol=1e-4";
        await new Promise(heard => addEventListener("hashchange", heard, { once: true }));
        history.pushState(null, "", "#preset=beats");
        await new Promise(later => setTimeout(later, 500));
        return location.hash;
    }""")
    assert address == "#preset=beats"


def test_a_hint_no_longer_speaks_of_a_run_that_was_changed(reader):
    reader.go("preset=trapped")
    expect(reader["hint"]).to_have_text(re.compile("^It traps itself"))
    reader.type("sigma", "0.1")
    expect(reader["hint"]).to_have_text(re.compile("^You began with “It traps itself”"))


@pytest.mark.parametrize(("preset", "warned"), [("paper-0.9", False), ("paper-0.98", True)])
def test_an_error_that_could_be_seen_gets_a_warning(reader, preset, warned):
    reader.go(f"preset={preset}")
    assert ("do not trust" in reader["estimate"].inner_text()) == warned


def test_one_button_runs_twice_as_long(reader):
    reader.go("sigma=0.2&t_end=25&method=product&steps=60")
    reader.press("Run twice as long")
    assert reader.ending() == "done"
    t, _ = reader.charges()
    assert (t[-1], len(t)) == (50, 121)


def test_slow_curves_grow_and_a_dragged_slider_takes_over_without_a_new_python(reader, well):
    reader.go("sigma=0.2&t_end=2000&tol=1e-3")
    workers = len(reader.workers)
    reader.type("sigma", "0.98")
    expect(reader["intensities"].locator(".live-owner")).to_contain_text(re.compile("0.98.*Not finished"))
    seen = set()
    while len(seen) < 3:
        seen.add(reader.picture("curves"))
        assert reader["results"].get_attribute("data-state") == "busy"
    for key in ["ArrowLeft", "End", *["PageDown"] * 10]:
        reader["sigma-slider"].press(key, delay=200)
    reader.type("t_end", "50")
    for _ in range(12):
        reader["sigma-slider"].press("ArrowRight")
    assert reader.ending() == "done"
    assert reader.captions() == ["For σ = 0.12, α = 0.1, final time = 50, tolerance = 1e-3."] * 3
    assert reader.address == "sigma=0.12&t_end=50&tol=1e-3"
    assert_shows(reader, qb.solve(qb.Problem.beating(well, sigma=0.12), 50, 1e-3))
    assert len(reader.workers) == workers


def test_a_screen_reader_hears_of_the_start_and_the_end(reader):
    reader.go(QUICK)
    reader.page.evaluate("""() => {
        window.spoken = [];
        const regions = document.querySelectorAll("#live-page :is([role=status], [role=alert], [aria-live])");
        for (const region of regions) {
            const listen = () => region.textContent && spoken.push(region.textContent);
            new MutationObserver(listen).observe(region, { subtree: true, childList: true });
        }
    }""")
    reader.go("sigma=0.85&tol=1e-6")
    start, end = reader.page.evaluate("spoken")
    assert start == "Working…" and end.startswith("Verdict: trapped ")


@pytest.mark.parametrize(
    "extra",
    [
        "code=print('MARK')",
        "alpha=<b id=MARK>",
        "method=MARK",
        "start=MARK",
        "preset=MARK",
        "preset=constructor",
        "speed=2",
        "__proto__=1",
        "a=3);MARK(",
        "a=%",
    ],
)
def test_only_numbers_and_known_names_are_taken_from_an_address(reader, extra):
    reader.turn_to(f"{QUICK}&{extra}")
    expect(reader["left-out"]).to_be_visible()
    reader.page.wait_for_url(f"**#{QUICK}")
    assert "MARK" not in reader.page.locator("article").inner_html() + reader["code"].input_value()
