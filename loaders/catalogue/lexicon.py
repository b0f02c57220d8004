"""The word lists, as a catalogue's cells need them."""

from loaders.terms import Entry, Kind, Vocabulary
from loaders.terms.references import key
from loaders.variants import fold
from ontology.minting import Minter


class Lexicon:
    def __init__(self, vocabulary: Vocabulary, minter: Minter) -> None:
        self.vocabulary = vocabulary
        self._minter = minter
        self._places = frozenset(vocabulary.words(Kind.PLACE))
        self._people = frozenset(vocabulary.words(Kind.PERSON))

    def entry(self, kind: Kind, word: str) -> Entry:
        """The listed entry, or else one under the URI that listing the word would give it."""
        return self.vocabulary.find(kind, word) or Entry(
            kind, self._minter.shared("term", kind.value, key(word)), word
        )

    def is_listed(self, entry: Entry) -> bool:
        return self.vocabulary.find(entry.kind, entry.label) is not None

    def is_place(self, word: str) -> bool:
        return key(word) in self._places

    def is_town(self, word: str) -> bool:
        """Whether any list has it as a place. Many of these are family names too."""
        return self.is_place(word) or fold(word) in _words_of_notes("places")

    def is_person(self, word: str) -> bool:
        """Whether it is somebody's whole name."""
        return key(word) in self._people or fold(word) in _words_of_notes("people")

    def family_name(self, name: str) -> str:
        """The Japanese family name, of two characters or more, with which it begins."""
        folded, families = fold(name[:4]), _words_of_notes("surnames")
        return next((name[:length] for length in (4, 3, 2) if folded[:length] in families), "")


def _words_of_notes(name: str) -> frozenset[str]:
    # That package's patterns are slow to compile, and every load of any file imports this module.
    from loaders.notes.lexicon import listed

    return listed(name)
