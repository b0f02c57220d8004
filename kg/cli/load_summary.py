"""What `tenseki load` ends with: what came in, how it was read, what did not, and what next."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from kg.cli.common import named_site, open_workspace, show, show_change, show_table, tell
from kg.loading import LoadReport
from kg.storage.sources import Source
from loaders.contract import ColumnReading
from loaders.errors import InputWarning, place
from ontology.namespaces import rdf, tk

_MOST_LISTED = 5
_LONGEST_DETAIL = 100
_COUNTED = (
    (tk.Record, "book or other record", "books or other records"),
    (tk.Text, "text", "texts"),
    (tk.Canvas, "page image", "page images"),
    (tk.Agent, "person or body", "people and bodies"),
    (tk.Place, "place", "places"),
    (tk.Date, "date", "different dates"),
)


def show_summary(report: LoadReport) -> None:
    rows = ((each.name, each.kind, f"{each.statements:,}") for each in report.sources)
    show_table(("SOURCE", "KIND", "STATEMENTS"), rows)
    _show_columns(report)
    doubts = list(_by_cause(each for each in report.warnings if not each.omitted))
    omissions = [*_by_cause(each for each in report.warnings if each.omitted), *_skipped(report)]
    for heading, lines in (("Not understood, or in doubt:", doubts), ("Left out:", omissions)):
        if lines:
            tell("\n".join(("", heading, *lines)))
    if counts := list(_counts(report.sources)):
        show(f"\nLoaded: {', '.join(counts)}.")
    show_change(report.change)
    _tell_next_commands(report)


def _counts(sources: Sequence[Source]) -> Iterator[str]:
    store = open_workspace().revision().store
    graphs = [graph for source in sources for graph in source.graphs]
    for kind, one, many in _COUNTED:
        things = {quad[0] for graph in graphs for quad in store.quads(None, rdf.type, kind, graph)}
        if things:
            yield f"{len(things):,} {one if len(things) == 1 else many}"


def _show_columns(report: LoadReport) -> None:
    """Once for all the tables that were read alike."""
    alike: defaultdict[tuple[ColumnReading, ...], list[str]] = defaultdict(list)
    for name, columns in report.columns.items():
        alike[columns].append(name)
    for columns, names in alike.items():
        show(f"\nThe columns of {_some(names)}:")
        if read := [each for each in columns if each.meaning]:
            show_table(("COLUMN", "READ AS", "WHY" if any(x.reason for x in read) else ""), read)
        if kept := [each.header for each in columns if not each.meaning]:
            show(f"Kept with each record, but not interpreted: {', '.join(kept)}")


def _by_cause(warnings: Iterable[InputWarning]) -> Iterator[str]:
    """Each cause once, the commonest first, with a few of its cases from different files."""
    causes: defaultdict[str, list[InputWarning]] = defaultdict(list)
    totals: Counter[str] = Counter()
    for warning in warnings:
        causes[warning.message].append(warning)
        totals[warning.message] += warning.count
    for message, total in totals.most_common():
        group = causes[message]
        if total == 1:
            yield f"Warning: {group[0]}"
            continue
        files = f" in {len(group):,} files" if len(group) > 1 else ""
        yield f"Warning: {message} ({total:,} times{files})"
        cases = sorted(
            (rank, order, place(each.file, line), detail)
            for order, each in enumerate(group)
            for rank, (line, detail) in enumerate(each.examples)
        )
        for *_, where, detail in cases[:_MOST_LISTED]:
            yield f"  {where}: {_shortened(detail)}".removesuffix(": ")


def _shortened(detail: str) -> str:
    text = " ".join(detail.split())
    return text if len(text) <= _LONGEST_DETAIL else f"{text[:_LONGEST_DETAIL]}…"


def _skipped(report: LoadReport) -> Iterator[str]:
    return (f"Skipped {path}: {reason}" for path, reason in report.skipped)


def _tell_next_commands(report: LoadReport) -> None:
    site = ["--site", str(path)] if (path := named_site()) else []
    steps = []
    if warned := [each.name for each in report.sources if each.cases]:
        named = warned if len(warned) == 1 and not warned[0].startswith("-") else []
        steps.append((["warnings", *named, "-o", "warnings.csv"], "every case above, as a table"))
    if any(each.kind == "catalogue" for each in report.sources):
        steps.append((["mapping", "FILE"], "change how the columns are read"))
    if report.change:
        steps.append((["check"], "look for misreadings and contradictions"))
        steps.append((["serve"], "see the site"))
    if steps:
        tell("\nNext:")
    for words, purpose in steps:
        options = [] if words[0] == "mapping" else site
        tell(f"  tenseki {' '.join(map(_quoted, words + options))}  # {purpose}")


def _quoted(word: str) -> str:
    """`shlex` quotes all that is not ASCII, which no shell needs."""
    return word if word.replace("-", "").isalnum() else shlex.quote(word)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")
