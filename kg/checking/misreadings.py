"""Statements that are possible, but stand out from the rest of their source as a misreading does.

These compare each value with all its neighbours, which a quality rule's query cannot do quickly.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from kg.checking.faults import Case, Fault, by_cause
from kg.checking.scope import Scope
from kg.storage.sources import Source
from kg.storage.statements import read_selected
from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, listed
from ontology.namespaces import dcndl, rdf, rdfs, tk
from ontology.nodes import Node, integer, literal, value_of

_FEWEST_DATED = 5
#: Dates are far from the rest beyond a gap of this many years, or of twice the middle half's width.
_LEAST_GAP_YEARS = 200
#: More books than this share are a part of the collection, and no slip.
_MOST_OUTLYING = 0.05
_LEAST_KANJI_SHARE = 0.6

_OF_MANUSCRIPT = re.compile("[写寫]").search
_HAS_KANJI = re.compile(f"[{KANJI}]").search
_KANA = f"[{HIRAGANA}{KATAKANA}]"
_KANA_NAME = re.compile(f"{_KANA}+(?:[ ,、，\u3000/]+{_KANA}+)*").fullmatch
# Japanese names have none of these, but シーボルト and ルイス・フロイス do.
_FOREIGN = re.compile("[ーヴァィゥェォ]").search
_SEPARATORS = re.compile("[ ,、，\u3000/]+")
_TO_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_NO_NAME = re.compile(
    r"[\W\d_]+|同[上左前右]?|[〃仝々]|.*(?:不明|不詳|未詳)|その他|ほか|なし|無し?|[著編作筆]者"
    f"|.{{2,}}(?:費|料金|事件|について|ニ付|に付)|.*[{KANJI}]を.*"
    "|(?:今後|一方|結局|以後|当時|前記|上記).+"
    r"|(?i:unknown|anonymous|anon\.?|various|others?|none|n/?a|null|ditto|idem|et al\.?"
    r"|s\. ?[nl]\.?|author|editor|scribe|publisher|true|false)"
).fullmatch
_NAMED_BY = (tk.creator, tk.publisher)


def misreadings(scope: Scope, without: Collection[str] = ()) -> Iterator[Fault]:
    """A fault for each kind that is found, unless its rule is in `without`."""
    cases: list[Case] = []
    for source in scope.snapshot.sources.values():
        if any(any(scope.store.quads(None, rdf.type, tk.Record, x)) for x in source.graphs):
            catalogue = _Catalogue(scope, source)
            cases += (*catalogue.outlying_dates(), *catalogue.doubtful_names())
    for group in by_cause(case for case in cases if case.rule not in without):
        yield Fault("warning", group)


class _Catalogue:
    """What one source states of its books' dates and names."""

    def __init__(self, scope: Scope, source: Source) -> None:
        self._scope = scope
        self._source = source
        self._dated: defaultdict[Node, list[Node]] = defaultdict(list)
        self._years: defaultdict[Node, list[int]] = defaultdict(list)
        self._readings: set[str] = set()
        self._credited: defaultdict[tuple[Node, Node], set[Node]] = defaultdict(set)
        wanted = (tk.date, tk.earliest, tk.latest, dcndl.transcription, *_NAMED_BY)
        for batch in read_selected(scope.snapshot.files.path(source.statement_file), wanted):
            for s, p, o in batch:
                self._take(s, p, o)

    def _take(self, s: Node, p: Node, o: Node) -> None:
        if p == tk.date:
            self._dated[o].append(s)
        elif p == dcndl.transcription:
            self._readings.add(_sounds(value_of(o)))
        elif p in _NAMED_BY:
            self._credited[s, p].add(o)
        elif year := re.match("-?[0-9]+", value_of(o)):
            self._years[s] += [int(year[0])] * (int(year[0]) not in self._years[s])

    def _of_class(self, kind: Node) -> set[Node]:
        store = self._scope.store
        return {
            q[0] for graph in self._source.graphs for q in store.quads(None, rdf.type, kind, graph)
        }

    def outlying_dates(self) -> Iterator[Case]:
        """Only the dates of editions and copies: the works in a library may be of any age."""
        books = self._of_class(tk.Manifestation) | self._of_class(tk.Item)
        dated = {
            date: found
            for date, things in self._dated.items()
            if self._years[date] and (found := books.intersection(things))
        }
        middles: Counter[int] = Counter()
        for date, things in dated.items():
            middles[(min(self._years[date]) + max(self._years[date])) // 2] += len(things)
        if middles.total() < _FEWEST_DATED:
            return
        first, last = usual_years(sorted(middles.elements()))
        years = self._years
        # A long stretch that reaches the usual years is not far from them.
        far = {date for date in dated if max(years[date]) < first or min(years[date]) > last}
        usual = [year for date in dated.keys() - far for year in years[date]]
        for date in far:
            # Among printed books, a much older manuscript is a treasure more often than a slip.
            wordings = self._scope.stated.objects(date, rdfs.label)
            if min(years[date]) < first and any(map(_OF_MANUSCRIPT, wordings)):
                continue
            values = {
                "date": date,
                "year": integer(min(years[date])),
                "first": integer(min(usual)),
                "last": integer(max(usual)),
                "source": literal(self._source.name),
            }
            for thing in dated[date]:
                yield Case("outlying-date", None, (thing,), ((thing, tk.date, date),), values)

    def doubtful_names(self) -> Iterator[Case]:
        agents, places = (self._labels(self._of_class(kind)) for kind in (tk.Agent, tk.Place))
        for thing, label in (*agents.items(), *places.items()):
            if _NO_NAME(name := value_of(label)) or name in listed("ordinary"):
                yield Case("name-like-word", None, (thing,), ((thing, rdfs.label, label),))

        in_kanji = {agent for agent, label in agents.items() if _HAS_KANJI(value_of(label))}
        beside_kanji = set().union(*(x for x in self._credited.values() if x & in_kanji))
        is_kanji_usual = len(in_kanji) >= _LEAST_KANJI_SHARE * len(agents)
        for agent, label in agents.items():
            name = value_of(label)
            if (
                not _KANA_NAME(name)
                or _FOREIGN(name)
                or self._scope.stated.has(agent, dcndl.transcription)
            ):
                continue
            # A poet may be called はせを, so it must be long, or in two parts.
            is_whole = len(name) > 5 or _SEPARATORS.search(name)
            if _sounds(name) in self._readings or (
                is_whole and (agent in beside_kanji or is_kanji_usual)
            ):
                yield Case("name-like-reading", None, (agent,), ((agent, rdfs.label, label),))

    def _labels(self, things: set[Node]) -> dict[Node, Node]:
        """Of a thing with several, one in kanji."""
        found = ((thing, self._scope.stated.objects(thing, rdfs.label)) for thing in things)
        return {
            thing: max(labels, key=lambda label: (bool(_HAS_KANJI(label)), label))
            for thing, labels in found
            if labels
        }


def usual_years(years: list[int]) -> tuple[int, int]:
    """The first and last of the sorted `years`, without the few that a wide gap sets apart."""
    count = len(years)
    gap = max(_LEAST_GAP_YEARS, 2 * (years[count * 3 // 4] - years[count // 4]))
    few = max(1, int(count * _MOST_OUTLYING))
    starts = [n for n, (a, b) in enumerate(pairwise(years), 1) if b - a >= gap]
    first = max((n for n in starts if n <= few), default=0)
    end = min((n for n in starts if count - n <= few), default=count)
    return years[first], years[end - 1]


def _sounds(kana: str) -> str:
    return _SEPARATORS.sub("", kana).translate(_TO_KATAKANA)
