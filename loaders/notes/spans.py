"""What the extractor finds."""

from enum import StrEnum
from typing import NamedTuple

from loaders.dates import Date
from loaders.terms import Entry

#: The least confidence at which a name is taken for a person or a place, wherever it stands.
LIKELY = 0.85
#: The least at which it is, where a catalogue's formula has a place for a name.
PLAUSIBLE = 0.7


class Type(StrEnum):
    DATE = "Date"
    PLACE = "Place"
    PERSON = "Person"
    TITLE = "Title"
    PART = "Part"
    ROLE = "Role"
    TERM = "Term"


class Span(NamedTuple):
    """Code points `start` up to `end` of a note."""

    start: int
    end: int
    type: Type
    text: str
    #: What a Part, Role or Term is in the word lists. A Part such as 内題 is a kind of title.
    term: Entry | None = None
    date: Date | None = None
    #: From 0 to 1. A curator's span has 1.
    confidence: float = 1.0


class Candidate(NamedTuple):
    """A possible span. Of those that overlap, the ones that weigh most in sum are kept."""

    start: int
    end: int
    #: None for an ordinary word, which only keeps others from its characters.
    type: Type | None
    weight: float
    #: If any, the types of which one must end where this starts.
    after: tuple[Type, ...] = ()
    #: What it loses if nothing ends where it starts.
    loose: float = 0
