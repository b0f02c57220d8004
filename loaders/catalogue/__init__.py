"""Catalogues, and the tables in which a curator corrects them."""

from loaders.catalogue import corrections, loading
from loaders.contract import Loader
from loaders.tables import SUFFIXES

LOADERS = (
    Loader(corrections.KIND, corrections.recognises, corrections.read),
    Loader(
        "catalogue",
        loading.recognises,
        loading.read,
        suffixes=SUFFIXES,
        uses=("terms", corrections.KIND),
        takes_mapping=True,
    ),
)
