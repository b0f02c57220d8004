"""XML from untrusted files: nothing is fetched, and only internal entities are expanded."""

import codecs
import re
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import unquote, urlsplit

from lxml import etree

from loaders.contract import Report
from loaders.decoding import marked_encoding, peek, read_unicode, unreadable
from loaders.errors import InputError

Element: TypeAlias = etree._Element

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_XINCLUDE = "{http://www.w3.org/2001/XInclude}"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_PROLOG = re.compile(r"\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)
_START_TAG = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_BEFORE_DECLARATION = re.compile(r"\A(\s+)(<\?xml\s.*?\?>)", re.DOTALL)
_XPOINTER = re.compile(r"""(?:element\(|xpointer\(id\(['"])?([^\s()'"/]+)['"]?\)*""")
# Editors write these names on files that hold their vendors' extra characters too.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932"}
# Includes may repeat files, but not until they are this many times their own size.
_MAX_AMPLIFICATION = 50
_FREE_INCLUDED_BYTES = 4 << 20
_MAX_INCLUDE_DEPTH = 40


def root_name(head: bytes) -> str | None:
    """The local name of the root element, given a file's first bytes."""
    text, position = peek(head), 0
    while match := _PROLOG.match(text, position):
        position = match.end()
    tag = _START_TAG.match(text, position)
    return tag[1] if tag else None


def parse(path: Path) -> Element:
    """The root element. Raises `InputError`, with the line, unless the file is well-formed."""
    # Without `collect_ids`, a repeated or misspelt xml:id is left for the caller to judge.
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",  # type: ignore[arg-type]
        no_network=True,
        collect_ids=False,
    )
    parser.resolvers.add(_NothingExternal())
    try:
        return etree.fromstring(_BEFORE_DECLARATION.sub(r"\2\1", _decoded(path)).encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? (line \d+, column \d+|use XML_PARSE_HUGE.*|see xml.*)", "", error.msg)
        remedy = "Mend the XML at that line."
        if cause.startswith("Entity"):
            remedy = "Write the character itself, or declare its value in this file's DOCTYPE."
        cause = f"the XML cannot be read: {cause.strip()}"
        raise InputError(path, error.lineno or 1, cause, remedy) from None


class _NothingExternal(etree.Resolver):
    def resolve(self, system_url: Any, public_id: Any, context: Any) -> Any:  # type: ignore[override]
        return self.resolve_string("", context, base_url=None)


def _decoded(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    declared = _DECLARED.match(data)
    name = marked_encoding(data) or (declared[1].decode() if declared else "utf-8")
    if declared and name.lower().startswith(("utf-16", "utf-32")):
        name = "utf-8"  # Or the declaration could not have been read as ASCII.
    try:
        encoding = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        return data.decode(_SUPERSETS.get(encoding, encoding))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(error.encoding, errors="replace").count("\n") + 1
        remedy = "Save the file as UTF-8, or name its encoding in the XML declaration."
        raise InputError(path, line, f"these bytes are not {name}", remedy) from None
    except (LookupError, UnicodeError):
        cause = f"the encoding {name} is unknown"
        raise InputError(path, 1, cause, "Save the file as UTF-8.") from None


def replace(element: Element, text: str | None, *elements: Element) -> None:
    """Put text and elements where `element` is, keeping the text that follows it."""
    parent, previous = element.getparent(), element.getprevious()
    assert parent is not None
    text, tail, element.tail = text or "", element.tail or "", None
    if elements:
        elements[-1].tail = (elements[-1].tail or "") + tail
    else:
        text += tail
    if previous is None:
        parent.text = (parent.text or "") + text
    else:
        previous.tail = (previous.tail or "") + text
    for each in elements:
        element.addprevious(each)
    parent.remove(element)


class Includer:
    """Carries out XInclude, for files below one folder."""

    def __init__(self, folder: Path, report: Report) -> None:
        #: The file from which each included element came.
        self.origins: dict[Element, Path] = {}
        self._folder = folder
        self._report = report
        self._seen: set[Path] = set()
        self._allowance = _FREE_INCLUDED_BYTES

    def expand(self, root: Element, path: Path, within: tuple[Path, ...] = ()) -> None:
        for include in list(root.iter(f"{_XINCLUDE}include")):
            # One in a fallback that was not needed has left the tree.
            if root in include.iterancestors():
                self._include(include, path, (*within, path.resolve()))

    def _include(self, include: Element, path: Path, within: tuple[Path, ...]) -> None:
        href, line = include.get("href", ""), line_of(include)
        target = self._target(href, path)
        if not target:
            problem = "an include lies outside the loaded folder, so it is left out"
        elif not target.is_file():
            problem = "an included file is missing"
        elif include.get("parse") == "text":
            self._admit(target, path, line)
            return replace(include, read_unicode(target))
        elif target.resolve() in within or len(within) > _MAX_INCLUDE_DEPTH:
            cause = f"the include of {href} leads back to itself, or nests too deep"
            raise InputError(path, line, cause, "Remove that include.")
        else:
            self._admit(target, path, line)
            root = parse(target)
            self.expand(root, target, within)
            if (part := _pointed_at(root, include.get("xpointer"))) is not None:
                self.origins.setdefault(part, target)
                return replace(include, None, part)
            problem = "an include's xpointer names no xml:id in its file"
        self._report.warn(line, problem, href, file=path)
        fallback = include.find(f"{_XINCLUDE}fallback")
        if fallback is None:
            return replace(include, None)
        return replace(include, fallback.text, *fallback)

    def _target(self, href: str, path: Path) -> Path | None:
        try:
            target = (path.parent / unquote(href)).resolve()
            inside = not urlsplit(href).scheme and target.is_relative_to(self._folder.resolve())
            target.exists()
        except (OSError, RuntimeError, ValueError):
            return None
        return self._folder / target.relative_to(self._folder.resolve()) if inside else None

    def _admit(self, target: Path, path: Path, line: int | None) -> None:
        size = max(target.stat().st_size, 1024)
        if target not in self._seen:
            self._seen.add(target)
            self._report.include(target)
            self._allowance += size * _MAX_AMPLIFICATION
        self._allowance -= size
        if self._allowance < 0:
            cause = f"the includes repeat their files more than {_MAX_AMPLIFICATION} times over"
            raise InputError(path, line, cause, "Include each part once.")


def _pointed_at(root: Element, xpointer: str | None) -> Element | None:
    if not xpointer:
        return root
    named = _XPOINTER.fullmatch(xpointer)
    for element in root.iter("*"):
        if named and element.get(XML_ID) == named[1]:
            part = deepcopy(element)
            part.tail = None
            return part
    return None


def line_of(element: Element) -> int | None:
    line: int | None = element.sourceline  # type: ignore[assignment]
    return line
