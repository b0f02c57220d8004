"""How to ask each outside service for names, and how to read its answer."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from kg.authorities.client import Client, NoAnswerError
from kg.authorities.name_forms import is_alphabetic, ndl_forms, with_endings
from kg.sparql.values import values
from loaders.authorities.decisions import outside_uri
from loaders.authorities.entries import Entry, Kind, parse_heading
from ontology.nodes import Node, literal

Answers = dict[str, list[Entry]]
_Fields = dict[str, list[str]]

#: NDL sends no more rows than this, and does not say when it stops.
_MOST_ROWS = 1000
#: VIAF appears to send no more, though it does not document a limit.
_MOST_SUGGESTIONS = 10
# The generation, dates or period of the heading: "オオタ, ナンポ, 1749-1823".
_AFTER_READING = re.compile(r",? (?:[0-9(-]|B\.C|[一-鿿]).*")
_PREFIXES = """\
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX xl: <http://www.w3.org/2008/05/skos-xl#>
"""


class TooManyError(NoAnswerError):
    """The answer may have been cut at the limit of rows."""

    def __init__(self, entries: Sequence[Entry] = ()) -> None:
        super().__init__("it has too many entries of that name")
        #: Those that came, if they are whole.
        self.entries = entries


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
    forms_of: Callable[[Kind, str], list[str]],
    client: Client,
    kind: Kind,
    names: Sequence[str],
) -> Answers:
    """A pattern binds one `?field` and `?value` a row, so that no two fields multiply."""
    forms = {name: forms_of(kind, name) for name in names}
    found: dict[str, dict[str, _Fields]] = {x: {} for each in forms.values() for x in each}
    prefixes, where = pattern(kind, list(found))
    select = f"SELECT DISTINCT ?asked ?id ?field ?value WHERE {{ {where} }} LIMIT {_MOST_ROWS}"
    answer = client.select(_PREFIXES + prefixes + select)
    try:
        rows = answer["results"]["bindings"]
        if not isinstance(rows, list):
            raise TypeError
        for row in rows:
            asked, id, field = (_text(row[key]["value"]) for key in ("asked", "id", "field"))
            fields = found[asked].setdefault(id, defaultdict(list))
            # Wikidata's "unknown value" is no string, so nothing can be made of it.
            fields[field] += [_text(row["value"]["value"])] if "value" in row else []
        answers = {
            name: [_entry(kind, *each) for form in own for each in found[form].items()]
            for name, own in forms.items()
        }
    except (KeyError, TypeError, ValueError):
        raise NoAnswerError("its answer is not the results that were asked for") from None
    if len(rows) >= _MOST_ROWS:
        raise TooManyError
    return answers


def _entry(kind: Kind, id: str, fields: _Fields) -> Entry:
    # A Japanese heading before an English one.
    heading, *variants = dict.fromkeys(
        [
            *sorted(fields["heading"], key=lambda text: (text.isascii(), text)),
            *sorted(fields["variant"] + fields["reading"]),
        ]
        or [id]
    )
    parsed = parse_heading(heading)
    readings = (_AFTER_READING.sub("", each) for each in fields["reading"])
    return Entry(
        (outside_uri(min(fields["entity"], default=id), kind),),
        heading,
        tuple(variants),
        min(map(Kind, fields["kind"]), default=None),
        _year(fields["born"]) or parsed.born,
        _year(fields["died"]) or parsed.died,
        "; ".join(sorted(fields["description"])),
        tuple(sorted(fields["creator"])),
        tuple(_uris(sorted(fields["same"]))),
        tuple(sorted({each for each in readings if each and not is_alphabetic(each)})),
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


def _ndl(kind: Kind, forms: Sequence[str]) -> tuple[str, str]:
    """Only exact literals are indexed. A filter on the labels would read every one of them."""
    schemes = ", ".join(f"<http://id.ndl.go.jp/auth#{each}>" for each in _NDL_SCHEMES[kind])
    asked = values(["asked"], [(literal(each),) for each in forms])
    in_scheme = f"?id skos:inScheme ?scheme FILTER (?scheme IN ({schemes}))"
    ways = [
        f"?label xl:literalForm ?asked . ?id xl:{label} ?label . {in_scheme}"
        for label in ("prefLabel", "altLabel")
    ]
    if name := {Kind.AGENT: "foaf:name", Kind.WORK: "dct:title"}.get(kind):
        ways.append(f"?entity {name} ?asked . ?id foaf:primaryTopic ?entity")
    where = f"""
        {{ SELECT DISTINCT ?asked ?id {{ {asked} {{ {" } UNION { ".join(ways)} }} }} }}
        {{ ?id rdfs:label ?value BIND ("heading" AS ?field) }}
        UNION {{ ?id xl:altLabel/xl:literalForm ?value BIND ("variant" AS ?field) }}
        UNION {{ ?id xl:prefLabel/ndl:transcription ?value BIND ("reading" AS ?field) }}
        UNION {{ ?id foaf:primaryTopic ?value BIND ("entity" AS ?field) }}
        UNION {{ ?id skos:exactMatch ?value BIND ("same" AS ?field) }}"""
    prefixes = (
        "PREFIX dct: <http://purl.org/dc/terms/>\n"
        "PREFIX foaf: <http://xmlns.com/foaf/0.1/>\n"
        "PREFIX ndl: <http://ndl.go.jp/dcndl/terms/>\n"
    )
    return prefixes, " ".join(where.split())


def _wikidata(kind: Kind, names: Sequence[str]) -> tuple[str, str]:
    """Labels and aliases are indexed, so an exact match costs the service little."""
    forms = [
        (literal(name, language),)
        for name in names
        for language in (("en", "mul") if is_alphabetic(name) else ("ja", "zh", "zh-hant"))
    ]
    readable = 'FILTER (LANG(?value) IN ("ja", "en", "zh-hant", "zh", "mul"))'
    where = f"""
        {values(["asked"], forms)}
        ?id rdfs:label|skos:altLabel ?asked .
        FILTER (STRSTARTS(STR(?id), STR(wd:Q)))
        FILTER NOT EXISTS {{ ?id wdt:P31 wd:Q4167410 }}
        {{ ?id rdfs:label ?value FILTER (LANG(?value) IN ("ja", "en")) BIND ("heading" AS ?field) }}
        UNION {{ ?id rdfs:label|skos:altLabel ?value {readable} BIND ("variant" AS ?field) }}
        UNION {{ ?id wdt:P1814 ?value BIND ("reading" AS ?field) }}
        UNION {{ ?id schema:description ?value FILTER (LANG(?value) IN ("ja", "en"))
            BIND ("description" AS ?field) }}
        UNION {{ {_wikidata_year("P569")} BIND ("born" AS ?field) }}
        UNION {{ {_wikidata_year("P570")} BIND ("died" AS ?field) }}
        UNION {{ ?id wdt:P50/rdfs:label ?value {readable} BIND ("creator" AS ?field) }}
        UNION {{ ?id wdt:P31 wd:Q5 BIND ("agent" AS ?value) BIND ("kind" AS ?field) }}
        UNION {{ ?id wdt:P214 ?viaf
            BIND (CONCAT("viaf:", ?viaf) AS ?value) BIND ("same" AS ?field) }}
        UNION {{ ?id wdt:P349 ?ndl
            BIND (CONCAT("ndl:", ?ndl) AS ?value) BIND ("same" AS ?field) }}"""
    prefixes = (
        "PREFIX wd: <http://www.wikidata.org/entity/>\n"
        "PREFIX wdt: <http://www.wikidata.org/prop/direct/>\n"
        "PREFIX p: <http://www.wikidata.org/prop/>\n"
        "PREFIX psv: <http://www.wikidata.org/prop/statement/value/>\n"
        "PREFIX wikibase: <http://wikiba.se/ontology#>\n"
        "PREFIX schema: <http://schema.org/>\n"
    )
    return prefixes, " ".join(where.split())


def _wikidata_year(property_: str) -> str:
    """A precision below 9 is a decade or a century, which is stored as if it were one year."""
    return f"""?id wdt:{property_} ?value FILTER NOT EXISTS {{
        ?id p:{property_} ?statement . ?statement psv:{property_} ?time .
        ?time wikibase:timeValue ?value ; wikibase:timePrecision ?precision
        FILTER (?precision < 9) }}"""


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
    entries = [_viaf_entry(uri, kind, texts) for uri, texts in forms.items()]
    is_full = len(answer["result"] or ()) >= _MOST_SUGGESTIONS
    key = parse_heading(name).key
    given = (text for each in entries for text in (each.heading, *each.variants))
    if is_full and not any(parse_heading(each).key == key for each in given):
        raise TooManyError(entries)
    return {name: entries}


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
        partial(_ask_sparql, _ndl, ndl_forms),
        # A name has some fifteen forms, and servers refuse an address of over 8 kB.
        names_per_request=3,
    ),
    "wikidata": Service(
        "https://query.wikidata.org/sparql",
        "http://www.wikidata.org/entity/",
        frozenset(Kind),
        partial(_ask_sparql, _wikidata, with_endings),
        names_per_request=2,
    ),
    "aat": Service(
        "https://vocab.getty.edu/sparql",
        "http://vocab.getty.edu/aat/",
        frozenset((Kind.TERM,)),
        partial(_ask_sparql, _aat, lambda _, name: [name]),
        knows=lambda name: name.isascii() and name[:3].isalpha(),
    ),
    "viaf": Service(
        "https://www.viaf.org/viaf/AutoSuggest",
        "http://viaf.org/viaf/",
        frozenset(_VIAF_KINDS.values()),
        _ask_viaf,
    ),
}
