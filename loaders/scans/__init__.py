"""Folders of page images: TIFF, JPEG and PNG."""

from loaders.scans.reading import SCAN_LOADER

LOADERS = (SCAN_LOADER,)
