"""What a reader does on the live page."""

from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

PATIENCE = 120_000  # ms; only a failure takes this long
# The film takes most of a run's time, and that of a much shorter run takes longer, for its first quick waves.
QUICK = "sigma=0.2&t_end=50&tol=1e-4"
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 667}
NOTE_TEXTS = """() => {
    window.written = new Set();
    const write = CanvasRenderingContext2D.prototype.fillText;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
        written.add(text);
        write.call(this, text, ...place);
    };
}"""
expect.set_options(timeout=PATIENCE)


class Reader:
    """A new page, what goes wrong in it, and what it and its workers load. Outside requests are faults."""

    def __init__(self, browser, base, guarded=True, **options):
        self.base, self.faults, self.loaded, self.workers = base, [], set(), []
        self.context = browser.new_context(**{"viewport": LAPTOP} | options)
        if guarded:  # which also turns off the browser's cache
            self.context.route("**/*", self._guard)
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.page.on("worker", lambda worker: self.workers.append(worker))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note)

    def _guard(self, route):
        if route.request.url.startswith(self.base):
            self.loaded.add(route.request.url.removeprefix(self.base).partition("?")[0])
            route.continue_()
        else:
            self.faults.append(f"outside request: {route.request.url}")
            route.abort()

    def _note(self, message):
        if message.type == "error" and not message.location["url"].startswith("blob:"):  # a revoked ticket
            self.faults.append(message.text)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()

    def __getitem__(self, name):
        return self.page.locator(f"#live-{name}")

    @property
    def address(self):
        return urlsplit(self.page.url).fragment

    def open(self, address=""):
        self.page.goto(f"{self.base}book/live.html#{address}".removesuffix("#"))

    def ending(self):
        """Wait for the run to end, and say how it did."""
        ended = self.page.wait_for_selector("#live-results[data-state]:not([data-state=busy])")
        return ended.get_attribute("data-state")

    def turn_to(self, address):
        self.page.evaluate(
            """address => new Promise(changed => {
                history.replaceState(null, "", "#top"); // so that the same address is a change too
                addEventListener("hashchange", changed, { once: true });
                location.hash = address;
            }).then(() => null)""",
            address,
        )

    def go(self, address):
        self.turn_to(address)
        return self.ending()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def type(self, name, text):
        self[name].fill(text)
        self[name].press("Enter")

    def run_code(self, code):
        self["code"].fill(code)
        self.press("Run this code")

    def captions(self):
        return [" ".join(text.split()) for text in self.page.locator(".live-owner:visible").all_inner_texts()]

    def message(self, name):
        """What stands beneath a control, if a screen reader is told of it there."""
        assert f"live-{name}-message" in self[name].get_attribute("aria-describedby")
        expect(self[name]).to_have_attribute("aria-invalid", "true")
        return self[f"{name}-message"]

    def picture(self, name):
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return self[name].locator("canvas").evaluate("canvas => canvas.toDataURL()")

    def download(self, locator):
        with self.page.expect_download() as download:
            locator.click()
        return Path(download.value.path())

    def charges(self):
        """The times and the charges in the file."""
        header, *rows = self.download(self.page.locator('a[download="charges.csv"]')).read_text().splitlines()
        assert header == "t,re_q1,im_q1,re_q2,im_q2"
        table = np.loadtxt(rows, delimiter=",")
        return table[:, 0], table[:, 1::2] + 1j * table[:, 2::2]


def native(code):
    exec(code, names := {})
    return names["solution"]
