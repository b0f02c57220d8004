"""What a date is, once read."""

from enum import StrEnum
from typing import Literal, NamedTuple

from loaders.dates.days import iso
from loaders.dates.eras import Era

Unit = Literal["year", "month", "day"]


AMBIGUOUS = "the date can mean more than one time"
CONTRADICTION = "the era year and the Western year differ"
IMPOSSIBLE = "the date is impossible"
PARTLY_READ = "part of the date was not understood"
UNREAD = "the date could not be read"


class Qualifier(StrEnum):
    """What the wording says of its own reliability. It never changes the days."""

    DOUBTFUL = "doubtful"
    APPROXIMATE = "approximate"
    SUPPLIED = "supplied"


class DateWarning(NamedTuple):
    """The arguments of `Report.warn` that follow the line."""

    message: str
    detail: str

    def __str__(self) -> str:
        return f"{self.message} ({self.detail})"


class Date(NamedTuple):
    wording: str
    #: The Western year in which the year that is meant began. None if there are several.
    year: int | None = None
    #: Julian day numbers. None at an open end, and at both where the wording gives no time.
    first: int | None = None
    last: int | None = None
    #: The eras that the wording names.
    eras: tuple[Era, ...] = ()
    #: Where the days are exactly one year, month or day of the date's own calendar.
    unit: Unit | None = None
    qualifiers: frozenset[Qualifier] = frozenset()
    #: What else the wording can mean, where eras share a name.
    alternatives: tuple["Date", ...] = ()
    #: A Western date that was given as the same time, and is not.
    contradicted_by: "Date | None" = None
    warnings: tuple[DateWarning, ...] = ()

    @property
    def resolved(self) -> bool:
        return self.first is not None or self.last is not None

    @property
    def earliest(self) -> str | None:
        """The first day that it can mean, proleptic Gregorian, as `1857-01-26`."""
        return None if self.first is None else iso(self.first)

    @property
    def latest(self) -> str | None:
        return None if self.last is None else iso(self.last)
