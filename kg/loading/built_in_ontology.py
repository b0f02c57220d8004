"""The installed ontology, as a statement file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import ontology
from kg.storage import statements
from kg.storage.draft import Draft
from kg.storage.files import sha256_of
from kg.storage.revision import ONTOLOGY_GRAPH
from loaders import registry
from loaders.contract import Document, Report, Statements
from ontology.minting import digest


def refresh_ontology(draft: Draft) -> None:
    """Give the draft the installed ontology, if its parent has another."""
    paths = (*ontology.MODULES, *ontology.TERM_LISTS)
    version = digest(*map(sha256_of, paths))
    if version != draft.header.ontology_version:
        groups = (group for path in paths for group in _built_in(draft, path))
        key = draft.files.keep_zipped(statements.serialise(groups, ONTOLOGY_GRAPH))
        draft.header = replace(draft.header, ontology_version=version, ontology_file=key)


def _built_in(draft: Draft, path: Path) -> Iterator[Statements]:
    loader = registry.recognise(path)
    assert loader, f"{path} is of no known kind"
    document = Document(path, f"{ontology.IRI}/{path.stem}", draft.minter, path.parent)
    return (group._replace(file=path.name) for group in loader.read(document, Report(path)))
