"""Drive an ordinary Firefox by the standard WebDriver BiDi. Playwright needs a build of its own."""

import itertools
import json
import subprocess
import time
from contextlib import closing, contextmanager

import websocket

from .live_reader import LAPTOP, PATIENCE


def until(condition):
    deadline = time.monotonic() + PATIENCE / 1000
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not come about in time"
        time.sleep(0.05)
    return value


class Tab:
    """The browser's one tab. ``events`` holds what its console has said so far."""

    def __init__(self, socket):
        self.socket = socket
        self.numbers = itertools.count()
        self.events = []
        self.ask("session.new", capabilities={})
        self.context = self.ask("browsingContext.getTree")["contexts"][0]["context"]
        self.ask("browsingContext.setViewport", context=self.context, viewport=LAPTOP)
        self.ask("session.subscribe", events=["log.entryAdded"])

    def ask(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.numbers), "method": method, "params": params}))
        while (message := json.loads(self.socket.recv()))["type"] == "event":
            self.events.append(message["params"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, address):
        self.ask("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def _evaluate(self, expression):
        target = {"context": self.context}
        answer = self.ask("script.evaluate", expression=expression, target=target, awaitPromise=True)
        assert answer["type"] == "success", answer
        return answer["result"]

    def value(self, expression):
        """That of some JavaScript, if it is a plain one."""
        return self._evaluate(expression).get("value")

    def click(self, selector):
        element = f"document.querySelector({json.dumps(selector)})"
        self.value(f"{element}.scrollIntoView({{block: 'center', behavior: 'instant'}})")
        origin = {"type": "element", "element": {"sharedId": self._evaluate(element)["sharedId"]}}
        actions = [
            {"type": "pointerMove", "x": 0, "y": 0, "origin": origin},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]
        mouse = {"type": "pointer", "id": "mouse", "actions": actions}
        self.ask("input.performActions", context=self.context, actions=[mouse])


@contextmanager
def firefox_tab(program, profile, downloads):
    """Start the browser without a window. It saves what is downloaded into a folder."""
    settings = {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in settings.items()]
    (profile / "user.js").write_text("\n".join(lines))
    record = profile / "WebDriverBiDiServer.json"
    command = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            until(lambda: record.exists() and record.read_text().endswith("}"))
            address = f"ws://127.0.0.1:{json.loads(record.read_text())['ws_port']}/session"
            socket = websocket.create_connection(address, PATIENCE / 1000, suppress_origin=True)
            with closing(socket):
                yield Tab(socket)
        finally:
            process.terminate()
