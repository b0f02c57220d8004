"""CiNii Books: a record in RDF/XML or JSON-LD, or an item in a list of search results."""

import re
from collections.abc import Iterator
from dataclasses import replace

from loaders.catalogue.fields import Field, Value
from loaders.records import dublin_core, isbd, properties
from loaders.records.dublin_core import Wording, wordings
from loaders.records.identifiers import identifier, link
from loaders.records.properties import Property

_OWN = ("creator", "alternative", "isPartOf", "language", "extent", "seeAlso", "link")
# `Title||Reading ; number`, after the parent's title and a comma.
_READING = re.compile(r"\|\|(.*?)(?= ; |$)")


def values(book: Property) -> Iterator[Value]:
    # In a list, `dc:title` is only what other items call their series.
    if any(not each.prefix for each in book.all("title")):
        others = [x for x in book.children if (x.prefix, x.name) != ("dc", "title")]
        book = replace(book, children=others)
    yield from dublin_core.values(replace(book, name="book"), without=_OWN)
    statements = list(map(isbd.responsibility, book.texts("creator")))
    yield from dublin_core.creators(wordings(book.all("maker")), statements)
    for title in wordings(book.all("alternative")):
        text, *readings = title.text.split("||")
        yield Wording(text, title.readings + readings, title.source).value(Field.OTHER_TITLE)
    yield from (value for each in book.all("isPartOf") for value in _series(each))
    codes = re.findall("[a-z]{2,3}", " ".join(book.texts("language")))
    yield from (Value(Field.LANGUAGE, each) for each in codes if each != "und")
    yield Value(Field.EXTENT, " ; ".join(book.texts("extent", "size")))
    yield from (identifier(each, "ncid") for each in book.texts("ncid"))
    for part in book.all("hasPart"):
        if part["resource"].startswith("urn:"):
            yield identifier(part["resource"])
    yield link(book["resource"].partition("#")[0])
    yield from properties.holdings([(each.text, "") for each in wordings(book.all("owner"))])


def _series(parent: Property) -> Iterator[Value]:
    """`Parent, number`. Where a list gives one parent several numbers, none is known to be ours."""
    links = [each.text for each in parent.all("title") if each.prefix == "dc"]
    for text in links[:1]:
        title, comma, number = _READING.sub("", text).rpartition(",")
        volume = number.strip(" .") if comma and len(links) == 1 else ""
        qualifiers = (Value(Field.VOLUME, volume),) if volume else ()
        yield Value(Field.SERIES, title if comma else number, qualifiers=qualifiers)
