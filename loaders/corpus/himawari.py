"""The XML of the concordancer Himawari: its own tag set, and that of NINJAL's corpora."""

import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, urlencode

from loaders.contract import Document, Loader, Report
from loaders.errors import InputError
from loaders.tei.flow import XML_SPACE
from loaders.tei.glyphs import GETA
from loaders.tei.markup import name_of
from loaders.text import realisation
from loaders.text_files import peek
from loaders.transcription import Conversion, Encoding, Text, add, at_line, warichu, write
from loaders.xml import Element, line_of, parse, root_name
from ontology.minting import child
from ontology.namespaces import dcterms, foaf, rdf, rdfs, tk
from ontology.nodes import Node, iri, literal, value_of

_TEXT = re.compile(
    r"<text\s[^<>]*?(?<![\w:-])title\s*=|<記事\s[^<>]*?(?:タイトル|題名)\s*=|<テキスト[\s>]"
)
_DIVISIONS = ("front", "body", "back", "article", "titleBlock", "階層")
_BLOCKS = ("p", "block", "verse", "ブロック", "タイトル", "著者", "見出し")
_QUOTATIONS = ("q", "speech", "quotation", "引用")
_RUBY_SIDES = {"r": "right", "ruby": "right", "lr": "left", "lRuby": "left"}
_ABOUT_THE_FILE = ("ヘッダ", "フッタ")


def _recognises(path: Path, head: bytes) -> bool:
    return root_name(head) not in (None, "html", "svg") and bool(_TEXT.search(peek(head)))


def _said(element: Element, *names: str) -> str:
    return next(filter(None, (element.get(name, "").strip() for name in names)), "")


def _outermost(root: Element, name: str) -> list[Element]:
    tag = f"{{*}}{name}"
    return [each for each in root.iter(tag) if next(each.iterancestors(tag), None) is None]


def _encode(document: Document, report: Report) -> Encoding:
    root, encoding = parse(document.path, document.limits), Encoding()
    articles = _outermost(root, "記事") or _outermost(root, "テキスト")
    titles: Counter[str] = Counter()
    for element in articles:
        names = (_said(element, "タイトル", "題名"), _said(element, "サブタイトル", "副題"))
        title = " ".join(filter(None, names)) or document.name
        titles[title] += 1
        key = f"{title}({titles[title]})" if titles[title] > 1 else title
        text = encoding.text(document.minter.local("text", document.name, key), title, "ja")
        if author := _said(element, "著者"):
            add(text.titles, "author", author)
        if edition := _said(element, "底本"):
            add(text.source, "title", edition)
        _Encoder(encoding, text, element, report, key, text.node).encode()
    seen: dict[str, Element] = {}
    for element in [] if articles else _outermost(root, "text"):
        title, volume = _said(element, "title"), _said(element, "volume")
        if not title:
            remedy = 'Give it one, as in <text title="書名" volume="巻">.'
            raise InputError(document.path, line_of(element), "this <text> has no title", remedy)
        # One key, so that no volume's name can be taken for a part of a text without one.
        key = ".".join(filter(None, (title, volume)))
        if (first := seen.setdefault(key, element)) is not element:
            cause = "the <text> on line {first} has the same title and volume"
            remedy = "Give each its own volume."
            raise InputError(document.path, line_of(element), cause, remedy, first=line_of(first))
        node = document.minter.local("text", document.name, key)
        text = encoding.text(node, title, "ja", volume)
        shared = {x: document.minter.shared(x, "corpus", title) for x in ("work", "expression")}
        for kind, each in shared.items():
            add(text.publication, "idno", value_of(each), type=kind)
        # Even a volume that has no words yet.
        encoding.triples += realisation(node, shared["expression"], shared["work"], title)
        _Encoder(encoding, text, element, report, key, shared["work"]).encode()
    if not encoding.texts:
        cause, remedy = "there is no text in this XML", "Put the words in <記事> or <text>."
        raise InputError(document.path, line_of(root), cause, remedy)
    return encoding


