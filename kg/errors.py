"""What the library raises. Every message gives the cause, then the remedy."""

from loaders.errors import InputError, TensekiError

__all__ = [
    "BusyError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "QueryError",
    "ServiceError",
    "SiteError",
    "TensekiError",
]


class SiteError(TensekiError):
    """A site cannot be opened, or cannot be changed as asked."""


class NotFoundError(SiteError):
    """No source, revision, release or thing has that name."""


class QueryError(TensekiError):
    """A query is malformed, or asks for what is not allowed."""


class LimitError(QueryError):
    """A query was stopped at a limit of time, memory or size."""


class ServiceError(QueryError):
    """The endpoint named by a query's `SERVICE` failed."""


class BusyError(TensekiError):
    """Too much is being asked at once. The same request may succeed later."""
