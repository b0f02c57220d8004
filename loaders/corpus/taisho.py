"""Plain text in which each line begins with its place in the Taishō canon."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.plain_text import read_text
from loaders.references import TaishoLine, parse_taisho
from loaders.tei.flow import Flow, Gap, between
from loaders.text import TextWriter, realisation
from loaders.text_files import peek
from ontology.minting import child
from ontology.namespaces import dcterms, rdfs
from ontology.nodes import Node, literal

# CBETA's older files have the number of characters carried over in brackets.
_PREFIX = re.compile(
    r"\s*(?P<place>[A-Z]{1,2}\d{2,3}n\w{4,5}p\d{4}[a-z]\d\d|T\d{4}[A-Za-z]?_?[.,]\d\d[.,]\d{4}[a-z]\d\d)"
    r"(?:\(\d\d\))?(?: ?[║∥‖:：] ?|[ \t]|$)"
)
_FOOTNOTE_MARK = re.compile(r"\[(?:[A-Z]?\d{1,3}[A-Za-z]?|[*＊])\]")
_TITLE = re.compile(r"No\. ?\d+[A-Za-z]?[《 ]+([^\x00-\x7f》]+)")
_LINE_END = re.compile(r"\r\n?|\n")
_LINES_TO_RECOGNISE = 40


class _Line(NamedTuple):
    place: TaishoLine
    words: str
    #: In the file.
    number: int


def _recognises(path: Path, head: bytes) -> bool:
    lines = [each for each in _LINE_END.split(peek(head)) if each.strip()][:_LINES_TO_RECOGNISE]
    # A table may have such a place in its first column, under a row of headers.
    is_table = path.suffix.lower() in (".csv", ".tsv") or (
        lines and "\t" in lines[0] and not _PREFIX.match(lines[0])
    )
    prefixed = sum(1 for each in lines if _PREFIX.match(each.replace("\ufffd", ":")))
    return not is_table and 4 * prefixed > len(lines)


def _read(document: Document, report: Report) -> Iterator[Statements]:
    rows = read_text(document.path, document.limits).split("\n")
    volumes: dict[tuple[str, int], list[_Line]] = {}
    for line in _lines(rows, document.path, report):
        volumes.setdefault((line.place.work, line.place.volume), []).append(line)
    root = document.minter.local("text", document.name)
    if len(volumes) == 1:
        (lines,) = volumes.values()
        titles = filter(None, map(_TITLE.search, rows[: lines[0].number - 1]))
        yield from _text(document, root, lines, next((each[1].strip() for each in titles), None))
        return
    for (work, volume), lines in volumes.items():
        yield from _text(document, child(root, f"{work}.{volume:02}"), lines, None)


def _lines(rows: Sequence[str], path: Path, report: Report) -> list[_Line]:
    lines: dict[TaishoLine, _Line] = {}
    last: _Line | None = None
    loose: list[tuple[int, str]] = []
    for number, row in enumerate(rows, 1):
        prefix = _PREFIX.match(row.lstrip("\ufeff"))
        if not prefix or not (span := parse_taisho(prefix["place"])):
            loose += [(number, row)] if row.strip() else []
            continue
        if last:
            for at, words in loose:
                report.warn(
                    at, "a line has no number, so it is joined to the one above", words[:30]
                )
                last = lines[last.place] = last._replace(words=f"{last.words} {words}")
        loose = []
        line = _Line(span.first, prefix.string[prefix.end() :], number)
        if last and last.place == line.place:
            line = last._replace(words=f"{last.words} {line.words}")
        elif line.place in lines:
            cause = f"{prefix['place']} stands on line {lines[line.place].number} too"
            raise InputError(path, number, cause, "Correct the number, or remove one of the lines.")
        last = lines[line.place] = line
    for at, words in loose:
        report.warn(at, "what follows the last numbered line is left out", words[:30])
    return list(lines.values())


def _text(
    document: Document, node: Node, lines: Sequence[_Line], title: str | None
) -> Iterator[Statements]:
    flow, marks = Flow(), []
    for line in lines:
        opening = flow.mark()
        if words := _FOOTNOTE_MARK.sub("", line.words).strip(" \t"):
            flow.write(words)
        marks.append((opening, flow.mark()))
        flow.gap(Gap.SOFT if words else Gap.LINE)
    minter, number = document.minter, lines[0].place.work
    writer = TextWriter(minter, document.name, node, flow.finish())
    for line, ends in zip(lines, marks, strict=True):
        yield Statements(line.number, writer.line(line.place, *between(*ends)))
    work, expression = minter.shared("work", number), minter.shared("expression", number)
    triples = realisation(node, expression, work, title or number)
    if not title:
        # A number is no title, and must not be shown in place of one that another source gives.
        triples = [(s, dcterms.identifier if p == rdfs.label else p, o) for s, p, o in triples]
    triples.append((node, dcterms.language, literal("lzh")))
    yield Statements(lines[0].number, triples + writer.close(title or number, document.path.name))


LOADER = Loader("taisho-text", _recognises, _read)
