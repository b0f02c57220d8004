"""Whatever a parser is given, there comes a result or a named error."""

import json
import random
import re
from contextlib import suppress

import pytest

from kg import InputError
from loaders.corpus import himawari, honkoku, kanripo, taisho
from loaders.iiif import ATTACHMENT_LOADER, IIIF_LOADER, LINK_LOADER
from loaders.iiif.selectors import read_shapes, target_shapes
from loaders.ocr import OCR_LOADER
from loaders.references import parse_reference
from loaders.tei import TEI_LOADER, canons, glyphs
from loaders.tei.apparatus import Apparatus
from loaders.tei.collation import rebuild
from loaders.tei.conversion import METHODS, convert
from tests.loaders.corpus import test_honkoku
from tests.loaders.corpus.test_himawari import CORPUS, OWN_TAGS
from tests.loaders.corpus.test_kanripo import FASCICLE
from tests.loaders.corpus.test_taisho_text import plain
from tests.loaders.damage import (
    EDITION,
    MANIFEST,
    SVG,
    damaged_json,
    damaged_text,
    damaged_xml,
    is_read,
    statements,
)
from tests.loaders.ocr import formats as ocr
from tests.support.books import LIBRARY, line, table
from tests.support.tei import opened

pytestmark = pytest.mark.slow

ROUNDS = 80

RECORDS = {
    "T0251": {
        "title": "心經",
        "authorityID": "CA1",
        "category": "般若",
        "time_from": 649,
        "contributors": [{"name": "玄奘", "id": "A000294"}],
        "places": [{"name": "翠微宮", "lat": 34.0, "long": 108.9}],
    }
}
SUBJECTS = '<tree><node name="般若"><node work="T0250..T0252,T0944B"/></node></tree>'
LINKS = table((f"{line(2)}:1-2", "p1", "0,0 50,0 0,50", "異読", "供"), (line(1), "p2", "1,2,3,4"))
ATTACHMENTS = f"manifest,work,fascicle,lines,item\n{LIBRARY}/m,T0262,巻1,{line(1)}-04,nijl#1\n"
NOTATION = "％表紙\n《題：《割書：春（はる｜ハル）｜□》》＿レ￣ヲ【注】\n《見せ消ち：誤｜正》※欄外"

FILES = {
    "tei": (TEI_LOADER, "a.xml", EDITION, damaged_xml),
    "tei as text": (TEI_LOADER, "a.xml", EDITION, damaged_text),
    "himawari": (himawari.LOADER, "a.xml", CORPUS.partition("\n")[2], damaged_xml),
    "himawari's own": (himawari.LOADER, "a.xml", OWN_TAGS, damaged_xml),
    "honkoku item": (honkoku.LOADER, "a.json", test_honkoku.ITEM, damaged_json),
    "honkoku table": (honkoku.LOADER, "a.csv", test_honkoku.table((1, NOTATION)), damaged_text),
    "kanripo": (kanripo.LOADER, "a.txt", FASCICLE, damaged_text),
    "page": (OCR_LOADER, "a.xml", ocr.page(), damaged_xml),
    "alto": (OCR_LOADER, "a.xml", ocr.alto(), damaged_xml),
    "hocr": (OCR_LOADER, "a.hocr", ocr.hocr(), damaged_text),
    "ndl xml": (OCR_LOADER, "a.xml", ocr.ndl_xml(), damaged_xml),
    "ndl json": (OCR_LOADER, "a.json", json.loads(ocr.lite_json()), damaged_json),
    "taisho": (taisho.LOADER, "a.txt", plain(), damaged_text),
    "records": (canons.LOADERS[0], "a.json", RECORDS, damaged_json),
    "subjects": (canons.LOADERS[1], "a.xml", SUBJECTS, damaged_xml),
    "gaiji": (glyphs.TABLE_LOADER, "a.json", {"CB00001": {"unicode": "4E00"}}, damaged_json),
    "manifest": (IIIF_LOADER, "a.json", MANIFEST, damaged_json),
    "links": (LINK_LOADER, "a.csv", LINKS, damaged_text),
    "attachments": (ATTACHMENT_LOADER, "a.csv", ATTACHMENTS, damaged_text),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_is_read_soundly_or_refused(write, kind):
    (loader, name, sound, damage), dice = FILES[kind], random.Random(0)
    read = [is_read(loader, write(name, damage(sound, dice))) for _ in range(ROUNDS)]
    assert sum(read) > ROUNDS // 10


def test_whole_numbers_in_json_may_have_a_point(write):
    clean = json.dumps(MANIFEST)
    pointed = re.sub(r'(?<=": )(\d+)', r"\1.0", clean)
    assert pointed != clean
    assert statements(IIIF_LOADER, write("1/a.json", pointed)) == statements(
        IIIF_LOADER, write("2/a.json", clean)
    )


def test_a_damaged_apparatus_is_rebuilt_and_converted_or_refused(write):
    dice, converted = random.Random(1), 0
    for _ in range(ROUNDS):
        with suppress(InputError):
            path = write("a.xml", damaged_xml(EDITION, dice))
            for apparatus in map(Apparatus, opened(path).editions):
                for witness in apparatus.witnesses.all:
                    rebuild(apparatus, witness)
            converted += bool(convert(opened(path), dice.choice(METHODS)))
    assert converted > ROUNDS // 10


def test_any_reference_is_read_and_reads_the_same_when_written_out():
    dice = random.Random(0)
    sound = (
        "T08n0251_p0848c08:16-c09:2",
        "T0944B.19.0102c07-09",
        "T8, no. 251, p. 848c7",
        "a.xml#b",
    )
    for _ in range(ROUNDS * 30):
        reference = parse_reference(damaged_text(dice.choice(sound), dice))
        assert reference.key.encode().decode() == reference.key
        if hasattr(reference, "first"):
            assert parse_reference(str(reference)) == reference


@pytest.mark.parametrize("sound", [SVG, "xywh=percent:1,2.5,3,4", "0,0 50,0 0,50"])
def test_any_shape_has_a_box_or_a_reason(sound):
    dice, boxes = random.Random(0), []
    for _ in range(ROUNDS * 4):
        written = damaged_text(sound, dice)
        for read, given in ((read_shapes, written), (target_shapes, {"id": f"x:y#{written}"})):
            try:
                shapes = read(given)
            except ValueError as error:
                is_ours = type(error) is ValueError and not str(error).startswith("could not")
                assert is_ours, written
            else:
                boxes += (each.rounded() for each in shapes)
    assert boxes
    assert all(0 <= each.width < 1e10 and 0 <= each.height < 1e10 for each in boxes)
