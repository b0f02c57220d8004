"""How to ask each outside service for names, and how to read its answer."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from kg.authorities.client import Client, NoAnswerError
from kg.sparql.values import values
from loaders.authorities.decisions import outside_uri
from loaders.authorities.entries import Entry, Kind, parse_heading
from ontology.nodes import Node, iri, literal

Answers = dict[str, list[Entry]]

#: NDL sends no more rows than this, and does not say when it stops.
_MOST_ROWS = 1000
_PREFIXES = """\
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX xl: <http://www.w3.org/2008/05/skos-xl#>
"""


class TooManyError(NoAnswerError):
    """The answer may have been cut at the limit of rows."""


@dataclass(frozen=True)
class Service:
    endpoint: str
    #: What its URIs begin with.
    namespace: str
    kinds: frozenset[Kind]
    #: Gives the entries for every one of the names, or raises `NoAnswerError`.
    ask: Callable[[Client, Kind, Sequence[str]], Answers]
    names_per_request: int = 1
    #: Whether a name is in a script that it can have.
    knows: Callable[[str], bool] = bool


def _ask_sparql(
    pattern: Callable[[Kind, Sequence[str]], tuple[str, str]],
    client: Client,
    kind: Kind,
    names: Sequence[str],
) -> Answers:
    """A pattern binds one `?field` and `?value` a row, so that no two fields multiply."""
    prefixes, where = pattern(kind, names)
    select = f"SELECT DISTINCT ?asked ?id ?field ?value WHERE {{ {where} }} LIMIT {_MOST_ROWS}"
    answer = client.select(_PREFIXES + prefixes + select)
    found: dict[str, dict[str, dict[str, list[str]]]] = {name: {} for name in names}
    try:
        rows = answer["results"]["bindings"]
        if not isinstance(rows, list):
            raise TypeError
        for row in rows:
            asked, id, field, value = (
                _text(row[key]["value"]) for key in ("asked", "id", "field", "value")
            )
            found[asked].setdefault(id, defaultdict(list))[field].append(value)
        answers = {
            name: [_entry(id, fields) for id, fields in entries.items()]
            for name, entries in found.items()
        }
    except (KeyError, TypeError, ValueError):
        raise NoAnswerError("its answer is not the results that were asked for") from None
    if len(rows) >= _MOST_ROWS:
        raise TooManyError("it has too many entries of that name")
    return answers


def _entry(id: str, fields: Mapping[str, list[str]]) -> Entry:
    # A Japanese heading before an English one.
    heading, *variants = dict.fromkeys(
        [
            *sorted(fields["heading"], key=lambda text: (text.isascii(), text)),
            *sorted(fields["variant"]),
        ]
        or [id]
    )
    parsed = parse_heading(heading)
    return Entry(
        (outside_uri(id),),
        heading,
        tuple(variants),
        min(map(Kind, fields["kind"]), default=None),
        _year(fields["born"]) or parsed.born,
        _year(fields["died"]) or parsed.died,
        "; ".join(sorted(fields["description"])),
        tuple(sorted(fields["creator"])),
        tuple(_uris(sorted(fields["same"]))),
    )


def _text(value: object) -> str:
    """Raises `TypeError` or `ValueError` for what is no well-formed string."""
    if not isinstance(value, str):
        raise TypeError
    return value.encode().decode()


def _year(days: list[str]) -> int | None:
    years = filter(None, (re.match("-?[0-9]{1,4}(?=-)", day) for day in days))
    return min((int(year[0]) for year in years), default=None)


def _uris(texts: list[str]) -> Iterator[Node]:
    for text in texts:
        with suppress(ValueError):
            yield outside_uri(text)


_NDL_SCHEMES = {
    Kind.AGENT: ("personalNames", "corporateNames"),
    Kind.PLACE: ("geographicNames",),
    Kind.WORK: ("uniformTitles",),
    Kind.TERM: ("topicalTerms",),
}


def _ndl(kind: Kind, names: Sequence[str]) -> tuple[str, str]:
    """Headings read "family name, given name, dates", and a name does not show where it divides."""
    forms = [(name, name) for name in names]
    if kind is Kind.AGENT:
        forms += [
            (name, f"{name[:at]}, {name[at:]}")
            for name in names
            if not name.isascii()
            for at in range(1, min(len(name), 5))
        ]
    schemes = [(iri(f"http://id.ndl.go.jp/auth#{scheme}"),) for scheme in _NDL_SCHEMES[kind]]
    where = f"""
        {values(["asked", "form"], [tuple(map(literal, row)) for row in forms])}
        {values(["scheme"], schemes)}
        ?id skos:inScheme ?scheme ; xl:prefLabel|xl:altLabel ?label . ?label xl:literalForm ?name .
        FILTER (STR(?name) = ?form
            || STRSTARTS(?name, CONCAT(?form, ",")) || STRSTARTS(?name, CONCAT(?form, " ")))
        {{ ?id rdfs:label ?value BIND ("heading" AS ?field) }}
        UNION {{ ?id xl:altLabel/xl:literalForm ?value BIND ("variant" AS ?field) }}
        UNION {{ ?id xl:prefLabel/ndl:transcription ?value BIND ("variant" AS ?field) }}
        UNION {{ ?id skos:exactMatch ?value BIND ("same" AS ?field) }}"""
    return "PREFIX ndl: <http://ndl.go.jp/dcndl/terms/>\n", " ".join(where.split())


def _wikidata(kind: Kind, names: Sequence[str]) -> tuple[str, str]:
    """Labels and aliases are indexed, so an exact match costs the service little."""
    forms = [
        (literal(name), literal(name, language))
        for name in names
        for language in (("en", "mul") if max(name) < "\u3000" else ("ja", "zh", "zh-hant"))
    ]
    readable = 'FILTER (LANG(?value) IN ("ja", "en", "zh-hant", "zh", "mul"))'
    where = f"""
        {values(["asked", "form"], forms)}
        ?id rdfs:label|skos:altLabel ?form .
        FILTER (STRSTARTS(STR(?id), STR(wd:Q)))
        FILTER NOT EXISTS {{ ?id wdt:P31 wd:Q4167410 }}
        {{ ?id rdfs:label ?value FILTER (LANG(?value) IN ("ja", "en")) BIND ("heading" AS ?field) }}
        UNION {{ ?id rdfs:label|skos:altLabel ?value {readable} BIND ("variant" AS ?field) }}
        UNION {{ ?id wdt:P1814 ?value BIND ("variant" AS ?field) }}
        UNION {{ ?id schema:description ?value FILTER (LANG(?value) IN ("ja", "en"))
            BIND ("description" AS ?field) }}
        UNION {{ ?id wdt:P569 ?value BIND ("born" AS ?field) }}
        UNION {{ ?id wdt:P570 ?value BIND ("died" AS ?field) }}
        UNION {{ ?id wdt:P50/rdfs:label ?value {readable} BIND ("creator" AS ?field) }}
        UNION {{ ?id wdt:P31 wd:Q5 BIND ("agent" AS ?value) BIND ("kind" AS ?field) }}
        UNION {{ ?id wdt:P214 ?viaf
            BIND (CONCAT("viaf:", ?viaf) AS ?value) BIND ("same" AS ?field) }}
        UNION {{ ?id wdt:P349 ?ndl
            BIND (CONCAT("ndl:", ?ndl) AS ?value) BIND ("same" AS ?field) }}"""
    prefixes = (
        "PREFIX wd: <http://www.wikidata.org/entity/>\n"
        "PREFIX wdt: <http://www.wikidata.org/prop/direct/>\n"
        "PREFIX schema: <http://schema.org/>\n"
    )
    return prefixes, " ".join(where.split())


def _aat(kind: Kind, names: Sequence[str]) -> tuple[str, str]:
    """Its terms are plural, and often qualified: "manuscripts (documents)"."""
    (name,) = names
    # Only letters and digits, since Lucene reads the rest as operators.
    words = " AND ".join(f"{word}*" for word in re.findall("[a-z0-9]+", name.lower()))
    where = f"""
        {values(["asked"], [(literal(name),)])}
        ?id luc:term {literal(words)} ; skos:inScheme aat: ; skos:prefLabel|skos:altLabel ?name .
        FILTER (STRSTARTS(LCASE(STR(?name)), LCASE(?asked)))
        {{ ?id gvp:prefLabelGVP/xl:literalForm ?value BIND ("heading" AS ?field) }}
        UNION {{ ?id skos:prefLabel|skos:altLabel ?value
            FILTER (LANGMATCHES(LANG(?value), "en")) BIND ("variant" AS ?field) }}
        UNION {{ ?id gvp:parentStringAbbrev ?value BIND ("description" AS ?field) }}"""
    prefixes = (
        "PREFIX aat: <http://vocab.getty.edu/aat/>\n"
        "PREFIX gvp: <http://vocab.getty.edu/ontology#>\n"
        "PREFIX luc: <http://www.ontotext.com/owlim/lucene#>\n"
    )
    return prefixes, " ".join(where.split())


_VIAF_KINDS = {
    "personal": Kind.AGENT,
    "corporate": Kind.AGENT,
    "geographic": Kind.PLACE,
    "uniformtitlework": Kind.WORK,
}


def _ask_viaf(client: Client, kind: Kind, names: Sequence[str]) -> Answers:
    """AutoSuggest gives a line for each form of a name, and null for no match."""
    (name,) = names
    answer = client.get(query=name)
    forms: dict[Node, list[str]] = defaultdict(list)
    try:
        for each in answer["result"] or ():
            if _VIAF_KINDS.get(each["nametype"]) is kind:
                forms[outside_uri(f"viaf:{each['viafid']}")].append(_text(each["displayForm"]))
    except (KeyError, TypeError, ValueError):
        raise NoAnswerError("its answer is not a list of suggestions") from None
    return {name: [_viaf_entry(uri, kind, texts) for uri, texts in forms.items()]}


def _viaf_entry(uri: Node, kind: Kind, forms: list[str]) -> Entry:
    # A work is "author, dates. | title".
    parts = [form.rpartition(" | ") for form in forms]
    heading, *variants = (title for _, _, title in parts)
    creators = tuple(author for author, _, _ in parts if author)
    born, died = max(
        ((each.born, each.died) for each in map(parse_heading, (heading, *variants))),
        key=lambda years: sum(year is not None for year in years),
    )
    return Entry((uri,), heading, tuple(variants), kind, born, died, creators=creators)


SERVICES = {
    "ndl": Service(
        "https://id.ndl.go.jp/auth/ndla/sparql",
        "http://id.ndl.go.jp/auth/",
        frozenset(Kind),
        partial(_ask_sparql, _ndl),
        names_per_request=5,
    ),
    "wikidata": Service(
        "https://query.wikidata.org/sparql",
        "http://www.wikidata.org/entity/",
        frozenset(Kind),
        partial(_ask_sparql, _wikidata),
        names_per_request=5,
    ),
    "aat": Service(
        "https://vocab.getty.edu/sparql",
        "http://vocab.getty.edu/aat/",
        frozenset((Kind.TERM,)),
        partial(_ask_sparql, _aat),
        knows=lambda name: name.isascii() and name[:3].isalpha(),
    ),
    "viaf": Service(
        "https://www.viaf.org/viaf/AutoSuggest",
        "http://viaf.org/viaf/",
        frozenset(_VIAF_KINDS.values()),
        _ask_viaf,
    ),
}
