"""Libraries' own files, beside what pymarc, lxml and the RDF loader find in them."""

import re
import unicodedata
from functools import cache

import pymarc
import pytest
from lxml import etree

from loaders import registry
from ontology.namespaces import dcndl, dcterms, skos, tk
from tests.loaders.damage import statements
from tests.loaders.records.loaded import Loaded
from tests.support import real

pytestmark = pytest.mark.slow

COUNTS = {
    "marc/ndl-japanmarc.mrc": 233,
    "marc/loc-utf8.*": 60,
    "marc/uva-*": 152,
    "marc/princeton-*": 66,
    "marc/converted-*": 3,
    "mods/*": 12,
    "dcndl/*": 28,
    "cinii/*": 24,
    "oai/erasmus-*": 17,
    "oai/weko-*": 2,
}

loaded = cache(Loaded)


def files(pattern):
    found = sorted(real("records").glob(pattern))
    assert found
    return found


def book(pattern, key=None):
    (path,) = files(pattern)
    return loaded(path).books[key] if key else loaded(path).book


def plain(text):
    return re.sub(r"[\s\u0360\u0361\ufe20-\ufe23]", "", unicodedata.normalize("NFC", text))


@pytest.mark.parametrize("pattern", COUNTS)
def test_every_record_loads(pattern):
    assert sum(len(loaded(each).books) for each in files(pattern)) == COUNTS[pattern]


@pytest.mark.parametrize(
    "patterns",
    [("loc-utf8.mrc", "loc-utf8.xml"), ("uva-marc8*", "uva-bom*"), ("converted*", "princeton-99*")],
)
def test_utf8_marc8_and_xml_give_the_same_statements(patterns):
    one, other = (
        {x for f in files(f"marc/{each}") for x in loaded(f).triples} for each in patterns
    )
    assert sorted(one ^ other)[:5] == []


@pytest.mark.parametrize("name", ["ndl-japanmarc.mrc", "loc-utf8.mrc", "uva-marc8.mrc"])
def test_no_subfield_is_lost(name):
    (path,) = files(f"marc/{name}")
    books, compared = loaded(path).books, 0
    for record in pymarc.MARCReader(path.read_bytes()):
        if found := books.get(record["001"].data.strip()):
            cells, compared = plain(found.cells), compared + 1
            texts = [each.value for field in record for each in field.subfields]
            assert [each for each in texts if plain(each) not in cells] == []
    assert compared >= len(books) - 2


@pytest.mark.parametrize(
    ("pattern", "record"),
    [
        ("mods/*", "mods"),
        ("oai/weko-j*", "jpcoar"),
        ("oai/erasmus-5*", "dc"),
        ("dcndl/*-I*", "RDF"),
        ("cinii/*.rdf", "RDF"),
    ],
)
def test_no_text_of_a_record_in_xml_is_lost(pattern, record):
    for path in files(pattern):
        root = etree.parse(path).getroot()
        if escaped := root.findtext(".//{*}recordData"):
            root = etree.fromstring(escaped.strip())
        cells = plain("".join(each.cells for each in loaded(path).books.values()))
        texts = [text for each in root.iter(f"{{*}}{record}") for text in each.itertext("{*}*")]
        assert texts
        assert [each for each in texts if plain(each) not in cells] == []


@pytest.mark.parametrize("name", ["BA61636068.rdf", "BB06916424.rdf", "opensearch.jsonld"])
def test_rdf_that_loads_as_plain_statements_still_gives_them(name):
    (path,) = files(f"cinii/{name}")
    rdf = statements(registry.all_loaders()["rdf"], path)
    assert {each for each in rdf if "_:" not in str(each)} < loaded(path).triples


def test_a_qing_print():
    read = book("marc/princeton-9939238033506421.xml")
    assert read.title == "抱乙子幼科指掌遺藁"
    assert read(tk.date, tk.year) == ["1743"]
    assert {("葉其蓁", "compiler"), ("書業堂", "ownerOfTheBlocks")} < read.roles
    assert read(tk.shelfmark) == ["TC91/2877"]


def test_japan_marc():
    read = book("marc/ndl-japanmarc.mrc", "029455884")
    assert read.roles == {("萩野正昭", "author"), ("晶文社", "publisher")}
    assert read(tk.creator, dcndl.transcription) == ["Hagino, Masaki", "ハギノ マサアキ"]
    assert read(tk.creator, skos.exactMatch) == ["http://id.ndl.go.jp/auth/entity/01215194"]


def test_mods_whose_script_codes_are_wrong():
    read = book("mods/princeton-pudl0003*")
    assert read.title == "陶節菴傷寒全生集"
    assert read(tk.creator) == ["何爌", "朱映璧", "陶華"]
    assert read(tk.inCollection) == ["East Asian Library Digital Bookshelf"]


def test_a_volume_in_dc_ndl_and_the_editors_of_a_series():
    volume = book("dcndl/*I000011037191.xml")
    assert (volume.title, volume(tk.hasTitle)) == ("地のはてから 上", [])
    assert "高山正也" not in book("dcndl/*I000008369884.xml")(tk.creator)


def test_cinii():
    read = book("cinii/BB13942810.rdf")
    assert (read.title, read(dcndl.transcription)) == ("赤毛のアン", ["アカゲ ノ アン"])
    assert (read(tk.inSeries), read(dcterms.language)) == (["IBC対訳ライブラリー"], ["eng", "jpn"])
    assert sum(p == tk.heldBy for _, p, _ in loaded(*files("cinii/BB139*")).triples) == 68
