"""Applies corrections and word lists to a source of version 0.1, and changes nothing else in it.

Today's loaders read many values better, and so differently. Such a source is therefore read twice,
with the aids that it had and with those that the site has now, and only the difference between the
two readings is made to the statements that it was loaded with.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from loaders.catalogue.corrections import SourceCorrections
from loaders.contract import Document, InParts, Loader, Report, Statements
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, Triple, is_literal, value_of

_MENTIONED = (tk.mentions, tk.possiblyMentions)

#: Gives the statements that the source was loaded with, each time it is called.
Original = Callable[[], Iterable[Statements]]


@dataclass
class _Difference:
    removed: set[Triple] = field(default_factory=set)
    #: Each with its line, here and below.
    added: dict[Triple, int | None] = field(default_factory=dict)
    #: What describes the things that `added` names, for those that the source does not have.
    support: dict[Triple, int | None] = field(default_factory=dict)
    #: Things that go if nothing names them any more.
    doubtful: set[Node] = field(default_factory=set)
    #: Those that the later reading describes, which stay even so. Nothing names a record.
    described: set[Node] = field(default_factory=set)


def amended(
    original: Original, loader: Loader, before: Document, after: Document, report: Report
) -> Iterator[Statements]:
    """The two documents differ only in their aids. `report` hears of the later reading."""
    corrected = _CorrectedWords(before, after)
    overruled = {triple for row in _rows(original()) for triple in corrected.consequences(row)}
    difference = _Difference(removed=set(overruled))
    for earlier, later in _changed_parts(loader, before, after, report):
        _compare(earlier, later, corrected, difference)
    difference.doubtful.update(o for _, _, o in difference.removed if not is_literal(o))
    return _applied(difference, original)


def _changed_parts(
    loader: Loader, before: Document, after: Document, report: Report
) -> Iterator[tuple[list[Statements], list[Statements]]]:
    read, unheard = loader.read, Report(before.path)
    if not isinstance(read, InParts):
        yield list(read(before, unheard)), list(read(after, report))
        return
    (survey, parts), (new_survey, new_parts) = (
        read.split(before, unheard),
        read.split(after, report),
    )
    readers = read.for_reader(before), read.for_reader(after)
    read_earlier, read_later = read.reader(readers[0], survey), read.reader(readers[1], new_survey)
    for part, new_part in zip(parts, new_parts, strict=True):
        if readers[0] != readers[1] or part != new_part:
            yield list(read_earlier(part, unheard)), list(read_later(new_part, report))


def _compare(
    earlier: list[Statements],
    later: list[Statements],
    corrected: "_CorrectedWords",
    difference: _Difference,
) -> None:
    was = {triple for group in earlier for triple in group.triples}
    now = {triple: group.line for group in later for triple in group.triples}
    about: defaultdict[Node, list[Triple]] = defaultdict(list)
    for triple in now:
        about[triple[0]].append(triple)
    difference.described.update(about)
    # Another part may still name what this one no longer describes.
    difference.doubtful.update(s for s, _, _ in was if s not in about)
    difference.removed.update(x for x in was - now.keys() if x[0] in about or x[1] == tk.inRecord)
    difference.removed -= now.keys()
    added = [x for x in now if x not in was]
    added += [x for group in later for x in corrected.consequences(group.triples)]
    difference.added.update((triple, now[triple]) for triple in added)
    waiting = [node for s, _, o in added for node in (s, o)]
    while waiting:
        for triple in about.pop(waiting.pop(), ()):
            difference.support[triple] = now[triple]
            waiting.append(triple[2])


def _applied(difference: _Difference, original: Original) -> Iterator[Statements]:
    def kept() -> Iterator[Triple]:
        return (x for group in original() for x in group.triples if x not in difference.removed)

    added = dict(difference.added)
    lacking = {s for s, _, _ in difference.support} - {s for s, p, _ in kept() if p == rdf.type}
    named = {node for s, _, o in added for node in (s, o)}
    while needed := [x for x in difference.support if x[0] in lacking & named and x not in added]:
        added.update((triple, difference.support[triple]) for triple in needed)
        named.update(o for _, _, o in needed)

    gone: set[Node] = set()
    staying = named | difference.described
    doubtful = difference.doubtful - staying
    while doubtful:
        uses = Counter(o for s, _, o in kept() if o in doubtful and s not in gone)
        if not (unused := doubtful - uses.keys()):
            break
        gone |= unused
        doubtful |= {o for s, _, o in kept() if s in unused and not is_literal(o)} - staying
        doubtful -= gone

    for group in original():
        triples = [x for x in group.triples if x not in difference.removed and x[0] not in gone]
        for triple in triples:
            added.pop(triple, None)
        yield group._replace(triples=triples)
    for line, run in groupby(added.items(), key=lambda each: each[1]):
        yield Statements(line, [triple for triple, _ in run])


def _rows(groups: Iterable[Statements]) -> Iterator[list[Triple]]:
    for _, run in groupby(groups, key=lambda group: group.line):
        yield [triple for group in run for triple in group.triples]


class _CorrectedWords:
    """Version 0.1 may have found other things than today's extractor in the words of a new
    correction. So all that follows from those words is replaced, and not only what differs.
    """

    def __init__(self, before: Document, after: Document) -> None:
        self._before, self._after = SourceCorrections(before), SourceCorrections(after)

    def consequences(self, row: Iterable[Triple]) -> list[Triple]:
        """The mentions of corrected words in a row, and its links to what they mention."""
        contents = {s: value_of(o) for s, p, o in row if p == tk.content}
        if not contents:
            return []
        record = next((o for _, p, o in row if p == tk.inRecord), None)
        keys = [value_of(o) for s, p, o in row if s == record and p == dcterms.identifier]
        cells = [value_of(o) for s, _, o in row if s == record and is_literal(o)]
        new = set(self._after.bearing_on(keys, cells)) - set(self._before.bearing_on(keys, cells))
        words = [x.text for x in new if not x.identity and any(x.text in cell for cell in cells)]
        nodes = {s for s, text in contents.items() if any(text in x or x in text for x in words)}
        things = {o for s, p, o in row if s in nodes and p in _MENTIONED}
        nodes |= {s for s, p, o in row if p == tk.agent and o in things}
        return [
            (s, p, o)
            for s, p, o in row
            if s in nodes or o in nodes or (o in things and s not in contents and p != rdf.type)
        ]
