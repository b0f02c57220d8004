"""Which of those in a title statement made the work, the translation, or only the file."""

import re
from collections.abc import Iterator
from functools import cached_property

from loaders.catalogue.description import Credit
from loaders.names import find_authority, name_key
from loaders.tei.edition import Edition
from loaders.tei.header import (
    canon_volume,
    in_header,
)
from loaders.tei.languages import is_latin, primary
from loaders.tei.markup import children, name_of
from loaders.tei.responsibility import NAMES, Responsibility, name_reader
from loaders.tei.wording import phrase
from loaders.tei.work_titles import WorkTitles
from loaders.terms import Level
from loaders.xml import Element
from ontology.namespaces import tkt

_BODY = re.compile(
    r"(?:館|大学|大學|研究[室所会班科]|センター|プロジェクト|機構|委員会|学会|文庫|会社|チーム)$"
    r"|(?i:\b(?:universit|librar|museum|institut|project|cent(?:re|er)\b|archive|team\b|society))"
)
# The language that a word for translating implies.
_TRANSLATED_INTO = (
    (re.compile("(?i)英語?訳|english transl\\w+|transl\\w+ into english"), "en"),
    (re.compile("(?i)(?:現代語|口語|日本語|和)訳|japanese transl\\w+"), "ja"),
)
_TRANSLATING = re.compile(r"(?i)(?:translat(?:ion|ed)(?: by)?|翻訳)\W*")
# Other duties in a title statement, such as 作成, 編集 and 校正, are as often the file's.
_OF_WORKS = re.compile(
    "(?i)著者?|作者|原[著作]者?|撰者?|画|絵師|[注註]釈?|author|illustrator|commentator"
)
_BYLINE = re.compile(r"(\w{1,3} \w{2,12}?)(?:重|奉詔)?([譯訳撰述造說説註注集編])")
_VOLUME_NUMBER = re.compile(r"(?i)(?:[巻卷]|vol\w*\.? ?)([0-9]{1,3})")


