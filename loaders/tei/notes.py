"""What stands beside the text, or was done to it: notes, ruby, corrections and gaiji."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from loaders.contract import Statements
from loaders.tei.alterations import chosen_in, options_of
from loaders.tei.edition import Edition
from loaders.tei.flow import between
from loaders.tei.glyphs import Glyph
from loaders.tei.header import canon_volume, language_of_text
from loaders.tei.locator import Extent
from loaders.tei.markup import (
    BLOCKS,
    GLOSSES,
    STAND_OFF,
    attribute,
    children,
    enclosing,
    find_all,
    is_at_foot,
    is_head_note,
    is_in_line,
    is_warichu,
    name_of,
    tokens,
)
from loaders.tei.structure import described, recurring
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, literal

_READING_MARK = re.compile("(?i)訓点|返り?点|送り|ヲコト|声点|濁音符|kaeri|okuri|kunten|wokoto")
_RUBY = re.compile("(?i)傍?訓|ルビ|振り?仮名|ruby|furigana")
_BRACKETS = re.compile("[〈〉\n]")
_INTERVENTIONS = (
    *("add", "del", "supplied", "unclear", "gap", "surplus", "secl", "damage"),
    *("restore", "retrace", "mod"),
)
#: Outside a `choice`, these say that the words are the source's own, or the editor's.
_EDITORIAL = ("sic", "corr", "orig", "reg", "ex")
_BESIDE_AN_EDITION = ("commentary", "apparatus", "bibliography")
_PROSE = ("p", "ab", "item")
_CREDITS = (("hand", tk.hand), ("resp", tk.responsibility), ("source", tk.responsibility))
_LONGEST_CONTENT = 2_000
_LONGEST_NAME = 80


def credits(edition: Edition, node: Node, get: Callable[[str], str | None]) -> Iterator[Triple]:
    """The hand and responsibility that an element's attributes give, by name."""
    for name, predicate in _CREDITS:
        if value := get(name):
            for token in tokens(value):
                if token not in edition.credited:
                    edition.credited[token] = literal(_name(edition, token))
                yield node, predicate, edition.credited[token]


def _name(edition: Edition, token: str) -> str:
    target = edition.target(token)
    names = [] if target is None else children(target, "abbr", "name", "persName", "orgName")
    if target is not None and name_of(target) in ("name", "persName", "editor", "orgName"):
        names = [target]
    written = token if target is not None else edition.file.pointers.abbreviated(token)
    return (edition.words(names[0]) if names else written.removeprefix("#"))[
        :_LONGEST_NAME
    ] or token


def _marked(
    edition: Edition, element: Element, kind: Node, extent: Extent, words: str = ""
) -> Statements:
    start, end = extent
    label = None
    if end - start > _LONGEST_CONTENT:
        label = edition.transcript.text[start : start + _LONGEST_NAME] + "…"
    triples = edition.range(element, kind, start, end, label)
    node = edition.nodes[element]
    triples += described(node, element)
    if words:
        triples.append((node, tk.noteText, literal(words)))
    if reason := element.get("reason"):
        triples.append((node, tk.kind, literal(reason)))
    if position := element.get("place", "").strip():
        triples.append((node, tk.position, recurring(position)))
    triples += credits(edition, node, element.get)
    return edition.at(element, triples)


def state_notes(edition: Edition) -> Iterator[Statements]:
    closed = dict(_closed_by_anchors(edition))
    feet = filter(is_at_foot, edition.elements(*GLOSSES))
    margins = (each for each in edition.elements("label") if each in edition.transcript.asides)
    spans = (x for x in edition.elements("span") if x.get("from") or x.get("target"))
    for note in (*edition.elements("note", "metamark", "fw", "figDesc"), *feet, *margins, *spans):
        if edition.is_in_text(note):
            yield _warichu(edition, note)
        elif name_of(note) != "note" or owner_in_apparatus(edition, note) is None:
            extent = _pointed_at(edition, note) or closed.get(note) or _beside(edition, note)
            if extent and (words := edition.words(note)):
                yield _marked(edition, note, _class_of(note), extent, words)
            elif extent:  # All of it may have been struck out.
                for each in children(note, "del"):
                    yield _marked(edition, each, tk.Intervention, extent, edition.words(each))
    for each in edition.elements("seg", "hi", "span"):
        if is_warichu(each) and edition.is_in_text(each) and each not in edition.nodes:
            parent = each.getparent()
            if parent is None or not is_in_line(parent):  # Or it is only one row.
                yield _warichu(edition, each)
    for gloss in edition.elements("rt"):
        if extent := _glossed(edition, gloss):
            yield _marked(edition, gloss, tk.Ruby, extent, edition.words(gloss))
    yield from _bracketed_warichu(edition)
    yield from _commentary(edition)


