"""Writes a file again with its apparatus in another of TEI's three methods."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from lxml import etree

from loaders.errors import InputError
from loaders.tei import collatex
from loaders.tei.apparatus import BREAKS, Apparatus, Entry, attributes_of
from loaders.tei.collation import Conflict, conflict_at, rebuild
from loaders.tei.edition import NAMESPACE, TeiFile
from loaders.tei.flow import XML_SPACE, Gap
from loaders.tei.locator import Extent
from loaders.tei.markup import BLOCKS, children, find_all, id_of, is_in_line, lineage, name_of
from loaders.tei.structure import lines_of
from loaders.tei.transcript import stands_alone
from loaders.xml import XML_ID, Element, line_of, replace

PARALLEL, END_POINTS, LOCATED = METHODS = (
    "parallel-segmentation",
    "double-end-point",
    "location-referenced",
)


class Run(NamedTuple):
    """One of `Transcript.runs`."""

    end: int
    element: Element
    is_tail: bool


def convert(file: TeiFile, method: str) -> bytes:
    """The file's XML, with its includes in place. The tree is changed, so `file` is spent.

    Raises `InputError` where the method cannot hold the apparatus. The entries that `unconverted`
    lists stay as they are.
    """
    if name_of(file.root) == "app":
        cause = "the file is one entry, with no text around it"
        raise InputError(file.document.path, None, cause, "Convert the file that includes it.")
    apparatuses = [Apparatus(edition) for edition in file.editions]
    before = list(map(_texts, apparatuses))
    for apparatus in apparatuses:
        _Converter(apparatus, method).convert()
    _declare(file.root, method)
    data = file.serialised()
    after = [_texts(Apparatus(edition)) for edition in file.read_again().editions]
    for old, new in zip(before, after, strict=True):
        if changed := [name for name in old if old[name] != new.get(name)]:
            cause = f"{method} would change {changed[0]}"
            raise InputError(file.document.path, None, cause, "Choose another method.")
    return data


def unconverted(file: TeiFile, method: str) -> list[Conflict]:
    """The entries in another method that have no lemma in the base text to be moved to or from."""
    conflicts = []
    for edition in file.editions:
        for entry in Apparatus(edition).base.entries:
            if not entry.is_placed and _method_of(entry.element) != method:
                is_in_head = entry.head_note is not None
                cause = "is about a head note" if is_in_head else "has no place in the base text"
                message = f"the entry {cause}, so it stays as it is"
                conflicts.append(conflict_at(file, entry.element, message))
    return conflicts


def _method_of(app: Element) -> str:
    if app.get("from") or app.get("to"):
        return END_POINTS
    return LOCATED if app.get("loc") else PARALLEL


def _texts(apparatus: Apparatus) -> dict[str, str]:
    witnesses = apparatus.witnesses.all
    texts = {f"the text of {each.id}": rebuild(apparatus, each)[0] for each in witnesses}
    return {"the base text": apparatus.base.text, **texts}


def _declare(root: Element, method: str) -> None:
    for header in root.iter("{*}teiHeader"):
        declarations = find_all(header, "/variantEncoding")
        if not declarations:
            if not (found := children(header, "encodingDesc")):
                found = [_new(header, "encodingDesc")]
                header.insert(len(children(header, "fileDesc")), found[0])
            found[0].append(_new(header, "variantEncoding"))
        for each in declarations or find_all(header, "/variantEncoding"):
            each.set("method", method)
            each.set("location", "internal" if method == PARALLEL else "external")


def _new(beside: Element, name: str) -> Element:
    """An element in the namespace of the file's root."""
    namespace = etree.QName(beside.getroottree().getroot()).namespace
    return etree.Element(
        etree.QName(NAMESPACE if namespace == collatex.NAMESPACE else namespace, name)
    )


