"""Another web server, on loopback, which notes what it is asked."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    """`/wait` answers only once told to, and `/to/URL` redirects; with no URL, to itself."""

    def do_GET(self):
        self.server.asked.append(self.path)
        self.rfile.read(int(self.headers["Content-Length"] or 0))
        if self.path == "/wait":
            self.server.go_on.wait(120)
        with suppress(OSError):
            self.send_response(302 if self.path.startswith("/to/") else 200)
            self.send_header("Location", self.path.removeprefix("/to/") or self.path)
            self.send_header("Content-Type", "text/turtle")
            self.end_headers()

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def neighbour():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.asked, server.go_on = [], threading.Event()
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}/"
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield server
        finally:
            server.go_on.set()
            server.shutdown()
