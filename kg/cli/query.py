"""`tenseki query`."""

import os
import re
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import queries
from kg.cli.common import (
    open_site,
    open_workspace,
    release_option,
    selection_options,
    show,
    show_table,
    site_option,
    tell,
)
from kg.errors import InputError, QueryError

if TYPE_CHECKING:
    from kg import Result


@click.command()
@click.argument("wanted", metavar="[TEXT|FILE|NAME]", required=False)
@click.option(
    "--format",
    "format_",
    metavar="FORMAT",
    help="table, csv, tsv, json or xml; for a graph ttl, jsonld, rdf or nt; for either, graphml.  "
    "[default: table on a terminal, else csv; ttl]",
)
@click.option("--explain", is_flag=True, help="Show how the query would be run, and do not run it.")
@selection_options
@release_option
@site_option
def query(
    wanted: str | None, format_: str | None, explain: bool, release: str | None, **chosen: Any
) -> None:
    """Answer a SPARQL query; with none, list the named ones.

    Give the query itself, a file that holds it, - for standard input, or the name of an example.
    Common prefixes such as tk:, rdfs:, dcterms: and oa: are declared already.
    """
    if wanted is None:
        show_table(("NAME", "QUESTION"), ((q.name, q.title) for q in queries.examples().values()))
        return
    from kg.sparql.evaluation import Query
    from kg.sparql.explanation import unused_terms, write_plan

    text = _text_of(wanted)
    # Python cannot interrupt Oxigraph, and a query has nothing to tidy up.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    site = open_workspace()
    if explain:
        write_plan(Query(text), site.revision(release), site.settings, lambda x: show(x.decode()))
        return
    result = open_site().query(text, release=release, **chosen)
    if (unused := unused_terms(site.revision(release), text)) and not result:
        for term, nearest in unused:
            tell(
                f"This site does not use {term}." + (f" Did you mean {nearest}?" if nearest else "")
            )
    if result.kind == "graph":
        result.write(sys.stdout.buffer, format_ or "ttl")
    elif format_ == "table" or (not format_ and sys.stdout.isatty()):
        show_result(result)
    else:
        result.write(sys.stdout.buffer, format_ or "csv")
    if sys.stdout.isatty() and format_ not in (None, "table"):
        show("")


def show_result(result: "Result") -> None:
    from kg.storage.store import to_node
    from ontology.namespaces import abbreviate
    from ontology.nodes import is_iri, value_of

    if result.kind == "boolean":
        show("true" if result else "false")
        return
    rows = (
        [to_node(row[name]) if name in row else None for name in result.variables] for row in result
    )
    show_table(
        result.variables,
        ([(abbreviate if is_iri(n) else value_of)(n) if n else "" for n in row] for row in rows),
    )


def _text_of(wanted: str) -> str:
    if wanted == "-":
        return _read(Path("/dev/stdin"))
    # Not `Path.is_file`, which raises on a query too long to be a path.
    if os.path.isfile(wanted):  # noqa: PTH113
        return _read(Path(wanted))
    if example := queries.examples().get(wanted.removesuffix(".rq")):
        return example.text
    if not re.search(r"[\s{<]", wanted):
        raise QueryError(
            f"{wanted!r} is no file, query or named query. `tenseki query` lists the named ones."
        )
    return wanted


def _read(path: Path) -> str:
    """Unicode, or the code page in which Japanese Windows saves, if the text bears that out."""
    from loaders.text_files import read_unicode

    try:
        return read_unicode(path)
    except InputError:
        from loaders.tables.encodings import Encoding, of_file

        with suppress(InputError, OSError, UnicodeError):
            if path.is_file() and of_file(path) == Encoding("cp932", guessed=False):
                return path.read_text(encoding="cp932")
        raise
