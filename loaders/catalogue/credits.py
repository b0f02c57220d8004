"""Statements of responsibility: `中井 竹山/著`, `唐 玄奘譯`, `貝原, 益軒, 1630-1714`."""

import re
from collections.abc import Sequence
from functools import lru_cache

from loaders.catalogue import dynasties
from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.phrases import GENERATION, GIVEN_NAME, PhraseReader
from loaders.catalogue.punctuation import (
    LONGEST_VALUE,
    is_east_asian,
    is_nothing,
    is_reading,
    is_supplied,
    plain,
    split,
)
from loaders.catalogue.roles import LONGEST_ROLE, OTHERS, RoleReader
from loaders.catalogue.western_names import UNREAD, WesternNameReader
from loaders.life_dates import read_life, without_life
from loaders.names import find_authority, is_ditto
from loaders.terms import Entry, Kind

DITTO = "a ditto is kept, but not read"
UNLISTED_ROLE = "a role is in no word list, and is kept as it is written"
_MAY_HAVE_DYNASTY = "a name may begin with a dynasty, and is read as if it did not"
_UNPAIRED_READINGS = "readings could not be paired with their names"

_LONGEST_IN_BYLINE = 6

_PARENTHESES = re.compile(r"\(([^()]*)\)")
_BRACKETED_ALIAS = re.compile(r"(?<=[^\s/\[;,|])\[([^\[\]/]*)\](?=/)")
# CBETA describes a rare character by its pieces: 道[厄*殳].
_BRACKET = re.compile(r"(\[[一-鿿](?:[*+@][一-鿿]){1,4}\])|[\[\]]")
_SUPPLIED_NAME = re.compile(r"^\(([^()]+)\)(?=/|$)")
# ISBD's last mark, and those of direction that records in Hebrew and Arabic have.
_NOISE = re.compile("(?<=[一-鿿ぁ-ヿ가-힣\\])])[.．。]$| /$|[\u200e\u200f\u202a-\u202e]")
_DOUBT = re.compile(r"(?:\?|(?<=[一-鿿])[かカヵ])$")
_OF_VOLUMES = re.compile(r"\d|^[巻卷]|[巻卷冊編篇]$")
_LEADING_ROLE = re.compile(r"(責任 \S\S|[^\s:()]{1,6}) ?[: ] ?(\S{2}.*|\S \S.*)")
# Lists of documents copy how a letter addresses its reader.
_ADDRESSED = re.compile("(?<=[一-鿿ヱエ]{3})(?<![御宮神本]) ?(?:[殿様樣]宛?|御中|宛|あて)$")
_ATTRIBUTED = re.compile("伝 (?!伝)")
_NO_NAME = re.compile(r"^[\W\d〓]*$|。|による|により|である|[:=]")
_KANA_READING = re.compile("(?!.*[ァィゥェォヴー])[ぁ-ヶ ,;]+")
_HANGUL = re.compile("[가-힣 ]+")


class CreditReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._roles = RoleReader(lexicon)
        self._phrases = PhraseReader(lexicon, self._roles)
        self._western = WesternNameReader(self._roles)
        self.one = lru_cache(REMEMBERED)(self._one)

    def read(self, cell: str, separators: str | None, *, bare: bool) -> list[Credit]:
        """The names in a cell. If they are `bare`, a role counts only when it stands apart."""
        return [each for each in self.read_all(cell, separators, bare=bare) if each.name]

    def read_all(
        self, cell: str, separators: str | None, *, bare: bool, bylines: bool = False
    ) -> list[Credit]:
        """With a credit that has no name for each item that could only be warned of.

        `bylines` is for a cell from a column of Chinese bylines.
        """
        marked = dynasties.in_parentheses(_NOISE.sub("", plain(cell).strip()))
        marked = _SUPPLIED_NAME.sub(r"[\1]", _BRACKETED_ALIAS.sub(r"(\1)", marked))
        text = _BRACKET.sub(lambda each: each[1] or "", marked)
        if separators is not None:
            found = [
                self.one(each, bare=bare, is_byline=bylines)
                for each in split(text, plain(separators))
            ]
        else:
            found = self._sections(text, bare, bylines)
        return [
            each._replace(supplied="[" not in each.name and is_supplied(each.name, marked))
            for each in found
            if each.name or each.warnings
        ]

    def roles(self, text: str) -> tuple[Entry, ...]:
        """Those that words or a relator code give. One that no list has is taken as it is."""
        return self._roles.read(text)[0]

    def _sections(self, text: str, bare: bool, bylines: bool) -> list[Credit]:
        """A bar may bring the readings of the names before it, and ` = ` brings a translation."""
        found: list[Credit] = []
        last: list[Credit] = []
        for section in split(text, "|"):
            own, _, translated = section.partition(" = ")
            if last and _reads(section, last):
                found[-len(last) :], last = with_readings(last, section), []
                continue
            last = [
                each for group in split(own, ";\n") for each in self._group(group, bare, bylines)
            ]
            if translated and last:
                others = split(translated, ",;")
                if len(others) == len(last):
                    last = [
                        each._replace(aliases=(*each.aliases, other))
                        for each, other in zip(last, others, strict=True)
                    ]
                else:
                    last[-1] = last[-1].warned(UNREAD, translated)
            found += last
        return found

    def _group(self, text: str, bare: bool, bylines: bool) -> list[Credit]:
        """Names in a list, which share the role that follows them."""
        if len(text) > LONGEST_VALUE * 20 or (len(text) > LONGEST_VALUE and "," not in text):
            return [self.one(text, bare=bare)]
        if not is_east_asian(text):
            if len(text) > LONGEST_VALUE:
                return [Credit(text)]
            return [_checked(each, text) for each in self._western.statement(text)]
        if not bare and (lead := _LEADING_ROLE.fullmatch(text)):
            word = lead[1].replace(" ", "")
            leads = len(word) > 1 and not self._phrases.closes(lead[2].split(), is_byline=False)
            if (leads or ":" in text) and self._roles.is_label(word):
                credits, roles = self._list(lead[2], bare=True, is_byline=False), self.roles(word)
                return [each._replace(roles=roles + each.roles) for each in credits]
        return self._list(text, bare=bare, is_byline=bylines or dynasties.is_byline(text))

    def _list(self, text: str, *, bare: bool, is_byline: bool) -> list[Credit]:
        credits: list[Credit] = []
        for piece in self._phrases.read(text, bare, is_byline):
            last = credits[-1] if credits else None
            if last and (last.roles or last.life) and (more := self._roles.known(piece)):
                credits[-1] = last._replace(roles=tuple(dict.fromkeys(last.roles + more)))
            elif last and read_life(piece):
                credits[-1] = last._replace(life=piece)
            elif last and last.dynasty and not (bare or dynasties.may_begin(piece) or "(" in piece):
                # A byline gives the dynasty again only where it changes.
                credits.append(self.one(f"({last.dynasty}){piece}", bare=bare, is_byline=is_byline))
            else:
                credits.append(self.one(piece, bare=bare, is_byline=is_byline))
        shared: tuple[Entry, ...] = ()
        for index in reversed(range(len(credits))):
            shared = credits[index].roles or shared
            credits[index] = credits[index]._replace(roles=shared)
            if is_byline and not shared and len(credits[index].name) > _LONGEST_IN_BYLINE:
                # A byline ends in a role, which must be part of what would be the name.
                credits[index] = Credit("").warned(UNREAD, text)
        return credits

    def _one(self, text: str, *, bare: bool, is_byline: bool = False) -> Credit:
        if len(text) > LONGEST_VALUE:
            return Credit(text)
        if not is_east_asian(text):
            return _checked(self._western.one(text), text)
        if _ATTRIBUTED.match(text):
            return self.one(text[2:], bare=bare)._replace(doubtful=True)
        # What follows a reading in parentheses is no part of the name.
        head, closed, tail = text.rpartition(")")
        if closed and not head.startswith("(") and is_reading(head.rpartition("(")[2]):
            credit = self._annotated(head + closed)
        else:
            credit = self._annotated(text)
            credit, tail = self._without_role(credit, bare or bool(credit.roles), is_byline)
        roles, unread = self._roles.read(tail)
        name, life = without_life(OTHERS.sub("", credit.name).strip(" /,"))
        name = _ADDRESSED.sub("", name)
        if life or _ADDRESSED.search(credit.name):
            credit = credit._replace(life=life or credit.life, former=(*credit.former, credit.name))
        credit = credit._replace(
            name=name,
            roles=credit.roles + roles,
            doubtful=credit.doubtful or "伝" in re.split(r"[\s/]+", tail) or "?" in tail,
        )
        if unread:
            credit = credit.warned(UNREAD, text)
        is_part = roles and self._lexicon.vocabulary.find(Kind.PART, roles[0].label)
        if not (is_part or all(map(self._lexicon.is_listed, roles))):
            credit = credit.warned(UNLISTED_ROLE, roles[0].label)
        return _checked(credit, text)

    def _annotated(self, text: str) -> Credit:
        """A name, with what its parentheses say of it."""
        credit = Credit(" ".join(_PARENTHESES.sub(_keep_generation, text).split()))
        for note in map(str.strip, _PARENTHESES.findall(text)):
            if find_authority(note):
                credit = credit._replace(authority=note)
            elif note in ("伝", "?"):
                credit = credit._replace(doubtful=True)
            elif dynasties.is_dynasty(note):
                credit = credit._replace(dynasty=note)
            elif roles := self._roles.known(note):
                credit = credit._replace(roles=credit.roles + roles)
            elif read_life(note) and not re.fullmatch(r"\d{0,2}-\d{0,2}", note):
                credit = credit._replace(life=note)
            elif is_reading(note) or (_HANGUL.fullmatch(note) and not _HANGUL.match(text)):
                credit = credit._replace(readings=(*credit.readings, note))
            elif GENERATION.fullmatch(note) or not OTHERS.sub("", note):
                continue
            elif self._lexicon.is_place(note):
                credit = credit._replace(places=(*credit.places, note))
            elif len(note) > 1 and not _OF_VOLUMES.search(note):
                credit = credit._replace(aliases=(*credit.aliases, note))
            else:
                credit = credit.warned(UNREAD, text)
        return credit

    def _without_role(self, credit: Credit, bare: bool, is_byline: bool) -> tuple[Credit, str]:
        """With the words that follow the name. A dynasty before the name is taken off too."""
        doubt = "?" if _DOUBT.search(credit.name) else ""
        text = credit.name[:-1].rstrip() if doubt else credit.name
        name, tail = self._before_separate_role(text, bare=bare)
        if bare:
            return credit._replace(name=name), tail + doubt
        word = "" if tail or GIVEN_NAME.search(name) else re.split("[ /]", name)[-1]
        role = self._roles.run_on(word)
        if is_byline or credit.dynasty or dynasties.may_begin(name):
            own = self._roles.run_on(word, in_byline=True)
            rest = OTHERS.sub("", name.removesuffix(own))
            divided = (credit.dynasty, rest) if credit.dynasty else None
            divided = divided or dynasties.divide(rest, own, self._lexicon, in_byline=is_byline)
            if divided or is_byline:
                dynasty, person = divided or ("", rest)
                person = dynasties.without_title(person) if dynasty else person
                # Where the release read no further than the name, its URI was that of the person.
                former = (rest,) * (own == role and person != rest)
                credit = credit._replace(name=person, dynasty=dynasty, former=former)
                return credit, (tail or own) + doubt
            if dynasties.may_have_one(name.removesuffix(role), role, self._lexicon):
                credit = credit.warned(_MAY_HAVE_DYNASTY, text)
        return credit._replace(name=name.removesuffix(role)), (tail or role) + doubt

    def _before_separate_role(self, text: str, *, bare: bool) -> tuple[str, str]:
        head, slash, last = text.rpartition("/")
        if slash and not bare:
            # After 姓 名 a slash can only bring a role; after 姓 alone it may bring the 名.
            is_role = self._roles.is_role(last) and not self._roles.is_given_name(head, last)
            if is_role or " " in head.strip():
                return head, last
            if len(head) > 2 and len(last) > LONGEST_ROLE - 1 and self._roles.is_role(last[0]):
                return head, f"{last[0]} {last[1:]}"
        words = text.split(" ")
        end = len(words)
        while end > 1 and (self._roles.is_role(words[end - 1]) or words[end - 1] == "責任"):
            if end == 2 and self._roles.is_given_name(*words[:2]):
                break
            end -= 1
        head = " ".join(words[:end])
        if len(head) > 2 or not bare:
            return head, " ".join(words[end:]).replace("責任 ", "")
        return text, ""


