"""Where witnesses differ, by the apparatus and by what has been transcribed from images."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.queries import siglum_of_link
from kg.reader.marks import Mark, said_of
from kg.reader.window_links import differing_at
from kg.reader.windows import Book
from kg.storage.properties import number_in, text_in
from kg.storage.revision import Snapshot
from kg.texts import range_of
from ontology.minting import TextRange
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, literal, value_of

#: Each with whether the witness is extant after it.
_BREAKS = {"witStart": True, "lacunaEnd": True, "witEnd": False, "lacunaStart": False}
_KINDS_OF_READINGS = """SELECT ?whole ?witness ?reading ?kind {
  ?witness tk:witnessOf ?whole
  LATERAL { ?reading tk:witness ?witness } LATERAL { ?reading tk:kind ?kind }
}"""


class Witness(NamedTuple):
    siglum: str
    description: str | None = None
    #: The sigla whose readings it has, the nearest first.
    lineage: tuple[str, ...] = ()
    is_group: bool = False


class Reading(NamedTuple):
    #: None where the witnesses are damaged or missing.
    words: str | None
    #: With the members of each group, and as an apparatus prints them, without.
    sigla: tuple[str, ...]
    cited: tuple[str, ...]
    is_base: bool = False
    note: str = ""


@dataclass(frozen=True)
class Entry:
    at: TextRange
    node: Node
    lemma: str
    readings: tuple[Reading, ...]
    note: str = ""
    #: False if it is about something beside the text, such as a note or another variant.
    is_placed: bool = True
    is_from_image: bool = False
    #: The head note whose words it collates.
    head_note: Node | None = None

    @property
    def variants(self) -> list[Reading]:
        return [each for each in self.readings if not each.is_base]

    def reading_of(self, witness: Witness) -> Reading | None:
        """None if the entry is silent on the witness and its family."""
        found = (x for siglum in witness.lineage for x in self.readings if siglum in x.sigla)
        return next(found, None)


def bare(siglum: str) -> str:
    """CBETA's 【宋】 is a link's 宋."""
    return siglum.strip("【】") or siglum


def unlisted(siglum: str) -> Witness:
    """A copy that only links to images name."""
    return Witness(siglum, lineage=(siglum,))


@remembered(64)
def witnesses_of(snapshot: Snapshot, text: Node) -> dict[str, Witness]:
    """By their sigla."""
    nodes = snapshot.asserted.subjects(tk.witnessOf, text)
    found = {}
    for node in nodes:
        line, said = [node], said_of(snapshot, node)
        for each in line:
            line += [x for x in said_of(snapshot, each).get(tk.family, ()) if x not in line]
        sigla = tuple(_siglum(snapshot, each) for each in line)
        description = (text_in(said, dcterms.description) or "").removeprefix(sigla[0])
        description = description.lstrip(":： ").strip()
        is_group = tk.WitnessGroup in said.get(rdf.type, ())
        found[sigla[0]] = Witness(sigla[0], description or None, sigla, is_group)
    return found


def entries_at(
    snapshot: Snapshot,
    book: Book,
    at: TextRange,
    marks: list[Mark],
    is_selected: Callable[[Node], bool],
) -> list[Entry]:
    """In the text's order. A link that only repeats the apparatus makes no entry of its own."""
    entries = [_entry(snapshot, book, x) for x in marks if x.kind == tk.ApparatusEntry]
    known = {
        (entry.at, siglum, reading.words)
        for entry in entries
        for reading in entry.readings
        for siglum in reading.sigla
    }
    for entry in _transcribed(snapshot, book, at, is_selected):
        (reading,) = entry.readings
        if not reading.sigla or any(
            (entry.at, x, reading.words) not in known for x in reading.sigla
        ):
            entries.append(entry)
    return sorted(entries, key=lambda x: (x.at.start, x.at.start < x.at.end, -x.at.end))


def _siglum(snapshot: Snapshot, witness: Node) -> str:
    return bare(text_in(said_of(snapshot, witness), rdfs.label) or "?")


def _entry(snapshot: Snapshot, book: Book, mark: Mark) -> Entry:
    at, lemmas = book.range(mark.start, mark.end), mark.said.get(tk.lemma, [])
    there = book.words(at)
    stages = {x: _stage(snapshot, x) for x in mark.said.get(tk.reading, ())}
    nodes = sorted(stages, key=lambda each: (stages[each], each not in lemmas))
    head_note = next(iter(mark.said.get(tk.aboutNote, ())), None)
    there = "" if head_note else there
    lemma = (lemmas and text_in(said_of(snapshot, lemmas[0]), tk.content)) or there
    readings = [_reading(snapshot, each, lemma, is_lemma=each in lemmas) for each in nodes]
    if lost := tuple(_siglum(snapshot, each) for each in mark.said.get(tk.lacunaIn, ())):
        readings.append(Reading(None, lost, lost))
    outer = mark.said.get(tk.inReading, ())
    in_variant = any(not snapshot.asserted.has(None, tk.lemma, each) for each in outer)
    return Entry(
        at,
        mark.node,
        lemma,
        tuple(readings),
        mark.note,
        is_placed=not in_variant and not head_note and bool(there or not lemma),
        head_note=head_note,
    )


