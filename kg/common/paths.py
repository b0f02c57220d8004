"""What naming a folder allows to be read."""

import os
from collections.abc import Iterator
from pathlib import Path


def entries_below(folder: Path, without: Path) -> Iterator[Path]:
    """All but folders and what is hidden or lies in `without`. No link is followed."""
    for path in () if lies_in(folder, without) else sorted(folder.iterdir()):
        if is_hidden(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from entries_below(path, without)
        else:
            yield path


def lies_in(path: Path, folder: Path) -> bool:
    return real(path).is_relative_to(real(folder))


def real(path: Path) -> Path:
    """Where symbolic links lead. `Path.resolve` would raise where they form a loop."""
    return Path(os.path.realpath(path))


def is_hidden(name: str) -> bool:
    """Hidden files and Office's lock files are nobody's data."""
    return name.startswith((".", "~$"))
