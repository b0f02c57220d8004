"""Divides a catalogue into batches of rows that can be read apart, in any process and any order.

Only this much of a load is serial, so it looks at no cell more closely than it must.
"""

import heapq
import pickle
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import islice
from tempfile import TemporaryFile
from typing import Generic, TypeVar
from zlib import crc32

from loaders.catalogue.corrections import Correction, SourceCorrections
from loaders.catalogue.fields import Value
from loaders.catalogue.keys import Keys
from loaders.catalogue.punctuation import LONGEST_VALUE, is_nothing
from loaders.contract import Document, Report

#: Each batch describes its own agents and dates again, so smaller ones state more in all.
ROWS_IN_BATCH = 4000
#: Each process reads these before its first note.
MOST_NAME_CELLS = 10_000
#: Of a load's progress, the share that the first pass over the file takes.
SURVEY_SHARE = 0.1

_T = TypeVar("_T")


@dataclass(frozen=True)
class Batch(Generic[_T]):
    #: The key, line and content of each.
    rows: list[tuple[str, int | None, _T]]
    corrections: list[Correction]


def in_batches(
    document: Document,
    report: Report,
    rows: Iterable[tuple[int | None, _T]],
    keys: Keys[_T],
    names: Callable[[Sequence[_T]], Iterable[Value]],
    notes: Callable[[_T], Iterable[str]],
) -> tuple[list[Value], Iterator[Batch[_T]]]:
    """A sample of the rows' `names`, and the batches. Every row is read before this returns."""
    corrections = SourceCorrections(document)
    corrections.expect_use(report)
    sample, count = _NameSample(), 0
    with ExitStack() as resources:
        resources.enter_context(closing(keys))
        # Reading the rows back from here is ten times as quick as parsing them again.
        spool = resources.enter_context(TemporaryFile())
        for chunk in _chunks(rows):
            keys.note(chunk)
            sample.note(names([row for _, row in chunk]))
            pickle.dump(chunk, spool)
            count += 1
        kept = resources.pop_all()

    def batches() -> Iterator[Batch[_T]]:
        with kept:
            spool.seek(0)
            for number in range(count):
                keyed = [(keys.key(line, row), line, row) for line, row in pickle.load(spool)]
                report.progress(SURVEY_SHARE + (1 - SURVEY_SHARE) * number / count)
                texts = (text for _, _, row in keyed for text in notes(row))
                yield Batch(keyed, corrections.bearing_on((key for key, _, _ in keyed), texts))

    waiting = batches()
    # A generator that is never started closes nothing.
    weakref.finalize(waiting, kept.close)
    return sample.values(), waiting


def _chunks(rows: Iterable[_T]) -> Iterator[list[_T]]:
    rest = iter(rows)
    while chunk := list(islice(rest, ROWS_IN_BATCH)):
        yield chunk


class _NameSample:
    """It owes nothing to the order of the rows: it holds the texts with the least checksums."""

    def __init__(self) -> None:
        self._checksums: dict[Value, int] = {}
        self._greatest = 1 << 32

    def note(self, names: Iterable[Value]) -> None:
        for name in names:
            text = name.text
            checksum = crc32(text.encode())
            if checksum <= self._greatest and len(text) <= LONGEST_VALUE and not is_nothing(text):
                plain = Value(name.field, str(text), split=name.split, bare=name.bare)
                self._checksums[plain] = checksum
        if len(self._checksums) > 2 * MOST_NAME_CELLS:
            self._checksums = {each: self._checksums[each] for each in self.values()}
            self._greatest = max(self._checksums.values())

    def values(self) -> list[Value]:
        def rank(name: Value) -> tuple[int, str, str, str, bool]:
            return self._checksums[name], name.text, name.field, repr(name.split), name.bare

        return heapq.nsmallest(MOST_NAME_CELLS, self._checksums, key=rank)
