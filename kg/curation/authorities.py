"""Records decisions that are made one at a time, as on a web page, rather than in a table."""

from collections.abc import Sequence

from kg.errors import SiteError
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.scratch import scratch_folder
from kg.storage.statements import mover
from kg.workspace import Workspace
from loaders.authorities.decisions import COLUMNS, KIND, Decision, Verdict, read_decisions
from ontology.nodes import Node, value_of

#: The source that the site writes itself.
SOURCE = "decided-links"


def decide(site: Workspace, decisions: Sequence[Decision], *, author: str) -> Change | None:
    """Add to the site's own table of decisions, or change it, as one revision."""
    with (
        site.transaction(author=author, checker=site.checker()) as transaction,
        scratch_folder() as scratch,
    ):
        draft = transaction.draft
        if SOURCE in draft.sources and draft.sources[SOURCE].kind != KIND:
            raise SiteError(
                f"The source {SOURCE} holds something else. Load it under another name."
            )
        accepted = {each[:2] for each in decisions if each.verdict is not Verdict.REJECT}
        tables = {
            name: _verdicts(draft, name)
            for name, each in draft.sources.items()
            if each.kind == KIND
        }
        own = tables.pop(SOURCE, {}) | {each[:2]: each.verdict for each in decisions}
        for name, verdicts in tables.items():
            if any(verdicts.get(link) is Verdict.REJECT for link in accepted):
                raise SiteError(f"The source {name} rejects that link. Change it there.")
        path = scratch / f"{SOURCE}.csv"
        rows = ((own[link], *map(value_of, link)) for link in sorted(own))
        transaction.load_rows(path, COLUMNS, rows)
        return transaction.commit(f"decide on links ({len(decisions)})")


def _verdicts(snapshot: Snapshot, source: str) -> dict[tuple[Node, Node], Verdict]:
    move = mover(snapshot.header.former_bases, snapshot.base)
    decisions = read_decisions(snapshot.files.path(snapshot.sources[source].sha256))
    return {(move(each.thing), each.candidate): each.verdict for _, each in decisions}
