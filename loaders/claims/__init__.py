"""Scholars' claims, from tables. Those in TEI are read by `tei`, for the TEI loader."""

from loaders.claims import table
from loaders.contract import Loader

LOADERS = (Loader("claims", table.recognises, table.read),)
