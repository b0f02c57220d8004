"""Which loader reads a file."""

from functools import cache
from importlib import import_module
from pathlib import Path

from loaders.contract import Loader
from loaders.text_files import unreadable

# Asked in this order, so the most particular come first: a table is a catalogue only if it is
# nothing else. Each module has a tuple `LOADERS`.
_MODULES = (
    *("tei", "corpus", "ocr", "iiif", "scans", "records", "rdf"),
    *("terms", "authorities", "claims", "catalogue"),
)

_HEAD_BYTES = 64 * 1024


@cache
def all_loaders() -> dict[str, Loader]:
    modules = (import_module(f"loaders.{name}") for name in _MODULES)
    return {loader.kind: loader for module in modules for loader in module.LOADERS}


def recognise(path: Path) -> Loader | None:
    """The loader that knows the file by its content."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None
    return next((each for each in all_loaders().values() if each.recognises(path, head)), None)


def by_suffix(path: Path) -> Loader | None:
    suffix = path.suffix.lower()
    return next((each for each in all_loaders().values() if suffix in each.suffixes), None)
