"""The tokens of a query, and the terms and paths that they spell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kg.sparql.planner.patterns import Variables
from kg.sparql.tokens import Token, tokenise

# The planner does not move these: the user has chosen an order, or each call gives a new value.
_UNPLANNED = re.compile(
    r"LATERAL|SERVICE|RAND|(STR)?UUID|BNODE|<<|>>|[^\x00-\x7f\w]", re.IGNORECASE
)
_NAME = re.compile(r"([^\W\d_][\w.-]*)?:.*", re.DOTALL)
_VALUE = re.compile(r"\d*\.?\d+|true|false")
_END = Token("end", "", 0, 0)


class UnplannableError(Exception):
    """The query has something that the planner does not fully understand."""


class Step(NamedTuple):
    """One link in a sequence of property paths."""

    text: str
    predicates: tuple[str, ...]
    operators: str
    is_inverse: bool


def is_iri(token: Token) -> bool:
    return token.kind == "iri" or (token.kind == "word" and bool(_NAME.fullmatch(token.text)))


def variables_of(tokens: Sequence[Token]) -> Variables:
    return frozenset(f"?{each.text[1:]}" for each in tokens if each.kind == "variable")


class Cursor:
    def __init__(self, text: str) -> None:
        self._text = text
        self.tokens = list(tokenise(text))
        self.place = 0
        if any(_UNPLANNED.fullmatch(each.text) for each in self.tokens):
            raise UnplannableError

    def peek(self, ahead: int = 0) -> Token:
        place = self.place + ahead
        return self.tokens[place] if place < len(self.tokens) else _END

    def take(self) -> Token:
        if (token := self.peek()) is _END:
            raise UnplannableError
        self.place += 1
        return token

    def accept(self, text: str) -> bool:
        """Take this keyword or sign, if it comes next."""
        found = self.peek().text.upper() == text
        self.place += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise UnplannableError

    def text_of(self, start: int, end: int | None = None) -> str:
        """As it was written, from one token up to another, or up to here."""
        tokens = self.tokens[start : self.place if end is None else end]
        return self._text[tokens[0].start : tokens[-1].end] if tokens else ""

    def skip_brackets(self) -> None:
        """Go past the bracket that closes the one that comes next."""
        before = self.take()
        if before.kind != "open":
            raise UnplannableError
        opened = [before.text]
        while opened:
            token = self.take()
            # In `?a<?b&&?c>?d`, what looks like an IRI is two comparisons.
            follows_operand = before.kind not in ("open", "other")
            if token.kind == "iri" and opened[-1] == "(" and follows_operand:
                raise UnplannableError
            if token.kind == "open":
                opened.append(token.text)
            elif token.kind == "close":
                opened.pop()
            before = token

    def term(self) -> str:
        start, token = self.place, self.take()
        if token.kind == "variable":
            return f"?{token.text[1:]}"
        if token.kind == "string":
            if self.accept("@"):
                self.take()
            elif self.accept("^"):
                self.expect("^")
                self.take()
        elif not is_iri(token):
            number = self.take() if token.text in "+-" else token
            if not _VALUE.fullmatch(number.text):
                raise UnplannableError
        return self.text_of(start)

    def path(self) -> list[Step]:
        """A sequence is split into its steps, unless it is one of several alternatives."""
        if self.peek().kind == "variable":
            return [Step(name := self.term(), (name,), "", False)]
        start, steps = self.place, [self._step()]
        is_choice = False
        while self.peek().text in ("/", "|"):
            is_choice |= self.take().text == "|"
            steps.append(self._step())
        return [self._as_step(start, False)] if is_choice else steps

    def _step(self) -> Step:
        is_inverse, start = self.accept("^"), self.place
        if self.peek().text == "(":
            depth = 0
            while (depth := depth + {"open": 1, "close": -1}.get(self.take().kind, 0)) > 0:
                pass
        elif not is_iri(token := self.take()) and token.text != "a":
            raise UnplannableError
        # `:p +1` is a number, and `:p+ 1` a path.
        if self.peek().text == "+" and _VALUE.fullmatch(self.peek(1).text):
            raise UnplannableError
        self.place += self.peek().text in ("*", "+", "?")
        return self._as_step(start, is_inverse)

    def _as_step(self, start: int, is_inverse: bool) -> Step:
        tokens = self.tokens[start : self.place]
        names = tuple(each.text for each in tokens if each.kind in ("iri", "word"))
        operators = "".join(each.text for each in tokens if each.kind not in ("iri", "word"))
        return Step(self.text_of(start), names, operators, is_inverse)
