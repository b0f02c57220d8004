"""Gives a query that names a joined or former URI the answers of the thing that it stands for.

Only the default graph is joined. So a URI stays as it is inside `GRAPH` and `SERVICE`, in a query
with `FROM`, and where the query asks about the URI itself, as with `dcterms:isReplacedBy`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from urllib.parse import urljoin

from kg.sparql.tokens import Token, tokenise
from kg.storage.revision import Snapshot
from kg.storage.substitution import OF_URIS
from ontology.namespaces import PREFIXES, dcterms, tk
from ontology.nodes import Node, iri

_VOCABULARIES = tuple(f"<{each}" for each in PREFIXES.values())
_ESCAPED = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})|\\(.)")
# The object of such a statement is the thing as it is now.
_TO_THINGS = frozenset((dcterms.isReplacedBy, tk.namesake))
_CLAUSES = frozenset(("FILTER", "BIND", "VALUES"))
_NOT_TERMS = frozenset(("OPTIONAL", "MINUS", "UNION", "LATERAL", "GRAPH", "SERVICE", *_CLAUSES))


def with_current_uris(
    text: str, bindings: Mapping[str, Node], snapshot: Snapshot
) -> tuple[str, Mapping[str, Node]]:
    """The query and its bindings. Most name no such URI, and come back as they are."""
    if not bindings and "<" not in text:
        return text, bindings
    tokens = list(tokenise(text))
    iris = dict(_iris(tokens, snapshot.base))
    things = {x for x in (*iris.values(), *bindings.values()) if not x.startswith(_VOCABULARIES)}
    current = {each: now for each in things if (now := snapshot.replacement(each))}
    if not current or any(token.is_keyword("FROM") for token in tokens):
        return text, bindings
    reading = _Reading(tokens, iris)
    edits = dict(reading.edits(current))
    pieces, at = list[str](), 0
    for index in sorted(edits):
        pieces += (text[at : tokens[index].start], edits[index])
        at = tokens[index].end
    bound = {
        name: node if name in reading.of_uris else current.get(node, node)
        for name, node in bindings.items()
    }
    return "".join((*pieces, text[at:])), bound


def _iris(tokens: list[Token], base: str) -> Iterator[tuple[int, Node]]:
    """By their places, with prefixes and the base resolved. Declarations are left out."""
    prefixes = dict(PREFIXES)
    for index, token in enumerate(tokens):
        if token.kind == "iri":
            address = _resolved(_unescaped(token.text[1:-1]), base)
            if index and tokens[index - 1].is_keyword("BASE"):
                base = address
                continue
            if index > 1 and tokens[index - 2].is_keyword("PREFIX"):
                prefixes[tokens[index - 1].text.removesuffix(":")] = address
                continue
        elif token.kind == "word" and ":" in token.text:
            prefix, _, local = token.text.partition(":")
            if prefix not in prefixes or (index and tokens[index - 1].is_keyword("PREFIX")):
                continue
            address = prefixes[prefix] + _unescaped(local)
        else:
            continue
        try:
            yield index, iri(address)
        except ValueError:
            continue


def _resolved(address: str, base: str) -> str:
    try:
        return address if re.match(r"[A-Za-z][\w+.-]*:", address) else urljoin(base, address)
    except ValueError:
        return address


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: found[3] or chr(int(found[1] or found[2], 16)), text)


@dataclass
class _Statement:
    """Where the reading of a subject's predicates and objects has got to."""

    subject: int | None = None
    #: The semicolon or the subject after which the current predicate begins.
    opening: int = 0


