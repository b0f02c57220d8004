import csv
from collections import Counter

import pytest

from kg.deep_links.canvases import canvas_of, find_canvas, sequence_of
from kg.deep_links.serialisation import manifest_json, registered_json
from loaders.iiif.shapes import Shape
from ontology.namespaces import oa, rdf, tk
from ontology.nodes import value_of
from tests.support import column, real
from tests.support.books import links

pytestmark = pytest.mark.slow

NDL = "https://www.dl.ndl.go.jp/api/iiif/3437686"
FOLDERS = ("v2", "v3", "annotations-v2", "annotations-v3", "curation", "image-info")


@pytest.fixture(scope="module")
def registry(make_site):
    return make_site(*(real(f"iiif/{name}") for name in FOLDERS))


def of_source(site, name, pattern):
    graph = site.revision().minter.source(name)
    return column(site, f"SELECT ?x {{ GRAPH {graph} {{ {pattern} }} }}")


def described(site, name):
    return manifest_json(site.revision(), site.revision().minter.local("manifest", name))


def first_canvas(site, name):
    revision = site.revision()
    return canvas_of(revision, sequence_of(revision, revision.minter.local("manifest", name))[0][0])


def test_every_file_loads_with_its_counts(registry):
    revision = registry.revision()
    with real("iiif/counts.tsv").open() as file:
        expected = list(csv.DictReader(file, delimiter="\t"))
    assert len(expected) == len(revision.sources)
    for row in expected:
        quads = list(
            revision.quads_of(revision.source(row["file"].partition("/")[2].removesuffix(".json")))
        )
        kinds = Counter(o for _, p, o, _ in set(quads) if p == rdf.type)
        annotations = kinds[tk.DeepLink] + kinds[oa.Annotation]
        if row["type"].endswith("Manifest"):
            assert kinds[tk.Canvas] == kinds[tk.Slot] == int(row["canvases"]), row
            directions = [value_of(o) for _, p, o, _ in quads if p == tk.viewingDirection]
            assert "".join(directions) == row["viewingDirection"], row
        elif row["type"] == "AnnotationCollection":
            # The table counts none for it, although its first page is inline.
            assert annotations == 43
        else:
            assert annotations + kinds[tk.Slot] == int(row["members_or_annotations"]), row


def test_manifests_that_share_an_id_stay_apart(registry):
    address = "https://rmda.kulib.kyoto-u.ac.jp/iiif/metadata_manifest/RB00007030/manifest.json"
    found = registered_json(registry.revision(), address)
    assert [(each["label"], each["size"]) for each in found] == [("桐壺", 39), ("空蝉", 19)]


def test_rights_and_credit_are_found_among_the_metadata_where_their_keys_are_blank(registry):
    kyoto = described(registry, "kyoto-RB00007030-genji-03")
    assert kyoto["attribution"] == ["京都大学附属図書館 Main Library, Kyoto University"]
    assert "https://rmda.kulib.kyoto-u.ac.jp/reuse" in kyoto["licence"]
    assert kyoto["rights"] == ["画像二次利用自由（所蔵表示）"]
    assert first_canvas(registry, "kyoto-RB00007030-genji-03").labels == ()


def test_position_is_not_page_number(registry):
    (nijl,) = registered_json(registry.revision(), "nijl-200018258-kogetsusho-03")
    assert nijl["canvases"][0]["label"] == "91"


def test_labels_and_values_are_tidied(registry):
    assert "芳賀博士記念会 編" in of_source(
        registry, "ndl-3437686-kouigenji", "?f tk:fieldValue ?x"
    )
    languages = "?m a tk:%s ; rdfs:label ?l BIND(LANG(?l) AS ?x)"
    assert of_source(registry, "kyoto-jinbunken-A015-lunyu", languages % "Manifest") == ["zh"]
    assert of_source(
        registry, "cookbook/0030-multi-volume-collection", languages % "ManifestCollection"
    ) == ["ja"]
    assert "ja" in of_source(
        registry, "sat-taisho-zuzo-12b02", "?f tk:fieldValue ?v BIND(LANG(?v) AS ?x)"
    )


def test_tables_of_contents_hold_their_canvases(registry):
    pattern = "?r rdfs:label ?l ; tk:hasCanvas ?x FILTER CONTAINS(?l, '/0005-01.')"
    assert of_source(registry, "ndl-3437686-kouigenji", pattern) == [f"{NDL}/canvas/22"]


@pytest.mark.parametrize(
    ("name", "box", "ending"),
    [
        ("gallica-btv1b53243704g", (1, 2, 3, 4), "/f70/1,2,3,4/full/0/native.jpg"),
        ("kyoto-RB00007030-genji-03", (1, 2, 3, 4), ".ptif/1,2,3,4/full/0/default.jpg"),
        (
            "riksarkivet-40008772",
            (1, 2, 3, 4),
            "/v3/arkis!40008772_00001/1,2,3,4/max/0/default.jpg",
        ),
        ("cookbook/0033-choice", (1, 2, 3, 4), "-natural/1,2,3,4/max/0/default.jpg"),
        ("cookbook/0299-region", (10, 20, 3, 4), "/1778,2443,3,4/max/0/default.jpg"),
        (
            "cookbook/0040-image-rotation-service-manifest-service",
            (0, 0, 100, 50),
            "/0,2005,50,100/max/90/default.jpg",
        ),
        (
            "cookbook/0040-image-rotation-service-manifest-css",
            (0, 0, 100, 50),
            "/0,2005,50,100/max/90/default.jpg",
        ),
        (
            "cookbook/0036-composition-from-multiple-images",
            (3949, 994, 1091, 616),
            "_miniature/0,0,2138,1207/max/0/default.jpg",
        ),
    ],
)
def test_crops_follow_how_each_image_is_painted(registry, name, box, ending):
    assert first_canvas(registry, name).crop_url(Shape(*box)).endswith(ending)


def test_annotations_of_viewers_become_links(registry):
    (three,) = links(
        registry, canvas="https://data.ucd.ie/api/img/ucdlib:40851/canvas/ucdlib:42220"
    )
    assert (three["label"], len(three["regions"])) == ("three targets", 3)
    assert three["regions"][0]["manifest"] == "https://data.ucd.ie/api/img/manifests/ucdlib:40851"
    assert of_source(registry, "sas-mirador-2.1.4", "?a oa:hasBody/rdf:value ?x") == [
        "<p>content</p>",
        "tag",
    ]
    sat = links(
        registry,
        canvas="https://dzkimgs.l.u-tokyo.ac.jp/iiif/zuzoubu/12b02/p0001-0025",
        point="10000,14000",
    )
    assert sat[0]["label"].startswith("大日如來 （仏・如來）")
    assert sat[0]["regions"][0]["crop"].endswith(".tif/9912,13519,2583,2663/full/0/default.jpg")
    assert "November 30, 1992" in of_source(registry, "ncsu-ocr-list", "?a tk:transcription ?x")


def test_a_curation_member_is_a_region_with_its_metadata(registry):
    assert of_source(registry, "hpdb-003", "?a oa:hasTarget/tk:x ?x") == ["2771", "4159"]
    pattern = "?a tk:field [ rdfs:label 'Sign_Order' ; tk:fieldValue ?x ]"
    assert of_source(registry, "hpdb-003", pattern) == ["5", "9"]


def test_annotations_on_other_things_stay_plain_with_their_selectors(registry):
    assert not column(registry, "SELECT ?x { ?x a tk:DeepLink FILTER CONTAINS(STR(?x), '/w3c:') }")
    (outline,) = of_source(
        registry,
        "allmaps-svg-polygon",
        "?a a oa:Annotation ; oa:hasTarget/oa:hasSelector/rdf:value ?x",
    )
    assert "1110,5519" in outline


def test_members_held_elsewhere_are_listed(registry):
    (ninjal,) = registered_json(registry.revision(), "collection-ninjal")
    assert any(
        "比翼連理花廼志満台" in each["label"] and not each["held"] for each in ninjal["members"]
    )


def test_a_line_of_genji_leads_to_its_zone_on_the_librarys_canvas_and_back(make_site):
    site = make_site(real("tei/kouigenji/03.xml"))
    assert links(site, text="03#86.3")[0]["regions"][0]["canvas"].startswith("https://dl.ndl")
    site.load(real("iiif/v2/ndl-3437686-kouigenji.json"))
    (link,) = links(site, text="03#86.3")
    (region,) = link["regions"]
    assert region["canvas"] == f"{NDL}/canvas/63"
    assert region["crop"] == f"{NDL}/R0000063/3445,0,3445,4706/full/0/default.jpg"
    for spelling in (NDL, NDL.replace("www.", "")):
        (back,) = links(site, canvas=f"{spelling}/canvas/63", point="5000,2000", radius=0)
        assert back["range"]["citation"] == "l. 86.1–86.14"


@pytest.fixture(scope="module")
def editions(make_site):
    manyoshu = next(real("tei/manyoshu").glob("*genryakukohon*"))
    return make_site(
        real("tei/engishiki/engishiki_v39.xml"),
        real("tei/genji-parallel/koui/03.xml"),
        real("tei/gallicorpora"),
        manyoshu,
    )


def test_editions_name_their_canvases_in_many_ways(editions):
    (engishiki,) = links(editions, text="engishiki_v39")[0]["regions"]
    assert engishiki["canvas"].endswith("engishiki%2FH-743-74-39/page5069")
    assert engishiki["manifest"].endswith("/shiryo/H-743-74-39")
    assert engishiki["crop"].endswith(
        "?IIIF=engishiki/H-743-74-39/00002.tif/full/max/0/default.jpg"
    )
    (genji,) = links(editions, text="03")[0]["regions"]
    assert (genji["canvas"], genji["manifest"]) == (f"{NDL}/canvas/62", f"{NDL}/manifest.json")


def test_a_surface_that_contradicts_its_graphic_is_cropped_by_percentages(editions):
    image = "https://emuseum.nich.go.jp/iiif/?IIIF=/100167001000-010.tif"
    canvas = value_of(find_canvas(editions.revision(), image).node)
    crops = [each["regions"][0]["crop"] for each in links(editions, canvas=canvas)]
    assert crops == [f"{image}/pct:{x},0,50,100/full/0/default.jpg" for x in (50, 0)]


def test_a_line_has_its_polygon_and_not_its_baseline(editions):
    page = "https://gallica.bnf.fr/iiif/ark:/12148/bpt6k54275591/f2"
    nearest = links(editions, canvas=page, point="495,230")[0]
    assert nearest["range"]["words"].strip() == "V"
    assert nearest["regions"][0]["polygon"].startswith("512,271 508,188")
    assert len(links(editions, text="bpt6k54275591#2.1")) == 2
