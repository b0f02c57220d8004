"""Fetches the addresses that a user names, and nothing that their documents point to."""

import re
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from http.client import HTTPResponse
from os import PathLike
from pathlib import Path, PurePosixPath
from urllib.error import HTTPError
from urllib.parse import unquote, urlsplit

from kg.common.http import FAILURES, RedirectError, TooLargeError, chunks, open_url
from kg.errors import InputError
from kg.loading.error_paths import relocating
from kg.storage.scratch import scratch_folder
from loaders.contract import InputLimits

_ACCEPT = "application/ld+json, application/json;q=0.9, */*;q=0.5"
_GENERIC_NAMES = ("manifest", "manifests", "collection", "index", "info", "json", "iiif")
_BY_HAND = "Download the file, and load that."


@contextmanager
def fetched(
    given: Sequence[str | PathLike[str]], limits: InputLimits, redirect_hosts: Collection[str] = ()
) -> Iterator[tuple[list[Path], dict[Path, str]]]:
    """The paths, with a temporary file for each URL among them; and the URL of each such file."""
    with ExitStack() as stack:
        paths, urls = [], {}
        for each in given:
            if isinstance(each, str) and re.match("(?i)https?://", each):
                folder = stack.enter_context(scratch_folder())
                paths.append(_fetch(each, folder, limits, redirect_hosts))
                urls[paths[-1]] = each
            else:
                paths.append(Path(each))
        with relocating(urls):
            yield paths, urls


def _fetch(url: str, folder: Path, limits: InputLimits, redirect_hosts: Collection[str]) -> Path:
    deadline = time.monotonic() + limits.fetch_seconds
    try:
        if urlsplit(url).username is not None:
            raise InputError(
                urlsplit(url).hostname or "",
                None,
                "the address holds a password, which the log would keep",
                _BY_HAND,
            )
        with _open(url, limits.fetch_seconds, redirect_hosts) as response:
            path = folder / _file_name(url)
            _save(response, path, url, limits.file_size_mb, deadline)
    except TimeoutError:
        cause = f"it took more than {limits.fetch_seconds:g} seconds (limits.fetch_seconds)"
        raise InputError(url, None, cause, _BY_HAND) from None
    except TooLargeError:
        cause = f"it is larger than {limits.file_size_mb} MB"
        remedy = "Raise limits.file_size_mb, if it is meant to be."
        raise InputError(url, None, cause, remedy) from None
    except FAILURES as error:
        cause = f"it cannot be fetched: {getattr(error, 'reason', error) or type(error).__name__}"
        raise InputError(url, None, cause, "Check the address and the connection.") from None
    return path


def _open(url: str, seconds: float, redirect_hosts: Collection[str]) -> HTTPResponse:
    try:
        return open_url(url, seconds, accept=_ACCEPT, other_hosts=redirect_hosts)
    except HTTPError as error:
        error.close()
        cause = f"the server answered {error.code} {error.reason}"
        raise InputError(url, None, cause, "Check the address in a browser.") from None
    except RedirectError as error:
        remedy = f"If you trust it, add --allow-redirect {error.host}." if error.host else _BY_HAND
        raise InputError(url, None, str(error), remedy) from None


def _save(response: HTTPResponse, path: Path, url: str, megabytes: int, deadline: float) -> None:
    with path.open("wb") as file:
        for chunk in chunks(response, megabytes):
            file.write(chunk)
            if time.monotonic() > deadline:
                raise TimeoutError
    if response.length:
        raise InputError(url, None, "the server broke off before the end", "Try again.")


def _file_name(url: str) -> str:
    """`3437686.json` for `…/3437686/manifest.json`: nearly every manifest is called manifest."""
    path = PurePosixPath(unquote(urlsplit(url).path))
    suffix = path.suffix if re.fullmatch(r"\.[A-Za-z]{2,6}", path.suffix) else ""
    names = [*path.parts[1:-1], path.name.removesuffix(suffix)]
    telling = (
        each for each in reversed(names) if each.strip(".") and each.lower() not in _GENERIC_NAMES
    )
    stem = re.sub(r"[^\w.-]+", "-", next(telling, urlsplit(url).hostname or ""))[:60].strip(".-")
    return (stem or "download") + (suffix or ".json")
