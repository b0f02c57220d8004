"""Tenseki's library. The names here are its public surface; `docs/python.md` describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kg.checking.findings import CheckReport
    from kg.errors import CheckError, InputError, NotFoundError, QueryError, SiteError, TensekiError
    from kg.loading import LoadReport
    from kg.site import Site
    from kg.sparql.results import Result
    from kg.storage.history import Change
    from kg.storage.sources import Source

__all__ = [
    "Change",
    "CheckError",
    "CheckReport",
    "InputError",
    "LoadReport",
    "NotFoundError",
    "QueryError",
    "Result",
    "Site",
    "SiteError",
    "Source",
    "TensekiError",
]


_MODULES = {
    "Change": "kg.storage.history",
    "CheckReport": "kg.checking.findings",
    "LoadReport": "kg.loading",
    "Result": "kg.sparql.results",
    "Site": "kg.site",
    "Source": "kg.storage.sources",
}


def __getattr__(name: str) -> Any:
    # On first use, so that `tenseki --help` and the query workers start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'kg' has no attribute {name!r}")
    return getattr(import_module(_MODULES.get(name, "kg.errors")), name)
