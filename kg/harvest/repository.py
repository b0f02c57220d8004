"""Requests to an OAI-PMH repository: one at a time, and no sooner than it asks."""

import re
import time
from collections.abc import Collection, Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import parse_qsl, urlsplit

from lxml import etree

from kg.common.http import FAILURES, RedirectError, TooLargeError, chunks, open_url, retry_after
from kg.common.progress import Progress, silent
from kg.errors import InputError, Message
from kg.loading.error_paths import relocating
from kg.storage.scratch import scratch_folder
from loaders import xml
from loaders.contract import InputLimits
from loaders.xml import Element

#: Seconds before each new attempt, where the server does not say.
RETRY_DELAYS = (1, 4, 16)
#: A harvest that is asked to wait longer, or more often, for one page stops. It can be continued.
LONGEST_WAIT, MOST_WAITS = 600, 10

_TEMPORARY = (408, 429, 500, 502, 503, 504)
# By a part of their namespaces, the fullest first. Every repository has the last.
_FORMATS = ("marc21/slim", "marcxchange", "dcndl", "/mods", "jpcoar", "/mets", "oai_dc")
_DATESTAMP = "%Y-%m-%dT%H:%M:%SZ"
# Text pasted into a repository brings these, and XML has no place for them.
_CONTROLS = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f]")
_AGAIN = "Run the same command later. It goes on from where it stopped."
_CHECK = "Give the repository's base URL, which answers ?verb=Identify."


class ProtocolError(InputError):
    """An error that the repository gave as its answer."""

    code = ""


class Identity(NamedTuple):
    #: By the repository's clock.
    now: str
    has_seconds: bool
    keeps_deletions: bool


class Page(NamedTuple):
    #: Each identifier with its record, or with None if that is deleted.
    records: list[tuple[str, bytes | None]]
    token: str = ""
    #: The size of the whole list, if it is given.
    total: int = 0


