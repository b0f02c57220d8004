"""Reads the titles in a row's columns."""

import re
from functools import lru_cache

from loaders.catalogue.cells import REMEMBERED, parallel, qualifying
from loaders.catalogue.description import Description, Title, Whole
from loaders.catalogue.fields import Field, Fields, Value
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import LONGEST_VALUE, is_east_asian, is_reading, split
from loaders.terms import Entry, Kind

_SEPARATORS = {Field.OTHER_TITLE: "|｜\n，", Field.CONTENTS: "|｜\n;；"}
_ON_TITLE = re.compile(r" ?[(（]([^()（）]+)[)）]$|[,，] ?([^,，]+)$")
_LIST_NUMBER = re.compile(r"^[0-9０-９]{1,2}[.．] ?(?=[^\x00-\x7f])")


class TitleReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._titles = lru_cache(REMEMBERED)(self._read)

    def entitle(self, book: Description, fields: Fields) -> None:
        proper, uniform, other, book.contents = (
            [title for value in fields[field] for title in self._titles(value)]
            for field in (Field.TITLE, Field.UNIFORM_TITLE, Field.OTHER_TITLE, Field.CONTENTS)
        )
        for value in fields[Field.SERIES] + fields[Field.WHOLE]:
            number = " ".join(qualifying(value, Field.VOLUME))
            is_series = value.field is Field.SERIES
            book.wholes += (Whole(title, number, is_series) for title in self._titles(value))
        if not (titles := proper + uniform + other):
            return
        book.title = titles[0]
        # Several uniform titles are those of several works, and name none of them alone.
        book.uniform_title = uniform[0] if len(uniform) == 1 else None
        named = (book.title.text, (book.uniform_title or book.title).text)
        book.other_titles = [each for each in titles if each.kinds or each.text not in named]

    def _read(self, value: Value) -> tuple[Title, ...]:
        separators = _SEPARATORS.get(value.field, "|") if value.split is None else value.split
        texts = split(value.text, separators)
        readings = parallel(value, Field.READING, len(texts), separators)
        places = parallel(value, Field.TITLE_KIND, len(texts), separators)
        titles = []
        for written, reading, place in zip(texts, readings, places, strict=True):
            text, kinds, own_reading = self._title(" ".join(written.split()))
            kinds += tuple(kind for each in place for kind in self._kinds(each))
            if value.kind:
                kinds += (self._lexicon.entry(Kind.TITLE, value.kind),)
            titles.append(Title(text, kinds, reading or tuple(filter(None, [own_reading]))))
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
