"""Asks authorities about things, and gathers the ranked candidates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol
from urllib.parse import urlsplit

from kg.authorities.cache import Cache
from kg.authorities.client import Client, NoAnswerError, RequestPolicy
from kg.authorities.name_forms import spellings
from kg.authorities.scores import Candidate, loose_key, rank
from kg.authorities.services import SERVICES, TooManyError
from kg.authorities.things import Thing
from kg.common.paths import lies_in
from kg.common.progress import Progress, silent
from kg.errors import InputError, TensekiError
from loaders.authorities.entries import Entry, Kind, parse_heading
from loaders.authorities.files import is_authority_file, read_entries
from loaders.contract import Report
from loaders.errors import InputWarning
from ontology.nodes import value_of

_THINGS_AT_ONCE = 20
_NAMES_PER_THING = 6
_LONGEST_NAME = 60
_CANDIDATES_PER_AUTHORITY = 5
_FAILURES_BEFORE_GIVING_UP = 3


@dataclass(frozen=True)
class Answer:
    entries: Sequence[Entry]
    #: Why there may be more entries than these.
    failure: str | None = None


class Authority(Protocol):
    name: str
    warnings: list[InputWarning]

    def look_up(self, things: Sequence[Thing]) -> dict[Thing, Answer]:
        """What it has under the names of those things that it is asked about."""


@dataclass(frozen=True)
class CandidateList:
    thing: Thing
    #: The best first.
    candidates: list[Candidate]
    #: The authorities that answered in full and have no candidate.
    no_match: list[str]
    #: Why each of the others did not answer.
    failures: dict[str, str]


def find_candidates(
    things: Sequence[Thing], authorities: Sequence[Authority], progress: Progress = silent
) -> Iterator[CandidateList]:
    """A finding for each thing that some authority was asked about."""
    for start in range(0, len(things), _THINGS_AT_ONCE):
        progress("Looking up", start / len(things))
        batch = things[start : start + _THINGS_AT_ONCE]
        answers = [(authority.name, authority.look_up(batch)) for authority in authorities]
        for thing in batch:
            if own := [(name, answer[thing]) for name, answer in answers if thing in answer]:
                yield _finding(thing, own)


def _finding(thing: Thing, answers: list[tuple[str, Answer]]) -> CandidateList:
    finding = CandidateList(thing, [], [], {})
    for name, answer in answers:
        ranked = rank(thing, name, answer.entries)
        finding.candidates.extend(ranked[:_CANDIDATES_PER_AUTHORITY])
        if answer.failure:
            finding.failures[name] = answer.failure
        elif not ranked:
            finding.no_match.append(name)
    finding.candidates.sort(key=lambda candidate: -candidate.score)
    return finding


def open_authorities(names: Sequence[str], manners: RequestPolicy, cache: Cache) -> list[Authority]:
    """Each name is a service, a service at another address as `ndl=URL`, a file or a folder."""
    authorities: list[Authority] = []
    for text in dict.fromkeys(names):
        name, is_moved, endpoint = text.partition("=")
        if name in SERVICES:
            endpoint = _valid_endpoint(endpoint) if is_moved else SERVICES[name].endpoint
            own_hosts = () if is_moved else (urlsplit(SERVICES[name].namespace).netloc,)
            client = Client(endpoint, manners, cache, own_hosts)
            authorities.append(RemoteAuthority(name, client, cache))
        else:
            authorities += map(LocalAuthority, _authority_files(Path(text)))
    return authorities


def _valid_endpoint(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if is_web and url.isascii() and not parts.query:
            return url
    except ValueError:
        pass
    raise TensekiError(f"{url!r} is no endpoint. Give an http or https URL with no query string.")


def _authority_files(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    inside = (each for each in sorted(path.glob("*")) if each.is_file() and lies_in(each, path))
    files = list(filter(is_authority_file, inside))
    if not files:
        cause = "there is no authority file here" if path.is_dir() else "there is no such file"
        remedy = f"Name a table with the columns name and uri, or one of {', '.join(SERVICES)}."
        raise InputError(path, None, cause, remedy)
    return files


class LocalAuthority:
    def __init__(self, path: Path) -> None:
        self.name = path.stem
        self._index: dict[str, list[Entry]] = defaultdict(list)
        self._kinds: set[Kind | None] = set()
        report = Report(path)
        for entry in read_entries(path, report):
            self._kinds.add(entry.kind)
            for key in {
                loose_key(parse_heading(each)) for each in (entry.heading, *entry.variants)
            }:
                self._index[key].append(entry)
        self.warnings = report.warnings

    def look_up(self, things: Sequence[Thing]) -> dict[Thing, Answer]:
        return {
            thing: Answer(
                [
                    entry
                    for heading in (*thing.headings, *thing.readings)
                    for entry in self._index.get(loose_key(heading), ())
                ]
            )
            for thing in things
            if self._kinds & {None, thing.kind}
        }


class RemoteAuthority:
    def __init__(self, name: str, client: Client, cache: Cache) -> None:
        self.name = name
        self.warnings: list[InputWarning] = []
        self._service = SERVICES[name]
        self._client = client
        self._cache = cache
        self._failed: dict[tuple[Kind, str], str] = {}
        self._partial: dict[tuple[Kind, str], Sequence[Entry]] = {}
        self._failures_in_a_row: list[str] = []

    def look_up(self, things: Sequence[Thing]) -> dict[Thing, Answer]:
        asked = {thing: names for thing in things if (names := self._names(thing))}
        for kind in Kind:
            names = [name for thing in asked if thing.kind is kind for name in asked[thing]]
            new = [
                name
                for name in dict.fromkeys(names)
                if (kind, name) not in self._failed and self._kept(kind, name) is None
            ]
            step = self._service.names_per_request
            for start in range(0, len(new), step):
                self._ask(kind, new[start : start + step])
        return {thing: self._answer(thing.kind, names) for thing, names in asked.items()}

    def _names(self, thing: Thing) -> list[str]:
        """In each spelling. None for a thing already linked to this service."""
        is_linked = any(value_of(link).startswith(self._service.namespace) for link in thing.links)
        if is_linked or thing.kind not in self._service.kinds:
            return []
        forms = (form for each in thing.headings for form in spellings(thing.kind, each))
        usable = (
            form for form in forms if len(form) <= _LONGEST_NAME and self._service.knows(form)
        )
        return list(dict.fromkeys(usable))[:_NAMES_PER_THING]

    def _ask(self, kind: Kind, names: list[str]) -> None:
        if len(self._failures_in_a_row) >= _FAILURES_BEFORE_GIVING_UP:
            self._fail(kind, names, self._failures_in_a_row[-1])
            return
        try:
            answers = self._service.ask(self._client, kind, names)
        except TooManyError as error:
            if len(names) == 1:
                self._fail(kind, names, str(error))
                self._partial[kind, names[0]] = error.entries
            else:
                for name in names:
                    self._ask(kind, [name])
        except NoAnswerError as error:
            self._failures_in_a_row.append(str(error))
            self._fail(kind, names, str(error))
        else:
            self._failures_in_a_row.clear()
            for name, entries in answers.items():
                self._cache.keep(self._client.endpoint, kind, name, entries)

    def _fail(self, kind: Kind, names: list[str], cause: str) -> None:
        self._failed.update({(kind, name): cause for name in names})

    def _kept(self, kind: Kind, name: str) -> list[Entry] | None:
        return self._cache.answer(self._client.endpoint, kind, name)

    def _answer(self, kind: Kind, names: list[str]) -> Answer:
        found = (self._kept(kind, name) or self._partial.get((kind, name), ()) for name in names)
        entries = [entry for each in found for entry in each]
        failures = (self._failed[kind, name] for name in names if (kind, name) in self._failed)
        return Answer(entries, next(failures, None))
