from dataclasses import replace

import pytest

import queries
from kg import QueryError
from kg.errors import LimitError
from tests.support import column, count, rows
from tests.support.sites import OpenSite
from tests.support.stated_texts import edition, thing


@pytest.fixture(scope="module")
def library(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    text = '色即是空" } SERVICE <http://example.org/> {\\\n空'
    (folder / "a.ttl").write_text(edition("a", text, work="T0001", readings=[(1, 2, "則")]))
    (folder / "b.ttl").write_text(edition("b", "說空", work="T0002"))
    return make_site(folder)


def test_hits_join_with_the_graph(library):
    query = """SELECT ?title (COUNT(?hit) AS ?n) {
        SERVICE tk:search { ?hit tk:phrase "空" ; tk:inText ?text }
        ?text tk:textOf/tk:realises/rdfs:label ?title } GROUP BY ?title"""
    assert dict(rows(library, query)) == {"Work T0001": "2", "Work T0002": "1"}


def test_a_reading_is_bound_as_itself(library):
    query = 'SELECT ?words { SERVICE tk:search { ?it tk:phrase "色則" } ?it tk:content ?words }'
    assert column(library, query) == ["則"]


def test_a_texts_words_stay_words(library):
    query = """SELECT ?start ?end ?before ?match ?after { SERVICE tk:search {
        ?hit tk:phrase "是空" ; tk:start ?start ; tk:end ?end ;
            tk:textBefore ?before ; tk:content ?match ; tk:textAfter ?after } }"""
    assert rows(library, query) == [("2", "4", "色即", "是空", '" } SERVICE <http://')]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ('SERVICE tk:search { ?h tk:phrase "説", "色" . }', 2),
        ('SERVICE tk:search { ?h tk:phrase "説" ; tk:exact true }', 0),
        ("service silent <https://w3id.org/tenseki#search>{$h tk:phrase '''\\u7A7A'''@ja}", 3),
        (f'SERVICE tk:search {{ ?h tk:phrase "空" . ?h tk:inText {thing("work/T0002")} }}', 1),
        ('SERVICE tk:search { ?h tk:phrase "空"^^xsd:string ; tk:inText <id/text/a> }', 2),
        ('SERVICE tk:search { ?h tk:phrase "work" ; tk:scope "label", "note" ; tk:start ?s }', 2),
        ('SERVICE tk:search { ?h tk:phrase "無" }', 0),
        ('# SERVICE tk:search {\n BIND ("SERVICE tk:search {" AS ?words)', 1),
        (
            'SERVICE tk:search { ?a tk:phrase "空" ; tk:inText ?text }'
            'FILTER EXISTS { SERVICE tk:search { ?b tk:phrase "説" ; tk:inText ?text } }',
            1,
        ),
    ],
)
def test_ways_of_writing_a_search(library, pattern, expected):
    assert count(library, pattern) == expected


def test_the_querys_own_prefix_names_the_service(library):
    query = "PREFIX t: <https://w3id.org/tenseki#> ASK { SERVICE t:search { ?h t:phrase '空' } }"
    assert library.query(query)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{ ?h tk:inText ?text }", "needs tk:phrase"),
        ("{ ?h tk:phrase ?words }", "cannot take [?]words"),
        ('{ ?h tk:phrase "空" ; a tk:Line }', "only the properties"),
        ('{ ?h tk:phrase "空" . ?other tk:start ?s }', "one subject"),
        ('{ ?h tk:phrase "空" ; tk:start ?at ; tk:end ?at }', "twice"),
        ('{ [] tk:phrase "空" }', "a variable for the hit"),
        ('{ ?h tk:phrase "\\q" }', "not well-formed"),
        ('{ ?h tk:phrase "空" ; tk:scope "body" }', "no scope"),
        ('{\n ?h tk:phrase "空" \n}\n ?h ?h', "line 4"),
        ('{ ?h tk:phrase "空" } SERVICE <http://example.org/> { ?s ?p ?o }', "may not call"),
    ],
)
def test_a_wrong_search_says_what_is_wrong(library, pattern, message):
    with pytest.raises(QueryError, match=message):
        count(library, f"SERVICE tk:search {pattern}")


def test_too_many_hits_are_an_error(library):
    site = OpenSite(library.path)
    site.settings = replace(site.settings, limits=replace(site.settings.limits, search_hits=3))
    assert count(site, 'SERVICE tk:search { ?h tk:phrase "空" }') == 3
    with pytest.raises(LimitError, match=r"limits\.search_hits"):
        count(site, 'SERVICE tk:search { ?h tk:phrase "空", "色" }')


def test_the_example_gives_each_hit_its_line(sample_site):
    found = rows(sample_site, queries.examples()["phrase-in-lines"].text)
    assert [(line, match) for _, line, _, match, _ in found] == [
        ("T08n0251_p0848c09", "色即是空"),
        ("T33n1710_p0536c06", "色即是空"),
        ("T33n1710_p0536c10", "色即是空"),
    ]


def test_a_hit_leads_to_the_translation_of_its_passage(sample_site):
    query = """SELECT ?words {
        SERVICE tk:search { ?hit tk:phrase "受想行識亦復" ; tk:scope "text" ; tk:inPassage ?at }
        ?at tk:within*/tk:parallel/tk:content ?words }"""
    assert any("emptiness" in each for each in column(sample_site, query))
