"""How far a span can be trusted.

A name's shape is enough to find it, but prose is full of words with such shapes: 今後宿 is no post
town. So confidence comes from what else speaks for the name: a list, a formula or a role.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

from loaders.notes import name_shapes, places
from loaders.notes.context import RUN, is_seal
from loaders.notes.lexicon import HIRAGANA, KANJI, Sense, listed
from loaders.notes.spans import LIKELY, PLAUSIBLE, Candidate, Type

_LONGEST_PERSON = 8
_SURE, _DOUBTFUL = 0.95, 0.5
# About the precision of each type on the held-out notes.
_OF_TYPES = {Type.DATE: 0.9, Type.TITLE: 0.85, Type.PART: 0.9, Type.ROLE: 0.8, Type.TERM: 0.9}

# The roles of one character that seldom end a title or a common word, as 記, 書 and 図 do.
_CLEAR = frozenset("序跋著編撰作画訳刊板版写筆")

_OPENS_ITEM = re.compile(r"(?:^|[,;|\n:、。(「 ・\]])\[?$").search
# A town in brackets, life dates, or a role after a slash.
_FORMULA_AFTER = re.compile(
    rf"\]?(?:\([{HIRAGANA}/ー]+\))?(?:\[ほか\])?〈[^〈〉]+〉"
    r"|(?: ?\(|, )1?[0-9]{3}\??[-~]1?[0-9]{3}"
).match
_TO_ROLE = re.compile(
    r"[\]?」]*(?: ?\[?(?:ほか|他|等)\]?)?(?: ?\([^()]{1,12}\))?[ /(\[]{0,3}"
).fullmatch
_COLON = re.compile(r"\??[\])]? ?: ?\[?").fullmatch
_ENDS_ENGLISH_NAME = re.compile(
    r"$|[.,;:|)\n]| [(\[\d]| (?:in|at|on|of|from|and|who|as|until|for|to|by|with|through|before"
    r"|after|around|between|during|circa|ca?\.|whose)\W"
).match
_GAP = re.compile("[ ,・/住]{0,2}").fullmatch
_BY_PARTICLE = re.compile("[のがは]|によ(?:る|り|って)").fullmatch
_CONTINUES = re.compile(f"[{KANJI}{HIRAGANA}](?<![之也并並])").match


def confidences(
    text: str, chosen: Sequence[Candidate], senses: Mapping[str, int]
) -> Iterator[float]:
    """One for each of the `chosen`, which are in order. `text` is as `plain` gives it."""
    for index, span in enumerate(chosen):
        if span.type is Type.PERSON or span.type is Type.PLACE:
            before = chosen[index - 1] if index else None
            after = chosen[index + 1] if index + 1 < len(chosen) else None
            judge = _of_person if span.type is Type.PERSON else _of_place
            yield judge(text, before, span, after, senses)
        else:
            yield _OF_TYPES[span.type] if span.type else 0


def _of_person(
    text: str,
    before: Candidate | None,
    span: Candidate,
    after: Candidate | None,
    senses: Mapping[str, int],
) -> float:
    start, end = span.start, span.end
    name = text[start:end].replace("/", "").replace(" ", "")
    if senses.get(name, 0) & Sense.PERSON or is_seal(text, start, end):
        return _SURE
    if name.isascii() or not RUN.search(name):
        # An English name is found only after a phrase such as "copied by".
        # In "James and Florence Doe", the first name is not whole.
        is_cut = " " not in text[start:end] and text.startswith(" and ", end)
        return LIKELY if _ENDS_ENGLISH_NAME(text, end) and not is_cut else _DOUBTFUL
    shape = name_shapes.person(name)
    opens = _opens(text, before, start)
    is_bounded = opens and not RUN.match(text, end, end + 1)
    if opens and _FORMULA_AFTER(text, end):
        return _SURE
    if before and _is_label(text, before, senses) and _COLON(text, before.end, start):
        return _SURE if is_bounded or (after and after.start == end) else PLAUSIBLE
    if len(name) > _LONGEST_PERSON and not (name_shapes.is_body(name) or "屋" in name):
        is_marked = text.startswith(("/", "」"), end)
        return _SURE if is_marked and text[start - 1 : start] in ("", "「") else _DOUBTFUL
    if opens and after and (role := _role(text, after)):
        between = text[end : after.start]
        if "/" in between or text[start - 1 : start] + between == "「」":
            return _SURE
        is_clear = role in _CLEAR or (len(role) > 1 and not senses.get(role, 0) & Sense.UNMARKED)
        is_item = bool(_OPENS_ITEM(text, max(0, start - 2), start)) or shape > 1
        is_beside = _TO_ROLE(between) is not None
        if is_clear and shape > 3.2 and (is_beside or _BY_PARTICLE(between)):
            return LIKELY
        if is_beside and len(role) == 1 and _CONTINUES(text, after.end):
            return _DOUBTFUL
        if is_beside and is_item:
            # One character is a role in 葎居編 and no role in 蒸気船写.
            return (
                PLAUSIBLE
                if shape > (-1 if len(role) > 1 or role in "序跋著編撰" else 1.4)
                else _DOUBTFUL
            )
    is_closed = is_bounded or (opens and after is not None and after.start == end)
    # A colophon is signed after its date, and an imprint after its town.
    is_run_on = after is not None and after.start == end
    signs = before and before.type in (Type.DATE, Type.PLACE) and _GAP(text, before.end, start)
    if is_closed and any(_is_listed_with(text, span, each) for each in (before, after)):
        return PLAUSIBLE
    return PLAUSIBLE if is_closed and shape > (-1 if signs and not is_run_on else 3) else _DOUBTFUL


def _of_place(
    text: str,
    before: Candidate | None,
    span: Candidate,
    after: Candidate | None,
    senses: Mapping[str, int],
) -> float:
    start, end = span.start, span.end
    name = text[start:end]
    if text.endswith(("〈", "〈["), 0, start) and text.startswith(("〉", "]〉"), end):
        return _SURE if name in senses or (before and before.type is Type.PERSON) else _DOUBTFUL
    opens = _opens(text, before, start)
    has_name = after is not None and after.type is Type.PERSON
    if opens and after and has_name and _COLON(text, end, after.start):
        return _SURE if places.shape(name, 0) > 1 or name in senses else PLAUSIBLE
    if not opens or (RUN.match(text, end, end + 1) and not (after and after.start == end)):
        return _DOUBTFUL
    if name.isascii() or senses.get(name, 0) & Sense.PLACE:
        return PLAUSIBLE if name in listed("surnames") or len(name) == 1 else _SURE
    return PLAUSIBLE if has_name or places.shape(name, 0) > 3 else _DOUBTFUL


def _opens(text: str, before: Candidate | None, start: int) -> bool:
    """Whether what precedes it is explained, so that it has no stray characters at its start."""
    return not (start and RUN.match(text, start - 1, start)) or bool(before and before.end == start)


def _is_listed_with(text: str, span: Candidate, other: Candidate | None) -> bool:
    """As 儀助 is in 河内屋喜兵衛・儀助・又一郎版."""
    if not other or other.type is not Type.PERSON:
        return False
    return text[min(span.end, other.end) : max(span.start, other.start)] in ("・", ",", ", ", "、")


def _is_label(text: str, word: Candidate, senses: Mapping[str, int]) -> bool:
    """Whether a colon after it brings a name: a role, a town in an imprint, or an office."""
    is_office = senses.get(text[word.start : word.end], 0) & Sense.OFFICE
    return bool(is_office or word.type is Type.PLACE or _role(text, word))


def _role(text: str, word: Candidate) -> str:
    """Its words, if it says what a person did."""
    words = text[word.start : word.end]
    is_writing = word.type is Type.PART and words.lstrip("自後")[:1] in ("序", "跋", "叙", "識")
    return words if word.type is Type.ROLE or is_writing or words == "自筆" else ""
