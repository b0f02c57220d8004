"""Brings the outside store's copy up to the site's current revision."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from kg.common.progress import Progress, silent
from kg.errors import ServiceError, SiteError
from kg.settings import OutsideStore
from kg.sparql.external_store.changes import Changes, changes
from kg.sparql.external_store.client import Client, State
from kg.storage import disk
from kg.storage.draft import clone
from kg.storage.folder import SiteFolder
from kg.storage.revision import Revision
from loaders.text_files import read_unicode
from ontology.nodes import Node, Triple, iri, is_blank, value_of

_BATCH_TRIPLES, _BATCH_CHARACTERS = 2_500, 1 << 20


class Publication(NamedTuple):
    revision: int
    triples: int
    #: How many triples were sent, to be added or removed.
    sent: int


def publish(folder: SiteFolder, store: OutsideStore, progress: Progress = silent) -> Publication:
    """Send what has changed. All is sent if the store does not hold what it was last sent."""
    if not store.query_url:
        raise SiteError(
            f"No outside store is named. Set query_url under [outside_store] in {folder.settings}."
        )
    # The revision last published is kept here by hard links, to compare the next with.
    kept = folder.path / "cache" / "outside-store"
    kept.mkdir(parents=True, exist_ok=True)
    with disk.exclusive_lock(kept / "lock", lambda: progress("Waiting for another publish", 0)):
        revision = folder.current()
        client = Client(store, revision, _password(folder, store.password_file))
        state = client.state()
        publisher = _Publisher(client, revision, progress)
        if not (state and client.count() == state.triples and publisher.amend(state, kept)):
            publisher.replace()
        _keep(revision, kept)
    return Publication(revision.header.number, publisher.triples, publisher.sent)


class _Publisher:
    def __init__(self, client: Client, revision: Revision, progress: Progress) -> None:
        self.triples = self.sent = 0
        self._client = client
        self._revision = revision
        self._progress = progress

    def amend(self, state: State, kept: Path) -> bool:
        """Send only the changes, and say whether that made the copy whole."""
        self.triples = state.triples
        if state.revision_id == self._revision.id:
            return True
        if not (changed := self._changes_since(state, kept)):
            return False
        self._client.update(f"CLEAR SILENT GRAPH {self._client.state_graph}")
        total = len(changed.removed) + len(changed.added)
        self.triples -= self._send("DELETE", changed.removed, total)
        self.triples += self._send("INSERT", changed.added, total)
        if self._client.count() != self.triples:
            return False
        self._declare_whole()
        return True

    def replace(self) -> None:
        for graph in (self._client.state_graph, self._client.copy_graph):
            self._client.update(f"CLEAR SILENT GRAPH {graph}")
        (row,) = self._revision.store.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
        total = self.sent + int(value_of(row["n"]))
        self.triples = self._send("INSERT", self._revision.default.triples(), total)
        if (held := self._client.count()) != self.triples:
            raise ServiceError(
                f"The outside store was sent {self.triples:,} triples and shows {held:,}, so its "
                "copy is not used. Check that outside_store.query_url and update_url lead to one "
                "store, and that it does not merge equal values, such as 1 and 1.0."
            )
        self._declare_whole()

    def _changes_since(self, state: State, kept: Path) -> Changes | None:
        if state.revision_id in disk.names_in(kept):
            # It is only a cache, and may be damaged, or older than an upgrade of Oxigraph.
            with suppress(OSError, RuntimeError, ValueError, SiteError):
                return changes(Revision(kept / state.revision_id), self._revision)
        return None

    def _send(self, verb: str, triples: Iterable[Triple], total: int) -> int:
        before = self.sent
        for batch in _batches(f"{self._named(s)} {p} {self._named(o)} .\n" for s, p, o in triples):
            self._client.update(_data(verb, self._client.copy_graph, batch))
            self.sent += len(batch)
            self._progress("Publishing", self.sent / total)
        return self.sent - before

    def _named(self, node: Node) -> Node:
        """A blank node would be another one in each request, and could never be deleted."""
        if node.startswith("<<"):
            raise SiteError(
                f"The site has the triple term {node:.200}, which SPARQL 1.1 cannot send. "
                "Remove it from its source."
            )
        if is_blank(node):
            return iri(f"{self._revision.base}.well-known/genid/{quote(node[2:])}")
        return node

    def _declare_whole(self) -> None:
        state = State(self._revision.id, self.triples, datetime.now(UTC).isoformat())
        lines = [f"{s} {p} {o} .\n" for s, p, o in state.as_triples(self._client.copy_graph)]
        self._client.update(_data("INSERT", self._client.state_graph, lines))


def _data(verb: str, graph: Node, lines: list[str]) -> str:
    return f"{verb} DATA {{ GRAPH {graph} {{\n{''.join(lines)}}} }}"


def _batches(lines: Iterable[str]) -> Iterator[list[str]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if len(batch) == _BATCH_TRIPLES or size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _password(folder: SiteFolder, name: str) -> str:
    return read_unicode(folder.path / name).strip("\r\n") if name else ""


def _keep(revision: Revision, kept: Path) -> None:
    for name in disk.names_in(kept) - {"lock", revision.id}:
        disk.remove(kept / name)
    if not (kept / revision.id).exists():
        clone(revision.path, kept / "partial")
        (kept / "partial").rename(kept / revision.id)
