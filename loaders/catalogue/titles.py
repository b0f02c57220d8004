"""Reads the titles among a record's values, and the album or series that its notes name."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from loaders.catalogue.cells import REMEMBERED, UNPAIRED, parallel, qualifying
from loaders.catalogue.description import Description, Title, Whole
from loaders.catalogue.fields import Field, Fields, Value
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import (
    LONGEST_VALUE,
    is_east_asian,
    is_nothing,
    is_reading,
    split,
)
from loaders.contract import Report
from loaders.terms import Entry, Kind

_SEPARATORS = {Field.OTHER_TITLE: "|｜\n，", Field.CONTENTS: "|｜\n;；"}
_ON_TITLE = re.compile(r" ?[(（]([^()（）]+)[)）]$|[,，] ?([^,，]+)$")
_LIST_NUMBER = re.compile(r"^[0-9０-９]{1,2}[.．] ?(?=[^\x00-\x7f])")
_NUMBER = re.compile(r"[\W_]*\d[\d\W_]*")
_IDEOGRAPH = re.compile("[々㐀-鿿\uf900-\ufaff\U00020000-\U0003ffff]")
_KANA = re.compile("[ぁ-ヿｦ-ﾟ]")
_HANGUL = re.compile("[가-힣]")
_READING_AFTER = re.compile(r"(.+?) ?[(（]([^()（）]+)[)）]")
# ISBD ends an element with the mark that announces the next one.
_LAST_MARK = re.compile(r"(?: [/:;=]|(?<=[^\x00-\x7f])[/／]|[,;:،])$")
_FULL_STOP = re.compile(r"(?:(?<=[^\W\d_]{4})|(?<=[\])一-鿿]))\.$")
_RESPONSIBILITY = re.compile(r" / (?:(?:\w+ )?by .+|.{2,30}[著編撰訳画輯])$")

_WHOLE = re.compile(
    r"(?:本体の(?:書名|タイトル)|収録(?:資料|図書)名?|所収|(?P<series>叢書名|シリーズ名?|揃物名))"
    r" ?[:：] ?(?P<title>(?:[^\s|。]| (?![^\s:：]+[:：]))+)"
)
_ONE_OF = re.compile(
    r"(?:^|(?<=[|。\n]))(?P<title>[^|。、:：\n]{2,40}?)[ 　]全?\d+([枚図点冊])の(?:うち|内)の?\d+\2"
    r"|[「『](?P<quoted>[^「」『』]{2,40})[」』](?:の(?:うち|内)(?![^\s。|の])|に?所収)"
)
_NUMBER_IN_SERIES = re.compile(r" ?\((\d+)\)$| (第?\d+[輯集巻編冊]?)$")
_HAS_WHOLE = re.compile("本体の|収録|所収|叢書名|シリーズ|揃物名|のうち|の内")


class TitleReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._titles = lru_cache(REMEMBERED)(self._read)

    def entitle(self, book: Description, fields: Fields, line: int | None, report: Report) -> None:
        proper, uniform = self._all(fields[Field.TITLE]), self._all(fields[Field.UNIFORM_TITLE])
        other = self._all(fields[Field.OTHER_TITLE])
        if values := fields[Field.CONTENTS]:
            book.contents += self._all(values)
        if fields[Field.NOTE] or fields[Field.SERIES] or fields[Field.WHOLE]:
            book.wholes += self._wholes(fields)
        for value in fields[Field.TITLE] + fields[Field.OTHER_TITLE]:
            is_list = value.qualifiers and len(listed := self._titles(value)) > 1
            if is_list and qualifying(value, Field.READING) and not any(x.readings for x in listed):
                report.omit(line, UNPAIRED, value.text)
        if not (titles := proper + uniform + other):
            for value in fields[Field.TITLE]:
                report.warn(line, "a number is not read as a title", value.text)
            return
        # The same words in two columns have the readings of both.
        book.title = _with_readings(titles[0], titles)
        # Several uniform titles are those of several works, and name none of them alone.
        book.uniform_title = _with_readings(uniform[0], titles) if len(uniform) == 1 else None
        named = (book.title.text, (book.uniform_title or book.title).text)
        book.other_titles = [each for each in titles if each.kinds or each.text not in named]

    def _all(self, values: Sequence[Value]) -> tuple[Title, ...]:
        titles: tuple[Title, ...] = ()
        for value in values:
            titles += self._titles(value)
        return titles

    def _wholes(self, fields: Fields) -> Iterator[Whole]:
        for value in fields[Field.SERIES] + fields[Field.WHOLE]:
            number = " ".join(qualifying(value, Field.VOLUME))
            for title in self._titles(value):
                text, _, own = title.text.partition(" ; ")
                yield Whole(title._replace(text=text), number or own, value.field is Field.SERIES)
        for value in fields[Field.NOTE]:
            if _HAS_WHOLE.search(value.text):
                yield from _wholes_in(value.text)

    def _read(self, value: Value) -> tuple[Title, ...]:
        separators = _SEPARATORS.get(value.field, "|") if value.split is None else value.split
        texts = [" ".join(each.split()) for each in split(value.text, separators)]
        spelt: tuple[str, ...] = ()
        if len(texts) == 2 and not texts[1].isascii() and is_reading_of(texts[1], texts[0]):
            spelt = (texts.pop(),)
        readings = parallel(value, Field.READING, len(texts), separators)
        places = parallel(value, Field.TITLE_KIND, len(texts), separators)
        titles = []
        for written, reading, place in zip(texts, readings, places, strict=True):
            text, kinds, own_reading = self._title(written)
            kinds += tuple(kind for each in place for kind in self._kinds(each))
            if value.kind:
                kinds += (self._lexicon.entry(Kind.TITLE, value.kind),)
            tidied, last_reading = _tidied(text)
            found = reading or tuple(filter(None, (own_reading, last_reading, *spelt)))
            if not (is_number(tidied) or (tidied != value.text and is_nothing(tidied))):
                titles.append(Title(tidied, kinds, found, text if text != tidied else ""))
        return tuple(titles)

    def _title(self, text: str) -> tuple[str, tuple[Entry, ...], str]:
        """NIJL adds its reading and where it stands: 歳時記(さいじき),外・内."""
        added = len(text) <= LONGEST_VALUE and _ON_TITLE.search(text, 1)
        if not (added and is_east_asian(text) and (kinds := self._kinds(added[1] or added[2]))):
            return text, (), ""
        text, reading = _LIST_NUMBER.sub("", text[: added.start()]), ""
        while (last := _ON_TITLE.search(text, 1)) and is_reading(last[1] or ""):
            text, reading = text[: last.start()], last[1]
        return text, kinds, reading

    def _kinds(self, text: str) -> tuple[Entry, ...]:
        find = self._lexicon.vocabulary.find
        found = [find(Kind.TITLE, word) for word in split(text, "・,，、 ")]
        return tuple(filter(None, found)) if all(found) else ()


def is_number(text: str) -> bool:
    return len(text) < 40 and bool(_NUMBER.fullmatch(text))


def is_reading_of(reading: str, text: str) -> bool:
    """Whether it has the script and the length to spell out the text's characters."""
    ideographs = len(_IDEOGRAPH.findall(text))
    if not ideographs or _IDEOGRAPH.search(reading):
        return False
    if hangul := len(_HANGUL.findall(reading)):
        return abs(hangul - ideographs - len(_HANGUL.findall(text))) <= ideographs // 4
    letters = len(_KANA.findall(reading)) or sum(map(str.isalpha, reading)) // 2
    least = ideographs + len(_KANA.findall(text))
    return least <= letters <= 3 * ideographs + least


