"""What a note says of its book."""

from collections.abc import Iterator
from typing import NamedTuple

from loaders.notes.spans import Span
from loaders.terms import Entry


class Maker(NamedTuple):
    name: Span
    #: Often none, for the maker of a part.
    roles: tuple[Entry, ...] = ()
    place: Span | None = None


class Event(NamedTuple):
    """The writing, issuing, copying or owning of the book itself. `role.level` says of what."""

    role: Entry
    makers: tuple[Maker, ...] = ()
    places: tuple[Span, ...] = ()
    date: Span | None = None


class Title(NamedTuple):
    kind: Entry | None
    name: Span


class Part(NamedTuple):
    kind: Entry
    makers: tuple[Maker, ...] = ()
    date: Span | None = None
    place: Span | None = None
    #: Its kind is `Vocabulary.title_on(kind)`.
    title: Span | None = None
    terms: tuple[Entry, ...] = ()


class Relation(NamedTuple):
    """This book is a `kind` (a retitled edition, say) of the book called `title`."""

    kind: Entry
    title: Span
    #: The other book's.
    date: Span | None = None
    #: Whether it is the other book that is a `kind` of this one.
    inverse: bool = False


class Note(NamedTuple):
    events: tuple[Event, ...] = ()
    parts: tuple[Part, ...] = ()
    #: Of the book. A title that a part bears is on the part.
    titles: tuple[Title, ...] = ()
    relations: tuple[Relation, ...] = ()
    terms: tuple[Entry, ...] = ()

    def names(self) -> Iterator[Span]:
        """The people and places of which it says anything."""
        made: tuple[Event | Part, ...] = (*self.events, *self.parts)
        for maker in (maker for each in made for maker in each.makers):
            yield from filter(None, (maker.name, maker.place))
        yield from (place for each in self.events for place in each.places)
        yield from filter(None, (each.place for each in self.parts))
