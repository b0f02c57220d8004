"""Who is writing, and on which version.

Only the `Authorization` header counts, and only in forms that a browser never adds by itself. So
no page of another origin can write in a visitor's name.
"""

from flask import request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, MethodNotAllowed, PreconditionRequired, Unauthorized

from kg.accounts import Account, Accounts, Role
from web import context


def require(role: Role) -> Account:
    """The account that is writing. Every route that writes calls this before anything else."""
    if context.release():
        raise MethodNotAllowed(
            ["GET", "HEAD", "OPTIONS"], "A release never changes. Write to the site itself."
        )
    if not Accounts(context.site().path).all():
        raise Forbidden(
            "This site has no accounts, so it accepts no write. "
            "Its operator can make one with `tenseki user add`."
        )
    if not (writer := account()):
        raise Unauthorized(
            "Writing needs a valid token. Send it as `Authorization: Bearer TOKEN`.",
            # Never `Basic`, which would have a browser ask for the token and then keep it.
            www_authenticate=WWWAuthenticate("bearer", {"realm": "Tenseki writers"}),
        )
    if not writer.has(role):
        raise Forbidden(f"Only a {role} may do this. Ask one to do it.")
    return writer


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
    accounts, given = Accounts(context.site().path), request.authorization
    if given and given.type == "bearer":
        return accounts.with_token(given.token or "")
    # Many SPARQL clients know only Basic. A browser may hold such a pair, so it is not believed.
    from_browser = "Origin" in request.headers or "Sec-Fetch-Site" in request.headers
    if given and given.type == "basic" and not from_browser:
        owner = accounts.with_token(given.password or "")
        return owner if owner and owner.name == given.username else None
    return None
