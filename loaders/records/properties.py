"""A record as a tree of named values, whether it came as XML, RDF or JSON."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record
from loaders.records.scripts import composed
from loaders.xml import Element

# A file may choose any prefixes, so the columns are named by these. Matched by their beginnings.
_PREFIXES = (
    ("purl.org/dc/elements/", "dc"),
    ("purl.org/dc/terms/", "dcterms"),
    ("ndl.go.jp/dcndl/", "dcndl"),
    ("www.loc.gov/mods/", "mods"),
    ("github.com/JPCOAR/", "jpcoar"),
    ("schema.datacite.org/", "datacite"),
    ("namespace.openaire.eu/", "oaire"),
    ("www.openarchives.org/OAI/2.0/", "oai"),
    ("ci.nii.ac.jp/ns/", "cinii"),
    ("prismstandard.org/", "prism"),
    ("purl.org/ontology/bibo/", "bibo"),
    ("xmlns.com/foaf/", "foaf"),
    ("www.w3.org/1999/02/22-rdf-syntax-ns", "rdf"),
    ("www.w3.org/2000/01/rdf-schema", "rdfs"),
    ("www.w3.org/2002/07/owl", "owl"),
)


@dataclass(slots=True)
class Property:
    """Names are local ones, since namespaces change with a format's version."""

    prefix: str
    name: str
    text: str = ""
    #: From RDF come `lang`, `datatype` and `resource`, as RDF/XML has them.
    attributes: Mapping[str, str] = field(default_factory=dict)
    children: Sequence["Property"] = ()

    def __getitem__(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def all(self, *names: str) -> list["Property"]:
        return [each for each in self.children if each.name in names]

    def texts(self, *names: str) -> list[str]:
        return [each.text for each in self.children if each.name in names and each.text]

    def first(self, *names: str) -> str:
        """The text of the first child with the first of these names that has any."""
        for name in names:
            for each in self.children:
                if each.name == name and each.text:
                    return each.text
        return ""

    def __str__(self) -> str:
        """All that it holds: `[type=personal] namePart: 貝原益軒; role: (roleTerm: 著)`."""
        if not self.children and not self.attributes:
            return self.text
        attributes = " ".join([f"{name}={value}" for name, value in self.attributes.items()])
        children = "; ".join(
            [f"{x.name}: ({x})" if x.children else f"{x.name}: {x}" for x in self.children]
        )
        return " ".join(filter(None, (attributes and f"[{attributes}]", self.text, children)))


def of_element(element: Element) -> Property:
    children = [of_element(each) for each in element if isinstance(each.tag, str)]
    text = element.text or ""
    if len(element):
        is_mixed = text.strip() or any(each.tail and each.tail.strip() for each in element)
        text = "".join(map(str, element.itertext())) if is_mixed else ""
    attributes = {str(key).rpartition("}")[2]: str(value) for key, value in element.items()}
    return Property(*_names(element.tag), clean(text), attributes, children)


def clean(text: str) -> str:
    """Without the line breaks and indentation that lay out a file."""
    text = text.strip()
    if "\n" in text:
        text = " ".join(filter(None, map(str.strip, text.splitlines())))
    return text if text.isascii() else composed(text)


def prefix_of(namespace: str) -> str:
    address = namespace.partition("://")[2]
    return next((prefix for start, prefix in _PREFIXES if address.startswith(start)), "")


def kept(properties: Iterable[Property]) -> Iterator[Value]:
    """Each as a cell of the record."""
    for each in properties:
        yield Value(Field.KEEP, str(each), f"{each.prefix}:{each.name}".lstrip(":"))


def record(key: str, line: int | None, read: Iterable[Value], whole: Property) -> Record:
    """With all the properties kept. One that only lists copies describes their edition."""
    values = [each for each in (*read, *kept(whole.children)) if each.text]
    fields = {each.field for each in values}
    is_of_edition = Field.OTHER_COPY in fields and Field.HOLDER not in fields
    return Record(key, line, values, "editions" if is_of_edition else "copies")


def holdings(copies: Sequence[tuple[str, str]]) -> Iterator[Value]:
    """Each is a holder and a shelfmark. A record with several is of none more than another."""
    copies = [each for each in dict.fromkeys(copies) if any(each)]
    if len(copies) == 1 or not any(holder for holder, _ in copies):
        for holder, shelfmark in copies[:1]:
            yield from (Value(Field.HOLDER, holder), Value(Field.SHELFMARK, shelfmark))
        return
    for holder, shelfmark in copies:
        marks = (Value(Field.SHELFMARK, shelfmark),) if shelfmark else ()
        yield Value(Field.OTHER_COPY, holder, qualifiers=marks)


@lru_cache(maxsize=1 << 10)
def _names(tag: str) -> tuple[str, str]:
    namespace, _, name = tag.lstrip("{").rpartition("}")
    return prefix_of(namespace), name
