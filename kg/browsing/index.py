"""Finds the index of a revision, and has it made in the background if there is none.

Most revisions add a claim or a link, which changes no list. So an index is named by a hash of what
it rests on, and serves every revision, release and selection that has the same.
"""

import os
import sqlite3
import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from kg.browsing.indexing import CLASSES_READ, PREDICATES_READ, write_index
from kg.claims.reading import plain_triples
from kg.deep_links.memory import remembered
from kg.errors import BusyError, SiteError
from kg.storage import disk
from kg.storage.revision import Revision, Snapshot
from kg.storage.store import Graph
from loaders.claims.relations import ATTRIBUTES
from loaders.variants import VERSION as VARIANTS
from ontology.namespaces import owl, rdf, rdfs, tk
from ontology.nodes import Node, is_iri

_KEPT = 8
_JUDGEMENTS = (tk.Claim, tk.DeepLink, tk.Decision, tk.Move)
_AXIOMS = (rdfs.subClassOf, rdfs.subPropertyOf, owl.inverseOf)

_making: dict[Path, Future[None]] = {}
_lock = threading.Lock()


class UnreadyError(BusyError):
    """The index is still being made."""


def index_of(revision: Revision, patience: float) -> Path:
    """The index's file. Raises `UnreadyError` if it takes more than `patience` seconds."""
    path = _folder(revision) / f"{_key(revision, None)}.sqlite"
    if path.exists():
        # Marks it as used, unless it is another user's.
        with suppress(OSError):
            os.utime(path)
        return path
    with _lock:
        if path not in _making:
            _making[path] = Future()
            threading.Thread(target=_make, args=(revision, path), daemon=True).start()
        making = _making[path]
    if not wait([making], patience).done:
        raise UnreadyError("The lists are being prepared after a change. Try again soon.")
    try:
        making.result()
    except (OSError, sqlite3.OperationalError) as error:
        raise SiteError(f"The lists cannot be prepared ({error}). Free some disk space.") from None
    return path


def _make(revision: Revision, path: Path) -> None:
    outcome, draft = _making[path], path.with_suffix(".draft")
    try:
        # Held against the server's other workers, which would all make the same.
        with disk.exclusive_lock(path.with_name("lock")):
            if not path.exists():
                _prune(path.parent)
                write_index(revision, draft)
                disk.sync(draft)
                draft.rename(path)
    except Exception as error:
        outcome.set_exception(error)
    else:
        outcome.set_result(None)
    finally:
        with _lock:
            del _making[path]


def _prune(folder: Path) -> None:
    by_use = sorted(folder.glob("*.sqlite"), key=lambda each: each.stat().st_mtime)
    for path in (*by_use[: 1 - _KEPT], *folder.glob("*.draft")):
        path.unlink()


def _folder(revision: Revision) -> Path:
    folder = revision.path.parents[1] / "cache" / "browsing"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(_scratch().name)


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """For a site that may only be read."""
    return tempfile.TemporaryDirectory(prefix="tenseki-")


@remembered(1)
def _key(snapshot: Snapshot, _: None) -> str:
    key = sha256(f"{snapshot.base} {snapshot.header.ontology_version} {VARIANTS}".encode())
    for module in ("facets", "indexing", "paths"):
        key.update(Path(__file__).with_name(f"{module}.py").read_bytes())
    for ground in sorted(_grounds(snapshot)):
        key.update(f"{ground}\n".encode())
    return key.hexdigest()[:24]


def _grounds(snapshot: Snapshot) -> Iterator[str]:
    yield from (source.statement_file for source in snapshot.sources.values())
    graph = snapshot.default
    classes, predicates = (_entailing(graph, each) for each in (CLASSES_READ, PREDICATES_READ))
    for name in snapshot.curated_graphs():
        curated = Graph(snapshot.store, name)
        judged = {s for kind in _JUDGEMENTS for s, _, _ in curated.triples(None, rdf.type, kind)}
        patterns = [*((rdf.type, x) for x in classes), *((x, None) for x in predicates)]
        for p, o in (*patterns, *((x, None) for x in (*_AXIOMS, tk.joinedTo))):
            yield from (" ".join(x) for x in curated.triples(None, p, o) if x[0] not in judged)
    for claim in (each for x in ATTRIBUTES for each in graph.subjects(tk.relation, x)):
        yield from (" ".join(x) for x in plain_triples(snapshot, claim) if graph.has(*x))


def _entailing(graph: Graph, terms: Iterable[Node]) -> list[Node]:
    """These classes or properties, and all from which they can follow."""
    found = list(terms)
    for term in found:
        nearest = {x for axiom in _AXIOMS for x in graph.subjects(axiom, term)}
        found += filter(is_iri, {*nearest, *graph.objects(term, owl.inverseOf)} - {*found})
    return found
