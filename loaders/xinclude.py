"""XInclude, of the files below one folder."""

import re
import unicodedata
from copy import deepcopy
from pathlib import Path
from urllib.parse import unquote, urlsplit

from loaders.contract import Document, Report, require_document_size
from loaders.errors import InputError
from loaders.text_files import read_unicode
from loaders.xml import XML_BASE, XML_ID, Element, line_of, parse, replace, require_depth

_XINCLUDE = "{http://www.w3.org/2001/XInclude}"
_XPOINTER = re.compile(r"""(?:element\(|xpointer\(id\(['"])?([^\s()'"/]+)['"]?\)*""")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A site's own folder, with its secrets, often lies beside the files that are loaded.
_TEXT_SUFFIXES = (".txt", ".xml", ".tei")
# Includes may repeat files, but not until they are this many times their own size.
_MAX_AMPLIFICATION = 50
_FREE_INCLUDED_BYTES = 4 << 20
_MAX_DEPTH = 40


class Includer:
    def __init__(self, document: Document, report: Report) -> None:
        #: The file from which each included element came.
        self.origins: dict[Element, Path] = {}
        self._document = document
        self._report = report
        self._seen: set[Path] = set()
        self._allowance = _FREE_INCLUDED_BYTES
        self._bytes = 0

    def expand(self, root: Element) -> None:
        """Put in the document's tree what it includes."""
        path, limits = self._document.path, self._document.limits
        self._bytes = require_document_size(path, limits)
        self._expand(root, path, ())
        if self.origins:
            require_depth(root, path, limits)

    def _expand(self, root: Element, path: Path, within: tuple[Path, ...]) -> None:
        for include in list(root.iter(f"{_XINCLUDE}include")):
            # One in a fallback that was not needed has left the tree.
            if root in include.iterancestors():
                self._include(include, path, (*within, path.resolve()))

    def _include(self, include: Element, path: Path, within: tuple[Path, ...]) -> None:
        href, line = include.get("href", ""), line_of(include)
        target = self._target(include, path)
        if not target:
            problem = "an include lies outside the loaded folder, so it is left out"
        elif self._is_private(target, is_text=include.get("parse") == "text"):
            problem = "an include is hidden, or is neither XML nor a .txt file, so it is left out"
        elif not target.is_file():
            problem = "an included file is missing"
        elif include.get("parse") == "text":
            self._admit(target, path, line)
            return replace(include, _NOT_XML.sub("", read_unicode(target)))
        elif target.resolve() in within or len(within) > _MAX_DEPTH:
            cause = f"the include of {href} leads back to itself, or nests over {_MAX_DEPTH} deep"
            raise InputError(path, line, cause, "Remove that include.")
        else:
            self._admit(target, path, line)
            root = parse(target, self._document.limits)
            self._expand(root, target, within)
            if (part := _pointed_at(root, include.get("xpointer"))) is not None:
                self.origins.setdefault(part, target)
                return replace(include, None, part)
            problem = "an include's xpointer names no xml:id in its file"
        self._report.warn(line, problem, href, file=path)
        fallback = include.find(f"{_XINCLUDE}fallback")
        if fallback is None:
            return replace(include, None)
        return replace(include, fallback.text, *fallback)

    def _target(self, include: Element, path: Path) -> Path | None:
        """Where an include leads, through any links, if that is within the folder."""
        folder = self._document.folder
        try:
            href = _address(include)
            target = _as_saved(path.parent / unquote(href).replace("\\", "/"), folder).resolve()
            inside = not urlsplit(href).scheme and target.is_relative_to(folder.resolve())
            if inside:
                target.exists()
        except (OSError, RuntimeError, ValueError):
            return None
        return folder / target.relative_to(folder.resolve()) if inside else None

    def _is_private(self, target: Path, *, is_text: bool) -> bool:
        parts = target.relative_to(self._document.folder).parts
        is_hidden = any(each.startswith(".") for each in parts)
        return is_hidden or (is_text and target.suffix.lower() not in _TEXT_SUFFIXES)

    def _admit(self, target: Path, path: Path, line: int | None) -> None:
        size = require_document_size(target, self._document.limits, already=self._bytes)
        self._bytes += size
        size = max(size, 1024)
        if target not in self._seen:
            self._seen.add(target)
            self._report.include(target)
            self._allowance += size * _MAX_AMPLIFICATION
        self._allowance -= size
        if self._allowance < 0:
            cause = f"the includes repeat their files more than {_MAX_AMPLIFICATION} times over"
            raise InputError(path, line, cause, "Include each part once.")


def _address(include: Element) -> str:
    """Its `href`, from the folders that `xml:base` names. A base on the web is the publisher's."""
    href = include.get("href", "")
    for each in (include, *include.iterancestors()):
        base = each.get(XML_BASE, "")
        if not (urlsplit(base).scheme or urlsplit(href).scheme or href.startswith("/")):
            href = "".join(base.rpartition("/")[:2]) + href
    return href


def _as_saved(path: Path, folder: Path) -> Path:
    """macOS saves が as か and a mark, while the `href` that names the file has one character."""
    if path.exists() or path.parent == path:
        return path
    parent, wanted = _as_saved(path.parent, folder), unicodedata.normalize("NFC", path.name)
    is_listed = parent.is_dir() and parent.resolve().is_relative_to(folder.resolve())
    names = sorted(parent.iterdir()) if is_listed else []
    same = (each for each in names if unicodedata.normalize("NFC", each.name) == wanted)
    return next(same, parent / path.name)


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
