"""The table in which a curator decides. Loading it as a source publishes the accepted links."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from kg.authorities.candidates import CandidateList
from kg.storage.revision import Snapshot
from kg.storage.statements import mover
from loaders.authorities.decisions import COLUMNS, KIND, Verdict, candidate_of, read_decisions
from loaders.authorities.entries import Entry
from loaders.tables import Table, header_key, write_csv
from ontology.nodes import iri, value_of

# What each run works out anew. Every other column is the curator's.
_FOUND = (
    "name",
    "kind",
    "heading",
    "reading",
    "life",
    "description",
    "authority",
    "score",
    "reasons",
)
_HEADERS = ("decision", *_FOUND, "candidate", "thing", "note")

_Row = dict[str, str]


class Review:
    """Holds every earlier decision and note as well, so that loading it again loses none."""

    def __init__(self, snapshot: Snapshot, unfinished: Path | None = None) -> None:
        """`unfinished` is the table about to be replaced, whose edits may not be loaded yet."""
        self._headers = {header_key(header): header for header in _HEADERS}
        self._move = mover(snapshot.header.former_bases, snapshot.base)
        self._earlier: dict[str, dict[str, _Row]] = defaultdict(dict)
        sources = [source for source in snapshot.sources.values() if source.kind == KIND]
        for source in sources:
            self._recall(snapshot.files.path(source.sha256), overrides=False)
        if unfinished and unfinished.exists() and unfinished.stat().st_size:
            self._recall(unfinished, overrides=True)

    def csv(self, findings: Iterable[CandidateList]) -> str:
        """Things with candidates come first, and those with no match last."""
        earlier = {thing: dict(rows) for thing, rows in self._earlier.items()}
        rows = []
        for finding in sorted(findings, key=lambda each: (not each.candidates, not each.failures)):
            thing = finding.thing
            own = earlier.pop(value_of(thing.node), {})
            about = {"thing": value_of(thing.node), "name": thing.names[0], "kind": thing.kind}
            rows += [{**own.pop(row["candidate"], {}), **about, **row} for row in _rows(finding)]
            rows += own.values()
        rows += (row for own in earlier.values() for row in own.values())
        text = io.StringIO(newline="")
        cells = ([_cell(key, row.get(key, "")) for key in self._headers] for row in rows)
        write_csv(text, list(self._headers.values()), cells)
        return text.getvalue()

    def _recall(self, path: Path, *, overrides: bool) -> None:
        verdicts = {line: decision.verdict for line, decision in read_decisions(path)}
        table = Table(path, COLUMNS)
        self._headers |= {
            header_key(h): h for h in table.headers if header_key(h) not in self._headers
        }
        for line, row in table.records():
            row["decision"] = verdicts.get(line, row["decision"])
            with suppress(ValueError):
                row["thing"] = value_of(self._move(iri(row["thing"])))
                row["candidate"] = value_of(candidate_of(row))
            rows = self._earlier[row["thing"]]
            if not _is_edited(row):
                if overrides:
                    rows.pop(row["candidate"], None)
            elif overrides or rows.get(row["candidate"], {}).get("decision") != Verdict.REJECT:
                rows[row["candidate"]] = row


def _is_edited(row: _Row) -> bool:
    typed_in = bool(row["candidate"]) and not row.get("authority")
    return typed_in or any(row[key] for key in row.keys() - {*_FOUND, "candidate", "thing"})


def _rows(finding: CandidateList) -> Iterator[_Row]:
    seen = set()
    for candidate in finding.candidates:
        entry = candidate.entry
        for uri in entry.uris:
            if uri not in seen:
                seen.add(uri)
                yield {
                    "candidate": value_of(uri),
                    "heading": entry.heading,
                    "reading": "|".join(entry.readings),
                    "life": _life(entry),
                    "description": entry.description,
                    "authority": candidate.authority,
                    "score": str(candidate.score),
                    "reasons": "; ".join(map(str, candidate.reasons)),
                }
    remarks = [f"{name} did not answer: {cause}" for name, cause in finding.failures.items()]
    if finding.no_match and not finding.candidates:
        remarks.append(f"no match in {', '.join(finding.no_match)}")
    if remarks:
        yield {"candidate": "", "reasons": "; ".join(remarks)}


def _life(entry: Entry) -> str:
    """In words, because a spreadsheet would take 1801-1812 for a date or a sum."""
    years = (("b.", entry.born), ("d.", entry.died))
    return ", ".join(
        f"{word} {year}" if year > 0 else f"{word} {1 - year} B.C."
        for word, year in years
        if year is not None
    )


def _cell(key: str, text: str) -> str | int:
    return int(text) if key == "score" and text.removeprefix("-").isdecimal() else text
