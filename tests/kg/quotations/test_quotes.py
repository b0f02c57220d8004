import json
import random

import pytest

from benchmarks.scores.quotations import generated, quotes, share_placed
from kg import NotFoundError, QueryError
from kg.curation.quotations import propose_quotes
from kg.texts import ranges
from ontology.minting import TextRange
from ontology.nodes import iri
from tests.support import real, rows
from tests.support.stated_texts import edition

pytestmark = pytest.mark.slow

PROSE = "".join(map(chr, random.Random(0).choices(range(0x4E00, 0x5000), k=25_000)))
# Of our own making, like the Latin below.
PASSAGE = "昔有旅人渡蓬萊之海，夜半聞鐘聲，說夢於舟中。天明登岸，不見一寺。"
LEMMAS = [
    "旅人渡海夜半聞鐘聲而起",
    "問舟子",
    "何處",
    "舟子笑曰此潮音耳",
    "非鐘也",
    "旅人默然良久乃悟",
]


def among(passage, start):
    return f"{PROSE[start : start + 2000]}。{passage}{PROSE[start + 2000 : start + 4000]}"


@pytest.mark.parametrize(
    "quoting",
    [
        PASSAGE,
        "昔有旅人渡蓬莱之海夜半聞鐘声説夢於舟中天明登岸不見一寺",
        "昔有旅客渡蓬萊海。夜半忽聞鐘聲。\n說夢于舟中。天明登岸。不見一寺。",
    ],
)
def test_a_passage_is_one_quotation_despite_small_changes(quoting):
    (quote,) = quotes(among(PASSAGE, 0), among(quoting, 20_000))
    assert (quote.text, quote.quoting_text) == (PASSAGE, quoting)


def test_order_places_short_lemmas_that_alone_would_be_chance():
    source = among("。".join(LEMMAS) + "。", 0)
    comments = [f"{x}。\n解云。{PROSE[9000 + 90 * n :][:80]}。\n" for n, x in enumerate(LEMMAS)]
    given = quotes(source, "".join(comments))
    assert [each.text for each in given] == [f"{lemma}。" for lemma in LEMMAS]
    assert {each.certainty for each in given} <= {"high", "medium"}
    assert not quotes(source, among("".join(comments[1:3]), 20_000))


def test_a_few_words_are_a_quotation_if_they_are_announced():
    source = among(PASSAGE, 0)
    words = PROSE[100:104]
    assert not quotes(source, among(f"{words}。", 20_000))
    assert [each.text for each in quotes(source, among(f"經云。{words}。", 20_000))] == [words]


def test_a_heading_does_not_join_a_comment_to_the_next_lemma():
    given = quotes(among(PASSAGE, 0), f"{PASSAGE[:16]}\n經曰。{PASSAGE[16:]}")
    assert [each.text for each in given] == [PASSAGE[:16], PASSAGE[16:]]


def test_a_stock_phrase_ranks_below_a_rare_one_or_is_left_out():
    stock, rare = "合掌恭敬右繞三匝却住一面", "昔有旅人渡蓬萊之海夜半聞"

    def text(start, repeats):
        pieces = (PROSE[start + 300 * n :][:300] for n in range(repeats + 1))
        return f"{stock.join(pieces)}{rare}"

    scores = {each.text: each.score for each in quotes(text(0, 8), text(20_000, 8))}
    assert scores.get(stock, 0) < scores[rare] / 2


def test_a_spaced_script_is_quoted_in_whole_words():
    source = "Nauta senex, cum portum reliquisset, campanam media nocte audivit atque obstupuit."
    other = "Ait enim: «CUM portum reliquisset campanam media noctu audivit.» Sed fallitur."
    (quote,) = quotes(source, other)
    assert quote.text == "cum portum reliquisset, campanam media nocte audivit"


@pytest.mark.parametrize(
    ("source", "other", "expected"),
    [("。", "、", 0), ("空", "空", 0), ("空" * 3000, "空" * 9000, 3)],
)
def test_texts_of_next_to_nothing(source, other, expected):
    assert len(quotes(source, other)) == expected


def test_a_generated_commentary_with_no_punctuation():
    recall, precision, _ = generated(4000)
    assert min(recall, precision) > 0.93


@pytest.fixture(scope="module")
def library(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    files = {"juan9": f"𠮷{PROSE[:500]}。{PASSAGE[:16]}", "juan10": PASSAGE[16:] + PROSE[500:900]}
    for name, text in {**files, "notes": among(PASSAGE, 20_000), "empty": ""}.items():
        (folder / f"{name}.ttl").write_text(edition(name, text))
    return make_site(folder)


def test_the_command_gives_two_ranges_and_the_words(library, tenseki):
    lines = tenseki("quotes", "juan*", "notes", "--json", site=library).stdout.splitlines()
    given = list(map(json.loads, lines))
    assert [each["text"] for each in given] == [PASSAGE[:16], PASSAGE[16:]]
    for each in given:
        for key in ("quoted", "quoting"):
            cited = TextRange.from_node(iri(each[key]))
            assert ranges.quotation(library.revision(), cited).words == each["text"]
    assert PASSAGE[16:] in tenseki("quotes", "juan10", "notes", site=library).stdout


def test_finds_are_stored_once_as_the_programs_proposals(site, write, tenseki):
    site.load(
        write("a.ttl", edition("a", among(PASSAGE, 0))),
        write("b.ttl", edition("b", among(PASSAGE, 20_000))),
    )
    done = tenseki("quotes", "a", "b", "--propose", "--json", site=site)
    quote = json.loads(done.stdout)
    query = """SELECT ?quoting ?quoted ?holder {
        [] tk:relation tk:quotes ; tk:subject ?quoting ; tk:object ?quoted ;
            tk:status tk:proposed ; tk:holder ?holder }"""
    ((quoting, quoted, holder),) = rows(site, query)
    assert (quoting, quoted) == (quote["quoting"], quote["quoted"])
    assert holder.endswith("/quotes")
    assert not site.query("ASK { ?a tk:quotes ?b }")
    assert propose_quotes(site, "a", "b")[1] is None


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ("juan", NotFoundError, "Did you mean"),
        ("n*", QueryError, "both sides"),
        ("empty", QueryError, "holds no text"),
    ],
)
def test_sources_that_cannot_be_compared(library, source, error, message):
    with pytest.raises(error, match=message):
        library.quotes(source, "notes")


def test_real_commentaries_are_placed_and_an_unrelated_sutra_is_not():
    folder = real("tei/cbeta-p5a")
    assert min(share_placed(folder, "T14n0475", "T38n1775")) >= 0.95
    assert max(share_placed(folder, "T14n0475", "T09n0262")) < 0.03
    assert min(share_placed(folder, "T08n0251", "T33n1710")) >= 0.85
