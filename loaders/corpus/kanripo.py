"""Kanripo's texts, in the mandoku format: one file for each fascicle of each edition."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import mode

from loaders.contract import Document, Loader, Report
from loaders.plain_text import read_text
from loaders.text_files import peek
from loaders.transcription import Conversion, Encoding, Text, add, at_line, turn, warichu, write
from loaders.xml import Element
from ontology.minting import digest
from ontology.namespaces import tk
from ontology.nodes import literal

_SIGNATURE = re.compile(r"^(?:#.*mode: *mandoku|#\+PROPERTY: +ID +KR|<pb:KR\w+_)", re.MULTILINE)
_PROPERTY = re.compile(r"^#\+(?:PROPERTY: *(\w+)|(TITLE):)(.*)", re.MULTILINE)
_HEADING = re.compile(r"(\*{1,12}) +(.*)")
_DRAWER = re.compile(r"\s*:\w+:")
# As KR6i0076_T_001-0537a, or CK-KZ_JY001_01p001a.
_PAGE = re.compile(r"<pb:(?P<edition>[^<>\s]*)_(?:(?P<part>[^\W_]*)[-p])?(?P<page>\d[^\W_]*)>")
_CANON_PAGE = re.compile(r"\d{4}[a-z]")
_CBETA_ID = re.compile(r"([A-Z]{1,2})\d{2,3}n\w{4,5}")
_GAIJI = (
    r"&[A-Za-z][\w-]{2,20};|\[(?=[^\[\]\s]*[^\x00-\x7f])[^\[\]\s]{1,40}?[*/@+?-][^\[\]\s]{1,40}\]"
)
_NOTE = re.compile(rf"{_GAIJI}|\((?P<note>(?>{_GAIJI}|[^()])*+)\)")
_ROW = re.compile(r"#.*\n?|(?:\((?:[^()\n]|\n(?![\n#*]))*+\)|.)*+\n?")
_MARKUP = re.compile(rf"({_GAIJI}|<(?:pb|md|img):[^<>]*>|[¶/])")
_APPARATUS = re.compile("[＋－＝].{0,20}【[^【】]{1,3}】")
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")
_TAISHO_LINES = 29
# A few uneven notes prove nothing about the order of the columns.
_FEWEST_UNEVEN = 5


def _recognises(path: Path, head: bytes) -> bool:
    # A text's Readme.org has the same headers.
    return path.suffix.lower() != ".org" and bool(_SIGNATURE.search(peek(head[:4096])))


def _encode(document: Document, report: Report) -> Encoding:
    source = read_text(document.path, document.limits)
    said: dict[str, str] = {}
    for name, title, value in _PROPERTY.findall(source):
        # The last of several LASTPB is that of this fascicle.
        if name == "LASTPB" or (name or title) not in said:
            said[name or title] = value.strip()
    encoding, node = Encoding(), document.minter.local("text", document.name)
    title, juan = said.get("TITLE") or document.name, said.get("JUAN", "")
    edition = said.get("WITNESS", "").removesuffix("master")
    text = encoding.text(node, title, "lzh", f"卷{juan}" if juan.isdecimal() else juan, edition)
    canon = _CBETA_ID.fullmatch(said.get("CBETA_ID", ""))
    if canon:
        add(text.publication, "idno", canon[0], type="CBETA")
    if number := said.get("ID"):
        add(text.publication, "idno", number, type="Kanripo" if canon else "work")
        encoding.triples.append((node, tk.citedTitle, literal(number)))
    if printed := said.get("SOURCE") or said.get("BASEEDITION"):
        add(text.source, "edition", printed)
    if juan:
        add(text.body, "milestone", unit="juan", n=juan)
    # A witness may have the pages of another canon, which CBETA's numbers do not fit.
    first = _PAGE.search(source)
    is_canon = bool(canon and first and canon[1] in first["edition"].split("_"))
    if canon and is_canon and canon[1] == "T":
        source = _with_all_line_ends(source, report)
    encoder = _Encoder(text, source, report, is_canon=is_canon)
    encoder.begin(said.get("LASTPB", ""))
    for line, row in _rows(source):
        encoder.row(line, row)
    return encoding


def _rows(source: str) -> Iterator[tuple[int, str]]:
    """With their lines in the file. In the canon, a note may go on over several."""
    line = 1
    for found in _ROW.finditer(source):
        yield line, found[0].replace("\n", "")
        line += found[0].count("\n")


def _with_all_line_ends(source: str, report: Report) -> str:
    """Where a ¶ was lost, all later lines of the column would be cited by a wrong number."""
    pages, line = re.split("(?=<pb:)", source), 1
    openings = re.findall("LASTPB +(<pb:[^>]*)", source)
    for index, page in enumerate(pages):
        lines = page.split("¶")
        lengths = [len(_HAN.findall(each)) for each in lines]
        usual = mode(filter(None, lengths)) if any(lengths) else 0
        long = [n for n, length in enumerate(lengths) if n and length > 1.6 * usual]
        is_whole = 0 < index < len(pages) - 1 and page.partition(">")[0] not in openings
        if is_whole and len(lines) - 1 + len(long) == _TAISHO_LINES:
            for n in long:
                cut = list(_HAN.finditer(lines[n]))[usual].start()
                message = "a ¶ is missing, so a line of double length is read as two"
                report.warn(
                    line + "".join(lines[:n]).count("\n") + 1, message, lines[n].strip()[:20]
                )
                lines[n] = f"{lines[n][:cut]}¶{lines[n][cut:]}"
            pages[index] = "¶".join(lines)
        line += page.count("\n")
    return "".join(pages)


def _columns(note: str) -> list[str]:
    columns = [""]
    for piece in _MARKUP.split(note):
        if piece == "/":
            columns.append("")
        else:
            columns[-1] += piece
    return columns


def _is_left_first(source: str) -> bool:
    """The right column of a note is filled first, so it is never the shorter of the two."""
    notes = (_columns(each["note"]) for each in _NOTE.finditer(source) if each["note"])
    lengths = ([len(re.sub(_GAIJI, "〓", x)) for x in note] for note in notes if len(note) == 2)
    excess = Counter(first - second for first, second in lengths)
    return excess[-1] >= max(_FEWEST_UNEVEN, 4 * excess[1])


def _right_first(columns: list[str]) -> list[str]:
    """Of several slashes, that nearest to the middle is between the columns."""
    if len(columns) == 1:
        return columns
    halves = (["".join(columns[n:]), "".join(columns[:n])] for n in range(1, min(len(columns), 9)))
    return min(halves, key=lambda each: abs(len(each[0]) - len(each[1])))


class _Encoder:
    def __init__(self, text: Text, source: str, report: Report, *, is_canon: bool) -> None:
        self._text, self._report, self._is_canon = text, report, is_canon
        self._is_left_first = _is_left_first(source)
        if self._is_left_first:
            message = (
                "the double-line notes give their left column first, so it is moved after the right"
            )
            report.warn(None, message)
        # Where a witness is laid over another edition, ¶ marks the lines of that other.
        is_overlay = "<md:" in source and re.search(r"<pb:\S*_\d+p\d", source)
        self._rows_are_lines = bool(is_overlay) or "¶" not in source
        self._divisions: list[tuple[int, Element]] = [(0, text.body)]
        self._block: Element | None = None
        self._verse: Element | None = None
        self._glyphs: set[str] = set()
        self._pages: Counter[str] = Counter()
        self._edition, self._mark, self._page, self._line = "", "", "", 1
        self._is_at_top = False
        #: Breaks wait for the words that follow them, as those may begin another paragraph.
        self._breaks: list[tuple[str, str]] = [("lb", "1")]

    def begin(self, last_page: str) -> None:
        """A fascicle may begin in the middle of a page, which the header names."""
        if found := _PAGE.search(last_page):
            self._turn_page(found)
            if self._is_canon:
                self._line, self._is_at_top = 1 + last_page.count("¶"), False
                self._breaks[-1] = "lb", self._line_number()

    def row(self, line: int, row: str) -> None:
        division = at_line(self._divisions[-1][1], line)
        if row.startswith("#") or _DRAWER.match(row):
            if row.upper().startswith(("#+BEGIN_VERSE", "#+END_VERSE")):
                self._block = None
                self._verse = add(division, "lg") if "BEGIN" in row.upper() else None
            return
        if not row.strip(" \t"):
            self._block = None
            return
        if _APPARATUS.search(row):
            self._report.warn(line, "an apparatus has run into the text", row[:40])
        words, _, translation = row.partition("\t") if row[0] != "\t" else (row, "", "")
        if row.startswith("@fw"):
            add(division if self._block is None else self._block, "fw", _MARKUP.sub("", row[3:]))
            return
        if heading := _HEADING.fullmatch(words):
            self._open_division(len(heading[1]), line)
            words = heading[2]
        if self._rows_are_lines:
            words = words.replace("¶", "") + "¶" * bool(_MARKUP.sub("", words).strip())
        self._words(words, line)
        if translation.strip():
            add(self._current(line), "note", translation, type="translation")
        if heading or self._verse is not None:
            self._block = None

    def _open_division(self, level: int, line: int) -> None:
        while self._divisions[-1][0] >= level:
            self._divisions.pop()
        division = at_line(add(self._divisions[-1][1], "div"), line)
        self._divisions.append((level, division))
        self._block, self._verse = add(division, "head"), None

    def _current(self, line: int) -> Element:
        if self._block is None:
            is_verse = self._verse is not None
            parent = self._verse if self._verse is not None else self._divisions[-1][1]
            self._block = add(parent, "l" if is_verse else "p")
        return at_line(self._block, line)

    def _words(self, words: str, line: int) -> None:
        for is_note, run in _runs(words):
            if not is_note:
                self._write(run, line)
                continue
            columns = _columns(run)
            note = warichu(self._place_breaks(self._current(line)))
            for number, column in enumerate(
                _right_first(columns) if self._is_left_first else columns
            ):
                if number:
                    turn(note)
                self._write(column, line, note)

    def _write(self, words: str, line: int, note: Element | None = None) -> None:
        for piece in filter(None, _MARKUP.split(words)):
            if piece == "¶":
                self._end_line()
            elif piece.startswith(("<pb:", "<md:", "<img:")) and piece.endswith(">"):
                if found := _PAGE.fullmatch(piece):
                    self._turn_page(found)
                else:
                    self._is_at_top = True
            elif piece.strip(" \t") or (self._block is not None and not self._breaks):
                parent = self._place_breaks(self._current(line) if note is None else note)
                if re.fullmatch(_GAIJI, piece):
                    add(parent, "g", ref=f"#{self._glyph(piece)}")
                else:
                    write(parent, piece)

    def _turn_page(self, found: re.Match[str]) -> None:
        page, part = found["page"], found["part"] or ""
        mark = page if self._is_canon else found[0]
        self._edition = self._edition or found["edition"]
        # Other pages stand among the edition's: another's, or a reprint's such as WYG0297-0606c.
        is_own = found["edition"] == self._edition and not part[:1].isalpha()
        is_new = mark != self._mark
        if is_new and is_own:
            self._mark = mark
            self._pages[page] += 1
            self._page = f"{page}({self._pages[page]})" if self._pages[page] > 1 else page
            if self._pages[page] > 1:
                message = "a page number is used again, so it is cited with a count"
                self._report.warn(None, message, self._page)
            self._line = 1
            # The ¶ before a page's end begins no line.
            self._breaks[-1:] = [("pb", self._page), ("lb", self._line_number())]
        # In the canon, the header's page is marked again before a ¶ that ends a line.
        self._is_at_top = is_new or not self._is_canon

    def _end_line(self) -> None:
        """The ¶ of a page's mark ends no line, unless words stand before it."""
        if not self._is_at_top:
            self._line += 1
            self._breaks.append(("lb", self._line_number()))
        self._is_at_top = False

    def _line_number(self) -> str:
        if self._is_canon and _CANON_PAGE.fullmatch(self._page):
            return f"{self._page}{self._line:02}"
        return f"{self._page}.{self._line}".lstrip(".")

    def _place_breaks(self, parent: Element) -> Element:
        for name, number in self._breaks:
            add(parent, name, n=number)
        self._breaks, self._is_at_top = [], False
        return parent

    def _glyph(self, written: str) -> str:
        is_composed = written.startswith("[")
        name = f"g{digest(written, length=8)}" if is_composed else written[1:-1]
        if name not in self._glyphs:
            self._glyphs.add(name)
            description = self._text.part("encodingDesc")
            glyphs = description[0] if len(description) else add(description, "charDecl")
            kind = "composition" if is_composed else "entity"
            add(add(glyphs, "char", id=name), "localProp", name=kind, value=written)
        return name


def _runs(words: str) -> Iterator[tuple[bool, str]]:
    """The words, cut into notes and what lies between them."""
    position = 0
    for found in _NOTE.finditer(words):
        if found["note"] is not None:
            yield False, words[position : found.start()]
            yield True, found["note"]
            position = found.end()
    yield False, words[position:]


LOADER = Loader("kanripo", _recognises, Conversion(_encode))