def _warichu(edition: Edition, element: Element) -> Statements:
    start, end = edition.transcript.extent(element)
    stated = _marked(edition, element, tk.Warichu, (start, end))
    turns = [x for x in children(element, "milestone") if x.get("unit") in ("wbr", "br")]
    turns += filter(is_warichu, children(element, "seg")[1:])
    offsets = (
        edition.transcript.marks[each][0].after for each in turns if edition.is_in_text(each)
    )
    node = edition.nodes[element]
    rows = [(node, tk.rowStart, integer(each)) for each in offsets if start < each < end]
    return stated._replace(triples=[*stated.triples, *rows])


def _commentary(edition: Edition) -> Iterator[Statements]:
    """The prose that EpiDoc puts after an edition is about all of it, and so follows its end."""
    end = len(edition.transcript.text)
    for division in edition.elements("div") if end else ():
        if division.get("type") in _BESIDE_AN_EDITION and _is_after_text(edition, division):
            for each in division.iter(*(f"{{*}}{name}" for name in _PROSE)):
                is_outermost = enclosing(each, (*_PROSE, "note", "app", "bibl")) is None
                if is_outermost and (words := edition.words(each)):
                    stated = _marked(edition, each, tk.Note, (end, end), words)
                    kind = edition.nodes[each], tk.kind, recurring(division.get("type", ""))
                    edition.file.stated.add(each)
                    yield stated._replace(triples=[*stated.triples, kind])


def _is_after_text(edition: Edition, division: Element) -> bool:
    parent = division.getparent()
    return parent is not None and name_of(parent) == "body" and not edition.marks(division)


def owner_in_apparatus(edition: Edition, note: Element) -> Element | None:
    """The entry or reading to which a note belongs, unless it stands in the text."""
    if note in edition.transcript.marks:
        return None
    return enclosing(note, ("app", "lem", "rdg"))


def _class_of(note: Element) -> Node:
    name = name_of(note)
    in_head = name in ("note", "label") and is_head_note(note)
    return _class_by(name, note.get("type", ""), in_head, is_in_line(note))


@lru_cache(maxsize=256)
def _class_by(name: str, kind: str, in_head: bool, in_line: bool) -> Node:
    if name == "metamark" or _READING_MARK.search(kind):
        return tk.ReadingMark
    if in_head:
        return tk.HeadNote
    if in_line:
        return tk.Warichu
    return tk.Ruby if _RUBY.fullmatch(kind) else tk.Note


def _pointed_at(edition: Edition, element: Element) -> Extent | None:
    """From `target` to `targetEnd`, either of which may be the element's own place."""
    opening = tokens(element.get("target") or attribute(element, "from"))
    closing = tokens(element.get("targetEnd") or element.get("spanTo") or attribute(element, "to"))
    ends = [element] if closing and not opening else []
    for token in (*opening, *closing):
        if (target := edition.target(token)) is not None:
            ends.append(target)
        elif token.startswith("#"):
            edition.dangles(element, token)
    if len(ends) == 1:
        return edition.extent(ends[0])
    marks = [mark for each in ends for mark in edition.marks(each) or ()]
    marks.sort(key=lambda mark: mark.place)
    return between(marks[0], marks[-1]) if marks else None


def _beside(edition: Edition, note: Element) -> Extent | None:
    for outer in note.iterancestors():
        if name_of(outer) == "annotation":
            return _pointed_at(edition, outer)
        if name_of(outer) in STAND_OFF:
            return None
        if attribute(outer, "from") and (extent := _pointed_at(edition, outer)):
            return extent
    return edition.extent(note)


def _closed_by_anchors(edition: Edition) -> Iterator[tuple[Element, Extent]]:
    """An anchor that no `targetEnd` names closes the last notes before it in its block."""
    ends = {each for each in edition.elements("anchor") if each.get("type") == "noteEnd"}
    if not ends:
        return
    ends -= {edition.target(each.get("targetEnd") or "#") for each in edition.elements("note")}
    marks = edition.transcript.marks
    waiting: list[Element] = []
    for element in marks:
        if name_of(element) in BLOCKS:
            waiting.clear()
        elif name_of(element) == "note" and not element.get("targetEnd"):
            waiting += [] if edition.is_in_text(element) else [element]
        elif element in ends and waiting:
            opening = marks[waiting[-1]][0]
            while waiting and marks[waiting[-1]][0].after == opening.after:
                yield waiting.pop(), between(opening, marks[element][1])


def _glossed(edition: Edition, gloss: Element) -> Extent | None:
    if owner_in_apparatus(edition, gloss) is not None:
        return None
    bases = (each for each in gloss.itersiblings("*", preceding=True) if name_of(each) == "rb")
    base = next(bases, gloss.getparent())
    assert base is not None
    whole = name_of(base) in ("rb", "ruby")
    return _pointed_at(edition, gloss) or edition.extent(base if whole else gloss)