def _stage(snapshot: Snapshot, reading: Node) -> tuple[int, bool]:
    """What the first hand first wrote comes first."""
    said = said_of(snapshot, reading)
    return number_in(said, tk.number) or 1, tk.hand in said


def _reading(snapshot: Snapshot, node: Node, lemma: str, *, is_lemma: bool) -> Reading:
    said = said_of(snapshot, node)
    words, witnesses = text_in(said, tk.content) or "", said.get(tk.witness, [])
    cited = (
        x for x in witnesses if set(said_of(snapshot, x).get(tk.family, ())).isdisjoint(witnesses)
    )
    is_break = not _BREAKS.keys().isdisjoint(map(value_of, said.get(tk.kind, ())))
    return Reading(
        None if is_break and not words else words,
        tuple(_siglum(snapshot, each) for each in witnesses),
        tuple(_siglum(snapshot, each) for each in cited),
        is_lemma or (words == lemma and not is_break),
        " ".join(map(value_of, said.get(tk.noteText, ()))),
    )


def _transcribed(
    snapshot: Snapshot, book: Book, at: TextRange, is_selected: Callable[[Node], bool]
) -> Iterator[Entry]:
    for start, end, link in differing_at(snapshot, at):
        said = said_of(snapshot, link)
        kind, words = next(iter(said.get(tk.linkKind, ())), None), text_in(said, tk.transcription)
        if (words or kind == tk.deletion) and is_selected(link):
            sigla = tuple(map(bare, (siglum_of_link(snapshot, link) or "").split()))
            # An addition follows the characters that it is linked to.
            place = book.range(end if kind == tk.addition else start, end)
            reading = Reading("" if kind == tk.deletion else words, sigla, sigla)
            yield Entry(place, link, book.words(place), (reading,), is_from_image=True)


class Change(NamedTuple):
    """What a witness has in place of some of the base text. None where it is lost."""

    start: int
    end: int
    words: str | None


def changes_in(
    snapshot: Snapshot, book: Book, witness: Witness, entries: list[Entry]
) -> list[Change]:
    """Of readings that overlap, the outer or earlier is followed, as by `tenseki text`."""
    changes = list(_lacunae(snapshot, book, witness))
    for entry in entries:
        reading = entry.reading_of(witness) if entry.is_placed else None
        if reading and not reading.is_base and (reading.words or entry.lemma):
            changes.append(Change(entry.at.start, entry.at.end, reading.words))
    followed: list[Change] = []
    for change in sorted(changes, key=lambda x: (x.start, x.start < x.end, -x.end)):
        if not followed or change.start >= followed[-1].end:
            followed.append(change)
    return followed


def head_notes_in(witness: Witness, marks: list[Mark], entries: list[Entry]) -> Iterator[Mark]:
    """The head notes that the apparatus gives to a witness, in its own wording."""
    readings = {x.head_note: x.reading_of(witness) for x in entries if x.head_note}
    # Only an entry that is the whole note says all that the witness has there.
    for mark in (x for x in marks if x.kind == tk.HeadNote and not x.element):
        if (reading := readings.get(mark.node)) and reading.words:
            yield mark._replace(said={**mark.said, tk.noteText: [literal(reading.words)]})


def _lacunae(snapshot: Snapshot, book: Book, witness: Witness) -> Iterator[Change]:
    breaks = [x for x in _breaks(snapshot, book.text) if x[2] in witness.lineage]
    lost_from = 0 if breaks and breaks[0][1] == "witStart" else None
    for at, name, _ in breaks:
        if not _BREAKS[name] and lost_from is None:
            lost_from = at.end
        elif _BREAKS[name] and lost_from is not None:
            yield from [Change(lost_from, at.start, None)] if lost_from < at.start else []
            lost_from = None
    if lost_from is not None and lost_from < book.length:
        yield Change(lost_from, book.length, None)


@remembered(64)
def _breaks(snapshot: Snapshot, text: Node) -> list[tuple[TextRange, str, str]]:
    """The entries at which a witness breaks off or resumes."""
    graph = snapshot.default
    if not any(graph.has(None, tk.kind, literal(name)) for name in _BREAKS):
        return []
    return sorted(
        (at, value_of(row["kind"]), _siglum(snapshot, row["witness"]))
        for row in snapshot.store.select(_KINDS_OF_READINGS, whole=text)
        if value_of(row["kind"]) in _BREAKS
        for entry in graph.subjects(tk.reading, row["reading"])
        if (at := range_of(snapshot, entry)) and at.text == text
    )
