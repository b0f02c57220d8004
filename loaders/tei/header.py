"""Where a text's header is, and what every reader of the text needs of it: canon and language."""

import re
from collections.abc import Iterator

from loaders.references import TaishoLine, parse_taisho
from loaders.tei.edition import Edition
from loaders.tei.languages import EAST_ASIAN, is_listed, language_tag, primary
from loaders.tei.markup import children, find_all, id_of, language_of
from loaders.xml import Element
from ontology.minting import canon_number

_CANON_TYPE = re.compile("(?i)taish|cbeta|sat|canon|大正")
# As CBETA writes a volume and a number in the ids of pages: T02.0100.0374a.
_DOTTED = re.compile(r"([A-Z])\.?(\d{2})\.(\d{4}[A-Za-z]?)\.\d{4}[a-z](?:\d\d)?")
_KANA = re.compile("[\u3041-\u30ff]")
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")
_ENGLISH = re.compile(r"\b(?:the|and|of|with|that|which)\b")
# In English prose, one word in eight is among those.
_WORDS_TO_ONE_ENGLISH = 16
_SAMPLED_CHARACTERS = 20_000
_LANGUAGE_SUFFIX = re.compile(r".+[_.-]([a-z]{2,3})")


def in_header(edition: Edition, path: str) -> list[Element]:
    """The elements at a path in the nearest header that has any."""
    return next(filter(None, (find_all(header, path) for header in edition.headers)), [])


def canon_volume(edition: Edition) -> TaishoLine | None:
    """The canon, volume and number that the text's line numbers belong to."""
    for name in _identifiers(edition):
        if span := parse_taisho(f"{name}_p0001a01"):
            return span.first
    for each in (*edition.elements("pb")[:1], *edition.elements("anchor")[:1]):
        for label in (id_of(each), each.get("n")):
            if dotted := _DOTTED.fullmatch(label or ""):
                return TaishoLine(dotted[1], int(dotted[2]), dotted[3], "")
    return None


def canon_number_of(edition: Edition) -> str | None:
    first = next((each.get("n") or id_of(each) for each in edition.elements("lb")), None)
    span = parse_taisho(first or "")
    numbers = filter(None, map(canon_number, _identifiers(edition)))
    return next(numbers, span.first.work if span else None)


def _identifiers(edition: Edition) -> Iterator[str]:
    """What may be canon numbers. An id such as AB0001 is too common to be taken for one."""
    own = id_of(edition.root) or ""
    if re.match(r"T\d|[A-Z]+\d+n", own):
        yield own
    for each in in_header(edition, "fileDesc//idno"):
        if _CANON_TYPE.match(each.get("type", "")):
            yield edition.words(each)


def has_work(edition: Edition) -> bool:
    """False for a file that holds only a header, or only links between other files."""
    return bool(edition.transcript.text or edition.elements("app"))


def language_of_text(edition: Edition) -> str:
    """The first that is declared and fits the text's script; failing that, by the script alone."""
    if own := language_tag(own_language(edition)):
        return own
    by_script = language_by_script(edition)
    candidates = [*map(language_tag, declared_languages(edition)), language_in_file_name(edition)]
    for tag in filter(None, candidates):
        if not by_script or primary(tag) in EAST_ASIAN:
            return tag
    return by_script or ("en" if _is_english(edition) else "und")


def own_language(edition: Edition) -> str:
    """As declared on the text itself: the root's is often the header's."""
    part = _first_part(edition)
    holders = (*children(part, "body"), part, *part.iterancestors("{*}body", "{*}text"))
    of_root = language_of(edition.root) if edition.parallel_to is None else None
    if edition.parallel_to is not None:
        of_root = language_of(edition.parallel_to.root)
    return next((tag for tag in map(language_of, holders) if tag and tag != of_root), "")


def declared_languages(edition: Edition) -> tuple[str, str]:
    """The one that the text inherits, and the header's only one."""
    used = [each.get("ident", "") for each in in_header(edition, "profileDesc/langUsage/language")]
    return language_of(_first_part(edition)) or "", used[0] if len(used) == 1 else ""


def language_by_script(edition: Edition) -> str:
    sample = edition.transcript.text[:_SAMPLED_CHARACTERS]
    kana, han = len(_KANA.findall(sample)), len(_HAN.findall(sample))
    if 2 * (kana + han) <= len(sample):
        return ""
    return "ja" if kana * 10 > han else "lzh"


def language_in_file_name(edition: Edition) -> str:
    """Projects that keep translations beside a text name them so: `v39_en.xml`."""
    suffix = _LANGUAGE_SUFFIX.fullmatch(edition.file.document.path.stem)
    tag = language_tag(suffix[1]) if suffix else ""
    # These are also common abbreviations.
    return tag if is_listed(tag) and tag not in ("id", "tr", "pt", "th") else ""


def _first_part(edition: Edition) -> Element:
    return edition.parts[0] if edition.parts else edition.root


def _is_english(edition: Edition) -> bool:
    sample = edition.transcript.text[:_SAMPLED_CHARACTERS]
    found = len(_ENGLISH.findall(sample))
    return found > 4 and found * _WORDS_TO_ONE_ENGLISH > len(sample.split())
