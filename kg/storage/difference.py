"""What differs between two statement files, at a cost in memory that follows the difference.

Members that both files have are not compared. The rest are read side by side, and the hashes of
their lines cancel out, so only those of lines that changed or moved far are held.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from kg.storage.gzip_members import Member, members_of
from kg.storage.statements import chunks_of, quads_in
from ontology.nodes import Quad, datatype_of

# About 400 MB.
_MOST_HELD = 5_000_000
_COMMENT = ord("#")


class Difference(NamedTuple):
    removed: list[Quad]
    #: Read only when asked for. A quad that the new file repeats may come more than once.
    added: Iterator[Quad]


def compare(old: Path | None, new: Path | None, most_removed: int) -> Difference | None:
    """None if more than `most_removed` quads have gone, or if too much has moved to tell."""
    before, after = (members_of(path) if path else [] for path in (old, new))
    common = {each.sha256 for each in before} & {each.sha256 for each in after}
    shared = [each for each in after if each.sha256 in common]
    before, after = ([x for x in side if x.sha256 not in common] for side in (before, after))
    if not old:
        return Difference([], (quad for chunk in chunks_of(after) for quad in quads_in(chunk)))
    if not (unmatched := _unmatched(before, after, _MOST_HELD if new else most_removed)):
        return None
    gone, came = unmatched

    # A line may be repeated, in one file more often than in the other.
    _strike(after, gone)
    _strike(shared, gone, came)
    if len(gone) > most_removed:
        return None
    removed: dict[bytes, None] = {}
    for lines in _lines(before) if gone or came else ():
        came.difference_update(map(hash, lines))
        removed |= dict.fromkeys(line for line in lines if hash(line) in gone)
    quads = _as_quads(removed)
    return Difference(quads, _added(after, came, quads))


def _unmatched(
    before: list[Member], after: list[Member], most_held: int
) -> tuple[set[int], set[int]] | None:
    """The hashes of the lines of each side that found no partner on the other."""
    gone: set[int] = set()
    came: set[int] = set()
    sides = [(gone, came, _lines(before)), (came, gone, _lines(after))]
    while sides:
        # The side with fewer lines waiting has fallen behind.
        own, other, chunks = side = min(sides, key=lambda each: len(each[0]))
        if (lines := next(chunks, None)) is None:
            sides = [each for each in sides if each is not side]
            continue
        hashes = set(map(hash, lines))
        own |= hashes - other
        other -= hashes
        if len(gone) + len(came) > most_held:
            return None
    return gone, came


def _strike(members: list[Member], *candidates: set[int]) -> None:
    for lines in _lines(members) if any(candidates) else ():
        for each in candidates:
            each.difference_update(map(hash, lines) if each else ())


def _added(members: list[Member], came: set[int], removed: list[Quad]) -> Iterator[Quad]:
    # The store holds "01" and "1" as one number, so removing either spelling removes both. Only
    # RDF can state both, and that is one member.
    respelt = {f"{s}\t{p}".encode() for s, p, o, _ in removed if datatype_of(o)}
    for lines in _lines(members) if came or respelt else ():
        yield from _as_quads(
            line
            for line in lines
            if hash(line) in came or (respelt and line.rsplit(b"\t", 3)[0] in respelt)
        )


def _lines(members: Iterable[Member]) -> Iterator[list[bytes]]:
    for chunk in chunks_of(members):
        yield [line for line in chunk[:-1].split(b"\n") if line[0] != _COMMENT]


def _as_quads(lines: Iterable[bytes]) -> list[Quad]:
    return quads_in(b"\n".join([*lines, b""]))
