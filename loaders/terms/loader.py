"""A word list as OWL and SKOS."""

from collections.abc import Iterator

import ontology
from loaders.contract import Document, Report, Statements
from loaders.terms.notation import Kind
from loaders.terms.references import Resolved
from loaders.terms.vocabulary import Entry, Vocabulary, read_list, shipped
from ontology.minting import digest
from ontology.namespaces import owl, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, literal

_SUPERCLASSES = {Kind.PART: tk.Part, Kind.TITLE: tk.Title}
_CLASSES = {Kind.ROLE: tk.Role, Kind.TERM: tk.Term, Kind.GENRE: tk.Genre}


def read(document: Document, report: Report) -> Iterator[Statements]:
    if document.name.startswith(f"{ontology.IRI}/"):
        rows = [each for each in shipped() if each.row.file == document.path]
        vocabulary = Vocabulary()
    else:
        rows = read_list(document.path, document.minter, document.limits)
        vocabulary = Vocabulary([rows])
    for each in rows:
        # Names only guide the reading of catalogues, and 題 is `tk:Title` itself.
        if each.kind.is_name or each.node == tk.Title:
            continue
        entry = vocabulary[each.node]
        if entry.node in entry.broader:
            remedy = "Remove one ⊂ of the circle, or write = for words that mean the same."
            raise each.row.fault(f"{each.row.words[0]} would be narrower than itself", remedy)
        if each.is_new and each.kind is Kind.ROLE and not entry.is_a(Node(entry.level)):
            message = "a role lies under no shipped role, so it counts as a contributor's"
            report.warn(each.row.line, message, entry.label)
        axioms = _class_axioms(each, entry) if each.kind in _SUPERCLASSES else _concept(each)
        yield Statements(each.row.line, [*axioms, *_labels(each)])


def _class_axioms(each: Resolved, entry: Entry) -> Iterator[Triple]:
    node = each.node
    if each.is_new:
        yield node, rdf.type, owl.Class
        if not each.parents:
            yield node, rdfs.subClassOf, _SUPERCLASSES[each.kind]
    # What follows from the part that bears a title is stated, so that no reasoner is needed.
    parents = {*each.parents, *(entry.broader if each.part else ())}
    yield from ((node, rdfs.subClassOf, parent) for parent in sorted(parents))
    if each.part:
        # A title *of* a preface. The thesis's "both a preface and a title" could have no member.
        restriction = Node(f"_:t{digest(str(each.is_new), node, each.part)}")
        yield node, owl.equivalentClass, restriction
        yield restriction, rdf.type, owl.Restriction
        yield restriction, owl.onProperty, tk.titleOf
        yield restriction, owl.someValuesFrom, each.part


def _concept(each: Resolved) -> Iterator[Triple]:
    if each.is_new:
        yield each.node, rdf.type, _CLASSES[each.kind]
    yield from ((each.node, skos.broader, parent) for parent in each.parents)


def _labels(each: Resolved) -> Iterator[Triple]:
    row = each.row
    preferred = {_language(row.words[0]): row.words[0]} if each.is_new else {}
    if each.is_new and row.english:
        preferred["en"] = row.english[0]
    for language, word in preferred.items():
        yield each.node, rdfs.label, literal(word, language)
        if each.kind in _CLASSES:
            yield each.node, skos.prefLabel, literal(word, language)
    for word in dict.fromkeys((*row.words, *row.english)):
        if word not in preferred.values():
            language = "en" if word in row.english else _language(word)
            yield each.node, skos.altLabel, literal(word, language)
    if row.note:
        yield each.node, skos.scopeNote, literal(row.note, _language(row.note))


def _language(text: str) -> str:
    """An accent or a curly quote does not make it Japanese."""
    return "en" if max(text) < "\u3000" else "ja"
