"""Titles: what is quoted, what follows a label such as 書名, and what ends as titles do."""

import re
from collections.abc import Iterator

from loaders.notes.lexicon import HIRAGANA, KANJI, LETTER
from loaders.notes.names import RUN, is_seal
from loaders.notes.spans import Candidate, Type

# Weights for each character. Other entities weigh about 1.5, so a likely title gives way only
# where they account for most of it.
_SURE, _LIKELY, _POSSIBLE = 4.0, 1.1, 0.35

_QUOTED = re.compile("『([^『』\n]{1,80})』|「([^「」\n]{1,80})」")
_BOOKISH = (
    "物語|草紙|草子|双紙|図会|図絵|百首|一首|日記|紀行|往来|大全|大成|全書|叢書|便覧|要覧|総覧"
    "|綜覧|一覧|辞典|事典|年表|目録|図譜|画譜"
    "|問答|随筆|雑記|縁起|講義|指南|提要|類聚|類従|百韻|千句|歌合|百景|名所"
    "|[集抄鈔記録経論伝志誌考鑑譜史訓解]"
)
_ENDS_AS_TITLE = re.compile(
    f"(?:{_BOOKISH}|[帳簿図書覚控状編篇巻帖式則表序説話談辞典草鏡方]|之事)(?: ?[上中下全完])?$"
)
_UNQUOTED = re.compile(f"..(?:{_BOOKISH})$")
_SENTENCE = re.compile(
    f"[、。]|[{HIRAGANA}](?:る|た|り|し|ず|す|い|む|ん)$|[候也]$|(?:[{HIRAGANA}].*){{12}}"
)

_LABEL = "書名|題名|タイトル|別名|一名|[内外首尾柱序跋扉原副別旧仮簽箋録次心し返紙面頭末]題|題[簽箋]|外題簽|改題|叢書名|シリーズ名?|版心|柱刻?"
_LABELLED_QUOTE = re.compile(
    f"(?:{_LABEL})(?:\\([^()]*\\))?[^「」。|]{{0,4}}(?:「[^「」]*」[ ,、・]*)*$"
)
_CITED = re.compile(
    "[』」](?:\\([^()]*\\))?(?:[のノ](?:改題|改竄|続|後[印刷摺編]|再[版板刻]|うち|内|一)"
    "|によ[るり]|に拠|より|所[収載]|と題|を?参照|と合"
    "|は[^「」。|]{1,8}(?:から|によ)|[全第]?[0-9一二三四五六七八九十]+[巻冊編])"
).match
_REPORTED = re.compile(
    "」(?:\\([^()]*\\)|[ ,、]*「[^「」]*」)*(?:と(?!題|いう|を|が|は|の)|ト|など[とのを]"
    "|[のノ](?:墨書|朱書|書き?入|識語|記))"
).match

_AFTER_LABEL = re.compile(
    f"(?:(?:{_LABEL}|付|附|合刻|合綴|内容)(?:\\([^()]*\\))? ?: ?|(?:書名|題)は、?)(?![「『 ])"
)
_ITEM = re.compile(r"\[([^\[\]|\n]{2,60})\]|([^\s\[\]|,;。、:(「『]{2,60})")
_ITEM_END = re.compile(r"(?:で(?:ある|あり)?|とあ[るり]|\.)$")
_NEXT_ITEM = re.compile(r"(?:\([^()]*\))?(?:, | ?; ?|(?<=\])|(?=\[))")
_SOURCE_ENDS = re.compile("によ[るりっ]|に拠|より|から")
_SOURCE = re.compile(f"は、?([{KANJI}]{{4,20}})(?:によ[るり]|に拠)")
_VOLUMES = re.compile(r" ?[全第]?[0-9]+[巻冊]|\([0-9]+[巻冊]\)").match
_IS_LETTER = re.compile(f"[{LETTER}]").search


def candidates(text: str) -> Iterator[Candidate]:
    for match in _QUOTED.finditer(text):
        yield from _title(*match.span(match.lastindex or 0), _quoted(text, match))
    for label in _AFTER_LABEL.finditer(text):
        yield from _labelled(text, label)
    for match in _SOURCE.finditer(text):
        yield from _title(*match.span(1), _LIKELY if _ENDS_AS_TITLE.search(match[1]) else 0)
    for run in RUN.finditer(text):
        if "/" not in run[0] and len(run[0]) > 1:
            bookish = len(run[0]) < 16 and _UNQUOTED.search(run[0])
            counted = _VOLUMES(text, run.end()) and not re.search("[第全各巻冊存欠]$", run[0])
            weight = (_LIKELY if len(run[0]) > 3 else _POSSIBLE) if bookish else 0
            yield from _title(*run.span(), max(weight * 0.75, _LIKELY if counted else 0))


def _quoted(text: str, match: re.Match[str]) -> float:
    if match[1]:
        return _SURE if "。" not in match[1] else 0
    words, (start, end) = match[2], match.span(2)
    if not _IS_LETTER(words) or len(words) < 2 or is_seal(text, start, end):
        return 0
    if _LABELLED_QUOTE.search(text, max(0, start - 100), start - 1) or _CITED(text, end):
        return _SURE if "。" not in words else 0
    if _SENTENCE.search(words):
        return 0
    if _REPORTED(text, end):
        return (
            _SURE
            if _ENDS_AS_TITLE.search(words) and not re.search("[ 年].*[記書誌]$", words)
            else 0
        )
    return _SURE if _ENDS_AS_TITLE.search(words) else _LIKELY


def _labelled(text: str, label: re.Match[str]) -> Iterator[Candidate]:
    position = label.end()
    weight = _SURE if "内容" not in label[0] and "は" not in label[0] else _LIKELY
    while item := _ITEM.match(text, position):
        start, end = item.span(item.lastindex or 0)
        if text.startswith(":", end) or (
            "は" in label[0] and _SOURCE_ENDS.search(text, start, end)
        ):
            return
        if ending := _ITEM_END.search(text, start, end):
            end = ending.start()
        if _IS_LETTER(text, start, end):
            yield from _title(start, end, weight)
        if not (gap := _NEXT_ITEM.match(text, item.end())):
            return
        position, weight = gap.end(), min(weight, _LIKELY + 0.2)


def _title(start: int, end: int, weight: float) -> Iterator[Candidate]:
    if weight and start < end:
        yield Candidate(start, end, Type.TITLE, weight * (end - start))
