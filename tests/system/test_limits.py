"""Walks the table of limits in the manual. A limit with no case here fails."""

import gzip
import io
import json
import re
import struct
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import quote

import lxml.html
import openpyxl
import pytest
from PIL import Image

from kg import InputError
from tests.support import ROOT
from tests.support.sites import OpenSite
from tests.support.tei import tei
from tests.support.visits import FORM, Visitor, eventually, everything_from, served
from web import create_app
from web.core.concurrency_limits import turn

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs" / "settings.md").read_text()
#: Each limit's name or meaning, and the words that its refusal must have.
TABLE = {name: f"limits.{name}" for name in re.findall(r"^\| `limits\.(\w+)`", MANUAL, re.M)} | {
    meaning: number.replace(",", ",?")
    for number, meaning in re.findall(r"^\| fixed \| ([\d,]+) \| ([^.|]+)", MANUAL, re.M)
}
# Past these comes no refusal, but a query run again, a quicker check, or the form to sign in.
NEVER_REFUSE = {"query_cache_mb", "reasoner_statements", "session_hours"}

# The limits that would get in the way of other cases.
HASTY = """
proxies = ["127.0.0.1"]
limits = {query_seconds = 0.01, requests_per_minute = 20}
"""
MB = 1 << 20
MANIFEST = (
    '{{"@context": "http://iiif.io/api/presentation/3/context.json", "type": "Manifest", "x": {}}}'
)
RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{}</rdf:RDF>'
INCLUDE = '<include xmlns="http://www.w3.org/2001/XInclude" href="{}"/>'


class Trials:
    """Ways to pass a limit. Each gives the words of the refusal, having checked its status."""

    def __init__(self, strict, hasty, allowed, folder):
        self.strict, self.hasty, self.allowed, self.folder = strict, hasty, allowed, folder
        self.curator = Visitor(strict.server, "192.0.2.20")
        self.curator.sign_in()

    def get(self, path, status=400):
        return words(self.strict.server.request(path), status)

    def query(self, text):
        return words(self.strict.server.query(text), 400)

    def write(self, path, body, media_type="application/json", status=400):
        return words(self.strict.write(path, "POST", body.encode(), media_type), status)

    def upload(self, name, content):
        return lxml.html.fromstring(self.curator.upload(name, content).text).text_content()

    def load(self, given, others=(), **limits):
        for name, text in others:
            (self.folder / name).write_text(text)
        with pytest.raises(InputError) as refusal:
            self.site_with(**limits).load(given if "://" in given else self.folder / given)
        return str(refusal.value)

    def too_long(self, path, media_type):
        """Refused on its header alone, before a byte of the body is sent."""
        return words(
            self.strict.write(path, "POST", b"", media_type, content_length=str(9 * MB)), 413
        )

    def image(self, size):
        service = re.search(r"/iiif/3/\w+", self.get("/iiif/manifest/heart-sutra-song", 200))
        return f"{service[0]}/full/{size}/0/default.jpg"

    def during(self, kind, path, spared):
        """Only a test within the process can hold a turn for as long as it likes."""
        app = create_app(self.strict.site.path)
        with app.app_context(), turn(kind, 1, ""), ThreadPoolExecutor() as elsewhere:
            refused, other = elsewhere.map(app.test_client().get, (path, spared))
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
        assert other.status_code == 200
        return refused.text

    def behind_a_load(self):
        with self.strict.site.folder.writing():
            return words(self.strict.update("INSERT DATA { <x:a> <x:b> 1 }"), 503)

    def behind_a_query(self):
        self.allowed.go_on.clear()
        self.allowed.asked.clear()
        with ThreadPoolExecutor() as elsewhere:
            slow = f"ASK {{ SERVICE <{self.allowed.url}wait> {{}} }}"
            elsewhere.submit(self.strict.server.query, slow)
            eventually(lambda: self.allowed.asked)
            reply = self.strict.server.query("ASK { FILTER(RAND() < 2) }")
            self.allowed.go_on.set()
        return words(reply, 503)

    def slow_fetch(self):
        self.allowed.go_on.clear()
        return self.load(f"{self.allowed.url}wait", fetch_seconds=0.1)

    def stall(self):
        head = f"POST /sparql HTTP/1.1\r\nContent-Type: {FORM}\r\nContent-Length: 9\r\n\r\n"
        with self.strict.send(head) as connection:
            return everything_from(connection)

    def flood(self):
        replies = (self.hasty.server.request("/health", x_forwarded_for="::2") for _ in range(999))
        return words(next(each for each in replies if each.status != 200), 429)

    def guess(self):
        guesser = Visitor(self.strict.server, "192.0.2.21")
        return words([guesser.sign_in("ed", "a guess") for _ in range(3)][-1], 429)

    def check(self, **limits):
        return repr(self.site_with(**limits).check().findings)

    def site_with(self, **limits):
        site = OpenSite(self.hasty.site.path)
        site.settings = replace(site.settings, limits=replace(site.settings.limits, **limits))
        return site


