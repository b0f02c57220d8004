"""The formats of results and of RDF, by the names and media types that people use."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import IO, cast
from xml.parsers import expat

import pyoxigraph as ox

from kg.errors import TensekiError
from ontology.namespaces import PREFIXES
from ontology.nodes import Triple

Write = Callable[[bytes], object]


class FormatError(TensekiError):
    """The data cannot be given in the format asked for."""


@dataclass(frozen=True, eq=False)
class Format:
    #: The first of each is the proper one.
    names: tuple[str, ...]
    media_types: tuple[str, ...]
    syntax: ox.QueryResultsFormat | ox.RdfFormat

    @property
    def name(self) -> str:
        return self.names[0]


_Results, _Rdf = ox.QueryResultsFormat, ox.RdfFormat

JSON = Format(
    ("json", "srj"), ("application/sparql-results+json", "application/json"), _Results.JSON
)
XML = Format(
    ("xml", "srx"), ("application/sparql-results+xml", "application/xml", "text/xml"), _Results.XML
)
CSV = Format(("csv",), ("text/csv",), _Results.CSV)
TSV = Format(("tsv",), ("text/tab-separated-values",), _Results.TSV)

TURTLE = Format(
    ("ttl", "turtle"), ("text/turtle", "application/turtle", "application/x-turtle"), _Rdf.TURTLE
)
JSON_LD = Format(
    ("jsonld", "json-ld", "json"), ("application/ld+json", "application/json"), _Rdf.JSON_LD
)
RDF_XML = Format(
    ("rdf", "rdfxml", "rdf-xml", "xml"),
    ("application/rdf+xml", "application/xml", "text/xml"),
    _Rdf.RDF_XML,
)
N_TRIPLES = Format(
    ("nt", "ntriples", "n-triples"), ("application/n-triples", "text/plain"), _Rdf.N_TRIPLES
)
N_QUADS = Format(("nq", "nquads", "n-quads"), ("application/n-quads",), _Rdf.N_QUADS)
TRIG = Format(("trig",), ("application/trig",), _Rdf.TRIG)
N3 = Format(("n3",), ("text/n3", "text/rdf+n3", "application/n3"), _Rdf.N3)

#: In the order preferred where a client has no preference.
TABLE_FORMATS = (JSON, XML, CSV, TSV)
RDF_FORMATS = (TURTLE, JSON_LD, RDF_XML, N_TRIPLES, N_QUADS, TRIG, N3)


def named(name: str, formats: Iterable[Format]) -> Format | None:
    name = name.lower()
    return next((each for each in formats if name in each.names + each.media_types), None)


def require(name: str, formats: tuple[Format, ...], what: str) -> Format:
    if not (found := named(name, formats)):
        choices = ", ".join(each.name for each in formats)
        raise FormatError(f"{what} cannot be written as {name!r}. Choose one of: {choices}.")
    return found


def write_rdf(
    statements: Iterable[ox.Triple] | Iterable[ox.Quad], write: Write, to: Format
) -> None:
    assert isinstance(to.syntax, ox.RdfFormat)
    # JSON-LD stays expanded, which needs no context.
    prefixes = None if to is JSON_LD else PREFIXES
    ox.serialize(statements, sink(write, to), to.syntax, prefixes=prefixes)


def rdf_bytes(triples: Iterable[Triple], to: Format) -> bytes:
    """A small graph in one format."""
    lines = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    buffer = io.BytesIO()
    write_rdf(ox.parse(lines, ox.RdfFormat.N_TRIPLES), buffer.write, to)
    return buffer.getvalue()


def sink(write: Write, to: Format) -> IO[bytes]:
    """A file for Oxigraph's serialisers that hands what they write to `write`."""
    return cast(IO[bytes], _XmlSink(write) if to in (XML, RDF_XML) else _Sink(write))


class _Sink:
    def __init__(self, write: Write) -> None:
        self._write = write

    def write(self, data: bytes) -> int:
        self._write(data)
        return len(data)

    def flush(self) -> None:
        pass


class _XmlSink(_Sink):
    """Oxigraph writes broken XML, without a word, for what XML cannot hold."""

    def __init__(self, write: Write) -> None:
        super().__init__(write)
        self._parser = expat.ParserCreate(namespace_separator=" ")

    def write(self, data: bytes) -> int:
        try:
            self._parser.Parse(data, False)
        except expat.ExpatError:
            raise FormatError(
                "XML cannot hold this data: it has a control character, or a property whose IRI "
                "does not end in an XML name. Ask for another format."
            ) from None
        # A bare carriage return would be read back as a line feed.
        self._write(data.replace(b"\r", b"&#13;"))
        return len(data)
