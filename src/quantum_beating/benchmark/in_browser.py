"""The benchmark's part in Chromium: the waits on the live page, and the solver against its native speed."""

import json
import shutil
import statistics
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ..runs.workers import ONE_THREAD
from ..site.live_page import PAGE, is_installed
from ..site.serve import address, server
from .side_by_side import REPEATS, TIME_LIMIT, at_once, site_of

SITE = Path("_build", "html")
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# The same text runs in both places. As on the page, a short run has already made the solver's tables.
SCRIPT = """
import time, numpy as np, quantum_beating as qb
def run(sigma, t_end, tol):
    return qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=sigma), t_end, tol)
run(0.6, 1, 1e-5)
{before}
start = time.perf_counter()
{timed}
print([time.perf_counter() - start, 0])
"""
CASES = {
    "sigma = 0.6, t <= 200, tol = 1e-5": ("", "run(0.6, 200, 1e-5)"),
    "its wave function at 100 x 150 points": (
        "solution = run(0.6, 200, 1e-5)",
        "solution.wavefunction(np.linspace(0, 200, 100), np.linspace(-20, 20, 150))",
    ),
    "sigma = 0.3, t <= 5000, tol = 1e-5": ("", "run(0.3, 5000, 1e-5)"),
    "sigma = 0.98, t <= 200, tol = 1e-6": ("", "run(0.98, 200, 1e-6)"),
}
SIGMAS = ("0.35", "0.45", "0.55", "0.65", "0.75")

OWN_RUN = "sigma=0.55"  # no preset has it
VISITS = 7
DRAG = [f"{n / 100:g}" for n in (*range(121), *range(119, 29, -1))]  # to the slider's end, and back to 0.3
DRAG_PACE = 40  # ms for each position, which makes five seconds for the whole range
WATCHED = 10_000  # ms for which the curves at sigma = 0.98 are watched

# Each of these is asked at every frame, and gives the page's clock once it holds.
ANY_CURVES = """() => document.querySelector("#live-intensities .live-owner")?.textContent
  && performance.now()"""
NEW_CURVES = """() => document.querySelector("#live-intensities:not(.live-old) .live-owner")?.textContent
  && performance.now()"""
WHOLE_CURVES = """() => {
  const caption = document.querySelector("#live-intensities:not(.live-old) .live-owner")?.textContent;
  return caption && !/Not finished/.test(caption) && performance.now();
}"""
DONE = """() => document.querySelector("#live-results[data-state=done]") && performance.now()"""
STAGES = {"its whole curves": WHOLE_CURVES, "the film, the verdict and the estimate too": DONE}
MOVE_SLIDER = """(sigma) => {
  const slider = document.getElementById("live-sigma-slider");
  slider.value = sigma;
  const start = performance.now();
  slider.dispatchEvent(new Event("input"));
  return start;
}"""
# The page's clock whenever the curves are drawn anew, for so many ms.
REDRAWN = """(duration) => new Promise((resolve) => {
  const times = [performance.now()];
  const caption = document.querySelector("#live-intensities .live-owner");
  new MutationObserver(() => times.push(performance.now())).observe(caption, { childList: true });
  setTimeout(() => resolve([...times, performance.now()]), duration);
})"""


def _chromium() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def what_is_missing() -> str:
    """Empty if this part can run."""
    needs = {
        "Playwright (`pip install playwright`)": find_spec("playwright"),
        "Chromium on the PATH": _chromium(),
        f"a site with the live page's runtime in {SITE} (`quantum-beating build --live`)": is_installed(SITE),
    }
    missing = [name for name, found in needs.items() if not found]
    return f"the part `live` needs {', and '.join(missing)}" if missing else ""


def live_page(against: str | None) -> None:
    """Print the timings, for the package as the site holds it. A commit to compare with is built first."""
    if missing := what_is_missing():
        print(f"Left out: {missing}.")
        return
    from playwright.sync_api import Error, sync_playwright  # deptry: ignore[DEP004]

    with ExitStack() as stack:
        sites = {"this site": SITE}
        if against:
            sites[against] = site_of(against, stack.enter_context(tempfile.TemporaryDirectory()))
        pages = {name: stack.enter_context(_served(site)) + PAGE for name, site in sites.items()}
        playwright = stack.enter_context(sync_playwright())
        try:
            browser = playwright.chromium.launch(executable_path=_chromium())
            print(f"in Chromium {browser.version}")
            _first_picture(browser, pages)
            _own_run(browser, pages)
            _slider(browser, pages["this site"])
            _solves(browser, pages["this site"])
        except Error as error:
            raise RuntimeError(f"the benchmark failed in the browser: {error}") from None


