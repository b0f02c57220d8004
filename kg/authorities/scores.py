"""How well an authority's entry fits a thing, in points, each with its reason."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kg.authorities.name_forms import ADMINISTRATIVE_UNITS
from kg.authorities.things import Thing
from loaders.authorities.entries import Entry, Heading, Kind, parse_heading

# East Asian years straddle Western ones, and ages were counted from one.
_YEARS_OF_SLACK = 1
_READING_ALONE = 25
_YOUNGEST_MAKER = 10
_LONGEST_LIFE = 90
_ADMINISTRATIVE_UNIT = re.compile(f"(?<=..)[{ADMINISTRATIVE_UNITS}]$")
_PLURAL = re.compile(r"(?<=[a-z]{3})e?s?(?=-|$)")
_KANA = re.compile("[ぁ-ヿ ,]+")


class Reason(NamedTuple):
    points: int
    text: str

    def __str__(self) -> str:
        return f"{self.text} ({self.points:+})"


@dataclass(frozen=True)
class Candidate:
    authority: str
    entry: Entry
    reasons: tuple[Reason, ...]

    @property
    def score(self) -> int:
        return sum(reason.points for reason in self.reasons)


def rank(thing: Thing, authority: str, entries: Iterable[Entry]) -> list[Candidate]:
    """The best first. An entry of another kind, or with no name in common, is no candidate."""
    candidates = []
    for entry in dict.fromkeys(entries):
        name = max(_names(thing, entry), key=lambda reason: reason.points, default=None)
        if name and entry.kind in (None, thing.kind):
            reasons = (name, *_evidence(thing, entry, name))
            candidates.append(Candidate(authority, entry, reasons))
    return sorted(candidates, key=lambda candidate: (-candidate.score, candidate.entry.uris))


def loose_key(heading: Heading) -> str:
    """Shared by every two names that `rank` would match, so a key to index entries by."""
    return _PLURAL.sub("", _ADMINISTRATIVE_UNIT.sub("", heading.key))


def _names(thing: Thing, entry: Entry) -> Iterator[Reason]:
    for index, text in enumerate((entry.heading, *entry.variants)):
        theirs = parse_heading(text)
        for ours in thing.headings:
            if ours.key != theirs.key:
                if thing.kind in (Kind.PLACE, Kind.TERM) and loose_key(ours) == loose_key(theirs):
                    yield Reason(40, f"{ours.name} and {theirs.name} differ only in the ending")
            elif index:
                yield Reason(50, f"its variant name {theirs.name} matches")
            elif ours.name == theirs.name:
                yield Reason(60, "same name")
            else:
                yield Reason(55, f"{theirs.name} is a spelling of {ours.name}")
        if any(ours.key == theirs.key for ours in thing.readings):
            yield Reason(_READING_ALONE, f"only the reading {theirs.name} matches")


def _evidence(thing: Thing, entry: Entry, name: Reason) -> Iterator[Reason]:
    theirs = [parse_heading(text) for text in (entry.heading, *entry.variants)]
    readings = {each.key for each in theirs if _KANA.fullmatch(each.name)}
    if name.points > _READING_ALONE and any(ours.key in readings for ours in thing.readings):
        yield Reason(10, "same reading")
    if set(thing.links) & {*entry.uris, *entry.same_as}:
        yield Reason(40, "it shares an identifier that is already linked")
    if thing.kind is Kind.AGENT:
        yield from _generation(thing.headings, theirs)
        yield from _life(thing.headings, entry)
        yield from _activity(thing, entry)
    if thing.kind is Kind.WORK and thing.creators and entry.creators:
        ours = {parse_heading(each).key for each in thing.creators}
        shared = [each for each in entry.creators if parse_heading(each).key in ours]
        yield (
            Reason(30, f"same author, {shared[0]}")
            if shared
            else Reason(-20, f"by {entry.creators[0]}")
        )


def _generation(ours: list[Heading], theirs: list[Heading]) -> Iterator[Reason]:
    """Artists, actors and booksellers handed their names down."""
    keys = {each.key for each in ours}
    own = {each.generation for each in ours} - {None}
    other = {each.generation for each in theirs if each.key in keys} - {None}
    if own and other:
        yield Reason(15, "same generation") if own & other else Reason(-30, "another generation")


def _life(ours: list[Heading], entry: Entry) -> Iterator[Reason]:
    for event, years, year in (
        ("born", [each.born for each in ours if each.born], entry.born),
        ("died", [each.died for each in ours if each.died], entry.died),
    ):
        if years and year is not None:
            agrees = any(abs(each - year) <= _YEARS_OF_SLACK for each in years)
            yield (
                Reason(15, f"also {event} in {year}")
                if agrees
                else Reason(-25, f"{event} in {year}, not {years[0]}")
            )


def _activity(thing: Thing, entry: Entry) -> Iterator[Reason]:
    """Books are copied and reprinted for centuries, so a late one says nothing against anybody."""
    born = entry.born or (entry.died and entry.died - _LONGEST_LIFE)
    if not born or not thing.book_years:
        return
    start, end = born + _YOUNGEST_MAKER, entry.died or born + _LONGEST_LIFE
    too_early = [last for _, last in thing.book_years if last < start]
    within = [
        first
        for first, last in thing.book_years
        if start <= first and last <= end + _YEARS_OF_SLACK
    ]
    if len(too_early) > len(within):
        yield Reason(-50, f"too young for a book of {too_early[0]}")
    elif within:
        yield Reason(20, f"alive for a book of {within[0]}")
