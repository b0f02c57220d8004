"""Splits a SPARQL update into its operations.

Oxigraph's own `update` tells nothing of what it changed, and knows no read-only graphs. So only the
outermost keywords are read here. Oxigraph reads the rest: templates as TriG, patterns as queries.
"""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NoReturn

import pyoxigraph as ox

from kg.errors import QueryError
from kg.sparql.tokens import Token, tokenise
from kg.storage.store import DEFAULT, to_node
from ontology.namespaces import PREFIXES
from ontology.nodes import Node, Quad

#: Stands for a variable in a template, followed by its name. No update can guess it.
VARIABLE = f"<urn:variable:{secrets.token_hex(8)}:"

_PREDECLARED = " ".join(f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items())
_BLANK = re.compile(r"(?:^|<<\( | )_:")


@dataclass(frozen=True)
class Modify:
    """`INSERT`, `DELETE` or both. `DATA` is the same with no pattern."""

    delete: list[Quad]
    insert: list[Quad]
    #: A `SELECT *`.
    pattern: str | None = None
    with_graph: Node | None = None
    using: tuple[Node, ...] = ()
    using_named: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Manage:
    """An operation on whole graphs."""

    keyword: str
    silent: bool
    target: Node | Literal["NAMED", "ALL"]
    #: The graph that is added, copied or moved, or the document that is loaded.
    source: Node = DEFAULT


def parse_update(text: str, base: str) -> list[Modify | Manage]:
    return list(_Parser(text, base).operations())


