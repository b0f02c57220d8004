"""Which texts a file holds. A second version of the same words is a text of its own."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from loaders.tei.markup import DIVISIONS, ROOTS, children, find_all, language_of, name_of
from loaders.xml import Element

TRANSLATION = "translation"

_TRANSLATED = re.compile(
    r"(?i)(\w+[-_])?(translat(ion|ed)|traduction|traduzione|übersetzung)([-_]\w+)?"
    r"|(現代語?|口語|[和英漢])訳文?|[翻][訳譯]|[訳譯]文"
)
#: These can only be made from another version.
_DERIVED = re.compile(
    r"(?i).*(lemmati[sz]|normali[sz]|regulari[sz]|moderni[sz]|romani[sz]|tokeni[sz]|segmented).*"
    r"|kundoku|kakikudashi|yomikudashi|訓読文?|[書読訓]み?き?下し?文?"
)
#: These may as well be the only version.
_PRIMARY = re.compile("(?i)primary|original|source|原文|本文|白文|校訂(本?文)?|解釈本文")
_TRANSCRIBED = re.compile("(?i)transcription|transliteration|diplomatic|critical|翻[刻字]|釈文")
_PARATEXT = re.compile(
    "(?i).*(intro|pref|comment|note|descr|biblio|appar|summar|abstract|content|title|dedic).*"
    "|解[題説]|凡例|目[次録]|序文?|注釈?"
)
_HOLDERS = DIVISIONS - {"front", "body", "back", "group"} | {"p", "ab", "lg"}


class Version(NamedTuple):
    #: Its `TEI` element, or else its first part.
    root: Element
    #: The elements that hold its words.
    parts: list[Element]
    #: Beside a main text: what kind of version it is, and the root of that text.
    kind: str = ""
    original: Element | None = None


def versions_in(root: Element) -> Iterator[Version]:
    """Each main text, followed by its other versions."""
    if name_of(root) not in ROOTS:
        yield Version(root, [root])
        return
    members, texts = children(root, *ROOTS), children(root, "text")
    documents = children(root, "sourceDoc")
    divisions = [each for text in texts for each in find_all(text, "body/div")]
    is_edited = any(each.get("type") == "edition" for each in divisions)
    if is_edited or any(map(_has_text, texts)):
        yield from _editions(root, divisions) if is_edited else _interleaved(root, texts)
        for each in filter(_is_transcribed, documents):
            yield Version(each, [each], "transcription", root)
    elif texts or not members:
        yield Version(root, documents or texts)
    for member in members:
        yield from versions_in(member)


def _editions(root: Element, divisions: list[Element]) -> Iterator[Version]:
    """Where a division is marked as the edition, as in EpiDoc, the rest is the editor's."""
    editions: dict[str, list[Element]] = {}
    for each in divisions:
        if each.get("type") == "edition":
            # A subtype may as well name a book or a face, which is more of the same text.
            editions.setdefault(_kind(each.get("subtype", "")), []).append(each)
    filled = [kind for kind, parts in editions.items() if any(map(_has_text, parts))]
    main = min(filled or editions, key=_rank)
    yield Version(root, editions[main])
    for kind in (each for each in filled if each != main):
        yield Version(editions[kind][0], editions[kind], kind or "edition", root)
    for each in divisions:
        if (kind := _kind(each.get("type", ""))) and _has_text(each):
            yield Version(each, [each], kind, root)


def _interleaved(root: Element, texts: list[Element]) -> Iterator[Version]:
    """A version may follow the whole text, or each chapter or poem of it."""
    typed = (x for text in texts for x in text.iter(*(f"{{*}}{name}" for name in _HOLDERS)))
    parents = dict.fromkeys(x.getparent() for x in typed if _kind(x.get("type", "")))
    versions: dict[tuple[str, str | None], list[Element]] = {}
    apart: set[Element] = set()
    for parent in parents:
        assert parent is not None
        if parent not in apart and apart.isdisjoint(parent.iterancestors()):
            for kind, each in _beside_an_original(parent):
                versions.setdefault((kind, language_of(each)), []).append(each)
                apart.add(each)
    yield Version(root, [each for each in texts if each not in apart])
    yield from (Version(parts[0], parts, kind, root) for (kind, _), parts in versions.items())


def _beside_an_original(parent: Element) -> Iterator[tuple[str, Element]]:
    """A translation with only an introduction beside it is the main text itself."""
    kinds = {
        each: _kind(each.get("type", ""))
        for each in children(parent, *_HOLDERS)
        if not _PARATEXT.fullmatch(each.get("type", "")) and _has_text(each)
    }
    named = [each for each in kinds.values() if each]
    main = min(named, key=_rank, default="")
    if _rank(main) > _rank("transcription") and len(named) < len(kinds):
        main = ""
    language = next((language_of(each) for each, kind in kinds.items() if kind == main), None)
    for each, kind in kinds.items():
        if kind and (kind != main or (kind == TRANSLATION and language_of(each) != language)):
            yield kind, each


def _kind(word: str) -> str:
    """Empty unless the word names a version."""
    word = word.strip()
    if _TRANSLATED.fullmatch(word):
        return TRANSLATION
    return word if any(x.fullmatch(word) for x in (_DERIVED, _PRIMARY, _TRANSCRIBED)) else ""


def _rank(kind: str) -> int:
    """The least is the main text."""
    if not kind or _PRIMARY.fullmatch(kind):
        return 0
    return 1 if _TRANSCRIBED.fullmatch(kind) else 3 if kind == TRANSLATION else 2


def _has_text(element: Element) -> bool:
    return any(str(data).strip() for data in element.itertext())


def _is_transcribed(document: Element) -> bool:
    """A `sourceDoc` may only describe its surfaces."""
    places = document.iter("{*}surface", "{*}zone")
    return any(
        has_own_words(each) or any(map(_has_text, children(each, "line"))) for each in places
    )


def has_own_words(place: Element) -> bool:
    """Whether a surface or zone holds words that are in none of its lines or zones."""
    apart = ("line", "zone", "surface", "surfaceGrp", "desc", "label", "graphic", "figure", "note")
    inner = (x for x in place.iterchildren("*") if name_of(x) not in apart)
    own = (place.text, *(each.tail for each in place))
    return any(data and data.strip() for data in own) or any(map(_has_text, inner))
