"""Requests to the outside store. No message names its address, as strangers may read them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPResponse
from typing import NamedTuple
from urllib.error import HTTPError

import pyoxigraph as ox

from kg.common.http import FAILURES, open_url
from kg.errors import ServiceError
from kg.settings import OutsideStore
from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, owl, void
from ontology.nodes import Node, Triple, integer, iri, literal

_STATE_SECONDS = 10
_UPDATE_SECONDS = 3600

_post = partial(open_url, accept="application/sparql-results+json", other_hosts=None)


class RefusedError(ServiceError):
    """The store is there, and will not do this. The message has the store's own words."""


class State(NamedTuple):
    """What the store says of a whole copy."""

    revision_id: str
    triples: int
    #: Tells two publications of one revision apart.
    time: str

    def as_triples(self, copy: Node) -> list[Triple]:
        return [
            (copy, owl.versionInfo, literal(self.revision_id)),
            (copy, void.triples, integer(self.triples)),
            (copy, dcterms.issued, literal(self.time)),
        ]


class Client:
    def __init__(self, store: OutsideStore, snapshot: Snapshot, password: str = "") -> None:
        self.copy_graph = iri(snapshot.base)
        self.state_graph = snapshot.minter.graph("publication")
        self._store = store
        self._password = password
        self._is_virtuoso = False

    def state(self) -> State | None:
        about = f"{owl.versionInfo} ?id ; {void.triples} ?triples ; {dcterms.issued} ?time"
        query = f"SELECT ?id ?triples ?time {{ {self.copy_graph} {about} }}"
        rows = self._select(query, self.state_graph, _STATE_SECONDS)
        if len(rows) != 1 or not rows[0][1].isdecimal():
            return None
        return State(rows[0][0], int(rows[0][1]), rows[0][2])

    def count(self) -> int:
        query = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
        return int(self._select(query, self.copy_graph, _UPDATE_SECONDS)[0][0])

    @contextmanager
    def asking(self, query: str, graph: Node, seconds: float) -> Iterator[HTTPResponse]:
        """The results in JSON. A query has no credentials, and so only a stranger's rights."""
        form = {"query": query, "default-graph-uri": graph[1:-1]}
        if self._is_virtuoso:
            # Others read this parameter in other units.
            form["timeout"] = str(round(seconds * 1000))
        with _failures("query_url"), _post(self._store.query_url, seconds, form=form) as response:
            self._is_virtuoso = response.headers.get("Server", "").startswith("Virtuoso")
            yield response

    def update(self, text: str) -> None:
        url = self._store.update_url or self._store.query_url
        user = (self._store.user, self._password) if self._store.user else None
        with (
            _failures("update_url"),
            _post(
                url, _UPDATE_SECONDS, form={"update": text}, credentials=user, accept="*/*"
            ) as response,
        ):
            response.read()

    def _select(self, query: str, graph: Node, seconds: float) -> list[list[str]]:
        with self.asking(query, graph, seconds) as response, reading():
            rows = ox.parse_query_results(response.read(), ox.QueryResultsFormat.JSON)
            assert isinstance(rows, ox.QuerySolutions)
            return [[term.value for term in row] for row in rows]


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except SyntaxError:
        raise ServiceError(
            "The outside store's answer is not SPARQL results, or was cut short. "
            "The site's operator can check outside_store.query_url."
        ) from None


@contextmanager
def _failures(setting: str) -> Iterator[None]:
    remedy = f"The site's operator can check that it runs, and outside_store.{setting}."
    try:
        yield
    except HTTPError as error:
        with closing(error):
            if error.code in (400, 413, 500):
                said = error.readline(300).decode(errors="replace").strip()
                raise RefusedError(f"The outside store refused a request: {said}") from None
        if error.code in (401, 403) and setting == "update_url":
            remedy = "Check outside_store.user, its password and its right to update."
        raise ServiceError(f"The outside store answered HTTP {error.code}. {remedy}") from None
    except FAILURES as error:
        reason = getattr(error, "reason", error)
        cause = getattr(reason, "strerror", None) or type(reason).__name__
        raise ServiceError(f"The outside store does not answer ({cause}). {remedy}") from None
