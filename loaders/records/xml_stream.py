"""Chosen elements of an XML file, one at a time, in memory that does not grow with the file."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import cast

from lxml import etree

from loaders.contract import InputLimits
from loaders.errors import InputError
from loaders.rdf.parser import utf8_blocks
from loaders.xml import Element, explained, line_of, require_depth, safe_parser


def elements(
    path: Path,
    names: Sequence[str],
    limits: InputLimits,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Iterator[Element]:
    """The outermost with these local names, or the root if there are none. Raises `InputError`.

    Each is emptied when the next is asked for.
    """
    tags = [f"{{*}}{name}" for name in names]
    parser = safe_parser(
        etree.XMLPullParser,
        events=("start", "end"),
        tag=tags,
        remove_comments=True,
        remove_pis=True,
    )
    is_deep = etree.XPath("/".join("*" * limits.xml_depth))
    size, depth, held, root = path.stat().st_size, 0, 0, None
    last: Element | None = None
    with path.open("rb") as file:
        blocks = utf8_blocks(file, path, is_xml=True)
        for block in chain([next(blocks, b"").lstrip()], blocks, [None]):
            try:
                if block is None:
                    root = parser.close()
                else:
                    parser.feed(block)
            except etree.XMLSyntaxError as error:
                raise explained(error, path, limits) from None
            for event, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
                depth += 1 if event == "start" else -1
                if not depth:
                    if is_deep(element):
                        require_depth(element, path, limits)
                    yield element
                    _discard(element)
                    last, held = element, 0
            held += len(block or b"")
            if held > (most := limits.document_size_mb) << 20:
                cause = "no record ends within the next {most} MB"
                line = None if last is None else line_of(last)
                raise InputError(path, line, cause, "Raise limits.document_size_mb.", most=most)
            if not file.closed:
                on_progress(file.tell() / size)
    if last is None and root is not None:
        require_depth(root, path, limits)
        yield root


def _discard(element: Element) -> None:
    """With all that came before it. The element itself stays, as the parser may stand at it."""
    element.clear()
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent
