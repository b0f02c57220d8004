"""The formulas of catalogues, in which whatever fills a slot is a name, however odd its shape."""

import re
from collections.abc import Iterator

from loaders.notes import places
from loaders.notes.context import LONGEST_NAME, Context
from loaders.notes.lexicon import HIRAGANA, LETTER, Sense
from loaders.notes.spans import Candidate, Type

_OPENS = r"(?:^|(?<=[,;|\n]) ?)\[?"
_NAME = f"[{LETTER}](?:[{LETTER}?/]| (?=[{LETTER}])){{1,{LONGEST_NAME}}}"
# 丁子屋/平兵衛〈江戸〉, with or without a reading.
_BEFORE_PLACE = re.compile(
    rf"{_OPENS}([{LETTER}][{LETTER}/]{{1,{LONGEST_NAME}}})\]?"
    rf"(?:\([{HIRAGANA}/ー]+\))?(?:\[ほか\])?〈(?:\[?[^〈〉]{{2,8}}|[京堺津])〉"
)
# 大坂:河内屋喜兵衛.
_AFTER_PLACE = re.compile(
    rf"{_OPENS}([{LETTER}]{{1,12}})\??\]? ?: ?\[?({_NAME})(?=\]| ?[,;(\[|\n]|$)"
)
# 暁 鐘成/著.
_BEFORE_ROLE = re.compile(
    rf"{_OPENS}([{LETTER}]{{1,12}}(?: [{LETTER}?]{{1,8}})?)\]?/(?:\[ほか\]?)?\[?"
)
# 「みなとの歴史資料館」旧蔵.
_QUOTED_OWNER = re.compile(f"「({_NAME})」(?=旧蔵|所蔵|寄[贈託]|蔵(?![書版板]))")


def candidates(setting: Context) -> Iterator[Candidate]:
    text = setting.text
    for match in _BEFORE_PLACE.finditer(text) if "〈" in text else ():
        if not setting.is_followed_by(match.start(1), Type.ROLE):
            yield from _name(setting, *match.span(1))
    for match in _AFTER_PLACE.finditer(text) if ":" in text else ():
        if match[1].endswith("地不明") or places.is_place(setting, match[1]):
            start, end = match.span(2)
            yield from _name(setting, start, _before_role(setting, start, end))
    for match in _QUOTED_OWNER.finditer(text) if "」" in text else ():
        yield from _name(setting, *match.span(1))
    for match in _BEFORE_ROLE.finditer(text) if "/" in text else ():
        if setting.is_followed_by(match.end(), Type.ROLE):
            yield from _name(setting, *match.span(1))


def _before_role(setting: Context, start: int, end: int) -> int:
    """Where a name ends that may have a role at its end."""
    roles = (
        each.start
        for each in setting.ending.get(end, ())
        if each.type is Type.ROLE and each.start > start + 1
        if setting.text[each.start : end] in "刊板版梓写" or end - each.start > 1
        if not setting.text[each.start : end].startswith("書") or setting.text[end - 1] == "写"
    )
    end = min(roles, default=end)
    return end - (setting.text[end - 1] == " ")


def _name(setting: Context, start: int, end: int) -> Iterator[Candidate]:
    name = setting.text[start:end]
    senses = setting.senses.get(name, 0)
    is_dated = any(
        each.type is Type.DATE and each.end - start > 2 for each in setting.starting.get(start, ())
    )
    if not (senses & ~Sense.PERSON or is_dated or name.endswith(("不明", "不詳", "/"))):
        yield Candidate(start, end, Type.PERSON, 9 + 1.4 * len(name))
