"""Reads who made and issued a row's book, from its columns of names and imprints."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED, parallel, qualifying
from loaders.catalogue.credits import CreditReader
from loaders.catalogue.description import Credit, Part
from loaders.catalogue.fields import Field, Value
from loaders.catalogue.imprints import ImprintReader, read_places
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import LONGEST_VALUE, split
from loaders.names import find_authority
from loaders.terms import Entry, Kind, Level
from ontology.namespaces import tkt
from ontology.nodes import Node

_OF_TEXTS = (Level.WORK, Level.EXPRESSION)
_PART_WRITERS = (tkt.writerOfPreface, tkt.writerOfPostscript)


class Creators(NamedTuple):
    credits: tuple[Credit, ...]
    #: Who wrote a preface or an epigraph is that part's maker, not the book's.
    parts: tuple[Part, ...]
    #: The first creator of the text.
    author: Credit | None


class Issue(NamedTuple):
    """A book's publication or copying."""

    credits: tuple[Credit, ...]
    places: tuple[str, ...]
    #: As they are worded.
    dates: tuple[str, ...]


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
            credits = self._credits.read(value.text, value.split, bare=value.bare)
            return [each.name for each in credits]
        return [each.name for each in self._imprints.read(value.text, value.split).credits]

    def _creators(
        self, names: Sequence[Value], bylines: Sequence[Value], has_parts: bool
    ) -> Creators:
        credits, parts = [], []
        byline = " ".join(each.text for each in bylines)[:LONGEST_VALUE]
        for credit in self._credited(names, byline):
            of_book = []
            for role in credit.roles:
                if has_parts and (part := self._part_made(role)):
                    parts.append(Part(part, (credit._replace(roles=()),)))
                else:
                    of_book.append(role)
            if len(of_book) == len(credit.roles):
                credits.append(credit)
            elif of_book:
                credits.append(credit._replace(roles=tuple(of_book)))
        authors = (each for level in _OF_TEXTS for each in credits if each.level is level)
        return Creators(tuple(credits), tuple(parts), next(authors, None))

    def _credited(self, names: Sequence[Value], byline: str) -> Iterator[Credit]:
        seen: set[str] = set()
        for value in names:
            found = self._credits.read(value.text, value.split, bare=value.bare)
            for credit in self._qualified(found, value):
                if credit.roles:
                    yield credit
                # A table may give its names twice, with and without their ids.
                elif value.role or credit.name not in seen:
                    roles = self._roles_in(byline, credit.name) if byline else ()
                    if not roles and value.role:
                        roles = (self._lexicon.entry(Kind.ROLE, value.role),)
                    yield credit._replace(roles=roles) if roles else credit
            seen.update(each.name for each in found)

    def _part_made(self, role: Entry) -> Entry | None:
        if role.node in _PART_WRITERS or not self._lexicon.is_listed(role):
            return self._vocabulary.find(Kind.PART, role.label)
        return None

    def _roles_in(self, byline: str, name: str) -> tuple[Entry, ...]:
        """The role that ends the name's phrase: 唐 般若共利言等譯."""
        _, found, rest = byline.partition(name)
        phrase = re.split(r"\s", rest, maxsplit=1)[0] if found else ""
        for clause in re.split("[．・]", phrase):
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
        sole_place = tuple(places) if len(places) == 1 else ()
        credits, dates = [], []
        for value in imprints:
            imprint = self._imprints.read(value.text, value.split)
            role = self._vocabulary[usual_role]
            if value.role:
                role = self._lexicon.entry(Kind.ROLE, value.role)
            own = tuple(p for text in qualifying(value, Field.PLACE) for p in read_places(text))
            credits += [
                each._replace(roles=each.roles or (role,), places=each.places or own or sole_place)
                for each in self._qualified(imprint.credits, value)
            ]
            places += (*own, *imprint.places)
            if imprint.date:
                dates.append(imprint.date)
        return Issue(tuple(credits), tuple(places), tuple(dates))

    def _qualified(self, credits: Sequence[Credit], value: Value) -> Sequence[Credit]:
        if not value.qualifiers:
            return credits
        readings, roles, authorities = (
            parallel(value, field, len(credits), "|;；\n")
            for field in (Field.READING, Field.ROLE, Field.AUTHORITY)
        )
        aliases = parallel(value, Field.ALIAS, len(credits), "|")
        return [
            credit._replace(
                readings=credit.readings + reading,
                roles=credit.roles or tuple(r for each in role for r in self._credits.roles(each)),
                authority=credit.authority or next(filter(find_authority, authority), None),
                aliases=(*credit.aliases, *(a for each in alias for a in split(each, "|;，、"))),
            )
            for credit, reading, role, authority, alias in zip(
                credits, readings, roles, authorities, aliases, strict=True
            )
        ]
