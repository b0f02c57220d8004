"""What a file that no loader recognises seems to be, and what its owner can do with it."""

import json
import re
import tarfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from loaders.errors import Message
from loaders.rdf.syntaxes import BY_SUFFIX
from loaders.text_files import marked_encoding, peek, unreadable
from loaders.xml import root_name

_HEAD_BYTES = 64 * 1024
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


class FileType(NamedTuple):
    #: To follow "this seems to be".
    name: str
    remedy: str


_AS_TABLE = "Export the records as a CSV or xlsx table, with a row for each book."
_AS_TEI = "Convert a text to TEI, or save a table as CSV or xlsx."
_AS_XLSX = "Save it as xlsx or CSV, with no password."
_UNPACK = "Unpack it, and load what it holds."
_AS_SCAN = "Convert it to JPEG, PNG or TIFF."
_DESCRIBE = "It cannot be loaded. Give its address in a column of a catalogue."

_ARCHIVE = FileType("an archive", "Name the archive itself to load what it holds.")
_WORD = FileType("a word processor's document", _AS_TEI)
_SLIDES = FileType("a presentation", _AS_TEI)
_OLD_EXCEL = FileType("an old Excel workbook, or one with a password", _AS_XLSX)
_PLAIN_TEXT = FileType(
    "plain text",
    "Put it beside its scans, or name its kind: --kind plain-text, ocr or honkoku-pages. "
    "If it is a table, give it a row of headers and the ending .csv.",
)

