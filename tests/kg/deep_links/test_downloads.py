import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from kg import InputError
from tests.support.books import canvas, manifest


class Library(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, headers, pieces = self.server.answers.get(self.path, (404, {}, []))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(OSError):
            for piece in pieces:
                self.wfile.write(piece.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def library():
    with ThreadingHTTPServer(("127.0.0.1", 0), Library) as server:
        server.asked, server.answers = [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_a_url_is_loaded_like_a_file_and_nothing_else_is_fetched(site, library, tenseki):
    url = f"{library.url}/iiif/法華/manifest.json"
    library.answers["/iiif/%E6%B3%95%E8%8F%AF/manifest.json"] = (302, {"Location": "/moved"}, [])
    library.answers["/moved"] = (200, {}, [manifest(seeAlso=f"{library.url}/other")])
    tenseki("load", url, site=site)
    library.answers["/moved"] = (200, {}, [manifest(canvas("p9"))])
    assert site.load(url).change
    assert [(each.name, each.origin) for each in site.sources()] == [("法華", url)]
    assert len(library.asked) == 4


def test_a_redirect_to_another_host_needs_leave(site, library):
    other = f"localhost:{library.server_port}"
    library.answers["/a"] = (301, {"Location": f"http://{other}/b"}, [])
    library.answers["/b"] = (200, {}, [manifest()])
    with pytest.raises(InputError, match=f"--allow-redirect {other}"):
        site.load(f"{library.url}/a")
    assert library.asked == ["/a"]
    assert site.load(f"{library.url}/a", allow_redirect=other).change


def slowly():
    for _ in range(100):
        time.sleep(0.05)
        yield " "


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, {}, []), "answered 404"),
        ((302, {"Location": "/a"}, []), "more than 5 times"),
        ((302, {"Location": "file:nowhere.json"}, []), "not allowed"),
        ((200, {"Content-Length": "9999999"}, []), "larger than 1 MB"),
        ((200, {}, [" " * 2_000_000]), "larger than 1 MB"),
        ((200, {"Content-Length": "9999"}, ["{"]), "broke off"),
        ((200, {}, ["Sign in"]), "not JSON"),
        ((200, {}, slowly()), "took more than"),
    ],
)
def test_a_bad_answer_is_refused_by_its_url(site, library, answer, cause):
    seconds = 0.3 if "took" in cause else 120
    site.folder.settings.write_text(f"[limits]\nfile_size_mb = 1\nfetch_seconds = {seconds}\n")
    library.answers["/a"] = answer
    with pytest.raises(InputError, match=f"{library.url}/a.*{cause}"):
        site.load(f"{library.url}/a")
