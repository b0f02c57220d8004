"""Every format gives what a spreadsheet gives."""

import json
import random

import pytest

from kg import InputError
from loaders import registry
from ontology.namespaces import dcndl, dcterms, foaf, skos, tk
from tests.loaders.damage import damaged_json, damaged_text, damaged_xml, is_read, statements
from tests.loaders.records import examples
from tests.loaders.records.examples import (
    AUTHORITY,
    CINII,
    DC_NDL,
    DUBLIN_CORE,
    FORMATS,
    JPCOAR,
    MODS,
    WITH_HEADINGS,
    oai_pmh,
    omeka,
    sru,
)
from tests.loaders.records.loaded import Loaded

pytestmark = pytest.mark.slow

TABLE = (
    "id,書名,著者,出版者,刊年,注記\nb1,養生訓,貝原益軒 著,京都 : 永田調兵衛,正徳3 [1713],虫損あり\n"
)


def facts(book):
    asked = (tk.creator, tk.publisher, tk.place, tk.date, tk.term, tk.hasTitle, tk.genre)
    return book.title, book.roles, book(tk.date, tk.year), [book(each) for each in asked]


@pytest.mark.parametrize("name", FORMATS)
def test_a_record_gives_the_facts_of_a_row(load, write, name):
    row, loaded = Loaded(write("books.csv", TABLE)).book, load(FORMATS[name])
    assert row.roles == {("貝原益軒", "author"), ("永田調兵衛", "publisher")}
    assert facts(loaded.books["b1"]) == facts(row)
    assert loaded.warnings == []


@pytest.mark.parametrize("name", WITH_HEADINGS)
def test_readings_ids_life_dates_and_holders_are_kept_as_such(load, name):
    book = load(FORMATS[name]).book
    assert "Yōjōkun" in book(dcndl.transcription)
    assert book(tk.creator, dcndl.transcription) == ["Kaibara, Ekiken"]
    assert book(tk.creator, skos.exactMatch) == [AUTHORITY]
    assert book(tk.creator, tk.birth, tk.year) == ["1630"]
    assert book(tk.creator, tk.death, tk.year) == ["1714"]
    assert book(tk.heldBy) == ["甲文庫"]


@pytest.mark.parametrize("rdf", [DC_NDL, CINII], ids=["DC-NDL", "CiNii"])
def test_rdf_still_gives_its_own_statements(write, rdf):
    path = write("books.rdf", rdf.replace('"ja-Latn"', '"JA-latn"'))
    assert set(statements(registry.all_loaders()["rdf"], path)) < Loaded(path).triples


def test_a_wrong_address_in_a_union_record_loses_only_its_own_statement(load):
    wrong = '<foaf:page rdf:resource="https://opac.example/?a[b]=&lt;1>"/><cinii:note>'
    loaded = load(CINII.replace("<cinii:note>", wrong))
    assert "?a[b]=<1>" in loaded.book.cells
    assert not any(p == foaf.page and "opac" in o for _, p, o in loaded.triples)
    assert "not valid RDF" in loaded.warnings[0]


def test_each_library_of_a_union_record_has_its_own_copy(load):
    other = '<bibo:owner><foaf:Organization foaf:name="乙文庫"/></bibo:owner><bibo:owner>'
    loaded = load(CINII.replace("<bibo:owner>", other))
    copies = [s for s, p, _ in loaded.triples if p == tk.exemplifies]
    assert sorted(loaded.texts(each, tk.heldBy) for each in copies) == [["乙文庫"], ["甲文庫"]]


def test_other_rdf_and_a_sites_own_export_stay_plain(write):
    export = DC_NDL.replace("<rdf:RDF", '<rdf:RDF xmlns:tk="https://w3id.org/tenseki#"')
    for content in (export, DC_NDL.replace("BibResource", "Other")):
        assert registry.recognise(write("books.rdf", content)).kind == "rdf"


def test_jpcoar_gives_the_manifest_and_no_contact_person(load):
    book = load(JPCOAR).book
    assert book(tk.manifestAddress) == ["https://library.example/b1.json"]
    assert "係" not in book(tk.creator)
    assert "係" in book.cells


@pytest.mark.parametrize(
    ("title", "label", "readings", "others"),
    [
        ("<title>地誌圖 -- Chishizu</title>", "地誌圖", ["Chishizu"], []),
        ("<title>Maps -- Index</title>", "Maps -- Index", [], []),
        (
            "<nonSort>The</nonSort><title>tale :</title><subTitle>a</subTitle>",
            "The tale",
            [],
            ["a"],
        ),
        (
            '<title>甲</title></titleInfo><titleInfo script="Kana"><title>コウ</title>',
            "甲",
            ["コウ"],
            [],
        ),
    ],
)
def test_titles_in_mods(load, title, label, readings, others):
    book = load(f"<mods><titleInfo>{title}</titleInfo></mods>").book
    assert (book.title, book(dcndl.transcription), book(tk.hasTitle)) == (label, readings, others)


def test_a_start_and_an_end_in_mods_are_one_range(load):
    dates = '<dateIssued point="end">1644</dateIssued><dateIssued point="start">1601</dateIssued>'
    book = load(f"<mods><originInfo>{dates}</originInfo></mods>").book
    assert book(tk.date, tk.earliest)[0][:4] == "1601"
    assert book(tk.date, tk.latest)[0][:4] == "1644"


