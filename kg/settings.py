"""A site's `tenseki.toml`. The dataclasses here are the one table of settings."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import tomli_w

from kg.errors import InputError
from loaders.contract import InputLimits
from loaders.text_files import parse_toml, read_unicode
from ontology.nodes import iri

#: Given a value of the right type, says what it must be, unless it is that.
Rule = Callable[[Any], str | None]


def _above_zero(number: float) -> str | None:
    return None if 0 < number < 1e9 else "above 0 and below a billion"


def _zero_or_more(number: float) -> str | None:
    return None if 0 <= number < 1e9 else "0 or more, and below a billion"


def _depth(number: int) -> str | None:
    # libxml2 stops at 256, and Python's stack is not much deeper.
    return None if 0 < number <= 200 else "from 1 to 200"


def _url(text: str) -> str | None:
    try:
        iri(text or "about:blank")
    except ValueError:
        return "a URL"
    return None


def _endpoint(text: str) -> str | None:
    valid = text.isascii() and re.fullmatch(r"(https?://[^/][^@#]*)?", text) and not _url(text)
    return None if valid else "an http or https URL, with no user or password in it"


def _hosts(hosts: list[str]) -> str | None:
    valid = all(re.fullmatch(r"[^\s/@]+", each) for each in hosts)
    return None if valid else 'a list of hosts, such as ["query.wikidata.org"]'


def _networks(networks: list[str]) -> str | None:
    from ipaddress import ip_network

    try:
        for each in networks:
            ip_network(each)
    except ValueError:
        return 'a list of IP addresses or networks, such as ["127.0.0.1", "10.0.0.0/8"]'
    return None


def _setting(default: Any, meaning: str, rule: Rule | None = None) -> Any:
    return field(default=default, metadata={"meaning": meaning, "rule": rule})


def _limit(default: float, meaning: str, rule: Rule = _above_zero) -> Any:
    return _setting(default, meaning, rule)


@dataclass(frozen=True)
class Limits:
    file_size_mb: int = _limit(InputLimits.file_size_mb, "Largest file to load or fetch.")
    document_size_mb: int = _limit(
        InputLimits.document_size_mb, "Largest file that is read whole: TEI, IIIF or a word list."
    )
    unpacked_size_mb: int = _limit(
        InputLimits.unpacked_size_mb, "Most that a gzipped file or a workbook may unpack to."
    )
    xml_depth: int = _limit(InputLimits.xml_depth, "Deepest nesting of elements in XML.", _depth)
    json_depth: int = _limit(InputLimits.json_depth, "Deepest nesting in JSON.", _depth)
    rdf_depth: int = _limit(InputLimits.rdf_depth, "Deepest nesting of triple terms.", _depth)
    fetch_seconds: float = _limit(InputLimits.fetch_seconds, "How long `load` waits for a URL.")
    scan_megapixels: int = _limit(InputLimits.scan_megapixels, "Largest scan to load.")
    image_megapixels: int = _limit(25, "Largest image that the Image API sends.")
    images_at_once: int = _limit(4, "Tiles, and larger images, that a worker renders at one time.")
    lists_at_once: int = _limit(
        8, "Searches, lists or dumps of one kind that a worker makes at one time."
    )
    write_size_mb: int = _limit(32, "Largest request that writes: an update, a graph or JSON.")
    upload_size_mb: int = _limit(256, "Largest upload on the curators' pages.")
    wait_seconds: float = _limit(
        30.0, "How long a request waits for its turn, or a write for another change to finish."
    )
    client_seconds: float = _limit(60.0, "How long a client may stall in sending or receiving.")
    requests_per_minute: int = _limit(
        6000, "Requests to a worker from one address; 0 for no limit.", _zero_or_more
    )
    sign_in_attempts: int = _limit(
        10, "Wrong passwords for one account from one address in 15 minutes."
    )
    session_hours: int = _limit(72, "How long somebody stays signed in.")
    query_seconds: float = _limit(30.0, "How long a query may run at the endpoint.")
    query_memory_mb: int = _limit(2048, "How much memory a query may use at the endpoint.")
    query_size_kb: int = _limit(256, "Longest text of a query.")
    query_depth: int = _limit(100, "Deepest nesting of brackets in a query.")
    result_size_mb: int = _limit(1024, "Largest result that the endpoint sends.")
    search_hits: int = _limit(100_000, "Most hits that the searches in one query may have.")
    queries_at_once: int = _limit(8, "Queries that a worker runs at one time.")
    queries_waiting: int = _limit(32, "Queries that may wait for their turn.", _zero_or_more)
    query_cache_mb: int = _limit(64, "Results that a worker remembers; 0 for none.", _zero_or_more)
    reasoner_seconds: float = _limit(120.0, "How long the reasoner may take in one check.")
    reasoner_memory_mb: int = _limit(2048, "How much memory the reasoner may use.")
    reasoner_statements: int = _limit(30_000, "Largest site that is checked completely unasked.")

    @property
    def for_input(self) -> InputLimits:
        return InputLimits(**{each.name: getattr(self, each.name) for each in fields(InputLimits)})


@dataclass(frozen=True)
class OutsideStore:
    query_url: str = _setting("", "Endpoint of a store that answers for /sparql.", _endpoint)
    update_url: str = _setting("", "Where `publish` sends updates to that store.", _endpoint)
    user: str = _setting("", "Who may update that store.")
    password_file: str = _setting("", "File that holds this user's password.")


@dataclass(frozen=True)
class Settings:
    title: str = _setting("Tenseki", "The site's name, on its pages and in its description.")
    licence: str = _setting("", "URL of the licence under which the data is published.", _url)
    service_hosts: tuple[str, ...] = _setting(
        (), 'Hosts that SERVICE and LOAD may call, as "host" or "host:port".', _hosts
    )
    proxies: tuple[str, ...] = _setting(
        (), "Addresses or networks of the proxies whose X-Forwarded-For is believed.", _networks
    )
    request_log: bool = _setting(True, "Whether the server writes a line for each request.")
    plan_queries: bool = _setting(True, "Whether the planner chooses the order of a query's joins.")
    limits: Limits = Limits()
    outside_store: OutsideStore = OutsideStore()


#: The file's tables by name. The nameless one is the top of the file.
_TABLES: dict[str, Any] = {"": Settings} | {
    each.name: type(each.default) for each in fields(Settings) if is_dataclass(each.default)
}


def all_settings() -> Iterator[tuple[str, Field[Any]]]:
    """Each setting, after the name of its table."""
    for name, table in _TABLES.items():
        yield from ((name, each) for each in fields(table) if "meaning" in each.metadata)


def settings_template(title: str) -> str:
    """A settings file with the title set, and every default shown as a comment."""
    lines = ["# Restart the server after a change. The base URI is changed by `tenseki rebase`.\n"]
    for table, each in all_settings():
        if table and f"[{table}]\n" not in lines:
            lines.append(f"[{table}]\n")
        value = title if each.name == "title" else each.default
        entry = tomli_w.dumps({each.name: value})
        lines += [f"# {each.metadata['meaning']}", entry if value is title else f"# {entry}"]
    return "\n".join(lines)


def read_settings(path: Path) -> Settings:
    text = read_unicode(path)
    top = parse_toml(path, text)
    tables = {
        name: table(**_checked(name, top.pop(name), path, text))
        for name, table in _TABLES.items()
        if name and isinstance(top.get(name), dict)
    }
    return Settings(**_checked("", top, path, text), **tables)


def _checked(table: str, values: Mapping[str, Any], path: Path, text: str) -> dict[str, Any]:
    known = {each.name: each for place, each in all_settings() if place == table}
    for name, value in values.items():
        written = re.search(rf"^[ \t\[]*{re.escape(name)}\b", text, re.MULTILINE)
        line = text.count("\n", 0, written.start()) + 1 if written else None
        if name not in known:
            raise InputError(path, line, f"there is no setting {name} here", _hint(name))
        if expected := _expectation(known[name], value):
            # A URL may have a password in it.
            shown = re.sub(r"[^\s']*:\S*@", "…@", repr(value))
            raise InputError(path, line, f"{name} is {shown}", f"It must be {expected}.")
    return {
        name: tuple(value) if isinstance(value, list) else value for name, value in values.items()
    }


def _hint(name: str) -> str:
    places = {
        each.name: f"under [{table}]" if table else "above [limits]"
        for table, each in all_settings()
    }
    places |= {table: f"as the heading [{table}]" for table in _TABLES if table}
    near = get_close_matches(name, places, n=1)
    return f"Did you mean {near[0]}, {places[near[0]]}?" if near else "Remove it."


def _expectation(setting: Field[Any], value: object) -> str | None:
    """What `value` must be, unless it is that."""
    kinds: dict[type, tuple[bool, str]] = {
        bool: (type(value) is bool, "true or false"),
        int: (type(value) is int, "a whole number"),
        float: (type(value) in (int, float), "a number"),
        str: (type(value) is str, "text in quotes"),
        tuple: (
            isinstance(value, list) and all(isinstance(each, str) for each in value),
            'a list of texts in quotes, as in ["one", "two"]',
        ),
    }
    fits, kind = kinds[type(setting.default)]
    rule: Rule | None = setting.metadata["rule"]
    return kind if not fits else rule(value) if rule else None
