"""Puts things, statements and axioms into English or Japanese, by their labels."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from kg.checking.faults import Template
from kg.checking.owl.model import NOTHING, THING, Expr, expr, is_reserved
from kg.errors import TensekiError
from kg.storage.store import Graph
from ontology.namespaces import abbreviate, rdf, rdfs, skos, tk, xsd
from ontology.nodes import Node, Triple, datatype_of, is_iri, is_literal, language_of, value_of

LANGUAGES = ("en", "ja")

_LABELS = (rdfs.label, skos.prefLabel, tk.content)
_MAX_CHARACTERS = 60
_PREPOSITIONS = frozenset(("of", "by", "in", "on", "as", "to", "at", "from", "with", "for"))
_SLOT = re.compile(r"\{[?$]?(\w+)(?::(\w+))?\}")


@cache
def _texts() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def require_language(language: str) -> None:
    if language not in LANGUAGES:
        raise TensekiError(f"A check cannot be worded in {language!r}. Choose en or ja.")


def phrase(language: str, name: str, *values: object) -> str:
    return str(_texts()["phrases"][name][LANGUAGES.index(language)]).format(*values)


def heading(language: str, rule: str) -> str:
    """What a rule finds, in a few ordinary words. A curator's own rule goes by its name."""
    for entry in _texts()["headings"]:
        if rule in entry["rules"] or rule.partition("/")[0] + "/" in entry["rules"]:
            return str(entry["text"][LANGUAGES.index(language)])
    return rule


def template(rule: str, part: str) -> Template:
    return dict(zip(LANGUAGES, _texts()["rules"][rule][part], strict=True))


class Wording:
    def __init__(self, graph: Graph, language: str) -> None:
        self._graph = graph
        self.language = language

    def phrase(self, name: str, *values: object) -> str:
        return phrase(self.language, name, *values)

    def fill(self, texts: Template, values: dict[str, str]) -> str:
        """The text in this language, or else in any. A name with no value is left blank."""
        text = texts.get(self.language) or texts.get("en") or next(iter(texts.values()), "")
        return _SLOT.sub(lambda slot: values.get(slot[1], "…"), text)

    def name(self, node: Node) -> str:
        """A thing by its label, or a literal as it is written."""
        if is_literal(node):
            datatype, language = datatype_of(node), language_of(node)
            text = _shortened(value_of(node))
            if datatype in (xsd.integer, xsd.decimal, xsd.date) and re.fullmatch(r"[\d.-]+", text):
                return text
            mark = f"^^{abbreviate(datatype)}" if datatype else f"@{language}" if language else ""
            return self.phrase("quoted", text) + mark
        if label := self._label(node):
            return self.phrase("quoted", label)
        return self._unlabelled(node)

    def listed(self, words: Sequence[str], joiner: str = "and") -> str:
        if self.language == "en" and joiner in ("and", "or") and len(words) > 2:
            words = [", ".join(words[:-1]), words[-1]]
        return self.phrase(joiner).join(words)

    def statement(self, triple: Triple) -> str:
        s, p, o = triple
        if p == rdfs.label:
            return self.phrase("named", self.name(o))
        if p == rdf.type and is_iri(o):
            return self.expression(expr("ClassAssertion", expr("Class", o), expr("Individual", s)))
        subject, label, value = self.name(s), self._label(p), self.name(o)
        if not label:
            return f"{subject} {self._unlabelled(p)} {value}"
        words = label.split()
        if self.language == "en" and re.fullmatch(r"[a-z]*[^su]s", words[0]):
            return f"{subject} {label} {value}"
        if self.language == "en" and not _PREPOSITIONS.isdisjoint((words[0], words[-1])):
            return f"{subject} is {label} {value}"
        return self.phrase("property", subject, label, value)

    def expression(self, part: Expr) -> str:
        """An axiom as a sentence, or a class as a noun."""
        if part.node:
            is_noun = part.kind in ("Class", "Datatype")
            return self._noun(part) if is_noun else self.name(part.node)
        kind = re.sub("Object|Data", "", part.kind)
        if kind == "PropertyAssertion":
            p, s, o = (each.node for each in part.args)
            return self.statement((s, p, o))
        if kind == "DisjointClasses" and len(part.args[0]) == 2:
            kind = "DisjointPair"
        text = _texts()["owl"][kind][LANGUAGES.index(self.language)]
        return _SLOT.sub(lambda slot: self._argument(part.args[int(slot[1])], slot[2]), text)

    def _argument(self, argument: Any, joiner: str | None) -> str:
        if isinstance(argument, Expr):
            return self.expression(argument)
        if isinstance(argument, tuple):
            return self.listed([self.expression(each) for each in argument], joiner or "and")
        return str(argument) if isinstance(argument, int) else abbreviate(argument)

    def _noun(self, named: Expr) -> str:
        if named in (THING, NOTHING) or named.node == rdfs.Literal:
            return self.phrase("nothing" if named == NOTHING else "anything")
        label = self._label(named.args[0])
        if self.language != "en":
            return self.name(named.args[0])
        noun = label or self._unlabelled(named.args[0])
        return f"{'an' if noun[0].lower() in 'aeiox' else 'a'} {noun}"

    def _unlabelled(self, node: Node) -> str:
        if not is_iri(node):
            return self.phrase("nameless")
        name = abbreviate(node)
        return node if name == value_of(node) else name

    def _label(self, node: Node) -> str | None:
        if is_reserved(node):
            return None
        for predicate in _LABELS:
            labels = [o for o in self._graph.objects(node, predicate) if is_literal(o)]
            if labels := [each for each in labels if value_of(each).strip()]:
                return _shortened(value_of(min(labels, key=self._distance)))
        return None

    def _distance(self, label: Node) -> int:
        language = (language_of(label) or "").partition("-")[0]
        return 0 if language == self.language else 2 if language else 1


def _shortened(text: str) -> str:
    text = " ".join(text[: 4 * _MAX_CHARACTERS].split())
    return text if len(text) <= _MAX_CHARACTERS else f"{text[: _MAX_CHARACTERS - 1]}…"
