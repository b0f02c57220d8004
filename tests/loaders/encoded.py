"""What a loader of transcriptions or OCR makes of a file or a folder, without a store."""

from collections import defaultdict
from functools import cached_property

from lxml import etree

from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.namespaces import oa, tk
from ontology.nodes import value_of
from tests.support import BASE
from tests.support.tei import Loaded


class Encoded(Loaded):
    def __init__(self, path, kind=None, name=None):
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        loader = registry.all_loaders()[kind] if kind else registry.recognise(files[0])
        members = dict.fromkeys(files, "") if loader.gathers else {}
        self._document = Document(
            path, name or path.stem, Minter(BASE), path.parent, members=members
        )
        self._read, report = loader.read, Report(path)
        self.kind = loader.kind
        self.triples = [x for group in loader.read(self._document, report) for x in group.triples]
        self.warnings = {each.message: each for each in report.warnings}
        self._values = defaultdict(list)
        for s, p, o in self.triples:
            self._values[s, p].append(o)

    @cached_property
    def lines(self):
        return dict(self.table(tk.Line, tk.number, tk.content))

    @cached_property
    def links(self):
        """The target of the link of each line or page, by its number."""
        return {
            self.value(self.objects(link, oa.hasBody)[0], tk.number): value_of(target)
            for link in self.all(tk.DeepLink)
            for target in self.objects(link, oa.hasTarget)
        }

    def tei(self):
        return etree.tostring(self._read.open(self._document, Report(self._document.path)).root)
