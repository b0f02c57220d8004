"""Where the IIIF documents of a manifest are served."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlencode

from kg.errors import NotFoundError
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from loaders.iiif.documents import as_iri
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, value_of

_RESERVED = "%/:?#[]@!$&'()*+,;="


@dataclass(frozen=True)
class View:
    """One revision as one reader sees it, under the site's address or a release's."""

    snapshot: Snapshot
    root: str
    selection: JudgementFilter = JudgementFilter()  # noqa: RUF009

    @property
    def prefix(self) -> str:
        """What the URIs of the manifests that are served begin with. The rest is their key."""
        return f"{self.snapshot.base}id/manifest/"

    def url(self, route: str, manifest: Node | None = None, *more: object, **query: Any) -> str:
        """A route's address, which keeps the selection."""
        key = [value_of(manifest).removeprefix(self.prefix)] if manifest else []
        parameters = urlencode({**query, **self.selection.parameters}, doseq=True)
        path = "/".join((route, *key, *map(str, more)))
        return as_uri(f"{self.root}iiif/{path}") + "?" * bool(parameters) + parameters

    def manifest(self, key: str) -> Node:
        """Raises `NotFoundError`."""
        node = as_iri(self.prefix + key)
        if not node or not self.snapshot.asserted.has(node, rdf.type, tk.Manifest):
            raise NotFoundError("There is no such manifest. /iiif/ lists those there are.")
        return node

    def service(self, url: str) -> str:
        """The site's own are where it is now, though a release was made under another base."""
        own = url.removeprefix(self.snapshot.base)
        return as_uri(self.root + own if own.startswith("iiif/") else url)


def as_uri(iri: str) -> str:
    """IIIF wants URIs, where the graph has IRIs."""
    return quote(iri, safe=_RESERVED)
