"""DILA's records and CBETA's subjects, which join the texts by canon number."""

import json

import pytest

from kg import InputError
from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.namespaces import tk
from tests.support import BASE, column, real, rows

RECORDS = {
    "T0001": {
        "authorityID": "CA1",
        "title": "甲",
        "time_from": 648,
        "time_to": 649,
        "places": [{"name": "某寺", "lat": "33.5", "long": ""}],
    },
    "T0002": {"title": "乙", "time_from": 731},
    "T0003": {"title": "丙"},
}
TREE = """<tree><node name="般若"><node work="T0001..T0003,JB277"/>
  <node name="疏" work="T1710"/><node work="T0009..X0010"/></node></tree>"""


def test_a_record_gives_what_it_knows_of_date_and_place(site, write):
    site.load(write("T.json", json.dumps(RECORDS)))
    query = """SELECT ?title ?first ?last ?latitude { ?e a tk:Expression ; rdfs:label ?title
      OPTIONAL { ?e tk:date [ tk:earliest ?first ; tk:latest ?last ] }
      OPTIONAL { ?e tk:place/tk:latitude ?latitude FILTER (?latitude > 33) } } ORDER BY ?e"""
    assert rows(site, query) == [
        ("甲", "0648-01-01", "0649-12-31", "33.5"),
        ("乙", "0731-01-01", "0731-12-31", None),
        ("丙", None, None, None),
    ]
    with pytest.raises(InputError, match="record T0003"):
        site.load(write("T.json", json.dumps({**RECORDS, "T0003": []})))


def test_a_subject_holds_every_work_of_its_ranges(site, write):
    (warning,) = site.load(write("tree.xml", TREE)).warnings
    assert warning.examples == ((2, "T0009..X0010"),)
    query = 'SELECT ?n { ?w dcterms:identifier ?n ; tk:genre/skos:broader*/rdfs:label "般若" }'
    assert column(site, query) == ["JB277", "T0001", "T0002", "T0003", "T1710"]


@pytest.mark.parametrize(
    ("file", "predicate"),
    [("dila-catalog/T.json", tk.realises), ("cbeta-metadata/catalog-cbeta.xml", tk.genre)],
)
def test_the_real_lists_reach_the_heart_sutra(file, predicate):
    path = real(f"tei/{file}")
    document = Document(path, "list", Minter(BASE), path.parent)
    groups = registry.recognise(path).read(document, Report(path))
    ends = {end for each in groups for s, p, o in each.triples if p == predicate for end in (s, o)}
    assert f"<{BASE}id/work/T0251>" in ends
