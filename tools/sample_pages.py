"""Draws the sample's page images, and writes the links between them and the Heart Sutra.

    python tools/sample_pages.py [FONT]

Each witness's words come from the apparatus of kg/sample/heart-sutra.xml, so run it again after
a change there. FONT is by default Noto Serif CJK, as Debian's fonts-noto-cjk installs it.
"""

import csv
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from kg import Site
from kg.cli.demo import SAMPLE
from kg.texts import outline_of
from kg.workspace import Workspace
from loaders.references import is_counted

FONT = "/usr/share/fonts/opentype/noto/NotoSerifCJK-Regular.ttc"
TRADITIONAL_FORMS = 3  # the face's place in the font collection
SIZE, LEFT, TOP = (1100, 1500), 100, 130
LINES, LINE_WIDTH, STEP, LONGEST = 10, 90, 68, 18
SHADES = 4
COLUMNS = ("canvas", "region", "text", "start", "end", "kind", "transcription", "creator", "note")
CREATOR = "Tenseki sample"


class Witness(NamedTuple):
    siglum: str
    name: str
    paper: tuple[int, int, int]
    ink: tuple[int, int, int]


WITNESSES = {
    "heart-sutra-taisho": Witness("大", "Taishō", (246, 243, 234), (30, 30, 34)),
    "heart-sutra-song": Witness("宋", "Song", (226, 204, 156), (44, 32, 22)),
}
READINGS = """
SELECT ?start ?end ?reads ?siglum {
  ?entry tk:reading ?reading ; tk:start ?start ; tk:end ?end .
  ?reading tk:content ?reads ; tk:witness/rdfs:label ?siglum .
  FILTER NOT EXISTS { ?entry tk:lemma ?reading }
} ORDER BY DESC(?start)"""
DESCRIPTION = """\
# Written by tools/sample_pages.py.
label = "般若波羅蜜多心經 ({name} readings, generated)"
summary = "Illustrative pages, set in type by a program. They are no photographs of any book."
attribution = "Generated for the Tenseki sample"
licence = "https://creativecommons.org/publicdomain/zero/1.0/"
direction = "right-to-left"
"""
# By this alone a site finds which work of its catalogue the pages are a copy of.
METADATA = {"heart-sutra-song": '\n[metadata]\n"書名" = "般若波羅蜜多心経"\n"訳者" = "玄奘"\n'}


def main(font=FONT):
    with TemporaryDirectory() as folder:
        site = Site.create(folder, base="http://localhost/")
        site.load(SAMPLE / "heart-sutra.xml")
        revision = Workspace.open(site.path).revision()
        outline = outline_of(revision, revision.minter.local("text", "heart-sutra"))
        readings = [
            [row[x].value for x in ("start", "end", "reads", "siglum")]
            for row in site.query(READINGS)
        ]
    text = outline.base_text
    lines = [(x.number, x.start, text[x.start : x.end]) for x in outline.lines(0, len(text))]
    rows = []
    for source, witness in WITNESSES.items():
        own = [(int(a), int(b), reads) for a, b, reads, by in readings if by == witness.siglum]
        (SAMPLE / source).mkdir(exist_ok=True)
        description = DESCRIPTION.format(name=witness.name) + METADATA.get(source, "")
        (SAMPLE / source / "scans.toml").write_text(description, "utf-8")
        for number, first in enumerate(range(0, len(lines), LINES), 1):
            name, columns = f"{source}/{number}.png", []
            for column, line in enumerate(lines[first : first + LINES]):
                words, links = transcribe(*line, own, column)
                columns.append(words)
                rows += [(f"file:{name}", *link, CREATOR, "") for link in links]
            draw(columns, witness, font).save(SAMPLE / name, optimize=True, bits=2)
    rows[0] = (*rows[0][:-1], "These links are illustrative, and their pages are generated.")
    write("page-links.csv", COLUMNS, rows)
    note = "Generated pages, for illustration"
    shown = [(source, "T0251", each.siglum, note) for source, each in WITNESSES.items()]
    write("page-images.csv", ("manifest", "work", "siglum", "note"), shown)


def transcribe(number, offset, line, readings, column):
    """A line as a witness has it, with the links of the line and of its variants."""

    def bare(words):
        return "".join(filter(is_counted, words))

    def box(first, count):
        x = LEFT + (LINES - 1 - column) * LINE_WIDTH + (LINE_WIDTH - STEP) // 2
        # What is left out has no box of its own, so its link marks the gap.
        y, height = (TOP + first * STEP, count * STEP) if count else (TOP + first * STEP - 8, 16)
        return f"{x},{y},{STEP},{height}"

    reference, words, done, variants = f"T08n0251_p{number[-7:]}", "", 0, []
    for start, end, reads in sorted((a - offset, b - offset, reads) for a, b, reads in readings):
        if 0 <= start < len(line):
            words += bare(line[done:start])
            kind = "deletion" if not reads else "addition" if start == end else "variant"
            variants.append((box(len(words), len(reads)), reference, start, end, kind, reads))
            words, done = words + reads, end
    words += bare(line[done:])
    assert len(words) <= LONGEST, words
    whole = (box(0, len(words)), reference, "", "", "alignment", words if variants else "")
    return words, [whole, *variants]


def draw(columns, witness, font):
    page = Image.new("L", SIZE)
    pen = ImageDraw.Draw(page)
    large, small = (ImageFont.truetype(font, size, index=TRADITIONAL_FORMS) for size in (58, 26))
    top, right, bottom = TOP - 20, LEFT + LINES * LINE_WIDTH, TOP + LONGEST * STEP + 20
    for column, words in enumerate(columns):
        x = right - column * LINE_WIDTH
        pen.line((x, top, x, bottom), fill=90)
        for place, character in enumerate(words):
            middle = (x - LINE_WIDTH / 2, TOP + (place + 0.5) * STEP)
            pen.text(middle, character, fill=255, font=large, anchor="mm")
    pen.rectangle((LEFT, top, right, bottom), outline=255, width=4)
    caption = f"生成画像 · Generated image, not a photograph · {witness.name} readings"
    pen.text((SIZE[0] / 2, bottom + 60), caption, fill=255, font=small, anchor="mm")
    page = page.point(lambda value: round(value * (SHADES - 1) / 255))
    page.putpalette(
        [
            round(paper + (ink - paper) * shade / (SHADES - 1))
            for shade in range(SHADES)
            for paper, ink in zip(witness.paper, witness.ink, strict=True)
        ]
    )
    return page


def write(name, header, rows):
    with Path(SAMPLE, name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


if __name__ == "__main__":
    main(*sys.argv[1:])