def words(reply, status):
    assert reply.status == status, reply.text
    assert ("Retry-After" in reply.headers) == (status in (429, 503))
    return reply.text


def nested(opening, closing, inmost="", times=5000):
    return opening * times + inmost + closing * times


def large_rows(order=""):
    digits = "".join(f"VALUES ?{each} {{ 0 1 2 3 4 5 6 7 8 9 }} " for each in "abcde")
    return f"SELECT * {{ {digits} BIND(CONCAT(STR(RAND()), '{'x' * 20_000}') AS ?f) }} {order}"


def padded_workbook():
    openpyxl.Workbook().save(plain := io.BytesIO())
    padded = io.BytesIO()
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(padded, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name) + b" " * 8 * MB * name.endswith("sheet1.xml"))
    return padded.getvalue()


def picture(side):
    Image.new("1", (side, side)).save(file := io.BytesIO(), "png")
    return file.getvalue()


def tiff_of(pages):
    """Each is the same one pixel."""
    tags = {256: 1, 257: 1, 258: 8, 262: 1, 273: 0, 278: 1, 279: 1}
    page = struct.pack("<H", 7) + b"".join(
        struct.pack("<HHII", x, 4, 1, y) for x, y in tags.items()
    )
    places = [8 + number * (len(page) + 4) for number in range(1, pages)] + [0]
    return b"II*\0\x08\0\0\0" + b"".join(page + struct.pack("<I", each) for each in places)


def annotation(svg):
    target = {
        "source": "https://example.net/canvas/1",
        "selector": {"type": "SvgSelector", "value": svg},
    }
    return json.dumps({"type": "Annotation", "target": target})


