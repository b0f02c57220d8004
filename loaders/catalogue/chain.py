"""Which work, expression, manifestation and item a row is about."""

from typing import NamedTuple

from loaders.catalogue.columns import Columns
from loaders.catalogue.corrections import WORK, Corrections
from loaders.catalogue.description import Description
from loaders.catalogue.things import Things
from loaders.contract import Document
from loaders.names import name_key
from loaders.terms import Kind, Level, Vocabulary
from ontology.minting import canon_number, digest
from ontology.nodes import Node, value_of


class Chain(NamedTuple):
    record: Node
    work: Node
    expression: Node
    #: Neither is there in a list of works.
    manifestation: Node | None
    item: Node | None


class ChainMinter:
    def __init__(
        self,
        document: Document,
        columns: Columns,
        vocabulary: Vocabulary,
        corrections: Corrections,
        things: Things,
    ) -> None:
        self._minter = document.minter
        self._source = document.name
        self._scheme = columns.mapping.work_ids
        self._are_copies = columns.are_copies
        self._vocabulary = vocabulary
        self._corrections = corrections
        self._things = things

    def chain(self, book: Description) -> Chain:
        def local(kind: str, *keys: str) -> Node:
            return self._minter.local(kind, self._source, *keys)

        # One id may cover an album of different things, so the title has to agree too.
        edition: tuple[str, ...] = (book.key,)
        if book.edition_id and book.edition_id != book.key and book.title:
            edition = (book.edition_id, digest(name_key(book.title.text), length=8))

        if keys := self._shared_keys(book):
            work = self._minter.shared("work", *keys)
            is_canon = len(keys) == 1 and canon_number(keys[0])
            expression = self._minter.shared(
                "expression", *keys, *(() if is_canon else self._version(book))
            )
        elif book.work_id:
            work = local("work", "id", book.work_id)
            expression = local("expression", "id", book.work_id, *self._version(book))
        else:
            work, expression = local("work", *edition), local("expression", *edition)

        if not self._are_copies:
            return Chain(local("record", book.key), work, expression, None, None)
        copy = local("manifestation", *edition), local("item", book.key)
        return Chain(local("record", book.key), work, expression, *copy)

    def _shared_keys(self, book: Description) -> tuple[str, ...]:
        """Those of a work that other sources can name too."""
        if identity := self._corrections.identity(book.key, WORK):
            return (work_key(identity),)
        if book.canon_number:
            return (book.canon_number,)
        if book.work_id:
            return (f"{name_key(self._scheme)}_{book.work_id}",) if self._scheme else ()
        if book.uniform_title and book.author:
            title = self._vocabulary.usual_name(Kind.WORK, book.uniform_title.text)
            author = self._path(self._things.agent(book.author, book.key))
            return (f"{name_key(title)}-{digest(author, length=8)}",)
        return ()

    def _version(self, book: Description) -> tuple[str, ...]:
        """What tells expressions of a work apart: their translators, editors and languages."""
        makers = {
            self._path(self._things.agent(credit, book.key))
            for credit in book.credits
            if any(role.level is Level.EXPRESSION for role in credit.roles)
        }
        marks = sorted({*makers, *map(name_key, book.languages)})
        return (digest(*marks, length=8),) if marks else ()

    def _path(self, node: Node) -> str:
        """Keys must stay the same when the site moves."""
        return value_of(node).removeprefix(self._minter.base)


def work_key(name: str) -> str:
    """The key of the work that a curator names."""
    return canon_number(name) or name_key(name)
