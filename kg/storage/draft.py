"""The next revision, while it is being made."""

import secrets
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from kg.storage import statements
from kg.storage.disk import link, write_json
from kg.storage.files import Files
from kg.storage.folder import SiteFolder
from kg.storage.history import Change, Patch, Replacement
from kg.storage.revision import Header, Revision, Snapshot
from kg.storage.sources import Source, by_graph
from kg.storage.store import DEFAULT, Store, as_stored
from ontology.nodes import Node, Quad

# RocksDB appends to these. Every other file of a revision is written once, so it can be linked.
_MUTABLE = shutil.ignore_patterns("CURRENT", "IDENTITY", "MANIFEST-*")
_NOT_INHERITED = shutil.ignore_patterns("cache", "LOCK", "LOG", "LOG.old.*", ".*.lock")


class Draft(Snapshot):
    """Collects a change. Its store shows the parent's state until `kg.store_builder` applies it."""

    def __init__(self, folder: SiteFolder, base: str, parent: Revision | None = None) -> None:
        """Its parent is the current revision, unless one is given."""
        self.parent = parent = parent or (folder.current() if folder.exists() else None)
        self.replacements: dict[str, Replacement] = {}
        self.added: set[Quad] = set()
        self.removed: set[Quad] = set()
        #: Once built, the quads that came or went, new sources aside. None if very many did.
        self.changed: list[Quad] | None = None
        self._folder = folder
        self._sources: dict[str, Source] | None = None if parent else {}
        self._writable = self._finished = False

        header = parent.header if parent else Header(0, "", base, joining=True)
        former = {*header.former_bases, header.base} - {base}
        header = replace(
            header,
            number=header.number + 1,
            time=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            base=base,
            former_bases=tuple(sorted(former)),
        )
        path = folder.revisions / f"{header.number}-{secrets.token_hex(6)}"
        path.mkdir()
        files = Files(folder.files, staging=path / "staging")
        super().__init__(path, header, parent.store if parent else Store(), files)

    @property
    def sources(self) -> dict[str, Source]:
        if self._sources is None:
            self._sources = dict(self.parent.sources) if self.parent else {}
        return self._sources

    def owners(self) -> Mapping[Node, Source]:
        if self.parent and not self.replacements:
            return self.parent.owners()
        return by_graph(self.sources.values())

    @property
    def rebased(self) -> bool:
        return self.parent is not None and self.parent.base != self.base

    @property
    def turns_joining(self) -> bool:
        """Whether it turns joining on or off."""
        return self.parent is not None and self.parent.header.joining != self.header.joining

    @property
    def is_empty(self) -> bool:
        return bool(self.parent) and not (
            self.replacements or self.added or self.removed or self.rebased or self.turns_joining
        )

    def put(self, name: str, source: Source | None) -> None:
        """Add, replace or, with None, remove a source."""
        before = self.replacements.pop(name, (self.sources.get(name),))[0]
        if source and before == replace(source, origin=before.origin if before else ""):
            source = before
        if source != before:
            self.replacements[name] = Replacement(before, source)
        if source:
            self.sources[name] = source
        else:
            self.sources.pop(name, None)

    def edit(self, add: Iterable[Quad] = (), remove: Iterable[Quad] = ()) -> None:
        """Change curated graphs: first remove, then add."""
        add, remove = set(as_stored(add)), set(as_stored(remove))
        for graph in {quad[3] for quad in add | remove}:
            self.require_curated(graph)
        added, removed = (self.added - remove) | add, (self.removed | remove) - add
        # Most of what is added is about new things, of which nothing can be held.
        known = {s for s in {quad[0] for quad in added} if self._holds(s)}
        self.added = {quad for quad in added if quad[0] not in known or not self._holds(*quad)}
        self.removed = {quad for quad in removed if self._holds(*quad)}

    def _holds(self, *pattern: Node) -> bool:
        return next(self.store.quads(*pattern), None) is not None

    def open_store(self, *, empty: bool) -> None:
        """Take a store of one's own: a clone of the parent's, or an empty one."""
        if self.parent:
            clone(self.parent.path, self.path, skip="store" if empty else None)
        self.store = Store(self.path / "store", writable=True)
        self._writable = True

    def close(self) -> None:
        """Let go of the store, and of the parent so that it can be pruned."""
        if self._writable:
            self.store.close()
        self.parent = None

    def finish(self) -> None:
        """Write all that the revision's folder holds. Nothing in it may change afterwards."""
        if self._finished:
            return
        self._finished = True
        self.store.save()
        if self.replacements or not self.parent:
            entries = [vars(source) for _, source in sorted(self.sources.items())]
            write_json(self.path / "sources.json", entries)
            total = sum(source.statements for source in self.sources.values())
            self.header = replace(self.header, statements=total)
        write_json(self.path / "revision.json", self.header.as_json())

    def share(self) -> None:
        """Finish early and go on reading, as no other process may read beside a writer."""
        if not self._finished:
            self.finish()
            self.store.reopen()

    def publish(self, author: str, summary: str) -> Change:
        self.finish()
        patch = None
        if self.added or self.removed:
            patch = Patch(self._keep(self.added), self._keep(self.removed))
        number, time = self.header.number, self.header.time
        change = Change(number, time, author, summary, self.base, self.replacements, patch)
        self._folder.publish(self, change)
        return change

    def _keep(self, quads: set[Quad]) -> str:
        groups = statements.as_groups(sorted(quads))
        return self.files.keep_zipped(statements.serialise(groups, DEFAULT))


def clone(original: Path, copy: Path, skip: str | None = None, *, symbolic: bool = False) -> None:
    """Copy a revision, or its store, by links where that is safe: hard ones unless `symbolic`."""
    copy.mkdir(exist_ok=True)
    names = [entry.name for entry in original.iterdir()]
    mutable = _MUTABLE(original, names)
    for name in set(names) - _NOT_INHERITED(original, names) - {skip}:
        if (original / name).is_dir():
            clone(original / name, copy / name, symbolic=symbolic)
        elif symbolic and name not in mutable:
            (copy / name).symlink_to(original / name)
        elif name in mutable or not link(original / name, copy / name):
            shutil.copyfile(original / name, copy / name)
