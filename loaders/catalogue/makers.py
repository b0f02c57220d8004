"""Reads who made and issued a row's book, from its columns of names and imprints."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED, parallel, qualifying
from loaders.catalogue.credits import CreditReader, with_readings
from loaders.catalogue.description import Credit, Part
from loaders.catalogue.fields import Field, Value
from loaders.catalogue.imprints import ImprintReader, place_marks, read_places
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import LONGEST_VALUE, is_east_asian, split
from loaders.life_dates import read_life, without_life
from loaders.names import DYNASTY, is_heading_of
from loaders.terms import Entry, Kind, Level
from ontology.namespaces import tkt
from ontology.nodes import Node

#: The `kind` of creators that are Chinese bylines, each with its dynasty first.
BYLINES = "bylines"
UNREAD_PLACE = "a place is a phrase, and is not read"
UNREAD_LIFE = "life dates could not be read"

_OF_TEXTS = (Level.WORK, Level.EXPRESSION)
#: Who has one of these roles made that part, and not the book.
_PARTS = {
    tkt.writerOfPreface: tkt.Preface,
    tkt.writerOfPostscript: tkt.Postscript,
    tkt.writerOfEpigraph: tkt.Epigraph,
}
_DYNASTY_BEFORE = re.compile(rf"(?:^|[\s．;])({DYNASTY}) $")
_PHRASE = re.compile(r"(?:^| )[a-z]{4,}ed |。|による")
_QUALIFIERS = (Field.READING, Field.ROLE, Field.AUTHORITY, Field.LIFE_DATES)

#: The message and detail of each.
_Warnings = tuple[tuple[str, str], ...]


class Creators(NamedTuple):
    credits: tuple[Credit, ...]
    #: Who wrote a preface or an epigraph is that part's maker, not the book's.
    parts: tuple[Part, ...]
    #: The first creator of the text.
    author: Credit | None
    warnings: _Warnings


class Issue(NamedTuple):
    """A book's publication or copying."""

    credits: tuple[Credit, ...]
    places: tuple[str, ...]
    #: As they are worded.
    dates: tuple[str, ...]
    #: Such as 写本, where the imprint says what kind of book it is.
    terms: tuple[Entry, ...]
    #: Places, each with `tk:suppliedValue` or `tk:doubtfulValue`.
    place_marks: tuple[tuple[str, Node], ...]
    warnings: _Warnings


class MakerReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._vocabulary = lexicon.vocabulary
        self._credits = CreditReader(lexicon)
        self._imprints = ImprintReader(lexicon, self._credits)
        self.creators = lru_cache(REMEMBERED)(self._creators)
        self.issue = lru_cache(REMEMBERED)(self._issue)

    def names(self, value: Value) -> list[str]:
        """Those in a value of creators or an imprint."""
        if value.field is Field.CREATOR:
            return [each.name for each in self._read(value) if each.name]
        return [each.name for each in self._imprints.read(value.text, value.split).credits]

    def _read(self, value: Value) -> list[Credit]:
        bylines = value.kind == BYLINES
        return self._credits.read_all(value.text, value.split, bare=value.bare, bylines=bylines)

    def _creators(
        self, names: Sequence[Value], bylines: Sequence[Value], has_parts: bool
    ) -> Creators:
        credits, parts = [], []
        found = self._credited(names, " ; ".join(each.text for each in bylines)[:LONGEST_VALUE])
        for credit in (each for each in found if each.name):
            of_book = []
            for role in credit.roles:
                if has_parts and (part := self._part_made(role)):
                    # A preface says by itself what its maker did, but 題 may also be a title.
                    own = (role,) if role.node == tkt.writerOfEpigraph else ()
                    parts.append(Part(part, (credit._replace(roles=own),)))
                else:
                    of_book.append(role)
            if len(of_book) == len(credit.roles):
                credits.append(credit)
            elif of_book:
                credits.append(credit._replace(roles=tuple(of_book)))
        authors = (each for level in _OF_TEXTS for each in credits if each.level is level)
        return Creators(tuple(credits), tuple(parts), next(authors, None), _warnings(found))

    def _credited(self, names: Sequence[Value], byline: str) -> list[Credit]:
        credits: list[Credit] = []
        seen: set[str] = set()
        transcribed = self._credits.read(byline, None, bare=False) if byline else []
        for value in names:
            found = self._read(value)
            found = as_stated = self._qualified(found, value)
            if byline:
                found = [self._with_byline(each, byline, transcribed) for each in found]
            if value.role:
                role = (self._lexicon.entry(Kind.ROLE, value.role),)
                credits += [each if each.roles else each._replace(roles=role) for each in found]
            else:
                credits += [
                    each
                    for each, stated in zip(found, as_stated, strict=True)
                    # A table may give its names twice, with and without their ids.
                    if stated.roles or each.name not in seen
                ]
            seen.update(each.name for each in found if each.name)
        return credits + self._without_headings(credits, transcribed)

    def _without_headings(
        self, headings: Sequence[Credit], transcribed: Sequence[Credit]
    ) -> list[Credit]:
        """A byline's other names, if it has every heading's: else one may be a heading's alias."""
        named = [each.name for each in headings if each.name]
        if not (transcribed and 0 < len(named) < len(transcribed)):
            return []
        others = [x for x in transcribed if not any(is_heading_of(h, x.name) for h in named)]
        if not all(any(is_heading_of(h, x.name) for x in transcribed) for h in named):
            return []
        return [
            each for each in others if each.roles and is_east_asian(each.name) and not each.warnings
        ]

    def _part_made(self, role: Entry) -> Entry | None:
        if part := _PARTS.get(role.node):
            return self._vocabulary[part]
        is_listed = self._lexicon.is_listed(role)
        return None if is_listed else self._vocabulary.find(Kind.PART, role.label)

    def _with_byline(self, credit: Credit, byline: str, transcribed: Sequence[Credit]) -> Credit:
        """A heading, with the role and dynasty that the book's own statement gives its bearer."""
        if credit.roles or not credit.name:
            return credit
        same = [each for each in transcribed if is_heading_of(credit.name, each.name)]
        roles = [role for each in same for role in each.roles if self._lexicon.is_listed(role)]
        before = _DYNASTY_BEFORE.search(byline, 0, max(0, byline.find(credit.name)))
        dynasty = next((each.dynasty for each in same), "") or (before[1] if before else "")
        return credit._replace(
            roles=tuple(dict.fromkeys(roles)) or self._roles_in(byline, credit.name),
            dynasty=credit.dynasty or dynasty,
        )

    def _roles_in(self, byline: str, name: str) -> tuple[Entry, ...]:
        """The role that ends the name's phrase, where nothing divides the names: 紹德慧詢等譯."""
        _, found, rest = byline.partition(name)
        phrase = re.split(r"\s", rest, maxsplit=1)[0] if found else ""
        for clause in re.split("[．・]", phrase) if is_east_asian(phrase) else ():
            for start in range(max(0, len(clause) - 3), len(clause)):
                role = self._vocabulary.find(Kind.ROLE, clause[start:])
                if role and role.level in _OF_TEXTS:
                    return (role,)
        return ()

    def _issue(
        self, stated_places: Sequence[Value], imprints: Sequence[Value], usual_role: Node
    ) -> Issue:
        """`usual_role` is that of a publisher or a scribe."""
        places = [each for value in stated_places for each in read_places(value.text, value.split)]
        phrases = [each for each in places if _PHRASE.search(each)]
        places = [each for each in places if each not in phrases]
        sole_place = tuple(places) if len(places) == 1 else ()
        read = [self._imprints.read(value.text, value.split) for value in imprints]
        terms = tuple(term for imprint in read for term in imprint.terms)
        if any(term.is_a(tkt.manuscript) for term in terms):
            usual_role = tkt.scribe
        credits = []
        wordings = [value.text for value in (*stated_places, *imprints)]
        for value, imprint in zip(imprints, read, strict=True):
            role = self._vocabulary[usual_role]
            if value.role:
                role = self._lexicon.entry(Kind.ROLE, value.role)
            wordings += (given := qualifying(value, Field.PLACE))
            own = tuple(place for text in given for place in read_places(text))
            credits += [
                each._replace(roles=each.roles or (role,), places=each.places or own or sole_place)
                for each in self._qualified(imprint.credits, value)
            ]
            places += (*own, *imprint.places)
        return Issue(
            tuple(credits),
            tuple(places),
            tuple(imprint.date for imprint in read if imprint.date),
            terms,
            tuple(place_marks(places, "|".join(wordings))),
            (
                *((UNREAD_PLACE, each) for each in phrases),
                *(each for imprint in read for each in imprint.warnings),
                *_warnings(credits),
            ),
        )

    def _qualified(self, credits: Sequence[Credit], value: Value) -> list[Credit]:
        """With what other columns or subfields say of each name."""
        if not (value.qualifiers and credits):
            return list(credits)
        count = len(credits)
        said = [parallel(value, field, count, "|;；\n") for field in _QUALIFIERS]
        said.append(parallel(value, Field.ALIAS, count, "|"))
        found = [self._with(*each) for each in zip(credits, *said, strict=True)]
        if not any(said[0]) and (readings := qualifying(value, Field.READING)):
            return with_readings(found, readings[0])
        return found

    def _with(
        self,
        credit: Credit,
        readings: tuple[str, ...],
        roles: tuple[str, ...],
        ids: tuple[str, ...],
        lives: tuple[str, ...],
        aliases: tuple[str, ...],
    ) -> Credit:
        names = [without_life(each)[0] for alias in aliases for each in split(alias, "|;，、")]
        life = next(filter(read_life, lives), "")
        credit = credit._replace(
            readings=credit.readings + tuple(without_life(each)[0] for each in readings),
            roles=credit.roles or tuple(r for each in roles for r in self._credits.roles(each)),
            authority=" ".join(filter(None, (credit.authority, *ids))) or None,
            life=credit.life or life,
            aliases=(*credit.aliases, *(each.rstrip("،, ") for each in names)),
        )
        return credit.warned(UNREAD_LIFE, lives[0]) if lives and not life else credit


def _warnings(credits: Iterable[Credit]) -> _Warnings:
    return tuple(dict.fromkeys(warning for each in credits for warning in each.warnings))
