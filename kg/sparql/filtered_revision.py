"""A revision as one selection sees it, so that any query or page can be narrowed unchanged.

Its default graph lacks the claims and links that are not selected, and has the plain triples of
just the claims that are. It is a clone among the site's revisions, and is pruned as one is.
"""

import threading
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

from kg.claims.triples import plain_triples
from kg.common.formats import Write
from kg.errors import SiteError
from kg.judgements.filter import STANDING, JudgementFilter
from kg.judgements.status import KINDS, decisions
from kg.settings import Settings
from kg.sparql.worker import Runner, Task
from kg.storage import disk
from kg.storage.draft import clone
from kg.storage.entailment import Entailment
from kg.storage.pointers import remove_unless_read
from kg.storage.revision import Revision
from kg.storage.scratch import cache_folder
from kg.storage.store import DEFAULT, Store
from ontology.minting import digest
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple

_KEPT = 16
_SUFFIX = ".selection"
# A task takes about a millisecond for each, and must end within the limits of a query.
_JUDGEMENTS_PER_TASK = 3_000

_making: WeakValueDictionary[Path, threading.Semaphore] = WeakValueDictionary()


class _Narrowed(Revision):
    def __init__(self, path: Path, whole: Revision) -> None:
        super().__init__(path)
        # Held, as its files may be links to this one's.
        self._whole = whole


def filtered_revision(
    revision: Revision, selection: JudgementFilter, run: Runner | None = None
) -> Revision:
    """Made on first use: by `run`, or else in this process."""
    if not selection:
        return revision
    holders = selection.holders(revision)
    whose = ["*"] if holders is None else sorted(holders)
    key = digest(*sorted(selection.statuses or STANDING), *whose, length=20)
    try:
        path = _home(revision) / f"{revision.id}.{key}{_SUFFIX}"
        # A reader who tires of waiting and asks again does not begin it again.
        with _making.setdefault(path, threading.Semaphore()):
            with suppress(FileNotFoundError):
                return _Narrowed(path, revision)
            return _make(revision, selection, path, run or _run_here)
    except OSError as error:
        cause = error.strerror or "its store cannot be written"
        raise SiteError(f"The selection cannot be prepared ({cause}). Free some space.") from error


def _home(revision: Revision) -> Path:
    """The site's folder of revisions; or if that is read-only, one in a stand-in for the site."""
    site = revision.path.parents[1]
    root = cache_folder(site)
    if root != site:
        (root / "revisions").mkdir(exist_ok=True)
        with suppress(FileExistsError):
            (root / "files").symlink_to(site / "files")
    return root / "revisions"


def _make(revision: Revision, selection: JudgementFilter, path: Path, run: Runner) -> Revision:
    with disk.held_folder(path.parent, "narrowing-") as unfinished:
        clone(revision.path, unfinished, symbolic=path.parents[1] != revision.path.parents[1])
        for task in _tasks(revision, selection, unfinished / "store"):
            run(revision, task, _discard)
        disk.sync_tree(unfinished)
        with suppress(FileNotFoundError):
            kept = sorted(path.parent.glob(f"*{_SUFFIX}"), key=lambda each: each.stat().st_mtime)
            for old in kept[: 1 - _KEPT]:
                remove_unless_read(old)
        # It fails if another process has made the same meanwhile.
        with suppress(OSError):
            unfinished.rename(path)
        return _Narrowed(path, revision)


def _tasks(revision: Revision, selection: JudgementFilter, store: Path) -> Iterator[Task]:
    """Hiding comes first, as a claim that is shown may give the same triple as one that is not."""
    is_selected, graph = selection.test(revision), revision.default
    hidden: list[Node] = []
    shown: list[Node] = []
    for judgement in {each for kind in KINDS for each in graph.subjects(rdf.type, kind)}:
        (shown if is_selected(judgement) else hidden).append(judgement)
    for work, judgements in ((_hide, hidden), (_show, shown)):
        for start in range(0, len(judgements), _JUDGEMENTS_PER_TASK):
            yield partial(work, store, judgements[start : start + _JUDGEMENTS_PER_TASK])


def _hide(path: Path, judgements: list[Node], revision: Revision, _: Settings, __: Write) -> None:
    graph, entailment = revision.default, Entailment(revision.stated)
    accepted = [each for each in judgements if graph.has(each, tk.status, tk.accepted)]
    originals = revision.substitution.originals
    # What a catalogue states outright stays, whoever else claims it.
    gone = {
        triple
        for triple in _following_from(revision, accepted, entailment)
        if not any(any(originals(revision.asserted, x)) for x in entailment.premises(triple))
    }
    for judgement in judgements:
        for node in (judgement, *decisions(revision, judgement)):
            gone.update(graph.triples(node), graph.triples(o=node))
    with closing(Store(path, writable=True)) as store:
        store.remove((*triple, DEFAULT) for triple in gone)
        store.save()


def _show(path: Path, judgements: list[Node], revision: Revision, _: Settings, __: Write) -> None:
    if gained := _following_from(revision, judgements, Entailment(revision.stated)):
        with closing(Store(path, writable=True)) as store:
            store.add((*triple, DEFAULT) for triple in gained)
            store.save()


def _following_from(revision: Revision, claims: list[Node], entailment: Entailment) -> set[Triple]:
    plain = {triple for claim in claims for triple in plain_triples(revision, claim)}
    return {
        each
        for triple in revision.substitution.apply(plain)
        for each in entailment.consequences(triple)
    }


def _run_here(revision: Revision, task: Task, write: Write) -> None:
    task(revision, Settings(), write)


def _discard(_: bytes) -> None:
    pass
