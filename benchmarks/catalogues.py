"""How peak memory grows with the rows of a catalogue.

    python benchmarks/catalogues.py [--site] ROWS...

Each size is read in a fresh process: by the loader alone, or with --site into a new site.
"""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from kg import Site
from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter

BASE = "https://example.org/"


def measure(rows: int, into_site: bool) -> tuple[int, int]:
    """The statements made, and the peak memory in MB, for rows that share no key, title or name."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "books.csv")
        with path.open("w", encoding="utf-8") as file:
            file.write("id,書名,著者,注記\n")
            for n in range(rows):
                name = "".join(chr(0x4E00 + digit) for digit in divmod(n, 1000))
                note = "" if n % 50 else f"文政三年{name}斎序。"
                file.write(f"{n},見本{n},{name}斎,{note}\n")
        if into_site:
            statements = (
                Site.create(Path(folder, "site"), base=BASE).load(path).sources[0].statements
            )
        else:
            document = Document(path, "books", Minter(BASE), path.parent)
            groups = registry.all_loaders()["catalogue"].read(document, Report(path))
            statements = sum(len(group.triples) for group in groups)
    return statements, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="+")
    parser.add_argument("--site", action="store_true")
    arguments = parser.parse_args()
    for rows in arguments.rows:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            statements, peak = pool.submit(measure, rows, arguments.site).result()
        print(f"{rows:>10,} rows {statements:>12,} statements {peak:>6,} MB", flush=True)


if __name__ == "__main__":
    main()
