import json
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from kg.claims.chronology import Chronology, Dating, Order
from kg.claims.constraints import chronology_of
from kg.judgements.filter import JudgementFilter
from ontology.namespaces import PREFIXES
from tests.support import BASE
from tests.support.claims import table


def short(nodes):
    return [each[:-1].rpartition("/")[2] for each in nodes]


def bounds(chronology):
    return {
        short([work])[0]: [x and (x.day, short(x.claims)) for x in (span.earliest, span.latest)]
        for work, span in chronology.spans.items()
    }


def test_bounds_travel_along_relations_with_their_claims(texts, write):
    lines = (
        "sutra,T0251,date,649,A",
        "loose,T0251,date,600-700,A",
        "quote,commentary#lemma,quotes,sutra#form,A",
        "sub,work:x,comments on,T1710,A",
        "late,work:x,date,700-750,A",
        "preface,commentary#lemma,date,1370,A",
        "compare,T0251,related to,work:x,A",
        "refused,T0251,quotes,work:x,A,rejected",
    )
    texts.load(write("c.csv", table(*lines)))
    chronology = chronology_of(texts.revision(), JudgementFilter())
    assert bounds(chronology) == {
        "T0251": [("0649-01-01", ["sutra"]), ("0649-12-31", ["sutra"])],
        "T1710": [("0649-01-01", ["sutra", "quote"]), ("0750-12-31", ["late", "sub"])],
        "x": [("0700-01-01", ["late"]), ("0750-12-31", ["late"])],
    }
    assert chronology.cycles() == chronology.conflicts(chronology.spans) == []


def test_a_dated_copy_bounds_its_work_from_above_only(site, write):
    site.load(write("books.csv", "id,title\n1,心經\n"))
    (row,) = site.query("SELECT ?item { ?item a tk:Item }")
    site.load(write("c.csv", table(f"copy,{row['item'].value},date,755,A")))
    assert list(bounds(chronology_of(site.revision(), JudgementFilter())).values()) == [
        [None, ("0755-12-31", ["copy"])]
    ]


def test_stated_dates_bound_the_works_that_claims_order(site, write, tenseki):
    def dated(thing, year):
        days = f'tk:earliest "{year}-01-01"^^xsd:date; tk:latest "{year}-12-31"^^xsd:date'
        return f"{thing} tk:date <x:/{year}> . <x:/{year}> {days} ."

    old, new = (f"<{BASE}id/work/named/{name}>" for name in ("old", "new"))
    prefixes = "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in ("tk", "xsd"))
    copy = f"<x:/copy> tk:exemplifies <x:/m>. <x:/m> tk:embodies <x:/e>. <x:/e> tk:realises {new} ."
    catalogue = f"{prefixes} {dated(old, 1200)} {copy} {dated('<x:/copy>', 1400)}"
    lines = ("quote,work:new,quotes,work:old,A", "redating,work:old,date,1250,B,accepted")
    site.load(write("books.ttl", catalogue), write("c.csv", table(*lines)))
    assert bounds(chronology_of(site.revision(), JudgementFilter.of(by="A"))) == {
        "old": [("1200-01-01", ["old"]), ("1200-12-31", ["old"])],
        "new": [("1200-01-01", ["old", "quote"]), ("1400-12-31", ["copy"])],
    }
    (work,) = json.loads(tenseki("chronology", "work:new", "--json", site=site).stdout)["works"]
    assert (work["earliest"]["day"], work["earliest"]["stated_of"]) == ("1250-01-01", None)
    assert (work["latest"]["stated_of"]["uri"], work["latest"]["claims"]) == ("x:/copy", [])


def test_rival_positions_clash_together_and_not_apart(claims_sample, tenseki):
    def chronology(*options):
        return json.loads(tenseki("chronology", "--json", *options, site=claims_sample).stdout)

    def ids(uris):
        return [each.rpartition("/")[2] for each in uris]

    both = chronology()
    assert [ids(each["claims"]) for each in both["cycles"]] == [["a-source", "b-source"]]
    (conflict,) = both["conflicts"]
    assert conflict["work"]["uri"].endswith("T0251")
    assert [ids(conflict[x]["claims"]) for x in ("earliest", "latest")] == [["b-date"], ["a-date"]]
    apart = chronology("T1710", "--by", "Illustrative position B", "--by", "Tenseki sample")
    assert apart["cycles"] == apart["conflicts"] == []
    (work,) = apart["works"]
    assert (work["earliest"]["day"], work["latest"]["day"]) == ("0654-01-01", "0682-12-31")
    told = tenseki("chronology", "T0251", site=claims_sample).stdout
    assert "Not after 0649-12-31\n  T0251 date 649 (Illustrative position A; accepted)" in told


WORKS = st.sampled_from("abcdef")
YEARS = st.integers(-3, 3)


@given(st.lists(st.tuples(WORKS, WORKS), max_size=9), st.lists(st.tuples(WORKS, YEARS), max_size=4))
def test_it_agrees_with_a_transitive_closure(edges, dated):
    days = {year: f"{year * 100:05}-01-01" for year in range(-3, 4)}
    chronology = Chronology(
        [Order(a, b, a + b) for a, b in edges],
        [Dating(work, days[year], days[year], work) for work, year in dated],
    )
    before = {(a, b) for a, b in edges if a != b}
    for via, a, b in product("abcdef", repeat=3):
        before |= {(a, b)} if {(a, via), (via, b)} <= before else set()
    for work, span in chronology.spans.items():
        assert set(chronology.earlier_than(work)) == {a for a, b in before if b == work != a}
        lower = [year for x, year in dated if x == work or (x, work) in before]
        upper = [year for x, year in dated if x == work or (work, x) in before]
        assert (span.earliest and span.earliest.day) == (days[max(lower)] if lower else None)
        assert (span.latest and span.latest.day) == (days[min(upper)] if upper else None)
        assert span.is_possible == (max(lower, default=-9) <= min(upper, default=9))
        if span.earliest:
            start, *steps = span.earliest.claims
            assert [start, *(x[1] for x in steps)] == [*(x[0] for x in steps), work]
    cycles = chronology.cycles()
    assert {work for each in cycles for work in each.works} == {a for a, b in before if a == b}
    for works, chain in cycles:
        assert list(chain) == [a + b for a, b in zip(works, works[1:] + works[:1], strict=True)]
