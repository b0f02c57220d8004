"""Word lists as a curator writes them: `序題,=(序:題)|⊂内題,preface title,a note`."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice
from pathlib import Path

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.tables import Row, delimited, encodings, header_key, workbook
from loaders.text_files import unreadable

_TOP_ROWS = 40
_LONGEST_RELATIONS = 500


class Kind(StrEnum):
    """What the words of a section are. The values are the sections' headings."""

    PART = "parts"
    TITLE = "titles"
    ROLE = "roles"
    TERM = "terms"
    GENRE = "genres"
    PERSON = "people"
    PLACE = "places"
    WORK = "works"

    @property
    def is_name(self) -> bool:
        return self in (Kind.PERSON, Kind.PLACE, Kind.WORK)


_HEADINGS = {
    heading: kind
    for kind, others in {
        Kind.PART: "part 部品 tob tfb",
        Kind.TITLE: "title 題",
        Kind.ROLE: "role ロール 役割",
        Kind.TERM: "term 専門用語 用語",
        Kind.GENRE: "genre 分類",
        Kind.PERSON: "person persons 人名",
        Kind.PLACE: "place 地名",
        Kind.WORK: "work 書名",
    }.items()
    for heading in (kind.value, *others.split())
}
_HEADING = re.compile(r"[\[【]\s*(\w+)\s*[\]】]")
_COLUMN_NAMES = {"word", "words", "語", "用語", "固有表現"}
_BAR = re.compile("[|｜]")
# Print and OCR turn ⊂ into C, c or ⌋, and the thesis once leaves out the bar before it.
_RELATION = re.compile(
    r"=\s*\((?P<compound>[^():|]+(?::[^():|]+)+)\)"
    r"|=(?P<same>[^=⊂()|]+)"
    r"|(?:[⊂⊆⌋]|[Cc](?=\s*[^\x00-\x7f]))(?P<broader>[^=⊂|]+)"
    r"|#(?P<name>[A-Za-z]\w*)",
    re.ASCII,
)
_RELATIONS = re.compile(rf"(?:(?>{_RELATION.pattern})[\s|]*+)++", re.ASCII)


@dataclass(frozen=True, eq=False)
class Definition:
    """One row of a list."""

    file: Path
    line: int
    #: None where neither a heading nor the file's name says.
    kind: Kind | None
    words: tuple[str, ...]
    english: tuple[str, ...] = ()
    note: str = ""
    same: str | None = None
    compound: tuple[str, ...] = ()
    broader: tuple[str, ...] = ()
    name: str | None = None

    def fault(self, cause: str, remedy: str) -> InputError:
        return InputError(self.file, self.line, cause, remedy)


def recognises(path: Path, head: bytes) -> bool:
    """Whether it opens with a heading, or has mostly relations in its second column."""
    rows: list[list[str]] = []
    with suppress(InputError):  # the head may end within a row
        if workbook.is_workbook(head):
            found = _sheet_rows(path, InputLimits())
        else:
            found = _text_rows(path, head.decode(encodings.of_head(head).codec, "replace"))
        rows.extend(row.cells for row in islice(_meant(found), _TOP_ROWS))
    if any(_heading(cells) in _HEADINGS for cells in rows[:3]):
        return True
    seconds = [_plain(cells[1]) for cells in rows if any(cells[1:2])]
    relations = [cell for cell in seconds if _RELATIONS.fullmatch(cell) or cell == "#NAME?"]
    # A column of shelfmarks may look like relations that begin with # or C.
    marked = _kind_by_name(path) or any(cell[0] in "=⊂" for cell in relations)
    return bool(marked) and 2 * len(relations) > len(seconds)


def read(path: Path, limits: InputLimits) -> list[Definition]:
    kind = _kind_by_name(path)
    definitions = []
    for line, cells in _all_rows(path, limits):
        if (heading := _heading(cells)) is None:
            definitions.append(_definition(path, line, kind, cells))
        elif not (kind := _HEADINGS.get(heading)):
            remedy = f"The headings are {', '.join(f'[{each}]' for each in Kind)}."
            raise InputError(path, line, f"{cells[0]} is no heading of a word list", remedy)
    return definitions


