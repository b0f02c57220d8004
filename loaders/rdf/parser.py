"""Parses RDF that nobody vouches for, and tells the line of each statement.

Oxigraph fetches nothing, but has no limits: deep nesting overflows its stack, which ends the
process. So it is fed a line at a time, and only what has been looked at.
"""

import io
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import IO, Any, cast

import pyoxigraph as ox

from loaders.contract import InputLimits
from loaders.errors import InputError
from loaders.rdf.json_ld import shallow_json
from loaders.rdf.xml import plain_xml
from loaders.text_files import marked_encoding, not_unicode
from loaders.xml import encoding_of

_BLOCK_CHARACTERS = 64 * 1024
_TRIPLE_TERM = b"<<("

#: Some UTF-8, and the line of the file that it stands for.
Piece = tuple[int, bytes]


def parse(
    stream: IO[bytes], syntax: ox.RdfFormat, path: Path, limits: InputLimits, **options: Any
) -> Iterator[tuple[int, ox.Quad]]:
    """Raises `InputError`, which names `path`. The options are those of `pyoxigraph.parse`."""
    feed, blocks = _Feed(), utf8_blocks(stream, path, is_xml=syntax == ox.RdfFormat.RDF_XML)
    if syntax == ox.RdfFormat.RDF_XML:
        feed.pieces = plain_xml(blocks, path, limits)
    elif syntax == ox.RdfFormat.JSON_LD:
        feed.pieces = enumerate(io.BytesIO(shallow_json(blocks, path, limits)), 1)
    else:
        feed.pieces = _shallow_turtle(blocks, feed, path, limits)
    try:
        for quad in ox.parse(cast(IO[bytes], feed), syntax, **options):
            feed.terms_open = 0
            yield feed.line, quad
    except SyntaxError as error:
        raise _syntax_error(path, error, feed.line, syntax) from None
    except MemoryError:
        cause = "a word or a string here is longer than the parser's 16 MB"
        raise InputError(path, feed.line, cause, "Look for a quote left open.") from None


class _Feed:
    """A file that gives the parser no more than a line at a time."""

    def __init__(self) -> None:
        self.pieces: Iterator[Piece] = iter(())
        self.line = 1
        #: How many triple terms have begun since the last statement ended.
        self.terms_open = 0
        self._rest = io.BytesIO()

    def read(self, size: int) -> bytes:
        if data := self._rest.read(size):
            return data
        self.line, data = next(self.pieces, (self.line, b""))
        if len(data) <= size:
            return data
        self._rest = io.BytesIO(data)
        return self._rest.read(size)


def utf8_blocks(stream: IO[bytes], path: Path, *, is_xml: bool) -> Iterator[bytes]:
    """As UTF-8, with every line ending in a line feed."""
    head = stream.read(1024)
    encoding = encoding_of(head, path) if is_xml else marked_encoding(head) or "utf-8"
    stream.seek(0)
    line = 1
    with io.TextIOWrapper(stream, encoding, errors="surrogateescape") as text:
        try:
            while block := text.read(_BLOCK_CHARACTERS):
                yield block.encode()
                line += block.count("\n")
        except UnicodeEncodeError as error:
            raise not_unicode(path, line + error.object.count("\n", 0, error.start)) from None
        except UnicodeError:
            raise not_unicode(path, line) from None


def _shallow_turtle(
    blocks: Iterator[bytes], feed: _Feed, path: Path, limits: InputLimits
) -> Iterator[Piece]:
    """Only triple terms nest on the stack, and no statement ends within one."""
    line, end = 1, b""
    for block in blocks:
        pieces = zip(count(line), block.splitlines(keepends=True))
        if _TRIPLE_TERM not in end + block:
            yield from pieces
        for number, text in pieces:
            for piece in filter(None, re.split(rb"(?=\()", text)):
                feed.terms_open += (end + piece[:1]) == _TRIPLE_TERM
                if feed.terms_open > limits.rdf_depth:
                    cause = f"triple terms nest more than {limits.rdf_depth} deep"
                    raise InputError(path, number, cause, "Name some, or raise limits.rdf_depth.")
                yield number, piece
                end = (end + piece)[-2:]
        line, end = line + block.count(b"\n"), block[-2:]


def _syntax_error(path: Path, error: SyntaxError, line: int, syntax: ox.RdfFormat) -> InputError:
    if "remote context" in error.msg:
        cause = "the JSON-LD context is a URL, and nothing is fetched"
        return InputError(path, line, cause, "Put the context itself in the file.")
    cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)[:500]
    # XML is rewritten on its way to the parser, whose own count of lines is then wrong.
    line = line if syntax == ox.RdfFormat.RDF_XML else error.lineno or line
    return InputError(path, line, cause, "Correct the RDF there.")
