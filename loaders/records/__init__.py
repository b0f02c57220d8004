"""Catalogue records as libraries export them: MARC, MODS, DC-NDL, Dublin Core and their like.

Each reader turns its format into the fields of a catalogue, and `loaders.catalogue` does the rest.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from loaders import rdf
from loaders.catalogue.records import Record, record_loader
from loaders.contract import Document, Loader, Report, Statements
from loaders.rdf import syntaxes
from loaders.records import omeka, rdf_records, xml_records
from loaders.records.marc import iso2709, mnemonic
from loaders.text_files import peek
from loaders.xml import root_name
from ontology.namespaces import PREFIXES

_BY_ROOT = {
    "OAI-PMH": "oai-pmh",
    "searchRetrieveResponse": "sru",
    "mods": "mods",
    "modsCollection": "mods",
    "jpcoar": "jpcoar",
}
# Under any other root, an element of the format shows it.
_BY_CONTENT = {
    "marc": re.compile(
        r"<(?:[\w.-]+:)?(?:data|control)field\s[^>]*\btag\s*=|/MARC21/slim[\"']\s*/>"
    ),
    "mods": re.compile(r"<(?:[\w.-]+:)?mods[\s>]"),
    "jpcoar": re.compile(r"<(?:[\w.-]+:)?jpcoar[\s>]"),
    "dublin-core": re.compile(r"(?s)\A(?=.*purl\.org/dc/).*?<(?:[\w.-]+:)?title[\s>]"),
}
_OF_DUBLIN_CORE = re.compile(
    "(?i)(?:qualified|simple)?dc(?:Collection)?|metadata|records?|collection"
)
_IN_RDF = {
    "dc-ndl": re.compile(r"(?s)\A(?=.*ndl\.go\.jp\\?/dcndl\\?/terms).*?BibResource\b"),
    "cinii": re.compile(r"(?s)\A(?=.*ci\.nii\.ac\.jp\\?/ns\\?/1\.0).*?ci\.nii\.ac\.jp\\?/ncid\\?/"),
}


@lru_cache(maxsize=1)
def _kind(path: Path, head: bytes) -> str | None:
    root, text = root_name(head), peek(head)
    if root in _BY_ROOT:
        return _BY_ROOT[root]
    if root == "mets":
        return "mets" if "xmlData" in text.partition("dmdSec")[2] else None
    if root == "rss":
        return "dublin-core" if "ndl.go.jp/dcndl/" in text else None
    if root == "RDF" or (not root and text.lstrip().startswith(("{", "["))):
        # A site's own export holds its records already.
        if PREFIXES["tk"] in text or not syntaxes.recognises(path, head):
            return None
        return next((kind for kind, sign in _IN_RDF.items() if sign.match(text)), None)
    if not root:
        return "marc" if iso2709.recognises(path, head) or mnemonic.recognises(path, head) else None
    kind = next((kind for kind, sign in _BY_CONTENT.items() if sign.search(text)), None)
    if kind == "dublin-core" and (
        not _OF_DUBLIN_CORE.fullmatch(root) or syntaxes.recognises(path, head)
    ):
        return None
    return kind


def _read_marc(document: Document, report: Report) -> Iterator[Record]:
    with document.path.open("rb") as file:
        head = file.read(1 << 16)
    if root_name(head):
        return xml_records.read(document, report)
    read = mnemonic.read if mnemonic.recognises(document.path, head) else iso2709.read
    return read(document, report)


def _loader(
    kind: str, read: Callable[[Document, Report], Iterator[Record]], *suffixes: str
) -> Loader:
    return record_loader(kind, lambda path, head: _kind(path, head) == kind, read, suffixes)


def _with_statements(loader: Loader) -> Loader:
    """A file that is all RDF gives its own statements too, as any RDF does."""

    def read(document: Document, report: Report) -> Iterator[Statements]:
        yield from rdf.read(document, report, lenient=True)
        yield from loader.read(document, report)

    return replace(loader, read=read)


LOADERS = (
    _loader("marc", _read_marc, ".mrc", ".marc", ".mrk", ".marcxml"),
    *(
        _loader(kind, xml_records.read)
        for kind in ("mods", "mets", "jpcoar", "dublin-core", "oai-pmh", "sru")
    ),
    *(_with_statements(_loader(kind, rdf_records.read)) for kind in _IN_RDF),
    record_loader("omeka", omeka.recognises, omeka.read),
)
