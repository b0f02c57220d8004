import json
from urllib.parse import parse_qs, quote, urlencode, urlsplit

import pytest
from lxml import html

import queries
from tests.support import BASE, rows
from tests.support.books import LIBRARY, LINES, canvas, line, links, manifest, table, tei
from tests.support.server import serving

pytestmark = pytest.mark.slow

IMAGES = f"{LIBRARY}/images"
ATTACHED = (
    "manifest,first,last,work,fascicle,siglum,lines\n"
    f"book,1,2,T0262,巻1,甲,\n"
    f"{LIBRARY}/manifest,後半,,T09n0262,2,乙,\n"
    f"book,3,3,,,丙,{line(4)}\n"
)
PROSE = (
    '<pb n="011"/><p><lb/>春は曙<lb/>やうやう<lb/>&lt;b&gt;白く</p>'
    '<pb n="012"/><p><lb/>なりゆく</p>'
)


@pytest.fixture(scope="module")
def book(make_site, tmp_path_factory):
    """The first two lines are boxed by character, in columns of ten from the right."""
    named = [f"{line(1 + n // 16)}:{1 + n % 16}" for n in range(26)]
    boxes = [
        (each, "p1", f"{3600 - n // 10 * 400},{n % 10 * 400},360,360")
        for n, each in enumerate(named)
    ]
    others = [
        (f"{line(1)}-c02", "p1"),
        (line(3), "p2", "3000,0,400,6000"),
        (line(4), "p2", "2600,0,400,6000"),
        (line(3), "p3", "0,0 400,0 0,400", "variant", "憂<苦", "乙", "煩惱"),
        (line(3), "p3", "800,0,9,9", "deletion", "", "乙", "惱逮"),
    ]
    contents = {"type": "Range", "id": "x:r", "label": "後半", "items": [{"id": f"{LIBRARY}/p3"}]}
    files = {
        "lotus.xml": tei(),
        "book.json": manifest(
            *map(canvas, ("p1", "p2", "p3")),
            structures=[contents],
            requiredStatement={"value": "<p>某館蔵</p>"},
        ),
        "links.csv": table(*boxes, *others),
        "attached.csv": ATTACHED,
        "makura/01.xml": tei(body=PROSE).replace("妙法蓮華經", "枕草子・上"),
        "makura/02.xml": tei(body=PROSE.replace("春", "秋")).replace("妙法蓮華經", "枕草子・下"),
    }
    folder = tmp_path_factory.mktemp("book")
    (folder / "makura").mkdir()
    for name, content in files.items():
        (folder / name).write_text(content)
    return make_site(folder)


@pytest.fixture(scope="module")
def server(book):
    with serving(book, "--workers", "1") as running:
        yield running


def ask(server, route, **parameters):
    reply = server.request(f"/api/{route}?{urlencode(parameters)}")
    assert reply.status == 200, reply.text
    return json.loads(reply.text)


def found(server, **parameters):
    return [each["range"]["words"] for each in ask(server, "links", **parameters)["links"]]


def test_links_are_found_by_range_kind_overlap_and_distance(server):
    assert found(server, text=f"{line(1)}:3-4") == [LINES[0] + LINES[1], "我", "聞"]
    assert found(server, text="T0262", kind="variant,deletion") == ["煩惱", "惱逮"]
    assert found(server, kind="deletion") == ["惱逮"]
    assert found(server, canvas=f"{LIBRARY}/p1", region="3700,500,10,400")[1:] == ["是", "我"]
    assert found(server, canvas=f"{LIBRARY}/p3", region="300,300,50,50") == []
    near = ask(server, "links", canvas=f"{LIBRARY}/p1", point="3710,900", radius=145)["links"]
    assert [(x["range"]["words"][:2], x["distance"]) for x in near] == [
        ("我", 0),
        ("如是", 0),
        ("是", 140),
    ]


def test_answers_come_a_page_at_a_time(server):
    reply = server.request("/api/links?text=lotus&limit=30")
    assert json.loads(reply.text)["total"] == 31
    assert parse_qs(urlsplit(reply.headers["Link"][1:].partition(">")[0]).query)["offset"] == ["30"]


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("point=1,2", 400),
        (f"canvas={LIBRARY}/p1&point=1", 400),
        (f"canvas={LIBRARY}/p1&point=1,1&radius=nan", 400),
        ("kind=nice", 400),
        ("limit=5000", 400),
        ("canvas=x:none", 404),
        ("text=%22%7D%3E", 404),
    ],
)
def test_a_bad_question_is_told_why(server, query, status):
    reply = server.request(f"/api/links?{query}")
    assert reply.status == status
    assert json.loads(reply.text)["error"]


def test_characters_are_cropped_alone_and_column_by_column(server):
    def crops(words):
        return [
            x["crop"].split("/")[-4]
            for x in ask(server, "images", of=line(1), quote=words)["crops"]
        ]

    assert crops("我聞一時") == ["900,200,90,390"]
    assert crops("王舍城耆") == ["900,800,90,190", "800,0,90,190"]


def test_the_images_of_a_fascicle_or_a_line_are_those_attached_there(server):
    def attached(**parameters):
        answer = ask(server, "images", **parameters)["attached"]
        return {each["siglum"]: [x["position"] for x in each["canvases"]] for each in answer}

    assert attached(of="T0262") == {"甲": [1, 2], "乙": [3], "丙": [3]}
    assert attached(of="T0262", fascicle="2").keys() == {"乙", "丙"}
    assert attached(of=line(1)).keys() == {"甲"}
    assert attached(of=line(4)).keys() == {"甲", "丙"}


