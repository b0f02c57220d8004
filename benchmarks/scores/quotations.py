"""How well quotations are found: `python -m benchmarks.scores.quotations [DIR]`.

DIR holds CBETA's P5a files. Without it, only the generated commentaries are measured.
"""

import random
import sys
import time
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from kg.quotations.quotes import Quote, quotes_between, ranges_of
from loaders.contract import Document, Report
from loaders.tei import TEI_LOADER
from loaders.variants import fold
from ontology.minting import Minter, TextRange
from ontology.namespaces import tk
from ontology.nodes import iri, value_of

# The quoted text, the quoting one, and what is known of the two.
_PAIRS = (
    ("T14n0475", "T38n1775", "commentary"),
    ("T08n0251", "T33n1710", "commentary"),
    ("T14n0475", "T09n0262", "unrelated"),
    ("T08n0251", "T33n1711", "commentary"),
    ("T08n0251", "T33n1712", "commentary"),
    ("T08n0251", "T33n1714", "commentary"),
    ("T09n0262", "T14n0475", "unrelated"),
    ("T09n0262", "T38n1775", "unrelated"),
    ("T14n0475", "T33n1710", "unrelated"),
)
# Where the sutra proper begins, after its prefaces.
_OPENINGS = {"T08n0251": "觀自在菩薩"}
_TEXT_CHARACTERS = 50_000


def offsets(ranges: Iterable[TextRange]) -> set[int]:
    return {offset for each in ranges for offset in range(each.start, each.end)}


def base_text(path: Path) -> str:
    document = Document(path, path.stem, Minter("https://example.org/"), path.parent)
    triples = (each for group in TEI_LOADER.read(document, Report(path)) for each in group.triples)
    return next(value_of(o) for _, p, o in triples if p == tk.baseText)


def quotes(source: str, other: str) -> list[Quote]:
    return list(quotes_between({iri("x:source"): source}, {iri("x:other"): other}))


def share_placed(folder: Path, source: str, other: str) -> tuple[float, float]:
    """The share of the source's letters that are reported as quoted, and of all its characters."""
    text, other_text = (base_text(folder / f"{name}.xml") for name in (source, other))
    placed = offsets(ranges_of(each)[0] for each in quotes(text, other_text))
    characters = range(text.rindex(_OPENINGS[source]) if source in _OPENINGS else 0, len(text))
    letters = {offset for offset in characters if text[offset].isalnum()}
    return len(placed & letters) / len(letters), len(placed & set(characters)) / len(characters)


def texts(dice: random.Random, count: int) -> Iterator[str]:
    """Unpunctuated, with words drawn by Zipf's law."""
    letters = [each for each in map(chr, range(0x4E00, 0x6E00)) if fold(each) == each]
    dice.shuffle(letters)
    by_rank = list(accumulate(1 / (rank + 8) for rank in range(len(letters))))
    words = [
        "".join(dice.choices(letters, cum_weights=by_rank, k=dice.choice((1, 2, 2, 2, 3, 4, 4, 8))))
        for _ in range(100_000)
    ]
    by_rank = list(accumulate(1 / (rank + 8) for rank in range(len(words))))
    for _ in range(count):
        drawn = dice.choices(words, cum_weights=by_rank, k=_TEXT_CHARACTERS // 2)
        yield "".join(drawn)[:_TEXT_CHARACTERS]


def commentary(dice: random.Random, source: str, prose: str) -> Iterator[tuple[str, int | None]]:
    """Each lemma with its offset, then a comment that repeats some of its words. No punctuation."""
    start = 0
    while start < len(source):
        lemma = source[start : start + dice.choice((2, 3, 4, 4, 6, 8, 12, 20, 40))]
        yield "".join(dice.choice(prose) if dice.random() < 0.03 else x for x in lemma), start
        at, word = dice.randrange(len(prose)), dice.randrange(len(lemma))
        yield (
            prose[at : at + dice.randint(4, 30)] + lemma[word : word + 2] + prose[at - 20 : at],
            None,
        )
        start += len(lemma)


def generated(characters: int) -> tuple[float, float, float]:
    """The shares of the lemmas' characters that are found and of the finds' that are in lemmas."""
    dice = random.Random(0)
    written = "".join(texts(dice, 1 + characters // 8_000))
    source, other, planted = written[:characters], [], set()
    length = 0
    for words, origin in commentary(dice, source, written[characters:]):
        planted |= set(range(length, length + len(words))) if origin is not None else set()
        other.append(words)
        length += len(words)
    start = time.process_time()
    found = quotes(source, "".join(other))
    seconds = time.process_time() - start
    reported = offsets(ranges_of(each)[1] for each in found)
    right = len(reported & planted)
    return right / len(planted), right / len(reported), seconds


def main(folder: Path | None) -> None:
    print("generated characters  recall  precision  CPU s")
    for characters in (10_000, 100_000):
        recall, precision, seconds = generated(characters)
        print(f"{characters:20,}  {recall:6.1%}  {precision:9.1%}  {seconds:5.1f}")
    if not folder:
        return
    print("quoted    quoting   relation    letters  characters")
    for source, other, relation in _PAIRS:
        letters, with_punctuation = share_placed(folder, source, other)
        print(f"{source}  {other}  {relation:10}  {letters:7.1%}  {with_punctuation:10.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
