"""Lists what is promised for ever. `python -m tools.surface` adds what is new to the kept list.

Each line stands alone, so that whatever is added to the product only adds lines.
"""

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import click
import pyoxigraph as ox
import yaml

import kg
import ontology
import queries
import web
from kg.checking.findings import Example, Finding, Statement
from kg.checking.quality import quality_rules
from kg.cli import main
from kg.loading.jobs import Skipped
from kg.search.concordance import Hit
from kg.settings import all_settings
from loaders.catalogue.fields import Field
from loaders.catalogue.mapping import profile_names
from loaders.errors import InputWarning
from loaders.registry import all_loaders
from loaders.tei.collation import Conflict
from ontology.namespaces import PREFIXES
from tools.commands_page import leaves

_ROOT = Path(__file__).parents[1]
PROMISED = _ROOT / "tests" / "contract" / "surface.txt"

#: Not exported, but held by what is.
_HELD = (Conflict, Example, Finding, Hit, InputWarning, Skipped, Statement)


def promised() -> set[str]:
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


def broken() -> set[str]:
    """The promises that no longer hold. To give an argument a default breaks none."""
    now = surface()
    return promised() - now - {re.sub(r"=.*\)$", ")", line) for line in now}


def surface() -> set[str]:
    return {
        *(f"python {line}" for line in _python()),
        *(f"command {line}" for line in _commands()),
        *(f"route {line}" for line in _routes()),
        *(f"setting {table}{'.' * bool(table)}{each.name}" for table, each in all_settings()),
        *(f"term {line}" for line in _terms()),
        *(f"prefix {name}: {iri}" for name, iri in PREFIXES.items()),
        *(f"query {name}" for name in queries.examples()),
        *(f"quality-rule {rule.name}" for rule in quality_rules()),
        *(f"source-kind {kind}" for kind in all_loaders()),
        *(f"mapping-field {field}" for field in Field),
        *(f"mapping-profile {name}" for name in profile_names()),
    }


def _python() -> Iterator[str]:
    yield from _calls("web.create_app", web.create_app)
    for name in kg.__all__:
        exported = getattr(kg, name)
        bases = (each.__name__ for each in exported.__mro__[1:] if each.__name__ in kg.__all__)
        yield f"kg.{name}"
        yield from (f"kg.{name} is a {base}" for base in bases)
        yield from _members(f"kg.{name}", exported)
    yield from _calls("kg.Site", kg.Site)
    for held in _HELD:
        yield from _members(held.__name__, held)


def _members(name: str, cls: type) -> Iterator[str]:
    """A field that `repr` leaves out is not public, nor are the methods of a kept record."""
    if dataclasses.is_dataclass(cls):
        fields = [each.name for each in dataclasses.fields(cls) if each.repr]
    elif "__init__" in vars(cls):
        fields = re.findall(r"self\.([a-z]\w*)(?::.*)? = ", inspect.getsource(cls.__init__))
    else:
        fields = list(getattr(cls, "_fields", ()))
    yield from (f"{name}.{field}" for field in fields)
    if cls in (kg.Source, kg.Change):
        return
    for key, member in vars(cls).items():
        if key in ("__iter__", "__bool__") or not key.startswith("_"):
            if isinstance(member, property | cached_property):
                yield f"{name}.{key}"
            elif inspect.isfunction(member) or isinstance(member, classmethod):
                yield from _calls(f"{name}.{key}", getattr(cls, key))


def _calls(name: str, function: Callable[..., Any]) -> Iterator[str]:
    """The positional parameters on one line, and each keyword on its own."""
    positional = []
    for each in inspect.signature(function).parameters.values():
        default = "..." if callable(each.default) else repr(each.default)
        written = each.name if each.default is each.empty else f"{each.name}={default}"
        if each.kind is each.KEYWORD_ONLY:
            yield f"{name}(..., {written})"
        elif each.name != "self":
            positional.append("*" * (each.kind is each.VAR_POSITIONAL) + written)
    yield f"{name}({', '.join(positional)})"


def _commands() -> Iterator[str]:
    for name, command in [("", main), *leaves(main.commands.values())]:
        arguments = (_argument(each) for each in command.params if isinstance(each, click.Argument))
        called = f"tenseki {name}".strip()
        yield " ".join([called, *arguments])
        for option in (each for each in command.params if isinstance(each, click.Option)):
            values = [" VALUE" * option.nargs * (not option.is_flag)]
            if isinstance(option.type, click.Choice):
                values = [f" {choice}" for choice in option.type.choices]
            notes = " (repeatable)" * option.multiple + " (required)" * option.required
            for flag in (*option.opts, *option.secondary_opts):
                yield from (f"{called} {flag}{value}{notes}" for value in values)


def _argument(argument: click.Argument) -> str:
    return ("VALUE" if argument.required else "[VALUE]") + "..." * (argument.nargs < 0)


def _routes() -> Iterator[str]:
    """As the OpenAPI file has them, which has its own test against the application."""
    described = yaml.safe_load((_ROOT / "web" / "openapi.yaml").read_text(encoding="utf-8"))
    for path, item in described["paths"].items():
        for method in item.keys() & {"get", "post", "put", "patch", "delete"}:
            if "unpromised" not in item[method].get("tags", ()):
                yield f"{re.sub(r'{[^}]*}', '*', path)} {method.upper()}"


def _terms() -> Iterator[str]:
    """Those of the term lists are in `tests/loaders/terms/published.txt`."""
    for module in ontology.MODULES:
        for quad in ox.parse(path=module):
            if quad.subject.value.startswith(PREFIXES["tk"]):
                yield f"tk:{quad.subject.value.removeprefix(PREFIXES['tk'])}"


if __name__ == "__main__":
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(promised() | surface())), "utf-8")
