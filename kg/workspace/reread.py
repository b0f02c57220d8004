"""Reading sources again from their kept files, as today's loaders would read them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from kg.errors import NotFoundError
from kg.loading.conversion import Converter
from kg.loading.differences import Difference, difference
from kg.storage.history import Change
from kg.workspace import Workspace
from kg.workspace.transaction import names_for_log
from loaders import registry
from loaders.contract import ColumnReading


@dataclass(frozen=True)
class Rereading:
    #: By the name of each source that was read.
    differences: Mapping[str, Difference] = field(hash=False)
    columns: Mapping[str, tuple[ColumnReading, ...]] = field(hash=False)
    #: None for a dry run, and if the site had this reading already.
    change: Change | None


def reread(site: Workspace, names: Collection[str], *, dry_run: bool = False) -> Rereading:
    """With no names, the sources that version 0.1 loaded. Each keeps its key."""
    with site.transaction() as transaction:
        draft, loaders = transaction.draft, registry.all_loaders()
        for name in names:
            if name not in draft.sources:
                raise NotFoundError("There is no source {name}. See `tenseki sources`.", name=name)
        sources = [
            source
            for name, source in sorted(draft.sources.items())
            if (name in names if names else source.is_from_release)
            and not loaders[source.kind].gathers
        ]
        with Converter(draft, transaction.limits, site.progress) as converter:
            converter.reread(sources)
        path = draft.files.path
        differences = {
            x.name: difference(path(x.statement_file), path(draft.sources[x.name].statement_file))
            for x in sources
        }
        summary = f"reread {names_for_log(list(draft.replacements))}"
        return Rereading(
            differences, converter.columns, None if dry_run else transaction.commit(summary)
        )
