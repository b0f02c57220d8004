"""The records in an XML file: alone, in a collection, or wrapped in OAI-PMH, SRU or METS."""

import re
from collections.abc import Callable, Iterator

from lxml import etree

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.contract import Document, Report
from loaders.errors import Message
from loaders.records import dublin_core, jpcoar, mods, rdf_records
from loaders.records.errors import BadRecordError
from loaders.records.marc import marcxml
from loaders.records.properties import Property, kept, of_element, prefix_of
from loaders.records.xml_stream import elements
from loaders.xml import Element, line_of, safe_parser

_READERS: dict[str, Callable[[Property, int | None], Record]] = {
    "mods": mods.record,
    "jpcoar": jpcoar.record,
    **dict.fromkeys(("dc", "qualifieddc", "simpledc", "junii2"), dublin_core.record),
}
_RECORDS = ("record", "item", "mets", "RDF", *_READERS)
# What a response says instead of its records, or beside them.
_ERRORS, _CONTINUATIONS = ("error", "diagnostic"), ("resumptionToken", "nextRecordPosition")
_DECLARATION = re.compile(r"\A\s*<\?xml\s.*?\?>", re.DOTALL)


def read(document: Document, report: Report) -> Iterator[Record]:
    number = 0
    names = (*_RECORDS, *_ERRORS, *_CONTINUATIONS)
    for element in elements(document.path, names, document.limits, report.progress):
        name, line = _name(element), line_of(element)
        if name in _ERRORS:
            report.warn(line, "the server answered with an error", str(of_element(element)))
        elif name in _CONTINUATIONS:
            if (element.text or "").strip() not in ("", "0"):
                report.warn(line, "this is one page of a longer list")
        elif name in _RECORDS or _is_dublin_core(element):
            number += 1
            try:
                yield from _records(element, line, report)
            except BadRecordError as error:
                key = element.findtext("{*}header/{*}identifier")
                place = "record {number}, {key}," if key else "record {number}"
                error.reject(document, report, line, Message(place, number=number, key=key))
    if not number:
        report.warn(None, "the file holds no records")


def _records(element: Element, line: int | None, report: Report) -> list[Record]:
    name = _name(element)
    if name in _READERS:
        return [_READERS[name](of_element(element), line)]
    if name == "RDF":
        return rdf_records.of_element(element, line)
    if name == "mets":
        return _of_mets(element, line, report)
    if name == "record":
        if _child(element, "header") is not None:
            return _of_oai_pmh(element, line, report)
        if (data := _child(element, "recordData")) is not None:
            return _within(data, line, report)
        if _child(element, "leader", "controlfield", "datafield") is not None:
            return list(filter(None, [marcxml.record(element, line, report)]))
    if _is_dublin_core(element):
        return [dublin_core.record(of_element(element), line)]
    if name == "diagnostic":
        raise BadRecordError(
            "the server sent an error in its place ({error})", error=of_element(element)
        )
    if name in ("record", "item", "collection", "modsCollection", "metadata"):
        return _within(element, line, report)
    raise BadRecordError("it is in a format that Tenseki does not read ({tag})", tag=element.tag)


def _within(wrapper: Element, line: int | None, report: Report) -> list[Record]:
    """SRU may give a record as escaped text."""
    inner = list(wrapper.iterchildren("{*}*"))
    if not inner and (text := _DECLARATION.sub("", wrapper.text or "").strip()):
        try:
            inner = [etree.fromstring(text.encode(), safe_parser(etree.XMLParser))]
        except etree.XMLSyntaxError as error:
            raise BadRecordError("its escaped XML is wrong ({error})", error=error.msg) from None
    if not inner:
        raise BadRecordError("it is empty")
    known = [each for each in inner if _name(each) in _RECORDS] or inner
    return [record for each in known for record in _records(each, line, report)]


def _of_oai_pmh(element: Element, line: int | None, report: Report) -> list[Record]:
    """The repository's identifier is the key, since that is what a later harvest goes by."""
    header, *about = (of_element(x) for x in element.iterchildren("{*}header", "{*}about"))
    key = header.first("identifier")
    if header["status"] == "deleted":
        report.omit(line, "the repository has deleted a record", key)
        return []
    if (metadata := _child(element, "metadata")) is None:
        raise BadRecordError("it has no metadata")
    envelope = [*kept(header.children), *kept(about)]
    return [
        each._replace(key=key or each.key, values=[*each.values, *envelope])
        for each in _within(metadata, line, report)
    ]


def _of_mets(mets: Element, line: int | None, report: Report) -> list[Record]:
    """One object is one book. Its other descriptions, of chapters or in other formats, are kept."""
    sections = {
        section.get("ID"): data
        for section in mets.iterchildren("{*}dmdSec")
        for data in section.iterfind("{*}mdWrap/{*}xmlData")
    }
    if not sections:
        report.omit(line, "a METS object holds no description", mets.get("OBJID") or "")
        return []
    # The outermost division that has a description is the whole, and MODS says most.
    whole = (
        [sections[name] for name in (division.get("DMDID") or "").split() if name in sections]
        for division in mets.iterfind("{*}structMap//{*}div")
    )
    candidates = next(filter(None, whole), None) or list(sections.values())
    main = min(candidates, key=lambda each: _child(each, "mods", "record") is None)
    others = [
        Value(Field.KEEP, str(of_element(x)), "mets:dmdSec")
        for x in sections.values()
        if x is not main
    ]
    if _child(mets, "fileSec") is not None:
        report.omit(line, "the files and structure that METS lists are not read")
    found = _records(main, line, report) if _is_dublin_core(main) else _within(main, line, report)
    object_id = mets.get("OBJID") or ""
    others.append(Value(Field.IDENTIFIER, object_id, "mets:OBJID"))
    return [x._replace(key=x.key or object_id, values=[*x.values, *others]) for x in found]


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _child(element: Element, *names: str) -> Element | None:
    return next(element.iterchildren(*[f"{{*}}{name}" for name in names]), None)


def _is_dublin_core(element: Element) -> bool:
    """Dublin Core has no element of its own for a record, so any may hold one."""
    tags = (each.tag for each in element.iterchildren("{*}title", "{*}identifier"))
    return any(prefix_of(tag) in ("dc", "dcterms") for tag in tags)
