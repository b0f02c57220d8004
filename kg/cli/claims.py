"""`tenseki claims` and `tenseki chronology`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import (
    STATUSES,
    json_option,
    open_workspace,
    release_option,
    selection_options,
    show,
    show_change,
    show_json,
    show_table,
    site_option,
    stacked,
    tell,
)

if TYPE_CHECKING:
    from kg.claims.serialisation import Json
    from kg.storage.revision import Revision
    from ontology.nodes import Node


_filter_options = stacked(
    click.option("--about", metavar="REF", help="Only with this as subject or object."),
    click.option("--subject", metavar="REF", help="Only with this work or passage as subject."),
    click.option("--object", metavar="REF", help="Only with this work or passage as object."),
    click.option("--relation", metavar="NAME", help="Only this relation, such as quotes."),
    click.option("--unplaced", is_flag=True, help="Only those that the site cannot place."),
    selection_options,
)


def _found(
    revision: "Revision", by: list[str], group: list[str], status: list[str], **filters: Any
) -> "list[Node]":
    from kg.claims.queries import Filters, find_claims
    from kg.judgements.filter import JudgementFilter

    return find_claims(revision, JudgementFilter.of(by, group, status), Filters(**filters))


@click.group()
@site_option
def claims() -> None:
    """List and review scholars' claims."""


@claims.command("list")
@_filter_options
@json_option
@release_option
@site_option
def list_(as_json: bool, release: str | None, **options: Any) -> None:
    """List claims: by default, all that are proposed or accepted.

    A REF is a canon number, a Taishō reference, source#id or a URI.
    """
    from kg.claims.serialisation import ClaimSerialiser

    revision = open_workspace().revision(release)
    found = list(map(ClaimSerialiser(revision).claim, _found(revision, **options)))
    if as_json:
        show_json(*found)
        return
    rows = (
        (
            each["uri"].removeprefix(f"{revision.base}id/claim/"),
            each["status"],
            _holders(each),
            " ".join((each["label"], *(f"[not placed: {why}]" for why in each["unplaced"]))),
        )
        for each in found
    )
    show_table(("ID", "STATUS", "HOLDER", "CLAIM"), rows)


@claims.command()
@click.argument("new", metavar="STATUS", type=click.Choice(STATUSES))
@click.argument("ids", metavar="[ID]...", nargs=-1)
@_filter_options
@click.option("--note", metavar="TEXT", default="", help="Why, for the history.")
@click.option("--as", "account", metavar="ACCOUNT", help="Decide in this account's name.")
@site_option
def review(new: str, ids: Sequence[str], note: str, account: str | None, **options: Any) -> None:
    """Give claims a status: proposed, accepted, rejected or withdrawn.

    Name claims by the ID that `list` shows, and claims or deep links by URI. Or name none, and
    choose them with the options of `list`.
    """
    from kg.accounts import OPERATOR, Accounts
    from kg.curation.edits import editing
    from kg.curation.review import decide
    from kg.judgements.status import Status
    from kg.linked_data.addresses import address

    if bool(ids) == any(options.values()):
        raise click.UsageError("Name the claims by ID, or else choose them with options.")
    site = open_workspace()
    with editing(site, Accounts(site.path).get(account) if account else OPERATOR, "") as edit:
        base = edit.revision.base
        paths = (x.removeprefix(base) if x.startswith(base) else f"id/claim/{x}" for x in ids)
        chosen = {address(base, path) for path in paths} or _found(edit.revision, **options)
        changed = [decide(edit, each, Status(new), note=note) for each in chosen]
        edit.summary = f"mark {sum(changed):,} as {new}"
    show_change(edit.change)


@claims.command()
@json_option
@release_option
@site_option
def holders(as_json: bool, release: str | None) -> None:
    """List whose claims and links the site has, and their groups."""
    from kg.claims.serialisation import ClaimSerialiser

    found = ClaimSerialiser(open_workspace().revision(release)).holders()
    if as_json:
        show_json(found)
        return
    groups = [(each["name"], each["members"]) for each in found["groups"]]
    members = {each["uri"]: each for _, held in groups for each in held}
    rows = (
        (
            each["label"],
            str(each.get("judgements", 0)),
            ", ".join(name for name, held in groups if members.get(uri) in held),
            uri,
        )
        for uri, each in (members | {each["uri"]: each for each in found["holders"]}).items()
    )
    show_table(("HOLDER", "JUDGEMENTS", "GROUPS", "URI"), rows, right=[1])


@click.command()
@click.argument("work", required=False)
@selection_options
@json_option
@release_option
@site_option
def chronology(work: str | None, as_json: bool, release: str | None, **chosen: Any) -> None:
    """Derive the order and dates of works from claims.

    With a WORK, show the claims behind its dates, and all that must be earlier and later.
    """
    from kg.claims.constraints import Units, chronology_of
    from kg.claims.queries import named
    from kg.claims.serialisation import ClaimSerialiser
    from kg.judgements.filter import JudgementFilter

    revision = open_workspace().revision(release)
    works = Units(revision).of(named(revision, work)) if work else None
    found = ClaimSerialiser(revision).chronology(
        chronology_of(revision, JudgementFilter.of(**chosen)), works
    )
    if as_json:
        show_json(found)
    elif not found["works"]:
        tell("No claim in this selection dates or orders " + (work or "any work") + ".")
    else:
        _Story(found, revision.base).show()


class _Story:
    """A chronology for a person to read."""

    def __init__(self, found: "Json", base: str) -> None:
        self._found = found
        self._base = base

    def show(self) -> None:
        found = self._found
        show_table(
            ("WORK", "NOT BEFORE", "NOT AFTER", "LATER THAN"), map(self._row, found["works"])
        )
        for work in (each for each in found["works"] if "earlier" in each):
            self._bounds(work)
            for key, words in (("earlier", "Later than"), ("later", "Earlier than")):
                for other in work[key]:
                    self._chain(f"{words} {self._name(other)}", other["claims"])
        for cycle in found["cycles"]:
            names = " < ".join(map(self._name, [*cycle["works"], cycle["works"][0]]))
            self._chain(f"Cycle: {names}", cycle["claims"])
        for conflict in found["conflicts"]:
            show(f"\nImpossible dating of {self._name(conflict['work'])}")
            self._bounds(conflict)

    def _row(self, work: "Json") -> list[str]:
        days = [work[key]["day"] if work[key] else "" for key in ("earliest", "latest")]
        earlier = (x["earlier"] for x in self._found["order"] if x["later"] == work["uri"])
        return [self._name(work), *days, ", ".join(map(self._key, earlier))]

    def _bounds(self, work: "Json") -> None:
        for key, words in (("earliest", "Not before"), ("latest", "Not after")):
            if bound := work[key]:
                thing = bound["stated_of"]
                stated = f", the date stated for {self._name(thing)}" if thing else ""
                self._chain(f"{words} {bound['day']}{stated}", bound["claims"])

    def _chain(self, heading: str, uris: list[str]) -> None:
        show(f"\n{heading}")
        for claim in map(self._found["claims"].get, uris):
            show(f"  {claim['label']} ({_holders(claim)}; {claim['status']})")

    def _name(self, work: "Json") -> str:
        return f"{self._key(work['uri'])} {work['label']}"

    def _key(self, uri: str) -> str:
        return uri.removeprefix(f"{self._base}id/").removeprefix("work/")


def _holders(claim: "Json") -> str:
    return ", ".join(each["label"] for each in claim["holders"])
