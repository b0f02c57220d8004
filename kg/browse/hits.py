"""Where a hit of the concordance leads, and the query that finds the same hits."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kg.deep_links.crops import crops_of
from kg.judgements.filter import JudgementFilter
from kg.search.concordance import Hit
from kg.storage.revision import Snapshot
from kg.texts import ranges
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, iri, literal


class HitLocation(NamedTuple):
    #: The characters in a text that the hit is, or that its reading or note belongs to.
    range: Node | None = None
    has_image: bool = False


def rows_of(hits: Iterable[Hit]) -> list[list[Hit]]:
    """A book's record, work, expression, edition and copy bear one title, which needs one row."""
    rows: dict[object, list[Hit]] = {}
    for place, hit in enumerate(hits):
        key = (hit.before, hit.match, hit.after) if hit.scope == "label" else place
        rows.setdefault(key, []).append(hit)
    return list(rows.values())


def location_of(snapshot: Snapshot, hit: Hit, selection: JudgementFilter) -> HitLocation:
    version = hit.text and ranges.current_version(snapshot, iri(hit.text))
    if not (hit.text and version) or hit.start is None or hit.end is None:
        return HitLocation()
    at = TextRange(iri(hit.text), version, hit.start, hit.end)
    is_linked = snapshot.default.has(None, tk.linkedText, at.text)
    return HitLocation(at.node, is_linked and bool(crops_of(snapshot, at, selection)))


def as_sparql(phrase: str, *, exact: bool, scopes: Sequence[str], within: Sequence[Node]) -> str:
    asked = [f"tk:phrase {literal(phrase)}", *["tk:exact true"] * exact]
    asked += [f"tk:scope {', '.join(map(literal, scopes))}"] if scopes else []
    asked += [f"tk:inText {', '.join(within)}"] if within else []
    return f"""SELECT ?before ?match ?after ?hit WHERE {{
  SERVICE tk:search {{
    ?hit {" ; ".join(asked)} ;
      tk:textBefore ?before ; tk:content ?match ; tk:textAfter ?after .
  }}
}}
"""
