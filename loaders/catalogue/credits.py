"""Statements of responsibility: `中井 竹山/著`, `(二世) 蓬萊山人作`, `玄奘(A000294)`."""

import re
from collections.abc import Iterator
from functools import lru_cache

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import (
    LONGEST_VALUE,
    is_east_asian,
    is_nothing,
    is_reading,
    plain,
    split,
)
from loaders.names import DYNASTY, find_authority
from loaders.terms import Entry, Kind
from loaders.variants import fold

_LONGEST_ROLE = 5

_PARENTHESES = re.compile(r"\(([^()]*)\)")
_BRACKETED_ALIAS = re.compile(r"(?<=[^\s/\[;,|])\[([^\[\]/]*)\](?=/)")
# Before a space, one such character is as likely a family name.
_DYNASTY = re.compile(
    rf"(?<![^\s;,|、])(?:[(\[](?:{DYNASTY})[)\]] ?|(?:{DYNASTY})・"
    rf"|(?=\S\S)(?:{DYNASTY}) )(?=[一-鿿])"
)
_SUPPLIED_NAME = re.compile(r"^\(([^()]+)\)(?=/|$)")
_OTHERS = re.compile(r"(?:ほか|(?<=[\s/])[等他]|(?<=..)等|,? et al\.?)$|^(?:ほか|[等他])")
_DOUBT = re.compile(r"(?:\?|(?<=[一-鿿])[かカヵ])$")
_LIFE_DATES = re.compile(r"\d{3,4}\??-(?:\d{3,4}\??)?|-\d{3,4}")
_GENERATION = re.compile(r"[初0-9０-９一二三四五六七八九十]{1,2}(?:世|代目?)")
_VOLUMES = re.compile(r"[巻卷冊上中下続0-9]|[初一二三四五六七八九十][編篇]")
# An authority's form of one name: 山東, 京伝, 1761-1816.
_HEADING = re.compile(r"[^\s,/]{1,3}, ")
_BETWEEN_NAMES = re.compile("(?<=[^ァ-ヿ])・(?=[^ァ-ヿ])|・(?=[一-鿿])(?<![ァ-ヿ]・)")
_AND = re.compile(r"(?<=\S) (?:and|&) (?=\S+ \S)")
_BY = re.compile(r"((?:\w+ )?by) (.+)", re.IGNORECASE)
_AFTER_ROLE = re.compile(r"(?<=..[著編画作校訳撰]) (?=\S{2,}.*[著編画作校訳撰]$)")
_ATTRIBUTED = re.compile("伝 (?!伝)")
# The roles of one character that seldom end a name, as 吟 ends 北村季吟 and 伝 山東京伝.
_RUN_ON = "著作編撰訳画校註注述輯纂写筆書刊板版梓序跋評閲補選詠"
# 伝作 and 文撰 are roles, but not in 山東京伝作.
_ENDS_NAMES = "伝傳文章吟元重新正"
# Given names that end in a role even so.
_GIVEN_NAME = re.compile(
    "[晋周栄榮健耕幸大太平新良庄与與文喜吉源清久啓孝豊米半金銀甚伊嘉勘茂儀]作$"
)


