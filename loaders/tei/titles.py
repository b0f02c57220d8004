"""The titles in a header, and how much of a file's title is its work's."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from loaders.catalogue.description import Title
from loaders.names import name_key
from loaders.tei.edition import Edition
from loaders.tei.forms import Form, main_form
from loaders.tei.languages import is_latin
from loaders.tei.markup import children, id_of, name_of
from loaders.tei.responsibility import is_name, name_reader
from loaders.tei.wording import has_own_words, phrase
from loaders.terms import Kind
from loaders.xml import Element

_LONGEST_ANALYSED = 300
# What a template or a whole project puts where a work's title should be.
_NO_TITLE = re.compile(
    r"(?i)(title|untitled|no title|unknown|tbd|tei( file| document)?)?\W*"
    r"|[無无]題|タイトル|[題書]名"
    r"|(this (file|text|document)|part of)\b.*"
)
_QUOTED = re.compile(r"[^『』《》]{0,12}[『《]([^『』《》]+)[』》]")
_DIGITAL = r"(?:digital|electronic|online|machine[- ]readable|TEI(?:[/ -]XML)?|XML)"
_RENDERING = r"(?:edition|version|text|transcription|file|encoding|resource)"
_FILE_WORDS = re.compile(
    rf"(?i)^(?:an? |the )?{_DIGITAL} (?:\w+ )?{_RENDERING} of "
    rf"|[\s:,.;(\[–—-]+(?:an? |the )?(?:\w+ )??{_DIGITAL} (?:\w+ )?{_RENDERING}[)\].]?$"
    r"|[\s:：・（(\[［【]*(?:(?:電子|デジタル|數位|数字|TEI(?:[/ ]?XML)?|XML)化?"
    r"(?:版|テ[キク]スト|翻刻|本文|データ|ファイル)+|(?:翻刻|本文)?(?:テ[キク]スト)?(?:データ|ファイル)"
    r"|翻刻(?:テ[キク]スト|本文)?)[)）\]］】]?$"
    # The file's own name, run on to the title.
    r"|(?<=[^\x00-\u2fff]) ?[A-Za-z0-9]+_[A-Za-z0-9_,.-]+$"
)
_NUMERAL = "[0-9０-９〇一二三四五六七八九十百廿卅]{1,5}"
_VOLUME = re.compile(
    rf"[\s・]*(?P<cjk>[巻卷](?:之|第|の)?(?:{_NUMERAL}|[上中下])|(?<=[\s・])(?:第?{_NUMERAL}|[上中下])"
    rf"[巻卷冊帖]|第{_NUMERAL}[巻卷冊帖])$"
    r"|[\s,.:;(]+(?P<latin>(?i:vol\.?|volume|band|tome) ?(?:\d{1,3}|[IVXL]{1,6}))[).]?$"
)
_JOINTS = re.compile("[・ 　]+")
_VOLUME_TYPES = re.compile(r"(?i)[巻卷冊帖]|vol(?:ume)?|juan|fascicle|scroll|book")


class Titles(NamedTuple):
    main: Title
    others: tuple[Title, ...]
    elements: tuple[Element, ...]

    @property
    def of_work(self) -> str:
        """Without the name of the copy or of its editor: 延喜式, for 土御門本『延喜式』."""
        quoted = _QUOTED.fullmatch(self.main.text)
        return quoted[1] if quoted else self.main.text


class FileTitle(NamedTuple):
    """A file's title, taken apart."""

    work: str
    volume: str = ""
    #: The words that name a translator: 与謝野晶子訳.
    byline: str = ""
    #: Whether it has words such as "a digital edition".
    names_the_file: bool = False


