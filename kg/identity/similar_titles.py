"""Compares works whose titles differ: those of one author, and those with a part in common.

The likelihoods are about the shares of such pairs that a union catalogue's librarians had joined.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations

from kg.identity import genres, identifiers, titles
from kg.identity.rows import Proposal, Summary, WorkLink
from kg.identity.spelling import is_kana
from ontology.namespaces import tk
from ontology.nodes import Node

#: Past this many that have something in common, it tells little, and they are not compared.
MOST_COMPARED = 60

_JOINED_FROM = 0.9
_PROPOSED_FROM = 0.3
_NUMERALS = re.compile("[〇一二三四五六七八九十廿卅正元閏]+(?=[年月日])")

_Verdict = tuple[float, Node]
_UNLIKE: _Verdict = (0, tk.similarTitle)


def keys_of(own: Iterable[str], others: Iterable[str]) -> set[str]:
    """Under which a work meets those of other authors, or of none."""
    return {x for x in map(titles.core, (*own, *others)) if not titles.is_generic(x)}


def are_spellings(reading: str, one: str, other: str) -> bool:
    """Whether titles that are read alike are more than homophones."""
    if is_kana(one) or is_kana(other):
        return len(reading) > 5
    return len(reading) > 12 or (len(reading) > 5 and _overlap(one, other) > 0.5)


def compare_titles(rows: list[Summary]) -> Iterator[Hashable]:
    if len(rows) < 2:
        return
    by_author = rows[0].key.startswith("<")
    if by_author:
        found = [(*_by_one_author(a, b), a, b) for a, b in _with_words_in_common(sorted(rows))]
    else:
        found = list(_under_one_title(sorted(rows)))
    for likelihood, reason, one, other in found:
        if likelihood < _PROPOSED_FROM or identifiers.conflict(one.identifiers, other.identifiers):
            continue
        if likelihood >= _JOINED_FROM:
            yield WorkLink(one.head, other.head, reason, likelihood)
        else:
            weight = one.records + other.records
            yield Proposal("work", one.head, other.head, reason, likelihood, weight)


def _with_words_in_common(works: list[Summary]) -> Iterator[tuple[Summary, Summary]]:
    having = defaultdict(set)
    for number, work in enumerate(works):
        for title in (*map(titles.core, work.titles), *work.other_titles):
            for at in range(len(title) - 1):
                having[title[at : at + 2]].add(number)
    few = (sorted(each) for each in having.values() if 1 < len(each) <= MOST_COMPARED)
    for one, other in {pair for each in few for pair in combinations(each, 2)}:
        yield works[one], works[other]


def _by_one_author(one: Summary, other: Summary) -> _Verdict:
    if genres.conflict(one.genres, other.genres):
        return _UNLIKE
    likelihood, reason = max(
        _compare(a, b, one.other_titles, other.other_titles)
        for a in map(titles.core, one.titles)
        for b in map(titles.core, other.titles)
    )
    # A commentary is often credited to the author of its text as well.
    if reason != tk.editionOfOneTitle and one.authors != other.authors:
        likelihood = min(likelihood, 0.6)
    return likelihood, reason


def _compare(one: str, other: str, mine: Iterable[str], theirs: Iterable[str]) -> _Verdict:
    """Of two titles by one author, each with its parts."""
    if one == other:
        return 0.5 if titles.is_generic(one) else 0.97, tk.editionOfOneTitle
    if len(one) > len(other):
        one, other, mine, theirs = other, one, theirs, mine
    if _NUMERALS.findall(one) != _NUMERALS.findall(other) and _NUMERALS.search(one):
        return _UNLIKE
    if titles.is_generic(one):
        return 0.4 * (one in other), tk.similarTitle
    if one in other:
        before, _, after = other.partition(one)
        is_part = one in map(titles.core, theirs)
        if titles.marks_another_work(before, after):
            return 0.5, tk.titleWithinTitle
        is_sure = is_part or (len(one) > 2 and (not after or titles.is_form(after)))
        return 0.93 if is_sure else 0.8, tk.titleWithinTitle
    parts = [{x for x in map(titles.core, each) if len(x) > 3} for each in (mine, theirs)]
    if any(not titles.is_generic(each) for each in (parts[0] | {one}) & parts[1]):
        return 0.85, tk.sharedPartOfTitle
    overlap = _overlap(one, other)
    return 0.85 if overlap >= 0.75 else 0.6 if overlap >= 0.6 else 0.35 * (
        overlap >= 0.45
    ), tk.similarTitle


def _under_one_title(works: list[Summary]) -> Iterator[tuple[float, Node, Summary, Summary]]:
    """Each is set beside the work that has the title as its own and has the most copies."""
    key = works[0].key
    whole = [each for each in works if key in map(titles.core, each.titles)]
    if len(works) > MOST_COMPARED or not (whole or len(key) > 3):
        return
    main = max(whole or works, key=lambda each: each.records)
    authors = {each.authors for each in works if each.authors}
    for each in works:
        is_rival = main.authors and each.authors
        if each is main or is_rival or not set(main.titles).isdisjoint(each.titles):
            continue
        if not genres.conflict(main.genres, each.genres):
            likelihood = (0.65 if each in whole else 0.55 if whole else 0.45) / max(len(authors), 1)
            yield (
                likelihood,
                tk.editionOfOneTitle if each in whole else tk.sharedPartOfTitle,
                main,
                each,
            )


def _overlap(one: str, other: str) -> float:
    """Dice's coefficient of their characters."""
    mine, theirs = set(one), set(other)
    return 2 * len(mine & theirs) / (len(mine) + len(theirs))
