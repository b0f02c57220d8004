"""The vocabulary: its Turtle modules, the names of its terms, and how things get their URIs."""

from pathlib import Path

IRI = "https://w3id.org/tenseki"

_FOLDER = Path(__file__).parent

#: What every site holds and reasons with.
MODULES = tuple(sorted(x for x in _FOLDER.glob("*.ttl") if x.stem not in ("alignments", "shapes")))

#: Parts, roles, terms and genres, which every site holds too.
TERM_LISTS = tuple(sorted(_FOLDER.glob("terms/*.csv")))

#: Published beside the modules, but never loaded: other vocabularies' terms are not materialised.
ALIGNMENTS = _FOLDER / "alignments.ttl"
