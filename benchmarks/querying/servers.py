"""Tenseki and its peers, each serving the default graph of one site."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

import psutil
import pyoxigraph as ox

from benchmarks.bench import BASE
from benchmarks.measuring import TENSEKI, Command, free_port, listening, program
from benchmarks.querying.virtuoso import virtuoso
from kg.workspace import Workspace

_HOST = "127.0.0.1"
_INDEX_SECONDS = 1200


class Server(NamedTuple):
    name: str
    url: str
    pid: int
    has_lateral: bool = True

    def spelling(self, query: str) -> str:
        """In the examples `LATERAL` only orders the joins, so the word may be dropped."""
        return query if self.has_lateral else query.replace("LATERAL ", "")

    def cpu_seconds(self) -> float:
        """With that of its workers, living and dead."""
        server = psutil.Process(self.pid)
        return sum(sum(each.cpu_times()[:4]) for each in (server, *server.children(recursive=True)))

    def kill(self) -> None:
        psutil.Process(self.pid).kill()


@contextmanager
def tenseki(site: Path, *, cache: bool) -> Iterator[Server]:
    """As it comes, but for the cache, and with no limit of time, as the peers have none."""
    limits = "query_seconds = 3600\n" + ("" if cache else "query_cache_mb = 0\n")
    (site / "tenseki.toml").write_text(f"[limits]\n{limits}")
    port = free_port()
    with _serving("Tenseki", [*TENSEKI, "serve", "--site", site, "--port", str(port)], port) as it:
        _await_browsing_index(port)
        yield it


@contextmanager
def oxigraph(site: Path) -> Iterator[Server]:
    """On the very files of the site's store."""
    store, port = Workspace.open(site).revision().path / "store", free_port()
    command = [program("oxigraph"), "serve-read-only", "-l", store, "-b", f"{_HOST}:{port}"]
    with _serving("oxigraph", command, port, "query") as server:
        yield server


@contextmanager
def rdflib_endpoint(site: Path, folder: Path) -> Iterator[Server]:
    port, file = free_port(), _dump(site, folder)
    command = [program("rdflib-endpoint"), "serve", "--host", _HOST, "--port", str(port), file]
    with _serving("rdflib-endpoint", command, port, "") as server:
        yield server._replace(has_lateral=False)


@contextmanager
def loaded_virtuoso(site: Path, folder: Path) -> Iterator[Server]:
    """With buffers for all the data."""
    file = _dump(site, folder)
    with virtuoso(folder, memory_mb=min(4096, 64 + (file.stat().st_size >> 20))) as store:
        store.load(file, BASE)
        yield Server(
            "Virtuoso", f"{store.url}?default-graph-uri={BASE}", store.pid, has_lateral=False
        )


@contextmanager
def _serving(name: str, command: Command, port: int, path: str = "sparql") -> Iterator[Server]:
    with listening(command, port) as pid:
        yield Server(name, f"http://{_HOST}:{port}/{path}", pid)


def _await_browsing_index(port: int) -> None:
    """A large site makes it at the start, which would take a core from the queries."""
    for _ in range(_INDEX_SECONDS):
        with closing(HTTPConnection(_HOST, port)) as connection:
            connection.request("HEAD", "/browse/works")
            response = connection.getresponse()
        if response.status not in (200, 503) or response.getheader("ETag"):
            return
        time.sleep(1)
    raise RuntimeError("The server did not make its browsing index")


def _dump(site: Path, folder: Path) -> Path:
    revision = Workspace.open(site).revision()
    store = ox.Store.read_only(str(revision.path / "store"))
    store.dump(file := folder / "graph.nt", ox.RdfFormat.N_TRIPLES, from_graph=ox.DefaultGraph())
    return file
