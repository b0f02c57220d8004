"""The word lists and corrections that loaders are given, and who must follow when they change."""

from collections.abc import Callable, Iterable
from pathlib import Path

from kg.storage.draft import Draft
from kg.storage.revision import restore_files
from kg.storage.sources import Source
from loaders import registry
from loaders.contract import Loader


class AuxiliarySources:
    """A draft's aids, each restored at most once, into a folder that `new_path` names."""

    def __init__(self, draft: Draft, new_path: Callable[[], Path]) -> None:
        #: Those folders, each with what a message should say in its place.
        self.places: dict[Path, Path] = {}
        self._draft = draft
        self._new_path = new_path
        self._by_kind: dict[str, list[Source]] = {}
        self._restored: dict[tuple[str, str], Path] = {}

    def forget(self) -> None:
        """Look at the draft again, as aids may have been put into it."""
        self._by_kind.clear()

    def of(self, loader: Loader) -> list[Source]:
        return [source for kind in loader.uses for source in self._of_kind(kind)]

    def paths(self, loader: Loader) -> dict[str, list[Path]]:
        return {kind: self._paths(kind) for kind in loader.uses}

    def paths_among(self, loader: Loader, aids: Iterable[Source]) -> dict[str, list[Path]]:
        """As `paths`, if the site had only these."""
        ordered = sorted(aids, key=lambda each: each.name)
        return {kind: [self._path(x) for x in ordered if x.kind == kind] for kind in loader.uses}

    def keys(self, loader: Loader, name: str) -> tuple[str, ...]:
        """What `Source.aids` records: it changes whenever the source must be read again."""
        keys: list[str] = []
        for kind in loader.uses:
            if bearing := loader.bearing.get(kind):
                keys.append(bearing(self._paths(kind), name))
            else:
                keys += (source.sha256 for source in self._of_kind(kind))
        return tuple(keys)

    def stale_sources(self) -> list[Source]:
        self.forget()
        loaders, replacements = registry.all_loaders(), self._draft.replacements
        changed = {source.kind for pair in replacements.values() for source in pair if source}
        users = {kind for kind, loader in loaders.items() if changed.intersection(loader.uses)}
        # A reverted source comes back with the aids of its day.
        suspects = {name: after for name, (_, after) in replacements.items() if after}
        if users:
            suspects |= {name: x for name, x in self._draft.sources.items() if x.kind in users}
        return [
            x for name, x in sorted(suspects.items()) if x.aids != self.keys(loaders[x.kind], name)
        ]

    def _of_kind(self, kind: str) -> list[Source]:
        if kind not in self._by_kind:
            sources = (each for each in self._draft.sources.values() if each.kind == kind)
            self._by_kind[kind] = sorted(sources, key=lambda each: each.name)
        return self._by_kind[kind]

    def _paths(self, kind: str) -> list[Path]:
        return [self._path(source) for source in self._of_kind(kind)]

    def _path(self, source: Source) -> Path:
        if (key := (source.file, source.sha256)) not in self._restored:
            self._restored[key] = restore_files(self._draft, source, self._new_path())
            self.places[self._restored[key]] = Path()
        return self._restored[key] / source.file
