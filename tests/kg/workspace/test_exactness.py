"""The derived and default graphs stay exact, whatever is loaded, changed, edited or undone."""

import random
from contextlib import suppress

import pytest

from kg import SiteError, store_builder
from kg.storage.store import DEFAULT
from ontology.namespaces import owl, rdf, rdfs, tk, xsd
from ontology.nodes import is_literal
from tests.support import BASE, all_quads, differences

pytestmark = pytest.mark.slow

THINGS = [f"<{BASE}id/{name}>" for name in ("a", "b", "c", "doc#one", "%E6%B3%95")]
CLASSES = [f"<http://x/C{number}>" for number in range(4)] + [tk.Line, tk.Range]
PROPERTIES = [f"<http://x/p{number}>" for number in range(4)] + [tk.realises, tk.realisedIn]
VALUES = ['"法"', f'"01"^^{xsd.integer}', f'"1"^^{xsd.integer}']


def random_triple(dice, things=THINGS):
    pick = dice.choice
    return pick(
        [(pick(things), pick(PROPERTIES), pick(things + VALUES))] * 8
        + [(pick(things), rdf.type, pick(CLASSES))] * 4
        + [
            (pick(CLASSES), pick([rdfs.subClassOf, owl.equivalentClass]), pick(CLASSES)),
            (pick(PROPERTIES), pick([rdfs.subPropertyOf, owl.inverseOf]), pick(PROPERTIES)),
            (pick(PROPERTIES[:4]), rdf.type, owl.SymmetricProperty),
        ]
    )


def naive_closure(triples):
    """The rules of RDFS and OWL as they are written, applied until nothing is new."""

    def pairs(*predicates):
        return {(s, o) for s, p, o in triples if p in predicates and o[0] == s[0] == "<"}

    def both_ways(found):
        return found | {(b, a) for a, b in found}

    classes = pairs(rdfs.subClassOf) | both_ways(pairs(owl.equivalentClass))
    wider = pairs(rdfs.subPropertyOf)
    symmetric = {(s, s) for s, o in pairs(rdf.type) if o == owl.SymmetricProperty}
    inverse = both_ways(pairs(owl.inverseOf)) | symmetric
    closure, new = set(), set(triples)
    while new:
        closure |= new
        new = {
            *((s, p, b) for s, p, o in new if p == rdf.type for a, b in classes if a == o),
            *((s, b, o) for s, p, o in new for a, b in wider if a == p),
            *((o, b, s) for s, p, o in new for a, b in inverse if a == p),
        } - closure
    return {triple for triple in closure if not is_literal(triple[0])}


def change_at_random(site, dice, write, files):
    action = dice.choice(["load"] * 5 + ["remove", "revert", "edit"])
    if action == "load":
        name = dice.choice("abc")
        kept = [triple for triple in files.get(name, []) if dice.random() < 0.7]
        files[name] = kept + [random_triple(dice, [*THINGS, "_:x"]) for _ in range(8)]
        site.load(write(f"{name}.ttl", "".join(f"{s} {p} {o} .\n" for s, p, o in files[name])))
    elif action == "edit":
        with site.transaction() as transaction:
            draft = transaction.draft
            graph = draft.minter.graph("curated")
            held = sorted(draft.store.quads(graph=graph))
            draft.edit([(*random_triple(dice), graph) for _ in range(4)], held[::2])
            transaction.commit("edit")
    elif action == "remove" and site.sources():
        site.remove(dice.choice(site.sources()).name)
    else:
        with suppress(SiteError):
            site.revert(dice.randint(1, next(site.log()).number))


@pytest.mark.parametrize("seed", range(3))
def test_changes_in_place_give_what_a_rebuild_gives(site, write, seed):
    dice, files = random.Random(seed), {}
    for step in range(1, 19):
        change_at_random(site, dice, write, files)
        held = all_quads(site)
        stated = {quad[:3] for quad in held if quad[3] != DEFAULT}
        default = {quad[:3] for quad in held if quad[3] == DEFAULT}
        assert not differences(default, naive_closure(stated))
        if step % 6 == 0:
            site.rebuild()
            assert not differences(held, all_quads(site))


def test_a_large_removal_rebuilds_and_keeps_the_rest(site, write, monkeypatch):
    monkeypatch.setattr(store_builder, "_FEW_REMOVALS", 0)
    site.load(write("small.ttl", f"<{BASE}id/e> {tk.realises} [ a {tk.Work} ] ."))
    with site.transaction() as transaction:
        draft = transaction.draft
        draft.edit([(THINGS[0], tk.realises, THINGS[1], draft.minter.graph("curated"))])
        transaction.commit("edit")
    before = all_quads(site)
    site.load(write("large.nt", "".join(f"<x:e{n}> {tk.realises} _:w{n} .\n" for n in range(8000))))
    assert len(all_quads(site)) > len(before) + 24_000
    site.remove("large")
    assert not differences(before, all_quads(site))
