import unicodedata

import pytest

from kg import InputError
from loaders.records.marc import marc8
from ontology.namespaces import dcndl, dcterms, skos, tk
from tests.loaders.records.examples import AMERICAN, JAPANESE, iso2709, marcxml


@pytest.fixture
def book(load):
    return lambda *lines, **options: load(iso2709("\n".join(["001 b1", *lines]), **options)).book


def numbered(*keys):
    return [iso2709(JAPANESE.replace("001 b1", f"001 {key}")) for key in keys]


def test_in_japan_a_latin_title_is_the_original_and_880_its_reading(book):
    read = book("003 JTNDL", "245 00$6880-01$aAlice.", "880 00$6245-01$aアリス.")
    assert (read.title, read(dcndl.transcription)) == ("Alice", ["アリス"])


def test_in_america_a_title_in_kana_is_the_original(book):
    read = book("245 00$6880-01$aKokoro.", "880 00$6245-01$aこころ.")
    assert (read.title, read(dcndl.transcription)) == ("こころ", ["Kokoro"])


def test_a_japanese_record_that_a_union_catalogue_has_turned_round(book):
    read = book("040   $aJTNDL$bjpn", "245 00$6880-01$aYōjōkun.", "880 00$6245-01$a養生訓.")
    assert (read.title, read(dcndl.transcription)) == ("養生訓", ["Yōjōkun"])


def test_an_880_with_no_partner_is_a_field_of_its_own(book):
    read = book("245 00$aBook", "880 3 $6246-00$a甲", "880 3 $6246-00$a乙")
    assert (read(tk.hasTitle), read(tk.hasTitle, dcndl.transcription)) == (["乙", "甲"], [])


def test_korean_keeps_its_spaces(book):
    assert book("245 00$6880-01$aKŭrŏk", "880 00$6245-01$a그럭　저럭").title == "그럭 저럭"


def test_the_number_of_fascicles_is_no_subtitle(book):
    read = book("245 00$a幼科指掌 :$b五卷 = Child care /")
    assert (read(dcterms.extent), read(tk.hasTitle)) == (["五卷"], ["Child care"])


def test_each_publisher_has_its_own_place(book):
    read = book("245 00$a甲", "260   $a[江戸 :$b須原屋茂兵衛 ;$a大坂 :$b河内屋太助],$c1800.")
    assert read(tk.publisher) == ["河内屋太助", "須原屋茂兵衛"]
    assert read(tk.contribution, tk.place) == read(tk.place) == ["大坂", "江戸"]


def test_a_printer_and_a_copyright_date_are_not_the_publication(book):
    read = book("245 00$aA", "264  4$c©1990", "264  3$aLeeds :$bAsh", "264  1$aYork :$bElm,$c1991.")
    assert read.roles == {("Elm", "publisher"), ("Ash", "printer")}
    assert read(tk.date, tk.year) == ["1991"]


@pytest.mark.parametrize(
    ("coded", "years"),
    [("s1713    ", ["1713"] * 2), ("q17361795", ["1736", "1795"]), ("s17uu    ", ["1700", "1799"])],
)
def test_the_coded_date_stands_in_for_a_missing_one(book, coded, years):
    read = book(f"008 000101{coded}", "245 00$a甲")
    assert [read(tk.date, each)[0][:4] for each in (tk.earliest, tk.latest)] == years


def test_the_maker_of_a_manuscript_is_a_scribe(book):
    read = book("245 00$a甲", "264  0$b山田太郎", leader="00000ntm a2200000 a 4500")
    assert read.roles == {("山田太郎", "scribe")}


def test_the_author_of_a_contained_work_is_not_the_books(book):
    read = book("245 00$a甲", "700 12$a山田, 太郎.$t乙記.", "710 2 $aA project.$5X")
    assert (read(tk.creator), read(tk.hasPart)) == ([], ["乙記"])


def test_a_bare_number_is_ndls_only_in_ndls_records(book):
    assert book("245 00$a甲", "100 1 $a山田, 太郎$000000001")(tk.creator, skos.exactMatch) == []


def test_decomposed_text_is_composed_and_ideographs_are_not_replaced(load):
    assert (
        load(iso2709(unicodedata.normalize("NFD", AMERICAN))).triples
        == load(marcxml(AMERICAN)).triples
    )
    assert load(iso2709("245 00$a\ufa19道か\u3099")).book.title == "\ufa19道が"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Ky\xe5oto", "Kyo\u0304to"),
        (b"\x1b$1!0!\x1fb!0! !0!\x1b(Bx", "一\x1fb一 一x"),
        (b"\x1b)!E\xa5\x1b(Na\x1bsa", "ÆАa"),
        (b"&#x20B9F;&#xD800;", "𠮟&#xD800;"),
    ],
)
def test_marc8(data, text):
    assert marc8.decode(data) == text


def test_the_bytes_count_for_more_than_the_leader(load):
    (record,) = numbered("b1")
    loaded = load(b"99999" + record[5:9] + b" " + record[10:] + b"\r\n")
    assert loaded.triples == load(record).triples
    assert "was read as UTF-8" in loaded.warnings[0]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda x: x[:20] + x[21:], "its leader or its directory"),
        (lambda x: x[:-40] + b"\x1d", "its directory lists 11 fields"),
        (lambda x: x.replace("養".encode(), b"\xff\xff\xff"), "the bytes ff are not UTF-8"),
        (lambda x: x.replace("養".encode(), b"\x1b$1~~~"), "it mixes UTF-8 and MARC-8"),
        (lambda x: iso2709("245 00$a\x1b{dollar}1~~~"), "the bytes 7e 7e 7e are no character"),
        (lambda x: iso2709("200 1 $aTitre"), "UNIMARC"),
    ],
)
@pytest.mark.parametrize("place", [0, 1])
def test_a_bad_record_is_reported_by_its_position(load, damage, cause, place):
    records = numbered("b0", "b1", "b2")
    records[place] = damage(records[place])
    where = f"record {place + 1}, at byte {place * len(records[2])},"
    with pytest.raises(InputError, match=f"{where} cannot be read: .*{cause}"):
        load(b"".join(records))
    loaded = load(b"".join(records), skip_bad_records=True)
    assert set(loaded.books) == {"b0", "b1", "b2"} - {f"b{place}"}


def test_a_file_that_was_cut_off_is_refused(load):
    with pytest.raises(InputError, match="record 2"):
        load(b"".join(numbered("b1", "b2"))[:-10])


def test_a_holdings_record_is_no_book(load):
    holdings = iso2709("001 h1\n852   $aX", leader="00000nx  a2200000 a 4500")
    loaded = load(iso2709(JAPANESE) + holdings)
    assert list(loaded.books) == ["b1"]
    assert "describes no book (h1)" in loaded.warnings[0]
