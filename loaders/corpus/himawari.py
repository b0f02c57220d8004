"""The XML in which NINJAL publishes corpora for its concordancer Himawari."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from lxml import etree

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.tei.flow import Flow, Gap, Mark, between
from loaders.tei.markup import name_of
from loaders.text import TextWriter, realisation
from loaders.text_files import peek
from loaders.xml import Element, line_of, parse, root_name
from ontology.minting import child
from ontology.namespaces import dcterms, foaf, rdf, rdfs, tk
from ontology.nodes import Node, Triple, iri, literal

_TITLED_TEXT = re.compile(r"<text\s[^<>]*?(?<![\w:-])title\s*=")
_DIVISIONS = ("front", "body", "back", "article", "titleBlock")
_BLOCKS = (*_DIVISIONS, "p", "block", "verse")
_QUOTATIONS = ("q", "speech", "quotation")
_RUBY_SIDES = {"r": "right", "ruby": "right", "lr": "left", "lRuby": "left"}
_LABEL_CHARACTERS = 40


class _Span(NamedTuple):
    element: Element
    start: int
    end: int


def _recognises(path: Path, head: bytes) -> bool:
    return root_name(head) not in (None, "html", "svg") and bool(_TITLED_TEXT.search(peek(head)))


def _read(document: Document, report: Report) -> Iterator[Statements]:
    root = parse(document.path, document.limits)
    texts = [each for each in root.iter("{*}text") if not _is_in_text(each)]
    seen: dict[str, Element] = {}
    for done, element in enumerate(texts):
        report.progress(done / len(texts))
        title, volume = (element.get(name, "").strip() for name in ("title", "volume"))
        if not title:
            remedy = 'Give it one, as in <text title="書名" volume="巻">.'
            raise InputError(document.path, line_of(element), "this <text> has no title", remedy)
        keys = (title, volume) if volume else (title,)
        if (first := seen.setdefault(".".join(keys), element)) is not element:
            cause = f"the <text> on line {line_of(first)} has the same title and volume"
            raise InputError(document.path, line_of(element), cause, "Give each its own volume.")
        yield from _Volume(document, report, element, keys).statements()


def _is_in_text(element: Element) -> bool:
    return next(element.iterancestors("{*}text"), None) is not None


def _transcribe(text: Element) -> tuple[str, list[_Span]]:
    """The base text, and where each element lies in it, in the file's order."""
    flow = Flow()
    marks: dict[Element, list[Mark]] = {}
    for event, element in etree.iterwalk(text, events=("start", "end", "comment", "pi")):
        name = name_of(element)
        is_block = name in _BLOCKS or name == "br"
        if event == "start" and is_block:
            flow.gap(Gap.LINE)
        if name:
            marks.setdefault(element, []).append(flow.mark())
        if event == "end" and is_block:
            flow.gap(Gap.LINE)
        data = element.text if event == "start" else element is not text and element.tail
        if data:
            flow.write(data)
    base_text = flow.finish()
    return base_text, [_Span(each, *between(*ends)) for each, ends in marks.items()]


