"""Editions stated directly, so that a test chooses every character and offset."""

from ontology.minting import text_version
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import integer, iri, literal
from tests.support import BASE


def thing(path):
    return iri(f"{BASE}id/{path}")


def turtle(*triples):
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


def edition(name, base_text, *, work=None, readings=()):
    """`readings` are the start, end and words of each variant."""
    text = thing(f"text/{name}")
    triples = [
        (text, rdf.type, tk.Text),
        (text, tk.baseText, literal(base_text)),
        (text, tk.version, literal(text_version(base_text))),
    ]
    if work:
        triples += [
            (text, tk.textOf, thing(f"expression/{work}")),
            (thing(f"expression/{work}"), tk.realises, thing(f"work/{work}")),
            (thing(f"work/{work}"), rdfs.label, literal(f"Work {work}")),
        ]
    for number, (start, end, words) in enumerate(readings):
        entry, reading = thing(f"text/{name}/app/{number}"), thing(f"text/{name}/rdg/{number}")
        triples += [
            (entry, rdf.type, tk.ApparatusEntry),
            (entry, tk.inText, text),
            (entry, tk.start, integer(start)),
            (entry, tk.end, integer(end)),
            (entry, tk.reading, reading),
            (reading, rdf.type, tk.Reading),
            (reading, tk.content, literal(words)),
        ]
    return turtle(*triples)
