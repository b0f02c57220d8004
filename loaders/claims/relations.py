"""What can be claimed, and the words by which people and files name it."""

import re
import unicodedata
from typing import NamedTuple

from ontology.namespaces import tk
from ontology.nodes import Node

#: Between works, expressions and ranges. In each, the subject is the later of the two.
DIRECTED = (tk.commentsOn, tk.quotes, tk.refersTo, tk.influencedBy, tk.criticises, tk.translates)
#: Their objects are a date, a place and an agent.
ATTRIBUTES = (tk.date, tk.place, tk.creator)
RELATIONS = (*DIRECTED, tk.relatedTo, *ATTRIBUTES)

# The names of each relation, then those of its inverse.
_NAMES = {
    tk.commentsOn: (
        "commentsOn comments comment commentary commentaryOn glosses gloss 注釈 註釈 注釋 註釋",
        "commentedOnBy hasCommentary",
    ),
    tk.quotes: (
        "quotes quote quotation includesQuotationFrom 引用",
        "quotedBy quotedIn providesQuotationFor",
    ),
    tk.refersTo: (
        "refersTo refers reference references cites citation 参照 言及",
        "referredToBy citedBy isCitedBy isReferencedBy",
    ),
    tk.influencedBy: ("influencedBy imitates imitation 影響を受ける", "influences 影響を与える"),
    tk.criticises: (
        "criticises criticizes criticism critiques refutes 批判",
        "criticisedBy criticizedBy isCritiquedBy",
    ),
    tk.translates: ("translates translationOf 翻訳", "translatedAs hasTranslation"),
    tk.relatedTo: ("relatedTo related cf compare 関連", ""),
    tk.date: ("date dated dating 年代 成立年 成立年代", ""),
    tk.place: ("place placed 場所 成立地", ""),
    tk.creator: ("creator author attribution attributedTo 作者 著者 撰者", ""),
}


class Reading(NamedTuple):
    relation: Node
    #: Whether the word names the inverse, so that subject and object change places.
    inverse: bool


def _key(word: str) -> str:
    name = re.split("[:#/]", unicodedata.normalize("NFKC", word))[-1]
    return re.sub(r"[\s_.-]", "", name).casefold().removesuffix("する")


_READINGS = {
    _key(name): Reading(relation, inverse)
    for relation, both in _NAMES.items()
    for inverse, names in zip((False, True), both, strict=True)
    for name in names.split()
}


def find_relation(word: str) -> Reading | None:
    """`comments on`, `commentsOn`, `tk:commentsOn` and `注釈` are one word."""
    return _READINGS.get(_key(word))


def name_of_relation(relation: Node) -> str:
    return re.split("[#/]", relation[1:-1])[-1]
