"""Small TEI files, and what the loader makes of them."""

from collections import defaultdict

from loaders.contract import Document, Report
from loaders.tei import TEI_LOADER
from loaders.tei.apparatus import Apparatus
from loaders.tei.collation import rebuild
from loaders.tei.edition import TeiFile
from ontology.minting import Minter
from ontology.namespaces import rdf, tk
from ontology.nodes import value_of
from tests.support import BASE

NAMESPACES = 'xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude"'


def tei(body, *, header="", source="", back="", before="", root="", title="Title"):
    return f"""<TEI {NAMESPACES} {root}><teiHeader><fileDesc>
<titleStmt><title>{title}</title></titleStmt><sourceDesc>{source}</sourceDesc></fileDesc>{header}
</teiHeader>{before}<text><body>{body}</body><back>{back}</back></text></TEI>"""


def _document(path, tables=()):
    return Document(path, path.stem, Minter(BASE), path.parent, aids={"gaiji": tables})


def opened(path, tables=()):
    return TeiFile(_document(path, tables), Report(path))


def apparatus_of(path, tables=()):
    return Apparatus(opened(path, tables).editions[0])


def witness_text(apparatus, name):
    """The base text, where the file does not know the witness."""
    witness = apparatus.witnesses.find(name)
    return rebuild(apparatus, witness)[0] if witness else apparatus.base.text


class Loaded:
    """A file's statements, without the cost of a store."""

    def __init__(self, path, tables=()):
        report = Report(path)
        groups = TEI_LOADER.read(_document(path, tables), report)
        self.triples = [triple for group in groups for triple in group.triples]
        self.warnings = {each.message: each for each in report.warnings}
        self._values = defaultdict(list)
        for s, p, o in self.triples:
            self._values[s, p].append(o)

    def all(self, class_):
        return list(dict.fromkeys(s for s, p, o in self.triples if (p, o) == (rdf.type, class_)))

    def objects(self, node, predicate):
        return self._values[node, predicate]

    def value(self, node, predicate):
        return " ".join(map(value_of, self._values[node, predicate]))

    def table(self, class_, *predicates):
        return [tuple(self.value(node, p) for p in predicates) for node in self.all(class_)]

    @property
    def text(self):
        return self.value(self.all(tk.Text)[0], tk.baseText)
