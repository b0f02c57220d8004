"""Runs a user's query in this process, within the limits that need no other."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import pyoxigraph as ox

from kg.common.formats import RDF_FORMATS, TABLE_FORMATS, Format, Write, require, sink, write_rdf
from kg.errors import DamageError, QueryError, ServiceError
from kg.settings import Limits, Settings
from kg.sparql import services
from kg.sparql.planner import plan_query
from kg.sparql.planner.plans import Plan
from kg.sparql.replaced_uris import with_current_uris
from kg.sparql.syntax import describe_syntax_error
from kg.sparql.tokens import tokenise
from kg.storage.revision import Snapshot
from kg.storage.store import Answer
from ontology.nodes import Node

_VOLATILE = re.compile(r"service(?! tk:search\s)|(?:now|rand|uuid|bnode)\s*[(#]")
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH"}
_FORM = re.compile(f"(SELECT|ASK|CONSTRUCT|DESCRIBE|{'|'.join(_UPDATES)})[^:]*$", re.IGNORECASE)


@dataclass(frozen=True)
class Query:
    text: str
    #: If either is given, together they replace the query's own `FROM` and `FROM NAMED`.
    default_graphs: tuple[Node, ...] = ()
    named_graphs: tuple[Node, ...] = ()
    bindings: Mapping[str, Node] = field(default_factory=dict, hash=False)

    @cached_property
    def is_repeatable(self) -> bool:
        """Whether one revision always gives it the same answer."""
        return not _VOLATILE.search(self.text.lower())

    @property
    def has_dataset(self) -> bool:
        return bool(self.default_graphs or self.named_graphs)

    @property
    def formats(self) -> tuple[Format, ...]:
        """What its answer can be written as."""
        return RDF_FORMATS if self.form in ("CONSTRUCT", "DESCRIBE") else TABLE_FORMATS

    @cached_property
    def form(self) -> str | None:
        """`SELECT`, `ASK`, `CONSTRUCT`, `DESCRIBE`, or the first keyword of an update."""
        # Oxigraph needs no space after a keyword, so `SELECTDISTINCT` is one word here.
        words = (token.text for token in tokenise(self.text) if token.kind == "word")
        found = next(filter(None, map(_FORM.match, words)), None)
        return found[1].upper() if found else None


def require_within(query: Query, limits: Limits) -> None:
    """Refuse what is too long or too deep. Oxigraph's parser overflows the stack on the latter."""
    if len(query.text.encode(errors="replace")) > limits.query_size_kb << 10:
        raise QueryError(
            "The query is longer than {size} KB (limits.query_size_kb). Send it in parts.",
            size=limits.query_size_kb,
        )
    if sum(map(query.text.count, "{([<")) <= limits.query_depth:
        return
    depth = 0
    for token in tokenise(query.text):
        depth = max(0, depth + (token.kind == "open") - (token.kind == "close"))
        if depth > limits.query_depth:
            raise QueryError(
                "The query nests brackets more than {depth} deep (limits.query_depth). Flatten it.",
                depth=limits.query_depth,
            )


class Prepared(NamedTuple):
    """A query that has passed the guards, and the plan to run in its place, if any."""

    text: str
    bindings: Mapping[str, Node]
    plan: Plan | None


def prepare(snapshot: Snapshot, query: Query, settings: Settings) -> Prepared:
    require_within(query, settings.limits)
    if not query.text.strip():
        raise QueryError("The query is empty. Try SELECT * { ?s ?p ?o } LIMIT 10.")
    if query.form in _UPDATES:
        raise QueryError("This is an update, not a query. Post it to /sparql as `update`.")
    text, bindings = query.text, query.bindings
    if not query.has_dataset:
        text, bindings = with_current_uris(text, bindings, snapshot)
    if has_service := "service" in text.lower():
        from kg.sparql.search_service import expand_searches

        text = expand_searches(text, snapshot, settings.limits.search_hits)
        text = services.confine(text, snapshot.base, settings.service_hosts)
    with evaluating(text):
        plan = plan_query(snapshot, text, bindings) if settings.plan_queries else None
    if plan and has_service:
        services.confine(plan.text, snapshot.base, ())
    return Prepared(text, bindings, plan)


def evaluate(snapshot: Snapshot, query: Query, settings: Settings) -> Answer:
    """The answer, which is lazy: read it inside `evaluating`."""
    text, bindings, plan = prepare(snapshot, query, settings)
    run = partial(
        snapshot.store.query,
        base=snapshot.base,
        default_graphs=query.default_graphs if query.has_dataset else None,
        named_graphs=query.named_graphs if query.has_dataset else None,
        bindings=bindings,
    )
    with evaluating(text):
        if plan:
            # A bad constant is to be reported at its place in the user's own text.
            with suppress(SyntaxError):
                return run(plan.text)
        return run(text)


def answer_query(
    query: Query, format: str, snapshot: Snapshot, settings: Settings, write: Write
) -> None:
    """With a query and a format, a task for a worker."""
    answer = evaluate(snapshot, query, settings)
    choices = RDF_FORMATS if isinstance(answer, ox.QueryTriples) else TABLE_FORMATS
    write_answer(answer, write, require(format, choices, "The answer"))


def write_answer(answer: Answer, write: Write, to: Format) -> None:
    with evaluating():
        if isinstance(answer, ox.QueryTriples):
            write_rdf(answer, write, to)
        else:
            assert isinstance(to.syntax, ox.QueryResultsFormat)
            answer.serialize(sink(write, to), to.syntax)


@contextmanager
def evaluating(text: str = "") -> Iterator[None]:
    """Turns Oxigraph's errors into the library's. `text` is what is being parsed, if anything."""
    try:
        yield
    except SyntaxError as error:
        raise QueryError(describe_syntax_error(error, text)) from None
    except UnicodeError:
        raise QueryError("The query is not valid Unicode. Send it as UTF-8.") from None
    except RuntimeError as error:
        if str(error).startswith("Corruption:"):
            raise DamageError("The site's store is damaged. Run `tenseki rebuild`.") from None
        raise QueryError(f"The query cannot be answered: {error}.") from None
    except OSError as error:
        # Python's own, from writing the answer, have a number. Those of a `SERVICE` have none.
        if error.errno:
            raise
        raise ServiceError(f"What the query reads could not be had: {str(error)[:500]}") from None
