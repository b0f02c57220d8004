"""XML from untrusted files: nothing is fetched, and only internal entities are expanded."""

import codecs
import re
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

from lxml import etree

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.text_files import marked_encoding, peek, unreadable

Element: TypeAlias = etree._Element

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
XML_SPACE_ATTRIBUTE = "{http://www.w3.org/XML/1998/namespace}space"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_Parser = TypeVar("_Parser", bound=etree.XMLParser)

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_PROLOG = re.compile(r"\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)
_START_TAG = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_BEFORE_DECLARATION = re.compile(r"\A(\s+)(<\?xml\s.*?\?>)", re.DOTALL)
# Editors write these names on files that hold their vendors' extra characters too.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932"}


def root_name(head: bytes) -> str | None:
    """The local name of the root element, given a file's first bytes."""
    text, position = peek(head), 0
    while match := _PROLOG.match(text, position):
        position = match.end()
    tag = _START_TAG.match(text, position)
    return tag[1] if tag else None


def safe_parser(class_: type[_Parser], **options: Any) -> _Parser:
    """A parser of UTF-8 that reads nothing but what it is given."""
    # Without `collect_ids`, a repeated or misspelt xml:id is left for the caller to judge.
    parser = class_(
        encoding="utf-8",
        resolve_entities="internal",  # type: ignore[arg-type]
        no_network=True,
        collect_ids=False,
        **options,
    )
    parser.resolvers.add(_NothingExternal())
    return parser


def parse(path: Path, limits: InputLimits) -> Element:
    """The root element. Raises `InputError`, with the line, unless the file is well-formed."""
    require_document_size(path, limits)
    parser = safe_parser(etree.XMLParser)
    try:
        root = etree.fromstring(_BEFORE_DECLARATION.sub(r"\2\1", _decoded(path)).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise explained(error, path, limits) from None
    except UnicodeEncodeError:
        raise InputError(path, None, "it holds half of a character", "Save it as UTF-8.") from None
    require_depth(root, path, limits)
    return root


def require_depth(root: Element, path: Path, limits: InputLimits) -> None:
    for element in cast(list[Element], root.xpath("/".join("*" * limits.xml_depth))):
        raise _too_deep(path, line_of(element), limits)


def _too_deep(path: Path, line: int | None, limits: InputLimits) -> InputError:
    cause = f"the elements nest more than {limits.xml_depth} deep"
    return InputError(
        path, line, cause, "Look for tags closed too late, or raise limits.xml_depth."
    )


def explained(error: etree.XMLSyntaxError, path: Path, limits: InputLimits) -> InputError:
    line, remedy = error.lineno or 1, "Mend the XML at that line."
    cause = re.sub(r",? (line \d+, column \d+|(use|try) XML_PARSE_HUGE.*|see xml.*)", "", error.msg)
    if "Excessive depth" in cause:
        return _too_deep(path, line, limits)
    if re.search("amplification|entity nesting|entity reference loop", cause):
        cause = "its entities nest too deep, or expand to more than 5 times the file's size"
        return InputError(path, line, cause, "Write their text out. No setting raises this limit.")
    if cause.startswith("Entity"):
        remedy = "Write the character itself, or declare its value in this file's DOCTYPE."
    return InputError(path, line, f"the XML cannot be read: {cause.strip()}", remedy)


class _NothingExternal(etree.Resolver):
    def resolve(self, system_url: Any, public_id: Any, context: Any) -> Any:  # type: ignore[override]
        return self.resolve_string("", context, base_url=None)


def encoding_of(head: bytes, path: Path) -> str:
    """The codec for a file with these first bytes. Raises `InputError` if it is unknown."""
    declared = _DECLARED.match(head)
    name = marked_encoding(head) or (declared[1].decode() if declared else "utf-8")
    if declared and name.lower().startswith(("utf-16", "utf-32")):
        name = "utf-8"  # Or the declaration could not have been read as ASCII.
    try:
        encoding = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        " ".encode(encoding)  # Some codecs, such as `hex`, are not for text.
    except (LookupError, UnicodeError):
        cause = "the encoding {name} is unknown"
        raise InputError(path, 1, cause, "Save the file as UTF-8.", name=name) from None
    return _SUPERSETS.get(encoding, encoding)


def _decoded(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    encoding = encoding_of(data, path)
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)]
        line = before.count(b"\n") + 1
        if encoding.startswith(("utf-16", "utf-32")):
            line = before.decode(encoding, errors="replace").count("\n") + 1
        remedy = "Save the file as UTF-8, or name its encoding in the XML declaration."
        raise InputError(path, line, "these bytes are not {name}", remedy, name=encoding) from None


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


def line_of(element: Element) -> int | None:
    line: int | None = element.sourceline  # type: ignore[assignment]
    return line
