"""Word lists of parts, titles, roles, terms, genres and names."""

from loaders.contract import Loader
from loaders.terms import loader, notation
from loaders.terms.notation import Kind
from loaders.terms.vocabulary import Entry, Level, Vocabulary

__all__ = ["LOADERS", "Entry", "Kind", "Level", "Vocabulary"]

LOADERS = (Loader("terms", notation.recognises, loader.read),)