class _Volume:
    """One `text` element."""

    def __init__(
        self, document: Document, report: Report, element: Element, keys: Sequence[str]
    ) -> None:
        self._document = document
        self._report = report
        self._element = element
        self._keys = keys
        # One key, so that no volume's name can be taken for a part of a text without one.
        self._node = document.minter.local("text", document.name, ".".join(keys))
        self._work = document.minter.shared("work", "corpus", keys[0])
        base_text, self._spans = _transcribe(element)
        self._writer = TextWriter(document.minter, document.name, self._node, base_text)
        self._numbers: Counter[tuple[str, str]] = Counter()

    def statements(self) -> Iterator[Statements]:
        yield from self._pages_and_lines()
        counts: Counter[str] = Counter()
        for span in self._spans:
            name = name_of(span.element)
            counts[name] += 1
            if triples := self._marked(child(self._node, f"{name}.{counts[name]}"), span):
                yield Statements(line_of(span.element), triples)
        yield Statements(line_of(self._element), self._description())

    def _description(self) -> list[Triple]:
        title = self._keys[0]
        expression = self._document.minter.shared("expression", "corpus", title)
        return [
            *realisation(self._node, expression, self._work, title),
            (self._node, dcterms.language, literal("ja")),
            *self._web_page(self._node, self._element, {}),
            *self._writer.close(" ".join(self._keys), self._document.path.name),
        ]

    def _pages_and_lines(self) -> Iterator[Statements]:
        breaks = [span for span in self._spans if name_of(span.element) in ("pb", "lb")]
        if not breaks:
            return
        text = self._writer.base_text
        pages = [span for span in breaks if name_of(span.element) == "pb"]
        page_ends = iter([*(span.start for span in pages[1:]), len(text)])
        has_lines, page, count, page_count = len(pages) < len(breaks), "", 0, 0
        ends = [*(span.start for span in breaks[1:]), len(text)]
        for (element, start, _), end in zip(breaks, ends, strict=True):
            own, triples = element.get("n", "").strip(), []
            if name_of(element) == "pb":
                page_count += 1
                page = self._distinct("page", own or element.get("num") or str(page_count), element)
                triples, own, count = self._page(element, page, start, next(page_ends)), "", 0
            start, end = _trimmed(text, start, end)
            # A page's first line may have no break of its own.
            if has_lines and (own or start < end):
                count = int(own) if own.isdecimal() and len(own) < 6 else count + 1
                number = ".".join(filter(None, (page, own or f"{count:02}")))
                triples += self._writer.line(self._distinct("line", number, element), start, end)
            yield Statements(line_of(element), triples)

    def _page(self, element: Element, number: str, start: int, end: int) -> list[Triple]:
        node, extent = (
            child(self._node, "page", number),
            _trimmed(self._writer.base_text, start, end),
        )
        triples = self._writer.range(node, tk.Page, *extent, f"p. {number}")
        triples.append(self._writer.number(node, number))
        if serial := element.get("num", "").strip():
            triples.append((node, dcterms.identifier, literal(serial)))
            if issue := self._element.get("issue") or self._element.get("vol"):
                triples += self._web_page(node, element, {"issue": issue, "num": serial})
        return triples

    def _distinct(self, kind: str, number: str, element: Element) -> str:
        """Old books number their leaves afresh for each preface."""
        self._numbers[kind, number] += 1
        if (count := self._numbers[kind, number]) == 1:
            return number
        message = f"a {kind} number is used again, so it is cited with a count"
        self._report.warn(line_of(element), message, f"{number}({count})")
        return f"{number}({count})"

    def _web_page(self, node: Node, element: Element, parameters: dict[str, str]) -> list[Triple]:
        if not (url := self._element.get("url", "").strip()):
            return []
        query = f"{'&' if '?' in url else '?'}{urlencode(parameters)}" if parameters else ""
        with suppress(ValueError):
            return [(node, foaf.page, iri(url + query))]
        self._report.warn(line_of(element), "the url of a text is no URL", url)
        return []

    def _marked(self, node: Node, span: _Span) -> list[Triple]:
        """The range of a passage, gloss or correction. Sentences and words are only text."""
        element, start, end = span
        name, kind = name_of(element), element.get("type")
        values = {tk.element: name, tk.kind: kind}
        label = None
        if name in _RUBY_SIDES:
            gloss = element.get("rt") or element.get("rubyText")
            class_, values = tk.Ruby, {tk.noteText: gloss, tk.position: _RUBY_SIDES[name]}
        elif name == "warigaki" or kind == "割書":
            class_ = tk.Warichu
        elif element.get("originalText"):
            class_, values[tk.noteText] = tk.Intervention, element.get("originalText")
        elif name in (*_BLOCKS, *_QUOTATIONS) and start < end:
            class_ = tk.Passage
            if name in _DIVISIONS:
                opening = self._writer.base_text[start : min(end, start + _LABEL_CHARACTERS)]
                label = element.get("title") or opening.partition("\n")[0]
        else:
            return []
        stated = [(node, p, literal(value)) for p, value in values.items() if value]
        return (
            self._writer.range(node, class_, start, end, label)
            + stated
            + self._speaker(node, element)
        )

    def _speaker(self, node: Node, element: Element) -> list[Triple]:
        """Known only within the work: the same name in another is somebody else."""
        if not (name := element.get("speaker", "").strip()):
            return []
        speaker = child(self._work, "speaker", name)
        return [
            (node, tk.speaker, speaker),
            (speaker, rdf.type, tk.Agent),
            (speaker, rdfs.label, literal(name)),
        ]


def _trimmed(text: str, start: int, end: int) -> tuple[int, int]:
    """Without the breaks of paragraphs at either end."""
    words = text[start:end]
    start += len(words) - len(words.lstrip("\n "))
    return start, start + len(words.strip("\n "))


LOADER = Loader("himawari", _recognises, _read)
