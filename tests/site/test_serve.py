import mimetypes
import threading
from http.client import HTTPConnection

from quantum_beating.cli import main
from quantum_beating.site import serve
from quantum_beating.site.serve import server


def test_the_site_is_served_on_the_loopback_with_the_types_that_browsers_ask_for(
    tmp_path, capsys, monkeypatch
):
    for guess in ("guess_type", "guess_file_type"):  # as a Windows registry may have it
        monkeypatch.setattr(mimetypes, guess, lambda *_: ("text/plain", None), raising=False)
    assert main(["serve", "--out", str(tmp_path)]) == 2
    assert "build --live" in capsys.readouterr().err
    types = {"index.html": "text/html", "a.mjs": "text/javascript", "a.wasm": "application/wasm"}
    types |= {"a.js": "text/javascript", "a.css": "text/css", "a.svg": "image/svg+xml"}
    (tmp_path / "html").mkdir()
    for name in types:
        (tmp_path / "html" / name).write_text(name)
    with server(tmp_path / "html", 0) as running:
        assert running.server_address[0] == "127.0.0.1"
        assert running.request_queue_size == 128
        for name, kind in types.items():
            threading.Thread(target=running.handle_request, daemon=True).start()
            (connection := HTTPConnection(*running.server_address, timeout=30)).request("GET", f"/{name}")
            with connection.getresponse() as answer:
                assert (answer.headers["Content-Type"], answer.read()) == (kind, name.encode())
        assert main(["serve", "--out", str(tmp_path), "--port", str(running.server_port)]) == 2
        assert "--port" in capsys.readouterr().err


def test_a_reader_who_leaves_during_a_download_causes_no_traceback(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(serve._Handler, "timeout", 30)  # lest the test should wait for ever
    (tmp_path / "index.html").write_bytes(bytes(50_000_000))
    with server(tmp_path, 0) as running:
        running.daemon_threads = False  # so that closing waits for the answer
        (connection := HTTPConnection(*running.server_address, timeout=30)).request("GET", "/")
        running.handle_request()
        connection.getresponse().close()
    assert capsys.readouterr().err == ""
