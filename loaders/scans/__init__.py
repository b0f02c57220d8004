"""Folders of page images: TIFF, JPEG and PNG."""

from loaders.scans.loader import SCAN_LOADER

LOADERS = (SCAN_LOADER,)
