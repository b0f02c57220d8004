import json
import random
from contextlib import suppress

import pytest

from kg import SiteError
from kg.accounts import OPERATOR, program
from kg.curation import review
from kg.curation.deep_links import add_link, propose_links
from kg.curation.edits import editing
from kg.curation.remap import Instructions, remap
from kg.deep_links.canvas_matches import match_canvases
from kg.judgements.status import Status
from loaders.iiif.canvases import Canvas
from loaders.iiif.links import Characters, Link
from loaders.iiif.shapes import Shape, Transform
from loaders.iiif.statements import Region
from ontology.nodes import iri, literal
from tests.support import all_quads, differences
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

BOX = "400,600,800,1200"
ROWS = [(f"{line(1)}:3-4", "p1", BOX), (line(2), "p2", BOX)]
LARGE = {"size": (8000, 12000), "pixels": (8000, 12000)}


@pytest.fixture
def book(site, write):
    site.load(
        write("lotus.xml", tei()), write("book.json", manifest()), write("links.csv", table(*ROWS))
    )
    return site


def draw(site, reference, page, box=BOX):
    target = f"{LIBRARY}/{page}#xywh={box}"
    add_link(site, OPERATOR, {"type": "Annotation", "body": {"value": reference}, "target": target})


def apply(site, old="book", new=None, **instructions):
    return remap(site, old, new, Instructions(**instructions), apply=True)


def test_links_find_their_words_in_a_corrected_text_or_are_listed(book, write):
    draw(book, f"{line(3)}:7-8", "p1")
    draw(book, f"{line(4)}:1-2", "p1")
    corrected = ["爾時" + LINES[0], LINES[1] + "等", LINES[2].replace("煩惱", "憂苦"), LINES[3]]
    book.load(write("lotus.xml", tei(corrected)))
    assert words(book, text="lotus") == ["我聞", corrected[1], "心得"]
    (lost,) = links(book, text="lotus", unplaced=True)
    assert (lost["label"], lost["range"], len(lost["regions"])) == ("煩惱", None, 1)
    book.load(write("lotus.xml", tei()))
    assert words(book, text="lotus") == ["我聞", LINES[1], "煩惱", "心得"]


def test_renamed_and_larger_scans_are_shown_first_and_then_moved_to(book, write, tenseki):
    draw(book, line(3), "p2", "0,0,10,10")
    renamed = [
        canvas("cover"),
        canvas("f1", image="p1", **LARGE),
        canvas("f2", image="p2", **LARGE),
    ]
    report = book.load(write("book.json", manifest(*renamed)))
    assert "tenseki remap book" in str(report.warnings[0])
    before = places(book, text="lotus")
    plan = tenseki("remap", "book", "--dry-run", site=book)
    assert f"{LIBRARY}/f2  image" in plan.stdout
    assert "scale 2,2" in plan.stdout
    assert places(book, text="lotus") == before

    tenseki("remap", "book", site=book)
    moved = [("f1", "800,1200,1600,2400"), ("f2", "800,1200,1600,2400"), ("f2", "0,0,20,20")]
    assert places(book, text="lotus") == moved
    assert apply(book).steps == []
    book.load(write("links.csv", table(*ROWS, (line(4), "f2", BOX))))
    assert places(book, text="lotus") == [*moved, ("f2", BOX)]


def test_new_scans_under_old_names_move_only_the_links_made_before(book, write):
    draw(book, line(3), "p1")
    book.load(write("book.json", manifest(canvas("p1", **LARGE), canvas("p2", **LARGE))))
    draw(book, line(4), "p1")
    apply(book, transform=Transform(2, 2, 10, -20))
    boxes = [box for _, box in places(book, text="lotus")]
    assert boxes == ["810,1180,1600,2400"] * 3 + [BOX]
    assert apply(book, transform=Transform(2, 2, 10, -20)).change is None

    book.load(write("book.json", manifest(canvas("a", image="p1"), canvas("b", image="p2"))))
    apply(book)
    assert places(book, text="lotus")[2:] == [("a", "405,590,800,1200"), ("a", "200,300,400,600")]


@pytest.mark.parametrize(
    ("new", "moved"),
    [
        (canvas("f1", size=(8000, 12000), image="p1"), ("f1", "80,160,240,320")),
        (canvas("p1", pixels=(2000, 3000)), ("p1", "40,80,120,160")),
    ],
)
def test_a_link_in_an_images_pixels_keeps_its_place_on_the_page(book, write, new, moved):
    book.load(write("links.csv", table((line(1), "images/p1", "10,20,30,40"))))
    assert places(book) == [("p1", "40,80,120,160")]
    book.load(write("book.json", manifest(new)))
    apply(book)
    assert places(book) == [moved]
    assert apply(book).change is None


def test_a_page_that_is_put_in_moves_links_to_their_images_and_not_their_names(book, write):
    shifted = [canvas("p1", image="new"), canvas("p2", image="p1"), canvas("p3", image="p2")]
    book.load(write("book.json", manifest(*shifted)))
    apply(book)
    draw(book, line(3), "p2")
    assert [name for name, _ in places(book, text="lotus")] == ["p2", "p3", "p2"]
    # Once the file itself is brought up to date, its links are not moved a second time.
    book.load(write("links.csv", table((f"{line(1)}:3-4", "p2", BOX))))
    assert [name for name, _ in places(book, text="lotus")] == ["p2", "p2"]


