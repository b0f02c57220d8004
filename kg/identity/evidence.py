"""Reads the rows that the matcher takes from the statements of one source."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain

from kg.identity import places, titles
from kg.identity.identifiers import address_key, identifiers_of
from kg.identity.names import is_given_name, person_key, usual_name, without_honorific
from kg.identity.namesakes import shared_name_of
from kg.identity.rows import (
    NO_YEARS,
    Agent,
    Appearance,
    Authorship,
    Copy,
    Decision,
    Identifiers,
    Name,
    NamesakeDecision,
    Place,
    Succession,
    Title,
    Work,
    Years,
)
from kg.identity.spelling import is_kana, reading_key
from kg.storage.substitution import bearer_of
from ontology.namespaces import dcndl, dcterms, foaf, owl, rdf, rdfs, skos, tk, tkt
from ontology.nodes import Node, Triple, is_iri, is_literal, language_of, literal, value_of

#: A curator's statements.
DECISIONS = (tk.joinedTo, tk.distinctFrom, tk.standsAlone, tk.preferredName, tk.notAnAgent)
KINDS = (tk.Work, tk.Agent, tk.Place)

_LATITUDE, _LONGITUDE = (
    Node(f"<http://www.w3.org/2003/01/geo/wgs84_pos#{x}>") for x in ("lat", "long")
)
_NAMING_AGENTS = (tk.creator, tk.publisher, tk.agent, tk.mentions)
_ADDRESSES = (foaf.page, tk.manifestAddress, tk.otherIdentifier)
_YEARS = (tk.year, tk.earliest, tk.latest)
#: All that is read.
PREDICATES = frozenset(
    (
        *(rdf.type, rdfs.label, skos.prefLabel, skos.altLabel, dcndl.transcription, tk.hasTitle),
        *(
            skos.exactMatch,
            owl.sameAs,
            dcterms.isReplacedBy,
            dcterms.language,
            dcterms.extent,
            tk.genre,
            tk.term,
        ),
        *(tk.realises, tk.embodies, tk.exemplifies, tk.textOf, tk.describes, tk.inRecord),
        *(tk.heldBy, tk.shelfmark, tk.volumeMark, tk.volumeNumber, tk.date, tk.birth, tk.death),
        tk.creditedAs,
        *(_LATITUDE, _LONGITUDE, *_NAMING_AGENTS, *_ADDRESSES, *_YEARS, *DECISIONS),
    )
)
_TELLING = frozenset((*DECISIONS, dcterms.isReplacedBy, skos.exactMatch))
_SCHEME = re.compile(r"^<https?://(?:www\.)?")
_YEAR = re.compile(r'"(-?[0-9]{1,4})(?![0-9])')
_NUMBER = re.compile(r'"(-?[0-9]{1,9}(?:\.[0-9]+)?)"')
_VOLUME_IN_SHELFMARK = re.compile(r"[-‐/.:(（ ]+[0-9０-９]+[)）]?$")
# By its extent, or by a title that a cataloguer made up or that tells who wrote to whom.
_SHEET = re.compile('^"[1-9１-９] ?[枚通舗鋪紙点葉]|^"一[枚通舗]"|^"（|→')
_SHARED = ("id/work/", "id/agent/", "id/place/")
_ACCOUNTS = tuple(f"id/agent/{each}/" for each in ("user", "program", "source", "site"))
_MOST_FOLDERS = 20
_SHORTEST_READING = 3
_NONE = Node("")

_Values = dict[Node, list[Node]]


def read_evidence(batches: Iterable[Iterable[Triple]], source: str, base: str) -> list[Hashable]:
    """The rows depend on the statements, and not on their order or on how often one is made."""
    said: dict[Node, _Values] = {predicate: {} for predicate in PREDICATES}
    typed: dict[Node, set[Node]] = {kind: set() for kind in (*KINDS, tk.Canvas)}
    for batch in batches:
        for s, p, o in batch:
            if p == rdf.type:
                if o in typed and is_iri(s):
                    typed[o].add(s)
            elif (values := said.get(p)) is not None:
                if (known := values.get(s)) is None:
                    values[s] = [o]
                elif o not in known:
                    known.append(o)
    return list(_Source(said, source, base).rows(*typed.values()))


def is_evidence(triples: Iterable[Triple]) -> bool:
    """Whether these could give any row."""
    return any(o in KINDS or p in _TELLING for _, p, o in triples)


class _Source:
    def __init__(self, said: dict[Node, _Values], name: str, base: str) -> None:
        self._said = said
        self._name = name
        self._base = base
        self._labels = said[rdfs.label]
        self._expressions = _inverse(said[tk.realises])
        self._editions = _inverse(said[tk.embodies])
        self._items = _inverse(said[tk.exemplifies])
        self._texts = _inverse(said[tk.textOf])
        self._records = _inverse(said[tk.describes])
        self._first_credited: dict[Node, int] = {}
        self._years = cache(self._read_years)
        self._name_of = cache(lambda agent: min(self._names(agent), default=""))

    def rows(
        self, works: set[Node], agents: set[Node], towns: set[Node], canvases: set[Node]
    ) -> Iterator[Hashable]:
        for node in works:
            work = self._work(node)
            if canvases and len(works) == 1:
                folders = {_SCHEME.sub("", each).rpartition("/")[0] for each in canvases}
                images = (f"{folder} {title.key}" for folder in folders for title in work.titles)
                work = work._replace(images=tuple(sorted(images)[:_MOST_FOLDERS]))
            yield work
            for agent, _ in work.creators:
                yield Authorship(agent, node)
        is_list = not works and any(self._said[p] for p in (skos.altLabel, dcndl.transcription))
        for node in agents - works:
            yield from self._agent(node, is_listed=is_list)
        for node in towns - agents - works:
            yield self._place(node)
        yield from self._appearances({x for x in agents if is_given_name(self._name_of(x))})
        dated = agents & (self._said[tk.birth].keys() | self._said[tk.death].keys())
        yield from self._dated_appearances({x for x in dated if not self._identifiers(x)})
        for former, current in self._pairs(dcterms.isReplacedBy):
            if is_iri(current) and current != former:
                yield Succession(former, current)
        for predicate in DECISIONS:
            for s, o in self._pairs(predicate):
                things = {s, o} if predicate == tk.joinedTo and is_iri(o) else {s}
                names = set(map(shared_name_of, things))
                kind = Decision if names == things else NamesakeDecision
                yield from (kind(about, s, predicate, o) for about in names)
        named = self._said[skos.exactMatch].keys() - works - agents - towns
        for node in (each for each in named if each.startswith(_SHARED, len(self._base) + 1)):
            yield Identifiers(node, self._identifiers(node))

    def _pairs(self, predicate: Node) -> Iterator[tuple[Node, Node]]:
        return ((s, o) for s, values in self._said[predicate].items() if is_iri(s) for o in values)

    def _all(self, predicate: Node, subjects: Iterable[Node]) -> list[Node]:
        values = self._said[predicate]
        return [each for subject in subjects for each in values.get(subject, ())] if values else []

    def _literals(self, node: Node) -> tuple[Node, ...]:
        found = chain(self._labels.get(node, ()), self._said[skos.prefLabel].get(node, ()))
        return tuple(sorted({each for each in found if is_literal(each)}))

    def _names(self, agent: Node) -> set[str]:
        return set(filter(None, (person_key(value_of(each)) for each in self._literals(agent))))

    def _identifiers(self, node: Node) -> tuple[str, ...]:
        links = self._all(skos.exactMatch, [node]) + self._all(owl.sameAs, [node])
        return identifiers_of(node, links, self._base)

    def _read_years(self, date: Node) -> Years:
        year, first, last = (
            min((int(m[1]) for x in self._all(p, [date]) if (m := _YEAR.match(x))), default=0)
            for p in _YEARS
        )
        return (year, year) if year else (first, last)

    def _span(self, predicate: Node, *subjects: Node) -> Years:
        dates = self._all(predicate, subjects)
        return min(filter(any, map(self._years, dates)), default=NO_YEARS) if dates else NO_YEARS

    def _work(self, node: Node) -> Work:
        expressions = self._expressions.get(node, ())
        editions = [x for each in expressions for x in self._editions.get(each, ())]
        labels = self._literals(node)
        items = [x for each in editions for x in self._items.get(each, ())]
        mark = min(self._all(tk.volumeMark, items), default=_NONE) if len(items) == 1 else _NONE
        own = sorted({title for each in labels if (title := _title(each, mark)[0]).key})
        borne = self._all(rdfs.label, editions + self._all(tk.hasTitle, [node, *editions]))
        others = {_title(each)[0].key for each in borne if each not in labels and is_literal(each)}
        readings = {_reading(each) for each in self._all(dcndl.transcription, [node])}
        readings.update(_reading(each.label) for each in own if is_kana(each.key))
        creators = sorted(set(filter(is_iri, self._all(tk.creator, [node, *expressions]))))
        if creators and (year := self._span(tk.date, *editions)[1]):
            for each in creators:
                self._first_credited[each] = min(year, self._first_credited.get(each, year))
        volume = _title(labels[0])[1] if len(labels) == 1 else ""
        copies = [copy for each in expressions for copy in self._copies(each, volume)]
        return Work(
            node,
            self._name,
            tuple(own),
            tuple(sorted(others - {"", *(each.key for each in own)})) if others else (),
            tuple(sorted(readings - {""})),
            tuple([(each, self._name_of(each)) for each in creators]),
            tuple(sorted(self._said[tk.genre].get(node, ()))),
            self._identifiers(node),
            self._span(tk.date, node),
            tuple(sorted([(x, self._version(x)) for x in expressions if self._is_own(x)])),
            tuple(sorted(copies)),
            len(self._records.get(node, ())) or 1,
            any(map(_SHEET.search, (*labels, *self._all(dcterms.extent, items)))),
            tkt.manuscript in self._all(tk.term, editions),
        )

    def _is_own(self, expression: Node) -> bool:
        return is_iri(expression) and len(self._said[tk.realises][expression]) == 1

    def _version(self, expression: Node) -> str:
        """A text has its own wording, so only those of catalogues are joined."""
        if expression in self._texts:
            return expression
        makers = map(self._name_of, self._said[tk.creator].get(expression, ()))
        return " ".join(sorted([*makers, *self._said[dcterms.language].get(expression, ())]))

    def _copies(self, expression: Node, volume: str) -> Iterator[Copy]:
        """Those that are of this work alone, and have a volume mark or can be identified."""
        if not self._is_own(expression):
            return
        for text in self._texts.get(expression, ()):
            if (copy := self._copy(text, _NONE, volume)).volume:
                yield copy._replace(set_key=expression)
        for edition in self._editions.get(expression, ()):
            if len(self._said[tk.embodies][edition]) == 1:
                for item in filter(is_iri, self._items.get(edition, ())):
                    copy = self._copy(item, edition, volume)
                    if copy.volume or copy.addresses or (copy.holder and copy.shelfmark):
                        yield copy

    def _copy(self, node: Node, edition: Node, volume: str) -> Copy:
        said = self._said
        holder = min(said[tk.heldBy].get(node, ()), default=_NONE)
        shelfmark = value_of(min(said[tk.shelfmark][node])) if node in said[tk.shelfmark] else ""
        bearers = [node, *self._records.get(node, ())]
        given = [each for predicate in _ADDRESSES for each in self._all(predicate, bearers)]
        manifests = self._all(tk.manifestAddress, bearers)
        addresses = {address_key(each, is_manifest=each in manifests) for each in given}
        number, set_key = 0, ""
        if marks := said[tk.volumeMark].get(node):
            volume = value_of(min(marks))
        elif not volume and (labels := self._literals(node)):
            volume = _title(labels[0])[1]
        if volume:
            number = int(self._number(tk.volumeNumber, node) or 0)
            publishers = sorted(map(self._name_of, said[tk.publisher].get(edition, ())))
            keeper = self._name_of(holder) if holder and shelfmark else self._name
            set_key = " ".join((keeper, _VOLUME_IN_SHELFMARK.sub("", shelfmark), *publishers))
        return Copy(
            node,
            edition,
            holder,
            shelfmark,
            tuple(sorted(addresses - {""})),
            volume,
            number,
            set_key,
        )

    def _number(self, predicate: Node, node: Node) -> float | None:
        found = filter(None, map(_NUMBER.match, self._all(predicate, [node])))
        return min((float(each[1]) for each in found), default=None)

    def _agent(self, node: Node, *, is_listed: bool) -> Iterator[Hashable]:
        # An account is its owner's alone, whoever else has her name.
        is_account = node.startswith(_ACCOUNTS, len(self._base) + 1)
        names = [] if is_account else sorted(self._names(node))
        names += sorted(set(map(usual_name, names)).difference(names))
        written = filter(is_literal, self._all(skos.altLabel, [node]))
        variants = {person_key(value_of(each)) for each in written} - {"", *names}
        yield Agent(
            node,
            self._name,
            self._literals(node),
            tuple(names),
            tuple(sorted(variants)),
            tuple(sorted(set(map(_reading, self._all(dcndl.transcription, [node]))) - {""})),
            self._identifiers(node),
            (self._span(tk.birth, node)[0], self._span(tk.death, node)[1]),
            self._first_credited.get(node, 0),
            is_listed,
        )
        for name in names:
            yield Name(name, node, name, is_listed)
            if (plain := without_honorific(name)) != name:
                variants.add(plain)
        for heading in names[:1]:
            # A byline may put a pen name before the name: 著作堂曲亭馬琴.
            together = {each + heading for each in variants if len(each) in (2, 3)}
            for key in (variants | together) - set(names):
                yield Name(key, node, heading, is_listed)

    def _place(self, node: Node) -> Place:
        labels = self._literals(node)
        names = {places.place_key(value_of(each)) for each in labels} - {""}
        position = [self._number(each, node) for each in (_LATITUDE, _LONGITUDE)]
        known = tuple(each for each in position if each is not None)
        return Place(
            node,
            self._name,
            labels,
            tuple(sorted(names)),
            self._identifiers(node),
            known if len(known) == 2 else (),
        )

    def _appearances(self, agents: set[Node]) -> Iterator[Appearance]:
        for subject, agent in self._uses(agents):
            book = self._book_around(subject)
            year = max(self._span(tk.date, *book))
            title = min(self._all(rdfs.label, book[-1:]), default=subject)
            yield Appearance(agent, subject, self._name, year, title.replace(self._base, ""))

    def _dated_appearances(self, agents: set[Node]) -> Iterator[Appearance]:
        for subject, agent in self._uses(agents):
            life = [
                (predicate, date, max(self._years(date)))
                for predicate in (tk.birth, tk.death)
                for date in sorted(self._all(predicate, [agent]))
            ]
            if len(life) > len({predicate for predicate, _, _ in life}):
                credits = map(value_of, self._all(tk.creditedAs, [subject]))
                own = [x for x in credits if person_key(x).startswith(self._name_of(agent))]
                life = [each for each in life if any(str(abs(each[2])) in x for x in own)]
            if life := [each for each in life if each[2]]:
                yield Appearance(agent, subject, self._name, 0, "", tuple(life))

    def _uses(self, agents: set[Node]) -> set[tuple[Node, Node]]:
        pairs = (pair for p in _NAMING_AGENTS for pair in self._pairs(p)) if agents else ()
        return {(bearer_of(s), o) for s, o in pairs if o in agents}

    def _book_around(self, subject: Node) -> list[Node]:
        """The subject, and whatever leads from it to an edition, which comes last."""
        records = self._all(tk.inRecord, [subject])
        around = [subject, *self._all(tk.describes, records)]
        around += [x for each in around for x in self._expressions.get(each, ())]
        editions = [x for each in around for x in self._editions.get(each, ())]
        editions += self._all(tk.exemplifies, around)
        return around[:1] + sorted(editions)


def _inverse(values: _Values) -> _Values:
    inverse: defaultdict[Node, list[Node]] = defaultdict(list)
    for subject, objects in values.items():
        for each in objects:
            inverse[each].append(subject)
    return inverse


@lru_cache(1 << 16)
def _title(label: Node, mark: Node = _NONE) -> tuple[Title, str]:
    """And its volume mark, which the source may have given apart as well."""
    text, volume = titles.without_volume(written := value_of(label), mark and value_of(mark))
    key, parts = titles.title_keys(text)
    label = label if text == written else literal(text, language_of(label))
    return Title(label, key, parts, text == written), volume


@lru_cache(1 << 16)
def _reading(written: Node) -> str:
    key = reading_key(titles.without_volume(value_of(written))[0])
    return f"={key}" if len(key) >= _SHORTEST_READING else ""
