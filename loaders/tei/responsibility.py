"""The people that a header names, and their roles: `author`, `editor`, `respStmt` and names."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.credits import CreditReader
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import is_nothing, split
from loaders.tei.edition import Edition
from loaders.tei.forms import Form, main_form
from loaders.tei.languages import EAST_ASIAN, is_latin, primary
from loaders.tei.markup import children, name_of, tokens
from loaders.tei.wording import has_own_words, phrase
from loaders.terms import Entry, Kind, Vocabulary
from loaders.xml import XML_LANG, Element
from ontology.minting import Minter
from ontology.namespaces import tkt

NAMES = ("persName", "orgName", "name")
#: What may stand within a name's element, and is no part of the name.
BESIDE_NAME = (
    *("note", "idno", "address", "ptr", "affiliation", "settlement", "country", "abbr"),
    *("birth", "death", "floruit", "date", "certainty", "resp", "bibl", "desc"),
)
DECLARATIONS = ("person", "personGrp", "org")

_NO_NAME = re.compile(
    r"(?i)\W*(?:(?:information )?not (?:available|known|given|stated)|n/a|none|no author|various"
    r"|(?:author )?unknown(?: author)?|anonym\w*|unbekannt|inconnu|tbd|todo|x+|読人しらず)\W*"
)
_ASIDE = re.compile(r"(.+?) ?[(（]([^()（）]{2,8})[)）]")
_VIAF_KEY = re.compile(r"\D*(\d+)")
_EDITOR = re.compile(r"(?i)(?:.*[/#:])?(?:edt|ed\.?|editor|edited by):?")
_LONGEST_ROLE = 60


class Responsibility(NamedTuple):
    """A credit, and the element that gives it."""

    credit: Credit
    element: Element


class NameReader:
    def __init__(self, minter: Minter) -> None:
        self.lexicon = Lexicon(_shipped(), minter)
        self._credits = CreditReader(self.lexicon)

    def role(self, word: str) -> Entry:
        return self.lexicon.entry(Kind.ROLE, word)

    def listed_roles(self, words: str) -> tuple[Entry, ...]:
        """An editor prepares a text, though a catalogue's 編 compiles a work."""
        words = words.strip(" :：.#")
        if _EDITOR.fullmatch(words):
            return (self.lexicon.vocabulary[tkt.scholarlyEditor],)
        return tuple(filter(self.lexicon.is_listed, self._credits.roles(words)))

    def roles_in(self, element: Element) -> tuple[Entry, ...]:
        """By `@role`, in which a word that no list has is a role as it stands."""
        written = element.get("role", "").strip()
        if whole := self.listed_roles(written) if written else ():
            return whole
        listed = tuple(role for word in tokens(written) for role in self.listed_roles(word))
        return listed or self._unlisted(written)

    def of(self, edition: Edition, holder: Element) -> Iterator[Responsibility]:
        """All whom the children of a `titleStmt`, `msItem` or `bibl` make responsible."""
        for each in children(holder, "author", "docAuthor", "editor", "respStmt"):
            for credit in self.credits(edition, each):
                yield Responsibility(credit, each)

    def credits(self, edition: Edition, element: Element) -> list[Credit]:
        """None for 不明 and the like."""
        name = name_of(element)
        roles = self._stated_roles(edition, element)
        default = {"author": "author", "docAuthor": "author", "editor": "editor"}.get(name, name)
        credits = []
        people = _people(edition, element)
        for forms in people:
            holders = [element] * (len(people) == 1) + [each.element for each in forms]
            own = tuple(role for each in forms for role in self.roles_in(each.element))
            for credit in self._read(edition, holders, forms, bare=bool(own or roles)):
                found = own or roles or credit.roles
                if not found and default in ("author", "editor", "publisher"):
                    found = self.listed_roles(default)
                credits.append(credit._replace(roles=tuple(dict.fromkeys(found))))
        return credits

    def in_words(self, byline: str) -> list[Credit]:
        return self._credits.read(byline, None, bare=False)

    def _stated_roles(self, edition: Edition, element: Element) -> tuple[Entry, ...]:
        if name_of(element) != "respStmt":
            return self.roles_in(element)
        roles: list[Entry] = []
        for resp in children(element, "resp"):
            words = phrase(edition, resp)
            codes = (resp.get(name, "") for name in ("key", "ref"))
            listed = (self.listed_roles(each) for each in (words, *codes) if each)
            roles += next((each for each in listed if each), self._unlisted(words))
        return tuple(roles)

    def _unlisted(self, words: str) -> tuple[Entry, ...]:
        words = words.strip(" :：.#")
        return (self.role(words),) if 0 < len(words) <= _LONGEST_ROLE else ()

    def _read(
        self, edition: Edition, elements: list[Element], forms: Sequence[Form], *, bare: bool
    ) -> list[Credit]:
        """`elements` are those whose attributes are about this name."""
        main = main_form(forms)
        text, roles = self._without_aside(main.text.lstrip(">"))
        places, text = self._without_place(text)
        if primary(main.language) in EAST_ASIAN:
            text = _bare_reading(text)
        # Too many given names end in 作 for it to be a role within a marked name.
        found = self._credits.read(text, None, bare=bare or text.endswith("作"))
        for message, detail in (warning for each in found for warning in each.warnings):
            edition.warn(main.element, message, detail)
        found = [each for each in found if is_name(each.name)]
        is_doubtful = any(each.get("cert") in ("low", "medium") for each in elements)
        found = [
            each._replace(
                roles=each.roles or roles, places=places, doubtful=each.doubtful or is_doubtful
            )
            for each in found
        ]
        if len(found) != 1:
            return found
        others = [each for each in forms if each.text != main.text]
        readings = [each.text for each in others if each.is_reading_of(main)]
        aliases = [each.text for each in others if each.text not in readings]
        ids = [*(authorities(edition, each) for each in elements), found[0].authority or ""]
        return [
            found[0]._replace(
                readings=(*found[0].readings, *map(_bare_reading, readings)),
                aliases=(*found[0].aliases, *aliases),
                authority=" ".join(ids).strip() or None,
            )
        ]

    def _without_aside(self, text: str) -> tuple[str, tuple[Entry, ...]]:
        """A role in the cataloguer's own words begins with a listed one: 某（書写主宰）."""
        aside = _ASIDE.fullmatch(text)
        if aside and not is_latin(aside[2]) and (roles := self.listed_roles(aside[2][:2])):
            return aside[1], self.listed_roles(aside[2]) or roles
        return text, ()

    def _without_place(self, text: str) -> tuple[tuple[str, ...], str]:
        """An imprint's town before a name: 江戸、須原屋茂兵衛."""
        first, *rest = split(text, "、，") or [""]
        if rest and self.lexicon.is_place(first):
            return (first,), "、".join(rest)
        return (), text