def read(server, path):
    reply = server.request(path)
    assert reply.status == 302, reply.text
    page = server.request(reply.headers["Location"])
    assert page.status == 200
    return html.fromstring(page.text)


@pytest.mark.parametrize(
    "path",
    [
        "/go/T0262_.09.0001c03",
        f"/go/{line(3)}",
        "/go/T09, no. 262, p. 1c3",
        "/go/妙法蓮華経/1/1c/3",
        "/go/T0262/9/1/c3",
        "/go/?title=lotus&page=0001c&line=3",
        f"/go/?ref={quote('lotus#0001c03')}",
    ],
)
def test_a_citation_leads_to_its_line_among_its_neighbours(server, path):
    page = read(server, path)
    assert "".join(page.xpath("//mark/text()")) == LINES[2]
    rows = page.find_class("neighbour")
    assert ["".join(x.xpath(".//*[@data-at]/text()")) for x in rows] == list(LINES[1:])
    assert page.xpath("//image/@href")[0] == f"{IMAGES}/p2/full/max/0/default.jpg"
    assert "某館蔵" in page.text_content()


@pytest.mark.parametrize(
    "path", ["/go/makura/001/11/03", "/go/枕草子/上/11/3", "/go/枕草子・上/-/11/3"]
)
def test_a_title_volume_page_and_line_lead_there_and_text_stays_text(server, path):
    page = read(server, path)
    assert page.xpath("//mark/text()")[0].strip() == "<b>白く"
    assert "春は曙" in page.text_content()


def test_a_concordance_hit_leads_to_its_characters(server):
    (hit,) = ask(server, "search", q="阿羅漢諸漏")["hits"]
    assert read(server, f"/go/?ref={quote(hit['uri'])}").xpath("//mark/text()") == [
        "阿羅漢",
        "諸漏",
    ]


@pytest.mark.parametrize(
    ("query", "url"),
    [
        ("to=image", "p2/full/max"),
        ("to=crop", "p2/750,0,100,1500/max"),
        ("to=crop&neighbours=1", "p2/650,0,200,1500/max"),
        ("to=crop&quote=煩惱&siglum=乙&width=50", "p3/0,0,100,100/50,"),
    ],
)
def test_a_citation_leads_to_the_image_or_the_crop(server, query, url):
    reply = server.request(f"/go/{line(3)}?{query}")
    assert reply.headers["Location"] == f"{IMAGES}/{url}/0/default.jpg"


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("/go/", 200, "Taishō reference"),
        ("/go/枕草子/-/11/3", 300, "枕草子・下"),
        ("/go/徒然草", 404, "no text called"),
        ("/go/makura/3", 404, "no volume 3"),
        ("/go/makura/1/99", 404, "no page 99"),
        ("/go/makura/1/12/2", 404, "no line 2"),
        ("/go/makura/1/12/1?to=crop", 404, "no crop"),
        ("/read/lotus/range/00000000/0-5", 404, "cannot be found"),
        ("/read/makura:01", 200, "春は曙"),
    ],
)
def test_a_citation_that_fails_says_which_part(server, path, status, message):
    reply = server.request(path)
    assert (reply.status, message in reply.text) == (status, True)


def test_variants_export_as_an_apparatus_and_load_again(book, site, write, tenseki):
    exported = tenseki("variants", "lotus", site=book).stdout
    assert site.load(write("again.xml", exported)).warnings == ()
    assert str(site.text("again")) == "".join(LINES)
    assert rows(
        site,
        "SELECT ?c { ?r tk:witness/rdfs:label '乙' ; tk:content ?c } ORDER BY ?c",
    ) == [("",), ("憂<苦",)]

    def gist(link):
        regions = [(x["canvas"], x["polygon"], x["crop"]) for x in link["regions"]]
        at, holder = link["range"], link["holders"][0]["label"]
        return (
            at["start"],
            at["words"],
            link["kind"],
            link["transcription"],
            link["siglum"],
            regions,
            holder,
        )

    before = links(book, text="lotus", kinds=("variant", "deletion"))
    assert list(map(gist, links(site, text="again"))) == list(map(gist, before))


def test_the_command_line_answers_as_the_api_does(book, server, tenseki):
    printed = tenseki("deep-links", line(4), "--json", site=book).stdout
    (link,) = ask(server, "links", text=line(4))["links"]
    assert {**json.loads(printed), "annotation": link["annotation"]} == link
    assert link["annotation"].startswith(f"{BASE}annotations/links/")
    assert "法華経, canvases 1–2" in tenseki("images", line(1), site=book).stdout


def test_the_named_queries_answer_on_the_sample(sample_site):
    def answer(name):
        return rows(sample_site, queries.examples()[name].text)

    variants = answer("variants-on-images")
    expected = links(
        sample_site, text="T0251", kinds=("variant", "variantGlyph", "addition", "deletion")
    )
    assert len(variants) > 3
    assert {each[:3] for each in variants} == {
        (x["range"]["words"], x["transcription"], "宋") for x in expected
    }
    assert [(each[0], each[3]) for each in answer("images-of-line")] == [
        ("大", "561"),
        ("宋", "561"),
    ]

    page = f"{BASE}id/canvas/heart-sutra-song/1"
    overlapping = links(sample_site, canvas=page, region="500,300,100,100")
    assert (
        [each[0] for each in answer("links-overlapping-region")]
        == [x["uri"] for x in overlapping]
        != []
    )
    nearest = links(sample_site, canvas=page, point="590,400")[:3]
    assert [
        (link, float(squared) ** 0.5) for link, _, squared in answer("links-near-point")[:3]
    ] == [(each["uri"], each["distance"]) for each in nearest]
