"""The live page of the built site, in Chromium. LIVE_SITE may name another site than ``_build/html``.

Python takes seconds to start, so the tests share one page, and change its address.
"""

import os
import threading
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

import pytest
from chromium import chromium
from playwright.sync_api import expect

from quantum_beating.site import serve
from quantum_beating.site.live_page import is_installed

from .live_reader import NOTE_TEXTS, Reader


class Handler(SimpleHTTPRequestHandler):
    """As GitHub Pages does, it lets a browser keep the files. ``server.mishaps`` spoils some, by name."""

    extensions_map = serve._Handler.extensions_map

    def do_GET(self):
        mishap = self.server.mishaps.get(self.path.rpartition("/")[2], SimpleHTTPRequestHandler.do_GET)
        with suppress(ConnectionError):
            mishap(self)

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=600")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="package")
def browser(unavailable):
    with chromium(unavailable) as started:
        yield started


@pytest.fixture(scope="package")
def site(root, unavailable):
    folder = Path(os.environ.get("LIVE_SITE") or root / "_build" / "html").resolve()
    if not is_installed(folder):
        unavailable("the tests of the live page need `quantum-beating build --live` first")
    return folder


@pytest.fixture(scope="package")
def server(site):
    """It has the site under a sub-path, whose address is its ``base``."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site.parent)) as running:
        running.mishaps = {}
        running.base = f"http://127.0.0.1:{running.server_port}/{quote(site.name)}/"
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture(scope="package")
def shared(browser, server):
    with Reader(browser, server.base, reduced_motion="reduce") as reader:
        reader.open()
        yield reader


@pytest.fixture
def reader(shared):
    shared.faults.clear()
    yield shared
    assert shared.faults == []


@pytest.fixture
def visit(browser, server):
    """Open the page, where Python never arrives."""
    readers = []

    def open_at(address="", **options):
        readers.append(reader := Reader(browser, server.base, **{"reduced_motion": "reduce"} | options))
        reader.context.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript"))
        reader.page.add_init_script(f"({NOTE_TEXTS})()")
        reader.open(address)
        expect(reader["particle"].locator(".live-owner")).to_contain_text("Stored")
        return reader

    yield open_at
    for reader in readers:
        reader.context.close()
        assert reader.faults == []
