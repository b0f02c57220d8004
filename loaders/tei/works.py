"""Which work a text gives, in whose wording, and how to tell the text from its siblings."""

import re
from collections.abc import Iterator
from functools import cached_property

from loaders.catalogue.description import Credit, Title
from loaders.catalogue.wemi import Wemi
from loaders.dates.words import fold, number
from loaders.names import display_name, find_authority, name_key
from loaders.tei import former_uris
from loaders.tei.edition import Edition
from loaders.tei.header import (
    canon_number_of,
    canon_volume,
    in_header,
    language_in_file_name,
    language_of_text,
)
from loaders.tei.languages import EAST_ASIAN, is_latin, language_name, language_tag, primary
from loaders.tei.markup import children, find_all, name_of
from loaders.tei.responsibility import NAMES, Responsibility, name_reader
from loaders.tei.sources import Cited, cited_works, manuscripts
from loaders.tei.titles import FileTitle, analyse, is_same_title, titles_in, volume_in_text
from loaders.tei.wording import address, phrase
from loaders.terms import Level
from loaders.xml import Element
from ontology.minting import child, digest
from ontology.namespaces import tkt
from ontology.nodes import Node

_SERIES = re.compile(r"^.*, No\. \w+ (?=\S)")
_NUMBER = re.compile("[0-9]{1,4}|[一二三四五六七八九十百廿卅]{1,5}")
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
_VOLUME_NUMBER = re.compile(r"(?i)(?:[巻卷]|vol\w*\.? ?)([0-9]{1,3})")
_MOST_TRANSLATORS_SHOWN = 2
_LONGEST_HEADING = 80