class Repository:
    def __init__(
        self,
        url: str,
        limits: InputLimits,
        *,
        contact: str = "",
        delay: float = 0,
        redirect_hosts: Collection[str] = (),
        progress: Progress = silent,
    ) -> None:
        """`delay` is the seconds between one answer and the next request."""
        self.url, self.limits = _base_url(url), limits
        self._contact, self._delay, self._hosts = contact, delay, redirect_hosts
        self._progress = progress
        self._next_request = 0.0

    def identify(self) -> Identity:
        answer = self._ask("Identify", {})
        try:
            now = datetime.fromisoformat(_text(answer, "responseDate"))
        except ValueError:
            # Our clock must stand in, and the repository's may be in another time zone.
            now = datetime.now(UTC) - timedelta(days=1)
        return Identity(
            (now.astimezone(UTC) if now.tzinfo else now).strftime(_DATESTAMP),
            "T" in _text(answer, "Identify", "granularity"),
            _text(answer, "Identify", "deletedRecord") == "persistent",
        )

    def fullest_format(self) -> str:
        formats = self._ask("ListMetadataFormats", {}).iterfind("{*}*/{*}metadataFormat")
        offered = [(_text(x, "metadataPrefix"), _text(x, "metadataNamespace")) for x in formats]
        # NDL's `dcndl_simple` comes after its `dcndl`, and JPCOAR's versions the newest first.
        offered.sort(key=lambda each: ("simple" not in each[0], each[1]), reverse=True)
        known = (x for sign in _FORMATS for x, namespace in offered if sign in namespace.lower())
        return next(known, "oai_dc")

    def list_records(self, arguments: Mapping[str, str]) -> Page:
        try:
            answer = self._ask("ListRecords", arguments)
        except ProtocolError as error:
            if error.code == "noRecordsMatch":
                return Page([])
            raise
        records = list(map(entry, answer.iterfind("{*}ListRecords/{*}record")))
        if not all(identifier for identifier, _ in records):
            cause = "it gives a record that has no identifier"
            raise InputError(self.url, None, cause, "Tell its administrator.")
        token = answer.find("{*}ListRecords/{*}resumptionToken")
        size = "" if token is None else token.get("completeListSize", "")
        total = int(size) if re.fullmatch("[0-9]{1,12}", size) else 0
        return Page(records, _text(answer, "ListRecords", "resumptionToken"), total)

    def _ask(self, verb: str, arguments: Mapping[str, str]) -> Element:
        body = self._fetch({"verb": verb, **arguments})
        if (root := xml.root_name(body[: 1 << 16])) != "OAI-PMH":
            cause = "it answered with a web page" if root == "html" else "its answer is not OAI-PMH"
            raise InputError(self.url, None, cause, _CHECK if verb == "Identify" else _AGAIN)
        with scratch_folder() as folder, relocating({folder / verb: self.url}):
            is_wide = b"\0" in body[:4]
            (folder / verb).write_bytes(body if is_wide else _CONTROLS.sub(b" ", body))
            answer = xml.parse(folder / verb, self.limits)
        for fault in answer.iterchildren("{*}error"):
            cause = "it answered {verb} with the error {code}: {text}"
            remedy = "Check --format, --set, --from and --until against what it offers."
            code, text = fault.get("code", ""), (fault.text or "").strip()[:300]
            error = ProtocolError(self.url, None, cause, remedy, verb=verb, code=code, text=text)
            error.code = code
            raise error
        if answer.find(f"{{*}}{verb}") is None:
            raise InputError(self.url, None, "its answer has no {verb}", _AGAIN, verb=verb)
        return answer

    def _fetch(self, query: Mapping[str, str]) -> bytes:
        delays, waits = list(RETRY_DELAYS), 0
        while True:
            time.sleep(max(0, self._next_request - time.monotonic()))
            try:
                body = self._request(query)
            except FAILURES as error:
                wait, cause = self._failure(error, query["verb"])
                if wait is None:
                    # An address that has never answered is more likely wrong than busy.
                    wait = delays.pop(0) if delays and self._next_request else None
                if wait is None or wait > LONGEST_WAIT or (waits := waits + 1) > MOST_WAITS:
                    raise InputError(self.url, None, cause, _AGAIN) from None
                self._progress("Waiting for the repository", 0)
                self._next_request = time.monotonic() + max(wait, self._delay)
            else:
                self._next_request = time.monotonic() + self._delay
                return body

    def _request(self, query: Mapping[str, str]) -> bytes:
        seconds, most = self.limits.fetch_seconds, self.limits.document_size_mb
        deadline, body = time.monotonic() + seconds, bytearray()
        try:
            with open_url(
                self.url,
                seconds,
                accept="text/xml, application/xml, */*;q=0.1",
                query=query,
                contact=self._contact,
                other_hosts=self._hosts,
            ) as response:
                for chunk in chunks(response, most):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length:
                    raise ConnectionError("the server broke off before the end")
        except TooLargeError:
            cause, remedy = "an answer is larger than {most} MB", "Raise limits.document_size_mb."
            raise InputError(self.url, None, cause, remedy, most=most) from None
        return bytes(body)

    def _failure(self, error: Exception, verb: str) -> tuple[float | None, Message]:
        """How long the server asks us to wait, and the cause. Raises if waiting cannot help."""
        if isinstance(error, RedirectError):
            remedy = "If you trust it, add --allow-redirect {host}." if error.host else _CHECK
            raise InputError(self.url, None, "{why}", remedy, why=error, host=error.host) from None
        if not isinstance(error, HTTPError):
            why = getattr(error, "reason", error)
            if isinstance(why, TimeoutError):
                cause = "an answer took more than {most:g} seconds (limits.fetch_seconds)"
                return None, Message(cause, most=self.limits.fetch_seconds)
            return None, Message("it cannot be reached: {why}", why=str(why) or repr(why))
        error.close()
        answered = Message("it answered {code} {reason}", code=error.code, reason=error.reason)
        if error.code not in _TEMPORARY:
            remedy = _CHECK if verb == "Identify" else _AGAIN
            raise InputError(self.url, None, answered, remedy) from None
        if (wait := retry_after(error)) is None:
            return None, answered
        asks = "{answered}, and asks to be left alone for {wait:.0f} seconds"
        return wait, Message(asks, answered=answered, wait=wait)


def entry(record: Element) -> tuple[str, bytes | None]:
    """A record's identifier, and its XML unless it is deleted."""
    header = record.find("{*}header")
    if header is not None and header.get("status") == "deleted":
        return _text(header, "identifier"), None
    etree.strip_tags(record, etree.Comment, etree.ProcessingInstruction)
    text = etree.tostring(record, encoding="utf-8", with_tail=False)
    return _text(record, "header", "identifier"), text


def _text(element: Element, *path: str) -> str:
    return (element.findtext("/".join(f"{{*}}{name}" for name in path)) or "").strip()


def _base_url(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.username is not None:
        cause = "the address holds a password, which the site would keep"
        raise InputError(parts.hostname or "", None, cause, _CHECK)
    if parts.scheme not in ("http", "https") or not parts.hostname or not url.isprintable():
        raise InputError(url, None, "this is no web address", _CHECK)
    # People copy the address of the page at which they tried the repository.
    names = {name for name, _ in parse_qsl(parts.query)}
    if names & {"metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}:
        remedy = "Give only its base URL, with --format and --set if you need them."
        raise InputError(url, None, "the address holds a request", remedy)
    query = "&".join(each for each in parts.query.split("&") if not each.startswith("verb="))
    return parts._replace(query=query, fragment="").geturl()
