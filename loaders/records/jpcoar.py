"""JPCOAR, the schema of Japanese institutional repositories, in versions 1 and 2."""

from collections.abc import Iterator
from dataclasses import replace

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.records import dublin_core, properties, scripts
from loaders.records.dublin_core import Wording, wordings
from loaders.records.identifiers import authority, identifier, is_url, link
from loaders.records.properties import Property

# `volume` is that of the journal in which an article stands.
_OWN = ("creator", "contributor", "publisher", "date", "relation", "volume", "holdingAgent")
# The other types of contributor, such as a contact person, had no part in making the book.
_CONTRIBUTORS = {"": "contributor", "Other": "contributor", "Editor": "editor"}
_CONTRIBUTORS |= {"Supervisor": "supervisor", "Distributor": "distributor", "Sponsor": "sponsor"}
_RELATIONS = {"inSeries": Field.SERIES, "isPartOf": Field.WHOLE, "hasPart": Field.CONTENTS}


def record(book: Property, line: int | None) -> Record:
    addresses = [each for each in book.texts("identifier") if is_url(each)]
    key = next(iter(addresses), "") or book.first("identifier")
    return properties.record(key, line, _values(book), book)


def _values(book: Property) -> Iterator[Value]:
    yield from dublin_core.values(book, without=_OWN)
    yield from _agents(book)
    yield from _dates(book)
    yield from _relations(book)
    yield from properties.holdings(
        [(x.text, "") for each in book.all("holdingAgent") for x in _name(each, "holdingAgentName")]
    )
    for each in book.all("identifierRegistration"):
        yield identifier(each.text, "pmid" if each["identifierType"] == "PMID" else "doi")
    for address in (each for file in book.all("file") for each in file.all("URI")):
        kind = address["objectType"]
        yield link(address.text, "manifest" if kind == "iiif" else kind)


def _agents(book: Property) -> Iterator[Value]:
    for each in book.all("creator"):
        roles = [Value(Field.ROLE, role)] if (role := each["creatorType"]) else []
        yield from _agent(Field.CREATOR, each, *roles)
    for each in book.all("contributor"):
        if role := _CONTRIBUTORS.get(each["contributorType"], ""):
            yield from _agent(Field.CREATOR, each, Value(Field.ROLE, role))
    described = [each for each in book.all("publisher") if each.children]
    for each in described:
        yield from _agent(Field.IMPRINT, each)
    if not described:
        yield from dublin_core.values(replace(book, children=book.all("publisher")))


def _agent(field: Field, agent: Property, *roles: Value) -> Iterator[Value]:
    ids = [
        authority(each["nameIdentifierURI"] or each.text, each["nameIdentifierScheme"])
        for each in agent.all("nameIdentifier")
        if each["nameIdentifierURI"] or each.text
    ]
    others = wordings(agent.all(f"{agent.name}Alternative"))
    aliases = [Value(Field.ALIAS, each.text) for each in others]
    for name in _name(agent, f"{agent.name}Name"):
        yield dublin_core.agent(field, name, *roles, *ids, *aliases)


def _name(agent: Property, element: str) -> Iterator[Wording]:
    """All its forms, in any language, are one name."""
    forms = [text for each in wordings(agent.all(element)) for text in (each.text, *each.readings)]
    parts = ", ".join(filter(None, (agent.first("familyName"), agent.first("givenName"))))
    if forms := forms or list(filter(None, (parts, agent.text))):
        yield Wording(forms.pop(scripts.original(forms)), forms, agent)


def _dates(book: Property) -> Iterator[Value]:
    """The date as it is worded, and then the coded one."""
    dates = book.all("date")
    yield from (Value(Field.DATE, each.text) for each in dates if not each["dateType"])
    issued, created = (
        [each.text for each in dates if each["dateType"] == kind] for kind in ("Issued", "Created")
    )
    for text in (issued or created or book.texts("dateGranted"))[:1]:
        yield Value(Field.DATE, text)


def _relations(book: Property) -> Iterator[Value]:
    for each in book.all("relation"):
        if field := _RELATIONS.get(each["relationType"]):
            yield from (title.value(field) for title in wordings(each.all("relatedTitle"))[:1])
        elif each["relationType"] == "isIdenticalTo":
            yield from (
                identifier(x.text, x["identifierType"]) for x in each.all("relatedIdentifier")
            )
    for journal in wordings(book.all("sourceTitle"))[:1]:
        volume, issue = book.first("volume"), book.first("issue")
        number = f"{volume}({issue})" if volume and issue else volume or issue
        yield journal.value(Field.WHOLE, *([Value(Field.VOLUME, number)] if number else []))
