"""Shards: Tantivy indexes that are written once, so that revisions can share them by hard links.

A block is one document, and its surplus a second, whose occurrences count against it.
"""

import os
import re
import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import tantivy

from kg.search.blocks import COUNTED_LETTERS, Block, matches, pattern_of
from kg.storage.scratch import scratch_folder
from kg.texts.folding import BOUNDARY

# Taken only as it is needed. A smaller one makes many segments, which must then be merged.
_WRITER_HEAP_BYTES = 600_000_000
# Scores are 32-bit floats that level off, so those of greater counts might not be told apart.
_MAX_COUNT_BY_SCORE = 256
_STRINGS = ("text", "folded", "rows", "surplus")
_UTF_32 = f"utf-32-{sys.byteorder[0]}e"


class Candidate(NamedTuple):
    """A block that holds the beginning of a phrase."""

    number: int
    address: tantivy.DocAddress
    #: How often, in its slots.
    occurrences: int


@cache
def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("letters", tokenizer_name="whitespace", index_option="freq")
    builder.add_text_field("pairs", tokenizer_name="whitespace", index_option="position")
    for name in ("stream", "number", "size"):
        builder.add_integer_field(name, fast=True)
    builder.add_integer_field("indexed", stored=True)
    for name in _STRINGS:
        builder.add_bytes_field(name, stored=True)
    return builder.build()


class ShardWriter:
    def __init__(self, path: Path) -> None:
        path.mkdir()
        with _as_os_errors():
            index = tantivy.Index(_schema(), str(path), reuse=False)
            index.config_reader("manual")
            # One thread keeps up with Python, and leaves half as many segments to search.
            self._writer = index.writer(_WRITER_HEAP_BYTES, num_threads=1)

    def add(self, stream: int, number: int, block: Block) -> None:
        documents = [_document(stream, number, block.letters, 1)]
        documents[0].add_integer("indexed", block.indexed)
        for name in _STRINGS:
            documents[0].add_bytes(name, getattr(block, name).encode(errors="replace"))
        if block.surplus:
            documents.append(_document(stream, number, block.surplus, -1))
            documents[1].add_integer("indexed", len(block.surplus))
            documents[1].add_bytes("folded", block.surplus.encode())
        with _as_os_errors():
            for document in documents:
                self._writer.add_document(document)

    def close(self) -> None:
        with _as_os_errors():
            self._writer.commit()
            self._writer.wait_merging_threads()


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Tantivy reports a full disk, as everything else, by a `ValueError`."""
    try:
        yield
    except ValueError as error:
        if code := re.search(r"(?:os error|Os \{ code:) (\d+)", str(error)):
            raise OSError(int(code[1]), os.strerror(int(code[1]))) from None
        raise OSError(f"The search index cannot be written: {error}") from None


def _document(stream: int, number: int, letters: str, sign: int) -> tantivy.Document:
    # Padded to one of a few sizes, so that documents with equal counts mostly have equal scores.
    step = 1 << max(4, len(letters).bit_length() - 3)
    letters += BOUNDARY * (-len(letters) % step)
    document = tantivy.Document()
    document.add_integer("stream", stream)
    document.add_integer("number", number)
    document.add_integer("size", sign * len(letters))
    document.add_text("letters", _grams(letters, 1))
    document.add_text("pairs", _grams(letters, 2))
    return document


def _grams(letters: str, length: int) -> str:
    """`ab bc cd` for `abcd`. Tantivy's own n-grams have no positions, so they make no phrases."""
    codes, count = array("I", letters.encode(_UTF_32)), len(letters) - length + 1
    grams = array("I", [ord(" ")]) * (count * (length + 1))
    for place in range(length):
        grams[place :: length + 1] = codes[place : place + count]
    return grams.tobytes().decode(_UTF_32)


class Shard:
    def __init__(self, path: Path) -> None:
        # Tantivy opens nothing without writing a lock beside it, and a revision may be read-only.
        # Once the files are mapped, their names are no longer needed.
        with scratch_folder() as view:
            for file in path.glob("[!.]*"):
                (view / file.name).symlink_to(file)
            index = tantivy.Index.open(str(view))
            index.config_reader("manual")
            self._searcher = index.searcher()

    def candidates(self, letters: str) -> Iterator[tuple[int, Candidate]]:
        """The blocks that hold a phrase's first `COUNTED_LETTERS`, each with its stream.

        Tantivy tells how often a document holds a phrase only through its score, which depends on
        nothing else but the document's size. So one document is read for each score and size.
        """
        letters = letters[:COUNTED_LETTERS]
        pattern = pattern_of(letters)
        counts: dict[tuple[float, int], int] = {}
        surpluses: dict[tuple[int, int], int] = {}
        found = []
        for (score, address), stream, number, size in self._documents(_query(letters)):
            count = counts.get((score, size))
            if count is None or count > _MAX_COUNT_BY_SCORE:
                count = counts[score, size] = self._count(address, pattern)
            if size < 0:
                surpluses[stream, number] = count
            else:
                found.append((stream, number, address, count))
        for stream, number, address, count in found:
            if count := count - surpluses.get((stream, number), 0):
                yield stream, Candidate(number, address, count)
            elif len(letters) == COUNTED_LETTERS:
                # The rest of a longer phrase may still reach a slot.
                yield stream, Candidate(number, address, 0)

    def block(self, address: tantivy.DocAddress) -> Block:
        first: Any = self._searcher.doc(address).get_first
        text, folded, rows, surplus = (first(name).decode() for name in _STRINGS)
        return Block(text, folded, rows, first("indexed"), surplus)

    def addresses(self) -> Iterator[tuple[int, int, tantivy.DocAddress]]:
        """The stream, number and address of every block."""
        for (_, address), stream, number, size in self._documents(tantivy.Query.all_query()):
            if size > 0:
                yield stream, number, address

    def _documents(self, query: tantivy.Query) -> Iterator[Any]:
        hits = self._searcher.search(query, self._searcher.num_docs, count=False).hits
        addresses = [address for _, address in hits]
        values = self._searcher.fast_field_values
        columns = (values(name, addresses) for name in ("stream", "number", "size"))
        return zip(hits, *columns, strict=True)

    def _count(self, address: tantivy.DocAddress, pattern: re.Pattern[str]) -> int:
        first: Any = self._searcher.doc(address).get_first
        return sum(1 for _ in matches(pattern, first("folded").decode()[: first("indexed")]))


def _query(letters: str) -> tantivy.Query:
    if len(letters) <= 2:
        field = "letters" if len(letters) == 1 else "pairs"
        return tantivy.Query.term_query(_schema(), field, letters, index_option="freq")
    return tantivy.Query.phrase_query(_schema(), "pairs", [*_grams(letters, 2).split(" ")[:-1]])
