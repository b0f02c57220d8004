"""The planner never changes an answer, whatever it believes of the data."""

from collections import Counter
from random import Random

import pyoxigraph as ox
import pytest
from rdflib import Graph, Namespace

from kg.sparql.planner.estimates import Estimate
from kg.sparql.planner.search import Planner
from kg.sparql.planner.shapes import Shape
from tests.kg.sparql import generated_queries
from tests.support import real
from tests.support.w3c import MF

pytestmark = pytest.mark.slow

QT = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")


def plans(query, dice, count):
    """By estimates drawn at random, so that every kind of join is chosen somewhere."""
    if shape := Shape.of(query):
        for _ in range(count):
            sizes = {each: 10 ** dice.uniform(0, 6) for each in shape.select.group.triples()}
            estimates = {
                x: Estimate(n, n ** dice.random(), n ** dice.random()) for x, n in sizes.items()
            }
            yield shape.filled(Planner(estimates).query(shape.select).text)


def answer(store, query, base=None):
    found = store.query(query, base_iri=base)
    if isinstance(found, ox.QuerySolutions):
        return found.variables, Counter(map(tuple, found))
    if isinstance(found, ox.QueryBoolean):
        return bool(found)
    graph = ox.Dataset(ox.Quad(*each) for each in found)
    graph.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(graph)


@pytest.mark.parametrize("seed", range(8))
def test_generated_queries_have_the_same_answers(seed):
    dice, store, compared = Random(seed), ox.Store(), 0
    store.load(generated_queries.data(dice), ox.RdfFormat.TRIG)
    for query in (generated_queries.query(dice) for _ in range(100)):
        try:
            expected = answer(store, query)
        except SyntaxError:
            continue
        for plan in plans(query, dice, 2):
            assert answer(store, plan) == expected, (query, plan)
            compared += bool(expected[1])
    assert compared > 60


def w3c_cases():
    for path in sorted(real("w3c").glob("sparql1[01]/*/manifest.ttl")):
        manifest = (
            Graph().parse(path) if "QueryEvaluationTest" in path.read_text("utf-8") else Graph()
        )
        for case in sorted(manifest.subjects(None, MF.QueryEvaluationTest)):
            action, store = manifest.value(case, MF.action), ox.Store()
            files = {p: sorted(manifest.objects(action, p)) for p in (QT.data, QT.graphData)}
            # FROM names files beside the query.
            if path.parent.name == "dataset":
                files[QT.graphData] = [each.as_uri() for each in path.parent.glob("data-*.ttl")]
            for kind, uri in ((p, str(each)) for p in files for each in files[p]):
                graph = ox.NamedNode(uri) if kind == QT.graphData else None
                store.load(
                    path=path.with_name(uri.rpartition("/")[2]), base_iri=uri, to_graph=graph
                )
            base = str(manifest.value(action, QT.query))
            yield case, store, path.with_name(base.rpartition("/")[2]).read_text("utf-8"), base


def test_the_w3c_evaluation_cases_have_the_same_answers():
    dice, planned, differing = Random(0), set(), set()
    for case, store, query, base in w3c_cases():
        for plan in plans(query, dice, 3):
            planned.add(case)
            if "NOW()" not in query and answer(store, plan, base) != answer(store, query, base):
                differing.add(case.rpartition("#")[2])
    assert differing == set()
    assert len(planned) > 300


@pytest.mark.parametrize(
    "pattern",
    [
        "?a :p ?b LATERAL { ?b :q ?c }",
        "?a :p ?b . ?b :q ?c FILTER (RAND() < 0.5)",
        "?a :p ?b . SERVICE <urn:x:s> { ?b :q ?c }",
        "?a :p ?b . ?c :q ?d FILTER (?a<?b&&?c>?d)",
        "?a :p ( ?b ?c ) . ?c :q ?d",
        "<< ?a :p ?b >> :q ?c . ?c :q ?d",
        "?a :p ?b . ?b :q ?_1",
    ],
)
def test_what_is_ordered_or_not_understood_is_left_as_it_is(pattern):
    assert Shape.of(f"SELECT * {{ {pattern} }}") is None
