"""The live page of the built site, in Chromium. LIVE_SITE may name another site than ``_build/html``.

Python takes seconds to start, so most tests share one page, and change its address.
"""

import json
import os
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, quote, urlsplit

import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

import quantum_beating as qb
from quantum_beating.parameters.decide import complete
from quantum_beating.parameters.values import RUN_DEFAULTS

pytestmark = pytest.mark.slow
PATIENCE = 120_000  # ms; only a failure takes this long
QUICK = "sigma=0.2&t_end=5&tol=1e-5"
ENDLESS = "print('begun')\nwhile True: pass"
RELEASED = yaml.safe_load((Path(__file__).parents[1] / "released" / "1.2.0" / "addresses.yaml").read_text())


@pytest.fixture(scope="module")
def site(root, unavailable):
    folder = Path(os.environ.get("LIVE_SITE") or root / "_build" / "html").resolve()
    manifest = folder / "_static" / "live" / "runtime" / "manifest.json"
    if not (manifest.exists() and json.loads(manifest.read_text())):
        unavailable("the tests of the live page need `quantum-beating build --live` first")
    return folder


@pytest.fixture(scope="module")
def served(site):
    """The address of the site, under a sub-path of a plain server on this machine."""
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{quote(site.name)}/"
        server.shutdown()


def watched(browser, base):
    """A new page, what goes wrong in it, and what it and its workers load. Outside requests are faults."""
    context, faults, loaded = browser.new_context(), [], set()

    def guard(route):
        if route.request.url.startswith(base):
            loaded.add(route.request.url.removeprefix(base).partition("?")[0])
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    context.route("**/*", guard)
    context.set_default_timeout(PATIENCE)
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    return page, faults, loaded


@pytest.fixture(scope="module")
def shared(browser, served):
    page, faults, loaded = watched(browser, served)
    page.goto(f"{served}book/live.html#sigma=0.123&t_end=7&tol=1e-5")
    assert ending(page) == "done"
    assert "σ = 0.123, α = 0.1, t_end = 7," in owners(page)[0]
    yield page, faults, loaded
    page.context.close()


@pytest.fixture
def page(shared):
    page, faults, _ = shared
    faults.clear()
    yield page
    assert faults == []


def ending(page):
    """Wait for the run to end, and say how it did."""
    return page.wait_for_selector("#live-results[data-state]:not([data-state=busy])").get_attribute(
        "data-state"
    )


def go(page, address):
    page.evaluate(
        """address => new Promise(changed => {
            history.replaceState(null, "", "#top");
            addEventListener("hashchange", changed, { once: true });
            location.hash = address;
        }).then(() => null)""",
        address,
    )
    return ending(page)


def run_code(page, code):
    page.locator("#live-code").fill(code)
    page.get_by_role("button", name="Run this code").click()


def owners(page):
    return page.locator(".live-owner:visible").all_inner_texts()


def downloaded(page):
    """The times and the charges in the file."""
    with page.expect_download() as download:
        page.locator('a[download="charges.csv"]').click()
    header, *rows = Path(download.value.path()).read_text().splitlines()
    assert header == "t,re_q1,im_q1,re_q2,im_q2"
    table = np.loadtxt(rows, delimiter=",")
    return table[:, 0], table[:, 1::2] + 1j * table[:, 2::2]


def native(code):
    exec(code, names := {})
    return names["solution"]


