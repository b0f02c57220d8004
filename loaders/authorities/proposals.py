"""The table of proposed joins that `tenseki joins proposals` writes, as a curator fills it in."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from loaders.authorities.decisions import Verdict, as_minted, read_verdict
from loaders.contract import Document, InputLimits, Report, Statements
from loaders.errors import InputError
from loaders.tables import Table, has_columns
from ontology.namespaces import tk
from ontology.nodes import Node, Triple, iri

KIND = "join-proposals"
COLUMNS = ("decision", "uri", "other uri")

_VERDICTS = (Verdict.ACCEPT, Verdict.REJECT)


class PairDecision(NamedTuple):
    one: Node
    other: Node
    are_same: bool

    @property
    def triples(self) -> list[Triple]:
        """A join is stated both ways, so that the usual rule chooses the URI that stays."""
        if self.are_same:
            return [(self.one, tk.joinedTo, self.other), (self.other, tk.joinedTo, self.one)]
        return [(self.one, tk.distinctFrom, self.other)]


def recognises(path: Path, head: bytes) -> bool:
    return has_columns(path, head, *COLUMNS)


def read(document: Document, report: Report) -> Iterator[Statements]:
    for line, decision in read_decisions(document.path, report, document.limits):
        one, other = (as_minted(each, document.minter) for each in decision[:2])
        yield Statements(line, decision._replace(one=one, other=other).triples)


def read_decisions(
    path: Path, report: Report | None = None, limits: InputLimits | None = None
) -> Iterator[tuple[int, PairDecision]]:
    """Each decided row, with its line."""
    seen: dict[frozenset[Node], tuple[int, Verdict]] = {}
    for line, cells in Table(path, COLUMNS, report, limits=limits).records(*COLUMNS):
        if not (verdict := read_verdict(path, line, cells["decision"], _VERDICTS)):
            continue
        one, other = (_uri(path, line, cells[key]) for key in ("uri", "otheruri"))
        if one == other:
            raise InputError(path, line, "both URIs are the same", "Name two things.")
        first_line, first = seen.setdefault(frozenset((one, other)), (line, verdict))
        if first is not verdict:
            cause = "this says {verdict} where line {first_line} says {first}"
            remedy = "Keep one decision for each pair."
            said = {"verdict": str(verdict), "first_line": first_line, "first": str(first)}
            raise InputError(path, line, cause, remedy, **said)
        yield line, PairDecision(one, other, verdict is Verdict.ACCEPT)


def _uri(path: Path, line: int, cell: str) -> Node:
    try:
        return iri(cell)
    except ValueError:
        remedy = "Copy it from the address of its page."
        raise InputError(path, line, "{text!r} is no URI", remedy, text=cell[:80]) from None