def _definition(path: Path, line: int, kind: Kind | None, cells: list[str]) -> Definition:
    words, relations, english, *note = (*cells, "", "")
    row = Definition(
        path, line, kind, _split(words), _split(english), ", ".join(filter(None, note))
    )
    relations = _plain(relations)
    if not row.words:
        raise row.fault("this row has no word", "Put the word in the first column.")
    if relations.startswith("#NAME?"):
        remedy = "Write the full-width ＝, or format the column as text, and type it again."
        raise row.fault("a spreadsheet took this relation for a formula", remedy)
    if len(relations) > _LONGEST_RELATIONS:
        cause = f"the relations are longer than {_LONGEST_RELATIONS} characters"
        raise row.fault(cause, "Give the word a second row for some of them.")
    if relations and not _RELATIONS.fullmatch(relations):
        remedy = "Write =word, =(word:word) or ⊂word, with | between them."
        raise row.fault(f"{relations} is no relation", remedy)
    for match in _RELATION.finditer(relations):
        if match["broader"]:
            row = replace(row, broader=(*row.broader, match["broader"].strip()))
        elif match["name"]:
            row = replace(row, name=match["name"])
        elif row.same or row.compound:
            raise row.fault("this row has two = relations", "Keep one, and make the other ⊂.")
        elif match["same"]:
            row = replace(row, same=match["same"].strip())
        else:
            row = replace(row, compound=tuple(map(str.strip, match["compound"].split(":"))))
    return row


def _all_rows(path: Path, limits: InputLimits) -> Iterator[Row]:
    require_document_size(path, limits)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    if workbook.is_workbook(data):
        return _meant(_sheet_rows(path, limits))
    if (encoding := encodings.of_file(path)).guessed:
        raise encodings.uncertain(path)
    try:
        text = data.decode(encoding.codec, encodings.errors_for(encoding.codec))
    except UnicodeError:
        raise encodings.undecodable(path, encoding) from None
    return _meant(_text_rows(path, text))


def _sheet_rows(path: Path, limits: InputLimits) -> Iterator[Row]:
    with workbook.opened(path, limits) as book:
        for name in book.sheet_names:
            # To a spreadsheet, =序 is a formula.
            yield from book.rows(name, formulas=True)


def _text_rows(path: Path, text: str) -> Iterator[Row]:
    # A comment may hold quotes and separators of its own.
    lines = ["\n" if line.lstrip().startswith("//") else line for line in io.StringIO(text, "")]
    top = "".join(lines[: _TOP_ROWS * 4])
    separator = delimited.declared_separator(text) or max(",\t;", key=top.count)
    return delimited.rows(path, lines, separator)


def _meant(rows: Iterable[Row]) -> Iterator[Row]:
    """Without comments and column names."""
    for number, row in enumerate(row for row in rows if not row.cells[0].startswith("//")):
        if number > 1 or not _names_columns(row.cells):
            yield row


def _names_columns(cells: list[str]) -> bool:
    second = _plain("".join(cells[1:2]))
    return header_key(cells[0]) in _COLUMN_NAMES and bool(second) and not _RELATIONS.match(second)


def _heading(cells: list[str]) -> str | None:
    match = not any(cells[1:2]) and _HEADING.fullmatch(_plain(cells[0]))
    heading = match[1].casefold() if match else None
    # A heading may have a remark beside it, but so may a word in brackets.
    return heading if heading in _HEADINGS or not any(cells[2:]) else None


def _kind_by_name(path: Path) -> Kind | None:
    return _HEADINGS.get(re.split(r"[-_. ]", path.stem)[-1].casefold())


def _split(cell: str) -> tuple[str, ...]:
    return tuple(word for each in _BAR.split(cell) if (word := " ".join(each.split())))


def _plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell)
