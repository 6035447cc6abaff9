"""Hands the browser Streamlit's scripts while Python still imports Streamlit, so that both load at once.

`localhost` is two addresses, and browsers try both. Streamlit listens on the IPv4 one. The porch takes the same port
on the IPv6 one, so neither waits for the other to let go.
"""

from __future__ import annotations

import os
import re
import socket
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.util import find_spec
from pathlib import Path
from select import select
from socketserver import ThreadingTCPServer
from threading import Event, Thread

_ASSET = re.compile(r"/static/\w+/[\w-][\w.-]*", re.ASCII)
# Not from `mimetypes`, which on Windows may call a script plain text.
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "application/javascript",
    ".css": "text/css",
    ".woff2": "font/woff2",
}
# Those of the first screen, as Streamlit names their scripts.
_CONTROLS = ("Html", "Selectbox", "Button", "FileUploader", "Checkbox")


class Porch(ThreadingTCPServer):
    """Raises OSError if the port is taken on either address, or there is no IPv6."""

    daemon_threads = True
    request_queue_size = 64
    # On Windows this would share a port that is in use.
    allow_reuse_address = os.name != "nt"

    def __init__(self, port: int, host: str = "::1") -> None:
        socket.create_server(("127.0.0.1", port)).close()
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Visit)
        self.files, self.handed_over = _static_folder(), Event()
        self._connections: list[socket.socket] = []
        Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def hand_over(self) -> None:
        """Call once Streamlit listens."""
        self.shutdown()
        # Closing would reset a connection that still waits to be accepted.
        while select([self], [], [], 0)[0]:
            self.handle_request()
        self.server_close()
        for connection in self._connections:
            # An idle one then ends, so that no upload comes this way. An answer under way is still sent.
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RD)
        self.handed_over.set()

    def get_request(self) -> tuple[socket.socket, object]:
        connection, client = super().get_request()
        self._connections.append(connection)
        return connection, client

    def handle_error(self, request: object, client_address: object) -> None:
        """A browser that hangs up is no news."""


class _Visit(BaseHTTPRequestHandler):
    server: Porch
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        path = self.path.partition("?")[0]
        file = self.server.files / ("index.html" if path == "/" else path[1:])
        if not ((path == "/" or _ASSET.fullmatch(path)) and file.suffix in _TYPES and file.is_file()):
            return self._send_on()
        content = file.read_bytes()
        if path == "/":
            content = content.replace(b"</head>", _controls_script(self.server.files) + b"</head>")
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", _TYPES[file.suffix])
        self.send_header("Content-Length", str(len(content)))
        # An asset's name holds a hash of its content.
        self.send_header("Cache-Control", "no-cache" if path == "/" else "public, immutable, max-age=31536000")
        self.end_headers()
        self.wfile.write(content)

    def _send_on(self) -> None:
        """To the same address on a new connection, which reaches Streamlit."""
        self.server.handed_over.wait()
        self.send_response(HTTPStatus.TEMPORARY_REDIRECT)
        self.send_header("Location", "/" + self.path.lstrip("/\\"))
        self.send_header("Content-Length", "0")
        self.send_header("Connection", "close")
        self.end_headers()

    do_HEAD = do_POST = do_PUT = do_DELETE = do_OPTIONS = _send_on

    def log_message(self, format: str, *args: object) -> None:
        """The terminal is for the dashboard's address."""


def _controls_script(files: Path) -> bytes:
    """Streamlit fetches a control's code only when a page shows one. The browser has time for that now."""
    names = [file.name for control in _CONTROLS for file in files.glob(f"static/js/{control}.*.js")]
    imports = "".join(f'import("./static/js/{name}");' for name in names)
    return f'<script type="module">{imports}</script>'.encode()


def _static_folder() -> Path:
    package = find_spec("streamlit")
    assert package is not None and package.origin is not None
    return Path(package.origin).with_name("static")
