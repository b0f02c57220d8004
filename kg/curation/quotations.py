"""Stores the quotations that the program finds, as claims for a curator to review."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from kg.accounts import program
from kg.claims.triples import OBJECT, SUBJECT, ends
from kg.curation import review
from kg.curation.edits import editing
from kg.judgements.status import decisions
from kg.quotations.quotes import Quote, quotes_between, ranges_of, texts_to_compare
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.texts import outline_of
from kg.texts.ranges import quotation
from kg.workspace import Workspace
from loaders.claims.statements import Proposition, Term, Wording, read_certainty
from ontology.minting import TextRange
from ontology.namespaces import tk, xsd
from ontology.nodes import Node, typed, value_of

_FINDER = program("quotes")


class Found(NamedTuple):
    quoted: TextRange
    quoting: TextRange
    score: float
    #: `high`, `medium` or `low`.
    certainty: str = "medium"
    evidence: str = ""


def propose_quotations(
    site: Workspace,
    found: Iterable[Found],
    *,
    between: tuple[Collection[Node], Collection[Node]],
) -> Change | None:
    """Make the program's claims about the quoted and the quoting texts `between` these ones.

    What it proposed before and still finds is left as it is, so a rejected claim stays rejected.
    What it no longer finds is removed, unless somebody has reviewed or answered it.
    """
    with editing(site, _FINDER, "") as edit:
        revision, minter = edit.revision, edit.revision.minter
        earlier = dict(_earlier(revision, *between))
        known = {pair: claim for claim, pair in earlier.items()}
        kept, count = set(), 0
        for each in found:
            pair = (_now(revision, each.quoted), _now(revision, each.quoting))
            quoting, quoted = _term(revision, each.quoting), _term(revision, each.quoted)
            proposition = Proposition(quoting, tk.quotes, quoted)
            claim = known.get(pair) or minter.shared("claim", proposition.key(minter))
            if claim not in earlier and claim not in kept:
                wording = Wording(proposition, each.evidence, read_certainty(each.certainty))
                score = (claim, tk.score, typed(f"{each.score:.3f}", xsd.decimal))
                review.add(
                    edit, minter.graph("quotations"), claim, [*wording.triples(claim), score]
                )
                count += 1
            kept.add(claim)
        gone = [each for each in earlier.keys() - kept if not _is_answered(revision, each)]
        for claim in gone:
            review.delete(edit, claim, versions=None)
        edit.summary = f"propose {count:,} quotations" + (f", drop {len(gone):,}" if gone else "")
    return edit.change


def _earlier(
    snapshot: Snapshot, quoted: Collection[Node], quoting: Collection[Node]
) -> Iterator[tuple[Node, tuple[Node | None, ...]]]:
    graph = snapshot.asserted
    for claim in graph.subjects(tk.holder, _FINDER.node(snapshot.minter)):
        given = (graph.value(claim, side.given) for side in (OBJECT, SUBJECT))
        source, other = (TextRange.from_node(each) if each else None for each in given)
        if source and other and source.text in quoted and other.text in quoting:
            yield (
                claim,
                tuple(min(ends(snapshot, claim, x), default=None) for x in (OBJECT, SUBJECT)),
            )


def _now(snapshot: Snapshot, cited: TextRange) -> Node:
    quoted = quotation(snapshot, cited)
    return (quoted.current if quoted and quoted.current else cited).node


def _term(snapshot: Snapshot, cited: TextRange) -> Term:
    outline = outline_of(snapshot, cited.text)
    source = value_of(cited.text).removeprefix(f"{snapshot.base}id/text/")
    taisho = outline.taisho(cited.start, cited.end) if outline else None
    return Term(cited.node, str(taisho) if taisho else f"{source} {cited.start}-{cited.end}")


def _is_answered(snapshot: Snapshot, claim: Node) -> bool:
    answers = (snapshot.asserted.has(None, each, claim) for each in (tk.supports, tk.disputes))
    return bool(decisions(snapshot, claim)) or any(answers)


def propose_quotes(site: Workspace, source: str, other: str) -> tuple[list[Quote], Change | None]:
    """Find the quotations, and make them the program's claims about these texts."""
    quoted, quoting = texts_to_compare(site.revision(), source, other)
    quotes = list(quotes_between(quoted, quoting))
    found = [Found(*ranges_of(each), each.score, each.certainty) for each in quotes]
    return quotes, propose_quotations(site, found, between=(quoted.keys(), quoting.keys()))
