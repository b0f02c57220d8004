"""Records decisions that are made one at a time, as on a web page, rather than in a table."""

from collections.abc import Mapping, Sequence

from kg.curation.authority_queue import queued_candidates
from kg.curation.queues import stale
from kg.errors import SiteError
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.scratch import scratch_folder
from kg.storage.statements import mover
from kg.workspace import Workspace
from loaders.authorities.decisions import COLUMNS, DETAILS, KIND, Decision, Verdict, read_decisions
from ontology.nodes import Node, value_of

#: The source that the site writes itself.
SOURCE = "decided-links"


def decide(
    site: Workspace,
    decisions: Sequence[Decision],
    *,
    author: str,
    seen: Mapping[tuple[Node, Node], Verdict | None] | None = None,
) -> Change | None:
    """Add to the site's own table of decisions, or change it, as one revision.

    Each link in `seen` must still have that verdict, or nothing is decided.
    """
    with (
        site.transaction(author=author, checker=site.checker()) as transaction,
        scratch_folder() as scratch,
    ):
        draft = transaction.draft
        if SOURCE in draft.sources and draft.sources[SOURCE].kind != KIND:
            message = "The source {name} holds something else. Load it under another name."
            raise SiteError(message, name=SOURCE)
        queued = {(each.thing, each.candidate): each for each in queued_candidates(draft)}
        for link, verdict in (seen or {}).items():
            if link not in queued or queued[link].verdict is not verdict:
                raise stale()
        accepted = {each[:2] for each in decisions if each.verdict is not Verdict.REJECT}
        tables = {
            name: _verdicts(draft, name)
            for name, each in draft.sources.items()
            if each.kind == KIND
        }
        own = tables.pop(SOURCE, {}) | {each[:2]: each.verdict for each in decisions}
        for name, verdicts in tables.items():
            if any(verdicts.get(link) is Verdict.REJECT for link in accepted):
                raise SiteError("The source {name} rejects that link. Change it there.", name=name)
        path = scratch / f"{SOURCE}.csv"
        cells = {link: queued[link].cells if link in queued else {} for link in own}
        rows = (
            (own[link], *map(value_of, link), *(cells[link].get(each, "") for each in DETAILS))
            for link in sorted(own)
        )
        transaction.load_rows(path, (*COLUMNS, *DETAILS), rows)
        return transaction.commit(f"decide on links ({len(decisions)})")


def _verdicts(snapshot: Snapshot, source: str) -> dict[tuple[Node, Node], Verdict]:
    move = mover(snapshot.header.former_bases, snapshot.base)
    decisions = read_decisions(snapshot.files.path(snapshot.sources[source].sha256))
    return {(move(each.thing), each.candidate): each.verdict for _, each in decisions}