class _Converter:
    def __init__(self, apparatus: Apparatus, method: str) -> None:
        self._apparatus = apparatus
        self._edition = edition = apparatus.edition
        self._method = method
        self._text = edition.transcript.text
        self._entries = [each for each in apparatus.base.entries if each.is_placed]
        if method == PARALLEL:
            self._entries = [each for each in self._entries if each.anchor is not each.element]
        self._ends: dict[Entry, tuple[Element, Element]] = {}
        self._extents: dict[Element, Extent] = {}
        self._serials: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))

    def convert(self) -> None:
        if not self._entries:
            return
        references = dict(self._references()) if self._method == LOCATED else {}
        if self._method == PARALLEL:
            self._refuse_overlap()
        self._set_anchors()
        emptied = [each.element.getparent() for each in self._entries]
        if self._method == PARALLEL:
            for entry in self._entries:
                self._move_into_text(entry)
        else:
            listing = self._new_list()
            for entry in self._entries:
                self._move_out(entry, listing, references.get(entry))
        for holder in set(emptied):
            if holder is not None and name_of(holder) == "listApp" and not len(holder):
                replace(holder, None)

    def _refuse(self, entry: Entry, cause: str) -> InputError:
        file = self._edition.file
        remedy = f"Parallel segmentation cannot hold that. Choose {END_POINTS}."
        path = file.origin(entry.element) or file.document.path
        words = self._text[entry.start : entry.end][:40]
        return InputError(path, line_of(entry.element), f"the lemma {words!r} {cause}", remedy)

    def _refuse_overlap(self) -> None:
        around: list[Entry] = []
        for entry in (each for each in self._apparatus.base.entries if each.is_placed):
            while around and around[-1].end <= entry.start:
                around.pop()
            if around and around[-1].end < entry.end:
                other = line_of(around[-1].element)
                raise self._refuse(entry, f"overlaps that of the entry at line {other}")
            around.append(entry)

    def _references(self) -> Iterator[tuple[Entry, str]]:
        """The line or passage by which each lemma can be found, where one leaves no doubt."""
        edition, locator = self._edition, self._apparatus.locator
        lines = lines_of(edition)
        starts = [line.start for line in lines]
        for entry in self._entries:
            line = bisect_right(starts, entry.start)
            run = self._run_at(entry.start + 1)
            blocks = (x for x in (lineage(run.element) if run else ()) if name_of(x) in BLOCKS)
            names = [lines[line - 1].number] if line else []
            for name in (*names, *filter(None, map(id_of, blocks))):
                scope, words = locator.scope(name), self._text[entry.start : entry.end]
                if scope and locator.matches(words, scope) == [(entry.start, entry.end)]:
                    yield entry, name
                    break

    def _run_at(self, offset: int) -> Run | None:
        """The character data that holds the character before `offset`."""
        runs = self._edition.transcript.runs
        index = bisect_left(runs, offset, key=lambda run: run[0])
        return Run(*runs[index]) if index < len(runs) else None

    def _set_anchors(self) -> None:
        """Put two anchors in the tree for each entry, close around its lemma."""
        root, cuts = self._edition.root, defaultdict[Run, list[tuple[int, int, Element]]](list)
        additions = []
        for turn, entry in enumerate(self._entries, 1):
            if self._has_anchors(entry):
                continue
            opening, closing = self._ends[entry] = _new(root, "anchor"), _new(root, "anchor")
            if entry.anchor is entry.element:
                continue
            # At one place, lemmas end before others begin, and inner ones lie within outer ones.
            if entry.start < entry.end:
                run, index = self._cut(entry.start, leading=True)
                cuts[run].append((index, turn, opening))
                run, index = self._cut(entry.end, leading=False)
                cuts[run].append((index, -turn, closing))
                continue
            additions.append(entry)
            if entry.anchor is None:
                leading = not self._text[entry.start - 1 : entry.start].strip()
                run, index = self._cut(entry.start, leading=leading)
                cuts[run].append((index, turn, opening))
        for run, anchors in cuts.items():
            for index, _, anchor in sorted(anchors, key=lambda each: each[:2], reverse=True):
                _insert(run, index, anchor)
        for entry in additions:
            opening, closing = self._ends[entry]
            if entry.anchor is not None:
                entry.anchor.addprevious(opening)
            elif entry.gaps == (Gap.SOFT, Gap.SOFT):
                replace(opening, " ", spaced := _new(root, "anchor"))
                opening = spaced
            _insert(Run(0, opening, is_tail=True), 0, closing)
            self._ends[entry] = opening, closing

    def _has_anchors(self, entry: Entry) -> bool:
        app = entry.element
        own = app.get("from") and app.get("to") and entry.anchor is not None
        return self._method == END_POINTS and bool(own)

    def _cut(self, offset: int, *, leading: bool) -> tuple[Run, int]:
        """Where an offset lies in the file: leading the next character, or trailing the last."""
        run = self._run_at(offset + leading)
        assert run
        following = len(re.sub("[ \t\n]", "", self._text[offset : run.end]))
        if _stands_in(run):
            return run, 0 if following else 1
        data = (run.element.tail if run.is_tail else run.element.text) or ""
        places = [place for place, each in enumerate(data) if each not in XML_SPACE]
        return run, places[-following] if leading else places[-following - 1] + 1

    def _new_list(self) -> Element:
        root = self._edition.root
        owner = next((each for each in lineage(root) if children(each, "text")), None)
        holder = root
        if owner is not None:
            text = children(owner, "text")[0]
            if not children(text, "back"):
                text.append(_new(root, "back"))
            holder = children(text, "back")[0] if owner is root else root
        holder.append(listing := _new(root, "listApp"))
        listing.text = "\n"
        return listing

    def _move_out(self, entry: Entry, listing: Element, reference: str | None) -> None:
        app, lemma = entry.element, self._lemma(entry)
        if entry.anchor is app:
            self._leave_lemma_in_text(entry, lemma)
        else:
            replace(app, None)
        if entry.anchor is app or entry in self._ends:
            words = self._text[entry.start : entry.end]
            _keep_remarks(app, lemma)
            lemma.text = words
            _unpoint(app)
            self._point(entry, reference)
        listing.append(app)
        app.tail = "\n"

    def _point(self, entry: Entry, reference: str | None) -> None:
        app, (opening, closing) = entry.element, self._ends[entry]
        if reference:
            replace(opening, None)
        else:
            reference = self._new_id(opening)
            opening.set(XML_ID, reference)
        if self._method == LOCATED:
            app.set("loc", reference)
            replace(closing, None)
        else:
            closing.set(XML_ID, f"{reference}e")
            app.set("from", f"#{reference}")
            app.set("to", f"#{reference}e")

    def _new_id(self, anchor: Element) -> str:
        """`app`, the number in the id of its paragraph, and a serial: app3910050101."""
        around = next(filter(None, map(id_of, anchor.iterancestors())), "")
        stem, ids = "app" + re.sub(r"\D", "", around), self._edition.file.ids
        names = (f"{stem}{serial:02}" for serial in self._serials[stem])
        name = next(each for each in names if each not in ids and f"{each}e" not in ids)
        ids[name] = anchor
        return name

    def _lemma(self, entry: Entry) -> Element:
        """The entry's `lem`. A first reading that served as the base text becomes one."""
        lemma = _new(entry.element, "lem")
        for reading in entry.readings:
            if reading.is_base:
                reading.element.tag = lemma.tag
                return reading.element
        entry.element.insert(0, lemma)
        return lemma

    def _leave_lemma_in_text(self, entry: Entry, lemma: Element) -> None:
        app, (opening, closing) = entry.element, self._ends[entry]
        for each in lemma.iter("*"):
            unnamed = name_of(each) in BREAKS and not each.get("wit")
            if unnamed and next(each.iterancestors("{*}lem", "{*}rdg")) is lemma:
                each.set("wit", attributes_of(lemma).get("wit", ""))
        opening.tail, lemma.text = lemma.text, None
        content = [opening, *lemma]
        if entry.start < entry.end and not self._text[entry.end : entry.end + 1].isspace():
            content[-1].tail = (content[-1].tail or "").rstrip(XML_SPACE)
        content.append(closing)
        blocks = any(name_of(each) in BLOCKS for each in content)
        if stands_alone(app) and entry.start < entry.end and not blocks:
            block = _new(app, "ab")
            block.extend(content)
            content = [block]
        replace(app, None, *content)

    def _move_into_text(self, entry: Entry) -> None:
        app, lemma, (opening, closing) = entry.element, self._lemma(entry), self._ends[entry]
        replace(app, None)
        _keep_remarks(app, lemma)
        breaks = list(lemma)
        _unpoint(app)
        self._make_siblings(entry, opening, closing)
        lemma.text, opening.tail = opening.tail, None
        while (each := opening.getnext()) is not closing:
            assert each is not None
            lemma.append(each)
        lemma.extend(each for each in breaks if name_of(each).endswith("End"))
        replace(opening, None, app)
        replace(closing, None)
        self._extents[app] = self._extents[lemma] = entry.start, entry.end

    def _make_siblings(self, entry: Entry, opening: Element, closing: Element) -> None:
        """Lift anchors out of the elements that the lemma holds whole."""
        shared = set(opening.iterancestors()) & set(closing.iterancestors())
        for anchor in (opening, closing):
            while (outer := anchor.getparent()) not in shared:
                assert outer is not None
                start, end = self._extents.get(outer) or self._edition.extent(outer) or (0, 0)
                if start < entry.start or end > entry.end:
                    raise self._refuse(
                        entry, f"overlaps the <{name_of(outer)}> at line {line_of(outer)}"
                    )
                replace(anchor, None)
                if anchor is opening:
                    outer.addprevious(anchor)
                else:
                    _insert(Run(0, outer, is_tail=True), 0, anchor)


def _unpoint(app: Element) -> None:
    for name in ("from", "to", "loc"):
        app.attrib.pop(name, "")


def _keep_remarks(app: Element, lemma: Element) -> None:
    """Empty a lemma that only repeats the text, of all but its notes and breaks."""
    for each in list(lemma):
        each.tail = None
        if name_of(each) == "note" and not is_in_line(each):
            app.append(each)
        elif name_of(each) not in (*BREAKS, "app"):
            lemma.remove(each)
    lemma.text = None


def _stands_in(run: Run) -> bool:
    """Whether the characters are not the file's own data, so that no anchor can go among them."""
    is_empty = not len(run.element) and not (run.element.text or "").strip()
    return not run.is_tail and (is_empty or name_of(run.element) == "g")


def _insert(run: Run, index: int, anchor: Element) -> None:
    element = run.element
    if _stands_in(run):
        if not index:
            element.addprevious(anchor)
            return
        run, index = run._replace(is_tail=True), 0
    if run.is_tail:
        data, element.tail = element.tail or "", None
        element.addnext(anchor)
        element.tail, anchor.tail = data[:index], data[index:]
    else:
        data = element.text or ""
        element.insert(0, anchor)
        element.text, anchor.tail = data[:index], data[index:]
