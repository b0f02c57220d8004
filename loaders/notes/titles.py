"""Titles: what is quoted, what follows a label such as 書名, and what ends as titles do."""

import re
from collections.abc import Iterator

from loaders.notes import name_shapes
from loaders.notes.context import Context, is_seal
from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, LETTER, Sense
from loaders.notes.spans import Candidate, Type

# Weights for each character. Other entities weigh about 1.5, so a likely title gives way only
# where they account for most of it.
_SURE, _LIKELY, _POSSIBLE = 4.0, 1.2, 0.8

_QUOTED = re.compile("『([^『』\n]{1,80})』|「([^「」\n]{1,80})」")
_READING = re.compile(f"\\([{HIRAGANA}{KATAKANA}]+\\)$").search
_BOOKISH = (
    "物語|草紙|草子|双紙|図会|図絵|百首|一首|日記|紀行|往来|大全|大成|全書|叢書|便覧|要覧|総覧"
    "|綜覧|辞典|事典|年表|書目|目録|図譜|画譜|画報|問答|随筆|雑記|縁起|指南|提要|類聚|類従"
    "|百韻|千句|歌合|百景|図解|図説|諺解|口訣|秘訣|要略|綱目|沿革史|[集抄鈔記録経伝誌鑑譜]"
)
_TITLE_LIKE = f"{_BOOKISH}|[論志考史訓解談話草鏡方式帖典]"
_IS_BOOKISH = re.compile(f"..(?:{_BOOKISH})$").search
_IS_TITLE_LIKE = re.compile(f"..(?:{_TITLE_LIKE})$").search
_ENDS_AS_TITLE = re.compile(
    f".(?:{_TITLE_LIKE}|[帳簿図書覚控状編篇巻則表序説辞文込留調願届]|[之の]事|一札|ものがたり"
    "|一覧)(?: ?[上中下全完])?$"
).search
_IS_DOCUMENT = re.compile("...(?:[帳簿控覚留]|絵図|[之の]事|一札|目録|日記)$").search
_IS_SENTENCE = re.compile(
    f"[、。]|[{HIRAGANA}][るたりしずすいむんきに]$|[候也]$|かな$"
    f"|(?:[{HIRAGANA}][^{HIRAGANA}]*){{12}}"
    f"|^(?=.{{10}})(?=.*[{KANJI}].*[{KANJI}])(?:.*?[のをはやに]){{2}}"
).search
# A colophon, quoted: a date or an address, a name and a role.
_IS_INSCRIPTION = re.compile(
    "[年月日].*(?:[ /]|[記書誌識写刊板]之?$)|[ /].*(?:蔵[版板]|梓|[刊板]行|[書識誌題撰]$)"
    "|..(?:蔵[版板]?|梓)$"
).search

_LABEL = (
    "書名|題名|タイトル|別名|一名|[内外首尾柱序跋扉原副別旧仮簽箋録次心し返紙面頭末刻改表標]題"
    "|題[簽箋]|叢書名|シリーズ名?|版心|柱刻?"
)
_QUOTES = "(?:「[^「」]*」(?: ?\\([^()]*\\))?[ ,、・]*)*"
_IS_LABELLED = re.compile(f"(?:{_LABEL})(?: ?\\([^()]*\\))?[^「」。|]{{0,4}}{_QUOTES}$").search
_IS_COPIED_OUT = re.compile(
    f"(?:奥書|識語|刊記|奥付|末尾?|封面裏?|角書)(?:に|には| ?:)? ?{_QUOTES}$"
).search
_IS_ON_COVER = re.compile(
    "(?:表紙|表書き?|上書き?|扉|見返し?|袋|帙|巻頭|冒頭)(?:に|には|は)?、?$"
).search
_IS_CITED = re.compile(
    "」(?: ?\\([^()]*\\))?(?:の(?:改題|改竄|続|後[印刷摺編]|再[版板刻]|うち|内|一[巻冊枚部編])"
    "|によ[るり]|に拠|より|所[収載]"
    "|と題|[とに]改題|を?参照|と合|は[^「」。|]{1,8}(?:から|によ)"
    "|[全第]?[0-9一二三四五六七八九十]+[巻冊編])"
).match
_IS_REPORTED = re.compile(
    f"」(?: ?\\([^()]*\\))?[ ,、]*{_QUOTES}(?:と(?!題|いう|を|が|は|の|「)|で始ま"
    "|の(?:墨書|朱書|書き?入|識語|記|句|歌))"
).match
_IS_OWNER = re.compile("」(?:旧蔵|所蔵|蔵)").match

