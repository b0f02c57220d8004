"""Scholars' claims, from tables. `loaders.tei.claims` reads those in TEI."""

from loaders.claims import table
from loaders.contract import Loader

LOADERS = (Loader("claims", table.recognises, table.read),)
