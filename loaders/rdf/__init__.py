"""RDF in every format that Oxigraph reads, plain or gzipped."""

import gzip
import zlib
from collections.abc import Iterator
from typing import IO, Any, cast

import pyoxigraph as ox

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.rdf.parser import parse
from loaders.rdf.syntaxes import (
    BY_SUFFIX,
    GZIP,
    HEAD_BYTES,
    OTHER_OWL,
    gunzipped,
    recognises,
    syntax_of,
)
from loaders.text_files import peek
from ontology.minting import digest
from ontology.nodes import Node, value_of

_PLAIN = (ox.NamedNode, ox.Literal)
_DEFAULT = ox.DefaultGraph
_QUADS_BETWEEN_REPORTS = 1 << 14
# Deflate can pack no tighter.
_GREATEST_RATIO = 1032


def read(document: Document, report: Report, *, lenient: bool = False) -> Iterator[Statements]:
    """If `lenient`, a statement with a wrong IRI or language tag is left out, and the rest load."""
    node, is_empty = _BlankNodes(document.name).node, True
    for line, quad in quads(document, report, lenient=lenient):
        is_empty = False
        s, p, o, graph = quad.subject, quad.predicate, quad.object, quad.graph_name
        if lenient:
            try:
                s, p, o, graph = map(_validated, (s, p, o, graph))
            except ValueError:
                report.omit(line, "a statement is not valid RDF", f"{p} {o}")
                continue
        triple: Any = (
            str(s) if type(s) in _PLAIN else node(s),
            str(p),
            str(o) if type(o) in _PLAIN else node(o),
        )
        yield Statements(line, (triple,), None if type(graph) is _DEFAULT else node(graph))
    if is_empty:
        # As a failed export leaves it. Loaded again, it empties its source.
        report.warn(None, "the file holds no statements")


def quads(document: Document, report: Report, *, lenient: bool) -> Iterator[tuple[int, ox.Quad]]:
    """Each with its line."""
    path = document.path
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
        text = peek(gunzipped(head))
        if path.suffix.lower() == ".owl" and OTHER_OWL.match(text):
            cause = "this ontology is in a syntax that is not RDF"
            raise InputError(path, None, cause, "Save it as Turtle or RDF/XML.")
        if (syntax := syntax_of(path, text)) is None:
            raise InputError(path, None, "this is not RDF", "Only RDF can be loaded gzipped.")
        file.seek(0)
        size = path.stat().st_size
        base = value_of(document.minter.source(document.name))
        try:
            stream = _unpacking(document, file) if head.startswith(GZIP) else file
            found = parse(stream, syntax, path, document.limits, base_iri=base, lenient=lenient)
            for number, each in enumerate(found, 1):
                yield each
                if not number % _QUADS_BETWEEN_REPORTS:
                    report.progress(file.tell() / size)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            cause = f"the gzip data is damaged ({error})"
            raise InputError(path, None, cause, "Copy or compress the file again.") from None


def _validated(term: Any) -> Any:
    """The term as a strict parser gives it. Raises `ValueError`."""
    if isinstance(term, ox.NamedNode):
        return ox.NamedNode(term.value)
    if isinstance(term, ox.Triple):
        return ox.Triple(*map(_validated, term))
    if isinstance(term, ox.Literal) and term.language:
        return ox.Literal(term.value, language=term.language, direction=term.direction)
    if isinstance(term, ox.Literal):
        return ox.Literal(term.value, datatype=_validated(term.datatype))
    return term


def _unpacking(document: Document, file: IO[bytes]) -> IO[bytes]:
    """It is measured first, as unpacking is hundreds of times quicker than parsing."""
    stream, megabytes = gzip.GzipFile(fileobj=file), document.limits.unpacked_size_mb
    if document.path.stat().st_size * _GREATEST_RATIO > megabytes << 20:
        if sum(1 for _ in range(megabytes + 1) if stream.read(1 << 20)) > megabytes:
            cause = f"the file unpacks to more than {megabytes} MB"
            remedy = "Split it, or raise limits.unpacked_size_mb."
            raise InputError(document.path, None, cause, remedy)
        stream.rewind()
    return cast(IO[bytes], stream)


class _BlankNodes:
    """Names blank nodes by source and first appearance: the same on every load, and unshared."""

    def __init__(self, source: str) -> None:
        self._scope = digest(source)
        self._numbers: dict[str, int] = {}

    def node(self, term: object) -> Node:
        if isinstance(term, ox.Triple):
            s, p, o = map(self.node, term)
            return Node(f"<<( {s} {p} {o} )>>")
        if isinstance(term, ox.BlankNode):
            number = self._numbers.setdefault(term.value, len(self._numbers))
            return Node(f"_:b{self._scope}n{number}")
        return Node(str(term))


LOADERS = (Loader("rdf", recognises, read, suffixes=(*BY_SUFFIX, ".gz")),)
