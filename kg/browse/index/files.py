"""Finds the index of a revision, from which lists are answered."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from kg.browse.index.build import write_index
from kg.browse.index.dependencies import dependencies_of
from kg.cache.files import KeptFiles
from kg.storage.revision import Revision
from loaders.variants import VERSION as VARIANTS
from ontology.minting import digest

_WRITERS = ("index/*.py", "facets.py", "property_paths.py")


def _family(revision: Revision) -> str:
    return digest(revision.base, revision.header.ontology_version, _layout())


@cache
def _layout() -> str:
    """Changes with the code that writes an index."""
    paths = (path for each in _WRITERS for path in sorted(Path(__file__).parents[1].glob(each)))
    code = b"".join(map(Path.read_bytes, paths))
    return f"{sha256(code).hexdigest()} {VARIANTS}"


def _key(revision: Revision) -> str:
    return digest(*sorted(dependencies_of(revision)), length=24)


INDEXES = KeptFiles("browsing", family=_family, key=_key, write=write_index)
