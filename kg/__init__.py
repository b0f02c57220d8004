"""Tenseki's library. The names here are its public surface; `docs/python.md` describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kg.checking.reports import CheckError, CheckReport
    from kg.errors import InputError, NotFoundError, QueryError, SiteError, TensekiError
    from kg.loading import LoadReport
    from kg.quotations.quotes import Quote
    from kg.search.concordance import Concordance
    from kg.site import Site
    from kg.sparql.results import Result
    from kg.storage.history import Change
    from kg.storage.sources import Source
    from kg.texts.editions import Text

__all__ = [
    "Change",
    "CheckError",
    "CheckReport",
    "Concordance",
    "InputError",
    "LoadReport",
    "NotFoundError",
    "QueryError",
    "Quote",
    "Result",
    "Site",
    "SiteError",
    "Source",
    "TensekiError",
    "Text",
]

#: Where each is, if not in `kg.errors`.
_MODULES = {
    "Change": "kg.storage.history",
    "CheckError": "kg.checking.reports",
    "CheckReport": "kg.checking.reports",
    "Concordance": "kg.search.concordance",
    "LoadReport": "kg.loading",
    "Quote": "kg.quotations.quotes",
    "Result": "kg.sparql.results",
    "Site": "kg.site",
    "Source": "kg.storage.sources",
    "Text": "kg.texts.editions",
}


def __getattr__(name: str) -> Any:
    # On first use, so that `tenseki --help` and the query workers start quickly.
    if name not in __all__:
        raise AttributeError(f"module 'kg' has no attribute {name!r}")
    return getattr(import_module(_MODULES.get(name, "kg.errors")), name)


def __dir__() -> list[str]:
    return __all__
