"""Text ranges, which are computed from their URIs and never need to be stored."""

import gzip
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.storage.statements import read_selected
from ontology.minting import TextRange, digest, text_version
from ontology.namespaces import tk
from ontology.nodes import Node, is_iri, is_literal, value_of

# Characters of context to the left and right, tried in this order.
_CONTEXTS = ((64, 64), (16, 16), (32, 0), (0, 32), (4, 4), (8, 0), (0, 8), (0, 0))
# Fewer characters than this, context included, could match by chance.
_MIN_EVIDENCE = 8


@dataclass(frozen=True)
class Quotation:
    """The words of a range, and where they stand in the text as it is now."""

    words: str
    #: None if the text has been corrected and the words cannot be found again for certain.
    current: TextRange | None


def keep_version(draft: Snapshot, text: Node, base_text: str) -> None:
    """Keep this version of a text for ever, so that ranges in it can always be read."""
    key = _key(draft, text, text_version(base_text))
    draft.files.keep_zipped([base_text], key)


def read_version(snapshot: Snapshot, text: Node, version: str) -> str | None:
    """The base text in any version that the site has held."""
    path = snapshot.files.path(_key(snapshot, text, version))
    return _unzipped(path) if path.exists() else None


def current_version(snapshot: Snapshot, text: Node) -> str | None:
    version = snapshot.asserted.value(text, tk.version)
    return value_of(version) if version else None


def base_texts(snapshot: Snapshot, source: Source) -> list[tuple[Node, str]]:
    """Each text of a source with its words, in the file's order."""
    batches = read_selected(snapshot.files.path(source.statement_file), [tk.baseText])
    stated = (triple for batch in batches for triple in batch)
    return [(s, value_of(o)) for s, _, o in stated if is_iri(s) and is_literal(o)]


def quotation(snapshot: Snapshot, cited: TextRange) -> Quotation | None:
    """What a range says, or None if it lies in no text of the site."""
    version = current_version(snapshot, cited.text)
    then = read_version(snapshot, cited.text, cited.version)
    if not version or then is None or cited.end > len(then):
        return None
    words = then[cited.start : cited.end]
    if version == cited.version:
        return Quotation(words, cited)
    start = find_again(then, read_version(snapshot, cited.text, version) or "", *cited[2:])
    if start is None:
        return Quotation(words, None)
    return Quotation(words, TextRange(cited.text, version, start, start + len(words)))


def find_again(old: str, new: str, start: int, end: int) -> int | None:
    """Where `old[start:end]` starts in `new`. None unless its context leaves no doubt."""
    shift = len(new) - len(old)
    # With all that stands on one side unchanged, these are the same words however common.
    places = {start} if new.startswith(old[: end + 1]) else set()
    places |= {start + shift} if start and new.endswith(old[start - 1 :]) else set()
    if len(places) == 1:
        return places.pop()
    for left, right in _CONTEXTS:
        begin = max(0, start - left)
        pattern = old[begin : end + right]
        if len(pattern) >= _MIN_EVIDENCE and _only_place(old, pattern) is not None:
            place = _only_place(new, pattern)
            if place is not None:
                return place + start - begin
    return None


def _only_place(text: str, pattern: str) -> int | None:
    first = text.find(pattern)
    return first if first >= 0 and text.find(pattern, first + 1) < 0 else None


def _key(snapshot: Snapshot, text: Node, version: str) -> str:
    # Without the base, so that the key outlives a rebase.
    return f"{digest(value_of(text).removeprefix(snapshot.base), version, length=40)}.txt.gz"


@lru_cache(maxsize=32)
def _unzipped(path: Path) -> str:
    return gzip.decompress(path.read_bytes()).decode()
