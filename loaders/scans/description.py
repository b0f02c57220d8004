"""`scans.toml`: what a curator says of the scans in its folder."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from loaders.errors import InputError
from loaders.iiif.documents import as_iri
from loaders.iiif.statements import DIRECTIONS
from loaders.text_files import parse_toml, read_unicode
from ontology.minting import child
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, literal

FILE_NAME = "scans.toml"

_CHOICES = {
    "direction": DIRECTIONS,
    "behavior": ("individuals", "paged", "continuous"),
}


@dataclass(frozen=True)
class Description:
    label: str = ""
    summary: str = ""
    attribution: str = ""
    licence: str = ""
    direction: str = ""
    behavior: str = ""
    metadata: dict[str, str] = field(default_factory=dict)
    #: The labels of pages, by the stems of their files.
    pages: dict[str, str] = field(default_factory=dict)

    def triples(self, manifest: Node) -> Iterator[Triple]:
        """All but the label, the direction and the pages, which `manifest_triples` states."""
        texts = {
            dcterms.description: self.summary,
            tk.attribution: self.attribution,
            tk.behavior: self.behavior,
        }
        yield from ((manifest, p, literal(text)) for p, text in texts.items() if text)
        if re.fullmatch(r"https?://\S+", self.licence) and (url := as_iri(self.licence)):
            yield manifest, dcterms.license, url
        elif self.licence:
            yield manifest, dcterms.rights, literal(self.licence)
        for order, (label, value) in enumerate(self.metadata.items(), 1):
            node = child(manifest, "field", str(order))
            yield manifest, tk.field, node
            yield node, rdf.type, tk.Field
            yield node, tk.order, integer(order)
            yield node, rdfs.label, literal(label)
            yield node, tk.fieldValue, literal(value)


def read_description(path: Path) -> Description:
    text = read_unicode(path)
    given = parse_toml(path, text)
    for key, value in given.items():
        if fault := _fault(key, value):
            line = re.search(rf"^[ \t\[]*{re.escape(key)}\b", text, re.MULTILINE)
            raise InputError(path, text.count("\n", 0, line.start()) + 1 if line else None, *fault)
    return Description(**given)


def _fault(key: str, value: Any) -> tuple[str, str] | None:
    types = {each.name: each.type for each in fields(Description)}
    if key not in types:
        return f"there is no key {key}", f"Choose from: {', '.join(types)}."
    if types[key] is not str:
        is_table = isinstance(value, dict) and all(isinstance(x, str) for x in value.values())
        remedy = f'Under [{key}], write each line as "name" = "text".'
        return None if is_table else (f"{key} is not a table of texts", remedy)
    if not isinstance(value, str):
        return f"{key} is {value!r}", "It must be text in quotes."
    if value not in _CHOICES.get(key, [value]):
        return f"{key} is {value!r}", f"Choose from: {', '.join(_CHOICES[key])}."
    return None
