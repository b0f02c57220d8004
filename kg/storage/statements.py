"""Statement files: what a loader gave, as gzipped N-Quads with the line that each came from.

Terms are parted by tabs, which canonical terms never hold. A comment `#LINE` or `#LINE<tab>FILE`
gives the place of the statements after it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple, cast

from kg.storage.gzip_members import Member, members_of
from loaders.contract import Statements
from ontology.nodes import Node, Quad, Triple, is_literal

# Few enough for their text to stay in the processor's cache.
_TRIPLES_PER_BATCH = 1000


class Origin(NamedTuple):
    """Where in a source's files a statement comes from."""

    line: int | None
    #: Only for an included file.
    file: str | None


def serialise(groups: Iterable[Statements], graph: Node) -> Iterator[str]:
    """The text of a statement file, in pieces. Groups that name no graph go in `graph`."""
    return (as_text(batch, graph) for batch in batches(groups))


def batches(groups: Iterable[Statements]) -> Iterator[list[Statements]]:
    batch, size = [], 0
    for group in groups:
        batch.append(group)
        if (size := size + 1 + len(group.triples)) >= _TRIPLES_PER_BATCH:
            yield batch
            batch, size = [], 0
    yield batch


def as_text(groups: Iterable[Statements], graph: Node) -> str:
    pieces: list[str] = []
    for line, triples, own_graph, file in groups:
        place = f"#{line or ''}\t{' '.join(file.splitlines())}\n" if file else f"#{line or ''}\n"
        tail = f"\t{own_graph or graph}\t.\n"
        pieces += (place, tail.join(map("\t".join, triples)), tail) if triples else (place,)
    return "".join(pieces)


def read_chunks(path: Path) -> Iterator[bytes]:
    """The file as N-Quads, in whole lines."""
    return chunks_of(members_of(path))


def chunks_of(members: Iterable[Member]) -> Iterator[bytes]:
    begun: list[bytes] = []
    for member in members:
        for block in member.unpacked():
            if end := block.rfind(b"\n") + 1:
                yield b"".join((*begun, block[:end]))
                begun.clear()
            begun.append(block[end:])


def _fields_of(chunk: bytes) -> list[Node]:
    """Five for each statement: its four terms and the full stop."""
    lines = [line for line in chunk.decode().split("\n")[:-1] if line[0] != "#"]
    return cast(list[Node], "\t".join(lines).split("\t")) if lines else []


def triples_in(chunk: bytes) -> list[Triple]:
    fields = _fields_of(chunk)
    return list(zip(fields[::5], fields[1::5], fields[2::5], strict=True))


def quads_in(chunk: bytes) -> list[Quad]:
    fields = _fields_of(chunk)
    return list(zip(fields[::5], fields[1::5], fields[2::5], fields[3::5], strict=True))


def read_quads(path: Path) -> Iterator[Quad]:
    for chunk in read_chunks(path):
        yield from quads_in(chunk)


def read_selected(path: Path, predicates: Iterable[str]) -> Iterator[list[Triple]]:
    """In batches, the triples whose predicate begins with one of these. The rest cost little."""
    # By namespace, so that no long beginning is compared twice.
    names = defaultdict(list)
    for each in predicates:
        cut = max(each.rfind("/"), each.rfind("#")) + 1
        names[re.escape(each[:cut])].append(re.escape(each[cut:]))
    choices = "|".join(f"{space}(?:{'|'.join(ends)})" for space, ends in names.items())
    pattern = re.compile(f"\n(?!#)([^\t]++)\t((?:{choices})[^\t]*+)\t([^\t]++)")
    for chunk in read_chunks(path):
        yield pattern.findall(f"\n{chunk.decode()}")


def read_with_origins(path: Path) -> Iterator[tuple[Origin, Quad]]:
    origin = Origin(None, None)
    for chunk in read_chunks(path):
        for line in chunk[:-1].decode().split("\n"):
            if line[0] == "#":
                number, _, file = line[1:].partition("\t")
                origin = Origin(int(number) if number else None, file or None)
            else:
                yield origin, cast(Quad, tuple(line[:-2].split("\t")))


def read_groups(path: Path) -> Iterator[Statements]:
    runs = groupby(read_with_origins(path), key=lambda each: (each[0], each[1][3]))
    for (origin, graph), run in runs:
        while triples := [quad[:3] for _, quad in islice(run, _TRIPLES_PER_BATCH)]:
            yield Statements(origin.line, triples, graph, origin.file)


def as_groups(quads: Iterable[Quad]) -> Iterator[Statements]:
    return (Statements(None, ((s, p, o),), graph) for s, p, o, graph in quads)


def mover(old_bases: Collection[str], base: str) -> Callable[[Node], Node]:
    """A function that moves the IRIs under any of `old_bases` to `base`."""
    # Longest first, since one base may lie below another.
    prefixes = sorted({f"<{each}" for each in (*old_bases, base)}, key=len, reverse=True)

    def move(node: Node) -> Node:
        if node.startswith("<<( "):
            s, p, o = map(Node, node[4:-4].split(" ", 2))
            return Node(f"<<( {move(s)} {move(p)} {move(o)} )>>")
        if is_literal(node):
            text, marker, datatype = node.rpartition('"^^')
            typed = marker and node.endswith(">")
            return Node(f"{text}{marker}{move(Node(datatype))}") if typed else node
        prefix = next((each for each in prefixes if node.startswith(each)), None)
        return Node(f"<{base}{node.removeprefix(prefix)}") if prefix else node

    return move


def moved(groups: Iterable[Statements], move: Callable[[Node], Node]) -> Iterator[Statements]:
    for line, triples, graph, file in groups:
        triples = [(move(s), move(p), move(o)) for s, p, o in triples]
        yield Statements(line, triples, move(graph) if graph else None, file)
