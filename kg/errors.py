"""What the library raises. Every message gives the cause, then the remedy."""

from loaders.errors import InputError as InputError
from loaders.errors import Message as Message
from loaders.errors import TensekiError as TensekiError


class SiteError(TensekiError):
    """A site cannot be opened, or cannot be changed as asked."""


class NotFoundError(SiteError):
    """No source, revision, release or thing has that name."""


class ReadOnlyError(SiteError):
    """Nobody may change this: a replica, or a graph that belongs to a file or to the site."""


class DamageError(SiteError):
    """One of a site's own files is missing, or is not as it was written."""


class QueryError(TensekiError):
    """A query is malformed, or asks for what is not allowed."""


class LimitError(QueryError):
    """A query was stopped at a limit of time, memory or size."""


class ServiceError(QueryError):
    """The endpoint named by a query's `SERVICE` failed."""


class BusyError(TensekiError):
    """Too much is being asked at once. The same request may succeed later."""


class InvalidError(SiteError):
    """What was sent is malformed, or makes no sense."""


class ForbiddenError(SiteError):
    """This actor may not make this change."""


class StaleError(SiteError):
    """The thing has changed since the version on which the edit was made."""
