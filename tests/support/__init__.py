"""What tests share, other than fixtures."""

from pathlib import Path

import pytest

from kg.storage.store import to_node
from ontology.nodes import value_of

ROOT = Path(__file__).parents[2]
BASE = "https://example.org/kg/"

_DATA = ROOT.parent / "shared" / "data"


def real(path):
    """A real file or folder. These lie beside the project, so without them the test is skipped."""
    if not _DATA.is_dir():
        pytest.skip("the real files in ../shared/data are absent")
    return _DATA / path


def rows(site, query, **options):
    """The rows of a SELECT as tuples of plain strings, with None for what is unbound."""
    result = site.query(query, **options)
    return [
        tuple(value_of(to_node(row[name])) if name in row else None for name in result.variables)
        for row in result
    ]


def column(site, query, **options):
    """The values of a SELECT's one variable, sorted."""
    return sorted(value for (value,) in rows(site, query, **options))


def count(site, pattern):
    return int(rows(site, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0][0])


def all_quads(site):
    """The whole store. Compare two with `differences`, which keeps a failure's report short."""
    return set(site.revision().store.quads())


def differences(one, other):
    return sorted(one ^ other)[:10]
