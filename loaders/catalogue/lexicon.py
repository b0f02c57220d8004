"""The word lists, as a catalogue's cells need them."""

from loaders.terms import Entry, Kind, Vocabulary
from loaders.terms.references import key
from ontology.minting import Minter


class Lexicon:
    def __init__(self, vocabulary: Vocabulary, minter: Minter) -> None:
        self.vocabulary = vocabulary
        self._minter = minter
        self._places = frozenset(vocabulary.words(Kind.PLACE))

    def entry(self, kind: Kind, word: str) -> Entry:
        """The listed entry, or else one under the URI that listing the word would give it."""
        return self.vocabulary.find(kind, word) or Entry(
            kind, self._minter.shared("term", kind.value, key(word)), word
        )

    def is_listed(self, entry: Entry) -> bool:
        return self.vocabulary.find(entry.kind, entry.label) is not None

    def is_place(self, word: str) -> bool:
        return key(word) in self._places
