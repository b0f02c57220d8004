"""Joins in a real store: queries, pages, decisions, stored sites, and exactness."""

import random
import tarfile
from contextlib import suppress

import pyoxigraph as ox
import pytest

from kg import SiteError
from kg.curation import joins
from kg.identity import index
from kg.identity.groups import group_of
from kg.identity.queue import proposals
from kg.linked_data.descriptions import things_at
from kg.sparql.external_store.changes import changes
from kg.storage.store import DEFAULT
from kg.workspace import Workspace
from ontology.namespaces import rdf, tk
from tests.contract.format_1.questions import ARCHIVE
from tests.support import BASE, all_quads, column, count, differences, rows
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

BOOKS = """id,書名,著者,著者別称
1,雲井草紙,青柳春庵,柳下亭
2,雲井草紙,柳下亭,
3,海辺日記,修繕費,
4,絵入海辺日記,,
"""
HEAD, OLD, FALSE = (f"<{BASE}id/agent/{name}>" for name in ("青柳春庵", "柳下亭", "修繕費"))
WORKS = "SELECT ?name { ?w a tk:Work ; skos:prefLabel ?name }"


def work(number):
    return f"<{BASE}id/work/books/{number}>"


@pytest.fixture(scope="module")
def joined(make_site, tmp_path_factory):
    (path := tmp_path_factory.mktemp("books") / "books.csv").write_text(BOOKS, encoding="utf-8")
    return make_site(path)


def test_a_joined_thing_is_one_node_and_each_source_keeps_its_own(joined):
    assert count(joined, "?w a tk:Work") == 3
    assert count(joined, "GRAPH ?g { ?w a tk:Work }") == 4
    reached = f"SELECT ?w ?a {{ <{BASE}id/record/books/2> tk:describes ?w . ?w tk:creator ?a }}"
    assert rows(joined, reached) == [(work(1)[1:-1], HEAD[1:-1])]


def test_the_sample_joins_a_catalogue_a_text_and_a_manifest(sample_site):
    query = f"""SELECT DISTINCT ?w ?e {{
      <{BASE}id/record/canon/T0251> tk:describes ?w . ?e tk:realises ?w .
      <{BASE}id/text/heart-sutra> tk:textOf ?e .
      <{BASE}id/manifest/heart-sutra-song> tk:reproduces/tk:exemplifies/tk:embodies ?e }}"""
    assert rows(sample_site, query) == [(f"{BASE}id/work/T0251", f"{BASE}id/expression/T0251")]


def test_a_join_says_why_and_that_a_program_made_it(joined):
    why = f"SELECT ?r {{ {OLD} tk:joinReason ?r . ?r a tk:AutomaticReason }}"
    assert column(joined, why) == [tk.variantName[1:-1]]


@pytest.mark.parametrize(
    ("pattern", "answer"),
    [
        (f"?x tk:creator {OLD}", work(1)),
        ("?x tk:creator <id/agent/柳下亭>.", work(1)),
        ("?x tk:creator p:柳下亭", work(1)),
        (f"VALUES (?n ?a) {{ ('a'@en {OLD}) }} ?x tk:creator ?a", work(1)),
        (f"?x tk:creator ?a FILTER(?a = {OLD})", work(1)),
        (f"BIND({OLD} AS ?a) ?x tk:creator ?a", work(1)),
        (f"?x a tk:Work FILTER EXISTS {{ ?x tk:creator {OLD} }}", work(1)),
        (f"{OLD} dcterms:isReplacedBy ?x", HEAD),
        (f"{OLD} a tk:Agent ; dcterms:isReplacedBy ?x ; skos:prefLabel '青柳春庵'", HEAD),
        (f"VALUES ?a {{ {OLD} }} ?a dcterms:isReplacedBy ?x", HEAD),
        (f"GRAPH ?g {{ ?x tk:creator {OLD} }}", work(2)),
        (f"VALUES ?a {{ {OLD} }} GRAPH ?g {{ ?x tk:creator ?a }}", work(2)),
    ],
)
def test_a_query_that_names_an_absorbed_uri_is_answered(joined, pattern, answer):
    query = f"PREFIX p: <{BASE}id/agent/> SELECT ?x {{ {pattern} }}"
    assert column(joined, query) == [answer[1:-1]]


def test_it_is_replaced_in_bindings_but_not_in_strings_or_a_sources_graph(joined):
    bound = {"a": ox.NamedNode(OLD[1:-1])}
    assert len(rows(joined, "SELECT ?w ?a { ?w tk:creator ?a }", bindings=bound)) == 1
    assert column(joined, f"SELECT ('{OLD}' AS ?x) {{ {OLD} a tk:Agent }}") == [OLD]
    own = f"SELECT ?x FROM <{BASE}id/source/books> {{ ?x tk:creator {OLD} }}"
    assert column(joined, own) == [work(2)[1:-1]]


def test_an_absorbed_uri_dereferences_to_the_whole_thing(joined):
    assert things_at(Workspace.open(joined.path).revision(), "id/agent/柳下亭") == [HEAD, OLD]


