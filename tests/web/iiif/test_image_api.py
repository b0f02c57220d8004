import io
import json
import random
from urllib.parse import urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st
from iiif_validator import validator
from PIL import Image, ImageChops, ImageStat

from kg.errors import InvalidError
from kg.iiif.image_requests import read_image_request
from loaders.iiif.shapes import Size

pytestmark = pytest.mark.slow

# Beyond level 2, and offered all the same.
EXTRAS = (
    *("format_tif", "linkheader_canonical", "linkheader_profile", "region_square"),
    *("rot_full_non90", "rot_mirror", "rot_mirror_180", "rot_region_non90"),
)


def service(served, source):
    manifest = json.loads(served[1].request(f"/iiif/manifest/{source}").body)
    return urlsplit(manifest["items"][0]["items"][0]["items"][0]["body"]["service"][0]["id"]).path


def picture(served, path):
    reply = served[1].request(path)
    assert reply.status == 200, (path, reply.text)
    return Image.open(io.BytesIO(reply.body))


@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_the_service_passes_the_official_validator_at_level_2(served, version, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    random.seed(version)
    identifier, host = service(served, "squares").rpartition("/")[2], urlsplit(served[1].url).netloc
    suite, failures = validator.TestSuite(validator.ValidationInfo()), {}
    names = [
        x for x, about in suite.list_tests(version).items() if about["level"] <= 2 or x in EXTRAS
    ]
    for name in names:
        result = validator.ImageAPI(
            identifier, host, f"iiif/{version[0]}", version=version, debug=False
        )
        suite.run_test(name, result)
        if result.exception:
            failures[name] = (result.urls[-1], result.exception.got, result.exception.expected)
    assert len(names) > 30
    assert not failures


def test_every_tile_and_size_that_it_lists_is_sent_as_a_viewer_reckons_it(served):
    path = service(served, "scroll")
    info = json.loads(served[1].request(f"{path}/info.json").body)
    whole = picture(served, f"{path}/full/max/0/default.png")
    (tiles,) = info["tiles"]
    assert tiles["scaleFactors"] == [1, 2, 4, 8, 16]
    for factor in tiles["scaleFactors"]:
        step = tiles["width"] * factor
        for x, y in ((x, y) for x in range(0, 4097, step) for y in range(0, 701, step)):
            w, h = min(step, 4097 - x), min(step, 701 - y)
            size = -(-w // factor), -(-h // factor)
            tile = picture(served, f"{path}/{x},{y},{w},{h}/{size[0]},{size[1]}/0/default.jpg")
            expected = whole.crop((x, y, x + w, y + h)).resize(size)
            assert tile.size == size
            assert ImageStat.Stat(ImageChops.difference(tile, expected)).mean[0] < 8
    for each in info["sizes"]:
        size = each["width"], each["height"]
        assert picture(served, f"{path}/full/{size[0]},{size[1]}/0/default.webp").size == size


@pytest.mark.parametrize(
    ("asked", "size"),
    [
        ("4000,600,500,500/max/0/color.png", (97, 101)),
        ("full/1,1/0/default.jpg", (1, 1)),
        ("full/4097,1/0/default.jpg", (4097, 1)),
        ("4096,0,1,701/,100/0/gray.jpg", (1, 100)),
        ("square/!50,80/!90/bitonal.png", (50, 50)),
        ("0,0,30,10/^300,/270/default.tif", (100, 300)),
        ("pct:50,50,50,50/pct:10/360/default.jpg", (205, 35)),
    ],
)
def test_odd_requests_get_images_of_the_right_size(served, asked, size):
    assert picture(served, f"{service(served, 'scroll')}/{asked}").size == size


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ("full/^20000,20000/0/default.jpg", "limits.image_megapixels"),
        ("full/^60000,400/45/default.png", "limits.image_megapixels"),
        ("full/^20000,10/0/default.webp", "16,383"),
        ("4097,0,10,10/max/0/default.jpg", "no pixel"),
        ("full/0,/0/default.jpg", "less than a pixel"),
        ("full/max/361/default.jpg", "rotation"),
    ],
)
def test_what_cannot_be_sent_is_refused_with_the_reason(served, asked, said):
    reply = served[1].request(f"{service(served, 'scroll')}/{asked}")
    assert (reply.status, said in reply.text) == (400, True)


def test_max_is_the_largest_size_within_the_limit():
    asked = read_image_request(
        "full/max/0/default.jpg", Size(8000, 2000), version=3, max_area=10**6
    )
    assert asked.size == (2000, 500)


def test_an_image_is_cached_and_not_zipped(served):
    path = f"{service(served, 'squares')}/full/100,/0/default.png"
    reply = served[1].request(path, accept_encoding="gzip")
    assert "max-age" in reply.headers["Cache-Control"]
    assert "Content-Encoding" not in reply.headers
    assert served[1].request(path, if_none_match=reply.headers["ETag"]).status == 304


def test_no_other_kept_file_is_an_image(served):
    site, server = served
    text = next(each for each in site.sources() if each.kind == "tei")
    assert server.request(f"/iiif/3/{text.sha256}/info.json").status == 404


NUMBER = st.integers(0, 5000).map(str) | st.sampled_from(["", "0.5", "-1", "1e9", "٣", "9" * 30])


@given(
    st.sampled_from(["full", "square", "{},{},{},{}", "pct:{},{},{},{}"]),
    st.sampled_from(["max", "^max", "full", "{},", ",{}", "{},{}", "^!{},{}", "pct:{}"]),
    st.lists(NUMBER, min_size=7, max_size=7),
    st.sampled_from([2, 3]),
)
def test_a_request_is_refused_or_else_equals_its_canonical_form(region, size, numbers, version):
    path = f"{region.format(*numbers[:4])}/{size.format(*numbers[4:])}/{numbers[6][:2]}/gray.png"
    full, options = Size(4000, 3000), {"version": version, "max_area": 10**7}
    try:
        asked = read_image_request(path, full, **options)
    except InvalidError:
        return
    assert read_image_request(asked.canonical(full, version), full, **options) == asked
