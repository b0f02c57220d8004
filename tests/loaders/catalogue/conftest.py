import pytest

from kg.storage.store import DEFAULT, Store
from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.nodes import value_of
from tests.support import BASE


class Converted:
    """What the loader makes of one table, in a store of its own and with no entailments."""

    def __init__(self, path, mapping=None, **aids):
        report = Report(path)
        document = Document(path, "books", Minter(BASE), path.parent, mapping, aids)
        groups = registry.all_loaders()["catalogue"].read(document, report)
        self.triples = {triple for group in groups for triple in group.triples}
        self.warnings = [str(each).removeprefix(str(path)) for each in report.warnings]

    def select(self, variables, pattern):
        """Sorted rows of short strings; bare strings for one variable."""
        store = Store()
        store.add((*triple, DEFAULT) for triple in self.triples)
        names = variables.replace("?", "").split()
        rows = [
            tuple(_short(row[name]) if name in row else "" for name in names)
            for row in store.select(f"SELECT {variables} {{ {pattern} }}")
        ]
        return sorted(row if len(names) > 1 else row[0] for row in rows)


def _short(node):
    return value_of(node).removeprefix(f"{BASE}id/").rpartition("#")[2]


@pytest.fixture
def convert(write):
    def convert_table(table, mapping=None, **aids):
        return Converted(
            table if hasattr(table, "stem") else write("books.csv", table),
            mapping and write("books.toml", mapping),
            **{kind: [write(f"{kind}.csv", text)] for kind, text in aids.items()},
        )

    return convert_table
