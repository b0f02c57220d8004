"""A crawl, as a curator, of a site whose every word is hostile."""

import csv
import io
import json
import re
from collections import deque
from urllib.parse import parse_qsl, quote, urlencode, urljoin, urlsplit

import lxml.etree
import lxml.html
import pyoxigraph as ox
import pytest
import tomli_w

from kg.accounts import Accounts
from tests.support import BASE, column
from tests.support.visits import Visitor, served
from tests.system.api import OPERATIONS, parameters
from tests.system.hostile import MARK, NAME, ODD_KEY, SCRIPT, TEXT, load_hostile_files
from web import create_app

pytestmark = pytest.mark.slow

ROOT = urlsplit(BASE).path
LINK = re.compile(r'<([^<>"\s]+)>(?: ?; ?\w+="[^"]*")*(?:, |$)')


@pytest.fixture(scope="module")
def hostile(make_site, tmp_path_factory):
    load_hostile_files(site := make_site(), tmp_path_factory.mktemp("hostile"))
    settings = tomli_w.dumps({"title": TEXT, "proxies": ["127.0.0.1"]})
    with served(site, settings) as running:
        Accounts(site.path).change("cur", label=TEXT)
        yield running


def addresses_in(reply):
    """Where a reply leads. Fails if any text in it has become something else."""
    assert reply.status < 500
    assert MARK not in reply.headers
    assert reply.headers["X-Content-Type-Options"] == "nosniff"
    assert re.fullmatch(
        r"(attachment; filename=[\w.]+)?", reply.headers["Content-Disposition"] or ""
    )
    assert LINK.sub("", reply.headers["Link"] or "") == ""
    found = [*LINK.findall(reply.headers["Link"] or ""), *reply.headers.get_all("Location", ())]
    media_type = reply.headers.get_content_type()
    if media_type == "text/html" and reply.body:
        found += addresses_on_page(reply)
    elif media_type.endswith("json"):
        strings = re.findall(
            r'"(?:id|uri|annotation|crop)": ?"([^"]+)', json.dumps(json.loads(reply.body))
        )
        found += [each for each in strings if each.startswith(BASE)]
    elif media_type.endswith("xml"):
        assert not lxml.etree.fromstring(reply.body).xpath(f"//*[local-name()='{MARK}']|//@{MARK}")
    elif media_type == "text/turtle":
        assert list(ox.parse(reply.body, ox.RdfFormat.TURTLE))
    elif media_type == "text/csv" and "Content-Disposition" in reply.headers:
        cells = (x for row in csv.reader(io.StringIO(reply.text, newline="")) for x in row)
        assert [each for each in cells if each.lstrip().startswith(("=", "+", "@"))] == []
    return found


def addresses_on_page(reply):
    page = lxml.html.fromstring(reply.text)
    assert page.xpath(f"//{MARK} | //@{MARK} | //@*[starts-with(name(), 'on')]") == []
    assert "unsafe-" not in reply.headers["Content-Security-Policy"]
    for script in page.xpath("//script[not(@src)]"):
        assert script.get("type").endswith("json")
        json.loads(script.text)
    found = page.xpath("//@href | //@src | //@action | //@formaction")
    assert [x for x in found if urlsplit(x).scheme not in ("", "http", "https")] == []
    return page.xpath("//a/@href | //img/@src")


def kinds_of(url):
    """What an address could show. One that has nothing new is passed over."""
    path, pairs = urlsplit(url).path.removeprefix(ROOT), parse_qsl(urlsplit(url).query)
    route, _, key = path.partition("/")
    if route == "page":
        # The kind of thing, and the kind of part of it.
        return {(route, *re.findall("(?:^|/)([a-z]+)(?=/)", key), SCRIPT in str(pairs))}
    if route in ("id", "data"):
        return {(route, MARK in key, path.rpartition(".")[2] * (route == "data"))}
    if route == "sparql":
        return {(path, dict(pairs).get("query", "")[:30])}
    if route == "read":
        panels = {value.partition(":")[0] for name, value in pairs if name == "panel"}
        return {(route, each) for each in (*key.split("/")[1:2], *dict(pairs), *panels, bool(key))}
    if route == "browse":
        return {(path, ""), *((route, name) for name, _ in pairs)}
    return {(re.sub(r"\d+", "0", path), name) for name in ("", *dict(pairs)) if name != "lang"}


def test_text_stays_text_on_every_route(hostile):
    curator = Visitor(hostile.server)
    curator.sign_in()
    addresses_in(curator.upload(NAME.replace('"', "%22") + ".csv", f"title,{NAME}\n{NAME},1"))
    addresses_in(curator.follow(curator.submit("/curate/check")))
    things = column(hostile.site, "SELECT DISTINCT ?s { GRAPH ?g { ?s ?p ?o } }")
    asked = {"query": "SELECT * { ?s rdfs:label|foaf:page ?o }", "q": "色即是空"}
    asked = urlencode(asked | {"text": "T0251", "of": "T0251", "graph": f"{BASE}id/source/text"})
    starts = [
        *(
            f"{path[1:]}?{asked}"
            for method, path in OPERATIONS
            if method == "GET" and "{" not in path
        ),
        *(f"go/T0251_.08.0848c04?to={each}" for each in ("image", "crop")),
        *(each.replace(f"{BASE}id/", "page/") for each in things if each.startswith(f"{BASE}id/")),
        *("api/claims/claims/2", f"id/{ODD_KEY}"),
    ]
    about_a_thing = ("curate/record", "curate/joins/thing")
    waiting = deque(ROOT + each for each in starts if not each.startswith(about_a_thing))
    # Only a catalogue's record can be corrected, and the first record met may be a manifest's.
    records = column(hostile.site, "SELECT ?record { [] tk:inRecord ?record }")
    waiting.append(f"{ROOT}curate/record?{urlencode({'record': records[0]})}")
    routes = create_app(hostile.site.path).url_map.bind("")
    seen, reached, shown = set(), set(), 0
    while waiting:
        url = re.sub(f"^{BASE}", ROOT, waiting.popleft()).partition("#")[0]
        if not url.startswith(ROOT) or (kinds := kinds_of(url)) <= seen:
            continue
        seen |= kinds
        language = ("en", "ja")[len(seen) % 2]
        reply = curator.request(url, accept="text/html, */*;q=0.1", accept_language=language)
        waiting += (urljoin(url, each) for each in addresses_in(reply))
        # Least of all the query behind a page, which has that page's words in it.
        assert reply.status != 400, url
        if reply.status < 400:
            reached.add(routes.match(urlsplit(url).path[len(ROOT) - 1 :])[0])
        shown += f"&lt;{MARK}&gt;".encode() in reply.body.partition(b"<main")[2]
    readable = {each.endpoint for each in routes.map.iter_rules() if "GET" in each.methods}
    # A task's own page is seen only if the task is slow.
    assert readable - reached <= {"static", "curate.tasks.progress"}
    assert shown > 50


def test_what_a_request_says_comes_back_only_as_text(hostile):
    visitor = Visitor(hostile.server)
    addresses_in(visitor.sign_in(TEXT, TEXT, next=TEXT))
    for path in (path for method, path in OPERATIONS if method == "GET"):
        taken = parameters("GET", path)
        for each in taken:
            values = {x["name"]: x["example"] for x in taken if "example" in x} | {
                each["name"]: TEXT
            }
            url = re.sub(r"{(\w+)}", lambda x: quote(str(values.pop(x[1], 1))), path)  # noqa: B023
            addresses_in(visitor.request(f"{url}?{urlencode(values)}", host=MARK))
