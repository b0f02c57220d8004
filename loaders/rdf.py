"""RDF in every format that Oxigraph reads, plain or gzipped."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

import pyoxigraph as ox

from loaders.contract import Document, Loader, Report, Statements
from loaders.decoding import marked_encoding, not_unicode, peek
from loaders.errors import InputError
from ontology.minting import digest
from ontology.nodes import Node, value_of

_GZIP = b"\x1f\x8b"
_HEAD_BYTES = 64 * 1024
_MAX_ENTITY_CHARACTERS = 2048
_BY_SUFFIX = {
    ".ttl": ox.RdfFormat.TRIG,
    ".trig": ox.RdfFormat.TRIG,
    ".nt": ox.RdfFormat.N_QUADS,
    ".nq": ox.RdfFormat.N_QUADS,
    ".n3": ox.RdfFormat.N3,
    ".rdf": ox.RdfFormat.RDF_XML,
    ".owl": ox.RdfFormat.RDF_XML,
    ".jsonld": ox.RdfFormat.JSON_LD,
}
_COMMENTS = r"\s*+(?:#[^\r\n]*+\s*+)*+"
_XML_PROLOG = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*+"
_RDF_XML = re.compile(_XML_PROLOG + r"<[\w:.-]+\s[^>]*22-rdf-syntax-ns#|.*?<rdf:RDF\s", re.DOTALL)
_XML_ROOT = re.compile(_XML_PROLOG + r"<(?:[\w.-]+:)?([\w.-]+)[\s>]", re.DOTALL)
_DIRECTIVE = re.compile(_COMMENTS + r"(?:@?prefix\s+[^\s:]*:\s*<|@?base\s*<)", re.IGNORECASE)
_STATEMENT = re.compile(_COMMENTS + r"(?:<[A-Za-z][\w+.-]*:[^\s<>]*>|_:\S+)\s*(?:<\S+>|a\s|\{)")
_QUAD = re.compile(r'^(?:\S+ +){2}(?:<\S*>|_:\S+|".*"\S*) +(?:<\S+>|_:\S+) *\.\s*$', re.MULTILINE)
_JSON_LD = re.compile(r'\s*[\[{].*?"@(?:context|graph|id)"\s*:', re.DOTALL)
_REMOTE_CONTEXT = re.compile(r'"@context"\s*:\s*\[?\s*"')
_ENTITY = re.compile(r"""<!ENTITY[\s%]*+([^\s"']*+)\s*+(?:"([^"]*)"|'([^']*)'|(.))""")
_OPEN_ENTITY = re.compile(r"""<!ENTITY(?:[^"'>]|"[^"]*+"|'[^']*+')*+(?!>)|<!?[A-Z]*\Z""")
_XML_ENCODING = re.compile(r"""(<\?xml[^>]*?)\sencoding\s*=\s*["']([\w.-]+)["']""")
_BLANK_OR_TERM = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|(_:\S+)')


def _recognises(path: Path, head: bytes) -> bool:
    text = peek(_gunzipped(head))
    # JSON with a remote context is another format, such as IIIF, unless its name says otherwise.
    if _suffix(path) not in _BY_SUFFIX and _REMOTE_CONTEXT.search(text):
        return False
    if _suffix(path) in (".rq", ".ru", ".sparql"):
        return False
    return _format(path, text) is not None


def _format(path: Path, head: str) -> ox.RdfFormat | None:
    suffix = _suffix(path)
    if (root := _XML_ROOT.match(head)) and root[1] not in ("TEI", "teiCorpus", "html", "svg"):
        if _RDF_XML.match(head):
            return ox.RdfFormat.RDF_XML
    elif suffix not in (".n3", ".nq"):
        if _DIRECTIVE.match(head):
            return ox.RdfFormat.TRIG
        if _STATEMENT.match(head):
            return ox.RdfFormat.N_QUADS if _QUAD.search(head) else ox.RdfFormat.TRIG
        if _JSON_LD.match(head):
            return ox.RdfFormat.JSON_LD
    return _BY_SUFFIX.get(suffix)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _gunzipped(head: bytes) -> bytes:
    if not head.startswith(_GZIP):
        return head
    try:
        return zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
    except zlib.error:
        return b""


def _read(document: Document, report: Report) -> Iterator[Statements]:
    path = document.path
    with path.open("rb") as file:
        head = _gunzipped(file.read(_HEAD_BYTES))
        syntax = _format(path, peek(head))
        if syntax is None:
            raise InputError(path, None, "this is not RDF", "Only RDF can be loaded gzipped.")
        lines = _Lines(document, file, head, report, xml=syntax == ox.RdfFormat.RDF_XML)
        blank_nodes = _BlankNodes(document.name)
        base = value_of(document.minter.source(document.name))
        try:
            for quad in ox.parse(cast(IO[bytes], lines), syntax, base_iri=base):
                triple = (
                    blank_nodes.node(quad.subject),
                    Node(str(quad.predicate)),
                    blank_nodes.node(quad.object),
                )
                graph = quad.graph_name
                named = None if isinstance(graph, ox.DefaultGraph) else blank_nodes.node(graph)
                yield Statements(lines.number, (triple,), named)
        except SyntaxError as error:
            raise _syntax_error(path, error, lines.number) from None
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            cause = f"the gzip data is damaged ({error})"
            raise InputError(path, None, cause, "Copy or compress the file again.") from None


def _syntax_error(path: Path, error: SyntaxError, line: int) -> InputError:
    if "remote contexts" in error.msg:
        cause = "the JSON-LD context is a URL, and nothing is fetched"
        return InputError(path, line, cause, "Put the context itself in the file.")
    cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)
    return InputError(path, error.lineno or line, cause, "Correct the RDF there and load again.")


class _BlankNodes:
    """Names blank nodes by source and first appearance: the same on every load, and unshared."""

    def __init__(self, source: str) -> None:
        self._scope = digest(source)
        self._numbers: dict[str, int] = {}

    def node(self, term: object) -> Node:
        written = f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term)
        if isinstance(term, ox.BlankNode | ox.Triple):
            written = _BLANK_OR_TERM.sub(self._renamed, written)
        return Node(written)

    def _renamed(self, match: re.Match[str]) -> str:
        if not match[1]:
            return match[0]
        return f"_:b{self._scope}n{self._numbers.setdefault(match[1], len(self._numbers))}"


