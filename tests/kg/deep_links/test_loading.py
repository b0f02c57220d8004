import json

import pytest

from kg import InputError
from loaders.registry import recognise
from tests.support import BASE, all_quads, differences
from tests.support.books import (
    LIBRARY,
    LINES,
    canvas,
    line,
    links,
    manifest,
    places,
    table,
    tei,
    words,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def book(site, write):
    site.load(write("lotus.xml", tei()), write("book.json", manifest()))
    return site


def test_a_table_names_characters_in_any_way(book, write):
    rows = [
        (line(1), "p1", "0,0,10,10"),
        (f"{line(2)}:10-11", "p1", "0,0 50,0 0,50", "異読", "供"),
        ("T0262_.09.0001c03", "p2", "percent:10,10,50,50", "variant glyph", "", "甲", "煩悩"),
        (f"{BASE}id/text/lotus/line/0001c04", "p2#xywh=1,2,3,4"),
        (line(9), "p2"),
    ]
    book.load(write("links.csv", table(*rows)))
    found = links(book, text="lotus")
    assert [each["range"]["words"] for each in found] == [LINES[0], "俱、皆", "煩惱", LINES[3]]
    assert [each["kind"] for each in found] == ["alignment", "variant", "variantGlyph", "alignment"]
    assert found[1]["regions"][0]["polygon"] == "0,0 50,0 0,50"
    assert places(book, text="lotus")[2:] == [("p2", "400,600,2000,3000"), ("p2", "1,2,3,4")]
    (lost,) = links(book, unplaced=True)
    assert lost["regions"][0]["crop"] == f"{LIBRARY}/images/p2/full/max/0/default.jpg"


def test_a_table_saved_by_a_spreadsheet_gives_the_same_links(book, write):
    rows = f"{line(1)},{LIBRARY}/p1,400,600,800,1200,髙橋,2020-01-02\n"
    book.load(write("links.csv", f"text,canvas,x,y,w,h,creator,date\n{rows}"))
    clean = links(book)
    saved = f"本文,カンバス,X,Y,Width,Height,作成者,作成日\n{rows}".replace(
        "2020-01-02", "2020/1/2"
    )
    saved = saved.replace(",400,", ",400.0,").replace(",1200,", ',"1,200",')
    book.load(write("links.csv", saved.replace("\n", "\r\n").encode("cp932")))
    assert links(book) == clean
    assert clean[0]["regions"][0]["crop"].endswith("/100,150,200,300/max/0/default.jpg")
    assert (clean[0]["created"], clean[0]["holders"][0]["label"]) == ("2020-01-02", "髙橋")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ((line(2), "p1", "1,2,3"), "points"),
        ((line(2), "p1", "", "typo"), "kind"),
        ((line(2), "p1", "0.1,0.1,0.2,0.2"), "percent"),
        (("", "p1", "", "", "", "", "如是"), "names no text"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(site, write, row, cause):
    with pytest.raises(InputError, match=f"links.csv:3: .*{cause}"):
        site.load(write("links.csv", table((line(1), "p1"), row)))


def test_the_size_that_a_table_measured_on_is_read_or_refused(book, write):
    def load(*size):
        headers = "text,canvas,region,canvas width,canvas height"
        book.load(write("links.csv", table((line(1), "p1", "1,2,3,4", *size), headers=headers)))

    load("2,000", "3,000")
    assert places(book) == [("p1", "2,4,6,8")]
    with pytest.raises(InputError, match=r"links\.csv:2: the page's size"):
        load("2000", "")


def test_any_row_may_describe_its_canvas_and_none_owes_its_uri_to_its_place(book, write):
    rows = [
        ("lotus", "other", "如是"),
        ("lotus", "other", "我聞", f"{LIBRARY}/image", f"{LIBRARY}/elsewhere"),
    ]
    found = []
    for order in (rows, rows[::-1]):
        book.load(write("links.csv", table(*order, headers="text,canvas,quote,service,manifest")))
        found.append(links(book, text="lotus"))
    assert found[0] == found[1]
    (region,) = found[0][0]["regions"]
    assert (region["service"], region["manifest"]) == rows[1][3:]


def test_a_siglum_may_have_several_words(book, write):
    book.load(write("links.csv", table((line(1), "p1", "", "", "", "Pelliot 2334"))))
    assert [len(links(book, siglum=x)) for x in ("Pelliot 2334", "2334", "Pelliot 1")] == [1, 1, 0]


def test_a_target_that_is_no_canvas_may_be_part_of_anything(site, write):
    quote = {"type": "TextQuoteSelector", "exact": "如是"}
    article = {"source": {"id": "x:article", "type": "Text", "partOf": "x:j"}, "selector": quote}
    annotation = {"type": "Annotation", "target": [f"{LIBRARY}/p1#xywh=1,2,3,4", article]}
    site.load(write("note.json", json.dumps(annotation)))
    assert places(site) == [("p1", "1,2,3,4")]


def test_annotations_name_characters_by_selectors_or_by_reference(book, write):
    text = f"{BASE}id/text/lotus"
    bodies = [
        {"source": text, "selector": {"type": "TextPositionSelector", "start": 2, "end": 4}},
        {"source": text, "selector": {"type": "TextQuoteSelector", "exact": "盡", "suffix": "諸"}},
        [{"value": line(4)}, {"value": "same", "purpose": "tagging"}],
    ]
    items = [{"type": "Annotation", "body": each, "target": f"{LIBRARY}/p1"} for each in bodies]
    book.load(write("page.json", json.dumps({"type": "AnnotationPage", "items": items})))
    found = [
        (x["range"]["start"], x["range"]["words"], x["kind"]) for x in links(book, text="lotus")
    ]
    assert found == [(2, "我聞", "alignment"), (44, "盡", "alignment"), (48, LINES[3], "same")]
    assert places(book) == [("p1", "0,0,4000,6000")] * 3


def test_zones_are_scaled_from_their_surface_to_the_manifests_canvas(site, write):
    surface = (
        '<facsimile><surface sameAs="http://www.library.example/iiif/book/p1" '
        'ulx="100" uly="100" lrx="500" lry="700">'
        '<zone xml:id="a" ulx="140" uly="160" lrx="220" lry="280"/>'
        '<zone ulx="100" uly="100" lrx="110" lry="110" start="#w"/></surface></facsimile>'
    )
    body = '<p>如是<seg facs="#a">我聞</seg><w xml:id="w">一時</w><seg facs="#none">佛</seg></p>'
    report = site.load(write("lotus.xml", tei(facsimile=surface, body=body)))
    assert ["#none" in str(each) for each in report.warnings] == [True]
    assert words(site, text="lotus") == ["我聞", "一時"]
    assert places(site, text="lotus")[0] == ("p1", "40,60,80,120")
    site.load(write("book.json", manifest()))
    assert places(site, text="lotus")[0] == ("p1", "400,600,800,1200")


def test_another_copys_lines_last_until_its_next_break(site, write):
    other = f'<lb ed="甲" facs="{LIBRARY}/images/p1/%s/max/0/default.jpg"/>'
    first, second = other % "0,0,9,9", other % "9,0,9,9"
    body = f'<p><lb n="1"/>如是{first}我<lb n="2"/>聞一{second}時<lb n="3"/>佛</p>'
    site.load(write("lotus.xml", tei(body=body)))
    assert words(site, text="lotus", siglum="甲") == ["我聞一", "時佛"]
    # Those regions were in the pixels of an image that is a quarter of its canvas's size.
    site.load(write("book.json", manifest()))
    assert places(site, text="lotus") == [("p1", "0,0,36,36"), ("p1", "36,0,36,36")]


def test_an_info_json_gives_the_size_that_a_manifest_lacks(site, write):
    site.load(
        write("book.json", manifest(canvas("p1", pixels=(None, None)))),
        write("a.csv", table(("", "p1", "400,600,800,1200"))),
    )
    assert "/pct:10,10,20,20/" in links(site)[0]["regions"][0]["crop"]
    info = {
        "@context": "http://iiif.io/api/image/3/context.json",
        "id": f"{LIBRARY}/images/p1",
        "width": 40,
        "height": 60,
    }
    site.load(write("info.json", json.dumps(info)))
    assert "/4,6,8,12/" in links(site)[0]["regions"][0]["crop"]


def test_a_manifest_in_any_unicode_encoding_gives_the_same_canvases(site, write):
    def graph():
        return {quad for quad in all_quads(site) if "/id/source/" not in quad[0]}

    site.load(write("book.json", manifest()))
    clean = graph()
    site.load(write("book.json", manifest().replace("/", "\\/").encode("utf-16")))
    assert not differences(clean, graph())


@pytest.mark.parametrize(
    "document",
    [
        {"@context": {"oa": "http://www.w3.org/ns/oa#"}, "@id": "x:a", "@type": "oa:Annotation"},
        {
            "@context": {"n": "x:n"},
            "@id": "x:a",
            "n": "http://iiif.io/api/presentation/3/context.json",
        },
    ],
)
def test_other_json_ld_is_left_to_the_rdf_loader(write, document):
    assert recognise(write("data.jsonld", json.dumps(document))).kind == "rdf"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (manifest()[:-30] + "\n\n", "book.json:[13]: this is not JSON"),
        (manifest(deep="@").replace('"@"', "[" * 80 + "]" * 80), "nests more than 64"),
        (manifest(deep="@").replace('"@"', "[" * 100_000), "nests more than 64"),
        (manifest(summary="@").replace('"@"', '"\\ud800"'), "surrogate"),
        (manifest(type="Range"), "its type is Range"),
    ],
    ids=["cut", "deep", "deeper", "surrogate", "type"],
)
def test_broken_json_is_refused_clearly(site, write, content, message):
    with pytest.raises(InputError, match=message):
        site.load(write("book.json", content))
