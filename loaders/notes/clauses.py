"""Divides a note into the statements that it makes."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from loaders.notes.lexicon import HIRAGANA, KANJI
from loaders.notes.spans import Span, Type
from loaders.terms import Level
from ontology.namespaces import tkt

#: NIJL's marks for the kind of a note: 〈版〉 for publication, 〈伝〉 for provenance.
MARKER = re.compile("〈([系著版写序形奥書伝叢般注内備])〉")

_BREAK = re.compile(rf"{MARKER.pattern}|「[^「」]{{0,300}}」|[。|\n]|(?<![A-Z])\.(?= |$)")
_PROSE = re.compile(
    f"(?:[{HIRAGANA}]、|である|であり|ている|てい[たく]|され[たるて]|した|られ|ます|という"
    f"|もので|[{KANJI})][をが](?![けす]))| (?:the|and|with|was) "
)
# A citation of another book, or a quoted sentence, says nothing of this book's making.
_ASIDE = re.compile(
    f"\\([^()]{{0,200}}(?:参照|』)[^()]{{0,60}}\\)"
    f"|「(?:[^「」{HIRAGANA}]*+[{HIRAGANA}]){{10}}[^「」]*」"
)
# As ISBD has it, another book's title and its author: 西夏文華厳経訳注 / 荒川慎太郎.
_CITATION = re.compile(r"^[^:]*\S{4} / \S").search
_QUOTATION = re.compile("「[^「」]*」|『[^『』]*』|\\([^()]*\\)")
_JOINED = re.compile(
    r"(?:\([^()]*\))?(?:[ ・:,]*|[のとでに]|には|[はが]、?|ら[がの]|による|によって|から"
    r"|より)(?:[^\sぁ-ゖ、。]{2,4}の?)?"
)
# Beyond so many characters that name nothing, a note has gone on to another subject.
_MOST_UNREAD = 6
_UNREAD = re.compile(f"[{KANJI}]").findall
# Keeps the work on a clause bounded, however a cell runs on.
_MOST_SPANS = 80


class Clause(NamedTuple):
    spans: Sequence[Span]
    #: The character of the NIJL marker in force, if any.
    marker: str
    is_prose: bool
    #: Whether it has the form 江戸:須原屋 or 須原屋〈江戸〉.
    is_imprint: bool


def clauses(text: str, spans: Sequence[Span]) -> Iterator[Clause]:
    for start, end, marker, within in _sentences(text, spans):
        is_prose = bool(_PROSE.search(_QUOTATION.sub("", text[start:end])))
        if _CITATION(_QUOTATION.sub("", text[start:end])):
            continue
        if asides := list(_ASIDE.finditer(text, start, end)):
            within = [span for span in within if not _lies_in(span, asides)]
        for group in _phrases(text, within) if is_prose else _statements(text, within):
            yield Clause(group, marker, is_prose, _is_imprint(text, group))


def _lies_in(span: Span, asides: Sequence[re.Match[str]]) -> bool:
    aside = asides[bisect_left(asides, span.start, key=lambda each: each.start()) - 1]
    return aside.start() < span.start < aside.end() and len(span.text) + 2 < len(aside[0])


def _sentences(text: str, spans: Sequence[Span]) -> Iterator[tuple[int, int, str, list[Span]]]:
    breaks = [match for match in _BREAK.finditer(text) if match[0][0] != "「"]
    start, marker, index = 0, "", 0
    for match in (*breaks, None):
        end, first = match.start() if match else len(text), index
        while index < len(spans) and spans[index].start < end:
            index += 1
        if index > first:
            yield start, end, marker, list(spans[first:index])
        if match:
            start, marker = match.end(), match[1] or ("" if match[0] == "|" else marker)


def _phrases(text: str, spans: Sequence[Span]) -> Iterator[list[Span]]:
    """In prose, which may speak of anything, only words that are plainly joined go together."""
    group: list[Span] = []
    for span in spans:
        between = text[group[-1].end : span.start].strip("「」『』") if group else ""
        if not _JOINED.fullmatch(between) or len(group) >= _MOST_SPANS:
            yield group
            group = []
        group.append(span)
    yield group


def _statements(text: str, spans: Sequence[Span]) -> Iterator[list[Span]]:
    """Catalogues run statements together: 帙入 中井積善序 和装, or 某序, 某跋."""
    group: list[Span] = []
    for span in spans:
        if group and (len(group) >= _MOST_SPANS or _begins_statement(text, group, span)):
            yield group
            group = []
        group.append(span)
    yield group


def _begins_statement(text: str, group: Sequence[Span], span: Span) -> bool:
    last = group[-1]
    between = text[last.end : span.start]
    so_far = text[group[0].start : span.start]
    if so_far.count("「") > so_far.count("」") or so_far.count("(") > so_far.count(")"):
        return False
    parted = bool(re.search("[ ,、;]", between)) and not re.fullmatch(" ?: ?.?", between)
    if parted and len(_UNREAD(_QUOTATION.sub("", between))) > _MOST_UNREAD:
        return True
    if span.type is Type.TITLE and (":" in between or between.endswith("「")):
        return False
    if _is_remark(span) or _is_remark(last):
        return parted or (_is_remark(span) and _is_remark(last))
    if span.type is Type.PART and text.startswith((":", "に", "は", "の書名", "付"), span.end):
        return parted
    if last.type is Type.TITLE:
        return parted and span.type is not Type.TITLE
    named = any(each.type in (Type.PERSON, Type.DATE) for each in group)
    if span.type is Type.ROLE and text.startswith(":", span.end):
        return parted and named
    if not named or span.type not in (Type.PERSON, Type.DATE, Type.PLACE):
        return False
    if last.type is Type.PART:
        return parted or (span.type is Type.DATE and between != "(")
    if ";" in between and last.type is Type.PERSON and not _is_imprint(text, group):
        return span.type is Type.PERSON
    if span.type is Type.DATE:
        is_same = last.type is Type.DATE and len(between) < 3
        return not is_same and between[-1:] not in ("(", "[") and any(each.date for each in group)
    return last.type is Type.ROLE and parted and not _issues(last)


def _is_remark(span: Span) -> bool:
    """A term such as 和装 or 虫損, which says nothing of who made the book or when."""
    return span.type is Type.TERM and not (
        span.term and span.term.is_a(tkt.edition, tkt.laterImpression, tkt.seal)
    )


def _issues(role: Span) -> bool:
    return bool(role.term and role.term.level is Level.MANIFESTATION)


def _is_imprint(text: str, spans: Sequence[Span]) -> bool:
    for first, second in pairwise(spans):
        between = text[first.end : second.start]
        if (first.type, second.type) == (Type.PLACE, Type.PERSON) and ":" in between[:3]:
            return True
        if (first.type, second.type) == (Type.PERSON, Type.PLACE) and between.endswith(
            ("〈", "〈[")
        ):
            return True
    return False
