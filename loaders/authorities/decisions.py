"""A table of decisions: which thing, which outside URI, and whether the link is accepted."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue.things import reading
from loaders.contract import Document, InputLimits, Report, Statements
from loaders.errors import InputError
from loaders.names import find_authority, life_triples
from loaders.tables import Table, has_columns
from ontology.minting import Minter
from ontology.namespaces import dcndl, skos
from ontology.nodes import Node, Triple, iri, value_of

KIND = "authority-links"
COLUMNS = ("decision", "thing", "candidate")
#: What an accepted link brings with it, and the kind of thing, on which that depends.
DETAILS = ("kind", "life", "reading")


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
_KIND_IN_URI = re.compile("/id/(agent|place|work)/")
_NDL_ENTITY, _NDL_RECORD = (f"<http://id.ndl.go.jp/auth/{x}/" for x in ("entity", "ndlna"))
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
    rows = _decided_rows(document.path, report, document.limits)
    for line, (given, candidate, verdict), cells in rows:
        if verdict is Verdict.REJECT:
            continue
        thing = as_minted(given, minter)
        if (file := rejected.get((_without_base(thing), candidate))) is None:
            details = _details(minter, thing, cells) if verdict is Verdict.ACCEPT else []
            yield Statements(line, [(thing, _PREDICATES[verdict], candidate), *details])
        elif file != document.path.name:  # An earlier version of this file is on its way out.
            report.warn(line, f"a link is withheld, because {file} rejects it", candidate)


def _details(minter: Minter, thing: Node, cells: Mapping[str, str]) -> list[Triple]:
    readings = filter(None, map(str.strip, cells.get("reading", "").split("|")))
    events = cells.get("life", "").split(", ") if _kind(cells) == "agent" else ()
    return [
        *((thing, dcndl.transcription, reading(each)) for each in readings),
        *(triple for each in events for triple in life_triples(minter, thing, each)),
    ]


def read_decisions(
    path: Path, report: Report | None = None, limits: InputLimits | None = None
) -> Iterator[tuple[int, Decision]]:
    """Each decided row, with its line."""
    return ((line, decision) for line, decision, _ in _decided_rows(path, report, limits))


def _decided_rows(
    path: Path, report: Report | None, limits: InputLimits | None
) -> Iterator[tuple[int, Decision, dict[str, str]]]:
    seen: dict[tuple[Node, Node], tuple[int, Verdict]] = {}
    for line, cells in Table(path, COLUMNS, report, limits=limits).records(*COLUMNS):
        if decision := _decision(path, line, cells):
            first_line, verdict = seen.setdefault(decision[:2], (line, decision.verdict))
            if verdict is not decision.verdict:
                cause = f"this says {decision.verdict} where line {first_line} says {verdict}"
                raise InputError(path, line, cause, "Keep one decision for each link.")
            yield line, decision, cells


def candidate_of(cells: Mapping[str, str]) -> Node:
    """Raises `ValueError` for a row that has none."""
    return outside_uri(cells["candidate"], _kind(cells))


def _kind(cells: Mapping[str, str]) -> str | None:
    in_uri = _KIND_IN_URI.search(cells["thing"])
    return in_uri[1] if in_uri else cells.get("kind") or None


def outside_uri(text: str, kind: str | None = None) -> Node:
    """An authority's URI for a thing, given that or the address of its page.

    Raises `ValueError` for anything but an HTTP URI or a prefixed id such as `wd:Q30`.
    """
    text = text.strip().removeprefix("<").removesuffix(">")
    known = find_authority(text) if len(text.split()) == 1 else None
    if known and known.uri:
        # NDL has a record of everything, but an entity only for agents and for some works.
        is_record = kind in ("place", "term") or (kind == "work" and "/ndlna/" in text)
        return Node(known.uri.replace(_NDL_ENTITY, _NDL_RECORD)) if is_record else known.uri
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
        return Decision(thing, candidate_of(cells), verdict)
    except ValueError:
        cause = f"the candidate {cells['candidate'][:80]!r} is no URI"
        raise InputError(path, line, cause, "Give one whole URI, beginning with http.") from None