CASES = {
    "file_size_mb": [lambda t: t.upload("a.nt", "#" * (5 * MB + 1))],
    "document_size_mb": [
        lambda t: t.upload("a.xml", tei(f"<!--{' ' * MB}-->")),
        lambda t: t.upload("a.json", MANIFEST.format(" " * MB + "1")),
        lambda t: t.upload("a.tsv", "[role]\n序" + " " * MB),
    ],
    "unpacked_size_mb": [
        lambda t: t.upload("a.nt.gz", gzip.compress(b"#" * 1023 * 8 * 1024 + b"\n" * MB, 1)),
        lambda t: t.upload("a.xlsx", padded_workbook()),
    ],
    "xml_depth": [
        lambda t: t.upload("a.xml", tei(nested("<hi>", "</hi>", times=30))),
        lambda t: t.upload("a.xml", tei(nested("<hi>", "</hi>"))),
        lambda t: t.write(
            "/graphs",
            RDF.format(nested("<rdf:Seq><rdf:li>", "</rdf:li></rdf:Seq>")),
            "application/rdf+xml",
        ),
    ],
    "json_depth": [
        lambda t: t.upload("a.json", MANIFEST.format(nested("[", "]", times=30))),
        lambda t: t.write("/api/claims", nested('{"a":', "}", "1", times=30)),
        lambda t: t.write("/annotations/", nested("[", "]", times=100_000)),
        lambda t: t.write("/graphs", nested("[", "]"), "application/ld+json"),
    ],
    "rdf_depth": [
        lambda t: t.upload("a.ttl", f"<x:s> <x:p> {nested('<<( <x:s> <x:p> ', ' )>>', '1')} .")
    ],
    "fetch_seconds": [Trials.slow_fetch],
    "scan_megapixels": [lambda t: t.upload("a.png", picture(2000))],
    "image_megapixels": [lambda t: t.get(t.image("^1001,1000"))],
    "images_at_once": [lambda t: t.during("images", t.image("^1,2000"), t.image("10,"))],
    "lists_at_once": [lambda t: t.during("claims.claims", "/api/claims", "/api/holders")],
    "write_size_mb": [
        lambda t: t.too_long("/sparql", "application/sparql-update"),
        lambda t: t.too_long("/api/claims", "application/json"),
        lambda t: t.too_long("/curate/check", FORM),
    ],
    "upload_size_mb": [lambda t: t.too_long("/curate/files", "multipart/form-data; boundary=a")],
    "wait_seconds": [Trials.behind_a_load],
    "client_seconds": [Trials.stall],
    "requests_per_minute": [Trials.flood],
    "sign_in_attempts": [Trials.guess],
    "query_seconds": [lambda t: words(t.hasty.server.query(large_rows("ORDER BY ?f")), 400)],
    "query_memory_mb": [lambda t: t.query(large_rows("ORDER BY ?f"))],
    "query_size_kb": [
        lambda t: t.query("ASK {} #" + "x" * 33_000),
        lambda t: t.too_long("/sparql", "application/sparql-query"),
    ],
    "query_depth": [lambda t: t.query("ASK " + nested("{", "}"))],
    "result_size_mb": [lambda t: t.query(large_rows())],
    "search_hits": [lambda t: t.query("ASK { SERVICE tk:search { ?hit tk:phrase '空' } }")],
    "queries_at_once": [Trials.behind_a_query],
    "queries_waiting": [Trials.behind_a_query],
    "reasoner_seconds": [lambda t: t.check(reasoner_seconds=0.001)],
    "reasoner_memory_mb": [lambda t: t.check(reasoner_memory_mb=1)],
    "Characters in a row of a table": [
        lambda t: t.upload("a.csv", "id,title\n" + "1,a\n" * 99 + "2," + "x" * 4 * MB)
    ],
    "Columns of a table": [lambda t: t.upload("a.csv", "id,title" + ",a" * 2000 + "\n1,a")],
    "Images in one TIFF": [lambda t: t.upload("a.tif", tiff_of(10_001))],
    "Times that XML includes may repeat their files": [
        lambda t: t.load(
            "a.xml", [("a.xml", tei(INCLUDE.format("b") * 200)), ("b", f"<p>{' ' * 50_000}</p>")]
        )
    ],
    "Depth to which XML includes may nest": [
        lambda t: t.load(
            "a.xml",
            [("a.xml", tei(INCLUDE.format(0)))]
            + [(str(n), f"<p>{INCLUDE.format(n + 1)}</p>") for n in range(50)],
        )
    ],
    "Characters in the relations of a word in a list": [
        lambda t: t.upload("a.tsv", "[roles]\n序者\t=" + "序" * 500)
    ],
    "Times that a list may have one word": [
        lambda t: t.upload("a.tsv", "[roles]\n" + "".join(f"節|節{n}\n" for n in range(501)))
    ],
    "Words that one word may lie under": [
        lambda t: t.upload(
            "a.tsv", "[roles]\n節0\n" + "".join(f"節{n + 1}\t⊂節{n}\n" for n in range(202))
        )
    ],
    "Characters in an entity of RDF/XML": [
        lambda t: t.upload("a.rdf", f'<!DOCTYPE a [<!ENTITY b "{"x" * 2049}">]>{RDF.format("")}')
    ],
    "Characters in an SVG selector": [
        lambda t: t.write("/annotations/", annotation("<" * 200_001))
    ],
    "Redirects that `load` follows": [lambda t: t.load(f"{t.allowed.url}to/")],
    "Files in one request to `/graphs`": [
        lambda t: t.write(
            "/graphs",
            '--a\r\nContent-Disposition: form-data; name="a"; filename="a.nt"\r\n\r\n\r\n' * 1001
            + "--a--",
            "multipart/form-data; boundary=a",
            413,
        )
    ],
    "Characters in a field of a claim sent as JSON": [
        lambda t: t.write("/api/claims", json.dumps({"evidence": "x" * 20_001}))
    ],
    "Kilobytes in the form for signing in": [lambda t: t.too_long("/sign-in", FORM)],
    "Items on one page of the JSON API": [
        lambda t: t.get("/api/claims?limit=1001"),
        lambda t: t.get("/api/links?limit=1001"),
        lambda t: t.get("/api/search?q=a&limit=1001"),
    ],
    "Characters in a phrase to search for": [lambda t: t.get(f"/api/search?q={'x' * 201}")],
    "Characters on each side of a hit": [lambda t: t.get("/api/search?q=a&context=101")],
    "Values of facets chosen together": [
        lambda t: t.get("/browse/works?" + "&".join(f"place={n}" for n in range(21)))
    ],
    "Panels in the reader": [
        lambda t: t.get("/read/a?" + "&".join(f"panel={quote('text:')}{n}" for n in range(9)))
    ],
    "Lines on each side of a crop": [
        lambda t: t.get("/go/T0251_.08.0848c09?to=crop&neighbours=21")
    ],
    "Pixels on a side of an image that is sent": [lambda t: t.get(t.image("^65501,1"))],
}


@pytest.fixture(scope="module")
def trials(strict, allowed, make_site, tmp_path_factory):
    with served(make_site(), HASTY) as hasty:
        yield Trials(strict, hasty, allowed, tmp_path_factory.mktemp("files"))


def test_every_limit_in_the_table_has_a_case():
    assert TABLE.keys() ^ CASES.keys() == NEVER_REFUSE


@pytest.mark.parametrize(
    ("limit", "case"),
    [pytest.param(name, case, id=name) for name, cases in CASES.items() for case in cases],
)
def test_past_a_limit_comes_a_refusal_that_names_it(trials, limit, case):
    before = trials.strict.site.revision().id
    assert re.search(rf"\b{TABLE[limit]}\b", case(trials))
    assert trials.strict.site.revision().id == before
