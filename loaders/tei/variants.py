"""The statements of an apparatus."""

from collections.abc import Iterator

from loaders.contract import Statements
from loaders.tei.apparatus import Apparatus, Entry, Reading, inherited
from loaders.tei.edition import Edition
from loaders.tei.markup import name_of
from loaders.tei.notes import credits, owner_in_apparatus
from loaders.tei.witnesses import Witness
from ontology.namespaces import rdf, tk
from ontology.nodes import Triple, literal


def state_apparatus(edition: Edition) -> Iterator[Statements]:
    apparatus = Apparatus(edition)
    yield from apparatus.witnesses.statements()
    for entry in apparatus.base.entries:
        yield from _entry(apparatus, entry, entry.start, entry.end)
    yield from _remarks(edition)


def _entry(apparatus: Apparatus, entry: Entry, start: int, end: int) -> Iterator[Statements]:
    """An entry within a variant has no place of its own in the text, so it takes the outer's."""
    edition, app = apparatus.edition, entry.element
    triples = edition.range(app, tk.ApparatusEntry, start, end)
    node = edition.nodes[app]
    if kind := app.get("type"):
        triples.append((node, tk.kind, literal(kind)))
    if (outer := next(app.iterancestors("{*}lem", "{*}rdg"), None)) is not None:
        triples.append((node, tk.inReading, edition.node(outer)))
    triples += [(node, tk.lacunaIn, witness.node) for witness in entry.lacunae]
    triples += credits(edition, node, app.get)
    for reading in entry.readings:
        triples += _reading(apparatus, entry, reading)
    yield edition.at(app, triples)
    for reading in entry.readings:
        for inner in reading.wording.entries:
            yield from _entry(apparatus, inner, start, end)


def _reading(apparatus: Apparatus, entry: Entry, reading: Reading) -> Iterator[Triple]:
    edition, element = apparatus.edition, reading.element
    node = edition.nodes[element] = edition.node(element)
    yield edition.node(entry.element), tk.lemma if name_of(element) == "lem" else tk.reading, node
    yield node, rdf.type, tk.Reading
    yield node, tk.content, literal(reading.wording.text)
    for witness in (*reading.witnesses, *_members(apparatus, entry, reading)):
        yield node, tk.witness, witness.node
    kinds = [inherited(element, "type"), inherited(element, "cause")]
    kinds += [name_of(each.element) for each in reading.wording.breaks]
    yield from ((node, tk.kind, literal(kind)) for kind in kinds if kind)
    if number := element.get("varSeq") or element.get("n"):
        yield node, tk.number, literal(number)
    for group in element.iterancestors("{*}rdgGrp", "{*}app"):
        if group is entry.element:
            break
        place = sum(1 for _ in group.itersiblings(group.tag, preceding=True)) + 1
        yield node, tk.readingGroup, literal(group.get("n") or str(place))
    yield from credits(edition, node, lambda name: inherited(element, name))


def _members(apparatus: Apparatus, entry: Entry, reading: Reading) -> Iterator[Witness]:
    """Those who have a reading through a group's siglum, or under the name of their first hand."""
    if not any(each.is_group or each.is_first_hand for each in reading.witnesses):
        return
    named = {witness for each in entry.readings for witness in each.witnesses}
    for witness in apparatus.witnesses.all:
        nearest = next((each for each in witness.lineage() if each in named), None)
        if nearest and nearest is not witness and nearest in reading.witnesses:
            member = nearest.is_group and witness.family and witness.family.is_group
            if member or nearest is witness.first_hand:
                yield witness


def _remarks(edition: Edition) -> Iterator[Statements]:
    """The notes within entries, each on the reading or entry that it is about."""
    for note in edition.elements("note", "witDetail"):
        owner = owner_in_apparatus(edition, note)
        if owner is not None and (words := edition.words(note)):
            target = edition.target(note.get("target") or "#")
            if target is not None and name_of(target) in ("lem", "rdg"):
                owner = target
            yield edition.at(note, [(edition.node(owner), tk.noteText, literal(words))])