@lru_cache(maxsize=8)
def name_reader(minter: Minter) -> NameReader:
    return NameReader(minter)


@lru_cache(maxsize=1)
def _shipped() -> Vocabulary:
    """A site's own lists are not used, or each change to one would read every edition again."""
    return Vocabulary()


def is_name(text: str) -> bool:
    return bool(text) and not is_nothing(text) and not _NO_NAME.fullmatch(text)


def authorities(edition: Edition, element: Element) -> str:
    """Whatever on an element may be an authority's id, with spaces between."""
    values = [element.get(name, "") for name in ("key", "ref", "sameAs", "corresp")]
    if element.get("source", "").upper() == "VIAF" and (number := _VIAF_KEY.fullmatch(values[0])):
        values.append(f"viaf:{number[1]}")
    for idno in children(element, "idno"):
        words = phrase(edition, idno)
        values += [words, f"{idno.get('type', '').lower()}:{words}"]
    return " ".join(values).replace("#", " ")


def _people(edition: Edition, element: Element) -> list[list[Form]]:
    """The forms of each name. Those of one person differ in script, language or type."""
    inner = children(element, *NAMES)
    is_statement = name_of(element) == "respStmt"
    if not is_statement and children(element, "persName"):
        inner = [each for each in inner if name_of(each) != "orgName"]  # An affiliation.
    if name_of(element) in NAMES and has_own_words(element):
        inner = []
    people: list[list[Form]] = []
    for each in inner or ([] if is_statement else [element]):
        form = Form(phrase(edition, each, BESIDE_NAME) or phrase(edition, each), each)
        if not is_name(form.text):
            continue
        if people and _is_same_person(people[-1], form, by_script=not is_statement):
            people[-1].append(form)
        else:
            people.append([form])
    return people


def _is_same_person(forms: Sequence[Form], form: Form, *, by_script: bool) -> bool:
    def marks(each: Form) -> tuple[object, ...]:
        return each.element.get(XML_LANG), each.kind, by_script and is_latin(each.text)

    def identity(each: Form) -> str | None:
        return each.element.get("ref") or each.element.get("key")

    if identity(form) and identity(forms[0]):
        return identity(form) == identity(forms[0])
    return marks(form) != marks(forms[0]) and name_of(form.element) == name_of(forms[0].element)


def _bare_reading(text: str) -> str:
    """A romanised name without what a cataloguer adds: `Suharaya Kasuke of Edo et al.`"""
    return re.sub(r"(?: of [A-Z]\w+)?(?:,? et al\.?)?$", "", text, count=1)
