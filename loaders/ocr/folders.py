"""How OCR programs name their files and folders, and where they leave the scans."""

import os.path
import re
from pathlib import Path

from loaders.iiif.image_names import stem_of
from loaders.scans.loader import SCAN_LOADER

_IMAGE_FOLDERS = ("img", "image", "images", "scans", "jpg", "jpeg", "png", "tif", "tiff", "画像")
_FORMAT_FOLDER = re.compile(
    rf"(?i)(?:(?:{'|'.join(_IMAGE_FOLDERS)}|ocr|xml|pages?|alto|hocr|json|txt|text|fulltext"
    r"|out(?:put)?|results?|結果|テキスト)[ _-]?)+|OCR-D-.+"
)
# As in 0001_main.txt, 0001.gt.txt and 0001.sorted.xml.
_ADDITION = re.compile(r"(?i)(?:_main|[._](?:gt|pred|ocr|hocr|alto|page|sorted))+$")


def is_format_folder(name: str) -> bool:
    """Whether a folder is named for the format of its files, and not for their book."""
    return len(name) < 40 and bool(_FORMAT_FOLDER.fullmatch(name))


def own_stem(path: Path) -> str:
    """The stem of the image after which a file is named."""
    return stem_of(_ADDITION.sub("", path.stem))


def stems_meant(path: Path) -> list[str]:
    """Its own stem, and that without a word before it, as in `koten-0001.txt`."""
    stem = own_stem(path)
    return list(dict.fromkeys((stem, re.sub("^[A-Za-z]+-(?=.)", "", stem))))


def has_scan(path: Path) -> bool:
    """Whether an image of the same name lies beside a file, or in its book's folder of images."""
    folders = [path.parent]
    if is_format_folder(path.parent.name):
        folders += filter(os.path.isdir, (path.parent.parent / x for x in ("", *_IMAGE_FOLDERS)))
    suffixes = [case for each in SCAN_LOADER.suffixes for case in (each, each.upper())]
    images = (x / f"{stem}{y}" for x in folders for stem in stems_meant(path) for y in suffixes)
    return any(map(os.path.isfile, images))
