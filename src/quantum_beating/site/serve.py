"""Serve a built site to this machine alone. The live page cannot start from a file."""

import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

LOOPBACK = "127.0.0.1"


class _Handler(SimpleHTTPRequestHandler):
    # Browsers refuse these under any other type, and Python would go by the system's table or registry.
    extensions_map = {
        ".html": "text/html",
        ".css": "text/css",
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".svg": "image/svg+xml",
        ".wasm": "application/wasm",
    }

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a new build shows at once
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """A line for each request would bury the address."""


class _Server(ThreadingHTTPServer):
    allow_reuse_address = sys.platform != "win32"  # there it would take a port that is in use
    request_queue_size = 128  # with Python's 5, macOS resets a browser's sixth connection

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a reader may leave a page while it loads
            super().handle_error(request, client_address)


def server(site: Path, port: int) -> ThreadingHTTPServer:
    """Listening, but not yet serving. Port 0 takes any that is free."""
    if not (site / "index.html").is_file():
        raise FileNotFoundError(f"{site} holds no site; run `quantum-beating build --live` first")
    try:
        return _Server((LOOPBACK, port), partial(_Handler, directory=str(site)))
    except OSError as error:
        raise OSError(
            f"port {port} cannot be used ({error.strerror}); choose another with --port, "
            "or with `make serve PORT=N`"
        ) from None


def address(running: ThreadingHTTPServer) -> str:
    return f"http://{LOOPBACK}:{running.server_port}/"


def serve(site: Path, port: int) -> None:
    with server(site, port) as running:
        print(f"The book is at {address(running)} until you press Ctrl-C.", flush=True)
        running.serve_forever()
