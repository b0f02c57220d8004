"""`tenseki user`."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from kg.cli.common import open_workspace, show, show_change, show_table, site_option, tell
from kg.errors import TensekiError

if TYPE_CHECKING:
    from kg.accounts import Accounts

_ROLES = click.Choice(("editor", "curator"))
_name_option = click.option("--name", "label", metavar="TEXT", help="The name that readers see.")


def _accounts() -> "Accounts":
    from kg.accounts import Accounts

    return Accounts(open_workspace().path)


@click.group()
@site_option
def user() -> None:
    """Manage editors, curators, groups and API tokens.

    A running server sees each change at once.
    """


@user.command()
@click.argument("account")
@click.option("--role", type=_ROLES, default="editor", show_default=True, help="What it may do.")
@_name_option
@site_option
def add(account: str, role: str, label: str | None) -> None:
    """Make an account. An editor changes her own claims; a curator, anyone's."""
    from kg.accounts import Role

    _accounts().add(account, Role(role), label)
    tell(f"Added the {role} {account}. `tenseki user token {account}` makes a token to write with.")


@user.command("set")
@click.argument("account")
@click.option("--role", type=_ROLES, help="What it may do.")
@_name_option
@site_option
def set_(account: str, role: str | None, label: str | None) -> None:
    """Change an account's role, or the name that readers see."""
    from kg.accounts import OPERATOR, Accounts, Role
    from kg.curation.edits import editing

    if not role and not label:
        raise click.UsageError("Give --role or --name.")
    site = open_workspace()
    changed = Accounts(site.path).change(account, role=Role(role) if role else None, label=label)
    revision = site.revision()
    if label and revision.asserted.has(changed.node(revision.minter)):
        with editing(site, OPERATOR, f"rename {account}") as edit:
            edit.introduce(changed)
    tell(f"Changed {account}.")


@user.command()
@click.argument("account")
@site_option
def remove(account: str) -> None:
    """Remove an account and its tokens. Its claims and links stay."""
    _accounts().remove(account)
    tell(f"Removed {account}.")


@user.command("list")
@site_option
def list_() -> None:
    """List the accounts, with their groups and the ids of their tokens."""
    from kg.accounts import Accounts
    from kg.judgements.groups import all_groups

    site = open_workspace()
    revision = site.revision()
    groups = all_groups(revision)
    rows = (
        (
            each.name,
            each.role,
            each.label,
            ", ".join(x.name for x in groups if each.node(revision.minter) in x.members),
            "set" if each.password else "",
            "; ".join(f"{x.id} {x.created} {x.note}".strip() for x in each.tokens),
        )
        for each in Accounts(site.path).all().values()
    )
    show_table(("ACCOUNT", "ROLE", "NAME", "GROUPS", "PASSWORD", "TOKENS"), rows)


@user.command()
@click.argument("account")
@click.option("--note", metavar="TEXT", default="", help="What the token is for.")
@site_option
def token(account: str, note: str) -> None:
    """Make an API token, and print it this once."""
    show(_accounts().issue_token(account, note))


@user.command()
@click.argument("account")
@click.argument("token_id", metavar="[ID]", required=False)
@site_option
def revoke(account: str, token_id: str | None) -> None:
    """Revoke one token by the id that `list` shows, or all of an account's."""
    tell(f"Tokens revoked: {_accounts().revoke_tokens(account, token_id)}.")


@user.command()
@click.argument("account")
@site_option
def password(account: str) -> None:
    """Set the password for signing in. It is asked for, or read from standard input."""
    accounts = _accounts()
    accounts.get(account)
    if sys.stdin.isatty():
        typed = click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        try:
            typed = sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise TensekiError("The password is not UTF-8. Save it as that, or type it.") from None
    accounts.set_password(account, typed)
    tell(f"Set the password of {account}.")


@user.command()
@click.argument("name")
@click.argument("members", metavar="[MEMBER]...", nargs=-1)
@click.option("--remove", is_flag=True, help="Take the members out; with none, remove the group.")
@site_option
def group(name: str, members: Sequence[str], remove: bool) -> None:
    """Add accounts, or other holders of claims, to a group.

    Readers can narrow a view to a group. It gives no rights, and its members are public.
    """
    from kg.accounts import OPERATOR, Accounts
    from kg.curation import groups
    from kg.curation.edits import editing

    site = open_workspace()
    with editing(site, OPERATOR, f"change the group {name}") as edit:
        if remove:
            groups.leave(edit, name, members or None)
        else:
            groups.join(edit, Accounts(site.path), name, members)
    show_change(edit.change)
