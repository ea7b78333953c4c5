"""What the live page loads, and what it says if that fails."""

import re
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect

from quantum_beating.site.live_page import MANIFEST, PAGE

from .live_reader import PATIENCE, QUICK, Reader

pytestmark = pytest.mark.slow


def answer(share=1.0, announced=1.0, kind="application/octet-stream"):
    """A mishap: the server announces one share of a file, and sends another."""

    def mishap(handler):
        data = Path(handler.translate_path(handler.path)).read_bytes()
        handler.send_response(200)
        handler.send_header("Content-Type", kind)
        handler.send_header("Content-Length", int(announced * len(data)))
        handler.end_headers()
        handler.wfile.write(data[: int(share * len(data))])

    return mishap


@pytest.fixture
def newcomer(browser, server):
    """A reader whose browser keeps what it has loaded."""
    with Reader(browser, server.base, guarded=False, reduced_motion="reduce") as reader:
        yield reader
    server.mishaps.clear()


def test_each_failed_download_is_named_and_run_again_recovers(newcomer, server):
    mishaps = [
        ("worker.js", lambda handler: handler.send_error(503), "could not be loaded"),
        ("pyodide.asm.wasm", answer(share=0.5), "the connection was lost"),
        ("python_stdlib.zip", lambda handler: handler.send_error(403), "the error 403"),
        ("package.zip", lambda handler: handler.send_error(404), "reload this page"),
        ("numpy.zip", answer(share=0.5, announced=0.5), "it did not arrive whole"),  # which the browser keeps
    ]
    cache = newcomer.context.new_cdp_session(newcomer.page)
    for number, (name, mishap, cause) in enumerate(mishaps):
        cache.send("Network.clearBrowserCache")
        server.mishaps = {name: mishap}
        newcomer.press("Run again") if number else newcomer.open(QUICK)
        assert newcomer.ending() == "failed"
        expect(newcomer.page.get_by_role("alert")).to_contain_text(re.compile(f"{name}.*{cause}"))
    server.mishaps = dict.fromkeys(("pyodide.asm.wasm", "pyodide.mjs"), answer(kind="text/plain"))
    newcomer.press("Run again")
    assert newcomer.ending() == "done" and newcomer["error"].is_hidden()


def test_webassembly_that_does_not_start_is_named(newcomer, server):
    def spoilt(handler):
        handler.send_response(200)
        handler.end_headers()
        handler.wfile.write(bytes(Path(handler.translate_path(handler.path)).stat().st_size))

    server.mishaps = {"pyodide.asm.wasm": spoilt}
    newcomer.open()
    expect(newcomer.page.get_by_role("alert")).to_contain_text("pyodide.asm.wasm did not start")
    assert newcomer.ending() == "done", "the stored run stays"


def test_a_stored_run_that_fails_is_solved_by_run_again(newcomer, server):
    server.mishaps = {"beats.json": answer(share=0.5, announced=0.5)}
    newcomer.open("preset=beats")
    expect(newcomer.page.get_by_role("alert")).to_contain_text("beats.json did not arrive whole")
    newcomer.press("Run again")
    assert newcomer.ending() == "done" and newcomer.captions()[0].startswith("For σ = 0, ")


def test_a_download_that_falls_silent_is_given_up(newcomer, server):
    asked, over = threading.Event(), threading.Event()
    server.mishaps = {"beats.json": lambda handler: (asked.set(), over.wait(PATIENCE / 1000))}
    newcomer.page.clock.install()
    newcomer.open("preset=beats")
    assert asked.wait(PATIENCE / 1000)
    newcomer.page.clock.fast_forward("00:31")
    expect(newcomer.page.get_by_role("alert")).to_contain_text(re.compile("beats.json.*connection was lost"))
    over.set()


@pytest.mark.parametrize("script", ["start.js", "chart.js"])
def test_a_page_whose_scripts_are_gone_asks_for_a_reload(newcomer, server, script):
    server.mishaps = {script: lambda handler: handler.send_error(404)}
    newcomer.open()
    expect(newcomer.page.get_by_role("alert")).to_contain_text("reload")


def test_all_that_it_loads_has_its_contents_in_its_address_and_is_at_most_20_megabytes(reader, site):
    assert reader.go(QUICK) == "done"
    ours = [path for path in reader.loaded if path.startswith("_static/live/")]
    assert any(path.endswith(".wasm") for path in ours), "the worker's requests are watched too"
    assert [path for path in ours if not re.match("_static/live/(runtime/)?[0-9a-f]{12}/", path)] == []
    assert sum((site / path).stat().st_size for path in ours if "/stored/" not in path) <= 20e6


def test_the_opening_page_links_here_and_loads_nothing_of_it(browser, server):
    with Reader(browser, server.base) as reader:
        reader.page.goto(f"{server.base}book/index.html")
        assert reader.page.locator("article a[href='live.html']").count() > 0
        assert reader.faults == [] and not [path for path in reader.loaded if "live" in path]


@pytest.mark.parametrize("advice", ["make serve", "build --live"])
def test_where_it_cannot_run_the_page_says_what_to_do(browser, site, server, advice):
    with Reader(browser, f"{site.as_uri()}/" if advice == "make serve" else server.base) as reader:
        if advice == "build --live":
            bare = re.sub(
                '<script id="live-manifest".*?</script>', MANIFEST, (site / PAGE).read_text("utf-8")
            )
            reader.page.route(
                "**/live.html", lambda route: route.fulfill(body=bare, content_type="text/html")
            )
        reader.open(QUICK)
        expect(reader.page.locator(".live-notice:visible")).to_contain_text(advice)
        expect(reader["page"]).to_be_hidden()
        assert reader.faults == []