_BY_SIGNATURE = {
    rb"%PDF-": FileType(
        "a PDF", "Save its pages as JPEG, PNG or TIFF files in a folder, and load that."
    ),
    rb"AT&TFORM": FileType("a DjVu document", _AS_SCAN),
    rb"\{\\rtf": _WORD,
    rb"7z\xbc\xaf": FileType("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a": FileType("a RAR archive", _UNPACK),
    rb"..-l[hz].-": FileType("an LHA archive", _UNPACK),
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b": FileType("a compressed file", _UNPACK),
    rb"SQLite format 3|....Standard (Jet|ACE) DB": FileType("a database", _AS_TABLE),
    rb"PAR1\x15": FileType("a Parquet table", _AS_TABLE),
    rb"GIF8[79]a": FileType("a GIF image", _AS_SCAN),
    rb"RIFF....WEBP": FileType("a WebP image", _AS_SCAN),
    rb"BM....\0\0\0\0": FileType("a BMP image", _AS_SCAN),
    rb"8BPS\0": FileType("a Photoshop image", _AS_SCAN),
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51": FileType("a JPEG 2000 image", _AS_SCAN),
    rb"....ftyp(hei|mif1|avif)": FileType("a HEIF or AVIF image", _AS_SCAN),
    rb"....ftyp|ID3[\x02-\x04]|OggS\0|fLaC|RIFF....(WAVE|AVI )": FileType(
        "sound or video", _DESCRIBE
    ),
}
#: By a member that only this kind of zip file has, or by what its member `mimetype` ends with.
_BY_PACKAGE = {
    "word/document.xml": _WORD,
    "ppt/presentation.xml": _SLIDES,
    "xl/workbook.bin": FileType("a binary Excel workbook", _AS_XLSX),
    "Index/Document.iwa": FileType("a Numbers or Pages document", _AS_XLSX),
    "opendocument.text": _WORD,
    "opendocument.presentation": _SLIDES,
    "opendocument.spreadsheet": FileType("an OpenDocument spreadsheet", _AS_XLSX),
    "epub+zip": FileType("an EPUB book", _AS_TEI),
}
_BY_ROOT = {
    "html": FileType("a web page", "Download the data that it shows, or copy its table to CSV."),
    "ead": FileType("an EAD finding aid", _AS_TABLE),
    "eac-cpf": FileType("an EAC-CPF authority record", "Export the names as a CSV table."),
    "lido": FileType("a LIDO record", _AS_TABLE),
    "lidowrap": FileType("a set of LIDO records", _AS_TABLE),
    "onixmessage": FileType("an ONIX message", _AS_TABLE),
    "fmpxmlresult": FileType("a FileMaker export", _AS_TABLE),
    "workbook": FileType("an Excel 2003 XML spreadsheet", _AS_XLSX),
    "mets": FileType(
        "a METS package with no MODS record", "Load the records, scans or OCR files that it lists."
    ),
    "svg": FileType("an SVG drawing", _AS_SCAN),
}
_BY_BEGINNING = {
    r"(?i)<!doctype html": _BY_ROOT["html"],
    r"TY  - ": FileType("a RIS bibliography", _AS_TABLE),
    r"(%.*\s+)*@[A-Za-z]+\s*\{[^,\s]*,": FileType("a BibTeX bibliography", _AS_TABLE),
}
# Such a file is of the loader's own format, and the loader knows best what is wrong with it.
_ROOTS_WITH_LOADER = ("tei", "tei.2", "teicorpus", "rdf")
_JSON_WITH_LOADER = re.compile(
    r'iiif\.io|"(?:\w+:)?(?:Manifest|Collection|Curation|Layer|(?:Annotation|ImageService)\w*)"'
    r'|"(?:target|on)"\s*:\s*(?:[\[{]|"http)'
)


def is_archive(path: Path) -> bool:
    """Whether it is a zip or tar file, and not a document that is packed as one."""
    if _head(path).startswith(_ZIP):
        members = _package_members(path)
        if members is None:
            return path.suffix.lower() == ".zip"
        return members.isdisjoint(("[Content_Types].xml", "xl/workbook.xml", *_BY_PACKAGE))
    with suppress(tarfile.TarError, EOFError, OSError, zlib.error), tarfile.open(path) as tar:
        return tar.next() is not None
    return False


def file_type(path: Path, *, suffix_is_known: bool = False) -> FileType | None:
    """None where nothing shows, or where the file may be a faulty one of its suffix's format."""
    head, suffix = _head(path), path.suffix.lower()
    if not head:
        return None if suffix_is_known else FileType("an empty file", "Copy or save it again.")
    if is_archive(path):
        return _ARCHIVE
    if head.startswith(_ZIP):
        members = _package_members(path) or set()
        return next((each for name, each in _BY_PACKAGE.items() if name in members), None)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return {".doc": _WORD, ".jtd": _WORD, ".ppt": _SLIDES}.get(suffix, _OLD_EXCEL)
    if suffix == ".gz" and Path(path.stem).suffix.lower() in BY_SUFFIX:
        return None
    for signature, found in _BY_SIGNATURE.items():
        if re.match(signature, head, re.DOTALL):
            return found
    if b"\0" in head and not marked_encoding(head):
        return None
    return _text_type(head, suffix) or (None if suffix_is_known else _PLAIN_TEXT)


def _text_type(head: bytes, suffix: str) -> FileType | None:
    text = peek(head).lstrip()
    for beginning, found in _BY_BEGINNING.items():
        if re.match(beginning, text):
            return found
    # In Turtle, <name> is an IRI, and RDF/XML may have any root.
    if suffix not in BY_SUFFIX and (root := root_name(head)):
        other = FileType(
            Message(
                "XML whose root is <{root}>, which is not TEI or any other format that is read",
                root=root,
            ),
            _AS_TEI,
        )
        return None if root.lower() in _ROOTS_WITH_LOADER else _BY_ROOT.get(root.lower(), other)
    if re.match(r'\[?\s*\{\s*"', text) and suffix not in BY_SUFFIX:
        if suffix == ".json" and (_JSON_WITH_LOADER.search(text) or _is_broken_json(head, text)):
            return None
        return FileType("JSON in a format that is not read", _AS_TABLE)
    if suffix in (".py", ".js", ".sh", ".rq", ".toml", ".cfg"):
        return FileType("a program or its settings", "Load the data files themselves.")
    return None


def _is_broken_json(head: bytes, text: str) -> bool:
    with suppress(ValueError, RecursionError):
        return len(head) < _HEAD_BYTES and json.loads(text) is None
    return True


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None


def _package_members(path: Path) -> set[str] | None:
    """The names in a zip file, with the end of the media type that it declares. None if damaged."""
    with (
        suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError),
        zipfile.ZipFile(path) as package,
    ):
        names = set(package.namelist())
        if "mimetype" in names:
            with package.open("mimetype") as file:
                declared = file.read(200).decode(errors="replace").strip()
            names.update(name for name in _BY_PACKAGE if declared.endswith(name))
        return names
    return None
