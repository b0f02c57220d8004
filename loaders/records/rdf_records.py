"""The books in RDF from NDL or CiNii, each gathered from statements that may lie far apart."""

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache
from typing import NamedTuple

import pyoxigraph as ox
from lxml import etree

from loaders import rdf
from loaders.catalogue.records import Record
from loaders.contract import Document, Report
from loaders.records import cinii, dc_ndl, properties
from loaders.records.errors import BadRecordError
from loaders.records.properties import Property, clean, prefix_of
from loaders.xml import Element

_RDF, _DCNDL = "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://ndl.go.jp/dcndl/terms/"
_OF_NDL = (f"{_RDF}type", f"{_DCNDL}BibResource")
_OF_CINII = (f"{_RDF}type", "http://purl.org/rss/1.0/item")
_NCID = re.compile(r"https?://ci\.nii\.ac\.jp/ns/1\.0/ncid")
# A `BibAdminResource` is NDL's record of a book. It points to the book, and is kept with it.
_RECORD, _RECORD_OF = f"{_DCNDL}record", f"{_DCNDL}BibAdminResource"
_OWN_KEY = re.compile(r"https?://[\w.]+\.(?:ndl\.go|nii\.ac)\.jp/.*/([^/#]+)(?:#.*)?")
#: From a book to its copy, that copy's holder, and the holder's name.
_DEEPEST = 3
#: Of a thing that many books may point to, such as their series.
_MOST_STATEMENTS = 50


class _Statement(NamedTuple):
    subject: str
    predicate: str
    object: str
    is_literal: bool
    language: str = ""
    datatype: str = ""


_About = Callable[[str], Sequence[_Statement]]


def read(document: Document, report: Report) -> Iterator[Record]:
    """A file that is all RDF. Its statements wait on disk, so that memory stays level."""
    with closing(sqlite3.connect("")) as database:
        database.execute("CREATE TABLE statement (s, p, o, is_literal, language, datatype)")
        database.execute("CREATE TABLE book (iri PRIMARY KEY, line)")
        for line, quad in rdf.quads(document, report, lenient=True):
            for each in _statements(quad):
                database.execute("INSERT INTO statement VALUES (?, ?, ?, ?, ?, ?)", each)
                if _makes_book(each):
                    database.execute("INSERT OR IGNORE INTO book VALUES (?, ?)", (each[0], line))
        database.execute("CREATE INDEX by_subject ON statement (s)")

        def about(subject: str) -> list[_Statement]:
            query = "SELECT * FROM statement WHERE s = ? ORDER BY rowid"
            return list(map(_Statement._make, database.execute(query, (subject,))))

        shared = lru_cache(1 << 10)(lambda subject: about(subject)[:_MOST_STATEMENTS])
        for iri, line in database.execute("SELECT * FROM book ORDER BY rowid"):
            yield _record(iri, line, about, shared)


def of_element(element: Element, line: int | None) -> list[Record]:
    """RDF/XML within another document. Raises `BadRecordError`."""
    graph: dict[str, list[_Statement]] = {}
    books: dict[str, None] = {}
    text = etree.tostring(element, encoding="utf-8", with_tail=False)
    try:
        for quad in ox.parse(text, ox.RdfFormat.RDF_XML, base_iri="urn:x:", lenient=True):
            for each in _statements(quad):
                graph.setdefault(each.subject, []).append(each)
                if _makes_book(each):
                    books[each.subject] = None
    except SyntaxError as error:
        raise BadRecordError("its RDF/XML is wrong ({error})", error=error.msg[:300]) from None
    if not books:
        raise BadRecordError("its RDF has no dcndl:BibResource")

    def about(subject: str) -> list[_Statement]:
        return graph.get(subject, [])

    return [_record(iri, line, about, lambda x: about(x)[:_MOST_STATEMENTS]) for iri in books]


def _statements(quad: ox.Quad) -> Iterator[_Statement]:
    subject, predicate, value = _name(quad.subject), quad.predicate.value, quad.object
    if isinstance(value, ox.Literal):
        datatype = "" if (iri := value.datatype.value).endswith(("#string", "#langString")) else iri
        yield _Statement(subject, predicate, value.value, True, value.language or "", datatype)
        return
    yield _Statement(subject, predicate, _name(value), False)
    if predicate == _RECORD:
        yield _Statement(_name(value), _RECORD_OF, subject, False)


def _name(node: object) -> str:
    return node.value if isinstance(node, ox.NamedNode) else str(node)


def _makes_book(statement: _Statement) -> bool:
    return statement[1:3] in (_OF_NDL, _OF_CINII) or bool(_NCID.fullmatch(statement.predicate))


def _record(iri: str, line: int | None, about: _About, shared: _About) -> Record:
    statements = about(iri)
    children = _properties(statements, (iri,), shared)
    key = "" if iri.startswith("_:") else own[1] if (own := _OWN_KEY.fullmatch(iri)) else iri
    book = Property("", "book", "", {"resource": iri}, children)
    is_of_ndl = any(each[1:3] == _OF_NDL for each in statements)
    return properties.record(key, line, (dc_ndl if is_of_ndl else cinii).values(book), book)


def _properties(
    statements: Iterable[_Statement], path: tuple[str, ...], about: _About
) -> list[Property]:
    found = []
    for _, predicate, value, is_literal, language, datatype in dict.fromkeys(statements):
        if is_literal:
            attributes = {key: x for key, x in (("lang", language), ("datatype", datatype)) if x}
            found.append(Property(*_names(predicate), clean(value), attributes))
        elif value not in path and (predicate != _RECORD_OF or len(path) == 1):
            for node in _members(value, about):
                inner = about(node) if len(path) < _DEEPEST else ()
                attributes = {} if node.startswith("_:") else {"resource": node}
                children = _properties(inner, (*path, node), about) if inner else []
                found.append(Property(*_names(predicate), "", attributes, children))
    return found


def _members(node: str, about: _About) -> list[str]:
    """Those of an RDF list, or else the node itself."""
    members: dict[str, str] = {}
    while node.startswith("_:") and node not in members:
        links = {each.predicate: each.object for each in about(node) if not each.is_literal}
        if f"{_RDF}first" not in links:
            break
        members[node], node = links[f"{_RDF}first"], links.get(f"{_RDF}rest", "")
    return list(members.values()) or [node]


@lru_cache(maxsize=1 << 10)
def _names(predicate: str) -> tuple[str, str]:
    return prefix_of(predicate), re.split("[/#]", predicate)[-1]
