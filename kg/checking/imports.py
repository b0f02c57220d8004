"""`owl:imports`, which is met from local files or not at all."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

import ontology
from kg.checking.scope import Scope
from kg.common.paths import is_hidden
from kg.errors import InputError
from loaders import registry
from loaders.contract import Document, Report
from ontology.namespaces import PREFIXES, owl, rdf
from ontology.nodes import Node, Triple, value_of

# The languages themselves, which a reasoner knows without being told.
_IMPLICIT = frozenset(PREFIXES[prefix].rstrip("#") for prefix in ("rdf", "rdfs", "owl"))
# An ontology names itself at its head.
_HEAD_STATEMENTS = 2000


def unresolved_imports(scope: Scope) -> Iterator[Triple]:
    """The imports that no source meets, by its ontology's IRI or by its file's name."""
    stated = scope.stated
    imports = sorted(set(stated.triples(None, owl.imports)))
    if not imports:
        return
    held = [*stated.subjects(rdf.type, owl.Ontology)]
    held += [version for _, _, version in stated.triples(None, owl.versionIRI)]
    names = {*map(_bare, held), *_IMPLICIT, ontology.IRI}
    files = {Path(source.file).name for source in scope.snapshot.sources.values()}
    for triple in imports:
        if _bare(triple[2]) not in names and _file_name(scope, triple[2]) not in files:
            yield triple


def files_to_import(scope: Scope) -> list[Path]:
    """For the unresolved imports, the files that lie beside those that ask for them."""
    imports = list(unresolved_imports(scope))
    places = scope.places(imports)
    found: dict[Path, None] = {}
    for triple in imports:
        if source := places[triple].source:
            beside = sorted(Path(source.origin).parent.iterdir())
            matches = (path for path in beside if _meets(scope, path, triple[2]))
            if path := next(matches, None):
                found[path] = None
    return list(found)


def _bare(name: Node) -> str:
    return value_of(name).rstrip("#/")


def _file_name(scope: Scope, target: Node) -> str | None:
    """Where the import names a file: by a `file:` IRI, or relative to its own."""
    text = value_of(target)
    is_local = text.startswith(("file:", f"{scope.snapshot.base}id/"))
    return unquote(text.rpartition("/")[2]) if is_local else None


def _meets(scope: Scope, path: Path, target: Node) -> bool:
    loader = registry.all_loaders()["rdf"]
    is_plain = path.is_file() and not path.is_symlink() and not is_hidden(path.name)
    if not is_plain or path.suffix.lower() not in loader.suffixes:
        return False
    if path.name == _file_name(scope, target):
        return True
    document = Document(path, path.stem, scope.snapshot.minter, path.parent)
    # A broken file that happens to lie nearby is no concern of this check.
    with suppress(InputError):
        for group in islice(loader.read(document, Report(path)), _HEAD_STATEMENTS):
            for s, p, o in group.triples:
                is_named = p == owl.versionIRI or (p, o) == (rdf.type, owl.Ontology)
                if is_named and _bare(s if p == rdf.type else o) == _bare(target):
                    return True
    return False
