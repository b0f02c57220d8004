"""Hits and quotations as the command line, the pages and the JSON API show them."""

from dataclasses import asdict
from typing import Any

from kg.linked_data import descriptions
from kg.search.concordance import Concordance, Hit
from kg.storage.revision import Revision
from kg.texts import outline_of
from ontology.minting import TextRange
from ontology.namespaces import rdf
from ontology.nodes import iri, is_iri, value_of


def name_of(revision: Revision, uri: str, language: str = "en") -> str:
    return value_of(descriptions.label(revision, iri(uri), language))


def place_of(revision: Revision, hit: Hit, language: str = "en") -> str:
    """The line or passage in which a hit in an edition begins; else what kind of thing has it."""
    if hit.text and hit.start is not None:
        outline = outline_of(revision, iri(hit.text))
        return (outline and outline.citation(hit.start, hit.start)) or ""
    kind = revision.asserted.value(iri(hit.uri), rdf.type)
    return name_of(revision, value_of(kind), language) if kind and is_iri(kind) else ""


def citation_of(revision: Revision, cited: TextRange) -> str:
    """A range by its lines or passage, or else by its offsets."""
    outline = outline_of(revision, cited.text)
    return (outline and outline.citation(cited.start, cited.end)) or f"{cited.start}-{cited.end}"


def as_json(revision: Revision, found: Concordance, language: str = "en") -> dict[str, Any]:
    works = [
        {"uri": uri, "label": name_of(revision, uri, language), "total": total}
        for uri, total in found.works.items()
    ]
    hits = [asdict(hit) for hit in found.hits]
    return {"total": found.total, "hits": hits, "scopes": found.scopes, "works": works}
