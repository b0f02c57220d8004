"""The `tenseki` command."""

import os
import sys
from typing import Any

import click

from kg.cli import (
    admin,
    alignment,
    authorities,
    catalogue,
    check,
    claims,
    dates,
    deep_links,
    demo,
    export,
    harvest,
    joins,
    load,
    notes,
    query,
    search,
    serve,
    text,
    users,
)
from kg.cli.common import progress, site_option, site_path
from kg.errors import TensekiError

#: The commands under each heading of the help. Their modules import the library inside each
#: command, so that the help stays quick.
TASKS: dict[str, tuple[click.Command, ...]] = {
    "Start": (demo.demo, admin.init, load.load, harvest.harvest, serve.serve),
    "Ask": (
        query.query,
        search.search,
        text.text,
        search.quotes,
        claims.chronology,
        deep_links.deep_links,
        deep_links.images,
        deep_links.manifests,
    ),
    "Curate": (
        check.check,
        load.warnings,
        catalogue.reread,
        joins.joins,
        claims.claims,
        authorities.link,
        alignment.align,
        alignment.lines,
        deep_links.remap,
    ),
    "See how input is read": (catalogue.mapping, notes.extract, dates.date),
    "Take data out": (export.export, check.ontology, deep_links.variants, export.publish),
    "Keep the site": (
        admin.sources,
        admin.remove,
        admin.log,
        admin.revert,
        admin.release,
        admin.rebase,
        users.user,
    ),
    "Copy and mend": (
        admin.backup,
        admin.replicate,
        admin.promote,
        admin.verify,
        admin.rebuild,
    ),
}


class _Refusal(click.ClickException):
    exit_code = 2


class _Tenseki(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, commands in TASKS.items():
            with formatter.section(heading):
                rows = [(f"{each.name:10}", each.get_short_help_str(66)) for each in commands]
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        """The one place where errors become messages and exit codes."""
        try:
            return self._invoke_explaining_damage(ctx)
        except TensekiError as error:
            raise _Refusal(str(error)) from None
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return None
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            cause = error.strerror or error
            raise _Refusal(
                f"{where}{cause}. Check the path, its rights and the free space."
            ) from None
        except UnicodeEncodeError as error:
            raise _Refusal(
                f"{error.object[error.start]!a} cannot be written in {error.encoding}. "
                "Type and show text as UTF-8, as with LANG=C.UTF-8."
            ) from None
        except KeyboardInterrupt:
            raise _Refusal("Interrupted. A change that was not finished was not made.") from None

    def _invoke_explaining_damage(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, UnicodeEncodeError):
            raise
        except BaseException as error:
            from kg.storage.verification import blame_damage

            blame_damage(error, site_path().absolute(), progress)
            raise


@click.group(
    cls=_Tenseki,
    commands=[each for group in TASKS.values() for each in group],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@site_option
@click.version_option(package_name="tenseki")
def main() -> None:
    """Publish catalogues, TEI editions and page images as one knowledge graph."""