def _bracketed_warichu(edition: Edition) -> Iterator[Statements]:
    """Japanese editions print warichū between 〈 〉. In Chinese those enclose a chapter's title."""
    if canon_volume(edition) or language_of_text(edition).startswith("zh"):
        return
    notes = (*edition.elements("note"), *filter(is_warichu, edition.elements("seg", "hi", "span")))
    marked = {edition.extent(each) for each in notes if edition.is_in_text(each)}
    openings: list[int] = []
    number = 0
    for bracket in _BRACKETS.finditer(edition.transcript.text):
        if bracket[0] == "〈":
            openings.append(bracket.start())
        elif bracket[0] == "\n":
            openings.clear()
        elif openings and (extent := (openings.pop(), bracket.end())) not in marked:
            number += 1
            node = child(edition.text, "warichu", str(number))
            yield Statements(None, edition.writer.range(node, tk.Warichu, *extent))


def state_interventions(edition: Edition) -> Iterator[Statements]:
    transcript = edition.transcript
    for choice in (each for each in edition.elements("choice") if not _is_an_option(each)):
        chosen = chosen_in(choice)
        # CBETA keeps its corrections at the back, with pointers.
        place = transcript.extent(choice) if edition.is_in_text(choice) else None
        if place := place or _pointed_at(edition, choice):
            for other in (each for each in options_of(choice) if each is not chosen):
                yield _marked(edition, other, tk.Intervention, place, edition.words(other))
    alone = (each for each in edition.elements(*_EDITORIAL) if not _is_an_option(each))
    rejected = filter(edition.file.transcriber.rejected.__contains__, transcript.marks)
    for element in (*edition.elements(*_INTERVENTIONS), *alone, *rejected):
        if element in transcript.marks and element not in edition.nodes:
            words = "" if edition.is_in_text(element) else _left_out(edition, element)
            yield _marked(edition, element, tk.Intervention, transcript.extent(element), words)
    for element in filter(edition.is_in_text, edition.elements("addSpan", "delSpan", "damageSpan")):
        if place := _pointed_at(edition, element):
            yield _marked(edition, element, tk.Intervention, place)
    yield from _hands(edition)


def _is_an_option(element: Element) -> bool:
    parent = element.getparent()
    return parent is not None and name_of(parent) == "choice"


def _hands(edition: Edition) -> Iterator[Statements]:
    """A hand writes from its `handShift` to the next."""
    transcript = edition.transcript
    shifts = list(filter(edition.is_in_text, edition.elements("handShift")))
    ends = [*(transcript.marks[each][0].before for each in shifts[1:]), len(transcript.text)]
    for shift, end in zip(shifts, ends, strict=False):
        start = transcript.marks[shift][0].after
        stated = _marked(edition, shift, tk.Intervention, (start, max(start, end)))
        hand = shift.get("new") or shift.get("scribeRef") or shift.get("scribe")
        hands = credits(edition, edition.nodes[shift], {"hand": hand}.get)
        yield stated._replace(triples=[*stated.triples, *hands])


def _left_out(edition: Edition, element: Element) -> str:
    if name_of(element) != "gap":
        return edition.words(element)
    bounds = "–".join(element.get(name, "") for name in ("atLeast", "atMost")).strip("–")
    size = (element.get("quantity") or bounds, element.get("extent"), element.get("unit"))
    return " ".join(filter(None, (*size, *map(edition.words, find_all(element, "desc")))))


def state_gaiji(edition: Edition) -> Iterator[Statements]:
    glyphs: dict[str, Node] = {}
    for element in filter(edition.is_in_text, edition.elements("g")):
        if not (glyph := edition.file.glyphs.named_by(element)):
            continue
        start, end = edition.transcript.extent(element)
        triples = edition.range(element, tk.Gaiji, start, end)
        if glyph.id not in glyphs:
            glyphs[glyph.id] = node = child(edition.text, "glyph", glyph.id)
            triples += _glyph(node, glyph)
        if not glyph.properties and not (element.text or "").strip():
            message = "a gaiji has no declaration; add one, or load a gaiji table such as CBETA's"
            edition.warn(element, message, glyph.id)
        yield edition.at(element, [*triples, (edition.node(element), tk.glyph, glyphs[glyph.id])])


def _glyph(node: Node, glyph: Glyph) -> Iterator[Triple]:
    yield node, rdf.type, tk.Glyph
    mappings = {
        rdfs.label: glyph.id,
        tk.unicode: glyph.unicode,
        tk.standardForm: glyph.standard_form,
        tk.composition: glyph.composition,
        tk.romanisation: glyph.romanisation,
    }
    yield from ((node, name, literal(value)) for name, value in mappings.items() if value)
