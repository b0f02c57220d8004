"""The configuration in the manual, as it stands there."""

import http.client
import re
import shutil
import ssl
import subprocess
import sys
from contextlib import closing, suppress
from urllib.parse import quote

import pytest

from tests.support import ROOT
from tests.support.browser import lacking
from tests.support.server import Server, free_port
from tests.support.visits import Visitor, eventually

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs" / "deployment.md").read_text()
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def block(language, changes):
    """The manual's example, with this machine's ports and paths."""
    (text,) = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    for written, meant in changes.items():
        assert written in text
        text = text.replace(written, str(meant))
    return text


class Proxy(Server):
    def connect(self):
        context = ssl.create_default_context()
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return closing(http.client.HTTPSConnection("127.0.0.1", self.port, context=context))

    def is_up(self):
        assert self.process.poll() is None
        with suppress(ConnectionError):
            return self.request("/kg/health").status == 200


@pytest.fixture(scope="module")
def proxy(sample, tmp_path_factory):
    if not (nginx := shutil.which("nginx")) or not shutil.which("openssl"):
        lacking("nginx or openssl is not installed")
    folder, port = tmp_path_factory.mktemp("nginx"), free_port()
    certify = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=example.org"
    certify += " -keyout privkey.pem -out fullchain.pem"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    changes = {":8000": f":{sample.server.port}", "listen 443": f"listen 127.0.0.1:{port}"}
    server = block("nginx", changes | {"/etc/ssl/example.org": folder})
    paths = "".join(f"{each}_temp_path {folder}/{each};" for each in TEMPORARY)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{ access_log off; {paths} {server} }}"
    )
    with subprocess.Popen([nginx, "-e", "stderr", "-c", folder / "nginx.conf"]) as process:
        try:
            eventually((proxy := Proxy(port, process)).is_up)
            yield proxy
        finally:
            process.terminate()


def test_readers_reach_the_site_through_nginx(proxy, sample):
    place = proxy.request("/kg/id/agent/山東京伝", accept="text/html").headers["Location"]
    page = proxy.request(place, accept="text/html")
    assert (place[:15], page.status) == ("/kg/page/agent/", 200)
    assert proxy.request(re.search(r'href="([^"]*\.css)"', page.text)[1]).status == 200
    long = quote("ASK {} #" + "空" * 5000)
    assert proxy.request(f"/kg/sparql?query={long}", accept="text/csv").text == "true"
    assert proxy.request("/kg/dump").body == sample.server.request("/dump").body
    proxy.request("/kg/through-nginx", x_forwarded_for="192.0.2.30")
    assert sample.logged("/through-nginx")[-1].startswith("192.0.2.30 ")


def test_curators_write_through_nginx(proxy, sample):
    curator = Visitor(proxy)
    assert curator.sign_in().headers["Location"] == "/kg/"
    assert "large.nt" in curator.upload("large.nt", "<x:a> <x:b> <x:c> .\n" + "#\n" * 600_000).text
    in_chunks = iter([b"INSERT DATA ", b"{}"])
    sent = {"content_type": "application/sparql-update", "authorization": f"Bearer {sample.token}"}
    assert proxy.request("/kg/sparql", "POST", in_chunks, **sent).status == 200


def test_systemd_finds_no_fault_in_the_unit(write):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    unit = write("tenseki.service", block("ini", {"/opt/tenseki/bin/tenseki": sys.executable}))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    # A key that it does not know is only a remark, and other units have theirs.
    assert (done.returncode, "tenseki.service" in done.stderr) == (0, False), done.stderr
