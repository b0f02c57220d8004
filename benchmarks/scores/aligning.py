"""How well `tenseki align` and `tenseki lines` do.

    python -m benchmarks.scores.aligning boxes BOXES EDITION
    python -m benchmarks.scores.aligning lines FOLDER [--developed-on STEM...]

BOXES has a box for each character. FOLDER has images, each with a Pascal VOC file of its lines as
in the NDL-DocL dataset. A text page is one whose pictures cover less than a fifth of the book.
"""

import argparse
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

from kg import Site
from kg.alignment.lines import columns_in_file
from kg.alignment.proposals import align
from kg.workspace import Workspace
from loaders.contract import InputLimits
from loaders.iiif.shapes import Shape
from loaders.variants import fold

LINE_CLASSES = ("2_handwritten", "3_typography")
MIN_IOU = 0.5
MAX_PICTURES = 0.2


def measure_boxes(boxes: Path, edition: Path) -> None:
    with TemporaryDirectory() as folder:
        site = Site.create(folder, base="http://localhost/")
        (source,) = site.load(edition).sources
        found = align(Workspace.open(site.path).revision(), [boxes], source.name)
    outcomes = Counter({"left": len(found.unplaced)})
    for each in found.findings:
        words = found.edition.words(each.at)
        for text in (found.boxes[number].text for number in each.boxes):
            if fold(text) == fold(words):
                outcomes["on the same character" if text == words else "on it, after folding"] += 1
            else:
                outcomes[f"proposed as {each.kind}"] += 1
    print("| Boxes | Number | Share |\n|---|--:|--:|")
    for outcome, count in outcomes.most_common():
        print(f"| {outcome} | {count:,} | {count / len(found.boxes):.1%} |")


def area(shape: Shape | None) -> float:
    return shape.width * shape.height if shape else 0


def iou(one: Shape, other: Shape) -> float:
    shared = area(one.clipped(other))
    return shared / (area(one) + area(other) - shared)


def matched(found: list[Shape], true: list[Shape]) -> int:
    """One to one, the best pairs first."""
    pairs = sorted(((iou(a, b), a, b) for a in found for b in true), reverse=True)
    ours, theirs = set(), set()
    for score, a, b in pairs:
        if score >= MIN_IOU and a not in ours and b not in theirs:
            ours.add(a)
            theirs.add(b)
    return len(ours)


def marked(path: Path, *classes: str) -> list[Shape]:
    return [
        Shape.around(
            [float(each.findtext(f"bndbox/{axis}{end}")) for axis in "xy"] for end in ("min", "max")
        )
        for each in etree.parse(path).iter("object")
        if each.findtext("name") in classes
    ]


def measure_lines(folder: Path, developed_on: list[str]) -> None:
    def show(name: str, kind: str, true: int, found: int, right: int) -> None:
        precision, recall = right / (found or 1), right / true
        print(f"| {name} | {kind} | {true} | {right} | {precision:.2f} | {recall:.2f} |")

    print("| Page | Kind | Lines | Found | Precision | Recall |\n|---|---|--:|--:|--:|--:|")
    groups: dict[str, list[tuple[int, int, int]]] = {}
    for path in sorted(folder.glob("*.xml")):
        true = marked(path, *LINE_CLASSES)
        found, _ = columns_in_file(path.with_suffix(".jpg"), len(true), InputLimits.scan_megapixels)
        pictures, book = (sum(map(area, marked(path, x))) for x in ("4_illustration", "1_overall"))
        kind = "text" if pictures < MAX_PICTURES * book else "pictures"
        kind += ", developed on" if path.stem in developed_on else ", held out"
        counts = len(true), len(found), matched(found, true)
        groups.setdefault(kind, []).append(counts)
        show(path.stem, kind, *counts)
    for kind, pages in sorted(groups.items()):
        show("all", kind, *map(sum, zip(*pages, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("what", choices=("boxes", "lines"))
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--developed-on", nargs="*", default=[])
    given = parser.parse_args()
    if given.what == "boxes":
        measure_boxes(*given.paths)
    else:
        measure_lines(*given.paths, given.developed_on)
