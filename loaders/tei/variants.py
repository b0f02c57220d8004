"""The statements of an apparatus."""

from collections.abc import Iterator

from loaders.contract import Statements
from loaders.tei.apparatus import Apparatus, Entry, Reading
from loaders.tei.edition import Edition
from loaders.tei.markup import enclosing, name_of
from loaders.tei.notes import credits, owner_in_apparatus
from loaders.tei.witnesses import Witness
from ontology.minting import child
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
    if (outer := enclosing(app, ("lem", "rdg"))) is not None:
        triples.append((node, tk.inReading, edition.node(outer)))
    triples += [(node, tk.lacunaIn, witness.node) for witness in entry.lacunae]
    triples += credits(edition, node, app.get)
    if entry.head_note is not None:
        triples += _head_note(edition, entry)
    for reading in entry.readings:
        triples += _reading(apparatus, entry, reading)
    yield edition.at(app, triples)
    for reading in entry.readings:
        for inner in reading.wording.entries:
            yield from _entry(apparatus, inner, start, end)


def _head_note(edition: Edition, entry: Entry) -> list[Triple]:
    """An entry that is itself marked as a head note gives the note's words in its readings."""
    holder, node = entry.head_note, edition.nodes[entry.element]
    assert holder is not None
    if name_of(holder) != "app":
        return [(node, tk.aboutNote, edition.node(holder))] if edition.words(holder) else []
    note = child(edition.node(holder), "head-note")
    triples = [(node, tk.aboutNote, note)]
    if holder is entry.element:
        readings = sorted(entry.readings, key=lambda each: not each.is_base)
        words = next((each.wording.text for each in readings if each.wording.text), "")
        triples += edition.writer.range(note, tk.HeadNote, entry.start, entry.end)
        said = ((tk.noteText, words), (tk.kind, holder.get("type")))
        triples += [(note, name, literal(value)) for name, value in said if value]
    return triples


def _reading(apparatus: Apparatus, entry: Entry, reading: Reading) -> list[Triple]:
    edition, element, inherited = apparatus.edition, reading.element, reading.attributes.get
    node = edition.nodes[element] = edition.node(element)
    triples = [
        (edition.nodes[entry.element], tk.lemma if name_of(element) == "lem" else tk.reading, node),
        (node, rdf.type, tk.Reading),
        (node, tk.content, literal(reading.wording.text)),
    ]
    for witness in (*reading.witnesses, *_members(apparatus, entry, reading)):
        triples.append((node, tk.witness, witness.node))
    kinds = [inherited("type"), inherited("cause")]
    for each in reading.wording.breaks:
        kinds.append(name_of(each.element))
    for kind in filter(None, kinds):
        triples.append((node, tk.kind, literal(kind)))
    if number := element.get("varSeq") or element.get("n"):
        triples.append((node, tk.number, literal(number)))
    group = element.getparent()
    while group is not None and group is not entry.element:
        place = sum(1 for _ in group.itersiblings(group.tag, preceding=True)) + 1
        triples.append((node, tk.readingGroup, literal(group.get("n") or str(place))))
        group = group.getparent()
    triples += credits(edition, node, inherited)
    return triples


def _members(apparatus: Apparatus, entry: Entry, reading: Reading) -> Iterator[Witness]:
    """Those who have a reading through a group's siglum, or under the name of their first hand."""
    if not apparatus.witnesses.have_families:
        return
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
