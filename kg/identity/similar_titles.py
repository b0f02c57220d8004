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

_FEW = 12
_JOINED_FROM = 0.9
_PROPOSED_FROM = 0.2
#: The least share of characters in common, and the likelihood that it gives.
_BY_OVERLAP = ((0.75, 0.85), (0.6, 0.6), (0.45, 0.35), (0.38, 0.2))
# How many characters at either end of a title make a key, and what marks its other end.
_END, _OPEN = 4, "…"
_NUMERALS = re.compile("[〇一二三四五六七八九十廿卅正元閏]+(?=[年月日])")

_Verdict = tuple[float, Node]
_UNLIKE: _Verdict = (0, tk.similarTitle)


def keys_of(own: Iterable[str], others: Iterable[str]) -> set[str]:
    """Under which a work meets those of other authors, or of none."""
    keys = {x for x in map(titles.core, (*own, *others)) if not titles.is_generic(x)}
    for title in (each for each in map(titles.core, own) if len(each) >= _END):
        keys.update((f"{_OPEN}{title[-_END:]}", f"{title[:_END]}{_OPEN}"))
    return keys


def are_spellings(reading: str, one: str, other: str) -> bool:
    """Whether titles that are read alike are more than homophones."""
    if is_kana(one) or is_kana(other):
        return len(reading) > 5
    return len(reading) > 12 or (len(reading) > 5 and _overlap(one, other) > 0.5)


def compare_titles(rows: list[Summary]) -> Iterator[Hashable]:
    if len(rows) < 2:
        return
    if rows[0].key.startswith("<"):
        found = [(*_by_one_author(a, b), a, b) for a, b in _with_words_in_common(sorted(rows))]
    elif _OPEN in rows[0].key:
        found = list(_with_one_end(sorted(rows)))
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
    if not one.titles or not other.titles or genres.conflict(one.genres, other.genres):
        return _UNLIKE
    likelihood, reason = max(
        _compare(a, b, one.other_titles, other.other_titles)
        for a in map(titles.core, one.titles)
        for b in map(titles.core, other.titles)
    )
    if likelihood <= _PROPOSED_FROM and not (one.genres and other.genres):
        return _UNLIKE
    # A commentary or a critical edition is credited to the author of its text, and to others too.
    if one.authors != other.authors:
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
    return next((x for least, x in _BY_OVERLAP if overlap >= least), 0), tk.similarTitle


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


def _with_one_end(works: list[Summary]) -> Iterator[tuple[float, Node, Summary, Summary]]:
    """Titles that begin or end alike, where one names no author and they differ in little else."""
    for one, other in combinations(works, 2) if len(works) <= _FEW else ():
        if (one.authors and other.authors) or genres.conflict(one.genres, other.genres):
            continue
        short, long = sorted((titles.core(x.titles[0]) for x in (one, other)), key=len)
        if short == long or _NUMERALS.findall(short) != _NUMERALS.findall(long):
            continue
        before, is_within, after = long.partition(short)
        if is_within and not titles.is_generic(short):
            is_likely = not titles.marks_another_work(before, after)
        else:
            is_likely = _overlap(short, long) >= 0.8
        if is_likely:
            yield 0.35, tk.nearlySameTitle, one, other


def _overlap(one: str, other: str) -> float:
    """Dice's coefficient of their characters."""
    mine, theirs = set(one), set(other)
    return 2 * len(mine & theirs) / (len(mine) + len(theirs))
