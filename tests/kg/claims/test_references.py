import random

import pytest

from kg.accounts import OPERATOR
from kg.curation import review
from kg.curation.edits import editing
from kg.curation.quotations import Found, propose_quotations
from kg.judgements.status import Status
from kg.texts import resolve
from ontology.nodes import iri
from tests.support import BASE, all_quads, differences
from tests.support.claims import COMMENTARY, SUTRA, claims, pairs, table, words

pytestmark = pytest.mark.slow

SHIFTED = SUTRA.replace("異色。色即", "異於此色。色即").replace("觀自在", "聖觀自在")
REWORDED = SUTRA.replace("色即是空、", "色性是空、")


def decide(site, uri, status):
    with editing(site, OPERATOR, "review") as edit:
        review.decide(edit, iri(uri), status)


@pytest.fixture
def cited(texts, write):
    """Claims that name 色即是空 in each way."""
    uri = resolve(texts.revision(), "T0251_.08.0848c09:3-6").node[1:-1]
    ways = [uri, "T0251_.08.0848c09:3-6", "T0251_.08.0848c09「色即是空」"]
    ways.append("T0251_.08.0848c09:3-6「色即是空」")
    lines = (f"{n},commentary#lemma,quotes,{way},A,accepted" for n, way in enumerate(ways))
    texts.load(write("c.csv", table(*lines)))
    return texts


def test_claims_find_their_words_in_a_corrected_text(cited, write):
    for text in (SHIFTED, SHIFTED.replace("異於此色", "異於色")):
        cited.load(write("sutra.xml", text))
        assert [words(each) for each in claims(cited).values()] == [["色即是空"]] * 4
        assert len(pairs(cited, "quotes")) == 2


def test_a_claim_whose_words_are_gone_is_listed_and_yields_nothing(cited, write):
    cited.load(write("sutra.xml", REWORDED))
    assert [each["objects"] for each in claims(cited, unplaced=True).values()] == [[]] * 4
    assert pairs(cited, "quotes") == []
    cited.revert()
    assert [words(each) for each in claims(cited).values()] == [["色即是空"]] * 4


def test_words_that_stand_twice_are_not_guessed_at(texts, write):
    texts.load(write("c.csv", table("a,T1710,quotes,T0251_.08.0848c09「即是」,A")))
    assert "more than once" in claims(texts)["a"]["unplaced"][0]


def test_claims_survive_a_rebase_with_their_reviews(cited, write):
    cited.load(write("sutra.xml", SHIFTED))
    decide(cited, f"{BASE}id/claim/c/0", Status.REJECTED)
    before = claims(cited, status="any")
    cited.rebase("https://example.net/")
    after = claims(cited, status="any")
    assert [words(each) for each in after.values()] == [["色即是空"]] * 4
    assert {k: (x["status"], x["version"]) for k, x in after.items()} == {
        k: (x["status"], x["version"]) for k, x in before.items()
    }


def test_a_decision_outlives_reloading_but_not_a_change_of_what_was_decided(texts, write):
    def status_after(*lines):
        texts.load(write("c.csv", table(*lines)))
        return claims(texts, status="any")["a"]["status"]

    assert status_after("a,T1710,quotes,T0251,A") == "proposed"
    decide(texts, f"{BASE}id/claim/c/a", Status.ACCEPTED)
    texts.remove("c")
    assert status_after("b,T1710,refers to,T0251,B", "a,T1710,quotes,T0251,A") == "accepted"
    assert status_after("a,T1710,quotes,T0251,A,withdrawn") == "withdrawn"
    assert status_after("a,T1710,criticises,T0251,A") == "proposed"


def test_rdf_may_state_a_claim_outright(texts, write):
    uri = resolve(texts.revision(), "T0251_.08.0848c09:3-6").node
    turtle = f"""@prefix tk: <https://w3id.org/tenseki#> .
        <urn:claim> a tk:Claim ; tk:holder <urn:holder> ; tk:status tk:accepted ;
            tk:subject <{BASE}id/work/T1710> ; tk:relation tk:quotes ; tk:object {uri} ."""
    texts.load(write("c.ttl", turtle))
    texts.load(write("sutra.xml", SHIFTED))
    assert [words(each) for each in claims(texts).values()] == [["色即是空"]]
    assert len(pairs(texts, "quotes")) == 2


def test_the_program_proposes_once_and_respects_reviews(texts, write):
    def propose(*references):
        quoting = resolve(texts.revision(), "T1710_.33.0536c06:3-6").range
        quoted = [resolve(texts.revision(), each).range for each in references]
        between = [resolve(texts.revision(), "sutra").node], [quoting.text]
        return propose_quotations(texts, [Found(x, quoting, 1) for x in quoted], between=between)

    assert propose("T0251_.08.0848c09:3-6", "T0251_.08.0848c09:7-10").author == "tenseki quotes"
    assert propose("T0251_.08.0848c09:3-6", "T0251_.08.0848c09:7-10") is None
    first, second = sorted(claims(texts, by="quotes").values(), key=words, reverse=True)
    decide(texts, first["uri"], Status.REJECTED)
    texts.load(write("sutra.xml", SHIFTED))
    assert words(second) == ["空即是色"]
    propose("T0251_.08.0848c09:5-8")
    assert [(x["uri"], x["status"]) for x in claims(texts, status="any").values()] == [
        (first["uri"], "rejected")
    ]


@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_changes_equals_a_rebuild(site, write, seed):
    lines = [
        "a,commentary#lemma,quotes,T0251_.08.0848c09:3-6,A,accepted",
        "b,T1710_.33.0536c07,comments on,T0251「色即是空」,A,accepted",
        "c,T1710,refers to,T0251,B,accepted",
        "d,commentary,influenced by,sutra#form,B,accepted",
        "e,id/text/sutra/form,date,649,B,accepted",
        "f,sutra,date,649,B,accepted",
    ]
    versions = {
        "sutra.xml": [SUTRA, SHIFTED, REWORDED, SUTRA.replace("0848c10", "0848c11")],
        "commentary.xml": [COMMENTARY, COMMENTARY.replace("T33n1710", "T33n1711")],
        "c.csv": [table(*lines), table(*lines[:4]), table(*(x[:-9] for x in lines))],
    }
    chance, placed = random.Random(seed), 0
    for name in [*chance.sample(sorted(versions), 3), *chance.choices(sorted(versions), k=5)]:
        source = name.partition(".")[0]
        if source in site.revision().sources and chance.random() < 0.25:
            site.remove(source)
        else:
            site.load(write(name, chance.choice(versions[name])))
        if found := list(claims(site, status="any").values()):
            decide(site, chance.choice(found)["uri"], chance.choice(list(Status)))
            placed += sum(not each["unplaced"] for each in found)
    before = all_quads(site)
    site.rebuild()
    assert differences(before, all_quads(site)) == []
    assert placed