_AFTER_LABEL = re.compile(
    f"(?:(?:{_LABEL}|(?<![{KANJI}])[付附]録?|合刻|合綴|収録|内容|細目)(?: ?\\([^()]*\\))? ?: ?"
    "|(?:書名|題名|[内外首尾柱序扉原別表標]題|題[簽箋])は、?|一名、?|〈[叢内]〉)(?![「『 ])"
)
_MAY_LABEL = re.compile("[:〈]|[名題簽箋]は|一名").search
_ITEM = re.compile(r"\[([^\[\]|\n]{2,60})\]|([^\s\[\]|,;。、:(「『]{2,60})")
# Where a space follows the colon, other marks part the statements, and a title may have spaces.
_SPACED_ITEM = re.compile(r"\[([^\[\]]{2,60})\]|((?:[^\s\[\],;:(「『.]| (?![ (\[,;:]|\S*:)){2,60})")
_ITEM_END = re.compile(r"(?:で(?:ある|あり)?|とあ[るり]|の(?:内|うち)| ?[0-9]+[巻冊]\.?|[. ])$")
_NEXT_ITEM = re.compile(r"(?: ?\([^()]*\))?(?:, | ?; ?|(?<=\])|(?=\[))")
_NEXT_IN_CONTENTS = re.compile(r"(?: ?\([^()]*\))?(?:[,.、] ?| ?; ?| |(?<=\])|(?=\[))")
_NAMES_SOURCE = re.compile("によ[るりっ]|に拠|より|から").search
_UNQUOTED = re.compile(f"[{KANJI}{KATAKANA}]{{2,}}")
_AS_SOURCE = re.compile(
    "(?:等|など)?(?:によ[るり]|に拠|より|所[収載]|の(?:改題|続編|内|うち)|を?参照)"
).match
_AS_ORIGINAL = re.compile(
    "の(?:改題|改竄|続編|抄出|抜書|再[刻版板])"
    "|[とを](?:合[綴冊刻写]|[付附]す|[付附]載|改題)|と題|に?改題"
).match
_VOLUMES = re.compile(r" ?\(?[全第]?[0-9]+[巻冊]").match
_HAS_LETTER = re.compile(f"[{LETTER}]").search


def candidates(setting: Context) -> Iterator[Candidate]:
    text = setting.text
    for match in _QUOTED.finditer(text):
        start, end = match.span(match.lastindex or 0)
        reading = _READING(text, start + 1, end)
        yield from _title(start, reading.start() if reading else end, _weigh_quoted(setting, match))
    for label in _AFTER_LABEL.finditer(text) if _MAY_LABEL(text) else ():
        yield from _labelled(text, label)
    for run in _UNQUOTED.finditer(text):
        if not setting.senses.get(run[0], 0) & ~Sense.WORK:
            yield from _title(*run.span(), _weigh_unquoted(text, run))


def _weigh_quoted(setting: Context, match: re.Match[str]) -> float:
    text = setting.text
    if match[1]:
        return _SURE if "。" not in match[1] else 0
    words, (start, end) = match[2], match.span(2)
    if not _HAS_LETTER(words) or "。" in words or is_seal(text, start, end):
        return 0
    before = (text, max(0, start - 100), start - 1)
    if _IS_CITED(text, end) or (_IS_LABELLED(*before) and not re.search("蔵[版板]?$", words)):
        return _SURE
    if _IS_DOCUMENT(words) and "、" not in words:
        return _SURE
    if len(words) < 2 or _IS_COPIED_OUT(*before) or _IS_INSCRIPTION(words) or _IS_OWNER(text, end):
        return 0
    if setting.senses.get(words, 0) & ~Sense.WORK or "、" in words:
        return 0
    if _ENDS_AS_TITLE(words):
        return _SURE
    if name_shapes.person(words) > 3.5:
        return 0
    if _IS_SENTENCE(words) or len(words) < 3:
        return 0
    return _LIKELY if not _IS_REPORTED(text, end) or _IS_ON_COVER(*before) else 0


def _weigh_unquoted(text: str, run: re.Match[str]) -> float:
    words, (start, end) = run[0], run.span()
    if len(words) > 20 or is_seal(text, start, end):
        return 0
    if _VOLUMES(text, end):
        return 0 if re.search("[第全各巻冊存欠付附本共計]$", words) else _LIKELY
    if _AS_ORIGINAL(text, end) and not re.search("[刊版板本年巻冊枚]$", words):
        return _LIKELY
    is_subject = text.startswith("は", end) and text[start - 1 : start] in "。|\n"
    if is_subject or _AS_SOURCE(text, end):
        return _LIKELY if _IS_TITLE_LIKE(words) and not words.endswith(("方", "式")) else 0
    return _POSSIBLE if len(words) > 3 and _IS_BOOKISH(words) else 0


def _labelled(text: str, label: re.Match[str]) -> Iterator[Candidate]:
    position = label.end()
    is_sentence, is_contents = (
        "は" in label[0],
        label[0].startswith(("内容", "細目", "収録", "〈内")),
    )
    weight = _LIKELY if is_sentence or is_contents else _SURE
    pattern = _SPACED_ITEM if label[0].endswith(" ") and not is_contents else _ITEM
    while item := pattern.match(text, position):
        start, end = item.span(item.lastindex or 0)
        if text.startswith(":", end) or (is_sentence and _NAMES_SOURCE(text, start, end)):
            return
        if ending := _ITEM_END.search(text, start, end):
            end = ending.start()
        if _HAS_LETTER(text, start, end):
            yield from _title(start, end, weight)
        if not (gap := (_NEXT_IN_CONTENTS if is_contents else _NEXT_ITEM).match(text, item.end())):
            return
        position, weight = gap.end(), min(weight, _LIKELY + 0.1)


def _title(start: int, end: int, weight: float) -> Iterator[Candidate]:
    if weight and start < end:
        yield Candidate(start, end, Type.TITLE, weight * (end - start))
