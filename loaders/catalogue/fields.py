"""The fields of a catalogue record: what a column, or any format's element, can be read as."""

from enum import StrEnum
from typing import Literal, NamedTuple

#: What a record is of. Only a copy has a holder, and only an edition or a copy an imprint.
Describes = Literal["copies", "editions", "works"]


class Field(StrEnum):
    ID = "id"
    EDITION_ID = "edition-id"
    WORK_ID = "work-id"
    CANON_NUMBER = "canon-number"
    IDENTIFIER = "identifier"
    TITLE = "title"
    UNIFORM_TITLE = "uniform-title"
    OTHER_TITLE = "other-title"
    VOLUME = "volume"
    SERIES = "series"
    WHOLE = "whole"
    CONTENTS = "contents"
    EDITION = "edition"
    CREATOR = "creator"
    BYLINE = "byline"
    IMPRINT = "imprint"
    PLACE = "place"
    DATE = "date"
    DATE_PART = "date-part"
    WORK_DATE = "work-date"
    TERM = "term"
    GENRE = "genre"
    DOCUMENT_TYPE = "document-type"
    SUBJECT = "subject"
    LANGUAGE = "language"
    EXTENT = "extent"
    NOTE = "note"
    ABSTRACT = "abstract"
    HOLDER = "holder"
    COLLECTION = "collection"
    SHELFMARK = "shelfmark"
    OTHER_COPY = "other-copy"
    LINK = "link"
    MANIFEST = "manifest"
    THUMBNAIL = "thumbnail"
    RIGHTS = "rights"
    READING = "reading"
    ALIAS = "alias"
    ROLE = "role"
    AUTHORITY = "authority"
    LIFE_DATES = "life-dates"
    TITLE_KIND = "title-kind"
    KEEP = "keep"


class Value(NamedTuple):
    """What one cell or element says."""

    field: Field
    text: str
    #: The name under which the record keeps the text as it stands. With none, it is only read.
    column: str = ""
    #: The role of names that state none.
    role: str = ""
    #: The kind of title, the part that a note is about, the scheme of an identifier, the unit of
    #: an extent, or the hint that a date is read with.
    kind: str = ""
    #: Its readings, roles and the like. Also a publisher's place, the number in a series or a
    #: whole as a volume, and the shelfmark of another copy.
    qualifiers: tuple["Value", ...] = ()
    #: The characters that separate the items of a list. None stands for the field's usual ones.
    split: str | None = ""
    #: Whether the names never have a role run on to them.
    bare: bool = False


#: A record's values by field. Every field is there, most with no value.
Fields = dict[Field, tuple[Value, ...]]


#: These say more about the values of another column, which `of` names; by default, of this field.
QUALIFIERS = {
    Field.READING: Field.TITLE,
    Field.ALIAS: Field.CREATOR,
    Field.ROLE: Field.CREATOR,
    Field.AUTHORITY: Field.CREATOR,
    Field.LIFE_DATES: Field.CREATOR,
    Field.TITLE_KIND: Field.TITLE,
}

TITLES = (Field.TITLE, Field.UNIFORM_TITLE, Field.OTHER_TITLE)
#: What may have a reading.
NAMED = (*TITLES, Field.CREATOR, Field.IMPRINT, Field.SERIES, Field.WHOLE)
OF_NAMES = frozenset((Field.CREATOR, Field.IMPRINT))
OF_NOTES = frozenset((Field.NOTE, Field.ABSTRACT))

#: The `kind` of a holder that was given for a whole source, and yields to a record's own.
OF_SOURCE = "of the source"

#: A table with one of these is about copies, even if it gives canon numbers.
OF_COPIES = frozenset((Field.IMPRINT, Field.HOLDER, Field.COLLECTION, Field.SHELFMARK, Field.TERM))

MEANINGS = {
    Field.ID: "the row's key, from which its URI is made",
    Field.EDITION_ID: "rows with the same id and title are copies or volumes of one edition",
    Field.WORK_ID: "rows with the same id are of one work",
    Field.CANON_NUMBER: "a number such as T0251, which joins the row to other sources",
    Field.IDENTIFIER: "a further identifier of the book, in the scheme that `kind` names",
    Field.TITLE: "the title as the book gives it",
    Field.UNIFORM_TITLE: "the work's usual title; with the first creator, it identifies the work",
    Field.OTHER_TITLE: "a further title, of the `kind` given",
    Field.VOLUME: "which volume this is",
    Field.SERIES: "the series that the book is in",
    Field.WHOLE: "the title of the album or set that this is a part of",
    Field.CONTENTS: "the titles of what the book contains",
    Field.EDITION: "an edition statement",
    Field.CREATOR: "names, each with any role, reading or authority id",
    Field.BYLINE: "a statement from which the creators' roles are taken",
    Field.IMPRINT: "publishers, with any places and date",
    Field.PLACE: "where the book was published or copied",
    Field.DATE: "when the book was published or copied",
    Field.DATE_PART: "the era, year, leap, month, day or end of a date, as `kind` says",
    Field.WORK_DATE: "when the work was composed",
    Field.TERM: "words of bibliography, such as 刊 or 写",
    Field.GENRE: "genres or classes",
    Field.DOCUMENT_TYPE: "kinds of document; one that no word list has is a keyword",
    Field.SUBJECT: "keywords",
    Field.LANGUAGE: "the language of the text",
    Field.EXTENT: "volumes, leaves and size",
    Field.NOTE: "free text, in which entities and statements are found",
    Field.ABSTRACT: "prose, in which entities are found, but no statements about the book",
    Field.HOLDER: "who holds the copy",
    Field.COLLECTION: "the collection that the copy is in",
    Field.SHELFMARK: "what its holder calls the copy",
    Field.OTHER_COPY: "who holds other copies of the same edition",
    Field.LINK: "a web page or DOI",
    Field.MANIFEST: "the URL of a IIIF manifest of the copy",
    Field.THUMBNAIL: "the URL of a small image",
    Field.RIGHTS: "a licence's URL, or a statement of rights",
    Field.READING: "how the titles or names `of` another column are read",
    Field.ALIAS: "other names of the one person `of` another column",
    Field.ROLE: "the roles of the names `of` another column",
    Field.AUTHORITY: "authority ids of the names `of` another column",
    Field.LIFE_DATES: "the years of birth and death of the names `of` another column",
    Field.TITLE_KIND: "where in the book the titles `of` another column stand",
    Field.KEEP: "nothing; like every cell, it is kept on the record",
}