def titles_in(edition: Edition, elements: Sequence[Element]) -> Titles | None:
    """`title` elements as the titles of one thing."""
    forms = [
        Form(text, each)
        for outer in elements
        for each in _alternatives(outer)
        if is_name(text := phrase(edition, each)) and not _NO_TITLE.fullmatch(text)
    ]
    # A work's own title comes before that of what it is in.
    own = [x for x in forms if x.element.get("level") not in ("s", "j") and x.kind != "collection"]
    if not (forms := own or forms):
        return None
    main = main_form(forms)
    readings = tuple(each.text for each in forms if each is not main and each.is_reading_of(main))
    others = tuple(
        _other_title(edition, each) for each in forms if each.text not in (main.text, *readings)
    )
    return Titles(Title(main.text, readings=readings), others, tuple(x.element for x in forms))


def is_same_title(one: str, other: str) -> bool:
    """One may go on with a subtitle."""
    short, long = sorted((name_key(one), name_key(other)), key=len)
    return short == long or (len(short) > 1 and long.startswith(f"{short}-"))


def analyse(title: str, of_sources: Sequence[str]) -> FileTitle:
    """`of_sources` are the titles that the file's sources have."""
    if len(title) > _LONGEST_ANALYSED or title in of_sources:
        return FileTitle(title)
    work = title
    while (shorter := _FILE_WORDS.sub("", work, count=1).strip()) and shorter != work:
        work = shorter
    names_the_file = work != title
    if quoted := _QUOTED.fullmatch(work):
        work = quoted[1]
    for known in of_sources:
        rest = work.removeprefix(known)
        if rest != work and not is_latin(known) and _JOINTS.match(rest):
            pieces = list(filter(None, _JOINTS.split(rest)))
            byline = pieces.pop() if pieces and _is_byline(pieces[-1]) else ""
            return FileTitle(known, " ".join(pieces), byline, names_the_file)
    if (volume := _VOLUME.search(work)) and volume.start():
        return FileTitle(
            work[: volume.start()], volume["cjk"] or volume["latin"], "", names_the_file
        )
    return FileTitle(work, names_the_file=names_the_file)


def volume_in_text(edition: Edition) -> str:
    """The volume or fascicle that the text is, where the markup shows that it is only that."""
    fascicles = [x.get("n", "") for x in edition.elements("milestone") if x.get("unit") == "juan"]
    if numbers := [int(each) for each in fascicles if re.fullmatch("[0-9]{1,4}", each)]:
        extents = [x for x in edition.elements("extent") if _parent_name(x) == "fileDesc"]
        whole = extents and phrase(edition, extents[0]) == f"{len(numbers)}卷"
        if whole or (not extents and numbers[0] == 1):
            return ""
        return f"卷{numbers[0]}" if len(numbers) == 1 else f"卷{numbers[0]}–{numbers[-1]}"
    bodies = [body for part in edition.parts for body in children(part, "body")]
    divisions = [each for body in bodies for each in children(body, "div", "div1")]
    if len(divisions) != 1 or not _VOLUME_TYPES.fullmatch(kind := divisions[0].get("type", "")):
        return ""
    in_id = re.fullmatch(r"\D+0*([0-9]{1,3})", id_of(divisions[0]) or "")
    number = divisions[0].get("n", "").strip() or (in_id[1] if in_id else "")
    if not re.fullmatch(f"{_NUMERAL}|[IVXL]+|[上中下]", number):
        return number
    return f"{kind} {number}" if kind.isascii() else f"{kind}{number}"


def _parent_name(element: Element) -> str:
    parent = element.getparent()
    return "" if parent is None else name_of(parent)


def _alternatives(title: Element) -> list[Element]:
    inner = children(title, "title")
    return inner if inner and not has_own_words(title) else [title]


def _other_title(edition: Edition, form: Form) -> Title:
    word = {"sub": "subtitle", "alt": "alternative title", "uniform": "uniform title"}.get(
        form.kind, form.kind
    )
    find = name_reader(edition.minter).lexicon.vocabulary.find
    kind = find(Kind.TITLE, word) if len(word) > 1 else None
    return Title(form.text, (kind,) if kind else ())


def _is_byline(words: str) -> bool:
    return len(words) > 2 and words.endswith(("訳", "譯")) and not words.endswith(("語訳", "英訳"))
