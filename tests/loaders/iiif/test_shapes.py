import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loaders.iiif.canvases import Canvas, Image, Service
from loaders.iiif.selectors import read_shapes
from loaders.iiif.shapes import WHOLE, Shape, Size
from ontology.nodes import iri

BOX = Shape(400, 600, 800, 1200)
TRIANGLE = Shape.polygon([(0, 0), (100, 0), (0, 100)])


def crop(shape=BOX, version=3, level=2, width=None, pixels=(1000, 1500)):
    picture = Image(service=Service("s", version, level), size=pixels and Size(*pixels))
    return Canvas(iri("x:c"), Size(4000, 6000), (picture,)).crop_url(shape, width)


@pytest.mark.parametrize(
    ("version", "url"),
    [
        (1, "s/100,150,200,300/full/0/native.jpg"),
        (2, "s/100,150,200,300/full/0/default.jpg"),
        (3, "s/100,150,200,300/max/0/default.jpg"),
    ],
)
def test_a_crop_is_in_the_images_pixels_and_its_versions_words(version, url):
    assert crop(version=version) == url


def test_an_image_of_unknown_size_is_cropped_by_percentages_where_its_service_can():
    assert crop(pixels=None) == "s/pct:10,10,20,20/max/0/default.jpg"
    assert crop(level=1, pixels=None) == "s/400,600,800,1200/max/0/default.jpg"


def test_a_crop_is_never_enlarged_and_stays_on_the_image():
    assert crop(width=100) == "s/100,150,200,300/100,/0/default.jpg"
    assert crop(width=900) == "s/100,150,200,300/max/0/default.jpg"
    assert crop(Shape(3600, 0, 800, 400)) == "s/900,0,100,100/max/0/default.jpg"
    assert crop(Shape(5000, 0, 10, 10)) is None


def test_static_tiles_give_the_whole_page_and_no_crop():
    assert crop(level=0) is None
    assert crop(WHOLE, level=0) == "s/full/max/0/default.jpg"


@pytest.mark.parametrize(
    ("written", "box", "corners"),
    [
        ("xywh=1,2,3,4", "1,2,3,4", 0),
        ("#xywh=pixel:0,0,3445.0,4706", "0,0,3445,4706", 0),
        ("xywh=percent:25,25,50,12.5", "percent:25,25,50,12.5", 0),
        ("0,0 10,0 10,5 0,5 0,0", "0,0,10,5", 0),
        ("0 0 10 0 5 5", "0,0,10,5", 3),
        ("<svg><circle cx='50' cy='60' r='10'/></svg>", "40,50,20,20", 24),
        ("<svg:svg><svg:rect x='1' y='2' width='3' height='4'/></svg:svg>", "1,2,3,4", 0),
        ("<svg><g transform='translate(5,5)'><path d='M0,0h10v10z'/></g></svg>", "5,5,10,10", 3),
    ],
)
def test_regions_are_read_as_tools_write_them(written, box, corners):
    (shape,) = (each.rounded() for each in read_shapes(written))
    assert shape.xywh == box
    assert len(shape.points) >= corners if corners else not shape.points


@pytest.mark.parametrize(
    "written",
    [
        "",
        "1,2,3",
        "1,2,-3,4",
        "1 2 3 4",
        "1e999,0,1,1",
        "<svg/>",
        "<svg><path d='M'/></svg>",
        "<svg><path d='L1,x'/></svg>",
    ],
)
def test_what_is_no_region_is_refused(written):
    with pytest.raises(ValueError, match=r"\w"):
        read_shapes(written)


def test_a_polygon_is_not_its_bounding_box():
    assert not TRIANGLE.overlaps(Shape(80, 80, 10, 10))
    assert TRIANGLE.overlaps(Shape(10, 10, 5, 5))
    assert TRIANGLE.overlaps(Shape(-10, 40, 200, 5))
    assert TRIANGLE.distance((10, 10)) == 0
    assert TRIANGLE.distance((100, 100)) == pytest.approx(50 * math.sqrt(2))


@given(*[st.integers(0, 50), st.integers(0, 50), st.integers(1, 30), st.integers(1, 30)] * 2)
def test_boxes_overlap_when_they_share_a_unit_square(x, y, w, h, a, b, c, d):
    shared = set(range(x, x + w)) & set(range(a, a + c)) and set(range(y, y + h)) & set(
        range(b, b + d)
    )
    assert Shape(x, y, w, h).overlaps(Shape(a, b, c, d)) == bool(shared)
