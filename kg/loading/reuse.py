"""Spares reading again the parts of a file that nothing has changed.

A part's fingerprint covers all that its statements depend on, the code included. The site's cache
notes which member of the statement file each fingerprint gave; losing that costs only time.
"""

import hashlib
import io
import json
import pickle
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import loaders
from kg.errors import DamageError
from kg.loading.jobs import Job
from kg.loading.tasks import Outcome, Part, Task
from kg.storage.draft import Draft
from kg.storage.files import sha256_of
from kg.storage.gzip_members import Member, members_of
from kg.storage.sources import Source
from loaders.contract import BAD_RECORD
from loaders.errors import InputWarning
from ontology.minting import digest

_CODE_SUFFIXES = (".py", ".json", ".toml", ".ttl", ".txt", ".csv")


@cache
def code_digest() -> str:
    """Differs between two installations that might read a file differently."""
    root, sha256 = Path(loaders.__file__).parents[1], hashlib.sha256()
    for package in ("kg", "loaders", "ontology"):
        for path in sorted((root / package).rglob("*")):
            if path.suffix in _CODE_SUFFIXES:
                sha256.update(path.read_bytes())
    return digest(sha256.hexdigest(), unicodedata.unidata_version)


def as_parts(task: Task, survey: object, parts: Iterable[object]) -> Iterator[Part]:
    document, header, pickled = task.document, task.header, _pickled(survey)
    inputs = (
        (code_digest(), task.kind, header.base, header.former_bases),
        (document.name, document.path.name, document.limits),
        document.mapping and sha256_of(document.mapping),
        {kind: [(x.name, sha256_of(x)) for x in paths] for kind, paths in document.aids.items()},
    )
    key = hashlib.sha256(repr(inputs).encode() + pickled).hexdigest()
    return (Part(pickled, _pickled(each), key) for each in parts)


def _pickled(value: object) -> bytes:
    pickler = pickle.Pickler(file := io.BytesIO())
    # With no memo, equal values give equal bytes, whichever of them are the same object.
    pickler.fast = True
    pickler.dump(value)
    return file.getvalue()


class Result(NamedTuple):
    """All that a task gave."""

    statements: Member
    cases: Member | None
    outcome: Outcome


class EarlierParts:
    """The parts of one source as it was last read."""

    def __init__(self, draft: Draft, job: Job) -> None:
        self._path = draft.path.parents[1] / "cache" / "parts" / f"{digest(job.name)}.json"
        self._file = str(job.path)
        self._may_skip = job.skip_bad_records
        self._asked: list[str] = []
        self._found: dict[str, Result] = {}
        if held := draft.sources.get(job.name):
            with suppress(DamageError, OSError, ValueError, TypeError):
                self._found = dict(self._read(draft, held))

    def find(self, part: Part) -> Result | None:
        self._asked.append(hashlib.sha256(part.reader_key.encode() + part.content).hexdigest())
        return self._found.get(self._asked[-1])

    def remember(self, members: Sequence[Member], outcomes: Sequence[Outcome], spare: Path) -> None:
        """Note what each part that was asked for gave. `spare` is a free path in the site."""
        if len(outcomes) > 1:
            entries = zip(self._asked, members, outcomes, strict=True)
            spare.write_text(json.dumps([self._entry(*each) for each in entries]))
            self._path.parent.mkdir(parents=True, exist_ok=True)
            spare.replace(self._path)

    def _entry(self, fingerprint: str, member: Member, outcome: Outcome) -> Sequence[Any]:
        warnings = [
            (None if x.file == self._file else x.file, x.message, x.count, x.examples, x.omitted)
            for x in outcome.warnings
        ]
        return (
            fingerprint,
            member.sha256,
            outcome.statements,
            outcome.graphs,
            warnings,
            outcome.settled,
            outcome.cases,
        )

    def _read(self, draft: Draft, held: Source) -> Iterator[tuple[str, Result]]:
        entries = json.loads(self._path.read_bytes())
        kept = (draft.files.path(key) for key in (held.statement_file, held.cases) if key)
        members = {member.sha256: member for path in kept for member in members_of(path)}
        for fingerprint, sha256, count, graphs, noted, settled, cases in entries:
            is_allowed = self._may_skip or all(each[1] != BAD_RECORD for each in noted)
            if is_allowed and sha256 in members and (not cases or cases in members):
                warnings = [
                    InputWarning(
                        file or self._file, message, times, tuple(map(tuple, first)), omitted
                    )
                    for file, message, times, first, omitted in noted
                ]
                outcome = Outcome(count, graphs, warnings, settled, [], [], cases)
                yield fingerprint, Result(members[sha256], members.get(cases), outcome)
