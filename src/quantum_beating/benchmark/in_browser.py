"""The benchmark's part in Chromium: the waits on the live page, and the solver against its native speed."""

import json
import shutil
import threading
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..site.live_page import PAGE, is_installed
from ..site.serve import address, server
from .cases import IN_BROWSER

SITE = Path("_build", "html")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
TIME_LIMIT = 90_000  # ms for any one wait
VISITS = 7
OWN_RUN = "#sigma=0.55"  # no preset has it
SIGMAS = ("0.35", "0.45", "0.55", "0.65", "0.75")

# Each of these is asked at every frame, and gives the page's clock in seconds once it holds.
ANY_CURVES = """() => document.querySelector("#live-intensities .live-owner")?.textContent
  && performance.now() / 1000"""
WHOLE_CURVES = """() => {
  const caption = document.querySelector("#live-intensities:not(.live-old) .live-owner")?.textContent;
  return caption && !/Not finished/.test(caption) && performance.now() / 1000;
}"""
DONE = """() => document.querySelector("#live-results[data-state=done]") && performance.now() / 1000"""
STAGES = {"a stored picture": ANY_CURVES, "its whole curves": WHOLE_CURVES, "its film and its verdict": DONE}
MOVE_SLIDER = """(sigma) => {
  const slider = document.getElementById("live-sigma-slider");
  slider.value = sigma;
  const start = performance.now() / 1000;
  slider.dispatchEvent(new Event("input"));
  return start;
}"""


def what_is_missing() -> str:
    """What this part lacks, or nothing if it can run."""
    if find_spec("playwright") and CHROMIUM and is_installed(SITE):
        return ""
    return f"the part `live` needs Playwright, Chromium on the PATH, and in {SITE} a site from `build --live`"


def time_live_page(package: str) -> Iterator[tuple[str, list[list[float]]]]:
    """Yield the name of each wait, with its seconds in each round."""
    from playwright.sync_api import sync_playwright  # deptry: ignore[DEP004]

    with server(SITE, 0) as running, sync_playwright() as playwright:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        live = f"{address(running)}{PAGE}{OWN_RUN}"
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        print(f"live, in Chromium {browser.version}")

        visits = [_visit(browser, live) for _ in range(VISITS)]
        for stage in STAGES:
            yield f"from opening the page to {stage}", [[waits[stage]] for waits in visits]

        page = browser.new_page(reduced_motion="reduce")  # a playing film would share the cores
        page.goto(f"{live}&tol=1e-6")
        yield "from a new sigma to its whole curves", [[_after_slider(page, sigma)] for sigma in SIGMAS]
        for name, case in IN_BROWSER.items():
            rounds = [
                [_in_editor(page, case.script), case.run_side_by_side([package])[0][0]]
                for _ in range(case.repeats)
            ]
            yield f"{name}, against native Python", rounds
        running.shutdown()


def _clock_at(page: Any, condition: str) -> float:
    return page.wait_for_function(condition, timeout=TIME_LIMIT).json_value()


def _visit(browser: Any, live: str) -> dict[str, float]:
    """The seconds to each stage, with an empty cache."""
    with browser.new_page() as page:
        page.goto(live, wait_until="commit")
        return {stage: _clock_at(page, condition) for stage, condition in STAGES.items()}


def _after_slider(page: Any, sigma: str) -> float:
    _clock_at(page, DONE)
    start = page.evaluate(MOVE_SLIDER, sigma)
    return _clock_at(page, WHOLE_CURVES) - start


def _in_editor(page: Any, script: str) -> float:
    """The seconds that a script prints. The pictures of its run are then called off."""
    page.fill("#live-code", script)
    page.click("#live-run")
    seconds, _ = json.loads(page.inner_text("#live-output:has-text(']')", timeout=TIME_LIMIT))
    page.fill("#live-code", "pass")
    page.click("#live-run")
    _clock_at(page, DONE)
    return seconds