class _Lines:
    """Feeds the parser UTF-8 a line at a time, so that each statement's line is known."""

    def __init__(
        self, document: Document, file: IO[bytes], head: bytes, report: Report, *, xml: bool
    ) -> None:
        self.number = 0
        self._document = document
        self._pending = io.BytesIO()
        self._lines = self._encoded(file, head, report, xml)

    def read(self, size: int = -1) -> bytes:
        if data := self._pending.read(size):
            return data
        self._pending = io.BytesIO(next(self._lines, b""))
        return self._pending.read(size)

    def _encoded(self, file: IO[bytes], head: bytes, report: Report, xml: bool) -> Iterator[bytes]:
        path, limit_mb = self._document.path, self._document.limits.file_size_mb
        size, total, complete = path.stat().st_size, 0, True
        file.seek(0)
        zipped = file.read(2) == _GZIP
        file.seek(0)
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if zipped else file
        encoding = self._encoding(head, xml)
        with io.TextIOWrapper(stream, encoding, errors="surrogateescape") as text:
            while line := text.readline(_HEAD_BYTES):
                self.number += complete
                while xml and _OPEN_ENTITY.search(line) and (more := self._rest(text, line)):
                    self.number += line.endswith("\n")
                    line += more
                complete = line.endswith("\n")
                try:
                    data = (self._xml_line(line) if xml else line).encode()
                except UnicodeEncodeError:
                    raise not_unicode(path, self.number) from None
                total += len(data)
                if total > limit_mb << 20:
                    cause = f"the file unpacks to more than {limit_mb} MB"
                    raise InputError(path, None, cause, "Split it, or raise limits.file_size_mb.")
                if self.number % 4096 == 0:
                    report.progress(file.tell() / size)
                yield data

    def _rest(self, text: IO[str], line: str) -> str:
        """More of an entity's declaration, which must be seen whole to be judged."""
        if len(line) > 2 * _HEAD_BYTES:
            cause = "an entity's declaration does not end"
            raise InputError(self._document.path, self.number, cause, "Write its text in place.")
        return text.readline(_MAX_ENTITY_CHARACTERS)

    def _encoding(self, head: bytes, xml: bool) -> str:
        declared = _XML_ENCODING.match(peek(head)) if xml else None
        encoding = marked_encoding(head) or (declared[2] if declared else "utf-8")
        try:
            # Files that say Shift_JIS hold Windows' additions to it.
            return "cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding
        except LookupError:
            cause = f"the encoding {encoding} is unknown"
            raise InputError(self._document.path, 1, cause, "Save the file as UTF-8.") from None

    def _xml_line(self, line: str) -> str:
        if self.number == 1:
            line = _XML_ENCODING.sub(r"\1", line)
        return _ENTITY.sub(self._entity, line) if "<!ENTITY" in line else line

    def _entity(self, match: re.Match[str]) -> str:
        """Allow the entities that abbreviate namespaces, in the one spelling Oxigraph reads."""
        value = match[2] or match[3] or ""
        if match[4] or value.count("&") > 1 or len(value) > _MAX_ENTITY_CHARACTERS:
            cause = f"the entity {match[1]} is external, very long or made of other entities"
            raise InputError(self._document.path, self.number, cause, "Write its text in place.")
        return f'<!ENTITY {match[1]} "{value.replace(chr(34), "&quot;")}"'


LOADERS = (Loader("rdf", _recognises, _read, suffixes=(*_BY_SUFFIX, ".gz")),)
