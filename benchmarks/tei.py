"""Reading TEI beside storing it, over a generated edition: `python -m benchmarks.tei [MILLIONS]`.

The edition is shaped like CBETA's: lines of 17 characters, a paragraph every 8 lines, and an
entry with its note every 6. Times are of CPU, so that other work on the machine matters less.
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from kg.storage.store import DEFAULT, Store
from loaders.contract import Document, Report
from loaders.tei import TEI_LOADER
from ontology.minting import Minter

_LINE_CHARACTERS = 17
_LETTERS = [chr(code) for code in range(0x4E00, 0x5E00)]


def edition(characters: int) -> Iterator[str]:
    dice = random.Random(0)
    yield '<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="T01n0001"><text><body><p>'
    for line in range(characters // _LINE_CHARACTERS):
        words = "".join(dice.choices(_LETTERS, k=_LINE_CHARACTERS))
        number = f"{line // 87 + 1:04}{'abc'[line // 29 % 3]}{line % 29 + 1:02}"
        yield f'\n<lb n="{number}" ed="T"/>{words[:-1]}'
        if line % 6:
            yield words[-1]
        else:
            yield f'<note place="foot">{words[-1]}＝{words[0]}【三】</note>'
            yield f'<app><lem wit="【大】">{words[-1]}</lem>'
            yield f'<rdg wit="【宋】【元】">{words[0]}</rdg></app>'
        if line % 8 == 7:
            yield f'</p><p xml:id="p{number}">'
    yield "</p></body></text></TEI>"


def measure(characters: int, folder: Path) -> str:
    path, minter = folder / "edition.xml", Minter("https://example.org/")
    path.write_text("".join(edition(characters)), encoding="utf-8")
    start = time.process_time()
    groups = TEI_LOADER.read(Document(path, "edition", minter, folder), Report(path))
    triples = [triple for group in groups for triple in group.triples]
    read = time.process_time()
    store = Store(folder / "store", writable=True)
    # A site holds each triple in its source's graph and in the default one.
    graphs = (minter.source("edition"), DEFAULT)
    store.add((*each, graph) for each in triples for graph in graphs)
    reading, storing = read - start, time.process_time() - read
    store.close()
    each = reading / len(triples) * 1e6
    return f"{characters:>10,} {len(triples):>9,} {each:>14.1f} {reading / storing:>17.2f}"


def main() -> None:
    most = int(float(sys.argv[1] if len(sys.argv) > 1 else 1) * 1e6)
    print("characters   triples  µs per triple  reading : storing")
    for characters in (most // 10, most):
        with TemporaryDirectory() as folder:
            print(measure(characters, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
