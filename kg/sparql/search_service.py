"""Turns each `SERVICE tk:search { ... }` of a query into the `VALUES` of its hits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kg.errors import LimitError, QueryError
from kg.sparql.tokens import Token, tokenise
from kg.sparql.values import values
from kg.storage.revision import Snapshot
from kg.storage.store import Store
from kg.texts import Outline, Part, outline_of
from ontology.namespaces import PREFIXES, abbreviate, tk
from ontology.nodes import Node, integer, iri, literal, value_of

if TYPE_CHECKING:
    from kg.search.concordance import Hit

_EXAMPLE = 'SERVICE tk:search { ?hit tk:phrase "色即是空" ; tk:inText ?text ; tk:start ?start }'

_Output = Callable[[Snapshot, "Hit"], Node | None]


def _part(parts_at: Callable[[Outline, int, int], list[Part]]) -> _Output:
    """Gives the innermost line or passage in which a hit begins."""

    def output(snapshot: Snapshot, hit: "Hit") -> Node | None:
        if (
            not hit.text
            or hit.start is None
            or not (outline := outline_of(snapshot, iri(hit.text)))
        ):
            return None
        parts = parts_at(outline, hit.start, hit.start)
        return parts[-1].node if parts else None

    return output


_OUTPUTS: dict[Node, _Output] = {
    tk.content: lambda _, hit: literal(hit.match),
    tk.textBefore: lambda _, hit: literal(hit.before),
    tk.textAfter: lambda _, hit: literal(hit.after),
    tk.scope: lambda _, hit: literal(hit.scope),
    tk.inText: lambda _, hit: iri(hit.text) if hit.text else None,
    tk.start: lambda _, hit: None if hit.start is None else integer(hit.start),
    tk.end: lambda _, hit: None if hit.end is None else integer(hit.end),
    tk.onLine: _part(Outline.lines),
    tk.inPassage: _part(Outline.passages),
}


@dataclass
class _Pattern:
    phrases: list[str] = field(default_factory=list)
    exact: bool = False
    scopes: list[str] = field(default_factory=list)
    #: Texts, expressions and works, in any of which a hit must lie.
    within: list[str] = field(default_factory=list)
    #: What each variable gets of a hit.
    outputs: dict[str, _Output] = field(default_factory=dict)


def expand_searches(query: str, snapshot: Snapshot, max_hits: int) -> str:
    """The query with its searches answered. Raises if they have more than `max_hits` in all."""
    if "service" not in query.lower():
        return query
    parser = _Parser(query, snapshot.base)
    pieces, done, room = [], 0, max_hits
    for start, end, pattern in parser.searches():
        rows: dict[tuple[Node | None, ...], None] = {}
        for phrase in pattern.phrases:
            hits = _hits(snapshot, pattern, phrase, room)
            room -= len(hits)
            rows |= dict.fromkeys(
                tuple(get(snapshot, hit) for get in pattern.outputs.values()) for hit in hits
            )
        # With as many lines as it had, so that a syntax error further on names the right one.
        lines = "\n" * query.count("\n", start, end)
        pieces += [query[done:start], values(list(pattern.outputs), rows), lines]
        done = end
    return "".join((*pieces, query[done:]))


def _hits(snapshot: Snapshot, pattern: _Pattern, phrase: str, room: int) -> list["Hit"]:
    # Imported here to keep Tantivy out of every other query's start-up.
    from kg.search.concordance import Search

    found = Search(
        snapshot, phrase, exact=pattern.exact, scopes=pattern.scopes, works=pattern.within
    )
    if found.total > room:
        raise LimitError(
            f"{phrase!r} has {found.total:,} hits, which is more than this query may have "
            "(limits.search_hits). Search for a longer phrase, or narrow it with tk:inText or "
            "tk:scope."
        )
    return found.page(limit=None).hits


class _Parser:
    def __init__(self, query: str, base: str) -> None:
        self._query = query
        self._tokens = list(tokenise(query))
        self._prefixes = dict(PREFIXES)
        self._base = base
        self._at = 0

    def searches(self) -> Iterator[tuple[int, int, _Pattern]]:
        """Each search, with the offsets of its clause."""
        while self._at < len(self._tokens):
            keyword = self._take()
            if keyword.is_keyword("PREFIX") and self._at + 2 <= len(self._tokens):
                name, namespace = self._take(), self._take()
                if namespace.kind == "iri":
                    self._prefixes[name.text.removesuffix(":")] = namespace.text[1:-1]
            elif keyword.is_keyword("SERVICE"):
                self._skip("SILENT")
                if self._at < len(self._tokens) and self._iri(self._take()) == tk.search:
                    pattern = self._pattern()
                    yield keyword.start, self._tokens[self._at - 1].end, pattern

    def _pattern(self) -> _Pattern:
        pattern = _Pattern()
        if not self._skip("{") or (subject := self._take()).kind != "variable":
            raise self._error("a search begins with { and a variable for the hit")
        pattern.outputs[subject.text[1:]] = lambda _, hit: iri(hit.uri)
        while not self._skip("}"):
            predicate = self._iri(self._take())
            self._value(pattern, predicate)
            while self._skip(","):
                self._value(pattern, predicate)
            self._skip(";")
            if self._skip("."):
                self._skip(subject.text)
        if not pattern.phrases:
            raise self._error("a search needs tk:phrase")
        return pattern

    def _value(self, pattern: _Pattern, predicate: Node | None) -> None:
        if predicate not in (*_OUTPUTS, tk.phrase, tk.exact):
            known = ", ".join(map(abbreviate, (tk.phrase, tk.exact, *_OUTPUTS)))
            raise self._error(f"a search has one subject, and only the properties {known}")
        token = self._take()
        if token.kind == "variable" and predicate in _OUTPUTS:
            if token.text[1:] in pattern.outputs:
                raise self._error(f"{token.text} stands twice in a search")
            pattern.outputs[token.text[1:]] = _OUTPUTS[predicate]
        elif predicate == tk.phrase and token.kind == "string":
            pattern.phrases.append(self._string(token))
        elif predicate == tk.scope and token.kind == "string":
            pattern.scopes.append(self._string(token))
        elif predicate == tk.exact and token.text.lower() in ("true", "false"):
            pattern.exact = token.text.lower() == "true"
        elif predicate == tk.inText and (text := self._iri(token)):
            pattern.within.append(value_of(text))
        else:
            raise self._error(f"in a search, {abbreviate(predicate)} cannot take {token.text[:40]}")

    def _string(self, token: Token) -> str:
        # A language tag or a datatype makes no difference to a search.
        if self._skip("@") or (self._skip("^") and self._skip("^")):
            self._take()
        return value_of(self._constant(token.text))

    def _iri(self, token: Token) -> Node | None:
        prefix, colon, local = token.text.partition(":")
        if token.kind == "word" and colon and prefix in self._prefixes:
            local = local.replace("\\", "")
            return self._constant(f"<{self._prefixes[prefix]}{local}>")
        return self._constant(token.text) if token.kind == "iri" else None

    def _constant(self, written: str) -> Node:
        """Oxigraph reads the escapes, and resolves a relative IRI. Given just one token."""
        try:
            (row,) = Store().select(f"BASE <{self._base}> SELECT ({written} AS ?it) {{}}")
        except (SyntaxError, UnicodeError):
            raise self._error(f"{written[:40]} is not well-formed") from None
        return row["it"]

    def _take(self) -> Token:
        if self._at == len(self._tokens):
            raise self._error("a search is not closed with }")
        self._at += 1
        return self._tokens[self._at - 1]

    def _skip(self, text: str) -> bool:
        found = self._at < len(self._tokens) and self._tokens[self._at].text.upper() == text.upper()
        self._at += found
        return found

    def _error(self, cause: str) -> QueryError:
        line = self._query.count("\n", 0, self._tokens[self._at - 1].start) + 1
        return QueryError(f"The query is wrong at line {line}: {cause}. For example: {_EXAMPLE}")