class TextIdentity:
    """What the header says that one text is."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        #: The text that this one is a version of, or itself.
        self._main = edition.parallel_to or edition
        self._names = name_reader(edition.minter)
        self.canon_number = canon_number_of(self._main)
        self.language = language_of_text(edition)
        self.file_titles = titles_in(edition, in_header(edition, "fileDesc/titleStmt/title"))
        self._cited = cited_works(edition)

    # Titles

    @cached_property
    def file_title(self) -> FileTitle:
        """Its `work` is empty where the title only names a project or a shelfmark."""
        title = self.file_titles.main.text if self.file_titles else ""
        if self.canon_number:
            return FileTitle(_SERIES.sub("", title))
        parts = analyse(title, [each.titles.of_work for each in self._cited])
        marks = (
            x for each in manuscripts(self.edition) for x in find_all(each, "msIdentifier/idno")
        )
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

    # Volumes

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

    # People

    @cached_property
    def _responsible(self) -> list[Responsibility]:
        statements = in_header(self.edition, "fileDesc/titleStmt")[:1]
        found = (x for each in statements for x in self._names.of(self.edition, each))
        return [each for each in found if each.element not in self.bylines]

    @cached_property
    def bylines(self) -> list[Element]:
        """CBETA gives a byline as the author, with dynasty and role. Its lists name the people."""
        authors = in_header(self.edition, "fileDesc/titleStmt/author")
        marked = (x for x in authors if children(x, *NAMES) or find_authority(x.get("key", "")))
        plain = [] if next(marked, None) is not None else authors
        return plain if plain and canon_volume(self._main) else []

    @cached_property
    def _of_source(self) -> list[Responsibility]:
        return list(self._names.of(self.edition, self.cited.element)) if self.cited else []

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
            if name_of(each.element) == "author"
            and each not in self.file_makers
            and not _is_translator(each.credit)
        ]
        if own or self.bylines or not self.cited or self.cited.is_item:
            return own
        return [each for each in self._of_source if each.credit.level is Level.WORK]

    def _made_only_the_file(self, responsible: Responsibility) -> bool:
        credit, element = responsible
        if name_of(element) != "author":
            return False
        theirs = [x.credit.name for x in self._of_source if name_of(x.element) == "author"]
        if any(may_be_one(credit.name, each) for each in theirs):
            return False
        is_about_file = self.file_title.names_the_file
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
        if byline := self.file_title.byline:
            assert self.file_titles
            credit = Credit(byline[:-1], (self._names.role("translator"),))
            found.append(Responsibility(credit, self.file_titles.elements[0]))
        if not found and self.cited and not self.cited.is_item:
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
                    if not volumes or self.volume_number in volumes:
                        found.append((not volumes, self._as_translator(each)))
        named = [each for is_general, each in found if not is_general]
        return named or [each for _, each in found]

    def _duty(self, statement: Element) -> str:
        return " ".join(phrase(self.edition, each) for each in children(statement, "resp"))

    def _as_translator(self, responsible: Responsibility) -> Responsibility:
        credit = responsible.credit._replace(roles=(self._names.role("translator"),))
        return responsible._replace(credit=credit)

    # Versions

    @cached_property
    def differs_from_source(self) -> bool:
        """Whether it is plainly in another language than the book that the header describes."""
        edition, language = self.edition, primary(self.language)
        if edition.is_translation or self.team_translators:
            return True
        stated = (
            x for each in manuscripts(edition) for x in find_all(each, "msContents//textLang")
        )
        theirs = {primary(language_tag(each.get("mainLang"))) for each in stated} - {""}
        if theirs and language != "und":
            return language not in theirs and not (
                language in EAST_ASIAN and theirs & {*EAST_ASIAN}
            )
        return language == "en" and not is_latin(self.title)

    @cached_property
    def label(self) -> str:
        """The text's: its title and volume, and then what else tells it from its siblings."""
        marks = [phrase(self.edition, each) for each in self.bylines]
        marks += self._marks([*self.translators, *self.team_translators])
        marks += [] if self.volume else [self._copy_name()]
        return _qualified(f"{self.title} {self.volume}".strip(), marks)

    @cached_property
    def expression_label(self) -> str:
        """The same in the files of all its volumes."""
        return _qualified(self.title, self._marks(self.translators))

    def _marks(self, translators: list[Responsibility]) -> list[str]:
        edition, marks = self.edition, []
        in_file_name = not self.canon_number and language_in_file_name(edition)
        if self.language != "und" and (self.differs_from_source or in_file_name):
            marks.append(language_name(self.language))
        if edition.version and not (edition.is_translation and marks):
            marks.append(edition.version)
        if translators:
            names = dict.fromkeys(display_name(each.credit.name) for each in translators)
            marks.append(_byline(list(names)))
        return marks

    def _copy_name(self) -> str:
        """That of a famous copy, by which its transcription is known."""
        if len(sources := manuscripts(self.edition)) != 1:
            return ""
        names, numbers = (
            [phrase(self.edition, each) for each in find_all(sources[0], f"msIdentifier/{name}")]
            for name in ("msName", "idno")
        )
        if not names or not self.title or name_key(names[0]) in name_key(self.title):
            return ""
        if not names[0].startswith(self.title):
            return names[0]
        holders = find_all(sources[0], "msIdentifier/repository")
        return phrase(self.edition, holders[0]) if holders else next(iter(numbers), "")

    # URIs

    @cached_property
    def chain(self) -> Wemi:
        """By canon number, or else by what the header says; failing that, of this file alone."""
        edition, minter = self.edition, self.edition.minter
        key = self._released_key
        parts = self.file_title
        if key and (parts.volume or parts.byline) and not self._given("work"):
            # The volumes of one work must have one key.
            makers = former_uris.first_words(edition, "titleStmt/author")
            key = former_uris.key_of(
                parts.work, *makers, parts.work, *former_uris.publishers(edition)
            )
        marks = [] if edition.is_translation or not edition.version else [edition.version]
        if self.translators and not self.canon_number:
            names = sorted(name_key(each.credit.name) for each in self.translators)
            marks.append(digest(*names, length=8))
        work, expression = self._mint(key, self.language.lower(), marks)
        own = f"<{minter.base}id/"
        for given in map(address, self._given("work")):
            work = given if given and given.startswith(f"{own}work/") else work
        for given in map(address, self._given("expression")):
            expression = given if given and given.startswith(f"{own}expression/") else expression
        return Wemi(edition.text, work, expression, None, None)

    @property
    def shared_work(self) -> Node | None:
        """The work, if other files can name it too."""
        return self.chain.work if self._released_key and self.file_title.names_the_file else None

    def former_uris(self) -> Iterator[tuple[Node, Node]]:
        """Each with the URI that replaces it."""
        edition, released = self.edition, former_uris.language(self.edition)
        if (edition.version and not edition.is_translation) or any(
            map(address, self._given("work"))
        ):
            return
        work, expression = self._mint(self._released_key, released, [])
        yield work, self.chain.work
        # Where the language was misread, the URI is still that of the texts in that language.
        if primary(language_tag(released)) in ("", primary(self.language)):
            yield expression, self.chain.expression

    @cached_property
    def _released_key(self) -> str | None:
        return former_uris.work_key(self._main)

    def _given(self, kind: str) -> list[str]:
        found = in_header(self.edition, "fileDesc//idno")
        return [phrase(self.edition, each) for each in found if each.get("type") == kind]

    def _mint(self, key: str | None, language: str, marks: list[str]) -> tuple[Node, Node]:
        edition, minter = self.edition, self.edition.minter
        if number := self.canon_number:
            is_original = language.startswith(("zh", "lzh")) or canon_volume(edition)
            keys = [number] if is_original and not edition.is_translation else [number, language]
            return minter.shared("work", number), minter.shared("expression", *keys, *marks)
        if key:
            expression = minter.shared("expression", "edited", key, language, *marks)
            return minter.shared("work", "edited", key), expression
        root = self._main.root
        owner = next(root.iterancestors("{*}TEI"), root)
        return child(edition.file.node(owner), "work", "1"), child(edition.text, "expression", "1")


def _qualified(title: str, marks: list[str]) -> str:
    within = ", ".join(filter(None, marks))
    return f"{title} ({within})" if within else title


def _is_translator(credit: Credit) -> bool:
    return any(role.is_a(tkt.translator) for role in credit.roles)


def may_be_one(name: str, other: str) -> bool:
    """Whether two forms have a word in common, as `Lessing, G. E.` and `Gotthold Lessing` have."""
    one, two = name_key(name), name_key(other)
    words = {each for each in one.split("-") if len(each) > 2}
    return one in two or two in one or not words.isdisjoint(two.split("-"))


def _byline(translators: list[str]) -> str:
    shown = translators[:_MOST_TRANSLATORS_SHOWN]
    has_more = len(translators) > len(shown)
    if any(map(is_latin, shown)):
        return f"tr. {', '.join(shown)}{' et al.' * has_more}"
    return f"{'・'.join(shown)}{'ほか' * has_more}訳"
