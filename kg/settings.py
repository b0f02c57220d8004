"""A site's `tenseki.toml`. The dataclasses here are the one table of settings."""

import re
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import tomli_w

from kg.errors import InputError
from loaders.contract import InputLimits
from loaders.decoding import parse_toml, read_unicode
from ontology.nodes import iri


def _setting(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True)
class Limits:
    file_size_mb: int = _setting(InputLimits.file_size_mb, "Largest file to load, unpacked.")
    scan_megapixels: int = _setting(InputLimits.scan_megapixels, "Largest scan to load.")
    image_megapixels: int = _setting(25, "Largest image that the Image API sends.")
    write_size_mb: int = _setting(32, "Largest request that writes: an update, a graph or JSON.")
    upload_size_mb: int = _setting(256, "Largest upload on the curators' pages.")
    sign_in_attempts: int = _setting(10, "Wrong passwords for one account in 15 minutes.")
    session_hours: int = _setting(72, "How long somebody stays signed in.")
    query_seconds: float = _setting(30.0, "How long a query may run at the endpoint.")
    query_memory_mb: int = _setting(2048, "How much memory a query may use at the endpoint.")
    query_size_kb: int = _setting(256, "Longest text of a query.")
    query_depth: int = _setting(100, "Deepest nesting of brackets in a query.")
    result_size_mb: int = _setting(1024, "Largest result that the endpoint sends.")
    search_hits: int = _setting(100_000, "Most hits that the searches in one query may have.")
    queries_at_once: int = _setting(8, "Queries that one server worker runs at the same time.")
    query_cache_mb: int = _setting(64, "Results that one server worker remembers; 0 for none.")
    reasoner_seconds: float = _setting(120.0, "How long the reasoner may take in one check.")
    reasoner_memory_mb: int = _setting(2048, "How much memory the reasoner may use.")
    reasoner_statements: int = _setting(30_000, "Largest site that is checked completely unasked.")

    @property
    def for_input(self) -> InputLimits:
        return InputLimits(**{each.name: getattr(self, each.name) for each in fields(InputLimits)})


@dataclass(frozen=True)
class Settings:
    title: str = _setting("Tenseki", "The site's name, on its pages and in its description.")
    licence: str = _setting("", "URL of the licence under which the data is published.")
    service_hosts: tuple[str, ...] = _setting(
        (), 'Hosts that a query may call with SERVICE, as "host" or "host:port".'
    )
    limits: Limits = Limits()


def settings_of(table: type[Settings] | type[Limits]) -> list[Field[Any]]:
    return [each for each in fields(table) if "meaning" in each.metadata]


def settings_template(title: str) -> str:
    """A settings file with the title set, and every default shown as a comment."""
    lines = ["# Restart the server after a change. The base URI is changed by `tenseki rebase`.\n"]
    for heading, table in (("", Settings), ("[limits]\n", Limits)):
        lines += [heading] if heading else []
        for each in settings_of(table):
            value = title if each.name == "title" else each.default
            entry = tomli_w.dumps({each.name: value})
            lines += [f"# {each.metadata['meaning']}", entry if value is title else f"# {entry}"]
    return "\n".join(lines)


def read_settings(path: Path) -> Settings:
    text = read_unicode(path)
    document = parse_toml(path, text)
    limits = document.pop("limits") if isinstance(document.get("limits"), dict) else {}
    return Settings(
        **_checked(Settings, document, path, text),
        limits=Limits(**_checked(Limits, limits, path, text)),
    )


def _checked(
    table: type[Settings] | type[Limits], values: Mapping[str, Any], path: Path, text: str
) -> dict[str, Any]:
    defaults = {each.name: each.default for each in settings_of(table)}
    for name, value in values.items():
        written = re.search(rf"^[ \t\[]*{re.escape(name)}\b", text, re.MULTILINE)
        line = text.count("\n", 0, written.start()) + 1 if written else None
        if name not in defaults:
            raise InputError(path, line, f"there is no setting {name} here", _hint(name))
        if expected := _expectation(name, value, defaults[name]):
            raise InputError(path, line, f"{name} is {value!r}", f"It must be {expected}.")
    return {
        name: tuple(value) if isinstance(value, list) else value for name, value in values.items()
    }


def _hint(name: str) -> str:
    places = {each.name: "above [limits]" for each in settings_of(Settings)}
    places |= {each.name: "under [limits]" for each in settings_of(Limits)}
    near = get_close_matches(name, places, n=1)
    return f"Did you mean {near[0]}, {places[near[0]]}?" if near else "Remove it."


def _expectation(name: str, value: object, default: object) -> str | None:
    """What `value` should be, if it is not."""
    if isinstance(default, tuple):
        hosts = isinstance(value, list) and all(
            isinstance(each, str) and re.fullmatch(r"[^\s/@]+", each) for each in value
        )
        return None if hosts else 'a list of hosts, such as ["query.wikidata.org"]'
    if isinstance(default, str):
        if not isinstance(value, str):
            return "text in quotes"
        return "a URL" if name == "licence" and value and not _is_iri(value) else None
    if isinstance(value, bool) or not isinstance(value, int | type(default)):
        return "a whole number" if isinstance(default, int) else "a number"
    assert isinstance(value, int | float)
    allowed = 0 < value < 1e9 or (value == 0 and name == "query_cache_mb")
    return None if allowed else "above 0 and below a billion"


def _is_iri(text: str) -> bool:
    try:
        iri(text)
    except ValueError:
        return False
    return True
