"""Gives the old names of a town one place, by the gazetteer in `ontology/terms/places.csv`."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache, cached_property
from itertools import combinations
from math import dist
from typing import Any, Self

from kg.identity.clusters import Cluster, Clustering
from kg.identity.rows import Place, PlaceGroup, Proposal
from loaders.names import name_key
from loaders.terms import Kind, Vocabulary
from ontology.namespaces import tk
from ontology.nodes import Node, literal, value_of

_GLOSSED = re.compile(r"(.+?) ?[(（]([^()（）]+)[)）]")
_KANA = re.compile("[ぁ-ヿ /]+")
_COUNTRY = re.compile("^(?:大日本|日本|皇国|皇和)国?(?=..)")
# Also places in China or Korea, or any capital. A loader that knows the book to be Japanese has
# given the Japanese town already.
_FOREIGN_TOO = """
    洛陽 雒陽 洛 長安 平安 京 京師 京兆 帝都 皇都 王城 西京 東都 東京 南都 江都 江州 泉州
    雍州 信州 信陽 相州 常州 江城 武陽 河内 和州 房州 越中
"""
_ALSO_ABROAD = frozenset(map(name_key, _FOREIGN_TOO.split()))
# In degrees: about 30 km.
_NEAR = 0.3


def place_key(name: str) -> str:
    """京都, for 平安(京都), 洛陽(らくよう) and 大日本皇都."""
    name = name.strip("[]〔〕〈〉 ")
    if glossed := _GLOSSED.fullmatch(name):
        town, gloss = _listed(glossed[1]), glossed[2]
        if _KANA.fullmatch(gloss):
            return town or name_key(glossed[1])
        return town if town and town == _listed(gloss) else name_key(name)
    if (rest := _COUNTRY.sub("", name)) != name and (town := _listed(rest)):
        return town
    key = name_key(name)
    return key if key in _ALSO_ABROAD else _listed(name) or key


def _listed(name: str) -> str | None:
    key = name_key(name)
    return (
        name_key(_gazetteer()[0].usual_name(Kind.PLACE, name)) if key in _gazetteer()[1] else None
    )


@cache
def _gazetteer() -> tuple[Vocabulary, frozenset[str]]:
    vocabulary = Vocabulary()
    return vocabulary, frozenset(map(name_key, vocabulary.words(Kind.PLACE)))


class _Places(Cluster):
    @property
    def places(self) -> list[Place]:
        return [row for row in self.rows if isinstance(row, Place)]

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        own = [each for each in self.places if each.node == self.head]
        is_usual = any(name_key(value_of(x)) in row.names for row in own for x in row.labels)
        return not any(each.identifiers for each in own), not is_usual, len(self.head), self.head

    def contradicts(self, other: Self) -> bool:
        mine, theirs = ([x.position for x in each.places if x.position] for each in (self, other))
        is_far = any(dist(one, two) > _NEAR for one in mine for two in theirs)
        return is_far or super().contradicts(other)


def gather_places(rows: list[Any]) -> Iterator[Hashable]:
    clusters = Clustering.of_rows(_Places, Place, rows)
    places = sorted(row for row in rows if isinstance(row, Place))
    clusters.join_by_identifiers()
    clusters.join_formers(rows)
    for name in sorted({name for place in places for name in place.names}):
        named = clusters.among(place.node for place in places if name in place.names)
        # Where a list has two towns of this name, a bare name could be either. And a town that an
        # authority identifies may be the foreign one.
        is_doubtful = any(one.contradicts(other) for one, other in combinations(named, 2))
        if is_doubtful or (name in _ALSO_ABROAD and any(each.identifiers for each in named)):
            for one, other in combinations(named[:8], 2):
                if not one.contradicts(other):
                    yield Proposal("place", one.head, other.head, tk.sameName, 0.4, 2)
        else:
            first, *others = (each.head for each in named)
            for head in others:
                clusters.join(first, head, tk.namesOfOnePlace)
    for cluster in clusters:
        yield cluster.as_group(PlaceGroup)


def state_places(rows: list[Any]) -> Iterator[Hashable]:
    clusters = Clustering.of_groups(_Places, rows)
    clusters.obey_curators()
    for cluster in clusters:
        stated: list[Node] = [x for place in cluster.places for x in place.labels]
        own = [x for place in cluster.places if place.node == cluster.head for x in place.labels]
        names = {x for place in cluster.places if place.node == cluster.head for x in place.names}
        # The gazetteer's names are Japanese, and England is not to become イギリス.
        is_japanese = not all(map(str.isascii, own))
        usual = [literal(x) for x in names if is_japanese and _listed(x) == x]
        yield from cluster.statements(Counter(usual or own or stated), stated)