@pytest.mark.parametrize(
    "address",
    [
        "sigma=0.437&alpha=0.23&gamma2=-0.53&t_end=13",
        "sigma=0.31&a=2.7&dimension=3&t_end=2.3e+1",
        "sigma=0.27&drive1=0.21&drive2=-0.13&omega=0.77&feedback=0.8&beta=0.9&t_end=7",
        "sigma=0.41&method=product&steps=150&t_end=9",
    ],
    ids=["line", "space", "drive", "uniform"],
)
def test_the_file_and_the_code_agree_with_a_native_solve(page, address):
    p = complete(dict(parse_qsl(address.replace("+", "%2B"))))

    def drive(t):
        return 1 + np.outer(np.sin(p["omega"] * t), [p["drive1"], p["drive2"]])

    well = qb.DoubleWell(p["a"], p["gamma1"], p["gamma2"], p["dimension"])
    problem = qb.Problem.beating(
        well, p["alpha"], p["beta"], p["sigma"], drive if p["omega"] else None, p["feedback"]
    )
    truth = qb.solve(problem, p["t_end"], p["tol"], p["method"], p["steps"])
    assert go(page, address) == "done"
    t, q = downloaded(page)
    assert t[-1] == p["t_end"] and len(t) > 100
    assert abs(q - truth.charges(t)).max() < 1e-8
    assert abs(q - native(page.locator("#live-code").input_value()).charges(t)).max() < 1e-8
    assert page.locator("#live-density").is_visible() == (p["dimension"] == 1)
    expect(page.locator("#live-estimate")).to_have_text(re.compile(r"error of the charges is \d"))


@pytest.mark.parametrize("address", RELEASED)
def test_a_released_address_keeps_its_meaning(page, well, address):
    problem, t_end, tol = RELEASED[address]
    truth = qb.solve(eval(problem, vars(qb) | {"WELL": well}), t_end, tol)
    assert go(page, address) == "done"
    t, q = downloaded(page)
    assert t[-1] == t_end
    assert abs(q - truth.charges(t)).max() < truth.estimate_error()


def test_the_controls_have_the_packages_names_and_defaults(page):
    go(page, "t_end=1")
    for name, default in (RUN_DEFAULTS | {"t_end": 1}).items():
        shown = page.locator(f"#live-{name}").input_value()
        assert (type(default)(shown) if shown else None) == default, name


def test_the_newest_request_wins_and_the_keyboard_makes_it(page):
    go(page, QUICK)
    page.get_by_role("slider", name="Power σ").focus()
    for _ in range(12):
        page.keyboard.press("ArrowRight")
    assert ending(page) == "done"
    assert [owner.startswith("For σ = 0.32, ") and "sketch" not in owner for owner in owners(page)] == [
        True
    ] * 3
    assert urlsplit(page.url).fragment == "sigma=0.32&t_end=5&tol=1e-5"
    t, q = downloaded(page)
    truth = qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.32), 5, 1e-5)
    assert abs(q - truth.charges(t)).max() < 1e-8


def test_the_film_plays_and_pauses(page):
    go(page, QUICK)
    clock, button = page.locator("#live-clock"), page.locator("#live-play")
    page.locator("#live-moment").press("End")
    expect(clock).to_have_text("t = 5")
    expect(button).to_have_text("Play")
    last = page.locator("#live-film canvas").evaluate("canvas => canvas.toDataURL()")
    button.press("Enter")
    expect(clock).not_to_have_text("t = 5")
    button.press("Enter")
    expect(button).to_have_text("Play")
    assert page.locator("#live-film canvas").evaluate("canvas => canvas.toDataURL()") != last


def test_edited_code_runs_and_is_never_lost(page):
    go(page, QUICK)
    code = page.locator("#live-code").input_value().replace("sigma=0.2", "sigma=0.25") + "print('<b>', 6 * 7)"
    run_code(page, code)
    assert ending(page) == "done"
    expect(page.locator("#live-output")).to_have_text("<b> 42")
    assert all("your code" in owner for owner in owners(page))
    t, q = downloaded(page)
    assert abs(q - native(code).charges(t)).max() < 1e-8
    page.wait_for_url("**/live.html")
    go(page, QUICK)
    page.get_by_role("button", name="Bring back my edit").click()
    assert page.locator("#live-code").input_value() == code
    run_code(page, "x = 1\nx / 0")
    assert ending(page) == "failed"
    expect(page.locator("#live-error")).to_contain_text("Line 2: ZeroDivisionError")


def test_an_example_in_code_is_addressed_by_its_number(page):
    assert go(page, "preset=9") == "done"
    expect(page.get_by_role("button", name="Square pulse")).to_have_attribute("aria-pressed", "true")
    assert all("Square pulse" in owner for owner in owners(page))