class CreditReader:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._vocabulary = lexicon.vocabulary
        self.one = lru_cache(REMEMBERED)(self._one)

    def read(self, cell: str, separators: str | None, *, bare: bool) -> list[Credit]:
        """The names in a cell. If they are `bare`, a role counts only when it stands apart."""
        text = _BRACKETED_ALIAS.sub(r"(\1)", _DYNASTY.sub("", plain(cell)))
        text = _SUPPLIED_NAME.sub(r"\1", text)
        text = text.replace("[", "").replace("]", "")
        if separators is not None:
            found = [self.one(each, bare=bare) for each in split(text, plain(separators))]
        else:
            found = [each for group in split(text, "|;\n") for each in self._group(group, bare)]
        return [credit for credit in found if credit.name and not is_nothing(credit.name)]

    def _one(self, text: str, *, bare: bool) -> Credit:
        if len(text) > LONGEST_VALUE:
            return Credit(text)
        if not is_east_asian(text):
            return self._western(text)
        if _ATTRIBUTED.match(text):
            return self.one(text[2:], bare=bare)._replace(doubtful=True)
        # What follows a reading in parentheses is no part of the name.
        head, closed, tail = text.rpartition(")")
        if closed and not head.startswith("(") and is_reading(head.rpartition("(")[2]):
            credit = self._annotated(head + closed)
        else:
            credit = self._annotated(text)
            name, tail = self._without_role(credit.name, bare=bare or bool(credit.roles))
            credit = credit._replace(name=name)
        words = re.split(r"[\s/]+", tail)
        return credit._replace(
            name=_OTHERS.sub("", credit.name).strip(" /"),
            roles=credit.roles + self.roles(tail),
            doubtful=credit.doubtful or "伝" in words or bool(_DOUBT.search(tail)),
        )

    def roles(self, text: str) -> tuple[Entry, ...]:
        """The roles among words that follow a name. One that no list has is taken as it is."""
        if roles := self._known(text) if text.isascii() else ():
            return roles
        words = [_OTHERS.sub("", word.rstrip("?")) for word in re.split(r"[\s/]+", text)]
        words = [word for word in words if word and word != "伝"]
        known = tuple(role for word in words for role in self._known(word))
        unlisted = [w for w in words if 1 < len(w) <= _LONGEST_ROLE and not _VOLUMES.search(w)]
        return known or tuple(self._lexicon.entry(Kind.ROLE, w) for w in unlisted[:1])

    def _known(self, word: str) -> tuple[Entry, ...]:
        if word.isascii():
            # In Latin script, words do not run together.
            role = self._vocabulary.find(Kind.ROLE, word)
            return (role,) if role else ()
        return self._vocabulary.find_all(Kind.ROLE, word)

    def _group(self, text: str, bare: bool) -> list[Credit]:
        """Names parted by commas, which share a role that only the last of them states."""
        if not is_east_asian(text):
            return [self.one(each, bare=bare) for each in _AND.split(text)]
        credits: list[Credit] = []
        for piece in self._pieces(text):
            if credits and credits[-1].roles and (more := self._known(piece)):
                credits[-1] = credits[-1]._replace(
                    roles=tuple(dict.fromkeys(credits[-1].roles + more))
                )
            else:
                credits.append(self.one(piece, bare=bare))
        shared = credits[-1].roles if credits else ()
        return [each if each.roles else each._replace(roles=shared) for each in credits]

    def _pieces(self, text: str) -> Iterator[str]:
        pieces = [each for each in split(text, ",、") if not _LIFE_DATES.fullmatch(each)]
        is_heading = _HEADING.match(text) and not any(map(self._known, pieces[1:2]))
        if is_heading and all(_GENERATION.fullmatch(p) or self._known(p) for p in pieces[2:]):
            yield " ".join(pieces)
            return
        for piece in pieces:
            for each in _AFTER_ROLE.split(piece) if len(piece) <= LONGEST_VALUE else [piece]:
                yield from [each] if "(" in each else filter(None, _BETWEEN_NAMES.split(each))

    def _annotated(self, text: str) -> Credit:
        """A name, with what its parentheses say of it."""
        credit = Credit(" ".join(_PARENTHESES.sub(_keep_generation, text).split()))
        for note in map(str.strip, _PARENTHESES.findall(text)):
            if find_authority(note):
                credit = credit._replace(authority=note)
            elif note in ("伝", "?"):
                credit = credit._replace(doubtful=True)
            elif roles := self._known(note):
                credit = credit._replace(roles=credit.roles + roles)
            elif is_reading(note):
                credit = credit._replace(readings=(*credit.readings, note))
            elif len(note) > 1 and not (_GENERATION.fullmatch(note) or _LIFE_DATES.fullmatch(note)):
                credit = credit._replace(aliases=(*credit.aliases, note))
        return credit

    def _without_role(self, text: str, *, bare: bool) -> tuple[str, str]:
        doubt = "?" if _DOUBT.search(text) else ""
        name = text[:-1].rstrip() if doubt else text
        head, slash, last = name.rpartition("/")
        # After 姓 名 a slash can only bring a role; after 姓 alone it may bring the 名.
        if slash and not bare and (" " in head.strip() or self._known(_OTHERS.sub("", last))):
            return head, last + doubt
        head, space, last = name.rpartition(" ")
        if space and self._known(_OTHERS.sub("", last)) and (len(head) > 2 or not bare):
            return head, last + doubt
        if not bare and not _GIVEN_NAME.search(name):
            word = re.split("[ /]", name)[-1]
            for length in range(min(_LONGEST_ROLE, len(word) - 2), 0, -1):
                if self._can_run_on(name[-length:]):
                    return name[:-length], name[-length:] + doubt
        return name, doubt

    def _can_run_on(self, word: str) -> bool:
        """Whether these last characters of a name are surely a role, or a pair such as 編画."""
        if all(each in _RUN_ON for each in fold(word)):
            return bool(self._known(word))
        is_listed = len(word) > 1 and self._vocabulary.find(Kind.ROLE, word) is not None
        return is_listed and word[0] not in _ENDS_NAMES

    def _western(self, text: str) -> Credit:
        credit = Credit(_OTHERS.sub("", text.strip()))
        if (by := _BY.fullmatch(credit.name)) and (self._known(by[1]) or by[1].lower() == "by"):
            credit = Credit(by[2], self._known(by[1]))
        while last := re.search(r"(?:, *([^,()]+)|\(([^()]+)\))$", credit.name):
            word, rest = last[1] or last[2], credit.name[: last.start()].rstrip()
            if find_authority(word):
                credit = credit._replace(name=rest, authority=word)
            # Capitalised after a comma, it is a given name: Smith, Art.
            elif (last[2] or word.islower()) and (roles := self._known(word)):
                credit = credit._replace(name=rest, roles=roles + credit.roles)
            else:
                break
        name = re.sub(r"(?<=\w{3})\.$|[,;:/ ]+$", "", credit.name)
        doubtful = bool(re.search(r"(?<!\d)\?$", name))
        return credit._replace(name=name[:-1].rstrip() if doubtful else name, doubtful=doubtful)


def _keep_generation(parentheses: re.Match[str]) -> str:
    return parentheses[0] if _GENERATION.fullmatch(parentheses[1]) else ""
