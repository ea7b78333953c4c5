"""What differs between browsers: how a computing worker learns that it must give way, and downloads."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

import quantum_beating as qb

from .firefox import firefox_tab, until
from .live_reader import QUICK

pytestmark = pytest.mark.slow
ENDLESS = "sigma=0.98&t_end=20000"  # which would take far longer than any test waits
COUNT_WORKERS = """() => {
    window.workers = 0;
    window.Worker = class extends Worker { constructor(...given) { super(...given); workers += 1; } };
}"""


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def opened(server, unavailable, tmp_path_factory, downloads):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        unavailable("these tests need Firefox on the PATH")
    with firefox_tab(program, tmp_path_factory.mktemp("profile"), downloads) as tab:
        tab.ask("script.addPreloadScript", functionDeclaration=COUNT_WORKERS)
        tab.open(f"{server.base}book/live.html")
        yield tab


@pytest.fixture
def tab(opened):
    yield opened
    assert [event["text"] for event in opened.events if event["level"] == "error"] == []


def state(tab):
    return tab.value("document.getElementById('live-results').dataset.state")


def caption(tab):
    return tab.value("document.querySelector('#live-intensities .live-owner').textContent")


def begin_an_endless_run(tab):
    tab.value(f"location.hash = '{ENDLESS}'")
    until(lambda: "σ = 0.98" in caption(tab) and "Not finished" in caption(tab) and state(tab) == "busy")


def finish_a_quick_run(tab):
    tab.value(f"location.hash = '{QUICK}'")
    until(lambda: caption(tab).startswith("For σ = 0.2,") and state(tab) == "done")


def test_a_newer_request_takes_over_without_a_new_python(tab):
    begin_an_endless_run(tab)
    workers = tab.value("workers")
    finish_a_quick_run(tab)
    assert tab.value("workers") == workers > 0


def test_stop_ends_a_run_and_frees_python(tab):
    begin_an_endless_run(tab)
    workers = tab.value("workers")
    tab.click("#live-stop")
    assert state(tab) == "stopped"
    finish_a_quick_run(tab)
    assert tab.value("workers") == workers


def test_stop_ends_code_that_never_pauses(tab):
    code = json.dumps("print('begun')\nwhile True: pass")
    tab.value(f"document.getElementById('live-code').value = {code}")
    tab.value("document.getElementById('live-code').dispatchEvent(new Event('input'))")
    tab.click("#live-run")
    until(lambda: "begun" in tab.value("document.getElementById('live-output').textContent"))
    tab.click("#live-stop-code")
    assert state(tab) == "stopped"
    finish_a_quick_run(tab)


def test_the_downloads_are_the_run(tab, downloads, well):
    def download(selector, pattern):
        tab.click(selector)
        until(lambda: any(path.stat().st_size for path in downloads.glob(pattern)))
        until(lambda: not any(downloads.glob("*.part")))
        return next(downloads.glob(pattern))

    finish_a_quick_run(tab)
    table = np.loadtxt(download("a[download='charges.csv']", "charges.csv"), delimiter=",", skiprows=1)
    truth = qb.solve(qb.Problem.beating(well, sigma=0.2), 50, 1e-4)
    assert table[-1, 0] == 50
    assert abs(table[:, 1::2] + 1j * table[:, 2::2] - truth.charges(table[:, 0])).max() < 1e-8
    with Image.open(download("#live-save", "*.png")) as picture:
        assert len(picture.getcolors(picture.width * picture.height)) > 50
