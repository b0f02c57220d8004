"""Catalogues, and the tables in which a curator corrects them and joins what they name."""

from loaders.catalogue import corrections, joins, loading
from loaders.contract import Loader
from loaders.tables import SUFFIXES

LOADERS = (
    Loader(corrections.KIND, corrections.recognises, corrections.read),
    Loader("joins", joins.recognises, joins.read, uses=("terms",)),
    Loader(
        "catalogue",
        loading.recognises,
        loading.read,
        suffixes=SUFFIXES,
        uses=("terms", corrections.KIND),
        takes_mapping=True,
    ),
)
