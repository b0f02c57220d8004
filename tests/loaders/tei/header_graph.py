"""The statements of a header, as its tests look at them."""

from ontology.namespaces import dcterms, rdfs, tk
from tests.support import BASE
from tests.support.tei import Loaded


class Graph(Loaded):
    def objects(self, node, predicate):
        return list(dict.fromkeys(super().objects(node, predicate)))

    def at(self, start, *path):
        """The nodes at the end of a path from a node, or from every member of a class."""
        nodes = self.all(start) or [start]
        for predicate in path:
            nodes = [each for node in nodes for each in self.objects(node, predicate)]
        return list(dict.fromkeys(nodes))

    def said(self, start, *path):
        """Values, or the labels of things."""
        *steps, last = path or (None,)
        if not last:
            return [self._shown(each) for each in self.at(start)]
        return [self._shown(each) for each in self.at(start, *steps, last)]

    def _shown(self, node):
        labels = self.objects(node, rdfs.label)
        return (labels[0] if labels else node).split("^^")[0].split('"@')[0].strip('"<>')

    def roles(self, start, *path):
        return {
            (self.said(each, tk.agent)[0], *self.at(each, tk.role))
            for each in self.at(start, *path, tk.contribution)
        }

    def replaced(self):
        prefix = len(f"<{BASE}id/")
        found = (each for each in self.triples if each[1] == dcterms.isReplacedBy)
        return {(former[prefix:-1], current[prefix:-1]) for former, _, current in found}
