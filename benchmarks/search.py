"""Phrase search, for the total and the first 20 hits, beside ripgrep over the plain text.

Ripgrep has the easier task. Its file is already without punctuation and variant forms, it holds
no readings, labels or notes, and only the count is timed.
"""

import random
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeVar

from benchmarks.bench import Bench
from benchmarks.figures import Figure, agreed, at_least
from benchmarks.measuring import disk_mb, program
from kg import Site
from kg.search import DEFAULT_LIMIT
from kg.search.index import in_reading_order
from kg.workspace import Workspace
from loaders.variants import fold
from ontology.namespaces import tk
from ontology.nodes import value_of

T = TypeVar("T")

_LENGTHS = (1, 2, 3, 4, 6, 8, 20)
_PHRASES_PER_LENGTH = 15
# A hit is told from others in its text by so many letters after it.
_FOLLOWING = 4


class _Trial(NamedTuple):
    hits: int
    our_ms: float
    their_ms: float


class _PlainText:
    """A site's base texts in one file, one to a line, in the order in which hits come."""

    def __init__(self, site: Site, path: Path) -> None:
        revision = Workspace.open(site.path).revision()
        self.path = path
        self._sources = sorted(revision.sources, key=in_reading_order)
        with path.open("w", encoding="utf-8") as file:
            for name in self._sources:
                base_text = revision.asserted.value(
                    revision.minter.local("text", name), tk.baseText
                )
                assert base_text
                print(_letters(value_of(base_text)), file=file)

    def phrase(self, dice: random.Random, length: int) -> str:
        """From anywhere, so that what is often written is often sought."""
        while True:
            words = self._from(dice.randrange(self.path.stat().st_size), length)
            # Ripgrep does not count hits that overlap.
            overlaps = any(words.startswith(words[shift:]) for shift in range(1, len(words)))
            if len(words) == length and not overlaps:
                return words

    def total(self, phrase: str) -> int:
        return int(self._ripgrep(phrase, "--count-matches"))

    def first_hits(self, phrase: str) -> list[tuple[str | None, str]]:
        options = ("--only-matching", "--line-number", "--byte-offset")
        found = self._ripgrep(phrase, *options, f"--max-count={DEFAULT_LIMIT}")
        return [
            (self._sources[int(line) - 1], self._from(int(offset), len(phrase) + _FOLLOWING))
            for line, offset, _ in (row.split(":") for row in found.splitlines()[:DEFAULT_LIMIT])
        ]

    def _ripgrep(self, phrase: str, *options: str) -> str:
        command = [program("rg"), "--no-config", "--fixed-strings", *options, "--", phrase]
        done = subprocess.run([*command, self.path], capture_output=True, check=True)
        return done.stdout.decode()

    def _from(self, offset: int, length: int) -> str:
        with self.path.open("rb") as file:
            file.seek(offset)
            return file.read(4 * length + 3).decode(errors="ignore").partition("\n")[0][:length]


def run(bench: Bench) -> Iterator[Figure]:
    site, dice = Site(bench.site(bench.size.canon)), random.Random(0)
    count = 1 if bench.is_toy else _PHRASES_PER_LENGTH
    with bench.scratch() as folder:
        plain = _PlainText(site, folder / "plain.txt")
        opening, _ = _timed(site.search, plain.phrase(dice, 8))
        trials = {
            length: [_trial(site, plain, plain.phrase(dice, length)) for _ in range(count)]
            for length in _LENGTHS
        }
        plain_mb = plain.path.stat().st_size / 2**20

    everything = [trial for each in trials.values() for trial in each]
    yield _figure(f"Search {bench.size.canon}, median", everything)._replace(target=at_least(5))
    for length, each in trials.items():
        yield _figure(f"The same, phrases of length {length}", each)
    yield Figure("A process's first search, which opens the index", "ms", opening)
    index_mb = disk_mb(Workspace.open(site.path).revision().path / "search")
    yield Figure("The search index on disk", "MB", index_mb, "plain text", plain_mb)


def _trial(site: Site, plain: _PlainText, phrase: str) -> _Trial:
    our_ms, found = _timed(site.search, phrase)
    their_ms, total = _timed(plain.total, phrase)
    agreed(f"the total of {phrase}", found.scopes["text"], total)
    hits = [
        (hit.source, _letters(hit.match + hit.after)[: len(phrase) + _FOLLOWING])
        for hit in found.hits
        if hit.scope == "text"
    ]
    agreed(f"the first hits of {phrase}", hits, plain.first_hits(phrase))
    return _Trial(total, our_ms, their_ms)


def _figure(work: str, trials: list[_Trial]) -> Figure:
    hits, ours, theirs = map(median, zip(*trials, strict=True))
    notes = f"{ours:.1f} ms against {theirs:.1f}; {hits:,.0f} hits"
    return Figure(work, "searches/s", 1000 / ours, "ripgrep", 1000 / theirs, notes=notes)


def _letters(text: str) -> str:
    return fold(re.sub(r"\W+", "", text))


def _timed(search: Callable[[str], T], phrase: str) -> tuple[float, T]:
    started = time.perf_counter()
    found = search(phrase)
    return (time.perf_counter() - started) * 1000, found
