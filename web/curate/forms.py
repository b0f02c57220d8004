"""What the curators' pages share: who is asking, the page of a list, and the way back."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from flask import g, request, url_for

from kg.accounts import Account
from web.core.parameters import page_number

T = TypeVar("T")

_OF_A_VIEW = ("status", "kind", "holder", "record", "thing", "page")


class Page(NamedTuple, Generic[T]):
    items: Sequence[T]
    number: int
    last: int
    total: int


def curator() -> Account:
    """Who sent the form."""
    found: Account = g.curator
    return found


def page_of(items: Sequence[T], size: int) -> Page[T]:
    """The page asked for; or the last, as a queue shrinks while it is worked through."""
    last = max(1, -(-len(items) // size))
    number = min(page_number(), last)
    return Page(items[(number - 1) * size : number * size], number, last, len(items))


def here(**changes: Any) -> str:
    """This view's URL with some parameters changed, and without those that tell of one visit."""
    kept: dict[str, Any] = {name: request.args.get(name) for name in _OF_A_VIEW}
    return url_for(request.endpoint or "", **(kept | (request.view_args or {}) | changes))
