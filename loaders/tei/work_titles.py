"""Which title is the work's, and which volume of it a text is."""

import re
from collections.abc import Iterator
from functools import cached_property

from loaders.catalogue.description import Title
from loaders.dates.words import fold, number
from loaders.names import name_key
from loaders.tei.edition import Edition
from loaders.tei.header import (
    canon_number_of,
    in_header,
)
from loaders.tei.languages import is_latin
from loaders.tei.markup import find_all
from loaders.tei.sources import Cited, cited_works, manuscripts
from loaders.tei.titles import FileTitle, analyse, is_same_title, titles_in, volume_in_text
from loaders.tei.wording import phrase

_SERIES = re.compile(r"^.*, No\. \w+ (?=\S)")
_NUMBER = re.compile("[0-9]{1,4}|[一二三四五六七八九十百廿卅]{1,5}")
_LONGEST_HEADING = 80


class WorkTitles:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self._main = edition.parallel_to or edition
        self.canon_number = canon_number_of(self._main)
        self.file_titles = titles_in(edition, in_header(edition, "fileDesc/titleStmt/title"))
        #: The descriptions of the text's sources.
        self.manuscripts = manuscripts(edition)
        self._cited = cited_works(edition)

    @cached_property
    def file_title(self) -> FileTitle:
        """Its `work` is empty where the title only names a project or a shelfmark."""
        title = self.file_titles.main.text if self.file_titles else ""
        if self.canon_number:
            return FileTitle(_SERIES.sub("", title))
        parts = analyse(title, [each.titles.of_work for each in self._cited])
        marks = (x for each in self.manuscripts for x in find_all(each, "msIdentifier/idno"))
        keys = [name_key(phrase(self.edition, each)) for each in marks]
        own = name_key(parts.work)
        if self._sole_item and any(x and (own.endswith(x) or x.endswith(own)) for x in keys):
            return FileTitle("", names_the_file=True)
        return parts

    @cached_property
    def cited(self) -> Cited | None:
        """The source's description of this same work."""
        title = self.file_title.work
        for each in self._cited:
            forms = (each.titles.of_work, *each.titles.main.readings)
            if any(
                is_same_title(title, x) for x in (*forms, *(t.text for t in each.titles.others))
            ):
                return each
        if item := self._sole_item:
            theirs, own = name_key(item.titles.of_work), name_key(title)
            is_alike = theirs in own or own in theirs or is_latin(theirs) != is_latin(own)
            return item if is_alike or self.file_title.names_the_file else None
        return self._cited[0] if len(self._cited) == 1 and not title else None

    @cached_property
    def _sole_item(self) -> Cited | None:
        items = [each for each in self._cited if each.is_item]
        return items[0] if len(items) == 1 else None

    @cached_property
    def title(self) -> str:
        """The work's."""
        own, cited = self.file_title, self.cited
        if cited and not self.canon_number:
            theirs = cited.titles.of_work
            is_related = own.work and name_key(own.work) in name_key(theirs)
            if not own.work or (own.names_the_file and cited.is_item and not is_related):
                return theirs
        return own.work or self._first_heading() or self.edition.file.document.name

    def other_titles(self) -> Iterator[Title]:
        """Each once, and none that is about the file."""
        if self.canon_number:
            return
        groups = filter(None, (self.file_titles, self.cited and self.cited.titles))
        for title in dict.fromkeys(each for group in groups for each in group.others):
            if title.text != self.title and not analyse(f"x: {title.text}", ()).names_the_file:
                yield title

    def readings(self) -> list[str]:
        groups = filter(None, (self.file_titles, self.cited and self.cited.titles))
        return [x for each in groups if each.main.text == self.title for x in each.main.readings]

    def _first_heading(self) -> str:
        for head in self.edition.elements("head")[:1]:
            if self.edition.is_in_text(head) and self.edition.transcript.extent(head)[0] == 0:
                return phrase(self.edition, head)[:_LONGEST_HEADING]
        return ""

    @cached_property
    def volume(self) -> str:
        return self.file_title.volume or volume_in_text(self._main)

    @cached_property
    def volume_number(self) -> int | None:
        """Chapters that have only names are in the order of their files' numbers."""
        if numeral := _NUMBER.search(fold(self.volume)):
            is_name = len(self.volume) > len(numeral[0]) and not re.search(
                r"[巻卷冊帖編章第0-9]", fold(self.volume)
            )
            if not is_name:
                return number(numeral[0])
        in_name = re.fullmatch(r"\D*([0-9]{1,3})", self.edition.file.document.path.stem)
        return int(in_name[1]) if self.volume and in_name else None
