"""Which queries may go to the outside store, and in what words.

A store's parser and extensions are its own, and cannot be known here. So nothing is passed on as it
came: a query is written anew from a short list of harmless pieces, or else it is not sent at all.
"""

import re
from collections.abc import Iterator
from urllib.parse import urljoin

from kg.storage.revision import Snapshot
from kg.storage.store import Store
from ontology.namespaces import PREFIXES
from ontology.nodes import iri

# Left out are those that reach beyond the copy (FROM, GRAPH, SERVICE, IRI), those whose results a
# store may cut short unseen (CONSTRUCT, DESCRIBE), and those that Virtuoso 7.2 gets wrong (CONCAT,
# DATATYPE, EXISTS, MAX, MIN and the hashes).
_KEYWORDS = frozenset(
    """
    A ABS AS ASC ASK AVG BIND BOUND BY CEIL COALESCE CONTAINS COUNT DAY DESC DISTINCT FALSE FILTER
    FLOOR GROUP HAVING IF IN ISLITERAL ISNUMERIC LANG LANGMATCHES LCASE LIMIT MINUS MONTH NOT OFFSET
    OPTIONAL ORDER REDUCED REGEX REPLACE ROUND SAMETERM SAMPLE SELECT STR STRAFTER STRBEFORE STRENDS
    STRLANG STRLEN STRSTARTS SUBSTR SUM TRUE UCASE UNDEF UNION VALUES WHERE YEAR
    """.split()  # noqa: SIM905
)
_IRI = r"""<(?P<iri> [^<>"'{}|^`\\\x00-\x20]*+ )>"""
_SPACE = r"(?: [ \t\r\n]++ | \#[^\r\n]*+ )*+"
_PREFIX = r"(?P<prefix> (?:[A-Za-z][\w-]*+)? ):"
_DECLARATION = re.compile(rf"{_SPACE} (?i:PREFIX) \s+ {_PREFIX} \s* {_IRI}", re.VERBOSE)
_PIECE = re.compile(
    rf"""{_SPACE} (?:
      {_IRI}
    | {_PREFIX} (?P<local> (?: \w (?:[\w-] | \.(?=[\w-]))*+ )? )
    | (?P<quote>["']) (?P<string> [^"'\\\x00-\x1f]*+ ) (?P=quote)
      (?P<tag> @[A-Za-z][A-Za-z0-9-]*+ )?
    | (?P<keyword> [A-Za-z]++ ) (?!\w)
    | (?P<verbatim>
        [?$][A-Za-z0-9_]++ (?!\w)
      | [+-]? (?: [0-9]*+\.[0-9]++ | [0-9]++ ) (?!\w)
      | \^\^ | && | \|\| | [!<>]= | \?(?!\w) | [{{}}()\[\],;.*+/!=<>|^-]
      )
    | \Z )""",
    re.VERBOSE,
)


class _NotPlainError(Exception):
    pass


def plain_form(query: str, snapshot: Snapshot) -> str | None:
    """The query with its IRIs in full and no comment, if it is valid and all of it is harmless."""
    try:
        text = " ".join(_pieces(query, snapshot))
        Store().query(text)
    except (_NotPlainError, SyntaxError, RuntimeError, ValueError):
        return None
    return text


def _pieces(query: str, snapshot: Snapshot) -> Iterator[str]:
    prefixes, at, last = dict(PREFIXES), 0, ""
    while declared := _DECLARATION.match(query, at):
        prefixes[declared["prefix"]], at = declared["iri"], declared.end()
    while at < len(query):
        if not (found := _PIECE.match(query, at)):
            raise _NotPlainError
        piece, at = _spelt(found, prefixes, snapshot), found.end()
        follows_iri = len(last) > 2 and last[0] == "<"
        # Any function but a cast is the store's own.
        if piece == "(" and follows_iri and not _is_cast(last):
            raise _NotPlainError
        # A slash only in a path, as Virtuoso divides whole numbers without a remainder.
        if piece == "/" and not follows_iri and last not in ("a", "*", "+", "?"):
            raise _NotPlainError
        yield (last := piece)


def _spelt(piece: re.Match[str], prefixes: dict[str, str], snapshot: Snapshot) -> str:
    if piece["iri"] is not None:
        is_relative = piece["iri"].startswith("id/")
        return _known(
            urljoin(snapshot.base, piece["iri"]) if is_relative else piece["iri"], snapshot
        )
    if piece["prefix"] is not None:
        return _known(prefixes.get(piece["prefix"], "") + piece["local"], snapshot)
    if piece["quote"]:
        return f'"{piece["string"]}"{piece["tag"] or ""}'
    if piece["keyword"] and piece["keyword"].upper() not in _KEYWORDS:
        raise _NotPlainError
    return piece["keyword"] or piece["verbatim"] or ""


def _known(address: str, snapshot: Snapshot) -> str:
    """Stores give some properties a meaning of their own, as Virtuoso does to `bif:contains`."""
    node, graph = iri(address), snapshot.default
    if address.startswith((snapshot.base, *PREFIXES.values())) or (
        address.startswith(("http://", "https://"))
        and "openlinksw.com" not in address.lower()
        and (graph.has(s=node) or graph.has(p=node) or graph.has(o=node))
    ):
        return node
    raise _NotPlainError


def _is_cast(function: str) -> bool:
    return function.startswith(f"<{PREFIXES['xsd']}")
