"""What can be browsed, and by what."""

from collections.abc import Mapping
from dataclasses import dataclass

from kg.browse.property_paths import Inverse, Path, Step, any_of
from ontology.namespaces import dcndl, dcterms, rdfs, skos, tk
from ontology.nodes import Node

#: The class of each facet's values.
FACETS = {
    "genre": tk.Genre,
    "place": tk.Place,
    "person": tk.Agent,
    "role": tk.Role,
    "collection": tk.Collection,
    "basis": tk.Basis,
}


@dataclass(frozen=True)
class Kind:
    name: str
    class_: Node
    facets: Mapping[str, Path]
    dates: Path
    #: The facet of works that its things are values of, by which they are ranked.
    facet_of_works: str | None = None

    @property
    def paths(self) -> list[Path]:
        return [*self.facets.values(), self.dates]


_realised, _embodied = Step(tk.realisedIn), Step(tk.embodiedIn)
_contribution, _date, _place = Step(tk.contribution), Step(tk.date), Step(tk.place)
_role = _contribution / Step(tk.role)
_genre = Step(tk.genre).then_any(Step(skos.broader))
_collection = Step(tk.exemplifiedBy) / Step(tk.inCollection)
_person = any_of(tk.creator, tk.publisher) | _contribution / Step(tk.agent)
_placed = _place | _contribution / _place

# From a work to its expressions, their editions, and the copies and parts of those.
_books = _realised.then_maybe(_embodied.then_maybe(any_of(tk.exemplifiedBy, tk.hasPart)))


def _of_work(path: Path) -> Path:
    return path | _books / path


def _with_editions(path: Path) -> Path:
    """To what somebody made, or what was made somewhere, and on to the editions of that."""
    return (
        Inverse(path)
        .then_maybe(any_of(tk.partOf, tk.exemplifies))
        .then_maybe(_realised)
        .then_maybe(_embodied)
    )


WORKS = Kind(
    "works",
    tk.Work,
    {
        "genre": _genre,
        "place": _of_work(_placed),
        "person": _of_work(_person),
        "role": _of_work(_role),
        "collection": _realised / _embodied / _collection,
    },
    _date | _realised.then_maybe(_embodied) / _date,
)
PEOPLE = Kind(
    "people",
    tk.Agent,
    {
        "role": Inverse(Step(tk.agent)) / Step(tk.role),
        "genre": Inverse(_of_work(_person)) / _genre,
        "place": _with_editions(_person) / _place | Inverse(Step(tk.agent)) / _place,
        "collection": _with_editions(_person) / _collection,
        "basis": Step(tk.basis),
    },
    _with_editions(_person) / _date,
    "person",
)
PLACES = Kind(
    "places",
    tk.Place,
    {
        "genre": Inverse(_of_work(_placed)) / _genre,
        "role": Inverse(_place) / (Step(tk.role) | _role),
        "collection": _with_editions(_placed) / _collection,
        "basis": Step(tk.basis),
    },
    _with_editions(_placed) / _date,
    "place",
)
KINDS = {kind.name: kind for kind in (WORKS, PEOPLE, PLACES)}

#: Whatever a thing is found by, with what it is filed under first.
NAMES = (dcndl.transcription, rdfs.label, skos.prefLabel, skos.altLabel, dcterms.identifier)
YEARS = (tk.year, tk.earliest, tk.latest)
STEPS = frozenset(x for kind in KINDS.values() for path in kind.paths for x in path.predicates)
#: All that the lists rest on.
CLASSES_READ = frozenset((tk.Work, *FACETS.values()))
PREDICATES_READ = frozenset((dcterms.isReplacedBy, *NAMES, *YEARS, *STEPS))
