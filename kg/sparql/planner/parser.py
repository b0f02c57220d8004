"""Reads the graph patterns of a query, and gives up on whatever it does not know.

rdflib's parser takes longer than most queries do, and cannot give the text back as it was written.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise

from kg.sparql.planner import patterns
from kg.sparql.planner.cursor import Cursor, Step, UnplannableError, is_iri, variables_of
from kg.sparql.planner.patterns import NONE, Element, Filter, Group, Variables, union_of
from kg.sparql.tokens import Token

_FRESH = "?_"
_AGGREGATES = frozenset(("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"))
_KEYWORDS = frozenset(
    ("FILTER", "OPTIONAL", "MINUS", "BIND", "VALUES", "GRAPH", "{", "}", ".", "]")
)
_STRING_FUNCTIONS = re.compile(r"CONTAINS|REGEX|STRSTARTS|STRENDS", re.IGNORECASE)


def parse(text: str) -> patterns.Select:
    """Raises `UnplannableError`. Blank nodes, and the joints of paths, become variables."""
    if re.search(r"[?$]_\d", text):
        raise UnplannableError
    return _Parser(text).query()


class _Parser(Cursor):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._numbers = count()
        self._blanks: dict[str, str] = {}
        self._fresh: set[str] = set()

    def query(self) -> patterns.Select:
        """Up to the end of the text, or of the group that holds this subquery."""
        start = self.place
        while self.peek().text != "{" or self.peek(-1).is_keyword("CONSTRUCT"):
            if self.peek().is_keyword("CONSTRUCT") and self.peek(1).text != "{":
                raise UnplannableError
            self.skip_brackets() if self.peek().kind == "open" else self.take()
        opening, group = self.place, self._group()
        closing = self.place
        while self.peek().text not in ("}", ""):
            if self.accept("VALUES"):
                self._values(self.place)
            else:
                self.skip_brackets() if self.peek().kind == "open" else self.take()
        head, tail = self.tokens[start:opening], self.tokens[closing : self.place]
        words = [each.text.upper() for each in (*head, *tail)]
        written = self.text_of(start, opening)
        star = next((each for each in _projected(head) if each.text == "*"), None)
        if group.possible & self._fresh:
            # The planner's own variables must not show, or be counted.
            names = " ".join(sorted(group.possible - self._fresh))
            if (star and (not names or "VALUES" in words)) or "( DISTINCT *" in " ".join(words):
                raise UnplannableError
            if star:
                at = star.start - head[0].start
                written = f"{written[:at]} {names} {written[at + 1 :]}"
        shown = group.possible - self._fresh if star else variables_of(_projected(head))
        shown |= variables_of(tail) if star else NONE
        is_grouped = "GROUP" in words or not _AGGREGATES.isdisjoint(words)
        limit = 1 if "ASK" in words or (is_grouped and "GROUP" not in words) else _limit(words)
        return patterns.Select(
            self.text_of(start),
            shown
            & group.certain - variables_of([b for a, b in pairwise(head) if a.is_keyword("AS")]),
            shown,
            shown,
            written,
            group,
            self.text_of(closing),
            limit,
            limit is not None and not is_grouped and "ORDER" not in words,
        )

    def _group(self) -> Group:
        self.expect("{")
        found: list[Element] = [self.query()] if self.peek().is_keyword("SELECT") else []
        while not self.accept("}"):
            if not self.accept("."):
                found += self._elements()
        filters = tuple(each for each in found if isinstance(each, Filter))
        return Group(tuple(each for each in found if not isinstance(each, Filter)), filters)

    def _elements(self) -> list[Element]:
        start = self.place
        if self.accept("FILTER"):
            return list(self._filters())
        if self.accept("OPTIONAL"):
            group = self._group()
            return [
                patterns.Optional(self.text_of(start), NONE, group.possible, group.named, group)
            ]
        if self.accept("MINUS"):
            group = self._group()
            return [patterns.Minus(self.text_of(start), NONE, NONE, group.named, group)]
        if self.accept("BIND"):
            self.skip_brackets()
            tokens = self.tokens[start : self.place]
            target, named = variables_of(tokens[-2:]), variables_of(tokens)
            return [patterns.Bind(self.text_of(start), NONE, target, named)]
        if self.accept("VALUES"):
            return [self._values(start)]
        if self.accept("GRAPH"):
            return self._graph(start)
        if self.peek().text == "{":
            return self._union()
        triples: list[Element] = []
        self._properties(self._node(triples), triples)
        return triples

    def _union(self) -> list[Element]:
        start, branches = self.place, [self._group()]
        while self.accept("UNION"):
            branches.append(self._group())
        first = branches[0]
        if len(branches) == 1 and not first.filters and len(first.stages) == 1:
            return list(first.elements)
        certain = first.certain.intersection(*(each.certain for each in branches))
        possible, named = (
            union_of(x.possible for x in branches),
            union_of(x.named for x in branches),
        )
        return [patterns.Union(self.text_of(start), certain, possible, named, tuple(branches))]

    def _graph(self, start: int) -> list[Element]:
        """Plain triples are moved each in its graph. Anything else there stays as it is."""
        name, group = self.term(), self._group()
        own = patterns.variables_in(name)
        is_plain = all(isinstance(x, patterns.Triple) and not x.operators for x in group.elements)
        is_closed = all(x.named <= group.certain and "{" not in x.text for x in group.filters)
        if not (group.elements and is_plain and is_closed):
            possible = (group.possible | own) - self._fresh
            return [Element(self.text_of(start), NONE, possible, possible)]
        return [*(_in_graph(each, name, own) for each in group.elements), *group.filters]

    def _values(self, start: int) -> patterns.Values:
        first = self.place
        while self.peek().text != "{":
            self.take()
        names, body = variables_of(self.tokens[first : self.place]), self.place
        while self.take().text != "}":
            pass
        cells = self.tokens[body + 1 : self.place - 1]
        rows = sum(each.text == "(" for each in cells) or len(cells)
        certain = NONE if any(each.is_keyword("UNDEF") for each in cells) else names
        return patterns.Values(self.text_of(start), certain, names, names, rows)

    def _filters(self) -> Iterator[Filter]:
        """One for each part of a conjunction, as each may be tested at a different point."""
        start = self.place
        while self.peek().kind != "open":
            self.take()
        self.skip_brackets()
        end = self.place
        is_bracketed = self.tokens[start].text == "("
        for first, last in self._conjuncts(start + 1, end - 1) if is_bracketed else [(start, end)]:
            yield self._filter(first, last)
        self.place = end

    def _conjuncts(self, start: int, end: int) -> list[tuple[int, int]]:
        cuts, self.place = [start - 2], start
        while self.place < end:
            if self.peek().kind == "open":
                self.skip_brackets()
            elif (sign := self.take().text) == "|":
                return [(start, end)]
            elif sign == "&" and self.accept("&"):
                cuts.append(self.place - 2)
        return [(before + 2, after) for before, after in pairwise([*cuts, end])]

    def _filter(self, start: int, end: int) -> Filter:
        tokens, text = self.tokens[start:end], f"({self.text_of(start, end)})"
        reads_strings = any(each.kind == "word" and "STR" in each.text.upper() for each in tokens)
        is_search = any(_STRING_FUNCTIONS.fullmatch(each.text) for each in tokens)
        signs = "".join(each.text for each in tokens if each.kind == "other")
        selectivity = 0.9 if "!" in signs else 0.05 if is_search else 0.2 if signs == "=" else 0.4
        plain = Filter(
            text, NONE, NONE, variables_of(tokens), selectivity, reads_strings or is_search
        )
        self.place = start
        is_negated = self.accept("NOT") or self.accept("!")
        if self.accept("EXISTS"):
            group = self._group()
            exists = replace(plain, pattern=group, is_exists=True, is_negated=is_negated)
            return replace(exists, selectivity=0.5) if self.place == end else plain
        return replace(plain, pattern=self._listed_terms(start, end))

    def _listed_terms(self, start: int, end: int) -> Group | None:
        """`?x = :a` and `?x IN (:a, "b")` as `VALUES`. No other term equals an IRI or a string."""
        tokens, self.place, terms = self.tokens[start:end], start + 2, []
        if len(tokens) < 3 or tokens[0].kind != "variable":
            return None
        is_list = tokens[1].is_keyword("IN") and self.accept("(")
        if not is_list and tokens[1].text != "=":
            return None
        while is_iri(self.peek()) or (self.peek().kind == "string" and self.peek(1).text != "^"):
            terms.append(self.term())
            if not (is_list and self.accept(",")):
                break
        if not terms or (is_list and not self.accept(")")) or self.place != end:
            return None
        names = variables_of(tokens[:1])
        text = f"VALUES {tokens[0].text} {{ {' '.join(terms)} }}"
        return Group((patterns.Values(text, names, names, names, len(terms)),), ())

    def _node(self, triples: list[Element]) -> str:
        if self.accept("["):
            self._properties(node := self._new_variable(), triples)
            self.expect("]")
            return node
        if (label := self.peek().text).startswith("_:"):
            self.take()
            return self._blanks.setdefault(label, self._new_variable())
        return self.term()

    def _properties(self, subject: str, triples: list[Element]) -> None:
        while self.peek().text.upper() not in _KEYWORDS:
            steps = self.path()
            while True:
                joints = [self._new_variable() for _ in steps[1:]]
                nodes = pairwise([subject, *joints, self._node(triples)])
                triples += [_triple(*ends, step) for ends, step in zip(nodes, steps, strict=True)]
                if not self.accept(","):
                    break
            if not self.accept(";"):
                return
            while self.accept(";"):
                pass

    def _new_variable(self) -> str:
        self._fresh.add(name := f"{_FRESH}{next(self._numbers)}")
        return name


def _triple(subject: str, object_: str, step: Step) -> patterns.Triple:
    subject, object_ = (object_, subject) if step.is_inverse else (subject, object_)
    names, text = (
        patterns.variables_in(subject, step.text, object_),
        f"{subject} {step.text} {object_} .",
    )
    return patterns.Triple(
        text, names, names, names, subject, step.predicates, object_, step.operators
    )


def _in_graph(triple: Element, name: str, own: Variables) -> Element:
    names, text = triple.certain | own, f"GRAPH {name} {{ {triple.text} }}"
    return replace(triple, text=text, certain=names, possible=names, named=names)


def _projected(head: list[Token]) -> list[Token]:
    """The tokens outside all brackets, and those after `AS`."""
    found, depth = [], 0
    for before, token in pairwise(head):
        depth += (before.kind == "open") - (before.kind == "close")
        if not depth or before.is_keyword("AS"):
            found.append(token)
    return found


def _limit(words: list[str]) -> int | None:
    numbers = {
        a: int(b) for a, b in pairwise(words) if b.isascii() and b.isdecimal() and len(b) < 20
    }
    return numbers["LIMIT"] + numbers.get("OFFSET", 0) if "LIMIT" in numbers else None
