"""Finds a phrase: how often it occurs, and each place with the words around it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from kg.errors import NotFoundError, QueryError
from kg.search import DEFAULT_CONTEXT, DEFAULT_LIMIT
from kg.search.blocks import (
    COUNTED_LETTERS,
    MAX_CONTEXT,
    MAX_PHRASE_LETTERS,
    Block,
    Occurrence,
    pattern_of,
)
from kg.search.contents import SCOPES
from kg.search.curated import is_share
from kg.search.index import Index, Run
from kg.search.shards import Candidate
from kg.storage.revision import Snapshot
from kg.texts.folding import SEPARATOR, with_marks
from ontology.minting import TextRange, canon_number
from ontology.nodes import Node, iri, value_of


@dataclass(frozen=True)
class Hit:
    """One line of a concordance."""

    #: The range in a base text; else the reading, or the thing that has the label or note.
    uri: str
    before: str
    match: str
    after: str
    #: `text`, `reading`, `label` or `note`.
    scope: str
    #: The property whose value holds the phrase.
    property: str
    #: None for what curators have added.
    source: str | None
    #: The text, and the offsets in it of the range, or of what a reading or note belongs to.
    text: str | None
    start: int | None
    end: int | None


@dataclass(frozen=True)
class Concordance:
    """A page of hits, and counts of them all."""

    total: int
    hits: list[Hit]
    #: How many hits each scope has.
    scopes: dict[str, int]
    _count_works: Callable[[], dict[str, int]] = field(repr=False, compare=False)

    @cached_property
    def works(self) -> dict[str, int]:
        """The hits in editions by the URI of their work, the greatest number first."""
        return self._count_works()


class _Tally(NamedTuple):
    run: Run
    total: int
    #: For a run that was read to be counted: which of each block's occurrences are hits.
    kept: dict[int, list[int]] | None


class Search:
    """One phrase in one revision."""

    def __init__(
        self,
        snapshot: Snapshot,
        phrase: str,
        *,
        exact: bool = False,
        scopes: Collection[str] = (),
        sources: Collection[str] = (),
        works: Collection[str] = (),
    ) -> None:
        self._snapshot = snapshot
        self._index = index = Index.of(snapshot)
        phrase = phrase.replace(SEPARATOR, "")
        letters = _checked(index.folding.letters(phrase))
        self._pattern = pattern_of(letters)
        self._written = index.folding.as_written(phrase) if exact else None

        if unknown := set(scopes) - set(SCOPES):
            raise QueryError(f"{min(unknown)!r} is no scope. Choose from {', '.join(SCOPES)}.")
        owners = {snapshot.source(name).name for name in sources}
        wanted = {_work(snapshot, each) for each in works}
        runs = [
            run
            for run in index.runs(letters)
            if (not scopes or run.stream.scope in scopes)
            and (not owners or run.owner in owners)
            and (not wanted or wanted.intersection(self._lineage(run)))
        ]
        is_counted = not exact and len(letters) <= COUNTED_LETTERS
        # Many sources may give one work or person the same name, which the graph holds once.
        is_shared = sum(run.stream.scope == "label" for run in runs) > 1
        seen: set[object] = set()
        self._tallies = [
            self._read(run, seen)
            if not is_counted or (is_shared and run.stream.scope == "label")
            else _Tally(run, sum(each.occurrences for each in run.candidates), None)
            for run in runs
        ]
        self.total = sum(tally.total for tally in self._tallies)

    def page(
        self, offset: int = 0, limit: int | None = DEFAULT_LIMIT, context: int = DEFAULT_CONTEXT
    ) -> Concordance:
        if offset < 0 or (limit or 0) < 0:
            raise QueryError("The offset and the limit cannot be negative.")
        if not 0 <= context <= MAX_CONTEXT:
            raise QueryError(f"The context must be from 0 to {MAX_CONTEXT} characters.")
        scopes = dict.fromkeys(SCOPES, 0)
        for tally in self._tallies:
            scopes[tally.run.stream.scope] += tally.total
        wanted = self.total if limit is None else min(limit, self.total)
        hits = list(islice(self._hits(offset, context), wanted))
        return Concordance(self.total, hits, scopes, self._count_works)

    def _hits(self, offset: int, context: int) -> Iterator[Hit]:
        for run, total, kept in self._tallies:
            if offset >= total:
                offset -= total
                continue
            for candidate in sorted(run.candidates, key=lambda each: each.number):
                count = candidate.occurrences if kept is None else len(kept[candidate.number])
                if offset < count:
                    block, found = self._occurrences(run, candidate)
                    chosen = range(count) if kept is None else kept[candidate.number]
                    yield from (_hit(run, block, found[n], context) for n in chosen[offset:])
                offset = max(0, offset - count)

    def _occurrences(self, run: Run, candidate: Candidate) -> tuple[Block, list[Occurrence]]:
        block = run.shard.block(candidate.address)
        return block, list(block.occurrences(self._pattern))

    def _read(self, run: Run, seen: set[object]) -> _Tally:
        kept = {}
        for candidate in run.candidates:
            block, found = self._occurrences(run, candidate)
            kept[candidate.number] = [
                number
                for number, each in enumerate(found)
                if self._is_as_written(block, each)
                and (run.stream.scope != "label" or _is_new(block, each, seen))
            ]
        return _Tally(run, sum(map(len, kept.values())), kept)

    def _is_as_written(self, block: Block, found: Occurrence) -> bool:
        if self._written is None:
            return True
        words = block.text[found.start : with_marks(block.text, found.end)]
        return words == self._written or self._index.folding.as_written(words) == self._written

    def _lineage(self, run: Run) -> tuple[Node, ...]:
        return self._index.lineage(self._snapshot, run.stream.text) if run.stream.text else ()

    def _count_works(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for run, total, _ in self._tallies:
            if total and (lineage := self._lineage(run)):
                counts[value_of(lineage[-1])] += total
        return dict(counts.most_common())


def _checked(letters: str) -> str:
    if not letters:
        raise QueryError(
            "There is nothing to search for, as punctuation and spaces are passed over. "
            "Give at least one letter or character."
        )
    if len(letters) > MAX_PHRASE_LETTERS:
        raise QueryError(
            "The phrase is longer than {most} characters. Search for a part of it.",
            most=MAX_PHRASE_LETTERS,
        )
    return letters


def _work(snapshot: Snapshot, name: str) -> Node:
    number = canon_number(name)
    try:
        node = snapshot.minter.shared("work", number) if number else iri(name)
    except ValueError:
        node = None
    if not node or not snapshot.default.has(node):
        raise NotFoundError(
            "There is no work {name!r}. Give its URI, or a number such as T0251.", name=name
        )
    return snapshot.substitution.head(node)


def _is_new(block: Block, found: Occurrence, seen: set[object]) -> bool:
    slot = found.slot
    key = (slot.subject, slot.property, block.text[slot.start : slot.end], found.start - slot.start)
    is_new = key not in seen
    seen.add(key)
    return is_new


def _hit(run: Run, block: Block, found: Occurrence, context: int) -> Hit:
    (scope, text, version), slot = run.stream, found.slot
    start, end = found.start, with_marks(block.text, found.end)
    node, span = slot.subject, slot.span
    if scope == "text" and version and span:
        span = (span[0] + start - slot.start, span[0] + end - slot.start)
        node = TextRange(slot.subject, version, *span).node
    before, after = block.around(start, end, context)
    return Hit(
        uri=value_of(node),
        before=before,
        match=block.text[start:end],
        after=after,
        scope=scope,
        property=value_of(slot.property),
        source=None if is_share(run.owner) else run.owner,
        text=value_of(text) if text else None,
        start=span[0] if span else None,
        end=span[1] if span else None,
    )
