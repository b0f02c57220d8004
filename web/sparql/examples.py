"""The named queries, as the pages list them and as other tools read them."""

import re
from collections.abc import Iterator
from functools import cache

import queries
from kg.browse.vocabulary import module_names
from kg.sparql.evaluation import Query
from kg.sparql.tokens import tokenise
from ontology.namespaces import PREFIXES, rdf, rdfs, sh, tk, xsd
from ontology.nodes import Node, Triple, iri, literal, typed
from queries import NamedQuery
from web.core.i18n import japanese
from web.rendering.ontology_modules import MODULES, OTHER_MODULE

# A query is filed under the first of these whose terms it uses.
_PRECEDENCE = ("tenseki", "search", "deep-links", "relations", "text", "dates", "bibliography")
_EXAMPLES = "https://purl.expasy.org/sparql-examples/ontology#"
_FORMS = {
    "SELECT": (sh.SPARQLSelectExecutable, sh.select),
    "ASK": (sh.SPARQLAskExecutable, sh.ask),
    "CONSTRUCT": (sh.SPARQLConstructExecutable, sh.construct),
    "DESCRIBE": (iri(f"{_EXAMPLES}SPARQLDescribeExecutable"), iri(f"{_EXAMPLES}describe")),
}
_TARGET, _KEYWORDS = iri("https://schema.org/target"), iri("https://schema.org/keywords")


@cache
def by_module() -> dict[str, list[NamedQuery]]:
    """Under the heading of the part of the ontology that each is about."""
    headings = [*MODULES.values(), OTHER_MODULE]
    filed: dict[str, list[NamedQuery]] = {each: [] for each in [*headings[1:], headings[0]]}
    for example in queries.examples().values():
        used = {module_names().get(tk[name]) for name in re.findall(r"\btk:(\w+)", example.text)}
        filed[next((MODULES[x] for x in _PRECEDENCE if x in used), OTHER_MODULE)].append(example)
    return {heading: examples for heading, examples in filed.items() if examples}


def as_triples(root: str, base: str) -> Iterator[Triple]:
    """In the form of the Swiss Institute of Bioinformatics, which other query editors read."""
    document = f"{root}.well-known/sparql-examples"
    prefixes = iri(f"{document}#prefixes")
    for prefix, namespace in PREFIXES.items():
        declaration = Node(f"_:{prefix}")
        yield prefixes, sh.declare, declaration
        yield declaration, sh.prefix, literal(prefix)
        yield declaration, sh.namespace, typed(namespace, xsd.anyURI)
    for heading, examples in by_module().items():
        for example in examples:
            class_, predicate = _FORMS[Query(example.text).form or ""]
            titles = {"en": example.title, "ja": japanese().get(example.title)}
            properties = [
                (rdf.type, sh.SPARQLExecutable),
                (rdf.type, class_),
                *((rdfs.comment, literal(text, tag)) for tag, text in titles.items() if text),
                (sh.prefixes, prefixes),
                (predicate, literal(_portable(example.text, base))),
                (_TARGET, iri(f"{root}sparql")),
                (_KEYWORDS, literal(heading)),
            ]
            yield from ((iri(f"{document}#{example.name}"), p, o) for p, o in properties)


def _portable(text: str, base: str) -> str:
    """With the prefixes and the base declared that only this endpoint knows unasked."""
    words = " ".join(token.text for token in tokenise(text) if token.kind == "word")
    used = set(re.findall(r"([a-z]+):", words))
    prologue = [f"BASE <{base}>"] if "<id/" in text else []
    prologue += [f"PREFIX {x}: <{PREFIXES[x]}>" for x in PREFIXES if x in used]
    return "\n".join((*prologue, text))
