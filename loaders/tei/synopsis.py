"""Which parts of a second version answer to which of the main text."""

from collections import Counter
from collections.abc import Iterator

from loaders.contract import Statements
from loaders.tei.edition import Edition
from loaders.tei.markup import BLOCKS, enclosing, name_of, tokens
from loaders.xml import Element
from ontology.namespaces import tk

_Pair = tuple[Element, Element]
_Citation = tuple[str, ...]

# What counts the same thing in an embedded transcription and in a text.
_UNITS = {"surface": "pb", "line": "lb"}


def is_embedded(element: Element | None) -> bool:
    """Whether it is a surface, zone or line of a `sourceDoc`."""
    is_place = element is not None and name_of(element) in ("surface", "zone", "line")
    return element is not None and is_place and enclosing(element, ("sourceDoc",)) is not None


def state_synopsis(version: Edition) -> Iterator[Statements]:
    if not (main := version.parallel_to):
        return
    yield version.at(version.root, [(version.text, tk.parallel, main.text)])
    pointed = list(_by_pointers(main, version))
    settled = {each for pair in pointed for each in pair}
    numbered = (x for x in _by_numbers(main, version) if settled.isdisjoint(x))
    for ours, theirs in dict.fromkeys((*pointed, *numbered, *_by_place(main, version))):
        if ours in main.nodes and theirs in version.nodes:
            yield version.at(theirs, [(version.nodes[theirs], tk.parallel, main.nodes[ours])])


def _by_pointers(main: Edition, version: Edition) -> Iterator[_Pair]:
    for element in main.transcript.marks if name_of(version.root) == "sourceDoc" else ():
        for token in tokens(element.get("facs")) + tokens(element.get("corresp")):
            target = main.target(token)
            if target is not None and version.is_in_text(target):
                lines = [] if target in version.nodes else target.iter("{*}line")
                yield from ((element, each) for each in (target, *lines))


def _by_numbers(main: Edition, version: Edition) -> Iterator[_Pair]:
    ours, theirs = _numbered(main), _numbered(version)
    return ((ours[key], element) for key, element in theirs.items() if key in ours)


def _numbered(edition: Edition) -> dict[_Citation, Element]:
    """Pages, lines and passages that the file numbers, where no two of a kind are cited alike."""
    cited: list[tuple[_Citation, Element]] = []
    page = ""
    for element in filter(edition.is_in_text, edition.transcript.marks):
        name, number = name_of(element), element.get("n", "").strip()
        # EpiDoc translates a stanza as a paragraph.
        unit = "lg" if element.get("rend") == "stanza" else _UNITS.get(name, name)
        if unit == "pb":
            page = number
        if number and (unit in ("pb", "lb") or name in BLOCKS):
            outer = [x.get("n", "") for x in element.iterancestors() if _is_within(edition, x)]
            path = {"pb": [], "lb": [page] if page else outer}.get(unit, outer)
            cited.append(((unit, number, *filter(None, path)), element))
    counts = Counter(key for key, _ in cited)
    return {key: element for key, element in cited if counts[key] == 1}


def _is_within(edition: Edition, outer: Element) -> bool:
    is_passage = name_of(outer) in BLOCKS and name_of(outer) != "surface"
    return is_passage and edition.is_in_text(outer) and outer not in edition.parts


def _by_place(main: Edition, version: Edition) -> Iterator[_Pair]:
    """One that follows each chapter or poem answers to the passage that it stands in, or after."""
    per_parent = Counter(each.getparent() for each in version.parts)
    for part in version.parts if len(version.parts) > 1 else ():
        parent = part.getparent()
        assert parent is not None
        before = (x for x in part.itersiblings("*", preceding=True) if main.is_in_text(x))
        if per_parent[parent] == 1 and parent in main.nodes:
            yield parent, part
        elif (original := next(before, None)) is not None:
            yield original, part
