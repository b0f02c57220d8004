"""Boxes are made here from known words, so the right link of each is known."""

import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kg import InputError
from kg.alignment.matches import match
from kg.alignment.proposals import align
from kg.cli.demo import SAMPLE
from loaders.variants import fold
from tests.support import BASE, real, rows
from web import create_app

pytestmark = pytest.mark.slow

CANVAS = "https://library.example/canvas/1"
SONG = "heart-sutra-song"
LINES = [
    "観自在菩薩行深般若波羅蜜多時照見五",
    "陰皆空度一切厄舍利子色不不異空空不",
    "異色色即是空空即是色受想〓識亦復如",
]
DIFFERENCES = [("variant", "蘊", "陰"), ("deletion", "苦", None), ("addition", "", "不")]


def characters(lines=LINES):
    return [
        (each, 900 - 100 * column, 100 + 60 * place, 60, 60)
        for column, line in enumerate(lines)
        for place, each in enumerate(line)
    ]


def columns():
    return [(x, 900 - 100 * n, 100, 60, 60 * len(x)) for n, x in enumerate(LINES)]


def table(boxes, page=CANVAS, header="text\tx\ty\tw\th\tcanvas"):
    return "\n".join([header, *("\t".join(map(str, (*each, page))) for each in boxes)]) + "\n"


def alto(boxes, image="C:\\scans\\1.png"):
    lines = "".join(
        f'<TextLine><String CONTENT="{text}" HPOS="{x}" VPOS="{y}" WIDTH="{w}" HEIGHT="{h}"/>'
        "</TextLine>"
        for text, x, y, w, h in boxes
    )
    return (
        '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><sourceImageInformation>'
        f"<fileName>{image}</fileName></sourceImageInformation></Description>"
        f'<Layout><Page WIDTH="2200" HEIGHT="3000">{lines}</Page></Layout></alto>'
    )


def annotations(boxes, body="body", value="value", target="target"):
    items = [
        {body: {value: x[0]}, target: f"{CANVAS}#xywh={','.join(map(str, x[1:]))}"} for x in boxes
    ]
    return json.dumps({"items": items})


def gist(found, *kinds):
    return [
        (each.kind, found.edition.words(each.at), each.reads)
        for each in found.findings
        if not kinds or each.kind in kinds
    ]


@pytest.fixture(scope="module")
def sutra(make_site):
    return make_site(SAMPLE / "heart-sutra.xml", SAMPLE / SONG, SAMPLE / "heart-sutra-taisho")


@pytest.fixture
def aligned(sutra, write):
    return lambda content, name="boxes", **options: align(
        sutra.revision(), [write(name, content)], "T0251", **options
    )


def test_each_character_is_linked_with_how_it_compares(aligned):
    found = aligned(table(characters()))
    assert gist(found)[:2] == [("variantGlyph", "觀", "観"), ("same", "自", None)]
    assert gist(found, "variant", "addition", "deletion") == DIFFERENCES
    assert gist(found, "alignment") == [("alignment", "行", None)]
    assert not found.unplaced


@pytest.mark.parametrize(
    "saved",
    [
        lambda boxes: table(boxes).replace("\t", ",").replace("\n", "\r\n").encode("cp932"),
        lambda boxes: table(
            boxes, header="# note\n# Char\tLeft\tTop\tWidth\tHeight\tCanvas"
        ).encode("utf-16"),
        lambda boxes: table([(f"U+{ord(x[0]):04X}", *x[1:]) for x in boxes]),
        lambda boxes: table(random.Random(1).sample(boxes, len(boxes))),
        lambda boxes: table([*boxes[:5], *boxes[4:]]),
        lambda boxes: table([(x[0], *(f"{n:,}" for n in x[1:])) for x in boxes]),
        annotations,
        lambda boxes: annotations(boxes, "resource", "chars", "on"),
    ],
)
def test_however_the_boxes_are_saved_the_links_are_the_same(aligned, saved):
    def links(content):
        return [each[1:5] for each in aligned(content).findings]

    assert links(saved(characters())) == links(table(characters()))


def test_a_line_is_linked_whole_and_its_variants_where_they_should_stand(aligned):
    found = aligned(alto(columns()), manifest=SONG)
    assert [words for _, words, _ in gist(found, "alignment")] == [
        "觀自在菩薩、行深般若波羅蜜多時、照見五",
        "蘊皆空、度一切苦厄。\n舍利子、色不異空、空不",
        "異色。色即是空、空即是色。受想行識、亦復如",
    ]
    assert gist(found, "variant", "addition", "deletion") == DIFFERENCES
    assert (
        next(x.shapes for x in found.findings if x.reads == "陰")[0].rounded().xywh
        == "800,100,60,60"
    )
    plain = aligned(alto(columns()), manifest=SONG, variants=False)
    assert [(kind, reads) for kind, _, reads in gist(plain)] == [("alignment", None)] * 3


def test_a_variant_at_the_very_edge_of_the_boxes_stays_in_its_line(aligned):
    found = aligned(table(columns()[1:2]))
    assert gist(found, "alignment")[0][1].startswith("蘊皆空")


def test_a_point_that_may_part_thousands_is_warned_of(aligned):
    (warning,) = aligned(table([("色", "1.820", 2, 3, 4)])).warnings
    assert "decimal point" in str(warning)


