"""The `tenseki` command."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from kg.cli.common import site_option
from kg.errors import TensekiError

# The modules whose `COMMANDS` stand under each heading of the help. A module imports the library
# inside its commands, so that the help stays quick.
_HEADINGS = {
    "Start": ("demo", "load", "serve"),
    "Ask": ("query", "search", "text", "claims", "export"),
    "Curate": ("check", "catalogue", "notes", "dates", "authorities", "deep_links", "images"),
    "Keep": ("keeping", "users"),
}
_COMMANDS: dict[str, list[click.Command]] = {
    heading: [each for name in names for each in import_module(f"kg.cli.{name}").COMMANDS]
    for heading, names in _HEADINGS.items()
}


class _Refusal(click.ClickException):
    exit_code = 2


class _Tenseki(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, commands in _COMMANDS.items():
            with formatter.section(heading):
                rows = [(f"{each.name:8}", each.get_short_help_str(68)) for each in commands]
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        """The one place where errors become messages and exit codes."""
        try:
            return super().invoke(ctx)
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
        except KeyboardInterrupt:
            raise _Refusal("Interrupted. A change that was not finished was not made.") from None


@click.group(
    cls=_Tenseki,
    commands=[each for group in _COMMANDS.values() for each in group],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@site_option
@click.version_option(package_name="tenseki")
def main() -> None:
    """Publish catalogues, TEI editions and page images as one knowledge graph."""
