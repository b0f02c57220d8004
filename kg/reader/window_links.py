"""The links in a window, sorted out by the store: a copy may have one for every character."""

from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.attachments import siglum_of
from kg.deep_links.queries import Span, spans_at
from kg.sparql.values import values
from kg.storage.revision import Snapshot
from ontology.minting import TextRange
from ontology.nodes import Node, value_of

_BATCHES = """
SELECT ?holder ?siglum ?canvas (MIN(?start) AS ?first) (SAMPLE(?link) AS ?one) {{
  {links}
  LATERAL {{ ?link tk:start ?start ; tk:status ?status }}
  LATERAL {{ OPTIONAL {{ ?link tk:holder ?holder }} }}
  LATERAL {{ OPTIONAL {{ ?link tk:siglum ?siglum }} }}
  LATERAL {{ OPTIONAL {{ ?link tk:region/tk:onCanvas ?canvas }} }}
}} GROUP BY ?status ?holder ?siglum ?canvas"""
_DIFFERING = """
SELECT ?link {{
  {links} LATERAL {{ ?link tk:linkKind ?kind }}
  FILTER (?kind IN (tk:variant, tk:variantGlyph, tk:addition, tk:deletion))
}}"""


class Batch(NamedTuple):
    """Links of one holder and status to one page. A selection takes all of them or none."""

    start: int
    #: Any one of them.
    link: Node
    holder: Node | None
    siglum: str | None
    canvas: Node | None


@remembered(64)
def batches_at(snapshot: Snapshot, window: TextRange) -> list[Batch]:
    found = []
    for row in _select(snapshot, _BATCHES, spans_at(snapshot, window)):
        own, canvas = row.get("siglum"), row.get("canvas")
        siglum = value_of(own) if own else canvas and siglum_of(snapshot, canvas)
        start = int(value_of(row["first"]))
        found.append(Batch(start, row["one"], row.get("holder"), siglum, canvas))
    return sorted(found, key=lambda each: (each.start, each.canvas or "", each.siglum or ""))


@remembered(64)
def differing_at(snapshot: Snapshot, window: TextRange) -> list[Span]:
    """Those that say that a copy has something else."""
    spans = spans_at(snapshot, window)
    links = {row["link"] for row in _select(snapshot, _DIFFERING, spans)}
    return [each for each in spans if each.link in links]


def _select(snapshot: Snapshot, query: str, spans: list[Span]) -> list[dict[str, Node]]:
    links = values(["link"], [[each.link] for each in spans])
    return snapshot.store.select(query.format(links=links)) if spans else []