class _Reading:
    """Which terms and variables of a query stand for URIs as they were stated."""

    def __init__(self, tokens: list[Token], iris: dict[int, Node]) -> None:
        self._tokens, self._iris = tokens, iris
        #: The names of such variables.
        self.of_uris: set[str] = set()
        self._kept: set[int] = set()
        #: For a term in FILTER, BIND or VALUES, the variables that it is set beside.
        self._beside: dict[int, set[str]] = {}
        #: For each subject, where each of its predicates begins, and whether that is about URIs.
        self._predicates: dict[int, dict[int, bool]] = {}
        self._closing = _closing_brackets(tokens)
        for index in self._groups():
            self._read_group(index)

    def edits(self, current: Mapping[Node, Node]) -> Iterator[tuple[int, str]]:
        for index, node in self._iris.items():
            is_kept = index in self._kept or self.of_uris & self._beside.get(index, set())
            if node not in current or is_kept:
                continue
            predicates = self._predicates.get(index, {index: False})
            is_mixed = len(set(predicates.values())) > 1
            for opening, is_of_uri in predicates.items():
                subject = node if is_of_uri else current[node]
                if opening == index:
                    yield index, subject
                elif is_mixed:
                    yield opening, f". {subject} "

    def _groups(self) -> Iterator[int]:
        """Where the groups begin that are matched against the default graph."""
        tokens, resumes = self._tokens, 0
        for index, token in enumerate(tokens):
            if index < resumes:
                continue
            if token.is_keyword("GRAPH") or token.is_keyword("SERVICE"):
                start = self._next("{", index)
                if self._iris.get(start - 1) != tk.search:
                    resumes = self._closing.get(start, len(tokens))
                    self._kept.update(range(index, resumes))
                    if token.is_keyword("GRAPH"):
                        self.of_uris |= self._variables(index, resumes)
            elif token.is_keyword("VALUES"):
                resumes = self._read_values(index)
            elif token.text == "{":
                yield index

    def _read_values(self, index: int) -> int:
        start = self._next("{", index)
        end = self._closing.get(start, len(self._tokens))
        names = [each.text[1:] for each in self._tokens[index:start] if each.kind == "variable"]
        column = 0
        for at in range(start + 1, end):
            token, before = self._tokens[at], self._tokens[at - 1]
            is_attached = token.start == before.end and before.kind != "open"
            if token.text == "(":
                column = -1
            elif not is_attached and len(names) > 1:
                column += 1
            self._beside[at] = set(names[column : column + 1])
        return end

    def _read_group(self, start: int) -> None:
        tokens, statement = self._tokens, _Statement()
        index, end = start + 1, self._closing.get(start, len(tokens))
        while index < end:
            token, after = tokens[index], self._closing.get(index, index) + 1
            word = token.text.upper()
            if word in ("FILTER", "BIND"):
                opening = next((x for x in range(index, end) if tokens[x].kind == "open"), end)
                after = self._closing.get(opening, end) + 1
                if opening < end and tokens[opening].text == "(":
                    self._beside |= dict.fromkeys(
                        range(index, after), self._variables(index, after)
                    )
                statement = _Statement()
            elif word in _NOT_TERMS or token.text in (".", "{"):
                statement = _Statement()
            elif statement.subject is None:
                statement = _Statement(index, index)
            else:
                self._read_term(index, statement)
            index = after

    def _read_term(self, index: int, statement: _Statement) -> None:
        assert statement.subject is not None
        tokens = self._tokens
        if tokens[index].text == ";":
            statement.opening = index
        elif index == statement.opening + 1:
            first = index + (tokens[index].text == "(")
            is_of_uri = self._iris.get(first) in OF_URIS
            self._predicates.setdefault(statement.subject, {})[statement.opening] = is_of_uri
            if is_of_uri:
                self.of_uris |= self._variables(statement.subject, statement.subject + 1)
        elif self._iris.get(statement.opening + 1) in OF_URIS - _TO_THINGS:
            self._kept.add(index)

    def _next(self, text: str, start: int) -> int:
        found = (at for at in range(start, len(self._tokens)) if self._tokens[at].text == text)
        return next(found, len(self._tokens))

    def _variables(self, start: int, end: int) -> set[str]:
        return {each.text[1:] for each in self._tokens[start:end] if each.kind == "variable"}


def _closing_brackets(tokens: list[Token]) -> dict[int, int]:
    closing, opened = {}, []
    for index, token in enumerate(tokens):
        if token.kind == "open":
            opened.append(index)
        elif token.kind == "close" and opened:
            closing[opened.pop()] = index
    return closing
