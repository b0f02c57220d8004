"""Real manuscript descriptions, authority lists and the headers of real editions."""

import pytest

from loaders import registry
from ontology.namespaces import skos, tk
from tests.loaders.tei.header_graph import Graph
from tests.support import BASE, real

pytestmark = pytest.mark.slow


def test_real_descriptions_are_records():
    graphs = {path.stem: Graph(path) for path in real("records/msdesc").glob("*.xml")}
    counts = [
        sum(len(each.all(x)) for each in graphs.values()) for x in (tk.Record, tk.Work, tk.Text)
    ]
    assert counts == [121, 124, 0]
    book = graphs["Japanese_1"]
    assert book.said(tk.Work) + book.said(tk.Work, tk.creator) == ["十四経発揮", "滑寿"]
    # Its note cites the number of another work.
    assert graphs["Japanese_133"].at(tk.Work, skos.exactMatch) == []


def test_a_real_authority_list_gives_people():
    path = real("authorities/dila-persons-excerpt.xml")
    assert registry.recognise(path).kind == "tei"
    graph, monk = Graph(path), f"<{BASE}id/agent/dila/A000006>"
    assert not graph.all(tk.Text)
    assert "一山一寧" in graph.said(monk, skos.altLabel)
    assert graph.said(monk, tk.death, tk.latest) == ["1318-02-09"]
    assert graph.said(tk.Relationship, tk.active) == ["行彌", "雪村友梅"]
    assert graph.at(tk.Relationship, tk.passive) == [monk]


@pytest.mark.parametrize(
    ("file", "work", "title", "label"),
    [
        ("engishiki/engishiki_v17.xml", "edited/54be7b97e57e", "延喜式", "延喜式 巻17"),
        (
            "cbeta-p5/T33n1713_002.xml",
            "T1713",
            "般若心經略疏連珠記",
            "般若心經略疏連珠記 卷2 (宋 師會述)",
        ),
    ],
)
def test_real_works_keep_their_uris(file, work, title, label):
    graph = Graph(real(f"tei/{file}"))
    assert graph.all(tk.Work) == [f"<{BASE}id/work/{work}>"]
    assert graph.said(tk.Work) + graph.said(tk.Text) == [title, label]


def test_what_headers_give_is_consistent_with_the_ontology(site):
    files = ("records/msdesc/Japanese_95.xml", "authorities/dila-persons-excerpt.xml")
    site.load(*map(real, (*files, "tei/aozora", "tei/kouigenji/03.xml")))
    assert site.check().verdict == "consistent"
