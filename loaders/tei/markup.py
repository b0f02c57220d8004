"""What TEI's elements and attributes mean for a text.

Elements go by their local names, so that `cb:div`, `eaj:ruby` and P4 need no rules of their own.
"""

import re
from collections.abc import Container, Iterator
from functools import lru_cache

from loaders.xml import XML_ID, XML_LANG, Element


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


NAMESPACE = "http://www.tei-c.org/ns/1.0"
ROOTS = ("TEI", "teiCorpus", "TEI.2", "teiCorpus.2")
DIVISIONS = _names("div div0 div1 div2 div3 div4 div5 div6 div7 text group front body back")
#: Each starts on a new line of the base text, and is a passage.
BLOCKS = DIVISIONS | _names(
    """p ab head l lg sp speaker list item table row cell byline trailer opener closer dateline
    salute signed epigraph argument postscript titlePage titlePart docAuthor docImprint castList
    castItem castGroup entry def form u floatingText juan docNumber surface line"""
)
#: Statements about the text, or lists that it points into. They are never part of it.
STAND_OFF = _names(
    """teiHeader facsimile standOff listApp listWit listPerson listPlace listOrg listEvent listBibl
    listRelation listChange listNym listObject listAnnotation listTranspose linkGrp link join
    joinGrp alt altGrp spanGrp interp interpGrp timeline fs certainty precision respons index
    desc figDesc binaryObject msDesc witDetail wit mulu rp annotation undo redo"""
)
#: Words that stand beside the text.
ASIDES = _names("note rt del fw metamark gap")
#: Equivalents in another language, which CBETA may place at the foot of the page.
GLOSSES = ("t", "foreign")

_IN_LINE = re.compile(
    r"(?i)割[書注註り]|[双雙]行|[夾分][注註]|warich|warigaki|\binline|(double|two|three)[-_]?line"
)
_HEAD_NOTE = re.compile("(?i)[頭標][注註書]|[鼇鰲][頭头]|眉[批注]|首書|head[-_]?note")
_UPPER_MARGIN = re.compile("(?i)頭|上欄|欄上|(?<![a-z])(head|top|upper)")
_MARGIN = re.compile("(?i)margin|欄外")
# As the parts of ruby were written before TEI had elements for them.
_RUBY_PARTS = {
    **{name: name for name in ("ruby", "rb", "rt", "rp")},
    "furigana": "ruby",
    "furigana_body": "rb",
    "furigana_text": "rt",
}
# A pointer scheme, such as #range(a, b), may hold spaces and commas.
_WITH_SCHEMES = re.compile(r"""[^\s(]*#[\w-]+\((?:'[^']*'|[^'])*?\)(?=\s+[^\s,)(]*#|\s*$)|\S+""")
_LONGEST_SCHEMES = 2000
_SEPARATORS = re.compile(r"[\s,]+")


@lru_cache(maxsize=1024)
def _local(tag: object) -> str:
    """Empty for a comment or a processing instruction, whose tag is no string."""
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def name_of(element: Element) -> str:
    """The local name; for ruby written with `seg`, that of the element it stands for."""
    name = _local(element.tag)
    return _RUBY_PARTS.get(element.get("type", ""), name) if name in ("seg", "span") else name


def step_of(element: Element) -> str:
    """Its name in a URI. That of a `seg` follows its type only where the type is TEI's own word."""
    name = name_of(element)
    return name if name == element.get("type") else _local(element.tag)


def id_of(element: Element) -> str | None:
    id_ = element.get(XML_ID) or element.get("id")
    return (id_.strip() or None) if id_ else None


def attribute(element: Element, name: str) -> str:
    """An attribute's value in whatever namespace, or else the empty string."""
    for key in element.keys():  # noqa: SIM118 (an element iterates over its children)
        if _local(key) == name:
            return element.get(key, "").strip()
    return ""


def language_of(element: Element) -> str | None:
    return next(filter(None, (each.get(XML_LANG) for each in lineage(element))), None)


def lineage(element: Element) -> Iterator[Element]:
    """The element, then each that holds it."""
    yield element
    yield from element.iterancestors()


def enclosing(element: Element, names: Container[str]) -> Element | None:
    """The nearest element around this one with such a local name."""
    outer = element.getparent()
    while outer is not None and _local(outer.tag) not in names:
        outer = outer.getparent()
    return outer


def children(element: Element, *names: str) -> list[Element]:
    return [each for each in element if name_of(each) in names]


def find_all(element: Element | None, path: str) -> list[Element]:
    """The elements at a path of local names, in which `//` passes over any levels."""
    if element is None:
        return []
    return element.findall("./" + re.sub(r"\w+", r"{*}\g<0>", path))


def tokens(value: str | None) -> list[str]:
    """The pointers in an attribute. Some files join them with commas."""
    if not value:
        return []
    if "(" in value and len(value) <= _LONGEST_SCHEMES:
        return _WITH_SCHEMES.findall(value)
    if "," not in value:
        return [token for token in value.split() if token.strip("#")]
    parts = (_SEPARATORS.split(each) if each[0] == "#" else [each] for each in value.split())
    return [token.rstrip(",") for part in parts for token in part if token.strip("#,")]


def is_in_line(note: Element) -> bool:
    """Whether a note is written within the line, as warichū is, and so belongs to the text."""
    if _says_in_line(note.get("type"), note.get("place"), note.get("rend")):
        return True
    opens = (note.text or "").lstrip().startswith("〈")
    return opens and "".join(map(str, note.itertext())).rstrip().endswith("〉")


@lru_cache(maxsize=256)
def _says_in_line(*values: str | None) -> bool:
    return any(_IN_LINE.search(value) for value in values if value)


def is_warichu(element: Element) -> bool:
    """For an element, such as `seg` or `hi`, that is in the line anyway."""
    values = (element.get(name, "").replace("inline", "") for name in ("type", "rend"))
    return _says_in_line(*values)


def is_head_note(element: Element) -> bool:
    """Whether a note, a label or an apparatus entry gives words in the upper margin."""
    return _says_head_note(element.get("type", ""), element.get("place") or element.get("rend", ""))


@lru_cache(maxsize=256)
def _says_head_note(kind: str, position: str) -> bool:
    return bool(_HEAD_NOTE.search(f"{kind} {position}") or _UPPER_MARGIN.search(position))


def is_marginal(label: Element) -> bool:
    return is_head_note(label) or bool(_MARGIN.search(label.get("place") or label.get("rend", "")))


def is_at_foot(gloss: Element) -> bool:
    return attribute(gloss, "place") == "foot"