def test_boxes_of_another_text_are_left(aligned):
    found = aligned(
        table(characters(["如是我聞一時佛住王舍城耆闍崛山中", "與大比丘眾萬二千人俱皆是阿羅漢"]))
    )
    assert (found.findings, len(found.unplaced)) == ([], 31)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (table([("色", 1, 2, "wide", 4)]), "boxes:2: .*not x,y,w,h"),
        ("text\tcanvas\n色\tx\n", "boxes:1: a column is missing"),
        (
            table([("色", 1, 2, 3, 4, 900)], header="text\tx\ty\tw\th\tmx\tcanvas"),
            "boxes:2: .*size",
        ),
        (table([]), "no box with text"),
        ("<mets/>", "not OCR"),
        (alto(columns()), "Add --manifest"),
        (table([("色", 5000, 2, 3, 4)], f"{BASE}id/canvas/{SONG}/1"), "outside its page"),
    ],
)
def test_what_cannot_be_read_is_refused(aligned, content, said):
    with pytest.raises(InputError, match=said):
        aligned(content)


def test_the_command_proposes_once_and_scales_to_the_canvas(make_site, tenseki, write):
    site = make_site(SAMPLE / "heart-sutra.xml", SAMPLE / SONG)
    folder = write("ocr/1.xml", alto(columns())).parent
    dry = tenseki("align", folder, "heart-sutra", "--dry-run", "--json", site=site)
    assert json.loads(dry.stdout.splitlines()[0])["range"]["citation"] == "T08n0251_p0848c07"
    tenseki("align", folder, "T0251", "--siglum", "乙", site=site)
    assert "Revision 4" in tenseki("align", folder, "T0251", "--siglum", "甲", site=site).stdout
    query = """SELECT ?status ?x ?y {
      [] tk:transcription "陰" ; tk:siglum "甲" ; tk:status ?status ;
         tk:region [ tk:x ?x ; tk:y ?y ]
    }"""
    assert rows(site, query) == [("https://w3id.org/tenseki#proposed", "400", "50")]
    assert (
        "Nothing changed" in tenseki("align", folder, "T0251", "--siglum", "甲", site=site).stdout
    )


@given(st.randoms(use_true_random=True))
def test_leaves_out_of_order_and_full_of_errors_are_found(chance):
    alphabet = [chr(0x4E00 + n) for n in range(300)]
    edition = "".join(chance.choices(alphabet, k=2000))
    leaves = chance.sample(range(0, 2000, 100), 6)
    meant = [
        place for leaf in leaves for place in range(leaf, leaf + 100) if chance.random() > 0.03
    ]
    copy = "".join(edition[place] if chance.random() > 0.1 else "?" for place in meant)
    pairs = match(copy, edition)
    assert all(copy[i] == edition[j] for i, j in pairs)
    assert len({i for i, _ in pairs}) == len({j for _, j in pairs}) == len(pairs)
    assert sum(meant[i] == j for i, j in pairs) > 0.95 * (len(copy) - copy.count("?"))


@pytest.fixture(scope="module")
def lotus(make_site):
    return make_site(real("tei/cbeta-p5/T09n0262_004.xml"))


def test_97_percent_of_the_dunhuang_boxes_are_placed_on_the_same_character(lotus):
    found = align(lotus.revision(), [real("iiif/char-boxes/H08_myz_P2334.tsv")], "T0262")
    placed = (
        (found.boxes[n].text, found.edition.words(x.at)) for x in found.findings for n in x.boxes
    )
    assert len(found.boxes) == 5743
    assert sum(fold(ours) == fold(theirs) for ours, theirs in placed) >= 0.97 * 5743


def test_four_characters_lead_to_their_crop_and_a_point_leads_back(lotus, tenseki, write):
    lines = real("iiif/char-boxes/H08_myz_P2334.tsv").read_text().splitlines(keepends=True)
    tenseki("align", write("first-lines.tsv", "".join(lines[:100])), "T0262", site=lotus)
    first = "".join(each.split("\t")[9] for each in lines[4:]).index("智慧方便") + 4
    boxes = [list(map(int, each.split("\t")[5:9])) for each in lines[first - 4 : first]]
    left, top = (min(each[n] for each in boxes) for n in (0, 1))
    right, bottom = (max(each[n] + each[n + 2] for each in boxes) for n in (0, 1))
    book, client = (
        "https://gallica.bnf.fr/iiif/ark:/12148/btv1b83019074",
        create_app(lotus.path).test_client(),
    )
    crop = client.get("/go/T09n0262_p0027b17?quote=從佛聞是&to=crop").location
    assert crop == f"{book}/f2/{left},{top},{right - left},{bottom - top}/full/0/default.jpg"
    point = f"{boxes[1][0] + 40},{boxes[1][1] + 40}"
    found = client.get("/api/links", query_string={"canvas": f"{book}/canvas/f2", "point": point})
    assert found.json["links"][0]["range"]["words"] == "佛"
    assert found.json["links"][0]["range"]["citation"].startswith("T09n0262_p0027b17:")
    words = client.get("/api/links?text=T09n0262_p0027b17").json["links"][0]
    assert words["regions"][0]["manifest"] == f"{book}/manifest.json"
