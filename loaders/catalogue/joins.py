"""A curator's table of works, agents and places that are one. `kg.linking.identity` acts on it."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from loaders import names
from loaders.catalogue.wemi import work_key
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.tables import Table, has_columns, header_key
from loaders.terms import Kind, Vocabulary
from ontology.minting import Minter, canon_number
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import iri, literal

_HEADERS = ("kind", "join", "to")
_CLASSES = {"work": tk.Work, "agent": tk.Agent, "place": tk.Place}


def recognises(path: Path, head: bytes) -> bool:
    return has_columns(path, head, *_HEADERS)


def read(document: Document, report: Report) -> Iterator[Statements]:
    vocabulary = Vocabulary.of(document)
    table = Table(document.path, _HEADERS, report, limits=document.limits)
    for line, cells in table.records(*_HEADERS):
        kind = header_key(cells["kind"]).replace("person", "agent")
        if kind not in _CLASSES:
            cause = f"{cells['kind'] or 'nothing'} is no kind that can be joined"
            raise InputError(document.path, line, cause, "Use work, agent or place.")
        try:
            one, other = (
                _thing(document.minter, vocabulary, kind, cells[side]) for side in ("join", "to")
            )
        except ValueError as error:
            remedy = "Give a name, a canon number, an authority id, or a URI of this site."
            raise InputError(document.path, line, str(error), remedy) from None
        if one.node == other.node:
            report.warn(line, "these are one already", f"{cells['join']}, {cells['to']}")
        else:
            joined = (one.node, tk.joinedTo, other.node)
            yield Statements(line, [*one.triples, *other.triples, joined])


def _thing(minter: Minter, vocabulary: Vocabulary, kind: str, cell: str) -> names.Named:
    if not cell:
        raise ValueError("a cell is empty")
    if kind != "work" and (authority := names.find_authority(cell)):
        node = minter.shared(kind, authority.name, authority.id)
    elif kind == "work" and canon_number(cell):
        node = minter.shared(kind, work_key(cell))
    elif cell.startswith(("http://", "https://")):
        if f"/id/{kind}/" not in (uri := minter.as_minted(cell)):
            raise ValueError(f"{cell} is not the URI of a {kind}")
        # The table may have been written before the site moved.
        node = iri(unquote(uri))
    elif kind == "agent":
        return names.agent(minter, vocabulary.usual_name(Kind.PERSON, cell))
    elif kind == "place":
        return names.place(minter, vocabulary.usual_name(Kind.PLACE, cell))
    else:
        node = minter.shared(kind, work_key(cell))
        return names.Named(node, [(node, rdf.type, tk.Work), (node, rdfs.label, literal(cell))])
    return names.Named(node, [(node, rdf.type, _CLASSES[kind])])
