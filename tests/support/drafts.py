"""Loads into a draft that is thrown away, which spares the tests the cost of a store."""

from kg.common.progress import silent
from kg.loading import load_into
from loaders.contract import InputLimits


def converted(site, *paths, progress=silent, **options):
    """All that the load gives: its sources with their hashes, its warnings and its kept files."""
    options = {"mapping": None, "name": None, "replace": False, "limits": InputLimits(), **options}
    with site.transaction() as transaction:
        draft = transaction.draft
        report = load_into(draft, paths, progress=progress, **options)
        kept = {path.relative_to(draft.path): path.read_bytes() for path in draft.path.glob("*/*")}
    return report.sources, report.warnings, kept
