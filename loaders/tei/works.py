"""Which work a text gives, in whose wording, and how to tell the text from its siblings."""

from collections.abc import Iterator
from functools import cached_property

from loaders.catalogue.wemi import Wemi
from loaders.names import display_name, name_key
from loaders.tei import former_uris
from loaders.tei.authorship import Authorship
from loaders.tei.edition import Edition
from loaders.tei.header import (
    canon_volume,
    in_header,
    language_in_file_name,
    language_of_text,
)
from loaders.tei.languages import EAST_ASIAN, is_latin, language_name, language_tag, primary
from loaders.tei.markup import find_all
from loaders.tei.responsibility import Responsibility
from loaders.tei.wording import address, phrase
from loaders.tei.work_titles import WorkTitles
from ontology.minting import child, digest
from ontology.nodes import Node

_MOST_TRANSLATORS_SHOWN = 2


class TextIdentity:
    """What the header says that one text is."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        #: The text that this one is a version of, or itself.
        self._main = edition.parallel_to or edition
        self.language = language_of_text(edition)
        self.titles = WorkTitles(edition)
        self.people = Authorship(edition, self.titles, self.language)
        self.canon_number = self.titles.canon_number

    @cached_property
    def differs_from_source(self) -> bool:
        """Whether it is plainly in another language than the book that the header describes."""
        edition, language = self.edition, primary(self.language)
        if edition.is_translation or self.people.team_translators:
            return True
        stated = (
            x for each in self.titles.manuscripts for x in find_all(each, "msContents//textLang")
        )
        theirs = {primary(language_tag(each.get("mainLang"))) for each in stated} - {""}
        if theirs and language != "und":
            return language not in theirs and not (
                language in EAST_ASIAN and theirs & {*EAST_ASIAN}
            )
        return language == "en" and not is_latin(self.titles.title)

    @cached_property
    def label(self) -> str:
        """The text's: its title and volume, and then what else tells it from its siblings."""
        marks = [phrase(self.edition, each) for each in self.people.bylines]
        marks += self._marks([*self.people.translators, *self.people.team_translators])
        marks += [] if self.titles.volume else [self._copy_name()]
        return _qualified(f"{self.titles.title} {self.titles.volume}".strip(), marks)

    @cached_property
    def expression_label(self) -> str:
        """The same in the files of all its volumes."""
        return _qualified(self.titles.title, self._marks(self.people.translators))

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
        if len(sources := self.titles.manuscripts) != 1:
            return ""
        names, numbers = (
            [phrase(self.edition, each) for each in find_all(sources[0], f"msIdentifier/{name}")]
            for name in ("msName", "idno")
        )
        if not names or not self.titles.title or name_key(names[0]) in name_key(self.titles.title):
            return ""
        if not names[0].startswith(self.titles.title):
            return names[0]
        holders = find_all(sources[0], "msIdentifier/repository")
        return phrase(self.edition, holders[0]) if holders else next(iter(numbers), "")

    @cached_property
    def chain(self) -> Wemi:
        """By canon number, or else by what the header says; failing that, of this file alone."""
        edition, minter = self.edition, self.edition.minter
        key = self._released_key
        parts = self.titles.file_title
        if key and (parts.volume or parts.byline) and not self._given("work"):
            # The volumes of one work must have one key.
            makers = former_uris.first_words(edition, "titleStmt/author")
            key = former_uris.key_of(
                parts.work, *makers, parts.work, *former_uris.publishers(edition)
            )
        marks = [] if edition.is_translation or not edition.version else [edition.version]
        if self.people.translators and not self.canon_number:
            names = sorted(name_key(each.credit.name) for each in self.people.translators)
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
        return (
            self.chain.work
            if self._released_key and self.titles.file_title.names_the_file
            else None
        )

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


def _byline(translators: list[str]) -> str:
    shown = translators[:_MOST_TRANSLATORS_SHOWN]
    has_more = len(translators) > len(shown)
    if any(map(is_latin, shown)):
        return f"tr. {', '.join(shown)}{' et al.' * has_more}"
    return f"{'・'.join(shown)}{'ほか' * has_more}訳"
