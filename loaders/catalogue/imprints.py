"""Imprints: `[大坂]:五貫屋彌右衛門`, `河内屋/喜兵衛〈大坂〉,山城屋/佐兵衛〈江戸〉 嘉永5`."""

import re
from typing import NamedTuple

from loaders.catalogue.credits import CreditReader
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import is_east_asian, is_nothing, plain, split
from loaders.dates import find_dates
from loaders.terms import Entry, Kind, Level

_BEFORE_DATE = re.compile(r"(?:[\[(]|\b(?:ca?\.?|circa) ?)*$")
_AFTER_DATE = re.compile(
    r"(?:[\])?\-~〜・頃か]|以[降前後]|[前中後末初]期"
    r"| ?\([奥序跋刊]\)| ?[再後]?[刊写序跋版印刷](?![一-鿿])|\d)*"
)
_BETWEEN_DATES = re.compile(r"[\W刊写序跋]*")
_PLACE_AFTER = re.compile(r"〈([^〈〉]*)〉|\(([^()]*)\)$")
_PLACE_BEFORE = re.compile(r"([^ ・]+)[ ・]+(.+)")
_OTHERS = re.compile(r"[ /]*(?:ほか|[他外]\d+[軒名肆]|(?<= )[他等])(?:\d+[軒名肆])?$")


class Imprint(NamedTuple):
    credits: tuple[Credit, ...]
    places: tuple[str, ...]
    #: As it is worded.
    date: str


class ImprintReader:
    def __init__(self, lexicon: Lexicon, credits: CreditReader) -> None:
        self._lexicon = lexicon
        self._credits = credits

    def read(self, cell: str, separators: str | None) -> Imprint:
        text, date = _without_date(plain(cell))
        text = text.replace("[", "").replace("]", "")
        usual = "|;\n,、" if is_east_asian(text) else "|;\n"
        segments = split(text, usual if separators is None else plain(separators))
        credits: list[Credit] = []
        everywhere: list[str] = []
        here: list[str] = []
        # As ISBD has it, places come first, and a colon stands before each name.
        first_colon = next((n for n, each in enumerate(segments) if ":" in each), 0)
        follows_name = False
        for number, segment in enumerate(segments):
            place, *names = map(str.strip, segment.split(":"))
            if not names and number >= first_colon and not self._lexicon.is_place(place):
                place, names = "", [place]
            if place:
                here = [*([] if follows_name else here), *read_places(place)]
                everywhere += here
            found = [self._credit(name, here) for name in names]
            credits += (each for each in found if self._is_name(each.name))
            everywhere += (place for each in found for place in each.places)
            follows_name = bool(names)
        return Imprint(tuple(credits), tuple(dict.fromkeys(everywhere)), date)

    def _credit(self, text: str, places: list[str]) -> Credit:
        after, before = _PLACE_AFTER.search(text), _PLACE_BEFORE.fullmatch(text)
        if after and (after[1] or self._lexicon.is_place(after[2] or "")):
            text, places = text.replace(after[0], ""), read_places(after[1] or after[2])
        elif before and not places and is_east_asian(text) and self._lexicon.is_place(before[1]):
            text, places = before[2], [before[1]]
        text = _OTHERS.sub("", text.strip())
        credit = self._credits.one(text, bare=False)
        # A shop's name may end as a role does: 平楽寺書林, 東京出版, 村上勘兵衛元信.
        if not all(map(self._is_act, credit.roles)) or text.endswith(
            ("書林", "書肆", "書房", "出版")
        ):
            credit = self._credits.one(text, bare=True)
        return credit._replace(places=tuple(places))

    def _is_act(self, role: Entry) -> bool:
        return role.level is Level.MANIFESTATION

    def _is_name(self, text: str) -> bool:
        find = self._lexicon.vocabulary.find
        return not (is_nothing(text) or find(Kind.ROLE, text) or find(Kind.TERM, text))


def read_places(cell: str, separators: str | None = None) -> list[str]:
    """The places that a cell names, without brackets and marks of doubt."""
    usual = "|;\n,、・" if is_east_asian(cell) else "|;\n"
    text = re.sub(r"[\[\]?]|\(\?\)", "", plain(cell))
    found = (each.strip(" :,.") for each in split(text, plain(separators or usual)))
    return [each for each in found if not is_nothing(each)]


def _without_date(text: str) -> tuple[str, str]:
    """The text less its last run of dates, and that run with the marks that belong to it."""
    spans = find_dates(text)
    if not spans:
        return text, ""
    start, end = spans.pop()
    while spans and _BETWEEN_DATES.fullmatch(text, spans[-1][1], start):
        start = spans.pop()[0]
    before, after = _BEFORE_DATE.search(text, 0, start), _AFTER_DATE.match(text, end)
    assert before
    assert after
    rest, date = (
        f"{text[: before.start()]};{text[after.end() :]}",
        text[before.start() : after.end()],
    )
    # An earlier date, of a first edition perhaps, is at least no part of a name.
    for start, end in reversed(spans):
        rest = f"{rest[:start]};{rest[end:]}"
    return rest.strip(" ;.,"), date
