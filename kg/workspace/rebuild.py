"""Making stores and indexes afresh, also where the old ones cannot be read.

The log and the kept files say all that any revision holds. So a site outlives damage to its stores,
and the formats of Oxigraph and Tantivy.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from pathlib import Path

from kg.common.progress import Progress
from kg.errors import DamageError, SiteError
from kg.search.index import Index
from kg.storage import disk
from kg.storage.draft import Draft
from kg.storage.files import Files
from kg.storage.folder import SiteFolder
from kg.storage.history import Change, Entry
from kg.storage.inventory import INVENTORY, read_inventory, require_whole, seal
from kg.storage.pointers import number_of, open_whole
from kg.storage.releases import DERIVED
from kg.storage.revision import Header, Revision
from kg.storage.sources import Source
from kg.storage.statements import mover, read_quads
from kg.storage.store import Graph, Store
from kg.storage.verification import verify_history
from kg.storage.writer import GraphWriter
from kg.store_builder import build
from kg.workspace import Workspace
from kg.workspace.transaction import Transaction
from ontology.nodes import Quad


def rebuild(site: Workspace) -> Change | None:
    """Make the current revision afresh, as a new one; and each release that cannot be read."""
    folder, progress = site.folder, site.progress
    with folder.locked(progress):
        try:
            with _next_draft(folder) as draft:
                transaction = Transaction(draft, site.settings.limits.for_input, progress)
                change = transaction.commit("rebuild", from_scratch=True)
            _mend_releases(folder, progress)
        except Exception:
            verify_history(folder, progress)
            raise
    return change


def _mend_releases(folder: SiteFolder, progress: Progress) -> None:
    names = defaultdict(list)
    for name, id in folder.releases().items():
        names[folder.released.revisions / id].append(name)
    for path in names:
        if not _is_readable(path):
            _remake_release(folder, path, names[path], progress)


@contextmanager
def _next_draft(folder: SiteFolder) -> Iterator[Draft]:
    try:
        path = folder.current_path()
        number, is_sound = number_of(path.name), _is_readable(path)
    except DamageError:
        folder.make_folders()
        number, is_sound = folder.history.last_number(), False
    with disk.held_folder(folder.revisions, "outline-") as scratch:
        parent = Revision(path) if is_sound else _outline(folder, number, scratch)
        draft = Draft(folder, parent.base, parent)
        # Or it could not be pruned.
        del parent
        try:
            yield draft
        finally:
            draft.close()
            # While the pointer is damaged, nothing else would clear a draft that has failed.
            if not (draft.path / INVENTORY).exists():
                disk.remove(draft.path)


def _is_readable(path: Path) -> bool:
    try:
        require_whole(path, thorough=True)
        Index.of(open_whole(path))
    except SiteError:
        return False
    return True


def _remake_release(folder: SiteFolder, old: Path, names: list[str], progress: Progress) -> None:
    """It keeps its number, time, base, ontology, derived graph and joins."""
    with disk.held_folder(folder.revisions, "outline-") as scratch:
        outline = _outline(folder, number_of(old.name), scratch)
        header = outline.header
        outline.header = replace(header, number=header.number - 1)
        with closing(Draft(folder, header.base, outline)) as draft:
            draft.header = replace(draft.header, time=header.time)
            build(draft, progress, from_scratch=True)
            if _has_derived(old):
                _restore_derived(draft, set(read_quads(old / DERIVED)))
            draft.finish()
    seal(draft.path, None)
    folder.released.keep(Revision(draft.path), names)


def _has_derived(release: Path) -> bool:
    """If that file is lost too, the installed rules must do."""
    try:
        return not read_inventory(release)[DERIVED].fault(release / DERIVED, read=True)
    except DamageError:
        return False


def _restore_derived(draft: Draft, released: set[Quad]) -> None:
    writer = GraphWriter(draft.store, draft.joins_graph)
    joins = set(Graph(draft.store, draft.joins_graph).triples())
    due = {quad[:3] for quad in released if quad[3] == draft.joins_graph}
    writer.rejoin(list(joins - due), list(due - joins), draft.stated, is_large=False)
    derived = set(draft.store.quads(graph=draft.derived_graph))
    released = {quad for quad in released if quad[3] != draft.joins_graph}
    writer.remove(derived - released)
    writer.add(released - derived)
    writer.follow_axioms()


def _outline(folder: SiteFolder, number: int, path: Path) -> Revision:
    """All that a draft from scratch takes of a revision: header, sources and curated graphs."""
    entries = list(map(folder.history.read, range(1, max(number, 1) + 1)))
    last, sources = entries[-1], _sources(entries)
    header = Header(
        last.change.number,
        last.change.time,
        last.change.base,
        tuple(sorted({entry.change.base for entry in entries} - {last.change.base})),
        last.ontology_version,
        last.ontology_file,
        sum(source.statements for source in sources),
        last.joining,
    )
    disk.write_json(path / "revision.json", header.as_json())
    disk.write_json(path / "sources.json", list(map(asdict, sources)))
    curated = _curated(entries, Files(folder.files))
    with closing(Store(path / "store", writable=True)) as store:
        store.add(curated.quads())
        store.save()
    return Revision(path)


def _sources(entries: Iterable[Entry]) -> list[Source]:
    latest = {name: after for entry in entries for name, (_, after) in entry.change.sources.items()}
    return [source for _, source in sorted(latest.items()) if source]


def _curated(entries: list[Entry], files: Files) -> Store:
    """In a store, which knows when two spellings of a literal are one."""
    store, base = Store(), entries[0].change.base
    for change, *_ in entries:
        if change.patch:
            store.remove(read_quads(files.path(change.patch.removed)))
        if change.base != base:
            move, old = mover([base], change.base), store
            store, base = Store(), change.base
            store.add((move(s), move(p), move(o), move(g)) for s, p, o, g in old.quads())
        if change.patch:
            store.add(read_quads(files.path(change.patch.added)))
    return store
