"""A webhook receiver on loopback."""

import json
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from support.server import eventually


class Call(NamedTuple):
    path: str
    headers: dict
    body: bytes
    status: int

    @property
    def entry(self):
        return json.loads(self.body)["data"]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        receiver = self.server.receiver
        receiver.connections.add(self.connection)
        body = self.rfile.read(int(self.headers["content-length"]))
        status, headers = receiver.answers.pop(0) if receiver.answers else (204, {})
        receiver.calls.append(
            Call(self.path, {name.lower(): text for name, text in self.headers.items()}, body, status)
        )
        if self.path == "/slow":
            receiver.released.wait()
        with suppress(OSError):
            self.send_response(status)
            for name, text in (headers | {"content-length": "0"}).items():
                self.send_header(name, text)
            self.end_headers()

    def log_message(self, *words):
        pass


class Receiver:
    """Answers with each of `answers` in turn, then with 204. At /slow it first waits for `released`."""

    def __init__(self, tls=None):
        self.calls, self.answers, self.connections = [], [], set()
        self.released = threading.Event()
        self.port = 0
        self._tls = tls

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def start(self):
        """It keeps its port when it is started again."""
        self._server = ThreadingHTTPServer(("127.0.0.1", self.port), _Handler)
        self._server.receiver, self.port = self, self._server.server_port
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def stop(self):
        self._server.shutdown()
        self._server.server_close()
        for connection in list(self.connections):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def accepted(self, count=0, path=None):
        """The entries that it has accepted, once there are that many."""

        def entries():
            return [call.entry for call in self.calls if call.status < 300 and path in (None, call.path)]

        eventually(lambda: len(entries()) >= count, f"{count} deliveries")
        return entries()

    __enter__ = start

    def __exit__(self, *error):
        self.released.set()
        self.stop()
