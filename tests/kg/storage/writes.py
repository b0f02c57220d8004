"""Numbered writes, and how to tell which of them a site holds."""

import re
from typing import NamedTuple
from unittest.mock import patch

from kg.accounts import Accounts, Role, program
from kg.common.progress import silent
from kg.curation.edits import editing
from kg.storage import store
from kg.storage.files import Files
from kg.storage.folder import SiteFolder
from kg.storage.inventory import INVENTORY, read_inventory, require_whole
from kg.storage.pointers import number_of
from kg.storage.verification import verify_history
from ontology.namespaces import rdfs
from ontology.nodes import iri, literal
from tests.support import column
from tests.support.sites import OpenSite
from tests.support.tei import tei


def files(site, n):
    """Two sources, beside the site, that say `n`. Each load of them replaces the last."""
    text, data = site.path.with_name("text.xml"), site.path.with_name("data.ttl")
    text.write_text(tei(f"<p>巻{n}終</p>"), encoding="utf-8")
    data.write_text(f'<x:data> <x:says> "{n}" .')
    return text, data


def load(site, n):
    site.load(*files(site, n), replace=True)


def as_if_large():
    """Has a load go through the bulk loader, and its store be flushed and compacted."""
    return patch.object(store, "_BULK_FROM_QUADS", 10)


def bulk_load(site, n):
    with as_if_large():
        load(site, n)


def edit(site, n):
    # A program's edit skips the check, which is slow and writes nothing.
    with editing(site, program("notes"), f"edit {n}") as change:
        graph = change.revision.minter.graph("curated")
        change.add(graph, [(iri(f"x:note{n}"), rdfs.comment, literal(f"注{n}了"))])


def update(n):
    """The same edit in SPARQL."""
    return f'INSERT DATA {{ <x:note{n}> rdfs:comment "注{n}了" }}'


def curators_headers(site):
    """For sending an update, as a new account."""
    accounts = Accounts(site.path)
    accounts.add("cur", Role.CURATOR)
    token = accounts.issue_token("cur")
    return {"authorization": f"Bearer {token}", "content_type": "application/sparql-update"}


class State(NamedTuple):
    number: int
    loaded: int
    notes: frozenset

    def after(self, write, n):
        if write is not edit:
            return self._replace(number=self.number + 1, loaded=n)
        return self._replace(number=self.number + 1, notes=self.notes | {n})


def state_of(path, release=None):
    """What a site holds, litter and all, once its store, index, files and log agree on it."""
    with patch.object(SiteFolder, "clear_leftovers"):
        site = OpenSite(path)
    revision = site.revision(release)
    # As `verify`, but without opening each store again.
    verify_history(site.folder, silent)
    require_whole(revision.path, thorough=True)
    (loaded,) = column(site, "SELECT ?n { <x:data> <x:says> ?n }", release=release)
    graph = revision.minter.graph("curated")
    notes = column(site, f"SELECT ?o {{ GRAPH {graph} {{ ?s ?p ?o }} }}", release=release)

    def found(phrase, scope):
        return site.search(phrase, scope=scope, release=release, limit=0).total

    assert (found("巻", "text"), found(f"巻{loaded}終", "text")) == (1, 1)
    assert found("了", "note") == len(notes)
    assert str(site.text("text", release=release)).strip() == f"巻{loaded}終"
    assert f'"{loaded}"' in revision.files.path(revision.source("data").sha256).read_text()
    entries = list(map(site.folder.history.read, range(1, revision.header.number + 1)))
    assert sum(bool(entry.change.patch) for entry in entries) == len(notes)
    assert [x.change.sources["data"].after for x in entries if x.change.sources][-1] == (
        revision.source("data")
    )
    return State(len(entries), int(loaded), frozenset(int(each[1:-1]) for each in notes))


def litter(path):
    """The files and revisions in a site that no revision in use has any need of."""
    folder = SiteFolder(path)
    current = folder.revisions / folder.pointer.read()
    revisions = [current, *(folder.released.revisions / id for id in folder.releases().values())]
    numbers = range(1, number_of(current.name) + 1)
    keys = {key for number in numbers for key in folder.history.read(number).kept}
    needed = {
        *(each / name for each in revisions for name in (INVENTORY, *read_inventory(each))),
        *map(Files(folder.files).path, keys),
        *map(folder.history.path, numbers),
    }
    lasting = re.compile(
        r"CURRENT|FORMAT|REPLICA|lock|tenseki\.toml|releases/\w+|accounts/\w.*|cache/(?!.*\.tmp).*"
        r"|(revisions|released)/[^/]+/(store/(LOCK|LOG)|search/[^/]+/\.[^/]+\.(json|lock))"
    )
    found = {each for each in path.rglob("*") if each.is_file()} - needed
    found |= set(path.glob("re*/*/")) - set(revisions) - set(path.glob("releases/*"))
    names = (each.relative_to(path).as_posix() for each in found)
    return sorted(name for name in names if not lasting.fullmatch(name))
