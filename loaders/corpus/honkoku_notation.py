"""The notation of みんなで翻刻, of 2017 and of today, as TEI."""

import re
from collections.abc import Callable, Iterator
from itertools import count

from loaders.transcription import add, turn, warichu, write
from loaders.xml import Element

_KAERITEN = "(?:[一上甲天]レ|[レ一二三四五上中下甲乙丙丁天地人])"
_KATAKANA = "ァ-ヺヽヾヿ\u3099\u309a"
# A reading belongs to the run of one script before it.
_SCRIPTS = (
    "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff\ufe00-\ufe0f\U000e0100-\U000e01ef々〆〇〻ヶ□■〓",
    "ぁ-ゟ\u3099\u309a\U0001b001-\U0001b11f〱-〵",
    f"{_KATAKANA}ー",
    "A-Za-zＡ-Ｚａ-ｚ0-9０-９",
)
_BASE = "|".join(f"[{each}]{{1,30}}+" for each in _SCRIPTS)
_NOTE = "【(?:[^【】]|【[^【】]*+】)*+】"
_READING = "（[^（）《》\n]++）"
_OPENING = r"[《〈][^《》〈〉【】（）｜：:\s]{1,12}[：:]"
_MARKUP = re.compile(
    f"(?P<note>{_NOTE})|(?P<opening>{_OPENING})|※(?P<comment>.+)|(?P<call>＃[0-9０-９]+)"
    f"|(?P<kaeriten>＿{_KAERITEN}|｛＿?{_KAERITEN}｝)"
    f"|(?P<okurigana>￣(?:[{_KATAKANA}]+|[ぁ-ゟ])|［[{_KATAKANA}]+］)"
    f"|(?P<base>[／｜][^／｜《》【】（）\\s]{{1,30}}+|{_BASE})(?P<reading>{_READING})"
    "|(?P<damage>□+)|(?P<unclear>■+)|(?P<stray>[《》【】])"
)
# What may hold a bar or a bracket that is not the element's own.
_IN_ELEMENT = re.compile(f"{_NOTE}|{_READING}|[《》〈〉｜|]")
_LINE = re.compile(f"(?:{_NOTE}|[^\n])*")
_BLOCK = re.compile(r"％+(\S{0,12})")
_RUBY = ("振り仮名", "ルビ", "迎え仮名")
_READING_MARKS = {"返り点": "kaeriten", "送り仮名": "okurigana"}
_DEEPEST = 12

#: Takes a constant message, and the words that it is about.
Warn = Callable[[str, str], None]


class PageEncoder:
    """Adds one page to a body. Lines are numbered from `page`, and ids begin with `prefix`."""

    def __init__(self, body: Element, page: str, prefix: str, warn: Warn) -> None:
        self._body, self._page, self._warn = body, page, warn
        self._ids = (f"{prefix}.{n}" for n in count(1))
        self._depth = 0

    def encode(self, text: str) -> list[Element]:
        """Returns the blocks, which empty lines separate."""
        blocks: list[Element] = []
        numbers, kind, is_open = count(1), "", False
        for line in _lines(text):
            if (opening := _BLOCK.fullmatch(line)) or not line:
                kind, is_open = opening[1] if opening else kind, False
                continue
            if not is_open:
                blocks.append(add(self._body, "ab", type=kind))
                is_open = True
            # A line that holds only the transcriber's notes is no line of the page.
            if re.sub(f"{_NOTE}|※.+", "", line).strip():
                add(blocks[-1], "lb", n=f"{self._page}.{next(numbers)}")
            else:
                line = line.strip()
            self._inline(blocks[-1], line)
        return blocks

    def _inline(self, parent: Element, text: str) -> None:
        position = 0
        while found := _MARKUP.search(text, position):
            write(parent, text[position : found.start()])
            position = found.end()
            if found["opening"]:
                position = self._element(parent, found)
            else:
                self._sign(parent, found)
        write(parent, text[position:])

    def _sign(self, parent: Element, found: re.Match[str]) -> None:
        written = found[0]
        match found.lastgroup:
            case "note":
                add(parent, "note", written[1:-1])
            case "comment" | "call" as name:
                add(parent, "note", found[name])
            case "kaeriten" | "okurigana" as name:
                add(parent, "metamark", written.strip("＿￣｛｝［］"), function=name)
            case "reading":
                readings = found["reading"][1:-1].split("｜")
                self._ruby(parent, found["base"].lstrip("／｜"), readings)
            case "damage" | "unclear" as name:
                add(parent, name, written)
            case _:
                self._warn("a bracket has no partner, so it stays in the text", _around(found))
                write(parent, written)

    def _element(self, parent: Element, opening: re.Match[str]) -> int:
        """Encodes `《name：a｜b》`, and returns where it ends."""
        if self._depth >= _DEEPEST:
            self._warn("the notation nests too deep, so it stays in the text", _around(opening))
            write(parent, opening.string[opening.start() :])
            return len(opening.string)
        name, (fields, end) = opening[0][1:-1], self._fields(opening)
        self._depth += 1
        if name in _RUBY:
            self._ruby(parent, fields[0], fields[1:])
        elif name in _READING_MARKS:
            add(parent, "metamark", "".join(fields), function=_READING_MARKS[name])
        elif name == "割書":
            note = warichu(parent)
            for number, column in enumerate(fields):
                if number:
                    turn(note)
                self._inline(note, column)
        elif name == "見せ消ち":
            correction = add(parent, "subst") if any(fields[1:]) else parent
            self._inline(add(correction, "del"), fields[0])
            if any(fields[1:]):
                self._inline(add(correction, "add"), "".join(fields[1:]))
        else:
            sign = fields.pop() if name == "圏点" and len(fields) > 1 else ""
            span = add(parent, "seg", type=name, rend=sign, id=next(self._ids))
            for field in fields:
                self._inline(span, field)
        self._depth -= 1
        return end

    def _fields(self, opening: re.Match[str]) -> tuple[list[str], int]:
        text, start, depth, fields = opening.string, opening.end(), 0, []
        for found in _IN_ELEMENT.finditer(text, start):
            if found[0] in "《〈":
                depth += 1
            elif found[0] in "》〉" and depth:
                depth -= 1
            elif found[0] in "｜|》〉" and not depth:
                fields.append(text[start : found.start()])
                start = found.end()
                if found[0] in "》〉":
                    return fields, start
        self._warn("a bracket is not closed, so it ends with its line", _around(opening))
        return [*fields, text[start:]], len(text)

    def _ruby(self, parent: Element, base: str, readings: list[str]) -> None:
        ruby = add(parent, "ruby") if any(readings) else parent
        self._inline(add(ruby, "rb") if any(readings) else parent, base)
        for number, reading in enumerate(readings):
            if reading:
                self._inline(add(ruby, "rt", place="left" if number else "right"), reading)


def _lines(text: str) -> Iterator[str]:
    """Only a note goes on past the end of a line."""
    text, position = re.sub(r"\r\n?", "\n", text).strip(), 0
    while position < len(text):
        line = _LINE.match(text, position)
        assert line
        yield line[0].rstrip()
        position = line.end() + 1


def _around(found: re.Match[str]) -> str:
    return found.string[max(0, found.start() - 10) : found.end() + 10]
