"""Requests to the outside store. No message names its address, as strangers may read them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPException, HTTPResponse
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError

import pyoxigraph as ox
from SPARQLWrapper import JSON, POST, SPARQLWrapper

from kg.errors import ServiceError
from kg.settings import OutsideStore
from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, owl, void
from ontology.nodes import Node, Triple, integer, iri, literal

_STATE_SECONDS = 10
_UPDATE_SECONDS = 3600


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
        wrapper = _Wrapper(self._store.query_url, query, seconds)
        wrapper.addParameter("default-graph-uri", graph[1:-1])
        if self._is_virtuoso:
            # Others read this parameter in other units.
            wrapper.addParameter("timeout", str(round(seconds * 1000)))
        with _failures("query_url"), wrapper.query().response as response:
            self._is_virtuoso = response.headers.get("Server", "").startswith("Virtuoso")
            yield response

    def update(self, text: str) -> None:
        url = self._store.update_url or self._store.query_url
        wrapper = _Wrapper(url, text, _UPDATE_SECONDS)
        if self._store.user:
            wrapper.sign_in(self._store.user, self._password)
        with _failures("update_url"), wrapper.query().response as response:
            response.read()

    def _select(self, query: str, graph: Node, seconds: float) -> list[list[str]]:
        with self.asking(query, graph, seconds) as response, reading():
            rows = ox.parse_query_results(response.read(), ox.QueryResultsFormat.JSON)
            assert isinstance(rows, ox.QuerySolutions)
            return [[term.value for term in row] for row in rows]


class _Wrapper(SPARQLWrapper):
    """With an opener of its own, which follows no redirect and answers Basic or Digest.

    SPARQLWrapper would install one for the whole process, and must be told Digest's realm.
    """

    def __init__(self, url: str, text: str, seconds: float) -> None:
        super().__init__(url, returnFormat=JSON, agent="Tenseki")
        self.setMethod(POST)
        self.setOnlyConneg(True)
        self.setQuery(text)
        self._seconds = seconds
        self._opener = request.build_opener(_NoRedirect, request.ProxyHandler({}))

    def sign_in(self, user: str, password: str) -> None:
        passwords = request.HTTPPasswordMgrWithDefaultRealm()
        passwords.add_password(None, self.endpoint, user, password)
        self._opener.add_handler(_CloseChallenge())
        self._opener.add_handler(request.HTTPDigestAuthHandler(passwords))
        self._opener.add_handler(request.HTTPBasicAuthHandler(passwords))

    def _query(self) -> tuple[HTTPResponse, str]:
        return self._opener.open(self._createRequest(), timeout=self._seconds), self.returnFormat


class _NoRedirect(request.HTTPRedirectHandler):
    def redirect_request(self, *_: object) -> None:
        return None


class _CloseChallenge(request.BaseHandler):
    """urllib asks again with the password, and leaves the first connection open."""

    handler_order = request.HTTPDigestAuthHandler.handler_order - 1

    def http_error_401(self, _: object, response: HTTPResponse, *__: object) -> None:
        response.close()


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
    # ValueError is urllib's for a way of signing in that it does not know.
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        cause = getattr(reason, "strerror", None) or type(reason).__name__
        raise ServiceError(f"The outside store does not answer ({cause}). {remedy}") from None