class _Parser:
    def __init__(self, text: str, base: str) -> None:
        self._text = text
        self._base = base
        self._tokens = [*tokenise(text), Token("end", "", len(text), len(text))]
        self._position = 0
        self._prologue = ""

    def operations(self) -> Iterator[Modify | Manage]:
        while True:
            self._declarations()
            if self._next.kind == "end":
                return
            yield self._operation()
            if not self._takes(";") and self._next.kind != "end":
                self._fail("; or the end")

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self) -> Token:
        if self._next.kind == "end":
            self._fail("more")
        self._position += 1
        return self._tokens[self._position - 1]

    def _takes(self, *words: str) -> str | None:
        return self._take().text.upper() if self._next.text.upper() in words else None

    def _expect(self, *words: str) -> str:
        return self._takes(*words) or self._fail(" or ".join(words))

    def _fail(self, expected: str) -> NoReturn:
        _refuse(self._line(self._next), f"expected {expected}")

    def _line(self, token: Token) -> int:
        return self._text.count("\n", 0, token.start) + 1

    def _declarations(self) -> None:
        while keyword := self._takes("PREFIX", "BASE"):
            name = self._take().text if keyword == "PREFIX" else ""
            if self._next.kind != "iri" or (name and not re.fullmatch(r"[\w.-]*:", name)):
                self._fail("a prefix and an <IRI>" if name else "an <IRI>")
            self._prologue += f"{keyword} {name} {self._take().text} "

    def _operation(self) -> Modify | Manage:
        keyword = self._takes("LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE")
        if not keyword:
            return self._modify()
        silent = bool(self._takes("SILENT"))
        if keyword == "LOAD":
            source = self._iri()
            target = self._graph() if self._takes("INTO") else DEFAULT
            return Manage(keyword, silent, target, source)
        if keyword in ("ADD", "COPY", "MOVE"):
            source = self._graph_or_default()
            self._expect("TO")
            return Manage(keyword, silent, self._graph_or_default(), source)
        if keyword != "CREATE" and (word := self._takes("DEFAULT", "NAMED", "ALL")):
            return Manage(keyword, silent, "ALL" if word == "ALL" else _named_or_default(word))
        return Manage(keyword, silent, self._graph())

    def _graph(self) -> Node:
        self._expect("GRAPH")
        return self._iri()

    def _graph_or_default(self) -> Node:
        if self._takes("DEFAULT"):
            return DEFAULT
        self._takes("GRAPH")
        return self._iri()

    def _iri(self) -> Node:
        if self._next.kind not in ("iri", "word"):
            self._fail("an IRI")
        token = self._take()
        # As a predicate, since only an IRI can be one.
        return self._trig(f"<a:s> {token.text} <a:o> .", token)[0][1]

    def _modify(self) -> Modify:
        with_graph = self._iri() if self._takes("WITH") else None
        keyword = self._expect("INSERT", "DELETE")
        deleting = keyword == "DELETE"
        if not with_graph and self._takes("DATA"):
            quads = self._template(variables=False, blanks=not deleting)
            return Modify(quads, []) if deleting else Modify([], quads)
        if not with_graph and deleting and self._takes("WHERE"):
            start, pattern = self._position, self._pattern()
            self._position = start
            return Modify(self._template(blanks=False), [], pattern)
        delete = self._template(blanks=False) if deleting else []
        insert = self._template() if not deleting or self._takes("INSERT") else []
        using: dict[str | None, list[Node]] = {None: [], "NAMED": []}
        while self._takes("USING"):
            using[self._takes("NAMED")].append(self._iri())
        self._expect("WHERE")
        return Modify(delete, insert, self._pattern(), with_graph, *map(tuple, using.values()))

    def _group(self) -> list[Token]:
        """From one brace to its match."""
        start, depth = self._position, 1
        self._expect("{")
        while depth:
            if self._next.kind == "end":
                self._fail("}")
            text = self._take().text
            depth += (text == "{") - (text == "}")
        return self._tokens[start : self._position]

    def _pattern(self) -> str:
        """On the lines where it stood, so that an error names the right one."""
        first, *_, last = self._group()
        lines = "\n" * (self._line(first) - 1)
        return f"{self._prologue}SELECT * {lines}{self._text[first.start : last.end]}"

    def _template(self, *, variables: bool = True, blanks: bool = True) -> list[Quad]:
        first, *inside, last = self._group()
        if not variables and (found := [each for each in inside if each.kind == "variable"]):
            _refuse(self._line(found[0]), "DATA cannot hold a variable")
        quads = self._trig("".join(self._as_trig(first, inside, last)), first)
        if not blanks and any(_has_blank(node) for quad in quads for node in quad):
            _refuse(self._line(first), "a blank node cannot be deleted by name; use a variable")
        if any(_has_blank(graph) for *_, graph in quads):
            _refuse(self._line(first), "a blank node cannot name a graph")
        return quads

    def _as_trig(self, first: Token, inside: list[Token], last: Token) -> Iterator[str]:
        """TriG has no graph within a graph, so the outer block is closed around each `GRAPH`."""
        yield "{"
        before, depth = first, 0
        for token in (*inside, last):
            yield self._text[before.end : token.start]
            depth += (token.text == "{") - (token.text == "}")
            if token.is_keyword("GRAPH") and not depth:
                yield "} GRAPH"
            elif token.text == "}" and not depth:
                yield "} {"
            elif token.kind == "variable":
                yield f"{VARIABLE}{token.text[1:]}>"
            elif token.is_keyword("TRUE") or token.is_keyword("FALSE"):
                yield token.text.lower()
            elif token.text != "." or before.text != "}" or depth:
                yield token.text
            before = token

    def _trig(self, text: str, at: Token) -> list[Quad]:
        document = f"{_PREDECLARED} {self._prologue}{text}".encode(errors="surrogatepass")
        try:
            return [
                (to_node(q.subject), to_node(q.predicate), to_node(q.object), to_node(q.graph_name))
                for q in ox.parse(document, ox.RdfFormat.TRIG, base_iri=self._base)
            ]
        except SyntaxError as error:
            _refuse(self._line(at) + (error.lineno or 1) - 1, error.msg.partition(": ")[2])


def _named_or_default(word: str) -> Node | Literal["NAMED"]:
    return "NAMED" if word == "NAMED" else DEFAULT


def _has_blank(node: Node) -> bool:
    return node[:1] != '"' and bool(_BLANK.search(node.partition('"')[0]))


def _refuse(line: int, cause: str) -> NoReturn:
    raise QueryError(f"The update is not valid SPARQL at line {line}: {cause.rstrip('.')}.")
