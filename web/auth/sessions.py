"""Signing in and out, the session's cookie, and the tokens that guard against forged requests."""

import hmac
import math
import re
import secrets
import unicodedata
from datetime import timedelta
from typing import Any, cast
from urllib.parse import quote, unquote, urlsplit

from flask import Blueprint, Flask, Request, g, jsonify, redirect, render_template, request
from flask import Response as FlaskResponse
from flask import session as cookie
from flask.blueprints import BlueprintSetupState
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from flask.typing import ResponseReturnValue
from itsdangerous import URLSafeTimedSerializer
from werkzeug.exceptions import Forbidden, MethodNotAllowed

from kg.accounts import Account, Accounts
from kg.accounts.attempts import TooManyAttemptsError, attempt
from kg.accounts.sessions import Sessions
from ontology.minting import digest
from ontology.nodes import value_of
from web.core import context
from web.core.bodies import limit_form
from web.core.concurrency_limits import turn
from web.core.i18n import _, _n, this_view
from web.middleware.rate_limit import CLIENT

blueprint = Blueprint("sessions", __name__)

_FORM_KB = 64
# Each takes 32 MB and a core.
_HASHES_AT_ONCE = 2
_MARK_COOKIE, _MARK_LASTS = "browser", timedelta(days=365)
# One slash, then nothing that a browser might read as the start of another host.
_LOCAL_URL = re.compile(r"/(?!/)[^\\\x00-\x20\x7f]*")


class _Cookies(SecureCookieSessionInterface):
    """Flask's signed cookie, with the site's secret, and scoped to the base as it is now."""

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        secret = _sessions().secret()
        return URLSafeTimedSerializer(secret, self.salt) if secret else None

    def get_cookie_name(self, app: Flask) -> str:
        # Cookies know nothing of ports, so two sites on one host need two names.
        return f"tenseki-{digest(context.base(), length=8)}"

    def get_cookie_path(self, app: Flask) -> str:
        return urlsplit(context.base()).path

    def get_cookie_secure(self, app: Flask) -> bool:
        return context.base().startswith("https:")

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession:
        sent = request.cookies and _is_first_hand(request)
        return (sent and super().open_session(app, request)) or self.session_class()

    def save_session(self, app: Flask, session: SessionMixin, response: FlaskResponse) -> None:
        if session.modified and _is_first_hand(request):
            super().save_session(app, session, response)
        # This runs after every other hook, so nothing can make the page public again.
        if g.get("personal"):
            response.headers["Cache-Control"] = "private, no-store"
            response.headers.remove("Access-Control-Allow-Origin")
            if "etag" in g:
                response.headers.remove("ETag")


def _is_first_hand(request: Request) -> bool:
    """Another origin may link to a page. Nothing else that it sends counts as the visitor's."""
    if request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none"):
        return True
    return request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"


@blueprint.record_once
def _configure(state: BlueprintSetupState) -> None:
    hours = state.app.extensions["tenseki"].settings.limits.session_hours
    cast(Flask, state.app).session_interface = _Cookies()
    state.app.config.update(
        SESSION_COOKIE_SAMESITE="Lax", PERMANENT_SESSION_LIFETIME=timedelta(hours=hours)
    )


def _sessions() -> Sessions:
    return Sessions(context.site().path)


def visitor() -> Account | None:
    """Who is signed in; under a release, nobody. If somebody is, the response is not cached."""
    if "visitor" not in g:
        g.visitor = None
        if "name" in cookie and not context.release():
            g.personal = True
            g.visitor = _sessions().holder(cookie["id"], cookie["name"], cookie["stamp"])
    found: Account | None = g.visitor
    return found


def csrf_token() -> str:
    """Never the same twice, so that the size of a compressed page tells nothing of it."""
    g.personal = True
    if "id" not in cookie:
        _sessions().secret(make=True)
        cookie["id"] = secrets.token_hex(16)
    return _token(secrets.token_hex(8))


def is_csrf_token(given: str | None) -> bool:
    if not given or not given.isascii() or "id" not in cookie:
        return False
    return hmac.compare_digest(given, _token(given.partition(".")[0]))


def _token(salt: str) -> str:
    return f"{salt}.{hmac.new(cookie['id'].encode(), salt.encode(), 'sha256').hexdigest()}"


def require_csrf_token(given: str | None) -> None:
    if not is_csrf_token(given):
        raise Forbidden(_("This form is out of date. Open its page again, and send it from there."))


