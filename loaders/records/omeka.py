"""Items as the API of Omeka S gives them. Their JSON-LD context is remote, and is not needed."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.contract import Document, Report
from loaders.errors import Message
from loaders.json import json_values
from loaders.records import dublin_core, properties
from loaders.records.errors import BadRecordError
from loaders.records.identifiers import is_url, link
from loaders.records.properties import Property, clean
from loaders.text_files import peek

# With its context in the file, an item is RDF, and loads as that.
_ITEM = re.compile(r'(?s)\s*[\[{](?!.*?"@context"\s*:\s*\{).*?"@type"\s*:\s*\[?\s*"o:Item(?:Set)?"')
_NOT_PUBLIC = "something is not public in Omeka"


def recognises(path: Path, head: bytes) -> bool:
    return bool(_ITEM.match(peek(head)))


def read(document: Document, report: Report) -> Iterator[Record]:
    for number, (line, item) in enumerate(json_values(document.path, document.limits), 1):
        if not isinstance(item, dict) or "@type" not in item:
            error = BadRecordError("it is no resource of Omeka S")
            error.reject(document, report, line, Message("record {number}", number=number))
        elif "o:Item" not in _several(item["@type"]):
            report.omit(line, "a resource of Omeka is no item", _text(item.get("@id")))
        elif item.get("o:is_public") is False:
            report.omit(line, _NOT_PUBLIC, _text(item.get("@id")))
        else:
            yield _record(item, line, report)


def _record(item: dict[str, Any], line: int, report: Report) -> Record:
    key = _text(item.get("o:id") or item.get("@id"))
    described, other = [], []
    for term, values in item.items():
        prefix, _, name = term.rpartition(":")
        for value in _several(values):
            if not (isinstance(value, dict) and "property_id" in value):
                other.append(Property(prefix, name.lstrip("@"), _text(value)))
            elif value.get("is_public") is False:
                report.omit(line, _NOT_PUBLIC, f"{key} {term}")
            else:
                described.append(_property(prefix, name, value))
    book = Property("o", "Item", children=described)
    read = list(dublin_core.values(book))
    # Dublin Core has no term for a manifest, so each site makes its own.
    own = (each for each in described if each.prefix != "dcterms")
    links = (link(each["resource"] or each.text, each.name) for each in own)
    read += (each for each in links if each.field is Field.MANIFEST and is_url(each.text))
    if not book.all("title"):
        read.append(Value(Field.TITLE, _text(item.get("o:title"))))
    if isinstance(images := item.get("thumbnail_display_urls"), dict):
        read.append(Value(Field.THUMBNAIL, _text(images.get("medium"))))
    return properties.record(key, line, read, Property("o", "Item", children=described + other))


def _property(prefix: str, name: str, value: dict[str, Any]) -> Property:
    """A literal, an address with its label, or a link to another item with that item's title."""
    text = _text(value.get("@value") or value.get("o:label") or value.get("display_title"))
    attributes = {
        "lang": _text(value.get("@language") or value.get("o:lang")),
        "resource": _text(value.get("@id")),
    }
    return Property(prefix, name, text, {key: x for key, x in attributes.items() if x})


def _several(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _text(value: Any) -> str:
    if value is None:
        return ""
    return clean(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