@contextmanager
def _served(site: Path) -> Iterator[str]:
    with server(site, 0) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        try:
            yield address(running)
        finally:
            running.shutdown()


def _new_page(browser: Any) -> Any:
    """It has a cache of its own, and an empty one."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(TIME_LIMIT * 1000)
    return page


def _seconds_until(page: Any, condition: str, since: float = 0) -> float:
    return (page.wait_for_function(condition).json_value() - since) / 1000


def _typical(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.2f} s, and at most {max(seconds):.2f} s"


def _first_picture(browser: Any, pages: dict[str, str]) -> None:
    def visit(live: str) -> list[float]:
        with _new_page(browser) as page:
            page.context.route("**/runtime/**", lambda route: route.abort())
            page.goto(live, wait_until="commit")
            return [_seconds_until(page, ANY_CURVES)]

    ends = [f"#{OWN_RUN}" if number % 2 else "" for number in range(VISITS)]
    rounds = [[visit(live + end) for live in pages.values()] for end in ends]
    _print_medians(["to the first picture, without Python"], pages, rounds)


def _print_medians(stages: list[str], pages: dict[str, str], rounds: list[list[list[float]]]) -> None:
    """Each round has the seconds of each site for each stage."""
    for stage, (ours, *others) in zip(stages, np.median(rounds, axis=0).T, strict=True):
        line = f"  {stage}: {ours:.2f} s"
        for name, theirs in zip(list(pages)[1:], others, strict=True):
            line += f"; {name}: {theirs:.2f} s; this takes {ours / theirs:.2f} times as long"
        print(line, flush=True)


def _own_run(browser: Any, pages: dict[str, str]) -> None:
    """The sites take turns, since a machine's speed drifts."""

    def visit(live: str) -> list[float]:
        with _new_page(browser) as page:
            page.goto(f"{live}#{OWN_RUN}", wait_until="commit")
            return [_seconds_until(page, condition) for condition in STAGES.values()]

    rounds = [[visit(live) for live in pages.values()] for _ in range(VISITS)]
    _print_medians([f"from opening the page at {OWN_RUN} to {stage}" for stage in STAGES], pages, rounds)


def _slider(browser: Any, live: str) -> None:
    with _new_page(browser) as page:
        workers = []
        page.on("worker", lambda worker: workers.append(worker))
        page.goto(f"{live}#{OWN_RUN}&tol=1e-6")
        seconds = []
        for sigma in SIGMAS * REPEATS:
            _seconds_until(page, DONE)
            seconds.append(_seconds_until(page, WHOLE_CURVES, since=page.evaluate(MOVE_SLIDER, sigma)))
        print(f"  from a new sigma, {SIGMAS[0]} to {SIGMAS[-1]}, to its whole curves: {_typical(seconds)}")

        begin = _seconds_until(page, NEW_CURVES, since=page.evaluate(MOVE_SLIDER, "0.98"))
        stillness = np.diff(page.evaluate(REDRAWN, WATCHED)).max() / 1000
        print(f"  at sigma = 0.98 the curves begin in {begin:.2f} s, and pause for at most {stillness:.2f} s")

        for sigma in DRAG:
            page.evaluate(MOVE_SLIDER, sigma)
            page.wait_for_timeout(DRAG_PACE)
        _seconds_until(page, DONE)
        print(f"  after sigma was dragged over its whole range, Python has started {len(workers)} time(s)")


def _solves(browser: Any, live: str) -> None:
    """The page's editor and a native process take turns."""
    with _new_page(browser) as page:
        page.emulate_media(reduced_motion="reduce")  # a playing film would share the cores
        page.goto(live)

        def both(script: str) -> tuple[float, float]:
            page.fill("#live-code", script)
            page.click("#live-run")
            printed = page.wait_for_selector("#live-output:has-text(']')").inner_text()
            page.fill("#live-code", "pass")  # in place of the pictures of that run
            page.click("#live-run")
            _seconds_until(page, DONE)
            return json.loads(printed)[0], at_once(script, ONE_THREAD)[0][0]

        for name, (before, timed) in CASES.items():
            pairs = [both(SCRIPT.format(before=before, timed=timed)) for _ in range(REPEATS)]
            there, here = map(statistics.median, zip(*pairs, strict=True))
            print(f"  {name}: {there:.2f} s; native: {here:.2f} s; {there / here:.1f} times", flush=True)
