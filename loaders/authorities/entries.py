"""What an authority says of one thing, whether it is a service or a file."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from loaders.life_dates import read_life, without_life
from loaders.names import display_name, name_key
from ontology.nodes import Node


class Kind(StrEnum):
    AGENT = "agent"
    PLACE = "place"
    WORK = "work"
    TERM = "term"


@dataclass(frozen=True)
class Entry:
    #: The URIs that a link may go to.
    uris: tuple[Node, ...]
    heading: str
    #: Other names and readings.
    variants: tuple[str, ...] = ()
    #: None where the authority does not say.
    kind: Kind | None = None
    #: As ISO 8601 counts years, so 0 is 1 B.C.
    born: int | None = None
    died: int | None = None
    description: str = ""
    #: Of a work.
    creators: tuple[str, ...] = ()
    #: What other authorities call it, by this one's account.
    same_as: tuple[Node, ...] = ()
    #: Those of its variants that are readings of the heading.
    readings: tuple[str, ...] = ()


class Heading(NamedTuple):
    """`歌川, 豊国, 2世, 1777-1835` taken apart."""

    name: str
    generation: int | None
    born: int | None
    died: int | None

    @property
    def key(self) -> str:
        """What all spellings of the name share, in either kana and either order of words."""
        key = name_key(self.name).translate(_HIRAGANA)
        plain = "".join(
            c for c in unicodedata.normalize("NFD", key) if not "\u0300" <= c <= "\u036f"
        )
        return "-".join(sorted(plain.split("-")))


_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_ABOUT = r"(?:(?:ca?\.|approximately) ?)?"
_LIFE = re.compile(
    rf"(?<=[^0-9-])[,( ]*(?:{_ABOUT}(?P<born>[0-9]{{3,4}})[?頃]?)?[-–~〜]"
    rf"(?:{_ABOUT}(?P<died>[0-9]{{3,4}})[?頃]?)?[). ]*$"
)
# NDL writes "B.C.551-B.C.479", and sometimes gives the era once, before both years.
_ERA_BEFORE_BOTH = re.compile(r"B\.C\. ?([0-9]+\??)-(?:B\.C\. ?)?(?=[0-9]{3})([0-9]+\??)$")
_FLORUIT = re.compile(r"(?<=.)[,( ]+(?:active|fl\.|flourished) .*")
_GENERATION = re.compile(
    r"(?:^|[,( ]*)([0-9]{1,2}|[初一二三四五六七八九十])(?:世|代目?)(?:\)?$|(?=..))"
)
_QUALIFIER = re.compile(r"(?<=.) ?\([^()]*\)$")
_NUMERALS = {"初": 1, **{numeral: value for value, numeral in enumerate("一二三四五六七八九十", 1)}}


def parse_heading(text: str) -> Heading:
    name = unicodedata.normalize("NFKC", text[:300]).strip()
    born = died = generation = None
    name = _ERA_BEFORE_BOTH.sub(r"\1-\2 B.C.", _FLORUIT.sub("", name))
    if (dated := without_life(name))[1] and (read := read_life(dated[1])):
        name, (born, died) = dated[0], (each.year if each else None for each in read[:2])
    elif (life := _LIFE.search(name)) and (life["born"] or life["died"]):
        born, died = (int(year) if year else None for year in life.group("born", "died"))
        name = name[: life.start()]
    for match in _GENERATION.finditer(name):
        # Only at an end, and of a full name: 八代 and 三代実録 count no generations.
        rest = name[: match.start()] + name[match.end() :]
        if (match.end() == len(name) and len(rest) > 1) or (not match.start() and len(rest) > 3):
            generation, name = _NUMERALS.get(match[1]) or int(match[1]), rest
            break
    return Heading(display_name(_QUALIFIER.sub("", name).strip(" ,")), generation, born, died)
