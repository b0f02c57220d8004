"""Where on which image a zone lies."""

import pytest

from tests.loaders.tei.material import FAULTS
from tests.support.books import links
from tests.support.tei import tei

IIIF = "https://example.org/iiif"


def graphic(name, width, height):
    url = f"{IIIF}/{name}/full/max/0/default.jpg"
    return f'<graphic url="{url}" width="{width}px" height="{height}px"/>'


def box(*edges):
    return 'ulx="{}" uly="{}" lrx="{}" lry="{}"'.format(*edges)


#: By a source's name: the facsimile in which `#z` lies, and the image and region of its crop.
CASES = {
    "page-on-a-desk": (
        f"""<surface xml:id="z" {box(50, 20, 210, 280)}>
        <zone {box(0, 0, 500, 321)}>{graphic("a", 1000, 642)}</zone></surface>""",
        "a/100,40,320,520",
    ),
    "details-only": (
        f"""<surface {box(0, 0, 200, 300)}>
        <zone {box(0, 0, 200, 100)}>{graphic("b", 400, 200)}</zone>
        <zone {box(0, 100, 200, 300)}>{graphic("c", 400, 400)}</zone>
        <zone xml:id="z" {box(10, 110, 20, 130)}/></surface>""",
        "c/20,20,20,40",
    ),
    "fractions": (
        f"""<surface {box(0, 0, 1, 1)}>{graphic("d", 800, 800)}
        <zone xml:id="z" {box(0.25, 0.5, 0.5, 0.75)}/></surface>""",
        "d/200,400,200,200",
    ),
    "pasted-slip": (
        f"""<surface {box(0, 0, 900, 900)}>{graphic("e", 900, 900)}<zone {box(100, 200, 300, 400)}>
        <surface {box(0, 0, 10, 10)}><zone xml:id="z" {box(5, 0, 10, 5)}/></surface>
        </zone></surface>""",
        "e/200,200,100,100",
    ),
    "service": (
        f'<surface facs="{IIIF}/f/info.json"><zone xml:id="z" {box(1, 2, 4, 6)}/></surface>',
        "f/1,2,3,4",
    ),
}  # fmt: skip


@pytest.fixture(scope="module")
def editions(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("surfaces")
    for name, (surface, _) in CASES.items():
        xml = tei('<p><seg facs="#z">春</seg></p>', before=f"<facsimile>{surface}</facsimile>")
        (folder / f"{name}.xml").write_text(xml, encoding="utf-8")
    return make_site(folder, FAULTS / "graphic-in-zone.xml", FAULTS / "coarse-grid.xml")


def region(site, source):
    (link,) = links(site, text=source)
    return link["regions"][0]


@pytest.mark.parametrize("name", CASES)
def test_a_zone_is_cut_from_its_image(editions, name):
    assert region(editions, name)["crop"].startswith(f"{IIIF}/{CASES[name][1]}/")


def test_a_graphic_in_a_zone_sets_the_edges_of_the_canvas(editions):
    found = region(editions, "graphic-in-zone")
    assert found["xywh"] == "100,100,100,100"
    assert found["crop"].startswith(f"{IIIF}/z/pct:20,31.1526,20,31.1526/")


def test_a_coarse_grid_keeps_its_fractions(editions):
    assert region(editions, "coarse-grid")["crop"].startswith(f"{IIIF}/m/240,340,70,70/")
