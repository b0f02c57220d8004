"""English and Japanese. A string is written in English, and looked up in `translations/*.toml`.

Where one English word needs two translations, a hint follows a bar: `Place|of publication`.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from flask import Blueprint, Response, jsonify, request
from markupsafe import Markup, escape

from kg.errors import Message
from ontology.nodes import Node, language_of, value_of
from web.core import context

blueprint = Blueprint("translating", __name__)

CATALOGUES = Path(__file__).parents[1] / "translations"

_A_YEAR = 365 * 24 * 3600


def _(message: str, /, **values: object) -> str:
    """The message in the reader's language, with each `{name}` filled in."""
    return _wording(message).format(**values)


def _n(singular: str, plural: str, n: int, /, **values: object) -> str:
    """As `_`, with the count as `{n}`. The Japanese is listed under the plural."""
    return _(_form(singular, plural, n), n=f"{n:,}", **values)


def N_(message: str) -> str:  # noqa: N802
    """Marks a constant that is translated where it is shown."""
    return message


_LANGUAGE_NAMES = {
    "bo": N_("Tibetan"),
    "en": N_("English"),
    "ja": N_("Japanese"),
    "ko": N_("Korean"),
    "la": N_("Latin"),
    "lzh": N_("Literary Chinese"),
    "pi": N_("Pali"),
    "sa": N_("Sanskrit"),
    "zh": N_("Chinese"),
}


@cache
def japanese() -> dict[str, str]:
    return {
        english: translation
        for path in sorted(CATALOGUES.glob("*.toml"))
        for english, translation in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


@cache
def japanese_errors() -> dict[str, str]:
    return tomllib.loads((CATALOGUES / "errors" / "library.toml").read_text(encoding="utf-8"))


def error_in_japanese(message: Message) -> str:
    """By its id. One that is not listed stays as it is."""
    if not (wording := japanese_errors().get(message.id)):
        return message
    given = message.arguments.items()
    values = {name: error_in_japanese(x) if isinstance(x, Message) else x for name, x in given}
    return wording.format(**values) if values else wording


def _wording(message: str) -> str:
    found = japanese().get(message) if context.language() == "ja" else None
    return message.partition("|")[0] if found is None else found


def _form(singular: str, plural: str, n: int) -> str:
    return singular if n == 1 and context.language() == "en" else plural


@blueprint.app_template_global("_")
def _as_markup(message: str, /, **values: object) -> Markup:
    """In a template a value may be markup, such as a macro's link. All else is escaped."""
    return escape(_wording(message)).format(**values)


@blueprint.app_template_global("_n")
def _count_as_markup(singular: str, plural: str, n: int, /, **values: object) -> Markup:
    return _as_markup(_form(singular, plural, n), n=f"{n:,}", **values)


@blueprint.app_template_filter("number")
def _number(n: int) -> str:
    return f"{n:,}"


@blueprint.app_template_filter()
def language_name(written: Node) -> str:
    """Of the languages that this field mostly meets. Any other stays as it was written."""
    name = _LANGUAGE_NAMES.get(value_of(written).lower().partition("-")[0])
    return _(name) if name else value_of(written)


@blueprint.app_template_filter()
def own_language_first(texts: list[Node]) -> list[Node]:
    return sorted(texts, key=lambda each: language_of(each) != context.language())


@blueprint.app_template_global()
def this_view(**changes: str | None) -> str:
    """The request's URL with some parameters changed, or by None left out."""
    kept = [pair for pair in request.args.items(multi=True) if pair[0] not in changes]
    query = urlencode(kept + [pair for pair in changes.items() if pair[1] is not None])
    # Two slashes at the start would name another host.
    path = quote(f"{request.script_root}/{request.path.lstrip('/')}")
    return f"{path}?{query}" if query else path


@blueprint.app_context_processor
def _for_every_page() -> dict[str, Any]:
    return {"ui_language": context.language()}


@blueprint.get("/static/translations.json")
def catalogue() -> Response:
    response = jsonify(japanese())
    response.add_etag(weak=True)
    response.cache_control.no_cache = True
    response.make_conditional(request)
    return response


@blueprint.after_app_request
def _remember(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
    if response.mimetype == "text/html" and request.args.get("lang") in context.LANGUAGES:
        base = urlsplit(context.base())
        response.set_cookie(
            "lang",
            context.language(),
            _A_YEAR,
            path=base.path,
            secure=base.scheme == "https",
            httponly=True,
            samesite="Lax",
        )
    return response