@pytest.mark.parametrize(("name", "value"), [("sigma", "-1"), ("t_end", "soon"), ("t_end", "1,000")])
def test_a_bad_value_gets_the_packages_message(page, name, value):
    go(page, QUICK)
    page.locator(f"#live-{name}").fill(value)
    page.keyboard.press("Enter")
    assert ending(page) == "failed"
    with pytest.raises(ValueError, match=name) as refusal:
        complete({name: value})
    expect(page.locator("#live-error")).to_have_text(str(refusal.value))
    assert page.locator("a[download='charges.csv']").count() == 0
    assert all(owner.startswith("For σ = 0.2, α = 0.1, t_end = 5,") for owner in owners(page))


def test_a_blow_up_shows_the_solution_so_far(page):
    assert go(page, "sigma=2&alpha=0.7&t_end=50&tol=1e-3") == "done"
    expect(page.locator("#live-headline")).to_contain_text("blows up")
    expect(page.locator("#live-stopped")).to_contain_text("solution so far")
    t, q = downloaded(page)
    assert 0 < t[-1] < 50 and abs(q[-1]).max() > 3 * abs(q[0]).max()


@pytest.mark.parametrize(
    "extra",
    [
        "code=print('MARK')",
        "alpha=<b id=MARK>",
        "method=MARK",
        "preset=MARK",
        "__proto__=1",
        "a=3);MARK(",
        "a=%",
    ],
)
def test_only_numbers_are_taken_from_an_address(page, extra):
    assert go(page, f"{QUICK}&{extra}") == "done"
    expect(page.locator("#live-left-out")).to_be_visible()
    assert "MARK" not in page.locator("article").inner_html() + page.locator("#live-code").input_value()
    assert owners(page)[0].strip() == "For σ = 0.2, α = 0.1, t_end = 5, tol = 1e-5."


def test_a_narrow_dark_phone(page):
    go(page, QUICK)
    picture = partial(page.locator("#live-curves canvas").evaluate, "canvas => canvas.toDataURL()")
    light = picture()
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert picture() != light
    page.set_viewport_size({"width": 320, "height": 640})
    page.get_by_text("More parameters", exact=True).click()
    for element in page.locator("#live-page :is(canvas, input, select, textarea)").all():
        box = element.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 320
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    page.set_viewport_size({"width": 1280, "height": 720})


@pytest.mark.parametrize("stop", [True, False], ids=["stopped", "overtaken"])
def test_endless_work_does_not_hold_up_the_next_run(page, stop):
    run_code(page, ENDLESS)
    expect(page.locator("#live-output")).to_have_text("begun", timeout=PATIENCE)
    expect(page.locator("#live-busy")).to_be_visible()
    closed = []
    for worker in page.workers:
        worker.on("close", closed.append)
    if stop:
        page.get_by_role("button", name="Stop", exact=True).click()
        assert ending(page) == "stopped"
    assert go(page, QUICK) == "done"
    for _ in range(100):
        page.wait_for_timeout(0 if closed else 100)
    assert len(closed) == 1


def test_the_runtime_is_at_most_20_megabytes(shared, site):
    runtime = [path for path in shared[2] if "/runtime/" in path]
    assert any(path.endswith(".wasm") for path in runtime), "the workers' requests are watched too"
    assert sum((site / path).stat().st_size for path in runtime) <= 20e6


def test_the_opening_page_links_here_and_loads_nothing_of_it(browser, served):
    page, faults, loaded = watched(browser, served)
    page.goto(f"{served}book/index.html")
    assert page.locator("article a[href='live.html']").count() > 0
    assert faults == [] and not [path for path in loaded if "live" in path]
    page.context.close()


@pytest.mark.parametrize("advice", ["make serve", "build --live"])
def test_where_it_cannot_run_the_page_says_what_to_do(browser, site, served, advice):
    base = f"{site.as_uri()}/" if advice == "make serve" else served
    page, faults, _ = watched(browser, base)
    page.route("**/manifest.json", lambda route: route.fulfill(json={}))
    page.goto(f"{base}book/live.html#{QUICK}")
    expect(page.locator(".live-notice:visible")).to_contain_text(advice)
    expect(page.locator("#live-page")).to_be_hidden()
    assert faults == []
    page.context.close()
