"""Base URIs, and moving a site from one to another."""

from dataclasses import replace
from urllib.parse import urlsplit

from kg.common.progress import Progress
from kg.errors import SiteError
from kg.storage import statements
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.storage.sources import Source
from kg.storage.store import DEFAULT
from kg.workspace import Workspace
from ontology.nodes import iri


def valid_base(url: str) -> str:
    """`url` as a base URI, with the final slash that people leave out."""
    base = url.strip().rstrip("/") + "/"
    try:
        iri(base)
        parts = urlsplit(base)
        plain = parts.hostname and parts.port != 0 and not set("?#@") & set(base)
    except ValueError:
        plain = False
    if not plain or parts.scheme not in ("http", "https"):
        raise SiteError(
            f"{url!r} cannot be a base URI. "
            "Give the site's public address, such as https://kg.example.org/ or "
            "https://example.org/kg/."
        )
    return base


def rebase(site: Workspace, base: str) -> Change | None:
    with site.transaction(base=valid_base(base)) as transaction:
        rebase_sources(transaction.draft, site.progress)
        return transaction.commit(f"rebase {transaction.draft.base}")


def rebase_sources(draft: Draft, progress: Progress) -> None:
    for number, source in enumerate(list(draft.sources.values())):
        progress("Rebasing", number / len(draft.sources))
        draft.put(source.name, rebased(draft, source))


def rebased(draft: Draft, source: Source) -> Source:
    """The source with its IRIs under the draft's base."""
    if source.base == draft.base:
        return source
    move = statements.mover([source.base], draft.base)
    groups = statements.read_groups(draft.files.path(source.statement_file))
    key = draft.files.keep_zipped(statements.serialise(statements.moved(groups, move), DEFAULT))
    graphs = tuple(sorted(map(move, source.graphs)))
    return replace(source, base=draft.base, statement_file=key, graphs=graphs)
