"""Transcriptions that are not TEI: みんなで翻刻, Kanripo, Himawari, and Taishō plain text."""

from loaders.corpus import himawari, honkoku, kanripo, taisho

LOADERS = (himawari.LOADER, honkoku.LOADER, honkoku.FOLDER_LOADER, kanripo.LOADER, taisho.LOADER)
