"""The entities in catalogue notes, and what the notes say of them."""

from loaders.notes.extractor import Extractor
from loaders.notes.note import Event, Maker, Note, Part, Relation, Title
from loaders.notes.spans import LIKELY, Span, Type

__all__ = [
    "LIKELY",
    "Event",
    "Extractor",
    "Maker",
    "Note",
    "Part",
    "Relation",
    "Span",
    "Title",
    "Type",
]
