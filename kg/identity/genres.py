"""What genres tell about whether two records can be of one work."""

from collections.abc import Collection
from functools import cache

from loaders.terms import Kind, Vocabulary
from ontology.nodes import Node

# Each thing of these genres is one of a kind, or shares its caption with different pictures.
_UNIQUE = ("文書", "絵はがき", "写真", "地図", "浮世絵")
# These tell what it is about, and not whether it is a book.
_SUBJECTS = ("歴史", "風俗", "政治", "経済", "産業", "地理", "宗教", "教育")
_COMMENTARY = "注釈"


@cache
def _lineages() -> dict[Node, frozenset[Node]]:
    """Each shipped genre, with itself and all above it. Others are no evidence."""
    vocabulary = _vocabulary()
    entries = filter(None, (vocabulary.find(Kind.GENRE, x) for x in vocabulary.words(Kind.GENRE)))
    return {each.node: each.broader | {each.node} for each in entries}


@cache
def _is_a(genre: Node, *words: str) -> bool:
    named = filter(None, (_vocabulary().find(Kind.GENRE, word) for word in words))
    return any(each.node in _lineages().get(genre, ()) for each in named)


_vocabulary = cache(Vocabulary)


def is_unique(genre: Node) -> bool:
    return _is_a(genre, *_UNIQUE)


@cache
def is_subject(genre: Node) -> bool:
    named = filter(None, (_vocabulary().find(Kind.GENRE, word) for word in _SUBJECTS))
    return any(each.node == genre for each in named)


def is_only_one_a_commentary(ones: Collection[Node], others: Collection[Node]) -> bool:
    if not ones or not others:
        return False
    return any(_is_a(x, _COMMENTARY) for x in ones) != any(_is_a(x, _COMMENTARY) for x in others)


def conflict(ones: Collection[Node], others: Collection[Node]) -> bool:
    """Whether both have genres, and none of either's lies under one of the other's."""
    if not ones or not others:
        return False
    lineages = _lineages()
    mine, theirs = ([x for x in each if x in lineages] for each in (ones, others))
    related = any(a in lineages[b] or b in lineages[a] for a in mine for b in theirs)
    return bool(mine and theirs and not related) or is_only_one_a_commentary(ones, others)
