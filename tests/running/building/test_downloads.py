"""The real npm and pip, against a registry on this machine that misbehaves as it is told."""

import hashlib
import io
import json
import os
import shutil
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from quantum_beating.running.building import download_tools, downloads
from quantum_beating.running.building.download_tools import Unavailable
from quantum_beating.running.building.downloads import Pin, fetch

pytestmark = pytest.mark.slow
SILENCE = 4  # seconds; enough for npm to start on a busy machine
PIECES = 16  # of a slow answer, which takes longer than SILENCE in all
FILES = {"npm": "thing-1.0.0.tgz", "pip": "thing-1.0.0-py3-none-any.whl"}
WANTED = {"npm": "thing@1.0.0", "pip": "thing==1.0.0"}


def archive(tool):
    packed, ballast = io.BytesIO(), os.urandom(200_000)
    if tool == "pip":
        with zipfile.ZipFile(packed, "w") as wheel:
            wheel.writestr(
                "thing-1.0.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: thing\nVersion: 1.0.0"
            )
            wheel.writestr("thing-1.0.0.dist-info/WHEEL", "Wheel-Version: 1.0")
            wheel.writestr("ballast", ballast)
    else:
        with tarfile.open(fileobj=packed, mode="w:gz") as package:
            for name, data in (
                ("package.json", b'{"name": "thing", "version": "1.0.0"}'),
                ("ballast", ballast),
            ):
                entry = tarfile.TarInfo(f"package/{name}")
                entry.size = len(data)
                package.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        registry = self.server
        part = "archive" if self.path.endswith(registry.pin.file) else "index"
        fault = registry.faults[part].pop(0) if registry.faults[part] else None
        if isinstance(fault, int):
            self.send_error(fault)
            return
        kind, body = self.index(fault == "dropped") if part == "index" else ("application/zip", registry.data)
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        size = len(body) // PIECES + 1
        for start in range(0, len(body), size):
            self.wfile.write(body[start : start + size])
            if registry.closing.wait({"stall": None, "slow": 1.5 * SILENCE / PIECES}.get(fault, 0)):
                return

    def index(self, dropped):
        version = "0.9.0" if dropped else "1.0.0"
        address = f"{self.server.address}/{self.server.pin.file.replace('1.0.0', version)}"
        if self.server.pin.is_wheel:
            return "text/html", f'<!DOCTYPE html><a href="{address}">thing</a>'.encode()
        release = {"name": "thing", "version": version, "dist": {"tarball": address}}
        return "application/json", json.dumps({"name": "thing", "versions": {version: release}}).encode()

    def log_message(self, *_):
        pass


@pytest.fixture(params=FILES)
def registry(request, tmp_path, monkeypatch, unavailable):
    tool = request.param
    if tool == "npm" and not shutil.which("npm"):
        unavailable("this needs npm")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.data = archive(tool)
        server.pin = Pin(WANTED[tool], FILES[tool], hashlib.sha256(server.data).hexdigest())
        server.faults = {"index": [], "archive": []}
        server.closing = threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}"
        for name in list(os.environ):
            if name.upper().startswith(("PIP_", "NPM_CONFIG_")):
                monkeypatch.delenv(name)
        settings = {
            "npm_config_registry": server.address,
            "PIP_INDEX_URL": server.address,
            "PIP_CONFIG_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
            "XDG_CACHE_HOME": str(tmp_path),
        }
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(download_tools, "SILENCE", SILENCE)
        monkeypatch.setattr(downloads, "PAUSES", (0, 0))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def test_passing_failures_are_quoted_and_a_slow_download_is_awaited(registry, capsys):
    registry.faults = {"index": [503], "archive": [503, "slow"]}
    assert fetch(registry.pin) == registry.data
    first, *retries = capsys.readouterr().out.splitlines()
    assert first.startswith(f"Fetching {registry.pin.wanted}")
    assert [line.startswith("Trying again") and "503 " in line for line in retries] == [True, True]


def test_a_stalled_download_is_given_up(registry):
    registry.faults["archive"] = ["stall"]
    with pytest.raises(Unavailable, match=f"silent for {SILENCE} s"):
        fetch(registry.pin)


def test_what_the_registry_has_dropped_can_be_put_into_the_cache(registry):
    registry.faults["index"] = ["dropped"] * 9
    with pytest.raises(Unavailable, match="does not offer") as refusal:
        fetch(registry.pin)
    assert f"Put {registry.pin.file} into {downloads.cache_folder()}" in str(refusal.value)
    downloads.cache_folder().mkdir()
    (downloads.cache_folder() / registry.pin.file).write_bytes(registry.data)
    assert fetch(registry.pin) == registry.data
