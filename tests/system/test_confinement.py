"""Nothing that is sent makes the server read a file, or call a host, that it was not given."""

import json
import re
from urllib.parse import quote

import pytest

from tests.support.tei import tei
from tests.support.visits import Visitor
from tests.system.neighbours import neighbour

pytestmark = pytest.mark.slow

SECRET = "not-for-strangers"
RDF = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Seq rdf:about="x:a">'
    "<rdf:value>&secret;</rdf:value></rdf:Seq></rdf:RDF>"
)


@pytest.fixture(scope="module")
def secret(strict):
    """A file beside the site, which is good Turtle."""
    path = strict.site.path.with_name("secret.ttl")
    path.write_text(f'<x:a> <x:b> "{SECRET}" .')
    return path


@pytest.fixture
def stranger(strict):
    with neighbour() as server:
        yield server
    assert server.asked == []
    assert SECRET not in strict.server.request("/dump").text


def test_no_address_leads_out_of_its_folder(strict, secret):
    curator = Visitor(strict.server)
    curator.sign_in()
    ways = (
        f"{'../' * 20}{secret}",
        f"../../{secret.name}",
        "../accounts/accounts.json",
        "../errors.py",
    )
    routes = ("static", "releases", "iiif/3", "data", "read", "curate/files", "curate/tasks")
    for route in routes:
        for way in (*ways, *(quote(each, safe="") for each in ways), "..", "%00"):
            assert curator.request(f"/{route}/{way}", accept="*/*").status == 404, (route, way)


def test_an_upload_includes_nothing_and_stays_in_its_folder(strict, secret, stranger):
    curator = Visitor(strict.server)
    curator.sign_in()
    places = (secret, secret.as_uri(), f"{'../' * 5}{secret.name}", "../upload.json", stranger.url)
    include = '<include xmlns="http://www.w3.org/2001/XInclude" parse="text" href="{}"/>'.format
    text = f'<!DOCTYPE TEI SYSTEM "{stranger.url}">' + tei(
        f"<p>空{''.join(map(include, places))}</p>"
    )
    page = curator.upload("../../../included.xml", text).text
    assert "include lies outside the loaded folder" in page
    assert next(strict.site.path.parent.rglob("included.xml")).parent.name == "file"
    form = re.search(r'action="(/kg/curate/files/\w+)', page)[1]
    curator.follow(curator.submit(form, action="load", source="included"))
    assert strict.site.text("included").content.strip() == "空"
    for place in (secret.as_uri(), stranger.url):
        doctype = f'<!DOCTYPE a [<!ENTITY secret SYSTEM "{place}">]>'
        assert SECRET not in curator.upload("a.xml", doctype + tei("<p>&secret;</p>")).text
        assert strict.write("/graphs", "POST", doctype + RDF, "application/rdf+xml").status == 400
        context = json.dumps({"@context": place, "@id": "x:a"})
        assert strict.write("/graphs", "POST", context, "application/ld+json").status == 400


def test_queries_and_updates_call_only_the_allowed_host(strict, allowed, secret, stranger):
    tricks = (f"{allowed.url}to/{stranger.url}", f"http://{allowed.host}@{stranger.host}/")
    for place in (secret.as_uri(), stranger.url, *tricks):
        assert strict.update(f"LOAD <{place}>").status in (400, 403, 502)
        assert strict.server.query(f"ASK {{ SERVICE <{place}> {{}} }}").status in (400, 502)
        assert strict.server.query(f"ASK FROM <{place}> {{ ?s ?p ?o }}").text == "false"
    assert strict.update(f"LOAD <{allowed.url}empty>").status == 200
    assert "/empty" in allowed.asked


def test_images_of_other_hosts_are_linked_and_never_fetched(strict, stranger, write):
    image = {
        "id": f"{stranger.url}a.jpg",
        "service": [{"id": stranger.url, "type": "ImageService3"}],
    }
    canvas = {"id": f"{stranger.url}canvas/1", "type": "Canvas", "width": 99, "height": 99}
    painting = {"motivation": "painting", "body": image, "target": canvas["id"]}
    manifest = {
        "@context": ["http://iiif.io/api/presentation/3/context.json", stranger.url],
        "id": stranger.url,
        "type": "Manifest",
        "items": [
            canvas | {"items": [{"items": [painting]}], "annotations": [{"id": stranger.url}]}
        ],
    }
    link = f'canvas,region,text\n{canvas["id"]},"1,2,3,4",T08n0251_p0848c04\n'
    imports = f"<x:o> <http://www.w3.org/2002/07/owl#imports> <{stranger.url}> ."
    files = (
        write("far.json", json.dumps(manifest)),
        write("far-links.csv", link),
        write("o.ttl", imports),
    )
    strict.site.load(*files)
    crop = strict.server.request("/go/T0251_.08.0848c04?to=crop")
    assert crop.headers["Location"].startswith(f"{stranger.url}pct:")
    for path in ("/iiif/manifest/far", "/api/images?of=T0251_.08.0848c04", "/read/heart-sutra"):
        assert stranger.host in strict.server.request(path).text
    assert strict.server.request(f"/iiif/3/{quote(stranger.url, safe='')}/info.json").status == 404
