"""Texts that are not TEI: NINJAL's corpus XML, and plain text with Taishō line numbers."""

from loaders.corpus import himawari, taisho

LOADERS = (himawari.LOADER, taisho.LOADER)
