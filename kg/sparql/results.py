"""The answer to a query, for Python programs."""

import io
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, Literal

import pyoxigraph as ox

from kg.common import formats
from kg.errors import TensekiError
from kg.sparql.evaluation import evaluating, write_answer
from kg.sparql.plain_values import PlainValue, plain_value
from kg.storage.store import Answer

if TYPE_CHECKING:
    import rdflib

Term = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple


class Result:
    """Read it any number of times, in the thread that asked. Each reading streams."""

    def __init__(self, run: Callable[[], Answer]) -> None:
        self._run = run
        self._unread: Answer | None = run()
        #: `SELECT` gives rows, `ASK` a boolean, `CONSTRUCT` and `DESCRIBE` a graph.
        self.kind: Literal["rows", "boolean", "graph"] = "graph"
        self.variables: tuple[str, ...] = ()
        if isinstance(self._unread, ox.QuerySolutions):
            self.kind = "rows"
            self.variables = tuple(variable.value for variable in self._unread.variables)
        elif isinstance(self._unread, ox.QueryBoolean):
            self.kind = "boolean"

    def _answer(self) -> Answer:
        answer, self._unread = self._unread, None
        return self._run() if answer is None else answer

    def __iter__(self) -> Iterator[dict[str, Term]]:
        """The rows of a `SELECT`, by variable name. A row lacks its unbound variables."""
        answer = self._answer()
        if not isinstance(answer, ox.QuerySolutions):
            raise TypeError("only a SELECT has rows: use bool(), triples() or to_rdflib()")
        with evaluating():
            for row in answer:
                pairs = zip(self.variables, row, strict=True)
                yield {name: term for name, term in pairs if term is not None}

    def __bool__(self) -> bool:
        """The answer to an `ASK`; otherwise, whether there is any row or triple."""
        answer = self._answer()
        with evaluating():
            if isinstance(answer, ox.QueryBoolean):
                return bool(answer)
            return next(answer, None) is not None

    def triples(self) -> Iterator[ox.Triple]:
        answer = self._answer()
        if not isinstance(answer, ox.QueryTriples):
            raise TypeError("only a CONSTRUCT or DESCRIBE has triples")
        with evaluating():
            yield from answer

    def rows(self) -> list[dict[str, PlainValue]]:
        """The rows of a `SELECT` as strings, numbers and booleans, and None where unbound."""
        return [{name: plain_value(row.get(name)) for name in self.variables} for row in self]

    def to_pandas(self) -> Any:
        """The same as a `pandas.DataFrame`. pandas must be installed."""
        try:
            pandas = import_module("pandas")
        except ImportError:
            raise TensekiError("pandas is not installed. Install it, or use rows().") from None
        return pandas.DataFrame(self.rows(), columns=list(self.variables))

    def to_rdflib(self) -> "rdflib.Graph":
        """The triples of a `CONSTRUCT` or `DESCRIBE`, with the usual prefixes bound."""
        from kg.common.rdflib_terms import to_rdflib

        return to_rdflib(self.triples())

    def write(self, file: IO[bytes], format: str) -> None:
        """Write as `csv`, `tsv`, `json` or `xml`; a graph as `ttl`, `jsonld`, `rdf`, `nt`...

        A graph, or rows that are edges, can also be written as `graphml`.
        """
        if format.lower() == "graphml":
            from kg.sparql.graphml import write_edges, write_graph

            if self.kind == "graph":
                return write_graph(self.triples(), file.write)
            rows = ([row.get(name) for name in self.variables] for row in self)
            return write_edges(self.variables, rows, file.write)
        if self.kind == "graph":
            to = formats.require(format, formats.RDF_FORMATS, "A graph")
        else:
            to = formats.require(format, formats.TABLE_FORMATS, "The answer to SELECT or ASK")
        return write_answer(self._answer(), file.write, to)

    def serialize(self, format: str) -> str:
        buffer = io.BytesIO()
        self.write(buffer, format)
        return buffer.getvalue().decode()
