"""What the loaders make of a file, to be asked by following properties from a record."""

from collections import defaultdict

from loaders import registry
from loaders.contract import Document, InputLimits, Report
from ontology.minting import Minter
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import value_of
from tests.support import BASE


class Loaded:
    def __init__(self, path, skip_bad_records=False, **limits):
        loader, report = registry.recognise(path), Report(path)
        document = Document(
            *(path, "books", Minter(BASE), path.parent),
            limits=InputLimits(**limits),
            skip_bad_records=skip_bad_records,
        )
        self.kind = loader.kind
        self.triples = {triple for each in loader.read(document, report) for triple in each.triples}
        self.warnings = [str(each).removeprefix(str(path)) for each in report.warnings]
        self.about = defaultdict(list)
        for s, p, o in self.triples:
            self.about[s].append((p, o))
        records = (s for s, p, o in self.triples if (p, o) == (rdf.type, tk.Record))
        self.books = {self.texts(each, dcterms.identifier)[0]: Book(self, each) for each in records}

    @property
    def book(self):
        (only,) = self.books.values()
        return only

    def objects(self, node, predicate):
        return [o for p, o in self.about[node] if p == predicate]

    def texts(self, node, predicate):
        """A thing stands for its label."""
        found = self.objects(node, predicate)
        return sorted(value_of(min(self.objects(o, rdfs.label), default=o)) for o in found)


class Book:
    """A record with its copies' edition, expression and work, whichever bears a property."""

    def __init__(self, loaded, record):
        self._loaded, self._record, self._nodes = loaded, record, [record]
        for node in self._nodes:
            for link in (tk.describes, tk.exemplifies, tk.embodies):
                self._nodes += (x for x in loaded.objects(node, link) if x not in self._nodes)

    def __call__(self, *path):
        nodes = self._nodes
        for predicate in path[:-1]:
            nodes = [o for node in nodes for o in self._loaded.objects(node, predicate)]
        return sorted({text for node in nodes for text in self._loaded.texts(node, path[-1])})

    @property
    def title(self):
        return self._loaded.texts(self._record, rdfs.label)[0]

    @property
    def roles(self):
        """Each name with the English name of a role's term."""
        loaded = self._loaded
        return {
            (loaded.texts(each, tk.agent)[0], value_of(role).rpartition("#")[2])
            for node in self._nodes
            for each in loaded.objects(node, tk.contribution)
            for role in loaded.objects(each, tk.role)
        }

    @property
    def cells(self):
        about = self._loaded.about[self._record]
        return "\n".join(sorted(value_of(o) for p, o in about if "/id/column/" in p))
