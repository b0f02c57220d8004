"""Which work, expression, manifestation and item a row is about."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.corrections import WORK, Corrections
from loaders.catalogue.description import Credit, Description, Title, Whole
from loaders.catalogue.things import Things
from loaders.contract import Document
from loaders.names import name_key
from loaders.terms import Kind, Level, Vocabulary
from ontology.minting import canon_number, child, digest
from ontology.nodes import Node, value_of


class Wemi(NamedTuple):
    record: Node
    work: Node
    expression: Node
    #: A list of works has neither of these, and a list of editions no item.
    manifestation: Node | None
    item: Node | None

    @property
    def edition(self) -> Node:
        """In a list of works, the expression bears what an edition and a copy would."""
        return self.manifestation or self.expression

    @property
    def copy(self) -> Node:
        return self.item or self.edition


class WemiMinter:
    def __init__(self, document: Document, vocabulary: Vocabulary) -> None:
        self._minter = document.minter
        self._vocabulary = vocabulary
        # What the source's own things lie below.
        self._records, self._works, self._expressions, self._manifestations, self._items = (
            document.minter.local(kind, document.name)
            for kind in ("record", "work", "expression", "manifestation", "item")
        )
        self._series, self._wholes = (
            document.minter.local(kind, document.name) for kind in ("series", "whole")
        )
        self._key_by_title = lru_cache(REMEMBERED)(self._mint_key)
        self._shared = lru_cache(REMEMBERED)(self._mint_shared)

    def chain(self, book: Description, things: Things, corrections: Corrections) -> Wemi:
        # One id may cover an album of different things, so the title has to agree too.
        edition: tuple[str, ...] = (book.key,)
        if book.edition_id and book.edition_id != book.key and book.title:
            edition = (book.edition_id, digest(name_key(book.title.text), length=8))

        if key := self._shared_key(book, things, corrections):
            work, expression = self._shared(key, self._version(book, things))
        elif book.work_id:
            work = child(self._works, "id", book.work_id)
            expression = child(self._expressions, "id", book.work_id, *self._version(book, things))
        else:
            work, expression = child(self._works, *edition), child(self._expressions, *edition)

        record = child(self._records, book.key)
        if book.describes == "works":
            return Wemi(record, work, expression, None, None)
        manifestation = child(self._manifestations, *edition)
        item = child(self._items, book.key) if book.describes == "copies" else None
        return Wemi(record, work, expression, manifestation, item)

    def whole(self, whole: Whole) -> Node:
        """Only its title is known, which identifies it within one source and no further."""
        key = name_key(whole.title.text)
        return child(self._series, key) if whole.is_series else child(self._wholes, key)

    def _shared_key(
        self, book: Description, things: Things, corrections: Corrections
    ) -> str | None:
        """That of a work that other sources can name too."""
        if identity := corrections.identity(book.key, WORK):
            return work_key(identity)
        if book.canon_number:
            return book.canon_number
        if book.work_id:
            scheme = book.work_id_scheme
            return f"{name_key(scheme)}_{book.work_id}" if scheme else None
        if book.uniform_title and book.author:
            return self._key_by_title(book.uniform_title.text, things.agent(book.author, book.key))
        return None

    def _mint_key(self, title: str, author: Node) -> str:
        usual = self._vocabulary.usual_name(Kind.WORK, title)
        return f"{name_key(usual)}-{digest(self._path(author), length=8)}"

    def _mint_shared(self, key: str, version: tuple[str, ...]) -> tuple[Node, Node]:
        """A work and its expression. A canon number names one expression."""
        version = () if version and canon_number(key) else version
        return self._minter.shared("work", key), self._minter.shared("expression", key, *version)

    def _version(self, book: Description, things: Things) -> tuple[str, ...]:
        """What tells expressions of a work apart: their translators, editors and languages."""
        marks = {
            self._path(things.agent(credit, book.key))
            for credit in book.credits
            for role in credit.roles
            if role.level is Level.EXPRESSION
        }
        marks.update(map(name_key, book.languages))
        return (digest(*sorted(marks), length=8),) if marks else ()

    def _path(self, node: Node) -> str:
        """Keys must stay the same when the site moves."""
        return value_of(node).removeprefix(self._minter.base)


def as_released(book: Description, current: Description) -> Description | None:
    """With the titles and names that version 0.1 made keys from. None if that is `current`."""
    is_shared = book.edition_id or book.work_id or book.uniform_title
    if book is current and not (
        is_shared and any(x and x.former for x in (book.title, book.uniform_title, *book.credits))
    ):
        return None
    return replace(
        book,
        title=_former_title(book.title),
        uniform_title=_former_title(book.uniform_title),
        author=book.author and _former_credit(book.author),
        credits=list(map(_former_credit, book.credits)),
    )


def _former_title(title: Title | None) -> Title | None:
    return Title(title.former) if title and title.former else title


def _former_credit(credit: Credit) -> Credit:
    return Credit(credit.former[0], credit.roles) if credit.former else credit


def work_key(name: str) -> str:
    """The key of the work that a curator names."""
    return canon_number(name) or name_key(name)
