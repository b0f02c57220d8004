"""Holds `SERVICE` to the hosts that the settings allow."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlsplit

from kg.errors import QueryError
from kg.sparql.syntax import describe_syntax_error
from kg.sparql.tokens import Token, tokenise
from kg.storage.store import Store
from ontology.namespaces import PREFIXES
from ontology.nodes import iri

_SERVICE = re.compile("(s)(?=ervice)", re.IGNORECASE)
_PORTS = {"http": 80, "https": 443}


class _Clause(NamedTuple):
    start: int
    target: Token
    url: str


def confine(query: str, base: str, hosts: Collection[str]) -> str:
    """The query with each `SERVICE` spelt as the full URL that was checked. Raises if one is not
    allowed. Oxigraph follows no redirect, so it can then reach nothing else.
    """
    probe = query
    for start, target, url in reversed(list(_clauses(list(tokenise(query))))):
        if not is_allowed(url, hosts):
            raise QueryError(
                "SERVICE may not call <{url}>. The site's operator can list its host under "
                "service_hosts in the settings.",
                url=url,
            )
        query = f"{query[: target.start]}<{url}>{query[target.end :]}"
        probe = f"{probe[:start]}GRAPH <{url}>{probe[target.end :]}"
    _require_no_service(probe, base)
    return query


def is_allowed(url: str, hosts: Collection[str]) -> bool:
    """A host listed without a port allows the default port only."""
    try:
        iri(url)
        parts = urlsplit(url)
    except ValueError:
        return False
    if parts.scheme not in _PORTS:
        return False
    default = f":{_PORTS[parts.scheme]}"
    allowed = {each.lower().removesuffix(default) for each in hosts}
    return parts.netloc.lower().removesuffix(default) in allowed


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


def _require_no_service(query: str, base: str) -> None:
    """Ask Oxigraph's own parser, since a query can be written to mislead any other.

    With the word misspelt everywhere, a query still parses unless one place was the keyword.
    """
    misspelt = _SERVICE.sub(lambda match: "Z" if match[1].isupper() else "z", query)
    try:
        with suppress(RuntimeError):
            Store().query(misspelt, base=base)
    except SyntaxError as error:
        raise QueryError(
            f"{describe_syntax_error(error, query)} If it uses SERVICE, write SERVICE <URL> "
            "with a host listed under service_hosts in the settings."
        ) from None
