"""What one row says, gathered from its cells and notes before any of it is stated."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from loaders.catalogue.fields import Describes
from loaders.catalogue.punctuation import is_east_asian
from loaders.dates import Date
from loaders.names import is_heading_of, is_near, name_key
from loaders.terms import Entry, Level
from ontology.namespaces import tkt
from ontology.nodes import Node

#: Comparing each part or name with all would take the square of a runaway cell's length.
MOST_COMPARED = 100


class Credit(NamedTuple):
    """A name, and what its bearer did."""

    name: str
    roles: tuple[Entry, ...] = ()
    readings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    authority: str | None = None
    places: tuple[str, ...] = ()
    date: Date | None = None
    doubtful: bool = False
    #: In square brackets: the book itself does not give it.
    supplied: bool = False
    #: As they are worded: `1630-1714`.
    life: str = ""
    dynasty: str = ""
    #: Other names from which the release minted this agent's URI.
    former: tuple[str, ...] = ()
    #: The message and detail of each. A credit with no name holds only these.
    warnings: tuple[tuple[str, str], ...] = ()

    def of_agent(self) -> "Credit":
        """Only what it says of the person, whatever the book."""
        return Credit(
            self.name,
            readings=self.readings,
            aliases=self.aliases,
            authority=self.authority,
            life=self.life,
            dynasty=self.dynasty,
            former=self.former,
        )

    def warned(self, message: str, detail: str) -> "Credit":
        return self._replace(warnings=(*self.warnings, (message, detail)))

    @property
    def level(self) -> Level:
        """That of its first role. A name with none is taken for an author's."""
        return self.roles[0].level if self.roles else Level.WORK


class Title(NamedTuple):
    text: str
    kinds: tuple[Entry, ...] = ()
    #: In kana, hangul or Latin letters.
    readings: tuple[str, ...] = ()
    #: As the release read it, if that differs: keys were made from it.
    former: str = ""


class Whole(NamedTuple):
    """A series, or an album or set, and the book's number in it."""

    title: Title
    number: str
    is_series: bool


@dataclass(frozen=True)
class Part:
    kind: Entry
    makers: tuple[Credit, ...] = ()
    date: Date | None = None
    place: str | None = None
    title: str | None = None
    terms: tuple[Entry, ...] = ()

    def merged(self, other: "Part") -> "Part | None":
        """Both as one, if they can be the same: a date column's 安政四年序 and a note's preface."""
        narrow, wide = (self, other) if self.kind.is_a(other.kind.node) else (other, self)
        if not narrow.kind.is_a(wide.kind.node):
            return None
        mine, theirs = ({name_key(each.name) for each in part.makers} for part in (self, other))
        if (
            (mine and theirs and mine != theirs)
            or (self.title and other.title and self.title != other.title)
            or (self.date and other.date and not _overlap(self.date, other.date))
        ):
            return None
        return replace(
            narrow,
            makers=self.makers or other.makers,
            date=min(filter(None, (self.date, other.date)), key=_length, default=None),
            place=self.place or other.place,
            title=self.title or other.title,
            terms=tuple(dict.fromkeys(self.terms + other.terms)),
        )


class Relation(NamedTuple):
    """The book is a `kind` of another, such as a retitling; or if `inverse`, the other is."""

    kind: Entry
    title: str
    date: Date | None
    inverse: bool


class Mention(NamedTuple):
    column: str
    start: int
    end: int
    text: str
    #: Date, Place, Person, Title, Part, Role or Term.
    type: str
    #: For a date, part, role or term.
    meaning: Date | Entry | None
    confidence: float
    #: For a person or place, whether there is too little evidence to make it one of the site's.
    is_doubtful: bool


@dataclass(slots=True)
class Description:
    """The tuples may be those of other rows too."""

    key: str
    describes: Describes
    volume: str
    edition_id: str
    work_id: str
    #: That of the work id, if other sources have the same ids.
    work_id_scheme: str
    canon_number: str | None
    #: The first creator of the text that a column names.
    author: Credit | None
    credits: list[Credit]
    places: tuple[str, ...]
    date: Date | None
    work_date: Date | None
    terms: list[Entry]
    genres: tuple[Entry, ...]
    languages: tuple[str, ...]
    holders: tuple[str, ...]
    collections: tuple[str, ...]
    shelfmark: str
    #: The holder and shelfmark of each.
    other_copies: tuple[tuple[str, str], ...]
    #: Predicates and objects that need no more reading.
    of_record: tuple[tuple[Node, Node], ...]
    of_edition: tuple[tuple[Node, Node], ...]
    of_copy: tuple[tuple[Node, Node], ...]
    title: Title | None = None
    uniform_title: Title | None = None
    other_titles: list[Title] = field(default_factory=list)
    wholes: list[Whole] = field(default_factory=list)
    contents: list[Title] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    relations: list[Relation] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    #: Places, each with `tk:suppliedValue` or `tk:doubtfulValue`.
    place_marks: tuple[tuple[str, Node], ...] = ()
    #: What the fields alone say, if the notes have added to it.
    stated: "Description | None" = None

    @property
    def name(self) -> str:
        return self.title.text if self.title else f"[untitled {self.key}]"

    @property
    def is_printed(self) -> bool:
        """Whether it is known to be."""
        if any(term.is_a(tkt.manuscript) for term in self.terms):
            return False
        roles = (role for credit in self.credits for role in credit.roles)
        return any(each.is_a(tkt.printedBook, tkt.publisher) for each in (*self.terms, *roles))

    @property
    def is_continental(self) -> bool:
        """Whether it was made in China or Korea, where 洛陽 and 京師 are not Kyoto."""
        if self.date and self.date.eras:
            return not any(era.country == "Japan" for era in self.date.eras)
        return any(term.is_a(tkt.chineseBook, tkt.koreanBook) for term in self.terms)

    def as_credited(self, found: Credit) -> Credit | None:
        """A name from a note, as the fields have it: `Smith, John, 1701-1770` for `John Smith`.

        None if it is only a surname, or too like one of theirs to be taken for another's.
        """
        stated, key = (self.stated or self).credits[:MOST_COMPARED], name_key(found.name)
        same = {each.name: each for each in stated if name_key(each.name) == key}
        is_western = not is_east_asian(found.name)
        if not same and is_western:
            same = {each.name: each for each in stated if is_heading_of(each.name, found.name)}
        if len(same) != 1:
            is_like = is_western and any(is_near(each.name, found.name) for each in stated)
            return None if is_like or (is_western and " " not in found.name) else found
        (known,) = same.values()
        if not known.authority and name_key(known.name) == key:
            return found
        return found._replace(name=known.name, authority=known.authority, former=(found.name,))

    def add_part(self, part: Part) -> None:
        for index, known in enumerate(self.parts[:MOST_COMPARED]):
            if merged := known.merged(part):
                self.parts[index] = merged
                return
        self.parts.append(part)


def _days(date: Date) -> tuple[int, int]:
    return date.first or 0, date.last or 10**7


def _length(date: Date) -> int:
    first, last = _days(date)
    return last - first


def _overlap(one: Date, other: Date) -> bool:
    return _days(one)[0] <= _days(other)[1] and _days(other)[0] <= _days(one)[1]
