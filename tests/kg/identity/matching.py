"""Runs the matcher on what loaders give, with no store."""

from kg.identity.blocks import Change, run
from kg.identity.evidence import read_evidence
from kg.identity.matcher import STAGES
from kg.identity.queue import Proposal, open_proposals
from kg.storage.substitution import Substitution
from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.namespaces import rdf, skos, tk
from ontology.nodes import value_of
from tests.support import BASE


def statements(path):
    document = Document(path, path.stem, Minter(BASE), path.parent)
    groups = registry.recognise(path).read(document, Report(path))
    return [triple for group in groups for triple in group.triples]


class Matched:
    """The default graph that some files would give."""

    def __init__(self, *paths, more=()):
        stated = {path.stem: statements(path) for path in paths} | {"more": list(more)}
        rows = [row for name, each in stated.items() for row in read_evidence([each], name, BASE)]
        change = Change((), rows)
        run(STAGES, change)
        joins = change.net(tuple)[1]
        substitution = Substitution.of(joins)
        self.triples = set(substitution.apply([*joins, *(x for y in stated.values() for x in y)]))
        self.proposals = open_proposals(change.net(Proposal)[1], substitution)

    def subjects(self, predicate, value):
        return {s for s, p, o in self.triples if (p, o) == (predicate, value)}

    def objects(self, subject, predicate):
        return {o for s, p, o in self.triples if (s, p) == (subject, predicate)}

    def name(self, node):
        (label,) = self.objects(node, skos.prefLabel)
        return value_of(label)

    def names(self, class_):
        return sorted(map(self.name, self.subjects(rdf.type, class_)))

    @property
    def works(self):
        return self.names(tk.Work)

    @property
    def agents(self):
        return self.names(tk.Agent)

    @property
    def proposed(self):
        return [sorted((self.name(x.one), self.name(x.other))) for x in self.proposals]
