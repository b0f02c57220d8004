"""The inputs and sites that the benchmarks of one run share."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.inputs.canon import write_canon
from benchmarks.inputs.catalogue import write_catalogue
from benchmarks.measuring import TENSEKI, Cost, run
from kg import Site

BASE = "https://example.org/"


class Size(NamedTuple):
    rows: int = 0
    characters: int = 0

    @property
    def tenth(self) -> "Size":
        return Size(self.rows // 10, self.characters // 10)

    @property
    def catalogue(self) -> "Size":
        return Size(rows=self.rows)

    @property
    def canon(self) -> "Size":
        return Size(characters=self.characters)

    @property
    def inputs(self) -> list["Size"]:
        return [each for each in (self.catalogue, self.canon) if any(each)]

    def __str__(self) -> str:
        return " and ".join(f"{count:,} {name}" for name, count in self._asdict().items() if count)


SIZES = {
    "toy": Size(60, 10_000),
    "standard": Size(100_000, 10_000_000),
    "full": Size(1_000_000, 100_000_000),
}


class Bench:
    """Makes each input and site once, in `folder`, where a later run may find it again."""

    def __init__(self, folder: Path, size: Size) -> None:
        self.size = size
        #: Then only the answers count, so a benchmark repeats nothing.
        self.is_toy = size == SIZES["toy"]
        self._folder = folder
        self._loads: dict[Size, Cost] = {}

    def catalogue(self, rows: int, seed: int = 0) -> Path:
        name = f"catalogue-{rows}-{seed}"
        folder = self._made(name, lambda x: write_catalogue(x / "books.csv", rows, seed))
        return folder / "books.csv"

    def canon(self, characters: int) -> Path:
        return self._made(f"canon-{characters}", lambda folder: write_canon(folder, characters))

    def site(self, size: Size) -> Path:
        """A site of the catalogue, the canon or both. To change one, take a `copy`."""
        return self._made(_site_name(size), lambda folder: self._load(folder, size))

    def first_load(self, size: Size) -> Cost:
        """What the site of one input cost, in this run."""
        if size not in self._loads:
            shutil.rmtree(self._folder / _site_name(size), ignore_errors=True)
            self.site(size)
        return self._loads[size]

    @staticmethod
    def records_in(site: Path) -> int:
        (row,) = Site(site).query("SELECT (COUNT(*) AS ?n) { ?x a tk:Record }")
        return int(row["n"].value)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with TemporaryDirectory(dir=self._folder) as folder:
            yield Path(folder)

    @contextmanager
    def copy(self, site: Path) -> Iterator[Path]:
        with self.scratch() as folder:
            _copy_site(site, folder)
            yield folder

    def _load(self, site: Path, size: Size) -> None:
        if size.rows and size.characters:
            _copy_site(self.site(size.catalogue), site)
        else:
            Site.create(site, base=BASE)
        file = self.canon(size.characters) if size.characters else self.catalogue(size.rows)
        self._loads[size] = run([*TENSEKI, "load", "--site", site, file])

    def _made(self, name: str, make: Callable[[Path], object]) -> Path:
        folder, partial = self._folder / name, self._folder / f"{name}.part"
        if not folder.exists():
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            make(partial)
            partial.rename(folder)
        return folder


def _site_name(size: Size) -> str:
    return f"site-{size.rows}-{size.characters}"


def _copy_site(site: Path, copy: Path) -> None:
    def link_or_copy(original: str, target: str) -> None:
        # The store's tables are nearly all of a site, and never change.
        (os.link if original.endswith(".sst") else shutil.copy2)(original, target)

    shutil.copytree(site, copy, copy_function=link_or_copy, dirs_exist_ok=True)
