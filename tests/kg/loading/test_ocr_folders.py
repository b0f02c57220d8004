import pytest
import pyvips

from kg.alignment.proposals import align
from tests.loaders.ocr import formats as f
from tests.loaders.ocr.formats import LINES, WITH_BOXES
from tests.support import BASE, rows

pytestmark = pytest.mark.slow

PLACED = """SELECT ?words ?canvas ?x {
  ?link a tk:DeepLink ; oa:hasBody [ a tk:Line ; tk:content ?words ] ;
    tk:region [ tk:onCanvas ?canvas ; tk:x ?x ] }"""


def scan(shade):
    """Twice as large as the image that was read."""
    return (pyvips.Image.black(800, 600) + shade).cast("uchar").write_to_buffer(".png")


def placed(site):
    return {
        words: (canvas.removeprefix(f"{BASE}id/canvas/"), int(x))
        for words, canvas, x in rows(site, PLACED)
    }


def line(text):
    return [(text, *LINES[0][1:])]


def test_each_book_of_a_library_is_tied_to_its_own_scans(site, write):
    """All have a page 0001, and each lies as another program leaves it."""
    for shade, folder in enumerate(("lite", "transkribus", "cli/img")):
        write(f"library/{folder}/0001.png", scan(shade))
    write("library/lite/scans.toml", 'label = "春の巻"')
    write("library/lite/0001.xml", f.ndl_xml(line("春"), "0001.jpg"))
    write("library/lite/0001_tei.xml", "<TEI/>")
    write("library/transkribus/page/0001.xml", f.page(line("夏"), "0001.jpg"))
    write("library/transkribus/txt/0001.txt", "夏")
    write("library/cli/json/0001.json", f.bare_json(line("秋")))
    library = write("library/unscanned/0001.xml", f.alto(line("冬"), "0001.png")).parents[1]
    report = site.load(library, workers=1)
    names = {each.name for each in report.sources if each.kind == "ocr"}
    assert names == {"lite-ocr", "transkribus-ocr", "cli/img-ocr", "unscanned"}
    assert {each.path.name for each in report.skipped} == {"0001_tei.xml", "txt"}
    assert placed(site) == {
        "春": ("lite/0001", 600),
        "夏": ("transkribus/0001", 600),
        # It gives no size, so its boxes are taken to be on the scan itself.
        "秋": ("cli:img/0001", 300),
        "冬": ("unscanned/0001", 300),
    }
    titles = rows(site, "SELECT ?title { [] tk:recognisedBy [] ; rdfs:label ?title }")
    assert {each for (each,) in titles} == {"春の巻", "transkribus", "cli", "unscanned"}
    assert site.load(library, workers=1).change is None


def test_ocr_that_comes_later_finds_the_scans_and_can_be_aligned(site, write):
    site.load(write("book/0007.png", scan(0)).parent)
    site.load(write("book/alto/0007.xml", f.alto()).parent)
    assert placed(site)["夢の浮橋"] == ("book/0007", 400)
    (hit,) = site.search("夜の夢").hits
    assert hit.text == f"{BASE}id/text/book-ocr"
    for kind, (name, make) in WITH_BOXES.items():
        found = align(
            site.revision(), [write(f"{kind}/{name}", make())], "book-ocr", canvas="book#1"
        )
        assert (len(found.boxes), found.unplaced) == (13 if kind == "hOCR" else 3, []), kind
