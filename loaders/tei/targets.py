"""What is left to state once the rest is: things with ids, OCR, and pointers to nothing."""

from collections.abc import Iterator

from loaders.contract import Statements
from loaders.tei.edition import Edition
from loaders.tei.markup import children, find_all, name_of, tokens
from ontology.minting import child, digest
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import literal

_GEOMETRY = ("zone", "path", "graphic")
_END_POINTS = ("from", "to", "target", "targetEnd", "loc")


def state_targets(edition: Edition) -> Iterator[Statements]:
    """Another file may point to anything with an id, though hardly to a mere end point."""
    yield from _recognition(edition)
    ends = {
        token.lstrip("#")
        for each in edition.elements("app", "note", "choice", "tt")
        for name, value in each.items()
        if str(name).rpartition("}")[2] in _END_POINTS
        for token in tokens(str(value))
    }
    for id_, element in edition.ids.items():
        if element in edition.nodes or (id_ in ends and name_of(element) == "anchor"):
            continue
        if edition.is_in_text(element) and name_of(element) not in _GEOMETRY:
            yield edition.at(element, edition.cited(element)[1])


def _recognition(edition: Edition) -> Iterator[Statements]:
    for each in (x for header in edition.headers for x in find_all(header, "/appInfo/application")):
        if each.get("type", "").upper() in ("OCR", "HTR") and edition.transcript.text:
            name = next(map(edition.words, children(each, "label")), "") or each.get("ident", "OCR")
            edition.file.stated.add(each)
            yield edition.at(each, [(edition.text, tk.recognisedBy, literal(name))])


def state_dangling(edition: Edition) -> Iterator[Statements]:
    for element in (each for each in edition.transcript.marks if each.get("copyOf")):
        if element in edition.file.transcriber.uncopied:
            edition.file.omit(element, "copyOf repeats too much, so further copies are left out")
        elif edition.target(token := element.get("copyOf", "")) is None:
            edition.dangles(element, token)
    for token, element in edition.dangling.items():
        node = child(edition.text, "pointer", digest(token, length=8))
        triples = [(node, rdf.type, tk.Pointer), (node, rdfs.label, literal(token))]
        yield edition.at(element, [(edition.text, tk.pointer, node), *triples])