def test_ndls_feed_gives_its_items(load):
    item = (
        "<item><title>見出し</title><guid>g1</guid><description>&lt;p>HTML</description>"
        "<dc:title>養生訓</dc:title><dcndl:titleTranscription>ヨウジョウクン"
        "</dcndl:titleTranscription></item>"
    )
    book = load(f"<rss {examples.NAMESPACES}><channel>{item}</channel></rss>").books["g1"]
    assert (book.title, book(dcndl.transcription)) == ("養生訓", ["ヨウジョウクン"])
    assert book(tk.hasTitle) == []


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "Shift_JIS", "EUC-JP"])
def test_xml_in_any_encoding_gives_the_same(load, encoding):
    declared = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\r\n'
    assert load((declared + DUBLIN_CORE).encode(encoding)).triples == load(DUBLIN_CORE).triples


@pytest.mark.parametrize(
    ("bad", "cause"),
    [("", "it is empty"), ('<lido xmlns="urn:lido"/>', "a format that Tenseki does not read")],
)
def test_a_bad_record_refuses_the_file_unless_it_is_to_be_skipped(load, bad, cause):
    content = oai_pmh(MODS, bad, JPCOAR)
    with pytest.raises(InputError, match=f"record 2, b2, cannot be read: .*{cause}.*--skip-bad"):
        load(content)
    loaded = load(content, skip_bad_records=True)
    assert sorted(loaded.books) == ["b1", "b3"]
    assert "record 2" in loaded.warnings[0]


def test_escaped_xml_that_is_broken_is_a_bad_record(load):
    with pytest.raises(InputError, match="record 1 cannot be read: its escaped XML"):
        load(sru("&lt;mods>"))


def test_one_page_of_a_list_says_so(load):
    page = oai_pmh(MODS).replace(
        "</ListRecords>", "<resumptionToken>2</resumptionToken></ListRecords>"
    )
    assert "one page of a longer list" in load(page).warnings[0]


def test_xml_is_held_to_the_limits(load, write):
    with pytest.raises(InputError, match="xml_depth"):
        load(f"<mods>{'<a>' * 30}{'</a>' * 30}</mods>", xml_depth=20)
    with pytest.raises(InputError, match="document_size_mb"):
        load(f"<mods>{'<note>text</note>' * 100_000}</mods>", document_size_mb=1)
    entity = f'<!DOCTYPE mods [<!ENTITY x SYSTEM "{write("other.txt", "text").as_uri()}">]>'
    with pytest.raises(InputError):
        load(f"{entity}<mods><note>&x;</note></mods>")


def test_the_limit_is_that_of_a_record_and_not_of_the_file(load):
    padding = f"<!--{' ' * 300_000}-->"
    assert len(load(oai_pmh(*[DUBLIN_CORE + padding] * 5), document_size_mb=1).books) == 5
    items = (json.dumps(omeka(number)) + " " * 300_000 for number in range(1, 6))
    assert len(load(f"[{','.join(items)}]", document_size_mb=1).books) == 5


def test_an_omeka_item_needs_no_context(write):
    item = {
        "@context": "https://omeka.example/api-context",
        "@id": "https://omeka.example/api/items/7",
        "@type": "o:Item",
        "o:id": 7,
        "dcterms:title": [{"type": "literal", "property_id": 1, "@value": "春の夜"}],
    }
    assert Loaded(write("omeka.json", json.dumps(item))).books["7"].title == "春の夜"


def test_a_manifest_in_a_sites_own_vocabulary(load):
    own = {"local:manifestUri": [{"property_id": 9, "@id": "https://omeka.example/iiif/1"}]}
    assert load(json.dumps(omeka(**own))).book(tk.manifestAddress) == [
        "https://omeka.example/iiif/1"
    ]


@pytest.mark.parametrize(
    ("stated", "extent"), [("三冊", ["三冊"]), ("2 v.", ["2 v."]), ("151500", [])]
)
def test_a_format_in_dublin_core_may_be_an_extent(load, stated, extent):
    assert load(DUBLIN_CORE.replace("image/jpeg", stated)).book(dcterms.extent) == extent


def test_what_omeka_keeps_private_is_left_out(load):
    private = {"dcterms:provenance": [{"property_id": 2, "is_public": False, "@value": "秘密"}]}
    licence = {"dcterms:license": [{"property_id": 3, "@id": "https://l.example/", "o:label": "L"}]}
    pages = [omeka(1, **private, **licence)], [omeka(2, **{"o:is_public": False})]
    loaded = load("\n".join(map(json.dumps, pages)))
    assert loaded.book(dcterms.license) == ["https://l.example/"]
    assert "秘密" not in loaded.book.cells
    assert "not public in Omeka (2 times" in loaded.warnings[0]


@pytest.mark.parametrize("end", [-1, -30])
def test_a_list_in_json_that_was_cut_off_is_refused(load, end):
    with pytest.raises(InputError, match="not JSON") as refusal:
        load(json.dumps([omeka(1), omeka(2)], indent=1)[:end])
    assert refusal.value.line > 50


@pytest.mark.parametrize("name", [each for each in FORMATS if " in " not in each])
def test_a_damaged_file_is_read_soundly_or_refused(write, name):
    sound, dice = FORMATS[name], random.Random(0)
    loader = registry.recognise(write("books", sound))

    def damaged():
        if name == "Omeka":
            return damaged_json(json.loads(sound), dice)
        if isinstance(sound, bytes):
            at = dice.randrange(len(sound))
            return sound[:at] + bytes([dice.choice(b"\x1b\x1d\x1e\x1f 0$\xff")]) + sound[at + 1 :]
        is_text = name in ("MarcEdit", "Dublin Core")
        return (damaged_text if is_text else damaged_xml)(sound, dice)

    assert sum(is_read(loader, write("books", damaged())) for _ in range(12))
