"""`tenseki joins`."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import (
    json_option,
    open_workspace,
    printable,
    show,
    show_change,
    show_json,
    show_table,
    site_option,
    stacked,
    tell,
)
from kg.errors import InvalidError, NotFoundError, TensekiError

if TYPE_CHECKING:
    from kg.identity.groups import Group
    from kg.identity.queue import Proposal
    from kg.storage.revision import Revision
    from ontology.nodes import Node

_SHOWN = 20
_NAMES_SHOWN = 4

_selection_options = stacked(
    click.option(
        "--kind", type=click.Choice(["work", "agent", "place"]), help="Only things of this kind."
    ),
    click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Only the first N."),
)


@click.group(invoke_without_command=True)
@_selection_options
@json_option
@site_option
@click.pass_context
def joins(context: click.Context, kind: str | None, limit: int | None, as_json: bool) -> None:
    """See and decide which works, people and places are the same.

    With no command, it lists the largest joins with their reasons, and the most useful proposals:
    20 of each, or all of them in JSON. On a site that does not join yet, the list is a preview.

    A THING is a URI, the address of a page, a path such as agent/芭蕉, or an exact name.
    """
    if not context.invoked_subcommand:
        _overview(kind, limit or (None if as_json else _SHOWN), as_json=as_json)
    elif kind or limit or as_json:
        raise click.UsageError(f"Write the options after {context.invoked_subcommand}.")


@joins.command("show")
@click.argument("thing")
@json_option
@site_option
def show_group(thing: str, as_json: bool) -> None:
    """List what one thing was joined from, and why."""
    from kg.identity.groups import group_of

    revision = open_workspace().revision()
    group = _group_json(revision, group_of(revision, _thing(revision, thing)))
    if as_json:
        show_json(group)
        return
    rows = (
        (x["label"], ", ".join(x["sources"]), x["reason"], x["by"], _path(revision, x["uri"]))
        for x in group["members"]
    )
    show_table(("NAME", "SOURCES", "REASON", "JOINED BY", "URI"), rows)


@joins.command("proposals")
@_selection_options
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write this CSV file, keeping the decisions and notes already in it.",
)
@site_option
def write_proposals(kind: str | None, limit: int | None, output: Path | None) -> None:
    """Write the proposals as a table, the most useful first.

    Write accept or reject in its first column, and `tenseki load` it.
    """
    from kg.curation.joins import require_joining
    from kg.curation.proposal_table import proposal_table
    from kg.identity.queue import proposals
    from kg.storage import disk

    if output and (output.suffix.lower() != ".csv" or not output.parent.is_dir()):
        message = "{path} cannot be written. Name a .csv file in a folder that exists."
        raise TensekiError(message, path=output)
    revision = open_workspace().revision()
    require_joining(revision)
    chosen = proposals(revision, kind)[:limit]
    table = proposal_table(revision, chosen, output)
    if output:
        disk.write_text(output, f"\ufeff{table}")
        tell(f"Proposals written to {output}: {len(chosen):,}.")
    else:
        click.echo(printable(table.replace("\r\n", "\n")), nl=False)


@joins.command()
@click.argument("thing")
@click.argument("into")
@site_option
def merge(thing: str, into: str) -> None:
    """Merge THING into another, whose URI and name stay."""
    from kg.curation import joins

    site = open_workspace()
    show_change(joins.merge(site, _thing(site.revision(), thing), _thing(site.revision(), into)))


@joins.command("keep-apart")
@click.argument("thing")
@click.argument("other")
@site_option
def keep_apart(thing: str, other: str) -> None:
    """Say that two things are different, and reject their proposal."""
    from kg.curation import joins

    site = open_workspace()
    pair = [_thing(site.revision(), each) for each in (thing, other)]
    show_change(joins.keep_apart(site, *pair))


@joins.command()
@click.argument("members", metavar="MEMBER...", nargs=-1, required=True)
@site_option
def separate(members: tuple[str, ...]) -> None:
    """Take members out of a join. Together they become one other thing.

    `tenseki joins show` lists the members with their URIs.
    """
    from kg.curation import joins

    site = open_workspace()
    nodes = [_thing(site.revision(), each, as_member=True) for each in members]
    show_change(joins.separate(site, nodes))


@joins.command()
@click.argument("thing")
@click.argument("name")
@site_option
def rename(thing: str, name: str) -> None:
    """Choose a thing's preferred name. Its URI and its other names stay."""
    from kg.curation import joins

    site = open_workspace()
    show_change(joins.rename(site, _thing(site.revision(), thing), name))


@joins.command("not-a-person")
@click.argument("thing")
@site_option
def not_a_person(thing: str) -> None:
    """Withdraw words that were taken for a name by mistake."""
    from kg.curation import joins

    site = open_workspace()
    show_change(joins.not_a_person(site, _thing(site.revision(), thing)))


@joins.command()
@site_option
def undo() -> None:
    """Undo the last decision that still stands.

    To undo an earlier one, find it in `tenseki log`, and `tenseki revert` it.
    """
    from kg.curation import joins

    show_change(joins.undo(open_workspace()))


