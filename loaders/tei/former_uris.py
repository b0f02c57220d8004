"""The URIs that the first release minted from a header, which must go on answering.

What is here repeats that release's reading, faults included, so it must not be improved.
"""

import re
import unicodedata

from loaders import names
from loaders.tei.edition import Edition
from loaders.tei.header import (
    canon_number_of,
    declared_languages,
    in_header,
    language_by_script,
    own_language,
)
from loaders.tei.languages import EAST_ASIAN
from loaders.tei.markup import children, find_all, id_of, name_of
from loaders.xml import Element
from ontology.minting import digest
from ontology.nodes import Node

_NAMES = ("persName", "orgName", "placeName", "geogName", "settlement", "region", "country")
_SHELFMARKS = ("shelfmark", "callNumber", "請求記号", "請求番号")
_SERIES = re.compile(r"^.*, No\. \w+ (?=\S)")
_NO_TITLE = re.compile(
    r"(?i)(title|untitled|no title|unknown|tbd|tei( file| document)?)?\W*"
    r"|[無无]題|タイトル|[題書]名"
    r"|(this (file|text|document)|part of)\b.*"
)


def work_key(edition: Edition) -> str | None:
    """None in doubt: a curator can join two works, but cannot part texts that share a URI."""
    for idno in in_header(edition, "fileDesc//idno"):
        if idno.get("type") == "work" and (given := edition.words(idno)):
            return key_of(given)
    # A publisher says only who issued the file, so an author or a source must tell what it holds.
    subject = first_words(edition, "titleStmt/author", "sourceDesc//title")
    if not subject or _NO_TITLE.fullmatch(_title(edition)):
        return None
    titles = map(edition.words, in_header(edition, "fileDesc/titleStmt/title"))
    return key_of(*titles, *subject, *publishers(edition))


def key_of(*parts: str) -> str:
    return digest(*("".join(unicodedata.normalize("NFKC", x).split()) for x in parts))


def first_words(edition: Edition, *paths: str) -> list[str]:
    found = (each for path in paths for each in in_header(edition, f"fileDesc/{path}")[:1])
    return list(filter(None, map(edition.words, found)))


def publishers(edition: Edition) -> list[str]:
    return first_words(edition, "publicationStmt/publisher", "publicationStmt/distributor")


def language(edition: Edition) -> str:
    """As it stands in the key of an expression."""
    inherited, used = declared_languages(edition)
    by_script = "" if inherited.startswith(EAST_ASIAN) else language_by_script(edition)
    return (own_language(edition) or by_script or inherited or used or "und").lower()


def holder_and_shelfmark(edition: Edition, description: Element) -> tuple[str, str]:
    """As they stand in the key of a copy."""
    paths = ("msIdentifier/repository", "msIdentifier/institution")
    holders = [each for path in paths for each in find_all(description, path)]
    numbers = find_all(description, "msIdentifier/idno")
    numbers.sort(key=lambda each: each.get("type") not in _SHELFMARKS)
    holder, shelfmark = (next(filter(None, map(edition.words, x)), "") for x in (holders, numbers))
    return holder, shelfmark


def authority(edition: Edition, element: Element) -> str:
    """Whatever on an element may be an authority's id."""
    values = [element.get(name, "") for name in ("key", "ref", "sameAs", "corresp")]
    for idno in children(element, "idno"):
        words = edition.words(idno)
        values += [words, f"{idno.get('type', '').lower()}:{words}"]
    values += [each.get("ref", "") for each in children(element, *_NAMES)]
    return " ".join(values).replace("#", " ")


def agent_or_place(edition: Edition, element: Element, *, is_place: bool) -> Node | None:
    """That of a title statement's `author`, an `origPlace`, or an entry of a list."""
    if inner := children(element, *_NAMES, "name"):
        name = edition.words(inner[0])
    elif name_of(element) in ("person", "personGrp", "org", "place"):
        name = id_of(element) or ""
    else:
        name = edition.words(element)
    mint = names.place if is_place else names.agent
    return mint(edition.minter, name, authority(edition, element)).node if name else None


def _title(edition: Edition) -> str:
    titles = []
    for each in in_header(edition, "fileDesc/titleStmt/title"):
        inner = children(each, "title")
        titles += inner if inner and not (each.text or "").strip() else [each]
    titles.sort(key=lambda each: (each.get("level") == "s", each.get("type") == "sub"))
    title = next(filter(None, map(edition.words, titles)), "")
    return _SERIES.sub("", title) if canon_number_of(edition) else title
