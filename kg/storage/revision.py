"""One state of a site, for reading."""

import fcntl
import os
import shutil
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

import ontology
from kg.errors import NotFoundError, ReadOnlyError
from kg.storage.disk import link, read_json
from kg.storage.files import Files
from kg.storage.sources import Register, Source, read_register
from kg.storage.statements import Origin, read_quads, read_with_origins
from kg.storage.store import DEFAULT, Graph, Store
from kg.storage.substitution import Substitution
from ontology.minting import Minter
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, Quad, iri, is_iri, value_of

ONTOLOGY_GRAPH = iri(ontology.IRI)


@dataclass(frozen=True)
class Header:
    """A revision's `revision.json`."""

    number: int
    time: str
    base: str
    former_bases: tuple[str, ...] = ()
    #: A hash of the ontology's files, and the key of their statement file.
    ontology_version: str = ""
    ontology_file: str | None = None
    #: About how many statements the sources hold, which is what a rebuild would cost.
    statements: int = 0
    #: Whether works, agents and places are joined. A site of format 1 starts without.
    joining: bool = False
    #: The id of the last revision that changed the graph of joins.
    joined_in: str = field(default="", compare=False)

    def as_json(self) -> dict[str, Any]:
        """A site that does not join stays readable to the releases that never did."""
        unknown = () if self.joining else ("joining", "joined_in")
        return {name: value for name, value in asdict(self).items() if name not in unknown}


class Snapshot:
    """A store and what it was made from: a published revision, or a draft of the next."""

    def __init__(self, path: Path, header: Header, store: Store, files: Files) -> None:
        self.path = path
        self.header = header
        self.store = store
        self.files = files

    @property
    def id(self) -> str:
        """Unique to this state, so an exact cache key."""
        return self.path.name

    @property
    def base(self) -> str:
        return self.header.base

    @property
    def minter(self) -> Minter:
        return Minter(self.base)

    @cached_property
    def _register(self) -> Register:
        return read_register(self.path / "sources.json")

    @property
    def sources(self) -> Mapping[str, Source]:
        return self._register.by_name

    def source(self, name: str) -> Source:
        if name not in self.sources:
            for near in get_close_matches(name, self.sources, n=1):
                raise NotFoundError(
                    "There is no source {name!r}. Did you mean {near}?", name=name, near=near
                )
            raise NotFoundError(
                "There is no source {name!r}. `tenseki sources` lists them.", name=name
            )
        return self.sources[name]

    @cached_property
    def derived_graph(self) -> Node:
        return self.minter.graph("derived")

    @cached_property
    def joins_graph(self) -> Node:
        """Which URIs name one thing, and why. `kg.identity` writes it."""
        return self.minter.graph("joined")

    @property
    def substitution(self) -> Substitution:
        """A new one, which remembers its look-ups. Keep it for one piece of work."""
        return Substitution(Graph(self.store, self.joins_graph))

    @property
    def sources_graph(self) -> Node:
        return self.minter.graph("sources")

    @property
    def own_graphs(self) -> frozenset[Node]:
        """The graphs that the site writes itself."""
        return frozenset((ONTOLOGY_GRAPH, self.derived_graph, self.joins_graph, self.sources_graph))

    @property
    def default(self) -> Graph:
        """What a query sees: every graph, joined, with its entailments."""
        return Graph(self.store, DEFAULT)

    @property
    def stated(self) -> Graph:
        """Every named graph, the derived one too."""
        return Graph(self.store, without=[DEFAULT])

    @property
    def asserted(self) -> Graph:
        """Every named graph but the derived one and that of joins."""
        return Graph(self.store, without=[DEFAULT, self.derived_graph, self.joins_graph])

    def replacement(self, node: Node) -> Node | None:
        """The thing that a joined or former URI stands for, on any site.

        None for a URI that names something itself, or that named several things.
        """
        graph = self.default
        found = graph.objects(node, dcterms.isReplacedBy) if is_iri(node) else []
        if len(found) != 1 or not is_iri(found[0]) or graph.has(node, rdf.type):
            return None
        return found[0] if node.startswith(self.base, 1) or graph.has(node, tk.joinReason) else None

    def asserted_graphs(self) -> list[Node]:
        """The graphs of the sources and the curated ones."""
        return sorted(set(self.store.graph_names()) - self.own_graphs)

    def owners(self) -> Mapping[Node, Source]:
        """The source of each graph that has one."""
        return self._register.by_graph

    def curated_graphs(self) -> list[Node]:
        """The graphs of what people added, which no file can give back."""
        owners = self.owners()
        return [graph for graph in self.asserted_graphs() if graph not in owners]

    def require_curated(self, graph: Node) -> None:
        """Refuse a graph that people may not edit."""
        if graph == DEFAULT or graph in self.own_graphs:
            name = f"the graph {value_of(graph)}" if graph else "the default graph"
            raise ReadOnlyError(f"The site keeps {name} itself. Write to another graph.")
        if source := self.owners().get(graph):
            raise ReadOnlyError(
                f"The graph {value_of(graph)} comes from the loaded file {source.file}, and is "
                f"changed by reloading it. Correct the file, and load it again as {source.name}."
            )

    def quads_of(self, source: Source) -> Iterator[Quad]:
        """What the loader gave, read from the statement file: far quicker than the store."""
        return read_quads(self.files.path(source.statement_file))

    def origins_of(self, source: Source) -> Iterator[tuple[Origin, Quad]]:
        return read_with_origins(self.files.path(source.statement_file))


class Revision(Snapshot):
    """A published state. It never changes, and is not pruned while this object lives."""

    def __init__(self, path: Path) -> None:
        """Raises `FileNotFoundError` if the revision has been pruned."""
        descriptor = os.open(path, os.O_RDONLY)
        weakref.finalize(self, os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        data = read_json(path / "revision.json")
        header = Header(**{**data, "former_bases": tuple(data["former_bases"])})
        super().__init__(path, header, Store(path / "store"), Files(path.parents[1] / "files"))


def restore_files(snapshot: Snapshot, source: Source, folder: Path) -> Path:
    """Fill a folder with the source's file and includes, under their own names, to be read."""
    own = {} if source.file.endswith("/") else {source.file: source.sha256}
    for name, key in {**own, **source.includes}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if not link(snapshot.files.path(key), folder / name):
            shutil.copyfile(snapshot.files.path(key), folder / name)
    return folder