def _tidied(text: str) -> tuple[str, str]:
    """The title without a cataloguer's punctuation, and any reading that follows it."""
    if len(text) > LONGEST_VALUE or text.isalpha():
        return text, ""
    title = _FULL_STOP.sub("", _LAST_MARK.sub("", text).rstrip())
    title = _RESPONSIBILITY.sub("", title) or text
    if both := _READING_AFTER.fullmatch(title):
        # Katakana in parentheses may as well name what a picture shows.
        if not re.search("[A-Za-zァ-ヶ]", both[2]) and is_reading_of(both[2], both[1]):
            return both[1], both[2]
        if _HANGUL.search(both[1]) and is_reading_of(both[1], both[2]):
            return both[2], both[1]
    return title, ""


def _with_readings(title: Title, titles: Sequence[Title]) -> Title:
    if len(titles) == 1:
        return title
    alike = (reading for each in titles if each.text == title.text for reading in each.readings)
    return title._replace(readings=tuple(dict.fromkeys(alike)))


@lru_cache(1 << 10)
def _wholes_in(note: str) -> tuple[Whole, ...]:
    found = [(each["title"], bool(each["series"])) for each in _WHOLE.finditer(note)]
    found += [(x["title"] or x["quoted"], "所収" not in x[0]) for x in _ONE_OF.finditer(note)]
    wholes = []
    for text, is_series in found:
        # The number after an album's title tells it from other albums, not the sheet from others.
        number = _NUMBER_IN_SERIES.search(text) if is_series else None
        title = Title(text[: number.start()] if number else text.strip())
        wholes.append(Whole(title, (number[1] or number[2]) if number else "", is_series))
    return tuple(each for each in wholes if 0 < len(each.title.text) <= LONGEST_VALUE)
