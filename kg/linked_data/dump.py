"""Whole graphs as one stream of RDF."""

from collections.abc import Iterator, Sequence

import pyoxigraph as ox

from kg.common import formats
from kg.common.progress import Progress, silent
from kg.storage.revision import Snapshot
from ontology.nodes import Node


def write_graphs(
    snapshot: Snapshot,
    graphs: Sequence[Node],
    write: formats.Write,
    to: formats.Format,
    progress: Progress = silent,
) -> None:
    """Write the graphs under their names, or merged if the format has no place for names."""

    def quads() -> Iterator[ox.Quad]:
        for number, graph in enumerate(graphs):
            progress("Exporting", number / len(graphs))
            yield from snapshot.store.terms(graph=graph)

    assert isinstance(to.syntax, ox.RdfFormat)
    named = to.syntax.supports_datasets and to is not formats.N3
    formats.write_rdf(quads() if named else (quad.triple for quad in quads()), write, to)
