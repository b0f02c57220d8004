"""Who is writing, and on which version.

Nothing that a browser adds by itself is enough: a write needs a token in `Authorization`, or a
session together with its CSRF token. So no page of another origin can write in a visitor's name.
"""

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, PreconditionRequired, Unauthorized

from kg.accounts import Account, Accounts, Role
from web.auth import sessions
from web.core import context
from web.core.i18n import _

_CSRF_HEADER = "X-CSRF-Token"


def require(role: Role, *, form: bool = False) -> Account:
    """The account that is writing. Every route that writes calls this before anything else.

    With `form`, the CSRF token is the field `csrf`. The body is read only if the role suffices.
    """
    sessions.refuse_release()
    if not Accounts(context.site().path).all():
        raise Forbidden(
            "This site has no accounts, so it accepts no write. "
            "Its operator can make one with `tenseki user add`."
        )
    bearer = _token_holder()
    if not (writer := bearer or sessions.visitor()):
        raise Unauthorized(
            _("Sign in, or send a valid token as `Authorization: Bearer TOKEN`."),
            # Never `Basic`, which would have a browser ask for the token and then keep it.
            www_authenticate=WWWAuthenticate("bearer", {"realm": "Tenseki writers"}),
        )
    request.environ["REMOTE_USER"] = writer.name
    require_role(writer, role)
    if not bearer:
        given = request.form.get("csrf") if form else request.headers.get(_CSRF_HEADER)
        sessions.require_csrf_token(given)
    return writer


def require_role(holder: Account, role: Role) -> None:
    # Whoever has an account is an editor.
    if not holder.has(role):
        raise Forbidden(_("Only a curator may do this. Ask one to do it."))


def versions(*, required: bool = True) -> set[str] | None:
    """The versions that `If-Match` names. None stands for any."""
    if required and not request.if_match:
        raise PreconditionRequired(
            "Send If-Match with the ETag that you read, so that nobody's work is overwritten."
        )
    # A proxy that compresses makes tags weak, and they still name the version.
    return request.if_match.as_set(include_weak=True) or None


def account() -> Account | None:
    """Whoever the request proves itself to come from."""
    vouched = _CSRF_HEADER in request.headers and sessions.is_csrf_token(
        request.headers[_CSRF_HEADER]
    )
    return _token_holder() or (sessions.visitor() if vouched else None)


def _token_holder() -> Account | None:
    if not (given := request.authorization):
        return None
    accounts = Accounts(context.site().path)
    if given.type == "bearer":
        return accounts.with_token(given.token or "")
    # Many SPARQL clients know only Basic. A browser may hold such a pair, so it is not believed.
    from_browser = "Origin" in request.headers or "Sec-Fetch-Site" in request.headers
    if given.type == "basic" and not from_browser:
        owner = accounts.with_token(given.password or "")
        return owner if owner and owner.name == given.username else None
    return None
