import io
import json
from itertools import starmap
from zipfile import ZipFile

import pytest
import pyvips

from kg.alignment.proposals import align
from ontology.namespaces import rdfs, tk
from tests.loaders.ocr import formats as f
from tests.loaders.ocr.formats import LINES, WITH_BOXES
from tests.support import BASE, rows
from tests.support.tei import Loaded
from web import create_app

pytestmark = pytest.mark.slow

PLACED = """SELECT ?words ?canvas ?x {
  ?link a tk:DeepLink ; oa:hasBody [ a tk:Line ; tk:content ?words ] ;
    tk:region [ tk:onCanvas ?canvas ; tk:x ?x ] }"""


def scan():
    """Twice as large as the image that was read."""
    return pyvips.Image.black(800, 600).write_to_buffer(".png")


def placed(site):
    return {
        words: (canvas.removeprefix(f"{BASE}id/canvas/"), int(x))
        for words, canvas, x in rows(site, PLACED)
    }


def tei_of(site, source):
    site.export_tei(output := io.BytesIO(), source)
    return output.getvalue()


def line(text):
    return [(text, *LINES[0][1:])]


def test_each_book_of_a_library_is_tied_to_its_own_scans(site, write):
    """All have the same page 0001, and each lies as another program leaves it."""
    for folder in ("lite", "transkribus", "cli/img", "scans/twin"):
        write(f"library/{folder}/0001.png", scan())
    write("library/lite/scans.toml", 'label = "春の巻"')
    write("library/lite/0001.xml", f.ndl_xml(line("春"), "0001.jpg"))
    write("library/lite/0001_tei.xml", "<TEI/>")
    write("library/transkribus/page/0001.xml", f.page(line("夏"), "0001.jpg"))
    write("library/transkribus/txt/0001.txt", "夏")
    write("library/cli/json/0001.json", f.bare_json(line("秋")))
    write("library/ocr/twin/0001.hocr", f.hocr(line("夜"), "/tmp/input.png"))
    library = write("library/unscanned/0001.xml", f.alto(line("冬"), "0001.png")).parents[1]
    report = site.load(library, workers=1)
    names = {each.name for each in report.sources if each.kind == "ocr"}
    assert names == {"lite-ocr", "transkribus-ocr", "cli/img-ocr", "scans/twin-ocr", "unscanned"}
    assert {each.path.name for each in report.skipped} == {"0001_tei.xml", "txt"}
    assert placed(site) == {
        "春": ("lite/0001", 600),
        "夏": ("transkribus/0001", 600),
        # It gives no size, so its boxes are taken to be on the scan itself.
        "秋": ("cli:img/0001", 300),
        "夜": ("scans:twin/0001", 600),
        "冬": ("unscanned/0001", 300),
    }
    titles = rows(site, "SELECT ?title { [] tk:recognisedBy [] ; rdfs:label ?title }")
    assert {each for (each,) in titles} == {"春の巻", "transkribus", "cli", "twin", "unscanned"}
    assert site.load(library, workers=1).change is None


def test_a_zip_of_scans_and_plain_text_is_a_book(site, tmp_path):
    with ZipFile(tmp_path / "book.zip", "w") as archive:
        archive.writestr("0001.png", scan())
        archive.writestr("koten-0001.txt", "春の夜の\n夢")
    report = site.load(tmp_path / "book.zip")
    assert [each.name for each in report.sources] == ["book", "book-ocr"]
    query = "SELECT ?canvas { [] oa:hasBody [ a tk:Page ] ; tk:region/tk:onCanvas ?canvas }"
    assert rows(site, query) == [(f"{BASE}id/canvas/book/0001",)]


def test_ocr_that_comes_later_finds_the_scans_and_can_be_aligned(site, write):
    site.load(write("book/0007.png", scan()).parent)
    site.load(write("book/alto/0007.xml", f.alto()).parent)
    assert placed(site)["夢の浮橋"] == ("book/0007", 400)
    (hit,) = site.search("夜の夢").hits
    assert hit.text == f"{BASE}id/text/book-ocr"
    assert rows(site, "SELECT DISTINCT ?who { [] a tk:DeepLink ; tk:holder ?who }") == [
        (f"{BASE}id/agent/program/ocr",)
    ]
    assert Loaded(write("book.xml", tei_of(site, "book-ocr"))).text == "春の夜の夢の浮橋とだえして"
    client = create_app(site.path).test_client()
    for page in ("/read/", "/read/book-ocr", "/search?q=浮橋"):
        assert "It may have mistakes" in client.get(page).text, page
    for kind, (name, make) in WITH_BOXES.items():
        found = align(
            site.revision(), [write(f"{kind}/{name}", make())], "book-ocr", canvas="book#1"
        )
        assert (len(found.boxes), found.unplaced) == (13 if kind == "hOCR" else 3, []), kind


def test_ocr_finds_the_canvases_of_a_librarys_manifest(site, write):
    def canvas(n, image):
        service = {"id": f"https://library.example/iiif/{image}", "type": "ImageService2"}
        images = [{"resource": {"service": service}}]
        return {
            "@id": f"https://library.example/c{n}",
            "width": 800,
            "height": 600,
            "images": images,
        }

    images = ("a%2F0001.tif", "200003803_00002.tif", "R0000003")
    manifest = {
        "@type": "sc:Manifest",
        "sequences": [{"canvases": [*starmap(canvas, enumerate(images))]}],
    }
    site.load(write("named/0001.xml", f.alto(line("春"), "0001.jpg")).parent, name="genji-ocr")
    write("others/1.xml", f.page(line("夏"), "200003803_00002.jpg"))
    address = "https://library.example/iiif/R0000003/full/max/0/default.jpg"
    others = write("others/2.xml", f.page(line("秋"), address)).parent
    site.load(others, write("genji.json", json.dumps(manifest)), workers=1)
    assert placed(site) == {
        x: (f"https://library.example/c{n}", 600) for n, x in enumerate("春夏秋")
    }


def test_a_project_of_minna_de_honkoku_is_a_text_for_each_folder(site, write):
    listed = write(
        "project/info.tsv", "id\tlabel\tmanifestUrl\nab12\t鯰絵\thttps://library.example/m\n"
    )
    write("project/ab12/info.tsv", "filename\tstatus\timage\n001.txt\tcompleted\t\n")
    write("project/ab12/001.txt", "要石（かなめいし）")
    report = site.load(listed.parent)
    assert ([each.name for each in report.sources], report.skipped, report.warnings) == (
        ["ab12"],
        (),
        (),
    )
    exported = Loaded(write("exported.xml", tei_of(site, "ab12")))
    assert exported.table(tk.Text, rdfs.label, tk.baseText) == [("鯰絵", "要石")]