def test_decisions_outlast_a_reload_and_can_be_reverted(site, write):
    site.load(write("books.csv", BOOKS))
    workspace, before = Workspace.open(site.path), all_quads(site)
    (proposal,) = proposals(workspace.revision())
    assert (proposal.one, proposal.other) == (work(3), work(4))
    refusal = joins.keep_apart(workspace, work(4), work(3))
    assert not proposals(workspace.revision())
    site.revert(refusal.number)

    made = [
        joins.merge(workspace, work(3), work(4)),
        joins.separate(workspace, [work(2)]),
        joins.rename(workspace, OLD, "春庵 先生"),
        joins.not_a_person(workspace, FALSE),
    ]
    reload = site.load(write("books.csv", f"{BOOKS}5,山家記,柳下亭,\n")).change
    assert sorted(column(site, WORKS)) == ["山家記", "絵入海辺日記", "雲井草紙", "雲井草紙"]
    assert column(site, "SELECT ?n { ?a a tk:Agent ; skos:prefLabel ?n }") == ["春庵 先生"]
    assert count(site, f"?w tk:creator {FALSE}") == 0
    assert [x.by_curator for x in group_of(workspace.revision(), work(3)).members] == [False, True]
    for change in (*made, reload):
        site.revert(change.number)
    assert not differences(before, all_quads(site))


@pytest.mark.parametrize(
    ("decide", "arguments", "message"),
    [
        (joins.merge, (work(1), HEAD), "different kinds"),
        (joins.merge, (work(9), work(1)), "no work, agent or place"),
        (joins.keep_apart, (work(1), work(2)), "are joined"),
        (joins.separate, ([work(1), work(2)],), "not all"),
        (joins.rename, (HEAD, " "), "characters"),
        (joins.not_a_person, (work(1),), "Only an agent"),
    ],
)
def test_a_decision_that_makes_no_sense_is_refused(joined, decide, arguments, message):
    with pytest.raises(SiteError, match=message):
        decide(Workspace.open(joined.path), *arguments)


def test_a_stored_site_joins_only_once_its_curator_turns_that_on(tmp_path, write):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    site, workspace = OpenSite(tmp_path / "site"), Workspace.open(tmp_path / "site")
    site.load(write("books.csv", BOOKS), write("ours.csv", "kind,join,to\nagent,修繕費,青柳春庵\n"))
    as_stored, titled = all_quads(site), "?w a tk:Work ; rdfs:label '雲井草紙'"
    assert count(site, titled) == 2
    # A join table leaves both, and gives the second the first's name.
    assert count(site, "?a a tk:Agent ; dcterms:isReplacedBy/skos:altLabel '修繕費'") == 1
    with pytest.raises(SiteError, match="does not join yet"):
        joins.rename(workspace, f"<{site.base}id/agent/柳下亭>", "春庵")

    preview, works = joins.preview(workspace), count(site, "?w a tk:Work")
    assert (site.path / "FORMAT").read_text() == "1\n"
    change = joins.turn_on(workspace)
    assert (count(site, titled), (site.path / "FORMAT").read_text()) == (1, "2\n")
    assert count(site, "?w a tk:Work") == works - preview.absorbed["work"]
    assert preview.proposals == proposals(workspace.revision())
    site.revert(change.number)
    assert not differences(as_stored, all_quads(site))


def change_at_random(site, dice, write):
    workspace = Workspace.open(site.path)
    titles = ["雲井草紙", "増補雲井草紙", "雲井草紙 上", "雲井草紙 下", "海辺日記"]
    people = ["青柳春庵", "春庵", "白川秋斎", "子明", "太郎兵衛", ""]
    cells = (titles, people, ["", "", "子明"], ["京都", "平安(京都)", ""], [1626, 1800])
    action = dice.choice(["load"] * 5 + ["decide"] * 3 + ["remove", "revert"])
    things = workspace.revision().stated.subjects(rdf.type, dice.choice([tk.Work, tk.Agent]))
    if action == "load" or len(things) < 2:
        lines = (f"{n},{','.join(str(dice.choice(x)) for x in cells)}\n" for n in range(4))
        text = "id,書名,著者,著者別称,出版地,刊年\n" + "".join(lines).replace("庵,", "庵/著,")
        site.load(write(f"{dice.choice('abc')}.csv", text))
        return
    one, other = dice.sample(things, 2)
    decisions = [
        lambda: joins.merge(workspace, one, other),
        lambda: joins.separate(workspace, [one]),
        lambda: joins.rename(workspace, one, "新しい名"),
        lambda: joins.not_a_person(workspace, one),
    ]
    with suppress(SiteError):
        if action == "decide":
            dice.choice(decisions)()
        elif action == "remove":
            site.remove(dice.choice(site.sources()).name)
        else:
            site.revert(dice.randint(2, next(site.log()).number))


@pytest.mark.parametrize("seed", range(2))
def test_changes_in_place_give_what_a_rebuild_gives(site, write, monkeypatch, seed):
    # So that the index's two files are merged on the way.
    monkeypatch.setattr(index, "_SMALL_BYTES", 0 if seed else 1 << 20)
    dice, workspace = random.Random(seed), Workspace.open(site.path)
    for step in range(1, 17):
        old = workspace.revision()
        change_at_random(site, dice, write)
        new = workspace.revision()
        before, after = ({x[:3] for x in each.store.quads(graph=DEFAULT)} for each in (old, new))
        assert changes(old, new) == (sorted(before - after), sorted(after - before))
        if step % 8 == 0:
            held, queue = all_quads(site), proposals(new)
            site.rebuild()
            assert not differences(held, all_quads(site))
            assert queue == proposals(workspace.revision())
