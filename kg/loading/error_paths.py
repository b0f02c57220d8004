"""Messages name a file as its user knows it, and not by the place of a temporary copy."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from kg.errors import InputError
from loaders.errors import InputWarning

#: For each temporary file or folder, what stands for it: a path, or the URL of a download.
Places = Mapping[Path, Path] | Mapping[Path, str]


@contextmanager
def relocating(places: Places) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        file = known_as(error.file, places)
        raise InputError(file, error.line, error.cause, error.remedy) from None


def relocated(warning: InputWarning, places: Places) -> InputWarning:
    return replace(warning, file=known_as(warning.file, places))


def known_as(file: str, places: Places) -> str:
    path = Path(file)
    for copy in (path, *path.parents):
        if original := places.get(copy):
            below = path.relative_to(copy)
            if isinstance(original, Path):
                return str(original / below)
            return original if copy == path else f"{original}/{below}"
    return file
