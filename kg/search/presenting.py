"""A concordance as the command line and the JSON API both give it."""

from dataclasses import asdict
from typing import Any

from kg import describing
from kg.search.concordance import Concordance
from kg.storage.revision import Revision
from ontology.nodes import iri, value_of


def name_of(revision: Revision, uri: str, language: str = "en") -> str:
    return value_of(describing.label(revision, iri(uri), language))


def as_json(revision: Revision, found: Concordance, language: str = "en") -> dict[str, Any]:
    works = [
        {"uri": uri, "label": name_of(revision, uri, language), "total": total}
        for uri, total in found.works.items()
    ]
    hits = [asdict(hit) for hit in found.hits]
    return {"total": found.total, "hits": hits, "scopes": found.scopes, "works": works}