def refuse_release() -> None:
    if context.release():
        raise MethodNotAllowed(
            ["GET", "HEAD", "OPTIONS"], "A release never changes. Write to the site itself."
        )


def sign_in_url() -> str:
    """The page for signing in, which then leads back here."""
    back = request.method == "GET" and request.blueprint != blueprint.name
    return f"{_root()}sign-in" + (f"?next={quote(this_view())}" if back else "")


def _root() -> str:
    return urlsplit(context.base()).path


def destination(otherwise: str | None = None) -> str:
    """Where the field `next` leads, if that is within the site."""
    asked = request.values.get("next", "")
    path = unquote(asked.partition("?")[0])
    inside = path.startswith(unquote(_root())) and not {".", ".."} & set(path.split("/"))
    return asked if inside and _LOCAL_URL.fullmatch(asked) else otherwise or _root()


@blueprint.app_context_processor
def _for_every_page() -> dict[str, Any]:
    return {"visitor": visitor(), "csrf_token": csrf_token, "sign_in_url": sign_in_url}


@blueprint.before_request
def _guard() -> None:
    g.personal = True
    if request.method == "POST":
        refuse_release()
        too_long = f"This form is larger than {_FORM_KB} KB. Send only the fields of its page."
        limit_form(_FORM_KB << 10, too_long)


@blueprint.get("/sign-in")
def sign_in_page() -> ResponseReturnValue:
    if context.release():
        return redirect(sign_in_url())
    context.site().folder.require_writable()
    return redirect(destination()) if visitor() else _form()


@blueprint.post("/sign-in")
def sign_in() -> ResponseReturnValue:
    if not is_csrf_token(request.form.get("csrf")):
        return _form(_("The form was out of date, or cookies are blocked. Please try again.")), 403
    # A phone begins with a capital, and a Japanese keyboard may give full-width letters.
    name = unicodedata.normalize("NFKC", request.form.get("name", "")).strip().lower()
    try:
        account = _attempt(name, request.form.get("password", ""))
    except TooManyAttemptsError as error:
        problem = _n(
            "Too many attempts have failed (limits.sign_in_attempts). Try again in {n} minute.",
            "Too many attempts have failed (limits.sign_in_attempts). Try again in {n} minutes.",
            math.ceil(error.seconds / 60),
        )
        return _form(problem), 429, {"Retry-After": str(error.seconds)}
    if not account:
        return _form(_("The account or the password is wrong.")), 403
    _end()
    cookie.update(id=secrets.token_hex(16), name=name, stamp=_sessions().stamp(account))
    request.environ["REMOTE_USER"] = name
    response = redirect(destination(), 303)
    response.set_cookie(
        _MARK_COOKIE,
        _sessions().mark_for(account),
        _MARK_LASTS,
        path=f"{_root()}sign-in",
        secure=context.base().startswith("https:"),
        httponly=True,
        samesite="Strict",
    )
    return response


def _attempt(name: str, password: str) -> Account | None:
    """A browser that has signed in before has a count of its own, whoever shares its address."""
    site, mark = context.site(), request.cookies.get(_MARK_COOKIE, "")
    origin = _sessions().marked_browser(mark, name) or request.environ[CLIENT]
    most = site.settings.limits.sign_in_attempts
    with turn("passwords", _HASHES_AT_ONCE, "wait_seconds"):
        return attempt(site.path, name, password, origin=origin, most=most)


def _form(problem: str = "") -> str:
    possible = any(each.password for each in Accounts(context.site().path).all().values())
    return render_template("sign-in.html", problem=problem, possible=possible, next=destination())


@blueprint.get("/sign-out")
def sign_out_page() -> ResponseReturnValue:
    return render_template("sign-out.html") if visitor() else redirect(_root())


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    if visitor():
        require_csrf_token(request.form.get("csrf"))
        _end()
    return redirect(_root(), 303)


def _end() -> None:
    if visitor():
        hours = context.site().settings.limits.session_hours
        _sessions().end(cookie["id"], lifetime_seconds=hours * 3600)
    cookie.clear()


@blueprint.get("/session.json")
def describe() -> ResponseReturnValue:
    """For the site's own scripts. No other origin can read it."""
    if not (account := visitor()):
        return jsonify(account=None, csrf=None)
    uri = value_of(account.node(context.revision().minter))
    described = {"name": account.name, "label": account.label, "role": account.role, "uri": uri}
    return jsonify(account=described, csrf=csrf_token())
