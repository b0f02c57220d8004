"""Which syntax of RDF a file is in, by its first bytes or else by its name."""

import re
import zlib
from pathlib import Path

import pyoxigraph as ox

from loaders.text_files import peek

GZIP = b"\x1f\x8b"
HEAD_BYTES = 64 * 1024
BY_SUFFIX = {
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
#: Protégé saves OWL/XML, functional and Manchester syntax as `.owl` too.
OTHER_OWL = re.compile(
    rf"{_XML_PROLOG}<Ontology\s[^>]*\sontologyIRI=|{_COMMENTS}(?:Prefix|Ontology)(?:\(|: (?!<))",
    re.DOTALL,
)


def recognises(path: Path, head: bytes) -> bool:
    text = peek(gunzipped(head))
    # JSON with a remote context is another format, such as IIIF, unless its name says otherwise.
    if _suffix(path) not in BY_SUFFIX and _REMOTE_CONTEXT.search(text):
        return False
    if _suffix(path) in (".rq", ".ru", ".sparql"):
        return False
    return syntax_of(path, text) is not None


def syntax_of(path: Path, head: str) -> ox.RdfFormat | None:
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
    return BY_SUFFIX.get(suffix)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def gunzipped(head: bytes) -> bytes:
    if not head.startswith(GZIP):
        return head
    try:
        return zlib.decompressobj(wbits=31).decompress(head, HEAD_BYTES)
    except zlib.error:
        return b""
