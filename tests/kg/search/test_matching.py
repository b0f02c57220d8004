import unicodedata

import pytest

from kg import NotFoundError, QueryError
from kg.texts import ranges
from ontology.minting import TextRange
from ontology.namespaces import rdf, rdfs, skos, tk
from ontology.nodes import integer, iri, literal, value_of
from tests.support.stated_texts import edition, thing, turtle

TEXTS = {
    "sutra9": "𠮷如是說。色即是\n空，空即是色。蓬萊山、葛\U000e0100城",
    "sutra10": "又説色即是空",
    "kana": "いつれの御時にか。ココロ、こころ。\U0001b019せ",
    "latin": "Caesare tamen,  et\nBru[tus] ET in eo; Straße",
    "greek": unicodedata.normalize("NFD", "Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ Λόγος"),
    "sanskrit": "rūpaṃ śūnyatā | śūnyataiva rūpam || किम् काम",
}


@pytest.fixture(scope="module")
def library(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    for name, text in TEXTS.items():
        readings = [(6, 7, "則"), (6, 7, "即"), (11, 12, "")] if name == "sutra9" else []
        work = "T0251" if name.startswith("sutra") else None
        (folder / f"{name}.ttl").write_text(edition(name, text, work=work, readings=readings))
    names = turtle(
        (thing("work/x"), rdfs.label, literal("蓬莱物語", "ja")),
        (thing("work/x"), skos.altLabel, literal("語類")),
        (thing("record/1"), thing("column/注記"), literal("序に蓬萊とあり")),
        (thing("line/1"), rdf.type, tk.Line),
        (thing("line/1"), rdfs.label, literal("蓬莱 1")),
        (thing("note/1"), tk.inText, thing("text/sutra10")),
        (thing("note/1"), tk.start, integer(1)),
        (thing("note/1"), tk.end, integer(2)),
        (thing("note/1"), tk.noteText, literal("とく")),
    )
    (folder / "names.ttl").write_text(names)
    return make_site(folder)


@pytest.mark.parametrize(
    ("phrase", "folded", "exact"),
    [
        ("説", ["說", "説"], ["説"]),
        ("說", ["說", "説"], ["說"]),
        ("是空、空", ["是\n空，空"], ["是\n空，空"]),
        ("葛城", ["葛\U000e0100城"], []),
        ("山葛", ["山、葛\U000e0100"], []),
        ("いづれ", ["いつれ"], []),
        ("ｺｺﾛ", ["ココロ", "こころ"], []),
        ("かせ", ["\U0001b019せ"], []),
        ("et", ["et", "ET"], ["et"]),
        ("tamen et brutus", ["tamen,  et\nBru[tus"], []),
        ("ineo", [], []),
        ("STRAẞE", ["Straße"], []),
        ("λόγος", ["λόγος", "Λόγος"], ["λόγος"]),
        ("ΑΡΧΗ", ["ἀρχῇ"], []),
        ("sunyata sunyataiva", ["śūnyatā | śūnyataiva"], []),
        ("का", ["का"], ["का"]),
    ],
)
def test_what_a_phrase_matches(library, phrase, folded, exact):
    for is_exact, expected in ((False, folded), (True, exact)):
        hits = library.search(phrase, exact=is_exact, scope="text").hits
        assert [unicodedata.normalize("NFC", hit.match) for hit in hits] == expected


def test_a_hit_cites_its_range_in_code_points(library):
    first, second = library.search("色即是空", scope="text").hits
    assert (first.source, first.start, first.end, second.source) == ("sutra9", 5, 10, "sutra10")
    cited = TextRange.from_node(iri(first.uri))
    assert ranges.quotation(library.revision(), cited).words == "色即是\n空"


def test_a_phrase_runs_on_from_a_reading_into_the_base_text(library):
    (hit,) = library.search("色則是空").hits
    assert (hit.scope, hit.start, hit.end) == ("reading", 6, 7)
    assert iri(hit.uri) == thing("text/sutra9/rdg/0")
    assert [hit.match for hit in library.search("是空即").hits] == ["是\n空，即"]


def test_a_reading_that_is_the_base_text_adds_no_hit(library):
    assert library.search("色即").scopes == {"text": 2, "reading": 0, "label": 0, "note": 0}


def test_labels_and_cells_follow_the_texts_and_stay_apart(library):
    hits = library.search("蓬莱").hits
    assert [(hit.scope, hit.before, hit.after) for hit in hits[1:]] == [
        ("label", "", "物語"),
        ("note", "序に", "とあり"),
    ]
    assert [iri(hit.uri) for hit in hits[1:]] == [thing("work/x"), thing("record/1")]
    assert library.search("物語語類").total == library.search("語類蓬").total == 0


def test_an_editions_note_is_found_at_the_words_that_it_glosses(library):
    (hit,) = library.search("トク", work="T0251").hits
    assert (hit.scope, iri(hit.uri), hit.start, hit.end) == ("note", thing("note/1"), 1, 2)


def test_a_label_that_two_sources_state_is_one_hit(library):
    assert library.search("Work T0251").total == 1


def test_hits_are_counted_by_work_and_can_be_narrowed(library):
    work = value_of(thing("work/T0251"))
    assert library.search("空", limit=0).works == {work: 3}
    assert library.search("es", scope="text").works == {value_of(thing("text/latin")): 1}
    assert library.search("蓬莱", work="T08n0251").total == 1
    assert library.search("空", work=work, source="sutra10").total == 1


@pytest.mark.parametrize(
    ("phrase", "options", "error", "message"),
    [
        ("。 、", {}, QueryError, "nothing to search for"),
        ("\udc80", {}, QueryError, "nothing to search for"),
        ("空" * 201, {}, QueryError, "longer than 200"),
        ("空", {"scope": "body"}, QueryError, "text, reading, label, note"),
        ("空", {"offset": -1}, QueryError, "negative"),
        ("空", {"context": 101}, QueryError, "0 to 100"),
        ("空", {"source": "sutra"}, NotFoundError, "Did you mean"),
        ("空", {"work": ["T9999"]}, NotFoundError, "no work"),
        ("空", {"work": ["no URI"]}, NotFoundError, "no work"),
    ],
)
def test_a_search_that_cannot_be_made_says_why(library, phrase, options, error, message):
    with pytest.raises(error, match=message):
        library.search(phrase, **options)
