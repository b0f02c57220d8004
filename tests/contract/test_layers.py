"""What import-linter cannot say about the layout."""

import ast
from graphlib import TopologicalSorter

import grimp

from tests.support import ROOT

PACKAGES = ("kg", "loaders", "ontology", "queries", "web")


def test_no_modules_import_one_another_in_a_circle():
    """Its contract for siblings does not see a circle through a package's `__init__`."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules


def test_every_package_says_what_it_holds():
    folders = {path.parent for name in PACKAGES for path in (ROOT / name).rglob("*.py")}
    sources = {each: (each / "__init__.py").read_text("utf-8") for each in folders}
    assert [each for each, text in sources.items() if not ast.get_docstring(ast.parse(text))] == []