def test_what_cannot_be_matched_is_kept_until_a_curator_pairs_it(book, write):
    book.remove("book")
    book.load(write("new.json", manifest(canvas("x", image="p1"), canvas("y"), canvas("z"))))
    apply(book, "book", "new")
    (lost,) = links(book, unplaced=True)
    assert (lost["range"]["words"], lost["regions"]) == (LINES[1], [])
    assert apply(book, "book", "new").change is None
    apply(book, "book", "new", pairs={"2": f"{LIBRARY}/z"})
    assert places(book, text="lotus") == [("x", BOX), ("z", BOX)]
    assert links(book, unplaced=True) == []


def test_a_region_that_is_shifted_off_its_canvas_is_listed_and_can_be_brought_back(book):
    (step,) = apply(book, transform=Transform(1, 1, 5000, 0), only=["2"]).steps
    assert step.outside == 1
    assert [each["unplaced"] for each in links(book, unplaced=True)] == [
        ["its region lies outside the canvas"]
    ]
    book.revert()
    assert places(book, text="lotus") == [("p1", BOX), ("p2", BOX)]


@pytest.mark.parametrize(
    ("old", "new", "matched"),
    [
        ("1r 1v 2r", "cover 1r 2r", {0: 1, 2: 2}),
        ("1r - 2r", "cover 1r - 2r", {0: 1, 1: 2, 2: 3}),
        ("1 2 3", "1 2 3 4", {}),
        ("1 2 3", "2 3", {1: 0, 2: 1}),
        ("- -", "- -", {0: 0, 1: 1}),
    ],
)
def test_labels_and_positions_match_only_where_they_leave_little_doubt(old, new, matched):
    before, after = (
        [
            Canvas(iri(f"x:{side}{n}"), labels=(literal(x.strip("-")),))
            for n, x in enumerate(labels.split())
        ]
        for side, labels in (("a", old), ("b", new))
    )
    found = match_canvases(before, after, {})
    assert {index: after.index(match.canvas) for index, match in found.items()} == matched


def test_a_program_replaces_its_open_proposals_and_keeps_the_reviewed(book):
    def propose(*numbers):
        page = iri(f"{LIBRARY}/p1")
        found = [
            Link([Region(page, Shape(n, 0, 9, 9))], Characters(reference=line(n))) for n in numbers
        ]
        return propose_links(book, program("align"), found, "align")

    def proposed():
        return [
            (x["range"]["words"], x["status"])
            for x in links(book, text="lotus")
            if "align" in x["holders"][0]["label"]
        ]

    propose(2, 3)
    assert propose(2, 3) is None
    with editing(book, OPERATOR, "review") as edit:
        review.decide(edit, iri(links(book, text=line(3))[0]["uri"]), Status.ACCEPTED)
    propose(4)
    assert proposed() == [(LINES[2], "accepted"), (LINES[3], "proposed")]


def change_at_random(site, dice, write):
    names = dice.sample(["p1", "p2", "p3"], dice.randint(1, 3))
    sizes = [(4000, 6000), (2000, 3000), (500, 500)]
    pages = [
        canvas(name, dice.choice(sizes), image=dice.choice([name, "p1"]), label=name)
        for name in names
    ]
    regions = [BOX, "", "0,0 900,0 0,900", "percent:1,1,9,9"]
    references = [
        line(1),
        f"{line(2)}:2-3",
        f"{line(1)}:3",
        f"{site.base}id/text/lotus/line/0001c03",
    ]
    rows = [
        (
            dice.choice(references),
            dice.choice(["p1", "p2", "p3/", "images/p1"]),
            dice.choice(regions),
        )
        for _ in range(4)
    ]
    named = dice.choice(["book", f"{LIBRARY}/manifest"])
    files = {
        "lotus.xml": tei([dice.choice(["", "", "又"]) + each for each in LINES]),
        "book.json": manifest(*pages),
        "copy.json": manifest(*pages[::-1]),
        "links.csv": table(*rows),
        "attached.csv": f"manifest,first,work\n{named},{dice.choice([2, 'p3'])},T0262\n",
        "page.json": json.dumps({"type": "Annotation", "on": f"{LIBRARY}/{names[0]}#xywh={BOX}"}),
    }
    action = dice.choice(["load"] * 5 + ["remove", "revert", "remap", "remap", "draw"])
    with suppress(SiteError):
        if action == "load" or not site.sources():
            site.load(*(write(name, files[name]) for name in dice.sample(sorted(files), 3)))
        elif action == "remove":
            site.remove(dice.choice(site.sources()).name)
        elif action == "revert":
            site.revert(dice.randint(2, next(site.log()).number))
        elif action == "remap":
            apply(site, transform=dice.choice([None, Transform(1, 1, 5, 5)]))
        else:
            draw(site, dice.choice(references[:3]), names[0], "1,1,9,9")


@pytest.mark.parametrize("seed", range(2))
def test_changes_in_any_order_give_what_a_rebuild_gives(site, write, seed):
    dice = random.Random(seed)
    for _ in range(3):
        for _ in range(4):
            change_at_random(site, dice, write)
        held = all_quads(site)
        site.rebuild()
        assert not differences(held, all_quads(site))
