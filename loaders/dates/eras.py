"""The eras of Japan, China and Korea, by name."""

from dataclasses import dataclass, field, replace
from functools import cache

from loaders.dates.calendars import GREGORIAN, JAPANESE, Calendar, calendar_of, generated
from loaders.dates.days import Span, day_number
from loaders.dates.words import fold

#: The dynasties from which most surviving Chinese books come.
_GREAT_DYNASTIES = frozenset("唐宋元明清")

# Where sanmiao is mistaken: by name and its first year, the right first year and length, or None.
_CORRECTIONS = {
    ("建文", 1398): (1399, 4),
    ("永樂", 1402): (1403, 22),
    ("至治", 1321): (1321, 3),
    ("天曆", 1328): (1328, 3),
    ("明受", 1129): (1129, 1),
    ("神龍", 705): (705, 3),
    ("宣光", 1370): (1371, 9),
    ("開國", 1894): (1392, 519),  # Taken up in 1894, but counted from the dynasty's founding.
    ("中宗", 1507): (1506, 39),  # A king who replaced a deposed one counted from that same year.
    ("仁祖", 1624): (1623, 27),
    ("天智天皇", 661): (662, 10),  # The Nihon shoki's count.
    ("天武天皇", 673): (672, 15),
    ("持統天皇", 686): (687, 11),
    ("嘉祐", 1054): None,
    ("寿永", 1183): None,
    ("壽永", 1183): None,
    ("庚子", 400): None,  # Far more often a year of the cycle.
}
# The month and day on which Edo eras were proclaimed, where sanmiao has another.
_PROCLAIMED = {
    "慶安": (2, 15), "元文": (4, 28), "延享": (2, 21),
    "天保": (12, 10), "文久": (2, 19), "慶応": (4, 7),
}  # fmt: skip
# The usual names of some, where sanmiao has only another.
_OTHER_NAMES = {
    ("太康", 1075): "大康",
    ("天光", 1379): "天元",
    ("宣宗", 1568): "宣祖",
    ("英宗", 1725): "英祖",
    ("正宗", 1777): "正祖",
}
_COUNTRIES = {
    "ja": "Japan", "jpn": "Japan", "日本": "Japan", "zh": "China", "lzh": "China", "chi": "China",
    "zho": "China", "中国": "China", "ko": "Korea", "kor": "Korea", "韓国": "Korea",
}  # fmt: skip


@dataclass(frozen=True)
class Era:
    name: str
    country: str
    #: The Western year in which its first year began.
    year_one: int
    years: int = field(compare=False)
    days: Span = field(compare=False)
    calendar: Calendar = field(compare=False)
    #: Names of the dynasties that used it, the chief one first.
    realms: tuple[str, ...] = field(compare=False)

    def __str__(self) -> str:
        return f"{self.name} ({self.realms[0]}, from {self.year_one})"

    @property
    def is_well_known(self) -> bool:
        return self.country == "Japan" or self.realms[0] in _GREAT_DYNASTIES

    def belongs_to(self, hint: str) -> bool:
        """Whether `hint` is its country, a tag of that country's language, or its dynasty."""
        hint = fold(hint)
        country = _COUNTRIES.get(hint.partition("-")[0].lower(), hint.title())
        return country == self.country or hint in self.realms


@cache
def eras_by_name() -> dict[str, tuple[Era, ...]]:
    """Names are folded. An era has one entry, however many rulers, courts or dynasties used it."""
    found: dict[str, dict[tuple[str, int], Era]] = {}
    for names, era in sorted(_stretches(), key=lambda each: not each[1].is_well_known):
        for name in dict.fromkeys(map(fold, names)):
            namesakes, key = found.setdefault(name, {}), (era.country, era.year_one)
            namesakes[key] = _joined(namesakes[key], era) if key in namesakes else era
    _mend_days(found)
    return {name: tuple(namesakes.values()) for name, namesakes in found.items()}


def _stretches() -> list[tuple[list[str], Era]]:
    stretches = [([era.name], era) for era in _modern_eras()]
    for row in generated("eras"):
        names, country = row["names"], row["country"]
        key = (names[0], row["year_one"])
        if key in _OTHER_NAMES:
            names.insert(0, _OTHER_NAMES[key])
        name = names[0]
        years = _CORRECTIONS.get(key, (row["year_one"], row["years"]))
        if years:
            era = Era(
                fold(name) if country == "Japan" else name,
                country,
                years[0],
                years[1],
                Span(row["first"], row["last"]),
                calendar_of(country, row["calendar"]),
                tuple(map(fold, row["realms"])),
            )
            stretches.append(([*names, name.removesuffix("天皇")], era))
    return stretches


def _modern_eras() -> list[Era]:
    def era(name: str, country: str, realm: str, *ends: tuple[int, int, int]) -> Era:
        first, last = ends
        days = Span(day_number(*first), day_number(*last))
        calendar = JAPANESE if country == "Japan" else GREGORIAN
        return Era(name, country, first[0], last[0] - first[0] + 1, days, calendar, (realm,))

    return [
        era("平成", "Japan", "日本", (1989, 1, 8), (2019, 4, 30)),
        era("令和", "Japan", "日本", (2019, 5, 1), (2099, 12, 31)),
        era("民國", "China", "中華", (1912, 1, 1), (2099, 12, 31)),
        era("康德", "China", "満洲国", (1934, 3, 1), (1945, 8, 18)),
        era("建陽", "Korea", "朝鮮", (1896, 1, 1), (1897, 8, 16)),
    ]


def _joined(era: Era, other: Era) -> Era:
    realms = tuple(dict.fromkeys(era.realms + other.realms))
    if era.realms[0] != other.realms[0]:
        return replace(era, realms=realms, years=max(era.years, other.years))
    days = Span(min(era.days.first, other.days.first), max(era.days.last, other.days.last))
    return replace(era, realms=realms, years=max(era.years, other.years), days=days)


def _mend_days(found: dict[str, dict[tuple[str, int], Era]]) -> None:
    """Move each mistaken change of era, for both the era that begins and the one that ends."""
    moved = {}
    for name, (month, day) in _PROCLAIMED.items():
        (era,) = (each for each in found[name].values() if each.country == "Japan")
        moved[era.days.first] = JAPANESE.months(era.year_one)[month].first + day - 1
    for namesakes in found.values():
        for key, era in namesakes.items():
            first, following = era.days.first, era.days.last + 1
            if era.country == "Japan" and (first in moved or following in moved):
                days = Span(moved.get(first, first), moved.get(following, following) - 1)
                namesakes[key] = replace(era, days=days)
