"""The vocabulary: its Turtle modules, the names of its terms, and how things get their URIs."""

from pathlib import Path

IRI = "https://w3id.org/tenseki"

_FOLDER = Path(__file__).parent

#: What every site holds and reasons with.
MODULES = tuple(
    _FOLDER / f"{name}.ttl"
    for name in ("tenseki", "bibliography", "dates", "text", "search", "relations", "deep-links")
)

#: Parts, roles, terms and genres, which every site holds too.
TERM_LISTS = tuple(sorted(_FOLDER.glob("terms/*.csv")))

#: Published beside the modules, but never loaded: other vocabularies' terms are not materialised.
ALIGNMENTS = _FOLDER / "alignments.ttl"
