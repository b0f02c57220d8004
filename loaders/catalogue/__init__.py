"""Catalogues, and the tables in which a curator corrects them and joins what they name."""

from loaders.catalogue import corrections, joins, loader
from loaders.contract import InParts, Loader
from loaders.tables import SUFFIXES

LOADERS = (
    Loader(corrections.KIND, corrections.recognises, corrections.read),
    Loader("joins", joins.recognises, joins.read, uses=("terms",)),
    Loader(
        "catalogue",
        loader.recognises,
        InParts(loader.split, loader.BatchReader, carries=(corrections.KIND,)),
        suffixes=SUFFIXES,
        uses=("terms", corrections.KIND),
        bearing={corrections.KIND: corrections.bearing},
        takes_mapping=True,
    ),
)
