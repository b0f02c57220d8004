"""Imprints: `[大坂]:五貫屋彌右衛門`, `河内屋/喜兵衛〈大坂〉,山城屋/佐兵衛〈江戸〉 嘉永5`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.credits import CreditReader
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import (
    LONGEST_VALUE,
    is_east_asian,
    is_nothing,
    is_supplied,
    plain,
    split,
)
from loaders.dates import find_dates
from loaders.names import is_ditto
from loaders.terms import Entry, Kind, Level
from ontology.namespaces import tk, tkt
from ontology.nodes import Node

SEVERAL_DATES = "an imprint has several dates, and only the last is read"

_LONGEST_PLACE = 6
_LONGEST_LEAD = 20
#: Of one publisher.
_MOST_PLACES = 20

_BEFORE_DATE = re.compile(r"(?:[\[(]|\b(?:ca?\.?|circa) ?)*$")
_AFTER_DATE = re.compile(
    r"(?:[\])?\-~〜・頃かカ]|以[降前後]|[前中後末初]期|明治"
    r"| ?\([奥序跋刊]\)| ?[再後]?[刊写序跋版印刷](?![一-鿿])|\d)*"
)
_BETWEEN_DATES = re.compile(r"[\W刊写序跋]*")
_BRACKETS = re.compile(r"(?<=[一-鿿])\[([^\[\]]+)\]")
_PLACE_AFTER = re.compile(r"〈([^〈〉]*)〉|\(([^()]*)\)$")
_OTHERS = re.compile(r"[ /]*(?:(?:ほか|[他外](?=\d))\d*[軒名肆]?|(?<= )[他等])$")
_PLACE_AGAIN = re.compile("〈[同仝〃]上?〉")
# That of Washington, D.C. is part of the name.
_LAST_STOP = re.compile(r"(?<!\.[A-Z])\.[ ,.]{0,5}$")
_VAGUE_YEAR = re.compile(r"\[[12]\d{0,2}[-‐]{1,3}\??\]")
# Alone in an imprint these are dates, though in prose they would not be.
_PERIODS = ("南北朝", "室町", "安土桃山", "桃山", "幕末", "明治", "大正", "昭和")
_SHOP = re.compile("[^屋]{2,}屋..+")
_SHOP_WORDS = ("書林", "書肆", "書房", "書店", "出版", "社", "所")
_TRADE = re.compile("(書[林肆房舗]|[板版]元|発[行売兌][所元]?)[ ・]?(?=.{3})")
# 蔵 ends many a given name, but not after the name of a studio.
_OWNS_BLOCKS = re.compile(".{2,}[洞堂館軒閣斎亭舎楼園][蔵藏]")
# Chinese catalogues end an imprint with the kind of edition: 金陵世德堂刊本.
_KIND_OF_EDITION = re.compile("(?:[重校原]?[刊刻]|[抄鈔写寫]|[石鉛排影]印|[木銅]?活字印?)本$")
_OF_A_MANUSCRIPT = re.compile(
    r"書写[地者年]不[明詳]|(?<![一-鿿])(?:[手書筆]?[写寫]|[抄鈔写寫]本|自筆)(?![一-鿿])"
)


class Imprint(NamedTuple):
    credits: tuple[Credit, ...]
    places: tuple[str, ...]
    #: As it is worded.
    date: str
    #: Such as 写本, where the imprint says what kind of book it is.
    terms: tuple[Entry, ...] = ()
    #: The message and detail of each.
    warnings: tuple[tuple[str, str], ...] = ()


class ImprintReader:
    def __init__(self, lexicon: Lexicon, credits: CreditReader) -> None:
        self._lexicon = lexicon
        self._credits = credits
        # Imprints seldom recur, but their shops do.
        self._credit = lru_cache(REMEMBERED)(self._read_credit)

    def read(self, cell: str, separators: str | None) -> Imprint:
        marked = plain(cell)
        text, date, has_more_dates = _without_date(marked)
        warnings = [(SEVERAL_DATES, cell)] * has_more_dates
        text = _BRACKETS.sub(self._unbracketed, text).replace("[", "").replace("]", "")
        usual = "|;\n,、" if is_east_asian(text) else "|;\n"
        town, comma, rest = text.partition(", ")
        if comma and ":" not in text and town.isascii() and self._lexicon.is_town(town):
            text = f"{town} : {rest}"
        segments = split(text, usual if separators is None else plain(separators))
        credits: list[Credit] = []
        everywhere: list[str] = []
        here: tuple[str, ...] = ()
        # As ISBD has it, places come first, and a colon stands before each name.
        first_colon = next((n for n, each in enumerate(segments) if ":" in each), 0)
        follows_name = False
        for number, segment in enumerate(segments):
            place, *names = map(str.strip, segment.split(":"))
            if not names and number >= first_colon and not self._lexicon.is_place(place):
                place, names = "", [place]
            if place and not is_ditto(place):
                places = read_places(place)
                here = (*(() if follows_name else here), *places)[:_MOST_PLACES]
                everywhere += places
            for name in names:
                credit = self._credit(name, here)
                if credits and _PLACE_AGAIN.search(name):
                    credit = credit._replace(places=credits[-1].places)
                everywhere += credit.places
                warnings += credit.warnings
                if credit.name in _PERIODS:
                    date = date or credit.name
                elif credit.name:
                    is_added = is_supplied(credit.name, marked)
                    credits.append(credit._replace(supplied=is_added, warnings=()))
            follows_name = bool(names)
        places_named = tuple(dict.fromkeys(everywhere))
        return Imprint(tuple(credits), places_named, date, self._terms(marked), tuple(warnings))

    def _terms(self, text: str) -> tuple[Entry, ...]:
        vocabulary = self._lexicon.vocabulary
        edition = _KIND_OF_EDITION.search(text)
        if _OF_A_MANUSCRIPT.search(text) or (edition and edition[0][0] in "抄鈔写寫"):
            return (vocabulary[tkt.manuscript],)
        return (vocabulary[tkt.printedBook],) if edition else ()

    def _unbracketed(self, brackets: re.Match[str]) -> str:
        return f"〈{brackets[1]}〉" if self._lexicon.is_place(brackets[1]) else brackets[1]

    def _read_credit(self, text: str, places: Sequence[str]) -> Credit:
        """With an empty name, if the words name nobody."""
        if len(text) > LONGEST_VALUE:
            return Credit(text, places=tuple(places))
        text = _KIND_OF_EDITION.sub("", _OTHERS.sub("", text))
        after = _PLACE_AFTER.search(text)
        if after and (after[1] or self._lexicon.is_place(after[2] or "")):
            text, places = text.replace(after[0], "").strip(), read_places(after[1] or after[2])
        elif not places and is_east_asian(text):
            places, text = self._leading_place(text)
        credit = self._credits.one(text, bare=text.endswith(_SHOP_WORDS))
        if credit.dynasty or any(role.level is not Level.MANIFESTATION for role in credit.roles):
            credit = self._credits.one(text, bare=True)
        name, trade = credit.name, _TRADE.match(credit.name)
        if name.endswith(_SHOP_WORDS[:2]) and self._lexicon.is_place(name[:-2]):
            # 浪華書林 is "a bookseller of Osaka".
            name, places = "", places or [name[:-2]]
        elif trade or _OWNS_BLOCKS.fullmatch(name):
            word, name = (trade[1], name[trade.end() :]) if trade else ("蔵版", name[:-1])
            roles = credit.roles or self._credits.roles(word)
            credit = credit._replace(roles=roles, former=(credit.name,))
        return credit._replace(name=name * self._is_name(name), places=tuple(places))

    def _leading_place(self, text: str) -> tuple[list[str], str]:
        """The place of `江戸 須原屋茂兵衛` and `大坂河内屋太助`, but not of `江戸屋`."""
        for end in range(min(len(text) - 1, _LONGEST_PLACE), 0, -1):
            place, rest = text[:end], text[end:]
            stands_apart = rest[0] in " ・" or (end > 1 and _SHOP.fullmatch(rest))
            if stands_apart and self._lexicon.is_place(place):
                return [place.strip()], rest.lstrip(" ・")
        return [], text

    def _is_name(self, text: str) -> bool:
        find = self._lexicon.vocabulary.find
        return not (is_nothing(text) or find(Kind.ROLE, text) or find(Kind.TERM, text))


def read_places(cell: str, separators: str | None = None) -> list[str]:
    """The places that a cell names, without brackets and marks of doubt."""
    usual = "|;\n,、・" if is_east_asian(cell) else "|;\n"
    text = re.sub(r"[\[\]?]|\(\?\)", "", plain(cell))
    found = (
        _LAST_STOP.sub("", each.strip(" :,")).lstrip(". ")
        for each in split(text, plain(separators or usual))
    )
    return [each for each in found if not is_nothing(each)]


def place_marks(places: Iterable[str], wording: str) -> Iterator[tuple[str, Node]]:
    """Which of the places the wording gives in square brackets, or with a question mark."""
    text = plain(wording)
    if len(text) > 4 * LONGEST_VALUE:
        return
    bare = text.replace("[", "").replace("]", "").replace("(?)", "?").replace(" ?", "?")
    for place in dict.fromkeys(places):
        if is_supplied(place, text):
            yield place, tk.suppliedValue
        if "?" in bare and (f"{place}?" in bare or place not in bare):
            yield place, tk.doubtfulValue


def _without_date(text: str) -> tuple[str, str, bool]:
    """The text less its dates, their last run with its marks, and whether there were others."""
    spans = find_dates(text) or [each.span() for each in _VAGUE_YEAR.finditer(text)]
    if not spans:
        return text, "", False
    start, end = spans.pop()
    while spans and _BETWEEN_DATES.fullmatch(text, spans[-1][1], start):
        start = spans.pop()[0]
    before = _BEFORE_DATE.search(text, max(0, start - _LONGEST_LEAD), start)
    after = _AFTER_DATE.match(text, end)
    assert before
    assert after
    # An earlier date, of a first edition perhaps, is at least no part of a name.
    edges = [0, *chain.from_iterable(spans), before.start(), after.end(), len(text)]
    rest = ";".join(text[first:last] for first, last in zip(edges[::2], edges[1::2], strict=True))
    return rest.strip(" ;.,"), text[before.start() : after.end()], bool(spans)