class _Encoder:
    """Encodes one text. Speakers are known within `scope`: elsewhere a name is somebody else's."""

    def __init__(
        self, encoding: Encoding, text: Text, source: Element, report: Report, key: str, scope: Node
    ) -> None:
        self._encoding, self._text, self._source, self._report = encoding, text, source, report
        self._key, self._scope = key, scope
        self._has_lines = next(source.iter("{*}lb", "{*}b"), None) is not None
        self._elements: Counter[str] = Counter()
        self._numbers: Counter[tuple[str, str]] = Counter()
        self._page, self._line = "", 0
        #: A line without a number of its own begins only if words follow.
        self._is_line_due = next(source.iter("{*}b"), None) is not None
        #: The block that holds words which stand directly in a division.
        self._loose: Element | None = None

    def encode(self) -> None:
        node, url = self._text.node, _said(self._source, "url")
        self._state(node, dcterms.identifier, self._key)
        self._state(node, tk.citedTitle, parse_qs(url.partition("?")[2]).get("title", [""])[0])
        self._state(node, tk.citedVolume, _said(self._source, "issue", "vol"))
        self._web_page(node, self._source, {})
        self._content(self._source, at_line(self._text.body, line_of(self._source)))

    def _state(self, subject: Node, predicate: Node, value: str) -> None:
        if value:
            self._encoding.triples.append((subject, predicate, literal(value)))

    def _content(self, element: Element, parent: Element) -> None:
        self._write(parent, element.text)
        for each in element:
            if name_of(each):
                self._element(each, parent)
            self._write(parent, each.tail)

    def _write(self, parent: Element, data: str | None) -> None:
        if data and data.strip(XML_SPACE):
            write(self._for_words(parent), data)
        elif data:
            write(self._inline(parent) if self._is_loose(parent) else parent, data)

    def _is_loose(self, parent: Element) -> bool:
        last = next(parent.iterchildren(reversed=True), None)
        return last is not None and last is self._loose

    def _inline(self, parent: Element) -> Element:
        if name_of(parent) not in ("body", "div"):
            return parent
        if self._loose is None or not self._is_loose(parent):
            self._loose = add(parent, "ab")
        return self._loose

    def _for_words(self, parent: Element) -> Element:
        parent = self._inline(parent)
        if self._is_line_due:
            self._begin_line(parent, "")
        return parent

    def _element(self, element: Element, parent: Element) -> None:
        name = name_of(element)
        self._elements[name] += 1
        node = child(self._text.node, f"{name}.{self._elements[name]}")
        if name in _ABOUT_THE_FILE:
            message = "a header or footer is about the file, and no part of the text"
            self._report.omit(line_of(element), message, name)
        elif name in ("pb", "lb", "br", "b"):
            self._break(element, name, self._inline(parent) if self._is_loose(parent) else parent)
            self._content(element, parent)
        elif name in ("注", "画像") and not _said(element, "原文"):
            self._note(element, parent)
        elif found := self._range(element, name, parent):
            stated, holder = found
            self._encoding.nodes[at_line(stated, line_of(element))] = node
            self._describe(node, element)
            self._content(element, at_line(holder, line_of(element)))
        else:
            # Sentences, words and their morphology are only text.
            self._content(element, parent)

    def _range(
        self, element: Element, name: str, parent: Element
    ) -> tuple[Element, Element] | None:
        """The TEI element that stands for a range, and the one that takes its words."""
        if name in _RUBY_SIDES:
            base = add(ruby := add(self._for_words(parent), "ruby"), "rb")
            return add(ruby, "rt", _said(element, "rt", "rubyText"), place=_RUBY_SIDES[name]), base
        if name in ("warigaki", "割書") or element.get("type") == "割書":
            made = warichu(self._for_words(parent))
        elif original := _said(element, "originalText", "原文"):
            choice = add(self._for_words(parent), "choice")
            return add(choice, "orig", original), add(choice, "reg")
        elif not any(str(data).strip(XML_SPACE) for data in element.itertext()):
            return None
        elif name in _DIVISIONS and name_of(parent) in ("body", "div"):
            made = add(parent, "div")
        elif name in (*_DIVISIONS, *_BLOCKS):
            made = add(parent, "ab")
        elif name in _QUOTATIONS:
            number = f"{len(self._encoding.texts)}.{name}.{self._elements[name]}"
            made = add(self._inline(parent), "seg", id=f"t{number}")
        else:
            return None
        if kind := _said(element, "type", "種別"):
            made.set("type", "割書" if name_of(made) == "note" else "_".join(kind.split()))
        return made, made

    def _describe(self, node: Node, element: Element) -> None:
        name = name_of(element)
        self._state(node, tk.element, name)
        self._state(node, tk.kind, _said(element, "type", "種別", "分類"))
        if name in _DIVISIONS:
            self._state(node, rdfs.label, _said(element, "title", "タイトル"))
        if who := _said(element, "speaker", "話者"):
            speaker = child(self._scope, "speaker", who)
            self._encoding.triples += [(node, tk.speaker, speaker), (speaker, rdf.type, tk.Agent)]
            self._state(speaker, rdfs.label, who)

    def _note(self, element: Element, parent: Element) -> None:
        """Its words are an attribute, and what it holds is the text that they are about."""
        if _said(element, "備考") == "gaiji":
            self._write(parent, GETA)
        if words := _said(element, "内容", "alt"):
            self._content(element, parent)
        words = words or "".join(map(str, element.itertext()))
        add(self._inline(parent), "note", words, type=_said(element, "種別"))

    def _break(self, element: Element, name: str, parent: Element) -> None:
        own = _said(element, "n")
        if name == "pb":
            serial = _said(element, "num")
            self._page = self._distinct("page", own or serial or str(self._elements[name]), element)
            self._line = 0
            at_line(add(parent, "pb", n=self._page), line_of(element))
            page = child(self._text.node, "page", self._page)
            self._state(page, dcterms.identifier, serial)
            if serial and (issue := _said(self._source, "issue", "vol")):
                self._web_page(page, element, {"issue": issue, "num": serial})
        elif name != "lb" and parent is self._loose:
            self._loose = None
        elif name != "lb":
            add(parent, "milestone", unit="paragraph")
        if name == "lb" and own:
            self._begin_line(at_line(parent, line_of(element)), own)
        elif name != "br":
            self._is_line_due = self._has_lines

    def _begin_line(self, parent: Element, own: str) -> None:
        self._line = int(own) if own.isdecimal() and len(own) < 6 else self._line + 1
        number = ".".join(filter(None, (self._page, own or f"{self._line:02}")))
        # Its edition is named, so that it adds no space between words of an alphabet.
        add(parent, "lb", n=self._distinct("line", number, parent), ed="source")
        self._is_line_due = False

    def _distinct(self, kind: str, number: str, element: Element) -> str:
        """Old books number their leaves afresh for each preface."""
        self._numbers[kind, number] += 1
        if (count := self._numbers[kind, number]) == 1:
            return number
        message = f"a {kind} number is used again, so it is cited with a count"
        self._report.warn(line_of(element), message, f"{number}({count})")
        return f"{number}({count})"

    def _web_page(self, node: Node, element: Element, parameters: dict[str, str]) -> None:
        if not (url := _said(self._source, "url")):
            return
        query = f"{'&' if '?' in url else '?'}{urlencode(parameters)}" if parameters else ""
        with suppress(ValueError):
            self._encoding.triples.append((node, foaf.page, iri(url + query)))
            return
        self._report.warn(line_of(element), "the url of a text is no URL", url)


LOADER = Loader("himawari", _recognises, Conversion(_encode))