class Authorship:
    def __init__(self, edition: Edition, titles: WorkTitles, language: str) -> None:
        self.edition = edition
        self.language = language
        self._main = edition.parallel_to or edition
        self._titles = titles
        self._names = name_reader(edition.minter)

    @cached_property
    def _responsible(self) -> list[Responsibility]:
        statements = in_header(self.edition, "fileDesc/titleStmt")[:1]
        found = (x for each in statements for x in self._names.of(self.edition, each))
        return [each for each in found if each.element not in self.bylines]

    @cached_property
    def bylines(self) -> list[Element]:
        """CBETA gives a byline as the author, with dynasty and role."""
        authors = in_header(self.edition, "fileDesc/titleStmt/author")
        marked = (x for x in authors if children(x, *NAMES) or find_authority(x.get("key", "")))
        plain = [] if next(marked, None) is not None else authors
        return plain if plain and canon_volume(self._main) else []

    @property
    def named_in_bylines(self) -> list[Responsibility]:
        """Only from the plain form: a dynasty, the names, and one role."""
        found = []
        for element in self.bylines:
            if plain := _BYLINE.fullmatch(phrase(self.edition, element)):
                credits = self._names.in_words(f"{plain[1]}{plain[2]}")
                if all(each.roles and each.dynasty for each in credits):
                    found += [Responsibility(each, element) for each in credits]
        return found

    @cached_property
    def _of_source(self) -> list[Responsibility]:
        return (
            list(self._names.of(self.edition, self._titles.cited.element))
            if self._titles.cited
            else []
        )

    @cached_property
    def file_makers(self) -> list[Responsibility]:
        """The title statement's editors, and its authors who made only the file."""
        return [
            each
            for each in self._responsible
            if not _is_translator(each.credit)
            and (name_of(each.element) == "editor" or self._made_only_the_file(each))
        ]

    @cached_property
    def authors(self) -> list[Responsibility]:
        """With the other makers whom the title statement gives as authors."""
        own = [
            each
            for each in self._responsible
            if (name_of(each.element) == "author" or _OF_WORKS.fullmatch(self._duty(each.element)))
            and each not in self.file_makers
            and not _is_translator(each.credit)
        ]
        if own or self.bylines or not self._titles.cited or self._titles.cited.is_item:
            return own
        return [each for each in self._of_source if each.credit.level is Level.WORK]

    def _made_only_the_file(self, responsible: Responsibility) -> bool:
        credit, element = responsible
        if name_of(element) != "author":
            return False
        theirs = [x.credit.name for x in self._of_source if name_of(x.element) == "author"]
        if any(may_be_one(credit.name, each) for each in theirs):
            return False
        is_about_file = self._titles.file_title.names_the_file
        if children(element, "orgName") or _BODY.search(credit.name):
            issuers = map(name_key, self._issuers())
            return bool(is_about_file or theirs) or name_key(credit.name) in issuers
        staff = (x.credit.name for x in self._responsible if name_of(x.element) == "respStmt")
        scripts = {is_latin(each) for each in theirs}
        return bool(theirs) and (
            credit.name in staff or (is_about_file and scripts == {is_latin(credit.name)})
        )

    def _issuers(self) -> Iterator[str]:
        for name in ("publisher", "distributor", "authority"):
            for each in in_header(self.edition, f"fileDesc/publicationStmt/{name}"):
                yield phrase(self.edition, each)

    @cached_property
    def translators(self) -> list[Responsibility]:
        """Those of the whole expression."""
        has_translation = any(
            each.parallel_to is self._main and each.is_translation
            for each in self.edition.file.editions
        )
        if has_translation and not self.edition.is_translation:
            return []
        found = [each for each in self._responsible if self._translated_all(each)]
        if byline := self._titles.file_title.byline:
            assert self._titles.file_titles
            credit = Credit(byline[:-1], (self._names.role("translator"),))
            found.append(Responsibility(credit, self._titles.file_titles.elements[0]))
        if not found and self._titles.cited and not self._titles.cited.is_item:
            found = [each for each in self._of_source if _is_translator(each.credit)]
        return [self._as_translator(each) for each in found]

    def _translated_all(self, responsible: Responsibility) -> bool:
        if name_of(responsible.element) != "respStmt":
            return _is_translator(responsible.credit)
        words = self._duty(responsible.element)
        if any(pattern.search(words) for pattern, _ in _TRANSLATED_INTO):
            return False
        return _is_translator(responsible.credit) or bool(_TRANSLATING.fullmatch(words))

    @cached_property
    def team_translators(self) -> list[Responsibility]:
        """One header may serve all of a project's files, and say who translated which volumes."""
        found = []
        for each in self._responsible:
            for pattern, language in _TRANSLATED_INTO:
                if language == primary(self.language) and pattern.search(self._duty(each.element)):
                    notes = " ".join(
                        phrase(self.edition, x) for x in children(each.element, "note")
                    )
                    share = re.split(r"[)）]", pattern.split(notes)[-1])[0]
                    volumes = set(map(int, _VOLUME_NUMBER.findall(share)))
                    if not volumes or self._titles.volume_number in volumes:
                        found.append((not volumes, self._as_translator(each)))
        named = [each for is_general, each in found if not is_general]
        return named or [each for _, each in found]

    def _duty(self, statement: Element) -> str:
        return " ".join(phrase(self.edition, each) for each in children(statement, "resp"))

    def _as_translator(self, responsible: Responsibility) -> Responsibility:
        credit = responsible.credit._replace(roles=(self._names.role("translator"),))
        return responsible._replace(credit=credit)


def _is_translator(credit: Credit) -> bool:
    return any(role.is_a(tkt.translator) for role in credit.roles)


def may_be_one(name: str, other: str) -> bool:
    """Whether two forms have a word in common, as `Lessing, G. E.` and `Gotthold Lessing` have."""
    one, two = name_key(name), name_key(other)
    words = {each for each in one.split("-") if len(each) > 2}
    return one in two or two in one or not words.isdisjoint(two.split("-"))
