"""Holds `SERVICE` to the hosts that the settings allow."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from kg.errors import QueryError
from kg.sparql.tokens import Token, tokenise
from kg.storage.store import Store
from ontology.namespaces import PREFIXES

_SERVICE = re.compile("(s)(?=ervice)", re.IGNORECASE)


class _Clause(NamedTuple):
    start: int
    target: Token
    url: str


def confine(query: str, base: str, hosts: Collection[str]) -> str:
    """The query with each `SERVICE` sent through the relay. Raises if one cannot be."""
    if not _SERVICE.search(query):
        return query
    # Imported here to keep an HTTP client and server out of every other query's start-up.
    from kg.sparql import relay

    clauses = list(_clauses(list(tokenise(query))))
    for clause in clauses:
        if not relay.is_allowed(clause.url, hosts):
            raise QueryError(
                f"SERVICE may not call <{clause.url}>. "
                "The site's operator can list its host under service_hosts in the settings."
            )
    _require_no_other_service(query, clauses, base)
    for clause in reversed(clauses):
        relayed = f"<{relay.route_to(clause.url, hosts)}>"
        query = query[: clause.target.start] + relayed + query[clause.target.end :]
    return query


def _clauses(tokens: Sequence[Token]) -> Iterator[_Clause]:
    prefixes = dict(PREFIXES)
    for keyword, (name, namespace) in zip(tokens, pairwise(tokens[1:]), strict=False):
        if keyword.is_keyword("PREFIX") and namespace.kind == "iri":
            prefixes[name.text.removesuffix(":")] = namespace.text[1:-1]
        elif keyword.is_keyword("SERVICE"):
            target = namespace if name.is_keyword("SILENT") else name
            prefix, colon, local = target.text.partition(":")
            if target.kind == "iri":
                yield _Clause(keyword.start, target, target.text[1:-1])
            elif colon and prefix in prefixes:
                yield _Clause(keyword.start, target, prefixes[prefix] + local.replace("\\", ""))


def _require_no_other_service(query: str, clauses: Sequence[_Clause], base: str) -> None:
    """Ask Oxigraph's own parser, since a query can be written to mislead any other.

    With the known clauses turned into `GRAPH` and the word misspelt everywhere else, a query
    still parses unless one of those places was the keyword.
    """
    for clause in reversed(clauses):
        padded = "GRAPH".ljust(clause.target.start - clause.start)
        query = query[: clause.start] + padded + query[clause.target.start :]
    misspelt = _SERVICE.sub(lambda match: "Z" if match[1].isupper() else "z", query)
    try:
        with suppress(RuntimeError):
            Store().query(misspelt, base=base)
    except SyntaxError as error:
        raise QueryError(
            f"{describe_syntax_error(error)} If it uses SERVICE, write SERVICE <URL> "
            "with a host listed under service_hosts in the settings."
        ) from None


def describe_syntax_error(error: SyntaxError) -> str:
    found = re.match(r"error at (\d+):(\d+): (.*)", error.msg, re.DOTALL)
    if not found:
        return f"The query is not valid SPARQL: {error.msg}."
    line, column, expected = found.groups()
    # Oxigraph lists every character class that could come next, which helps nobody.
    cause = expected if len(expected) < 120 else "unexpected text"
    if "Prefix not found" in expected:
        cause = "a prefix is not declared"
    return f"The query is not valid SPARQL at or before line {line}, column {column}: {cause}."
