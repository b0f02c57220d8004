import hashlib
import io
import shutil

import pytest
import pyvips
from PIL import Image

from kg import InputError
from kg.curation.remap import Instructions, remap
from loaders.scans.loader import natural_order
from tests.support import BASE, column, count
from tests.support.books import places
from tests.support.sites import OpenSite
from web import create_app

pytestmark = pytest.mark.slow

RED, BLUE = (200, 30, 30), (30, 30, 200)


def scan(path, colour=RED, size=(60, 40), mode="RGB", **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new(mode, size, colour).save(path, **options)
    return path


def canvases(site, source):
    manifest = create_app(site.path).test_client().get(f"/iiif/manifest/{source}").json
    return {each["label"]["none"][0]: each for each in manifest["items"]}


def address(canvas):
    body = canvas["items"][0]["items"][0]["body"]
    return body["id"].removeprefix(BASE[:-1]).replace(".jpg", ".png")


def shown(site, canvas):
    reply = create_app(site.path).test_client().get(address(canvas))
    assert reply.status_code == 200
    return Image.open(io.BytesIO(reply.data)).convert("RGB")


def is_near(colour, expected, within=8):
    return all(abs(one - other) <= within for one, other in zip(colour, expected, strict=True))


def kept(site):
    return {path.name for path in (site.path / "files").rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "names",
    [
        ["p2", "P9", "ｐ１０", "p011"],
        ["1オ", "1ウ", "2オ", "10表", "10裏"],
        ["上九", "上十", "上二十一", "中一", "下一"],
        ["cover", "f1r", "f1v", "f2r"],
    ],
)
def test_pages_go_in_the_order_that_people_mean(names):
    assert sorted([*names[2:], *names[1::-1]], key=natural_order) == names


def test_each_folder_is_one_manifest(site, tmp_path, write):
    for number, name in enumerate(["a/10.jpg", "a/2.png", "a/1.tif", "v1.5/1.jpg", "cover.jpg"]):
        scan(tmp_path / "books" / name, (number * 50, 0, 0))
    write("books/a/Thumbs.db", b"\0")
    write("books/a/scans.toml", '\ufefflabel = "竹取"\r\n[pages]\r\n"2" = "一オ"\r\n')
    report = site.load(tmp_path / "books")
    assert sorted(each.name for each in report.sources) == ["a", "books", "v1.5"]
    assert [each.path.name for each in report.skipped] == ["Thumbs.db"]
    assert list(canvases(site, "a")) == ["1", "一オ", "10"]
    assert "竹取" in column(site, "SELECT ?x { [] a tk:Manifest ; rdfs:label ?x }")

    assert site.load(tmp_path / "books" / "a").change is None
    (moved,) = site.load(shutil.copytree(tmp_path / "books" / "a", tmp_path / "moved")).sources
    assert moved.name == "a"
    with pytest.raises(InputError, match="--replace"):
        site.load(*(tmp_path / "books" / "a").glob("1*"))


def test_a_better_scan_keeps_its_canvas_and_a_release_keeps_the_old_one(site, tmp_path):
    old = scan(tmp_path / "book" / "1.jpg")
    site.load(old.parent)
    before = canvases(site, "book")["1"]
    site.release("first")
    scan(tmp_path / "book" / "1.tif", BLUE, (120, 80))
    (warning,) = site.load(old.parent).warnings
    after = canvases(site, "book")["1"]
    assert "1.jpg" in str(warning)
    assert (after["id"], after["width"]) == (before["id"], 120)

    site.remove("book")
    site.backup(tmp_path / "backup")
    backup = OpenSite(tmp_path / "backup")
    assert is_near(shown(backup, before).getpixel((5, 5)), RED)
    client = create_app(backup.path).test_client()
    assert client.get(address(after)).status_code == 404
    released = client.get("/releases/first/iiif/manifest/book").json
    assert client.get(address(released["items"][0])).status_code == 200

    for pyramid in (backup.path / "files").rglob("*.pyramid.tif"):
        pyramid.unlink()
    assert is_near(shown(backup, before).getpixel((5, 5)), RED)


@pytest.fixture(scope="module")
def kinds(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scans") / "kinds"
    scan(folder / "cmyk.jpg", (0, 255, 255, 0), mode="CMYK")
    scan(folder / "clear.png", (0, 0, 0, 0), mode="RGBA")
    scan(folder / "grey16.tif", 0x8080, mode="I;16")
    scan(folder / "fax.tif", 1, mode="1", compression="group4")
    scan(folder / "dot [1].png", size=(1, 1))
    deep = pyvips.Image.black(60, 40).new_from_image(BLUE) * 257
    deep.cast("ushort").copy(interpretation="rgb16").pngsave(str(folder / "rgb16.png"))
    tiled = pyvips.Image.black(700, 333).new_from_image(RED).copy(interpretation="srgb")
    tiled.tiffsave(str(folder / "pyramid.tif"), tile=True, pyramid=True)
    second = Image.new("RGB", (60, 40), BLUE)
    scan(folder / "leaves.tif", save_all=True, append_images=[second])
    sideways, exif = Image.new("RGB", (60, 40), BLUE), Image.Exif()
    sideways.paste(RED, (0, 0, 30, 40))
    exif[0x0112] = 6
    sideways.save(folder / "sideways.jpg", exif=exif)
    return make_site(folder)


@pytest.mark.parametrize(
    ("name", "size", "colour"),
    [
        ("clear", (60, 40), (255, 255, 255)),
        ("grey16", (60, 40), (128, 128, 128)),
        ("rgb16", (60, 40), BLUE),
        ("fax", (60, 40), (255, 255, 255)),
        ("dot [1]", (1, 1), RED),
        ("pyramid", (700, 333), RED),
        ("leaves [1]", (60, 40), RED),
        ("leaves [2]", (60, 40), BLUE),
        ("sideways", (40, 60), RED),
    ],
)
def test_a_scan_is_shown_as_it_should_be_seen(kinds, name, size, colour):
    canvas = canvases(kinds, "kinds")[name]
    image = shown(kinds, canvas)
    assert (canvas["width"], canvas["height"]) == image.size == size
    assert is_near(image.getpixel((size[0] * 3 // 4, 0)), colour)


def test_cmyk_is_not_inverted(kinds):
    red, green, blue = shown(kinds, canvases(kinds, "kinds")["cmyk"]).getpixel((5, 5))
    assert red > 200 > 70 > max(green, blue)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
def test_a_cut_file_stops_the_load_and_leaves_nothing(site, tmp_path, suffix):
    scan(tmp_path / "book" / "1.jpg")
    cut = tmp_path / "book" / f"2.{suffix}"
    Image.effect_mandelbrot((600, 600), (-2, -1, 1, 1), 50).save(cut)
    cut.write_bytes(cut.read_bytes()[: cut.stat().st_size // 2])
    before = kept(site)
    with pytest.raises(InputError, match=rf"2\.{suffix}: the image cannot be read"):
        site.load(cut.parent)
    assert kept(site) == before
    assert len(list((site.path / "revisions").iterdir())) == 1


def test_other_formats_and_huge_scans_are_refused(site, tmp_path):
    with pytest.raises(InputError, match="seems to be a WebP image"):
        site.load(scan(tmp_path / "webp.jpg", format="WEBP"))
    (site.path / "tenseki.toml").write_text("[limits]\nscan_megapixels = 1\n")
    with pytest.raises(InputError, match=r"limits\.scan_megapixels"):
        OpenSite(site.path).load(scan(tmp_path / "large.png", size=(1001, 1000)))


@pytest.mark.parametrize(
    "line", ['direction = "rtl"', "title = 'x'", "label = 3", "pages = 1", "="]
)
def test_a_wrong_description_is_refused_with_its_line(site, tmp_path, write, line):
    scan(tmp_path / "book" / "1.png")
    write("book/scans.toml", f"summary = 'x'\n{line}\n")
    with pytest.raises(InputError, match=r"scans\.toml:2"):
        site.load(tmp_path / "book")


def test_an_edition_finds_the_scans_that_lie_beside_it(site, tmp_path, write):
    page = scan(tmp_path / "tale" / "p1.jpg", size=(600, 400))
    write(
        "tale/tale.xml",
        '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><facsimile>'
        '<surface ulx="0" uly="0" lrx="60" lry="40"><graphic url="p1.jpg"/>'
        '<zone xml:id="z" ulx="50" uly="2" lrx="55" lry="30"/></surface></facsimile>'
        '<text><body><p facs="#z">いまはむかし</p></body></text></TEI>',
    )
    assert {each.name for each in site.load(page.parent).sources} == {"tale", "tale-scans"}
    (link,) = create_app(site.path).test_client().get("/api/links?text=tale").json["links"]
    identifier = hashlib.sha256(page.read_bytes()).hexdigest()
    assert (
        link["regions"][0]["crop"] == f"{BASE}iiif/3/{identifier}/500,20,50,280/max/0/default.jpg"
    )


@pytest.mark.parametrize("better", ["page 1.jpg", "page 1.tif"])
def test_links_that_name_a_scans_file_are_moved_to_a_larger_one(site, tmp_path, write, better):
    def links(source, *files):
        rows = "".join(f',file:{each},"1,2,3,4"\n' for each in files)
        return write(f"{source}.csv", f"text,canvas,region\n{rows}")

    old = scan(tmp_path / "my book" / "page 1.jpg")
    site.load(old.parent, links("early", "page 1.jpg", "my book/page 1.jpg"))
    old.unlink()
    (warning,) = site.load(scan(old.parent / better, size=(120, 80)).parent).warnings
    assert "tenseki remap 'my book'" in str(warning)
    site.load(links("late", better))
    remap(site, "my book", None, Instructions(), apply=True)
    pages, boxes = zip(*places(site), strict=True)
    assert (len(set(pages)), boxes) == (1, ("2,4,6,8", "2,4,6,8", "1,2,3,4"))


def test_a_link_is_unplaced_unless_just_one_scan_has_its_name(site, tmp_path, write):
    def is_placed():
        return not count(site, "?link tk:unplaced ?why")

    site.load(write("links.csv", "text,canvas\n,file:1.jpg\n"))
    assert not is_placed()
    site.load(scan(tmp_path / "a" / "1.jpg").parent)
    assert is_placed()
    site.load(scan(tmp_path / "b" / "1.jpg", BLUE).parent)
    assert not is_placed()


def test_terms_in_words_may_hold_an_address(site, tmp_path, write):
    write("book/scans.toml", 'licence = "Terms: https://library.example/terms"')
    site.load(scan(tmp_path / "book" / "1.png").parent)
    assert column(site, "SELECT ?x { [] a tk:Manifest ; dcterms:rights ?x }") == [
        "Terms: https://library.example/terms"
    ]
