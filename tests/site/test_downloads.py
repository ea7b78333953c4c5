"""The real npm and pip, against a registry on this machine."""

import hashlib
import io
import json
import os
import shutil
import tarfile
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from quantum_beating.site.downloads import Pin, Unavailable, cache_folder, fetch

pytestmark = pytest.mark.slow


def offer_wheel(shelf, address):
    (shelf / "thing").mkdir()
    path = shelf / "thing" / "thing-1.0.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr("thing-1.0.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: thing\nVersion: 1.0.0")
        wheel.writestr("thing-1.0.0.dist-info/WHEEL", "Wheel-Version: 1.0")
    return "thing==1.0.0", path


def offer_package(shelf, address):
    path = shelf / "thing-1.0.0.tgz"
    release = {"name": "thing", "version": "1.0.0", "dist": {"tarball": f"{address}/{path.name}"}}
    with tarfile.open(path, "w:gz") as package:
        entry = tarfile.TarInfo("package/package.json")
        entry.size = len(json.dumps(release))
        package.addfile(entry, io.BytesIO(json.dumps(release).encode()))
    (shelf / "thing").write_text(json.dumps({"name": "thing", "versions": {"1.0.0": release}}))
    return "thing@1.0.0", path


@pytest.mark.parametrize("offer", [offer_wheel, offer_package])
def test_an_archive_is_fetched_or_the_tool_says_why_not(tmp_path, monkeypatch, capfd, unavailable, offer):
    if offer is offer_package and not shutil.which("npm"):
        unavailable("this needs npm")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        for name in list(os.environ):
            if name.upper().startswith(("PIP_", "NPM_CONFIG_")):
                monkeypatch.delenv(name)
        settings = {
            "npm_config_registry": address,
            "npm_config_cache": tmp_path / "npm",
            "PIP_INDEX_URL": address,
            "PIP_CONFIG_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
            "XDG_CACHE_HOME": tmp_path,
        }
        for name, value in settings.items():
            monkeypatch.setenv(name, str(value))
        wanted, path = offer(tmp_path, address)
        pin = Pin(wanted, path.name, hashlib.sha256(path.read_bytes()).hexdigest())
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            assert fetch(pin) == path.read_bytes() == (cache_folder() / pin.file).read_bytes()
            with pytest.raises(Unavailable, match="put .* into"):
                fetch(Pin(wanted.replace("1.0.0", "2.0.0"), f"other-{pin.file}", ""))
            assert "No matching" in capfd.readouterr().err
        finally:
            server.shutdown()
