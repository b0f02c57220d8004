import json

import pytest
from rdflib import Graph

from kg.accounts import Accounts, Role
from tests.support import BASE, real
from tests.support.books import LIBRARY, line, manifest, table, tei
from tests.support.server import serving

pytestmark = pytest.mark.slow

MEDIA_TYPE = 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"'
NEW = {
    "@context": "http://www.w3.org/ns/anno.jsonld",
    "id": "urn:example:1",
    "type": "Annotation",
    "body": [
        {"type": "TextualBody", "value": f"{line(1)}:3-4"},
        {"type": "TextualBody", "purpose": "tagging", "value": "variant"},
        {"type": "TextualBody", "purpose": "transcribing", "value": "吾聞"},
        {"type": "TextualBody", "value": "虫損あり", "language": "ja"},
    ],
    "target": {
        "source": f"{LIBRARY}/p1",
        "selector": {
            "type": "SvgSelector",
            "value": "<svg><polygon points='0,0 80,0 0,80'/></svg>",
        },
    },
}


@pytest.fixture(scope="module")
def send(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    boxes = [(line(2), "p2", f"{n},0,9,9") for n in range(101)]
    for name, content in {
        "lotus.xml": tei(),
        "book.json": manifest(),
        "links.csv": table(*boxes),
    }.items():
        (folder / name).write_text(content)
    site = make_site(folder)
    site.release("first")
    accounts, tokens = Accounts(site.path), {}
    for name, role in (("editor", Role.EDITOR), ("other", Role.EDITOR), ("curator", Role.CURATOR)):
        accounts.add(name, role)
        tokens[name] = accounts.issue_token(name)

    with serving(site, "--workers", "1") as server:

        def request(url, method="GET", document=None, by=None, **headers):
            headers = {"content_type": MEDIA_TYPE, **headers}
            headers |= {"authorization": f"Bearer {tokens[by]}"} if by else {}
            body = None if document is None else json.dumps(document)
            return server.request("/" + url.removeprefix(BASE), method, body, **headers)

        yield request


def created(send):
    reply = send("annotations/", "POST", NEW, "editor")
    assert reply.status == 201, reply.text
    return reply.headers["Location"], json.loads(reply.text), reply.headers["ETag"]


def test_a_link_is_created_read_corrected_reviewed_and_deleted(send):
    url, annotation, tag = created(send)
    assert (annotation["id"], annotation["via"], annotation["status"]) == (
        url,
        NEW["id"],
        "proposed",
    )
    assert annotation["body"][0]["selector"][1]["exact"] == "我聞"
    read = send(url)
    assert (json.loads(read.text), read.headers["ETag"]) == (annotation, tag)
    assert read.headers["Content-Type"] == MEDIA_TYPE
    assert 'ldp#Resource>; rel="type"' in read.headers["Link"]
    assert send(url, "PUT", annotation, "editor", if_match=tag).headers["ETag"] == tag

    corrected = json.loads(json.dumps(annotation, ensure_ascii=False).replace("吾聞", "予聞"))
    reply = send(url, "PUT", corrected, "editor", if_match=tag)
    assert json.loads(reply.text) == corrected
    assert send(url, "PUT", annotation, "editor", if_match=tag).status == 412

    accepted, tag = {**corrected, "status": "accepted"}, reply.headers["ETag"]
    assert send(url, "PUT", accepted, "editor", if_match=tag).status == 403
    tag = send(url, "PUT", accepted, "curator", if_match=tag).headers["ETag"]
    (link,) = json.loads(send("api/links?by=editor&status=accepted").text)["links"]
    assert (link["kind"], link["transcription"], link["annotation"]) == ("variant", "予聞", url)
    assert link["regions"][0]["crop"].endswith("/p1/0,0,20,20/max/0/default.jpg")

    assert send(url, "DELETE", by="editor", if_match=tag).status == 204
    assert send(url).status == 404


def test_only_its_holder_or_a_curator_changes_a_link(send):
    url, annotation, tag = created(send)
    assert send("annotations/", "POST", NEW).status == 401
    assert send("releases/first/annotations/", "POST", NEW, "curator").status == 405
    assert send("annotations/", "POST", {**NEW, "status": "accepted"}, "editor").status == 403
    for method, document in (("PUT", {**annotation, "siglum": "乙"}), ("DELETE", None)):
        assert send(url, method, document, if_match=tag).status == 401
        assert send(url, method, document, "other", if_match=tag).status == 403
        assert send(url, method, document, "editor").status == 428
    assert send(url, "DELETE", by="curator", if_match=tag).status == 204


def test_a_link_from_a_file_can_be_reviewed_but_not_rewritten(send):
    url = json.loads(send("annotations/?iris=1&page=0&kind=alignment").text)["items"][0]
    read = send(url)
    annotation, tag = json.loads(read.text), read.headers["ETag"]
    refusal = send(url, "PUT", {**annotation, "siglum": "乙"}, "curator", if_match=tag)
    assert (refusal.status, "links.csv" in refusal.text) == (403, True)
    assert (
        send(url, "PUT", {**annotation, "status": "rejected"}, "curator", if_match=tag).status
        == 200
    )
    totals = [
        json.loads(send(f"{root}api/links?kind=alignment").text)["total"]
        for root in ("", "releases/first/")
    ]
    assert totals == [100, 101]


@pytest.mark.parametrize(
    "change",
    [
        {"type": "Manifest"},
        {"target": []},
        {"target": "p1"},
        {"target": f"{LIBRARY}/p1#xywh=9000,0,5,5"},
        {"target": f"{LIBRARY}/p1#xywh=1,2"},
        {"body": {"value": line(9)}},
        {"status": ["accepted"]},
    ],
)
def test_what_cannot_be_a_link_is_refused(send, change):
    assert send("annotations/", "POST", {**NEW, **change}, "editor").status == 400


def test_the_container_is_paged_as_the_client_prefers(send):
    root = "releases/first/annotations/"
    reply = send(root)
    assert "BasicContainer" in reply.headers["Link"]
    assert "POST" in send("annotations/", "OPTIONS").headers["Allow"]
    assert send("annotations/", "POST", NEW, "editor", content_type="text/plain").status == 415
    container = json.loads(reply.text)
    assert (container["total"], len(container["first"]["items"])) == (101, 100)
    last = json.loads(send(container["first"]["next"]).text)
    assert (last["id"], last["startIndex"], "next" in last) == (container["last"], 100, False)
    prefer = 'return=representation;include="http://www.w3.org/ns/%s"'
    assert isinstance(
        json.loads(send(root, prefer=prefer % "ldp#PreferMinimalContainer").text)["first"], str
    )
    iris = json.loads(send(root, prefer=prefer % "oa#PreferContainedIRIs").text)["first"]["items"]
    assert iris == [each["id"] for each in container["first"]["items"]]


def test_a_json_ld_client_reads_the_body_and_the_target(send):
    _, annotation, _ = created(send)
    annotation["@context"][0] = json.loads(real("iiif/contexts/anno.jsonld").read_text())[
        "@context"
    ]
    graph = Graph().parse(data=json.dumps(annotation), format="json-ld")
    ((words, page),) = graph.query(
        "PREFIX oa: <http://www.w3.org/ns/oa#> SELECT ?words ?page { ?a a oa:Annotation ; "
        "oa:hasBody/oa:hasSelector/oa:exact ?words ; oa:hasTarget/oa:hasSource ?page }"
    )
    assert (str(words), str(page)) == ("我聞", f"{LIBRARY}/p1")
