"""Reading the fields of a form and the parameters of a page."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from flask import g, request, url_for
from werkzeug.exceptions import BadRequest

from kg.accounts import Account
from ontology.nodes import Node, iri
from web.core import context
from web.core.i18n import _

T = TypeVar("T")
Word = TypeVar("Word", bound=StrEnum)


class Page(NamedTuple, Generic[T]):
    items: Sequence[T]
    number: int
    last: int
    total: int


def curator() -> Account:
    """Who sent the form."""
    found: Account = g.curator
    return found


def node(written: str | None) -> Node:
    try:
        return iri(written or "")
    except ValueError:
        raise BadRequest(_("“{text}” is no URI.", text=(written or "")[:200])) from None


def word(choices: type[Word], written: str | None) -> Word:
    try:
        return choices(written or "")
    except ValueError:
        raise BadRequest(_("Choose one of: {words}.", words=", ".join(choices))) from None


def page_of(items: Sequence[T], size: int) -> Page[T]:
    """The page asked for; or the last, as a queue shrinks while it is worked through."""
    last = max(1, -(-len(items) // size))
    number = min(context.page_number(), last)
    return Page(items[(number - 1) * size : number * size], number, last, len(items))


def here(**changes: Any) -> str:
    """This view's URL with some parameters changed, and without those that tell of one visit."""
    kept: dict[str, Any] = {x: request.args.get(x) for x in ("status", "holder", "record", "page")}
    return url_for(request.endpoint or "", **(kept | (request.view_args or {}) | changes))
