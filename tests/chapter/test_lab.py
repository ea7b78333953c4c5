"""The live explorers: their logic, and one of them in a real JupyterLab."""

import json
import re
import subprocess
import time
import uuid

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import expect

import quantum_beating as qb
from quantum_beating.chapter import explorer
from quantum_beating.plots.style import panels


def test_a_bad_combination_is_a_message(monkeypatch):
    def draw(a):
        figure, ax = panels()
        ax.set_title(qb.DoubleWell(a, -1, -1).splitting)
        return figure

    shown = []
    monkeypatch.setattr(explorer, "has_reader", lambda: True)
    monkeypatch.setattr(explorer, "display", shown.append)
    explorer.explore(draw, "alt", a=explorer.Slider("a", 0.5, 2, frames=4, start=3))
    slider, view = shown[0].children
    assert view.value.startswith("<img")
    slider.index = 0
    assert "one bound state" in view.value
    assert "<img" not in view.value
    slider.index = 12
    assert view.value.startswith("<img")


def test_a_live_slider_of_time_has_a_player(monkeypatch):
    shown = []
    monkeypatch.setattr(explorer, "has_reader", lambda: True)
    monkeypatch.setattr(explorer, "display", shown.append)
    explorer.explore(lambda t: panels()[0], "alt", t=explorer.Slider("t", 0, 1, frames=3, play=True))
    slider, player, _ = shown[0].children
    player.value = 5
    assert slider.value == 0.5


@pytest.fixture
def lab(root, tmp_path, environment):
    """The address of a chapter in a JupyterLab on this machine, with settings of its own."""
    notebook = nbformat.read(root / "book" / "spectra.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell("pass"))  # a folded cell does not show that it has run
    nbformat.write(notebook, tmp_path / "spectra.ipynb")
    token, runtime = uuid.uuid4().hex, tmp_path / "runtime"
    folders = {"JUPYTER_RUNTIME_DIR": str(runtime), "JUPYTER_CONFIG_DIR": str(tmp_path / "config")}
    command = [
        "jupyter-lab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
    ]
    offline = [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = subprocess.Popen(
        command + offline, cwd=tmp_path, env=environment | folders, stderr=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 120
        while not list(runtime.glob("jpserver-*-open.html")):
            assert time.monotonic() < deadline
            time.sleep(0.2)
        (record,) = runtime.glob("jpserver-*.json")
        yield f"{json.loads(record.read_text())['url']}lab/tree/spectra.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.mark.slow
def test_run_all_gives_a_widget_that_redraws(browser, lab):
    page = browser.new_page(viewport={"width": 1300, "height": 9000})  # so tall that every cell is drawn
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.get_by_text(" | Idle").wait_for()
    first_prompt = page.locator(".jp-CodeCell .jp-InputPrompt").first
    # The second time, the kernel already holds all of the chapter's names.
    for number in (r"\[1\]", r"\[\d\d\]"):
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        expect(first_prompt).to_have_text(re.compile(number), timeout=120_000)
        expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(
            re.compile(r"\[\d+\]"), timeout=120_000
        )
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

    picture = page.locator(".jupyter-widgets.explorer img")
    before = picture.screenshot()
    source = picture.get_attribute("src")
    page.locator(".widget-slider .noUi-base").first.click(position={"x": 300, "y": 2})
    expect(picture).not_to_have_attribute("src", source, timeout=120_000)
    assert picture.screenshot() != before


EXPLORER = """
import time
import matplotlib.pyplot as plt
from quantum_beating.book import Page, Slider, explore, film_frame
from quantum_beating.chapter import explorer
page = Page({}, "")
explorer.has_reader = lambda: True
explorer.display = lambda box: print(box.children[0].model_id)
drawn = []
explore(lambda x: drawn.append(x) or film_frame()[0], "alt", x=Slider("x", 0, 1, frames=3))
"""
SLOW_FIGURE = """
figure = plt.figure()
print(flush=True)
time.sleep(1)
assert plt.get_fignums() == [figure.number]
"""


@pytest.mark.slow
def test_a_widget_that_is_answered_in_a_subshell_leaves_a_cells_figure_alone(monkeypatch):
    manager, client = start_new_kernel()

    def printed(code):
        lines = []
        reply = client.execute_interactive(
            code, output_hook=lambda each: lines.append(each["content"].get("text", ""))
        )
        assert reply["content"]["status"] == "ok", reply
        return "".join(lines).strip()

    def move_the_slider(output):
        if output["msg_type"] == "stream":
            state = {"method": "update", "state": {"index": 5}}
            message = client.session.msg("comm_msg", {"comm_id": slider, "data": state})
            message["header"]["subshell_id"] = subshell
            client.shell_channel.send(message)

    try:
        if "kernel subshells" not in client.kernel_info(reply=True)["content"].get("supported_features", []):
            pytest.skip("this kernel has no subshells")
        client.control_channel.send(client.session.msg("create_subshell_request", {}))
        subshell = client.get_control_msg(timeout=60)["content"]["subshell_id"]
        with monkeypatch.context() as patch:  # a kernel may answer a widget only where it was made
            header = client.session.msg_header
            patch.setattr(client.session, "msg_header", lambda kind: header(kind) | {"subshell_id": subshell})
            slider = printed(EXPLORER)
        assert (
            client.execute_interactive(SLOW_FIGURE, output_hook=move_the_slider)["content"]["status"] == "ok"
        )
        deadline = time.monotonic() + 60
        while printed("print(drawn)") != "[0.0, 0.5]":
            assert time.monotonic() < deadline
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
