"""Runs stages over blocks of rows, and after a change only over the blocks that it touches.

Rows that share a key, however indirectly, are one block. What a stage gives for a block depends on
that block alone. So a change is exact if each touched block's old output is taken back and its new
output is passed on, whatever the order in which rows came.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol


class Row(Hashable, Protocol):
    @property
    def keys(self) -> Sequence[str]: ...


#: Under a block's first key its rows, and under each of its other keys the first.
Entry = list[Any] | str


class Memory(Protocol):
    """Where the blocks are kept between changes."""

    def read(self, stage: str, keys: Iterable[str]) -> dict[str, Entry]: ...

    def write(self, stage: str, entries: Iterable[tuple[str, Entry | None]]) -> None: ...


class Stage(NamedTuple):
    name: str
    #: The types of row that it takes.
    takes: tuple[type, ...]
    #: Given a block, in any order, gives rows for later stages and results.
    resolve: Callable[[list[Any]], Iterable[Hashable]]


class Change:
    """The rows of each type that go and come. One may be there several times."""

    def __init__(self, gone: Iterable[Hashable] = (), come: Iterable[Hashable] = ()) -> None:
        self._gone: defaultdict[type, list[Any]] = defaultdict(list)
        self._come: defaultdict[type, list[Any]] = defaultdict(list)
        self.extend(gone, come)

    def extend(self, gone: Iterable[Hashable], come: Iterable[Hashable]) -> None:
        for rows, by_type in ((gone, self._gone), (come, self._come)):
            for row in rows:
                by_type[type(row)].append(row)

    def net(self, *types: type) -> tuple[list[Any], list[Any]]:
        """What goes and what comes, without what does both."""
        gone: list[Any] = []
        come: list[Any] = []
        for each in types:
            if self._gone[each] and self._come[each]:
                before, after = Counter(self._gone[each]), Counter(self._come[each])
                self._gone[each] = list((before - after).elements())
                self._come[each] = list((after - before).elements())
            gone += self._gone[each]
            come += self._come[each]
        return gone, come


def run(stages: Iterable[Stage], change: Change, memory: Memory | None = None) -> None:
    """Extend the change with all that follows from it. With no memory, nothing came before."""
    for stage in stages:
        gone, come = change.net(*stage.takes)
        old = _recall(memory, stage.name, gone + come) if memory is not None else []
        kept = [row for block in old for row in block]
        if gone:
            kept = list((Counter(kept) - Counter(gone)).elements())
        new, firsts = _partition(kept + come)
        change.extend(
            (output for block in old for output in stage.resolve(block)),
            (output for block in new.values() for output in stage.resolve(block)),
        )
        if memory is not None and (old or new):
            unused = dict.fromkeys(key for row in gone for key in row.keys)
            memory.write(stage.name, {**unused, **firsts, **new}.items())


def _recall(memory: Memory, stage: str, rows: list[Row]) -> list[list[Row]]:
    entries = memory.read(stage, (key for row in rows for key in row.keys))
    firsts = {each for each in entries.values() if isinstance(each, str)}
    entries |= memory.read(stage, firsts - entries.keys())
    return [each for each in entries.values() if isinstance(each, list)]


def _partition(rows: list[Row]) -> tuple[dict[str, list[Row]], dict[str, str]]:
    """The blocks by their first keys, and the first key for each of the other keys."""
    above: dict[str, str] = {}

    def top(key: str) -> str:
        while key in above:
            above[key] = key = above.get(above[key], above[key])
        return key

    own = []
    for row in rows:
        key, *others = row.keys
        own.append(key)
        if others:
            key = top(key)
            for other in map(top, others):
                if other != key:
                    above[key] = key = other
    blocks: defaultdict[str, list[Row]] = defaultdict(list)
    for key, row in zip(own, rows, strict=True):
        blocks[top(key)].append(row)
    return dict(blocks), {key: top(key) for key in above}
