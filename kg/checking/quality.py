"""Quality rules: SELECT queries, each row of which is a fault. `docs/quality-rules.md` has more."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import cast, get_args

import pyoxigraph as ox

import queries
from kg.checking.faults import Case, Fault, Severity, Template, by_cause
from kg.checking.sandbox import Run, here
from kg.checking.scope import Scope
from kg.errors import InputError, QueryError
from kg.settings import Settings
from kg.sparql.evaluation import Query, evaluate, evaluating
from kg.storage.store import to_node
from loaders.text_files import read_unicode
from ontology.namespaces import PREFIXES, abbreviate, rdf
from ontology.nodes import Node, Triple, iri, is_iri, literal, value_of

_FIELD = re.compile(r"#\s*(severity|message|remedy|cite)(?:@([A-Za-z]+))?\s*:\s*(.*)")
_PREFIX = re.compile(r"^\s*PREFIX\s+([^\s:]*):\s*<([^<>]*)>", re.IGNORECASE | re.MULTILINE)
_OFF = "off"


@dataclass(frozen=True)
class QualityRule:
    path: Path
    text: str
    severity: Severity
    message: Template
    remedy: Template
    #: The statements to show, as patterns of nodes and `?variables`.
    cites: tuple[Triple, ...]

    @property
    def name(self) -> str:
        return self.path.stem

    def mentions(self, triples: Iterable[Triple]) -> bool:
        """Whether the rule has the name of any of their properties, or of their types."""
        terms = (o if p == rdf.type else p for _, p, o in triples)
        return any(_split(term)[1] in self.text for term in terms)


def _split(term: Node) -> tuple[str, str]:
    """Into namespace and name."""
    text = value_of(term)
    cut = max(map(text.rfind, "#/:")) + 1
    return text[:cut], text[cut:]


def quality_rules(own: Path | None = None, *, built_in: bool = True) -> list[QualityRule]:
    """The built-in rules and those in the folder `own`, which replace any of the same name."""
    paths = rule_files(queries.QUALITY_RULES if built_in else None) | rule_files(own)
    return list(filter(None, map(_read, paths.values())))


def rule_files(folder: Path | None) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("[!.]*.[rR][qQ]"))} if folder else {}


def _read(path: Path) -> QualityRule | None:
    text = read_unicode(path)
    lines = [line.strip() for line in text.splitlines()]
    severity, cites = "warning", []
    words: dict[str, dict[str, str]] = {"message": {}, "remedy": {}}
    for number, line in enumerate(lines, 1):
        if not (field := _FIELD.fullmatch(line)):
            continue
        if field[1] == "severity":
            severity = field[3].lower()
            if severity not in (*get_args(Severity), _OFF):
                remedy = "Write error, warning, note or off."
                raise InputError(path, number, f"{field[3]!r} is no severity", remedy)
        elif field[1] == "cite":
            cites.append(_pattern(field[3], PREFIXES | dict(_PREFIX.findall(text)), path, number))
        else:
            words[field[1]][(field[2] or "en").lower()] = field[3]
    if severity == _OFF:
        return None
    first = next(filter(None, lines), "")
    title = first.lstrip("# ") if first.startswith("#") and not _FIELD.match(first) else path.stem
    message = words["message"] or {"en": f"{{resource}}: {title}"}
    level = cast(Severity, severity)
    return QualityRule(path, text, level, message, words["remedy"], tuple(cites))


def _pattern(text: str, prefixes: dict[str, str], path: Path, line: int) -> Triple:
    def term(word: str) -> Node:
        prefix, _, name = word.partition(":")
        if word.startswith("?") or word == "a":
            return rdf.type if word == "a" else Node(word)
        return iri(word[1:-1] if word[0] + word[-1] == "<>" else prefixes[prefix] + name)

    try:
        s, p, o = map(term, text.removesuffix(" .").split())
    except (KeyError, ValueError):
        remedy = "Write three variables or IRIs, as in `?resource tk:date ?date`."
        raise InputError(path, line, "this cites no statement", remedy) from None
    return s, p, o


def quality_faults(
    scope: Scope,
    rule: QualityRule,
    settings: Settings,
    focus: Collection[Node] | None = None,
    run: Run = here,
) -> list[Fault]:
    """The rule's faults in the whole scope, or those whose `?resource` is in `focus`."""
    how = here if rule.path.parent == queries.QUALITY_RULES else run
    try:
        return how(scope, partial(_faults, rule, settings, focus))
    except QueryError as error:
        line = re.search(r"\bline (\d+)", str(error))
        cause, remedy = str(error).rstrip("."), "Correct the rule, or take it out of the folder."
        raise InputError(rule.path, int(line[1]) if line else None, cause, remedy) from None


def _faults(
    rule: QualityRule, settings: Settings, focus: Collection[Node] | None, scope: Scope
) -> Iterator[Fault]:
    bindings = [{}] if focus is None else [{"resource": each} for each in focus]
    rows = (row for each in bindings for row in _rows(scope, rule, settings, each))
    for group in by_cause(_case(scope, rule, row) for row in rows if "resource" in row):
        yield Fault(
            rule.severity, _with_suggestion(scope, group), message=rule.message, remedy=rule.remedy
        )


def _rows(
    scope: Scope, rule: QualityRule, settings: Settings, bindings: dict[str, Node]
) -> Iterator[dict[str, Node]]:
    answer = evaluate(scope.snapshot, Query(rule.text, bindings=bindings), settings)
    names = [v.value for v in answer.variables] if isinstance(answer, ox.QuerySolutions) else []
    if not isinstance(answer, ox.QuerySolutions) or "resource" not in names:
        raise QueryError("A rule is a SELECT with the variable ?resource.")
    with evaluating():
        for row in answer:
            yield {n: to_node(t) for n, t in zip(names, row, strict=True) if t is not None}


def _case(scope: Scope, rule: QualityRule, row: dict[str, Node]) -> Case:
    resource = row["resource"]
    cited = [[row.get(t[1:]) if t[0] == "?" else t for t in pattern] for pattern in rule.cites]
    facts = [(s, p, o) for s, p, o in cited if s and p and o] or scope.introduction(resource)
    resources = (resource, *([row["other"]] if "other" in row else []))
    return Case(rule.name, row.get("cause"), resources, tuple(facts), row)


def _with_suggestion(scope: Scope, cases: list[Case]) -> list[Case]:
    """Where the cause is an unknown term, the declared one that is spelt most like it."""
    term = cases[0].values.get("cause")
    if not term or not is_iri(term) or scope.stated.has(term, rdf.type):
        return cases
    namespace, name = _split(term)
    known = {
        value_of(each).removeprefix(namespace).casefold(): each
        for each in scope.vocabulary
        if each.startswith(namespace, 1)
    }
    near = get_close_matches(name.casefold(), known, n=1)
    if not near:
        return cases
    suggestion = {"suggestion": literal(abbreviate(known[near[0]]))}
    return [Case(c.rule, c.cause, c.resources, c.facts, {**c.values, **suggestion}) for c in cases]