@joins.command("turn-on")
@click.option("--yes", is_flag=True, help="Turn joining on, instead of showing the preview.")
@site_option
def turn_on(yes: bool) -> None:
    """Preview joining on a site of format 1, or with --yes start it."""
    from kg.curation import joins

    site = open_workspace()
    if site.revision().header.joining:
        tell("This site joins already.")
    elif yes:
        show_change(joins.turn_on(site))
    else:
        _overview(None, _SHOWN, as_json=False)


def _overview(kind: str | None, limit: int | None, *, as_json: bool) -> None:
    from kg.browse.particulars import stated_members
    from kg.curation.joins import Preview, preview
    from kg.identity import groups, queue

    site = open_workspace()
    revision = site.revision()
    if revision.header.joining:
        result = Preview(list(groups.joins(revision)), queue.proposals(revision), [])
    else:
        result = preview(site)
    found, proposed, shared = result
    found = [x for x in found if kind in (None, x.kind) and len(stated_members(x)) > 1]
    found.sort(key=lambda each: -len(stated_members(each)))
    proposed = [each for each in proposed if kind in (None, each.kind)]
    joined = [_group_json(revision, each) for each in found[:limit]]
    waiting = [_proposal_json(revision, each) for each in proposed[:limit]]
    if as_json:
        show_json(*joined, *waiting)
    else:
        _show_joins(revision, found, joined)
        _show_proposals(revision, len(proposed), waiting)
    if shared:
        tell(f"Names that would be separated into several people: {len(shared):,}.")
    if not revision.header.joining:
        tell(
            "This site does not join yet, so this is a preview and nothing has changed. To start, "
            "run `tenseki joins turn-on --yes`. Earlier releases of Tenseki cannot open the site "
            "after that, so make a backup first."
        )


def _show_joins(
    revision: "Revision", groups: Sequence["Group"], shown: Sequence[dict[str, Any]]
) -> None:
    from kg.browse.particulars import stated_members

    heads = Counter(each.kind for each in groups)
    members = Counter(each.kind for each in groups for _ in stated_members(each))
    counts = ", ".join(f"{members[kind]:,} {kind}s into {n:,}" for kind, n in heads.items())
    show(f"{'Joined' if revision.header.joining else 'Would be joined'}: {counts or 'nothing'}.")
    rows = []
    for group in shown:
        reasons = Counter(each["reason"] for each in group["members"] if each["reason"])
        why = "; ".join(f"{reason} ({n:,})" for reason, n in reasons.most_common())
        size, path = f"{len(group['members']):,}", _path(revision, group["uri"])
        rows.append((group["label"], size, path, why))
    if rows:
        show_table(("NAME", "MEMBERS", "URI", "REASONS"), rows, right=[1])


def _show_proposals(revision: "Revision", total: int, shown: Sequence[dict[str, Any]]) -> None:
    show(f"\nProposed: {total:,}.")
    rows = [
        (
            *(each["label"] for each in proposal["things"]),
            proposal["reason"],
            " ".join(_path(revision, each["uri"]) for each in proposal["things"]),
        )
        for proposal in shown
    ]
    if rows:
        show_table(("NAME", "OTHER NAME", "REASON", "URIS"), rows)


def _group_json(revision: "Revision", group: "Group") -> dict[str, Any]:
    from kg.browse.particulars import original_of, stated_members
    from kg.browse.provenance import sources_of
    from ontology.nodes import value_of

    members = [
        {
            "uri": value_of(member.node),
            "label": ", ".join(map(value_of, original_of(revision, member).labels)),
            "sources": sorted(each.name for each in sources_of(revision, member.node)),
            "reason": member.reason and _label(revision, member.reason, "en"),
            "by": member.reason and ("curator" if member.by_curator else "program"),
        }
        for member in stated_members(group)
    ]
    return {"type": "join", "kind": group.kind, **_named(revision, group.head), "members": members}


def _proposal_json(revision: "Revision", proposal: "Proposal") -> dict[str, Any]:
    return {
        "type": "proposal",
        "kind": proposal.kind,
        "things": [_named(revision, each) for each in (proposal.one, proposal.other)],
        "reason": _label(revision, proposal.reason, "en"),
    }


def _named(revision: "Revision", node: "Node") -> dict[str, str]:
    from ontology.nodes import value_of

    return {"uri": value_of(node), "label": _label(revision, node, "ja")}


def _label(revision: "Revision", node: "Node", language: str) -> str:
    from kg.linked_data.descriptions import label
    from ontology.nodes import value_of

    return value_of(label(revision, node, language))


def _path(revision: "Revision", uri: str) -> str:
    return uri.removeprefix(f"{revision.base}id/")


def _thing(revision: "Revision", text: str, *, as_member: bool = False) -> "Node":
    from kg.browse.particulars import things_called
    from ontology.nodes import value_of

    found = things_called(revision, text)
    found = found if as_member else sorted(set(map(revision.substitution.head, found)))
    if not found:
        raise NotFoundError("There is no work, agent or place {uri}.", uri=text)
    if len(found) > 1:
        paths = ", ".join(_path(revision, value_of(each)) for each in found[:_NAMES_SHOWN])
        message = "{count:,} things are called {name}. Name one by its URI, such as {paths}."
        raise InvalidError(message, count=len(found), name=text, paths=paths)
    return found[0]
