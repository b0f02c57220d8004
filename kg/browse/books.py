"""A work with its expressions, editions and copies."""

from collections.abc import Iterator
from typing import NamedTuple

from kg.browse.lookups import Credit, credits, current, earliest_year, objects, subjects
from kg.storage.revision import Snapshot
from ontology.namespaces import dcndl, dcterms, skos, tk
from ontology.nodes import Node

# The most expressions of a work, and the most editions of them all, that an account holds.
_EXPRESSIONS = 40
_EDITIONS = 120
_COPIES = 12


class Copy(NamedTuple):
    node: Node
    #: Its holders, collections and shelfmarks.
    whereabouts: list[Node]
    records: list[Node]


class Edition(NamedTuple):
    node: Node
    dates: list[Node]
    places: list[Node]
    credits: list[Credit]
    terms: list[Node]
    copies: list[Copy]
    has_more: bool


class Expression(NamedTuple):
    node: Node
    credits: list[Credit]
    languages: list[Node]
    dates: list[Node]
    texts: list[Node]
    records: list[Node]
    editions: list[Edition]
    has_more: bool


class Work(NamedTuple):
    node: Node
    credits: list[Credit]
    expressions: list[Expression]
    has_more: bool

    @property
    def editions(self) -> list[Edition]:
        return [edition for each in self.expressions for edition in each.editions]

    @property
    def texts(self) -> list[Node]:
        return [text for each in self.expressions for text in each.texts]

    def things(self) -> Iterator[Node]:
        """Itself, and all that it is embodied or described in."""
        yield self.node
        for expression in self.expressions:
            yield from (expression.node, *expression.texts, *expression.records)
        for edition in self.editions:
            yield edition.node
            yield from (x for copy in edition.copies for x in (copy.node, *copy.records))


class WorkSummary(NamedTuple):
    """What tells one work from another in a list."""

    readings: list[Node]
    credits: list[Credit]
    genres: list[Node]
    texts: list[Node]


def work_of(snapshot: Snapshot, work: Node) -> Work:
    found = objects(snapshot, work, tk.realisedIn, most=_EXPRESSIONS + 1)
    # A URI that begins another is that of the original, and the other is of its translation.
    found.sort(key=lambda each: each[:-1])
    share = _EDITIONS // max(1, len(found))
    expressions = [_expression(snapshot, each, share) for each in found[:_EXPRESSIONS]]
    return Work(work, credits(snapshot, work), expressions, len(found) > _EXPRESSIONS)


def summary_of_work(snapshot: Snapshot, work: Node) -> WorkSummary:
    expressions = objects(snapshot, work, tk.realisedIn, most=4)
    genres = objects(snapshot, work, tk.genre, most=8)
    wider = {x for each in genres for x in objects(snapshot, each, skos.broader)}
    return WorkSummary(
        objects(snapshot, work, dcndl.transcription, most=1),
        credits(snapshot, work, *expressions),
        [each for each in genres if each not in wider][:3],
        [text for each in expressions for text in objects(snapshot, each, tk.hasText, most=4)],
    )


def _expression(snapshot: Snapshot, node: Node, most: int) -> Expression:
    found = objects(snapshot, node, tk.embodiedIn, most=most + 1)
    editions = [_edition(snapshot, each) for each in found[:most]]
    texts = objects(snapshot, node, tk.hasText, most=1000)
    languages = (
        x for each in (node, *texts[:1]) for x in objects(snapshot, each, dcterms.language)
    )
    return Expression(
        node,
        credits(snapshot, node),
        list(dict.fromkeys(languages)),
        objects(snapshot, node, tk.date),
        texts,
        subjects(snapshot, tk.describes, node),
        sorted(editions, key=lambda each: earliest_year(snapshot, each.dates)),
        len(found) > most,
    )


def _edition(snapshot: Snapshot, node: Node) -> Edition:
    items = objects(snapshot, node, tk.exemplifiedBy, most=_COPIES + 1)
    copies = [
        Copy(
            item,
            current(snapshot, objects(snapshot, item, tk.heldBy, tk.inCollection))
            + objects(snapshot, item, tk.shelfmark),
            subjects(snapshot, tk.describes, item),
        )
        for item in items[:_COPIES]
    ]
    return Edition(
        node,
        objects(snapshot, node, tk.date),
        current(snapshot, objects(snapshot, node, tk.place)),
        credits(snapshot, node),
        objects(snapshot, node, tk.term),
        copies,
        len(items) > _COPIES,
    )
