"""A revision as a whole: its counts, its VoID description and its dumps.

These take a pass over the store, so each is made once and kept beside the revision.
"""

import gzip
import json
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

import ontology
from kg import formats
from kg.exporting import write_graphs
from kg.settings import Settings
from kg.storage import disk
from kg.storage.revision import Revision
from kg.storage.store import DEFAULT
from ontology.minting import digest
from ontology.namespaces import dcterms, foaf, rdf, tk, void, xsd
from ontology.nodes import Node, Triple, integer, iri, is_iri, literal, typed, value_of

#: N-Quads holds the asserted graphs, and N-Triples the default graph.
DUMP_FORMATS = (formats.N_QUADS, formats.N_TRIPLES)


@dataclass(frozen=True)
class Counts:
    """Of the default graph."""

    instances: dict[Node, int]
    triples: dict[Node, int]
    #: For each class, the triples of its instances by property.
    triples_of_class: dict[Node, dict[Node, int]]


def counts(revision: Revision) -> Counts:
    def write(file: IO[bytes]) -> None:
        file.write(json.dumps(asdict(_count(revision))).encode())

    with _kept(revision, "counts.json", write) as file:
        return Counts(**json.load(file))


def _count(revision: Revision) -> Counts:
    def grouped(query: str, **bindings: Node) -> dict[Node, int]:
        rows = revision.store.select(query, **bindings)
        return {row["key"]: int(value_of(row["n"])) for row in rows if is_iri(row["key"])}

    instances = grouped("SELECT ?key (COUNT(*) AS ?n) { ?s a ?key } GROUP BY ?key")
    by_class = "SELECT ?class ?key (COUNT(*) AS ?n) { ?s a ?class; ?key ?o } GROUP BY ?class ?key"
    return Counts(
        instances,
        grouped("SELECT ?key (COUNT(*) AS ?n) { ?s ?key ?o } GROUP BY ?key"),
        {each: grouped(by_class, **{"class": each}) for each in instances},
    )


def dump(revision: Revision, to: formats.Format) -> IO[bytes]:
    """The gzipped dump, open for reading."""

    def write(file: IO[bytes]) -> None:
        graphs = revision.asserted_graphs() if to is formats.N_QUADS else [DEFAULT]
        with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as zipped:
            write_graphs(revision, graphs, zipped.write, to)

    return _kept(revision, f"dump.{to.name}.gz", write)


def _kept(revision: Revision, name: str, write: Callable[[IO[bytes]], None]) -> IO[bytes]:
    path: Path = revision.path / "cache" / name
    if not path.exists():
        if not os.access(revision.path, os.W_OK):
            scratch = tempfile.TemporaryFile()  # noqa: SIM115
            write(scratch)
            scratch.seek(0)
            return scratch
        path.parent.mkdir(exist_ok=True)
        with disk.exclusive_lock(path.with_name(f"{name}.lock")):
            if not path.exists():
                with disk.replacing(path) as file:
                    write(file)
    return path.open("rb")


def void_description(revision: Revision, settings: Settings, root: str) -> Iterator[Triple]:
    """The dataset that is served at `root`."""
    dataset, counted = dataset_node(root), counts(revision)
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
        (void.triples, integer(sum(counted.triples.values()))),
        (void.classes, integer(len(counted.instances))),
        (void.properties, integer(len(counted.triples))),
        *((void.dataDump, iri(f"{root}dump.{each.name}.gz")) for each in DUMP_FORMATS),
        *((void.exampleResource, each) for each in _examples(revision)),
    ]
    properties += [(dcterms.license, iri(settings.licence))] if settings.licence else []
    yield from ((dataset, p, o) for p, o in properties)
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
