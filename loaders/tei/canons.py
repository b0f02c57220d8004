"""The lists that come with the Buddhist canons: DILA's records of works, and CBETA's subjects."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loaders import names
from loaders.contract import Document, Loader, Report, Statements, require_document_size
from loaders.dates import date_node, date_triples, read_iso
from loaders.errors import InputError
from loaders.json import parse_object
from loaders.text_files import peek, read_unicode
from loaders.xml import Element, line_of, parse, root_name
from ontology.minting import Minter, canon_number, child, digest
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk, xsd
from ontology.nodes import Node, Triple, literal, typed

_RECORDS = re.compile(r'\s*\{\s*"[A-Z]+[a-z]?\d+\w?"\s*:\s*\{[^{}]*"(?:authorityID|orig_category)"')
_RECORD_KEY = re.compile(r'"([A-Z]+[a-z]?\d+\w?)"\s*:\s*\{')
_NUMBER = re.compile(r"([A-Za-z]+)(\d{3,4})([A-Za-z]?)", re.ASCII)
_DEGREES = re.compile(r"-?\d{1,3}(\.\d+)?", re.ASCII)


def _work(minter: Minter, number: str) -> Node:
    return minter.shared("work", canon_number(number) or number)


def _read_records(document: Document, report: Report) -> Iterator[Statements]:
    require_document_size(document.path, document.limits)
    text = read_unicode(document.path)
    records = parse_object(text, document.path, document.limits)
    lines: dict[str, int] = {}
    for number, row in enumerate(text.split("\n"), 1):
        lines.update(dict.fromkeys(_RECORD_KEY.findall(row), number))
    for key, record in records.items():
        try:
            triples = list(_record(document, key, record))
        except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError):
            cause = f"the record {key} does not have the form of DILA's"
            remedy = "Give it a title, years as numbers, and contributors and places with names."
            raise InputError(document.path, lines.get(key), cause, remedy) from None
        yield Statements(lines.get(key), triples)


def _record(document: Document, key: str, fields: dict[str, Any]) -> Iterator[Triple]:
    minter, title = document.minter, literal(fields["title"] or key)
    record, work = minter.local("record", document.name, key), _work(minter, key)
    expression = minter.shared("expression", canon_number(key) or key)
    for node, class_ in ((record, tk.Record), (work, tk.Work), (expression, tk.Expression)):
        yield from ((node, rdf.type, class_), (node, rdfs.label, title))
    yield from ((record, tk.describes, work), (record, tk.describes, expression))
    yield expression, tk.realises, work
    for identifier in filter(None, (key, fields.get("authorityID"))):
        yield record, dcterms.identifier, literal(identifier)
    if byline := fields.get("byline"):
        yield record, dcterms.description, literal(byline)
    for category in filter(None, (fields.get("category") or "").split(",")):
        yield work, dcterms.subject, literal(category)
    # A year alone is the one year that is known, and no open span.
    if years := [f"{int(x):04}" for x in map(fields.get, ("time_from", "time_to")) if x]:
        wording = "–".join(dict.fromkeys(each.lstrip("0") for each in years))
        date = read_iso(years[0], years[-1], wording)
        yield from ((expression, tk.date, date_node(minter, date)), *date_triples(minter, date))
    for person in fields.get("contributors") or ():
        agent = names.agent(minter, person["name"], person.get("id"))
        yield from ((expression, tk.creator, agent.node), *agent.triples)
    for site in fields.get("places") or ():
        place = names.place(minter, site["name"], site.get("id"))
        yield from ((expression, tk.place, place.node), *place.triples)
        for predicate, name in ((tk.latitude, "lat"), (tk.longitude, "long")):
            if _DEGREES.fullmatch(degrees := str(site.get(name)).strip()):
                yield place.node, predicate, typed(degrees, xsd.decimal)


def _read_subjects(document: Document, report: Report) -> Iterator[Statements]:
    root = parse(document.path, document.limits)
    subjects: dict[Element, Node] = {}
    for element in root.iter("node"):
        outer = next(filter(None, map(subjects.get, element.iterancestors())), None)
        triples: list[Triple] = []
        subject = outer
        if name := element.get("name", "").strip():
            scheme = document.minter.local("subject", document.name)
            subject = subjects[element] = child(scheme, digest(name, (outer or "")[len(scheme) :]))
            triples += [(subject, rdf.type, tk.Genre), (subject, rdfs.label, literal(name))]
            triples += [(subject, skos.broader, outer)] if outer else []
        for part in filter(None, map(str.strip, element.get("work", "").split(","))):
            if not (numbers := _numbers(part)):
                report.warn(line_of(element), "a range of works cannot be read", part)
            for number in numbers:
                work = _work(document.minter, number)
                triples += [(work, rdf.type, tk.Work), (work, dcterms.identifier, literal(number))]
                triples += [(work, tk.genre, subject)] if subject else []
        yield Statements(line_of(element), triples)


def _numbers(text: str) -> list[str]:
    """Those of `T0250..T0256`. Only the two ends can have a letter: the list shows no others."""
    first, *rest = (_NUMBER.fullmatch(each.strip()) for each in text.split(".."))
    last = rest[-1] if rest else first
    if not first or not last or len(rest) > 1 or first[1] != last[1] or first[2] > last[2]:
        return []
    between = range(int(first[2]) + 1, int(last[2]))
    inner = (f"{first[1]}{each:0{len(first[2])}}" for each in between)
    return list(dict.fromkeys((first[0], *inner, last[0])))


def _is_subject_tree(path: Path, head: bytes) -> bool:
    return root_name(head) == "tree" and bool(re.search(r"<node\s[^>]*work=", peek(head)))


LOADERS = (
    Loader("canon-records", lambda path, head: bool(_RECORDS.match(peek(head))), _read_records),
    Loader("canon-subjects", _is_subject_tree, _read_subjects),
)
