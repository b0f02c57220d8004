"""The entities in catalogue notes, and what the notes say of them."""

from loaders.notes.extractor import Extractor
from loaders.notes.makers import Maker
from loaders.notes.spans import Span, Type
from loaders.notes.structure import Event, Note, Part, Relation, Title

__all__ = ["Event", "Extractor", "Maker", "Note", "Part", "Relation", "Span", "Title", "Type"]
