"""A revision as a whole: its counts, its VoID description and its dumps."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import ontology
from kg.cache import background
from kg.cache.files import KeptFiles
from kg.cache.worker import run_in_worker
from kg.common import formats
from kg.linked_data.dump import write_graphs
from kg.settings import Settings
from kg.storage.disk import read_json
from kg.storage.revision import Revision
from kg.storage.store import DEFAULT
from ontology.minting import digest
from ontology.namespaces import dcterms, foaf, rdf, tk, void, xsd
from ontology.nodes import Node, Triple, integer, iri, is_iri, literal, typed, value_of

#: N-Quads holds the asserted graphs, and N-Triples the default graph.
DUMP_FORMATS = (formats.N_QUADS, formats.N_TRIPLES)

_PIECE_BYTES = 64 * 1024
_BY_CLASS = """SELECT ?class ?key (COUNT(*) AS ?n) { ?s a ?class LATERAL { ?s ?key ?o } }
GROUP BY ?class ?key"""


@dataclass(frozen=True)
class Counts:
    """Of the default graph."""

    instances: dict[Node, int]
    triples: dict[Node, int]
    #: For each class, the triples of its instances by property.
    triples_of_class: dict[Node, dict[Node, int]]


def _write_counts(revision: Revision, path: Path, _: Path | None) -> None:
    def grouped(query: str, **bindings: Node) -> dict[Node, int]:
        rows = revision.store.select(query, **bindings)
        return {row["key"]: int(value_of(row["n"])) for row in rows if is_iri(row["key"])}

    instances = grouped("SELECT ?key (COUNT(*) AS ?n) { ?s a ?key } GROUP BY ?key")
    counted = Counts(
        instances,
        grouped("SELECT ?key (COUNT(*) AS ?n) { ?s ?key ?o } GROUP BY ?key"),
        {each: grouped(_BY_CLASS, **{"class": each}) for each in instances},
    )
    path.write_text(json.dumps(asdict(counted)))


def _key_of_counts(revision: Revision) -> str:
    """VoID's counts may be approximate, and a large site's take too long to follow each edit."""
    header = revision.header
    if background.is_large(revision):
        return digest(f"{header.statements:.1e}", header.time[:10])
    return digest(revision.id)


_COUNTS = KeptFiles(
    "counts", family=lambda x: digest(x.base), key=_key_of_counts, write=_write_counts
)


def dump(revision: Revision, to: formats.Format, *, zipped: bool) -> Iterator[bytes]:
    """Made as it is read, so that it begins at once and takes no disk."""
    return run_in_worker(partial(_write_dump, to.name, zipped), revision)


def _write_dump(suffix: str, zipped: bool, revision: Revision, write: formats.Write) -> None:
    compressor, piece = zlib.compressobj(level=3, wbits=31), bytearray()

    def gather(data: bytes) -> None:
        piece.extend(compressor.compress(data) if zipped else data)
        if len(piece) >= _PIECE_BYTES:
            write(bytes(piece))
            piece.clear()

    to = formats.require(suffix, DUMP_FORMATS, "A dump")
    graphs = revision.asserted_graphs() if to is formats.N_QUADS else [DEFAULT]
    write_graphs(revision, graphs, gather, to)
    write(bytes(piece) + (compressor.flush() if zipped else b""))


def void_description(revision: Revision, settings: Settings, root: str) -> Iterator[Triple]:
    """The dataset that is served at `root`. A large one has no counts until they are made."""
    dataset = dataset_node(root)
    document = iri(f"{root}.well-known/void")
    yield document, rdf.type, void.DatasetDescription
    yield document, foaf.primaryTopic, dataset
    properties = [
        (rdf.type, void.Dataset),
        (dcterms.title, literal(settings.title)),
        (dcterms.modified, typed(revision.header.time, xsd.dateTime)),
        (foaf.homepage, iri(root)),
        (void.sparqlEndpoint, iri(f"{root}sparql")),
        (void.uriSpace, literal(f"{revision.base}id/")),
        (void.vocabulary, iri(ontology.IRI)),
        *((void.dataDump, iri(f"{root}dump.{each.name}.gz")) for each in DUMP_FORMATS),
        *((void.exampleResource, each) for each in _examples(revision)),
    ]
    properties += [(dcterms.license, iri(settings.licence))] if settings.licence else []
    yield from ((dataset, p, o) for p, o in properties)
    if path := _COUNTS.of(revision):
        yield from _statistics(dataset, Counts(**read_json(path)))


def _statistics(dataset: Node, counted: Counts) -> Iterator[Triple]:
    yield dataset, void.triples, integer(sum(counted.triples.values()))
    yield dataset, void.classes, integer(len(counted.instances))
    yield dataset, void.properties, integer(len(counted.triples))
    yield from _property_partitions(dataset, counted.triples)
    for name, instances in sorted(counted.instances.items()):
        partition = _partition(dataset, name)
        yield dataset, void.classPartition, partition
        yield partition, void["class"], name
        yield partition, void.entities, integer(instances)
        yield from _property_partitions(partition, counted.triples_of_class[name])


def dataset_node(root: str) -> Node:
    return iri(f"{root}.well-known/void#dataset")


def _examples(revision: Revision) -> Iterator[Node]:
    for kind in (tk.Work, tk.Record, tk.Text, tk.Agent):
        if found := next(revision.default.triples(None, rdf.type, kind), None):
            yield found[0]


def _property_partitions(whole: Node, triples: dict[Node, int]) -> Iterator[Triple]:
    for name, count in sorted(triples.items()):
        partition = _partition(whole, name, "property")
        yield whole, void.propertyPartition, partition
        yield partition, void.property, name
        yield partition, void.triples, integer(count)


def _partition(*keys: str) -> Node:
    return Node(f"_:p{digest(*keys)}")
