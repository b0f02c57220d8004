"""The index follows changes exactly, and on a large site nobody waits for it."""

import random
import sqlite3
import time
from contextlib import closing

import pyoxigraph as ox
import pytest

from kg.accounts import OPERATOR
from kg.browse.facets import KINDS, STEPS
from kg.browse.index import build, lists
from kg.browse.index.files import INDEXES
from kg.cache import background, memory
from kg.curation.edits import editing
from kg.errors import SiteError
from kg.storage.disk import exclusive_lock
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import integer, literal
from tests.web.pages.html import texts

pytestmark = pytest.mark.slow

TITLES = "//*[@class='entries']//span[@class='words']"
BOOKS = "id,title,date,place,author\n1,甲,1801年,江戸,京伝\n2,乙,1802年,江戸,馬琴\n"


def contents(path):
    """All that lists can show of an index, without the numbers that it gives to its rows."""
    with closing(sqlite3.connect(path)) as database:
        queries = ["SELECT kind, facet, json FROM summary"]
        for name, kind in KINDS.items():
            queries += [
                f"SELECT node, filed, names, first, last, works FROM {name}",
                f"SELECT node, d.first, d.last FROM {name}_date d LEFT JOIN {name} ON id = thing",
                *(
                    f"""SELECT t.node, v.node FROM {name}_{facet}
                    LEFT JOIN {name} t ON t.id = thing LEFT JOIN value v ON v.id = value"""
                    for facet in kind.facets
                ),
            ]
        return {(query, row) for query in queries for row in database.execute(query)}


def test_an_index_that_is_revised_equals_one_made_afresh(copy_sample, write, monkeypatch):
    site, dice, revised = copy_sample(), random.Random(0), []
    revise = build.update_index
    monkeypatch.setattr(build, "update_index", lambda *x: revised.append(revise(*x)))
    monkeypatch.setattr(lists, "_STORED_FROM_WORKS", 1)
    monkeypatch.setattr(lists, "_STORED_OF_A_FACET", 99)
    graph, mine = site.revision().default, site.revision().minter.graph("mine")
    edges = {p: sorted(graph.triples(None, p)) for p in sorted(STEPS)}
    works, agents = (graph.subjects(rdf.type, each) for each in (tk.Work, tk.Agent))
    held = set()

    def edit_at_random():
        # Each edge joins the subject of one that the sample has to the object of another.
        added = {(dice.choice(x)[0], p, dice.choice(x)[2]) for p, x in edges.items() if x}
        added |= {
            (dice.choice(works), rdfs.label, literal(dice.choice("あかさ"))),
            (dice.choice(edges[tk.date])[2], tk.year, integer(dice.randrange(1600, 1900))),
            (dice.choice(agents), tk.joinedTo, dice.choice(agents)),
            (dice.choice(works), tk.joinedTo, dice.choice(works)),
        }
        added = set(dice.sample(sorted(added), 6))
        removed = set(dice.sample(sorted(held), len(held) // 2)) - added
        with editing(site, OPERATOR, "state") as edit:
            edit.add(mine, added)
            edit.remove(mine, removed)
        held.symmetric_difference_update((added - held) | removed)

    monkeypatch.setattr(site, "checker", lambda **_: None)
    steps = [
        lambda: site.load(write("books.csv", BOOKS)),
        *[edit_at_random] * 5,
        lambda: site.load(write("books.csv", BOOKS.replace("江戸,京伝", "大坂,馬琴"))),
        lambda: site.remove("books"),
    ]
    background.begin(may_lag=True)
    INDEXES.of(site.revision())
    for number, step in enumerate(steps):
        step()
        build.write_index(site.revision(), afresh := write(f"{number}.sqlite", ""))
        assert contents(INDEXES.of(site.revision())) ^ contents(afresh) == set(), number
    background.begin(may_lag=False)
    assert len(revised) >= len(steps) - 1
    assert len(list((site.path / "cache" / "browsing").glob("*-*"))) < len(steps)


def settled(visitor, url):
    """The first answer that nothing is still being made for."""
    deadline = time.monotonic() + 120
    while "ETag" not in (reply := visitor.get(url)).headers:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return reply.text


@pytest.fixture
def large(site, visit, write, monkeypatch):
    site.load(write("books.csv", BOOKS))
    visitor = visit(site)
    monkeypatch.setattr(background, "LARGE_FROM_STATEMENTS", 0)
    monkeypatch.setattr(memory, "SLOW_SECONDS", 0)
    monkeypatch.setattr("web.pages.cache_refresh.follow_if_large", lambda *_: None)
    return visitor


def holding_up(site, cache):
    (site.path / "cache" / cache).mkdir(parents=True, exist_ok=True)
    return exclusive_lock(site.path / "cache" / cache / "lock")


def test_a_large_site_answers_while_its_lists_are_being_made(large, write):
    site = large.site
    with holding_up(site, "browsing"):
        assert sorted(texts(large.open("/browse/works"), TITLES)) == ["乙", "甲"]
        assert "being prepared" in large.get("/").text
        assert "甲" in large.get("/page/place/江戸").text
        assert large.get("/browse/works.json", 503).headers["Retry-After"]
    assert "1801" in settled(large, "/browse/works")

    site.load(write("more.csv", "id,title,place\n3,丙,江戸\n"))
    site.release("v1")
    site.load(write("yet-more.csv", "id,title,place\n4,丁,江戸\n"))
    with holding_up(site, "browsing"):
        reply = large.get("/browse/works?sort=date")
        assert ("may not show here yet" in reply.text, "丙" in reply.text) == (True, False)
        assert reply.headers["Cache-Control"] == "no-store"
        assert "being put in order" in large.get("/releases/v1/browse/works").text
        assert "more/4" in large.get("/data/place/江戸.nt").text
    assert "丁" in settled(large, "/browse/works")
    assert "<b>4</b> Records" in settled(large, "/")
    assert "丁" not in settled(large, "/releases/v1/browse/works")


def test_a_large_site_is_described_before_it_is_counted(large):
    with holding_up(large.site, "counts"):
        described = large.get("/.well-known/void").text
        assert ("void:sparqlEndpoint" in described, "void:triples" in described) == (True, False)
    assert "void:triples" in settled(large, "/.well-known/void")


def test_a_dump_that_fails_does_not_pass_for_a_whole_one(sample, monkeypatch):
    def failing(*_, **__):
        yield b"<x:a> <x:b> <x:c> .\n"
        raise SiteError("The process ended.")

    monkeypatch.setattr("kg.linked_data.void.dump", failing)
    received = []
    with sample.client.get("/dump") as reply, pytest.raises(SiteError):
        received.extend(reply.response)
    with pytest.raises(SyntaxError):
        list(ox.parse(b"".join(received), ox.RdfFormat.N_QUADS))
