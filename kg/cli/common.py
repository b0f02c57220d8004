"""What the commands share: options, finding the site, and the forms of output."""

import json
import math
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from kg import Change, Site
    from kg.workspace import Workspace

_Command = TypeVar("_Command", bound=Callable[..., Any])

STATUSES = ("proposed", "accepted", "rejected", "withdrawn")

_SITE = "tenseki.site"
# Control characters but tab and newline, and halves of surrogate pairs.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


class Between(click.FloatRange):
    """Click's own lets `nan` through, as that is neither below nor above any bound."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(number := super().convert(value, param, ctx)):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


def stacked(*options: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Several options as one decorator."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def repeatable_option(*names: str, help: str, **others: Any) -> Callable[[_Command], _Command]:
    return click.option(*names, multiple=True, help=f"{help} Repeatable.", **others)


def _remember_site(ctx: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path:
        ctx.meta[_SITE] = path


def site_option_with(help: str) -> Callable[[_Command], _Command]:
    """It is accepted before the command's name and after it."""
    return click.option(
        "--site",
        type=click.Path(path_type=Path),
        metavar="DIR",
        callback=_remember_site,
        expose_value=False,
        help=help,
    )


site_option = site_option_with("The site's folder.  [default: $TENSEKI_SITE, else ./site]")
release_option = click.option("--release", metavar="NAME", help="Read the site as of a release.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON, an object a line.")
port_option = click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(1, 65535),
    metavar="N",
    help="The port to listen on.",
)
dry_run_option = click.option("--dry-run", is_flag=True, help="Show the result; change nothing.")
#: Whose judgement to take.
selection_options = stacked(
    repeatable_option("--by", metavar="HOLDER", help="Only this holder's judgements."),
    repeatable_option("--group", metavar="NAME", help="Only this group's judgements."),
    repeatable_option(
        "--status",
        metavar="STATUS",
        help=f"Only those that are {', '.join(STATUSES)}; or any.",
    ),
)


def named_site() -> Path | None:
    """What `--site` says."""
    return click.get_current_context().meta.get(_SITE)


def site_path() -> Path:
    return Path(named_site() or os.environ.get("TENSEKI_SITE") or "site")


def open_site() -> "Site":
    from kg import Site

    return Site(site_path(), progress=progress)


def open_workspace() -> "Workspace":
    """For a command that needs more than the Python API has."""
    from kg.workspace import Workspace

    return Workspace.open(site_path(), progress)


class _ProgressBar:
    """One bar at a time, shown on a terminal once its task has taken a moment."""

    def __init__(self) -> None:
        self._task = ""
        self._bar: Any = None

    def __call__(self, task: str, share: float) -> None:
        if task != self._task and sys.stderr.isatty():
            from tqdm import tqdm

            self.close()
            layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}<{remaining}"
            self._task = task
            self._bar = tqdm(desc=task, total=1, bar_format=layout, leave=False, miniters=0)
            click.get_current_context().find_root().call_on_close(self.close)
        if self._bar is not None:
            self._bar.update(min(share, 1) - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._task, self._bar = "", None


progress = _ProgressBar()


def tell(message: str) -> None:
    """Say something that is no result."""
    progress.close()
    click.echo(printable(message), err=True)


def show(line: str) -> None:
    """Print a line of the result."""
    progress.close()
    click.echo(printable(line))


def show_json(*objects: object) -> None:
    """Each on a line, in UTF-8 whatever the terminal's encoding."""
    progress.close()
    for each in objects:
        line = json.dumps(each, ensure_ascii=False)
        click.echo(_UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", line).encode())


def show_change(change: "Change | None", *, aside: bool = False) -> None:
    """It goes `aside`, to standard error, where the result is something else."""
    say = tell if aside else show
    say(f"Revision {change.number}: {change.summary}" if change else "Nothing changed.")


def show_table(
    header: Sequence[str], rows: Iterable[Sequence[str | None]], *, right: Sequence[int] = ()
) -> None:
    """Columns that line up, with East Asian characters two cells wide. Some may be set `right`."""
    table = [[" ".join((cell or "").split()) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    for row in table:
        gaps = (" " * (most - _width(cell)) for cell, most in zip(row, widths, strict=True))
        cells = (gap + row[n] if n in right else row[n] + gap for n, gap in enumerate(gaps))
        show("  ".join(cells).rstrip())


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return _UNPRINTABLE.sub("\ufffd", text)


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF")
        for each in text
    )
