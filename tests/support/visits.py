"""A served site with low limits, and clients that behave as browsers and as bad lines do."""

import socket
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlencode

import lxml.html
import psutil

from kg.accounts import Accounts
from tests.support.server import Server, serving
from tests.support.sites import OpenSite
from tests.support.staff import PASSWORD, hire

FORM = "application/x-www-form-urlencoded"


@dataclass
class Served:
    site: OpenSite
    server: Server
    #: A curator's.
    token: str
    log: Path

    def write(self, path, method, body, content_type, **headers):
        bearer = f"Bearer {self.token}"
        return self.server.request(
            path, method, body, content_type=content_type, authorization=bearer, **headers
        )

    def update(self, text):
        return self.write("/sparql", "POST", text.encode(), "application/sparql-update")

    def send(self, request):
        """A connection on which these bytes have been sent, and perhaps no more will be."""
        connection = socket.create_connection(("127.0.0.1", self.server.port), timeout=120)
        connection.sendall(request.encode())
        return closing(connection)

    def holds(self, connection):
        """Whether a worker still has the other end of it."""
        workers = psutil.Process(self.server.process.pid).children()
        ends = (end.raddr for worker in workers for end in worker.net_connections("tcp"))
        return connection.getsockname() in ends

    def logged(self, words):
        """The log's lines, once one of them has these words."""
        eventually(lambda: words in self.log.read_text())
        return self.log.read_text().splitlines()


@contextmanager
def served(site, settings="", *options):
    site.folder.settings.write_text(settings)
    token = Accounts(hire(site).path).issue_token("cur")
    log = site.path.with_name("server.log")
    with log.open("w") as file, serving(site, *options, stderr=file) as server:
        yield Served(site, server, token, log)


@dataclass
class Visitor:
    """A browser behind the proxy, which keeps its cookies."""

    server: Server
    address: str = "192.0.2.1"
    cookies: SimpleCookie = field(default_factory=SimpleCookie)

    def request(self, path, method="GET", body=None, **headers):
        cookie = "; ".join(f"{name}={each.coded_value}" for name, each in self.cookies.items())
        sent = {"accept": "text/html", "cookie": cookie, "x_forwarded_for": self.address}
        reply = self.server.request(path, method, body, **sent | headers)
        for each in reply.headers.get_all("Set-Cookie", ()):
            self.cookies.load(each)
        return reply

    def csrf(self, path):
        page = lxml.html.fromstring(self.request(path).text)
        return page.xpath("//input[@name='csrf']/@value")[0]

    def submit(self, path, **fields):
        body = urlencode({"csrf": self.csrf(path), **fields})
        return self.request(path, "POST", body, content_type=FORM)

    def sign_in(self, name="cur", password=PASSWORD, **fields):
        return self.submit("/kg/sign-in", name=name, password=password, **fields)

    def upload(self, name, content):
        """The page that shows how the file was read, or the refusal."""
        part = '--cut\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\n{}'.format
        token = part("csrf", "", self.csrf("/kg/curate/files"))
        head = f"{token}\r\n" + part("file", f'; filename="{name}"', "")
        data = content.encode() if isinstance(content, str) else content
        body = head.encode() + data + b"\r\n--cut--\r\n"
        media_type = "multipart/form-data; boundary=cut"
        return self.follow(self.request("/kg/curate/files", "POST", body, content_type=media_type))

    def follow(self, reply):
        """Through redirects, and the page that shows a task's progress."""
        while reply.status == 303 or "Refresh" in reply.headers:
            if reply.status == 303:
                place = reply.headers["Location"]
            else:
                time.sleep(0.1)
            reply = self.request(place)
        return reply


def everything_from(connection):
    with connection.makefile("rb") as file:
        return file.read().decode()


def eventually(is_so):
    deadline = time.monotonic() + 120
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def assert_ended(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    eventually(lambda: not any(map(runs, processes)))
