"""DC-NDL, the National Diet Library's profile of Dublin Core in RDF."""

from collections.abc import Iterator
from dataclasses import replace

from loaders.catalogue.fields import Field, Value
from loaders.life_dates import without_life
from loaders.names import name_key
from loaders.records import dublin_core, properties
from loaders.records.dublin_core import wordings
from loaders.records.properties import Property

# The kinds of material that are genres too. Most are carriers, such as Book and DVD.
_GENRES = ("Map", "Painting", "PicturePostcard", "Photograph", "MusicScore")


def values(book: Property) -> Iterator[Value]:
    """`dcterms:creator` is a heading, and `dc:creator` the statement of responsibility."""
    named = book.all("creator")
    statements = [each.text for each in named if each.prefix == "dc"]
    of_book, of_series = (name_key(" ".join(x)) for x in (statements, book.texts("seriesCreator")))
    headings = [
        each
        for each in wordings(each for each in named if each.prefix != "dc")
        # The editors of its series have headings too.
        if (name := name_key(without_life(each.text)[0])) in of_book or name not in of_series
    ]
    yield from dublin_core.creators(headings, statements)
    # `dcterms:title` is for display, and runs the volume on to the title that `dc:title` gives.
    titles = [each for each in book.all("title") if each.prefix == "dc"] or book.all("title")
    others = [each for each in book.children if each.name not in ("title", "creator")]
    yield from dublin_core.values(replace(book, children=titles + others))
    for kind in book.all("materialType"):
        if kind["resource"].rpartition("/")[2] in _GENRES:
            yield Value(Field.GENRE, kind.first("label"))
    items = book.all("record")
    yield from properties.holdings([each for item in items for each in _copies(item)])
    if len(described := [each for each in items if each.children]) == 1:
        # What is said of a book's only copy can be said of the record.
        own = described[0].all("description", "seeAlso", "thumbnail")
        yield from dublin_core.values(replace(book, children=own))


def _copies(item: Property) -> Iterator[tuple[str, str]]:
    for holder in wordings(item.all("holdingAgent"))[:1]:
        yield holder.text, item.first("callNumber")
