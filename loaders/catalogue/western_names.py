"""Headings and statements in alphabets: `Smith, John, 1701-1770, editor`, `edited by Jane Doe`."""

import re

from loaders.catalogue.description import Credit
from loaders.catalogue.roles import OTHERS, RoleReader
from loaders.life_dates import without_life
from loaders.names import find_authority
from loaders.terms import Entry

UNREAD = "part of a statement of responsibility was not understood"

_AND = re.compile(r"(?<=\S),? (?:and|&) (?=\S+ \S)")
_BODY = re.compile(
    r"\b(?:Sons|Company|Co|Ltd|Inc|Society|Library|Universit|College|Institut|Museum|Press"
    r"|Department|Dept|Office|Bureau|Committee|Commission|Board|Ministry|Association|Cent(?:er|re))"
)
_BY = re.compile(r"((?:[^\W\d_]+,? ){0,8}?)(?:[Bb]y|^par) (.+)")
# A relator or an id. An open date or an initial before it has no comma of its own.
_LAST = re.compile(r"(?:(?:, *|(?<=\d-) +|(?<=\.) (?=[a-z]))([^\s,()][^,()]*)|\(([^()]+)\)\.?)$")
# A word in small letters that is no particle begins a phrase: préface de Jean Dupont.
_PHRASE = re.compile(r"(?!(?:dell|circle|school|workshop|follower|pseudo))[^\W\d_]{4,} ")
_ATTRIBUTED = re.compile(
    r"^(?:attributed|ascribed) to |,? \(?attrib(?:uted|\.)?\)?$", re.IGNORECASE
)
_DOUBT = re.compile(r"(?<!\d)\?$|\(\?\)$")
# How romanised Japanese, Chinese and Korean bylines end.
_ROMANISED = {
    "著": "cho saku sen zhu zhuan chŏ chʻan chiŭm",
    "編": "hen henshū hensan hencho shū bian bianji pʻyŏn pʻyŏnjip",
    "訳": "yaku yŏk pʻyŏnyŏk omgim",
    "画": "ga hui",
    "校": "kō kōtei jiao",
    "注": "chū",
}
_ROMANISED_ROLES = {word: role for role, words in _ROMANISED.items() for word in words.split()}


class WesternNameReader:
    def __init__(self, roles: RoleReader) -> None:
        self._roles = roles

    def statement(self, text: str) -> list[Credit]:
        """Its names share a role that stands before the first, or after the last."""
        shared, names = self._lead(text)
        if _BODY.search(names):
            pieces = [names]
        else:
            pieces = _AND.split(names)
            is_list = names != text or len(pieces) > 1 or names.count(",") > 1
            pieces = [name for each in pieces for name in (_listed(each) if is_list else [each])]
        credits = [self.one(each) for each in pieces]
        roles = shared.roles or credits[-1].roles
        return [
            each._replace(roles=each.roles or roles, warnings=shared.warnings + each.warnings)
            for each in credits
        ]

    def one(self, text: str) -> Credit:
        credit, name = self._lead(OTHERS.sub("", text.strip()))
        name, is_attributed = _ATTRIBUTED.subn("", name)
        name = name.rstrip(",;:/ ،")
        at = 0
        while last := _LAST.search(name, at):
            word = last[1] or last[2]
            if find_authority(word):
                credit = credit._replace(authority=word)
            # Capitalised after a comma, it is a given name: Smith, Art.
            elif (last[2] or word.islower()) and (roles := self._roles.known(word)):
                credit = credit._replace(roles=roles + credit.roles)
            else:
                at = last.start() + 1
                continue
            name, at = name[: last.start()].rstrip(), 0
        name = re.sub(r"(?<=\w{3})\.$|[,;:/ ]+$", "", name)
        head, _, word = name.removesuffix(".").rpartition(" ")
        if " " in head and "," not in head and head.istitle() and word in _ROMANISED_ROLES:
            name, credit = head, credit._replace(roles=self._roles.known(_ROMANISED_ROLES[word]))
        name, is_doubted = _DOUBT.subn("", name)
        is_phrase = _PHRASE.match(name) and name.split()[0].islower() and not name.islower()
        if is_phrase or " by " in name:
            return Credit("").warned(UNREAD, text)
        # The dates stay in the name, since they are what tells namesakes apart.
        return credit._replace(
            name=name.rstrip(),
            doubtful=bool(is_attributed or is_doubted),
            life=without_life(name)[1],
        )

    def _lead(self, text: str) -> tuple[Credit, str]:
        """What `translated from the Tibetan by` says, and the rest of the text."""
        by = _BY.fullmatch(text)
        if not by or (by[1] and not re.match(r"[a-z]|\w+ed\b|\w+ by |With ", text)):
            return Credit(""), text
        words = re.findall(r"\w+", by[1])
        roles: tuple[Entry, ...] = tuple(
            dict.fromkeys(role for word in words for role in self._roles.known(f"{word} by"))
        )
        if not words:
            return Credit("", self._roles.known("by")), by[2]
        if not roles:
            return Credit("", self._roles.known("contributor")).warned(UNREAD, f"{by[1]}by"), by[2]
        return Credit("", roles), by[2]


def _listed(text: str) -> list[str]:
    """`A. Doe, Jane Roe` is two names, and `Doe, Jane` one."""
    pieces = text.split(", ")
    names = [each for each in pieces if not each.islower()]
    if len(names) < 2 or not all(re.fullmatch(r"[A-Z]\D* [A-Z]\D*", each) for each in names):
        return [text]
    return [*pieces[: len(names) - 1], ", ".join(pieces[len(names) - 1 :])]