def _checked(credit: Credit, text: str) -> Credit:
    """Without a name that is none."""
    if is_ditto(credit.name):
        return Credit("").warned(DITTO, text)
    if not credit.name or is_nothing(credit.name):
        return Credit("", warnings=() if credit.name else credit.warnings)
    if _NO_NAME.search(credit.name) and (is_east_asian(credit.name) or len(credit.name) < 8):
        return Credit("").warned(UNREAD, text)
    return credit


def _reads(text: str, credits: Sequence[Credit]) -> bool:
    """Whether it is the reading of these names, and not one more name in kana."""
    names = "".join(each.name for each in credits).replace(" ", "")
    is_long = len(text.replace(" ", "")) > 1.35 * len(names) or " " in text
    return is_long and bool(_KANA_READING.fullmatch(text)) and not is_reading(names)


def with_readings(credits: Sequence[Credit], text: str) -> list[Credit]:
    """Each with its own, if there is one for each."""
    readings = [text] if len(credits) == 1 else split(plain(text), ";" if ";" in text else ",")
    if len(readings) == 2 * len(credits):
        # Each name has a comma of its own.
        readings = [" ".join(each) for each in zip(readings[::2], readings[1::2], strict=True)]
    if len(readings) != len(credits):
        return [*credits[:-1], credits[-1].warned(_UNPAIRED_READINGS, text)]
    return [
        each._replace(readings=(*each.readings, reading))
        for each, reading in zip(credits, readings, strict=True)
    ]


def _keep_generation(parentheses: re.Match[str]) -> str:
    return parentheses[0] if GENERATION.fullmatch(parentheses[1]) else ""
