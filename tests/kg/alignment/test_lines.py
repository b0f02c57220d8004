import json

import pytest
from PIL import Image, ImageOps

from benchmarks.scores.aligning import LINE_CLASSES, iou, marked, matched
from kg.alignment.lines import columns_in_file, find_lines
from kg.alignment.text_columns import from_the_right
from kg.cli.demo import SAMPLE
from loaders.iiif.shapes import read_xywh
from loaders.tables import Table
from tests.support import count, real

pytestmark = pytest.mark.slow

PAGE = "heart-sutra-song/2.png"
TRUE = [
    read_xywh(cells["region"])
    for _, cells in Table(SAMPLE / "page-links.csv").records()
    if (cells["canvas"], cells["kind"]) == (f"file:{PAGE}", "alignment")
]


@pytest.mark.parametrize(
    "spoil",
    [ImageOps.invert, lambda page: page.rotate(1, fillcolor=page.getpixel((0, 0)))],
    ids=["light on dark", "leaning"],
)
def test_long_and_short_lines_are_found_from_right_to_left(spoil, tmp_path):
    spoil(Image.open(SAMPLE / PAGE).convert("RGB")).save(tmp_path / "page.jpg")
    found, _ = columns_in_file(tmp_path / "page.jpg", 10, 100)
    assert min(iou(*pair) for pair in zip(from_the_right(found), TRUE, strict=True)) > 0.5


@pytest.mark.parametrize("size", [(600, 800), (1, 1), (3, 900)])
def test_a_blank_page_has_no_lines(size, tmp_path):
    Image.new("L", size, 240).save(tmp_path / "blank.png")
    assert columns_in_file(tmp_path / "blank.png", 5, 100)[0] == []


def test_the_lines_of_a_woodblock_spread_are_found(tenseki):
    true = marked(real("iiif/pages/3508165_10.xml"), *LINE_CLASSES)
    printed = tenseki("lines", real("iiif/pages/3508165_10.jpg"), "--count", len(true)).stdout
    assert matched(list(map(read_xywh, printed.split())), true) >= 0.85 * len(true)


def test_a_title_in_the_margin_does_not_push_out_a_short_line(make_site, tmp_path):
    page = Image.open(SAMPLE / PAGE).convert("RGB")
    page.paste(page.crop((921, 130, 989, 700)), (1015, 130))
    page.save(tmp_path / "margin.png")
    site = make_site(SAMPLE / "heart-sutra.xml", tmp_path / "margin.png")
    (found,) = find_lines(site, "margin", "T08n0251_p0848c15-c24")
    assert min(iou(*pair) for pair in zip(found.boxes, TRUE, strict=True)) > 0.6


def test_the_command_links_each_line_of_the_text_to_its_box(make_site, tenseki):
    site = make_site(SAMPLE / "heart-sutra.xml", SAMPLE / "heart-sutra-song")
    done = tenseki("lines", "heart-sutra-song#2", "T08n0251_p0848c15-c24", "--json", site=site)
    found = list(map(json.loads, done.stdout.splitlines()))
    assert found[6]["range"]["words"] == "即說咒曰。"
    assert min(iou(read_xywh(x["xywh"]), true) for x, true in zip(found, TRUE, strict=True)) > 0.6
    assert count(site, "?link tk:status tk:proposed ; tk:region [] ; tk:range []") == 10
    refused = tenseki("lines", "heart-sutra-song", "heart-sutra", site=site, exits=2)
    assert "2 canvases" in refused.stderr
