"""A table of decisions: which thing, which outside URI, and whether the link is accepted."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from loaders.contract import Document, InputLimits, Report, Statements
from loaders.errors import InputError
from loaders.names import find_authority
from loaders.tables import Table, has_columns
from ontology.minting import Minter
from ontology.namespaces import skos
from ontology.nodes import Node, iri, value_of

KIND = "authority-links"
COLUMNS = ("decision", "thing", "candidate")


class Verdict(StrEnum):
    ACCEPT = "accept"
    CLOSE = "close"
    BROADER = "broader"
    REJECT = "reject"


class Decision(NamedTuple):
    thing: Node
    candidate: Node
    verdict: Verdict


_PREDICATES = {
    Verdict.ACCEPT: skos.exactMatch,
    Verdict.CLOSE: skos.closeMatch,
    Verdict.BROADER: skos.broadMatch,
}
# `x` is left out: to some it is a tick, to others a cross.
_WORDS = {
    **{verdict.value: verdict for verdict in Verdict},
    **dict.fromkeys(
        ("accepted", "yes", "y", "true", "○", "〇", "◯", "承認", "採用"), Verdict.ACCEPT
    ),
    **dict.fromkeys(("rejected", "no", "n", "false", "×", "却下", "不採用"), Verdict.REJECT),
}
_UNDECIDED = ("", "?", "保留")


def recognises(path: Path, head: bytes) -> bool:
    return has_columns(path, head, *COLUMNS)


def read(document: Document, report: Report) -> Iterator[Statements]:
    """The accepted links. Nothing of a rejected or undecided one reaches the graph."""
    minter = document.minter
    rejected = {
        (_without_base(as_minted(decision.thing, minter)), decision.candidate): path.name
        for path in document.aids.get(KIND, ())
        for _, decision in read_decisions(path)
        if decision.verdict is Verdict.REJECT
    }
    for line, (given, candidate, verdict) in read_decisions(document.path, report, document.limits):
        if verdict is Verdict.REJECT:
            continue
        thing = as_minted(given, minter)
        if (file := rejected.get((_without_base(thing), candidate))) is None:
            yield Statements(line, [(thing, _PREDICATES[verdict], candidate)])
        elif file != document.path.name:  # An earlier version of this file is on its way out.
            report.warn(line, f"a link is withheld, because {file} rejects it", candidate)


def read_decisions(
    path: Path, report: Report | None = None, limits: InputLimits | None = None
) -> Iterator[tuple[int, Decision]]:
    """Each decided row, with its line."""
    seen: dict[tuple[Node, Node], tuple[int, Verdict]] = {}
    for line, cells in Table(path, COLUMNS, report, limits=limits).records(*COLUMNS):
        if decision := _decision(path, line, cells):
            first_line, verdict = seen.setdefault(decision[:2], (line, decision.verdict))
            if verdict is not decision.verdict:
                cause = f"this says {decision.verdict} where line {first_line} says {verdict}"
                raise InputError(path, line, cause, "Keep one decision for each link.")
            yield line, decision


def outside_uri(text: str) -> Node:
    """An authority's URI for a thing, given that or the address of its page.

    Raises `ValueError` for anything but an HTTP URI or a prefixed id such as `wd:Q30`.
    """
    text = text.strip().removeprefix("<").removesuffix(">")
    known = find_authority(text) if len(text.split()) == 1 else None
    if known and known.uri:
        return known.uri
    if not text.startswith(("http://", "https://")):
        raise ValueError(text)
    return iri(
        text.replace("https://vocab.getty.edu/", "http://vocab.getty.edu/").replace(
            "getty.edu/page/", "getty.edu/"
        )
    )


def as_minted(thing: Node, minter: Minter) -> Node:
    try:
        return iri(minter.as_minted(value_of(thing)))
    except ValueError:
        return thing


def _without_base(thing: Node) -> str:
    """One file may have been written before the site moved, and another after."""
    return thing.partition("/id/")[2] or thing


def read_verdict(
    path: Path, line: int, cell: str, allowed: Sequence[Verdict] = tuple(Verdict)
) -> Verdict | None:
    """None for a row that is not decided yet."""
    word = unicodedata.normalize("NFKC", cell).casefold()
    if word in _UNDECIDED:
        return None
    if _WORDS.get(word) not in allowed:
        cause, remedy = "{text!r} is no decision", "Write one of {words}, or leave it empty."
        raise InputError(path, line, cause, remedy, text=cell[:40], words=", ".join(allowed))
    return _WORDS[word]


def _decision(path: Path, line: int, cells: Mapping[str, str]) -> Decision | None:
    verdict = read_verdict(path, line, cells["decision"])
    if not verdict or (not cells["candidate"] and verdict is Verdict.REJECT):
        return None
    try:
        thing = iri(cells["thing"])
    except ValueError:
        cause = f"the thing {cells['thing'][:80]!r} is no URI"
        raise InputError(path, line, cause, "Copy it from the address of its page.") from None
    try:
        return Decision(thing, outside_uri(cells["candidate"]), verdict)
    except ValueError:
        cause = f"the candidate {cells['candidate'][:80]!r} is no URI"
        raise InputError(path, line, cause, "Give one whole URI, beginning with http.") from None
