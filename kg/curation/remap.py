"""Moves links when a library renames its canvases or replaces its scans.

A link is never rewritten, as it may come from a file. A move is curated data, which the linking
rule applies for as long as the link keeps the target that it had.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from kg.accounts import OPERATOR
from kg.curation.edits import editing
from kg.deep_links.canvas_matches import CLUES, Match, match_canvases
from kg.deep_links.targets import Drawn, Move, drawn_regions, image_size, links_made_on
from kg.deep_links.versions import Aim, Version, ages_of, versions_of
from kg.errors import InvalidError, NotFoundError
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.storage.properties import properties
from kg.storage.revision import Snapshot
from kg.workspace import Workspace
from loaders.iiif.canvases import Canvas, address_key, canvas_keys
from loaders.iiif.shapes import Transform
from ontology.minting import digest
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, literal, value_of


@dataclass(frozen=True)
class Instructions:
    """What a curator knows that the manifests do not show. Canvases go by position or IRI."""

    pairs: Mapping[str, str] = field(default_factory=dict)
    clues: Sequence[str] = ()
    only: Collection[str] = ()
    #: In place of scaling from the old size to the new.
    transform: Transform | None = None
    #: Whether links that came after the new manifest were also made on the old.
    late_links: bool = False


@dataclass
class Step:
    """What becomes of the links on one canvas."""

    old: Canvas
    position: int
    match: Match | None
    transform: Transform
    aims: list[Aim] = field(default_factory=list)
    #: How many of their regions would fall off the new canvas.
    outside: int = 0

    @property
    def links(self) -> int:
        return len({link for link, _ in self.aims})

    @property
    def is_distorted(self) -> bool:
        """Scaling each way by another factor suggests a scan that was cropped differently."""
        return abs(self.transform.scale_x / self.transform.scale_y - 1) > 0.01

    def move(self, revision: int, node: Node) -> Move:
        if not self.match:
            return Move(revision, node, None)
        new = self.match.canvas
        return Move(revision, node, new.node, self.transform, self.old.size, new.size)


@dataclass(frozen=True)
class Remapping:
    steps: list[Step]
    #: None until it is applied, or if it changed nothing.
    change: Change | None = None


def remap(
    site: Workspace, old: str, new: str | None, instructions: Instructions, *, apply: bool
) -> Remapping:
    """Match the canvases that the source `old` has had to those of `new`, by default itself."""
    if not apply:
        return Remapping(
            _Planner(site.revision(), site.folder, old, new or old, instructions).steps()
        )
    with editing(site, OPERATOR, f"remap {old}" + (f" to {new}" if new else "")) as edit:
        revision = edit.revision
        steps = _Planner(revision, site.folder, old, new or old, instructions).steps()
        for step in steps:
            if step.match or not all(revision.stated.has(x, tk.unplaced) for x, _ in step.aims):
                edit.add(revision.minter.graph("moves"), _triples(revision, step))
    return Remapping(steps, edit.change)


class _Planner:
    def __init__(
        self, snapshot: Snapshot, folder: SiteFolder, old: str, new: str, instructions: Instructions
    ) -> None:
        self._snapshot, self._folder, self._instructions = snapshot, folder, instructions
        if unknown := set(instructions.clues) - set(CLUES):
            raise InvalidError(
                "{word!r} is no clue. Choose from: {names}.",
                word=min(unknown),
                names=", ".join(CLUES),
            )
        self._new = versions_of(snapshot, folder, snapshot.source(new).name)[-1]
        self._old = versions_of(snapshot, folder, old)
        if not self._old:
            raise NotFoundError(f"The site never held a source {old!r}. `tenseki log` shows all.")
        if old == new and len(self._old) > 1:
            self._old.pop()
        elif old == new and not (instructions.transform or instructions.pairs):
            raise InvalidError(
                f"The canvases of {old} have never changed. Load the new manifest in its place, "
                "or load it under another name and give that too."
            )
        elif old == new:
            # The library changed its images, and nothing in its manifest.
            self._new = self._new._replace(since=snapshot.header.number + 1)
        for name, version in ((old, self._old[-1]), (new, self._new)):
            if not version.canvases:
                raise InvalidError(f"The source {name} has no canvases. Name a manifest.")
        self._own = {x.node for version in (*self._old, self._new) for x in version.canvases}
        self._places = list(map(self._index, self._old))
        self._matches = [self._match(each) for each in self._old]
        self._current = {self._key(each.node): each for each in self._new.canvases}
        self._current |= {key: self._new.canvases[n] for key, n in self._files(self._new).items()}
        last = self._old[-1]
        self._only = {last.canvases[self._find(last, each)].node for each in instructions.only}

    def steps(self) -> list[Step]:
        drawn, is_late = self._drawn(), self._instructions.late_links
        ages = {} if is_late else ages_of(self._snapshot, self._folder, drawn, self._old[0].since)
        steps: dict[tuple[int, int, str], Step] = {}
        for aim, each in sorted(drawn.items()):
            age = max(each.moved_in, ages.get(aim, 0))
            if (place := self._place(each, age)) and (step := self._step(each, age, *place)):
                step = steps.setdefault((*place, str(step.old.size)), step)
                step.aims.append(aim)
                step.outside += _falls_off(each, step)
        return [step for _, step in sorted(steps.items())]

    def _step(self, drawn: Drawn, age: int, version: int, index: int) -> Step | None:
        """None if the region is right where it is, or is not asked about."""
        old, match = self._old[version].canvases[index], self._matches[version].get(index)
        namesake = next(filter(None, map(self._current.get, self._keys(drawn))), None)
        has_new_size = namesake and drawn.size and drawn.size == namesake.size != old.size
        if has_new_size or (namesake and age >= self._new.since and not drawn.is_stranded):
            return None
        if self._only and old.node not in self._only:
            return None
        old, new = replace(old, size=old.size or drawn.size), match.canvas if match else None
        transform = self._instructions.transform or Transform.between(
            old.size, new.size if new else None
        )
        pixels = image_size(self._snapshot, drawn, old)
        is_still = transform == Transform() and not drawn.is_stranded
        if (
            new
            and new is namesake
            and is_still
            and pixels == image_size(self._snapshot, drawn, new)
        ):
            return None
        if pixels:
            old, transform = replace(old, size=pixels), transform.from_size(pixels, old.size)
        return Step(old, index + 1, match, transform)

    def _key(self, node: Node) -> str:
        return address_key(value_of(node), self._snapshot.base)

    def _keys(self, drawn: Drawn) -> list[str]:
        canvas, graph = drawn.region.canvas, self._snapshot.asserted
        return [self._key(canvas), *map(value_of, graph.objects(canvas, tk.canvasKey))]

    def _index(self, version: Version) -> dict[str, int]:
        return self._files(version) | {
            key: n
            for n, each in reversed(list(enumerate(version.canvases)))
            for key in canvas_keys(each, self._snapshot.base)
        }

    def _files(self, version: Version) -> dict[str, int]:
        """The places of its scans by their names, but for names that another manifest has too."""
        graph = self._snapshot.asserted
        places = {each.node: n for n, each in enumerate(version.canvases)}
        return {
            key: places[canvas]
            for key, canvas in version.files.items()
            if not any(
                each not in self._own and graph.has(None, tk.hasCanvas, each)
                for each in graph.subjects(tk.canvasKey, literal(key))
            )
        }

    def _drawn(self) -> dict[Aim, Drawn]:
        snapshot, graph = self._snapshot, self._snapshot.asserted
        canvases = {each.node for version in self._old for each in version.canvases}
        keys = {literal(key) for places in self._places for key in places}
        canvases.update(each for key in keys for each in graph.subjects(tk.canvasKey, key))
        return {
            (link, target): each
            for link in {link for canvas in canvases for link in links_made_on(snapshot, canvas)}
            for target, each in drawn_regions(snapshot, link, properties(graph, link)).items()
        }

    def _place(self, drawn: Drawn, age: int) -> tuple[int, int] | None:
        """The version on which a region was measured, and its canvas's index there."""
        for key in self._keys(drawn):
            if holding := [n for n, places in enumerate(self._places) if key in places]:
                then = [
                    n for n in holding if self._old[n].since <= age or self._instructions.late_links
                ]
                version = then[-1] if then else holding[0]
                return version, self._places[version][key]
        return None

    def _match(self, old: Version) -> dict[int, Match]:
        pairs = self._instructions.pairs.items() if old is self._old[-1] else ()
        given = {self._find(old, one): self._find(self._new, other) for one, other in pairs}
        return match_canvases(old.canvases, self._new.canvases, given, self._instructions.clues)

    def _find(self, version: Version, written: str) -> int:
        for index, canvas in enumerate(version.canvases):
            if written == str(index + 1) or self._key(canvas.node) == address_key(
                written, self._snapshot.base
            ):
                return index
        count = len(version.canvases)
        raise InvalidError(
            f"There is no canvas {written}. Give its IRI, or its position from 1 to {count}."
        )


def _falls_off(drawn: Drawn, step: Step) -> bool:
    frame = step.match and step.match.canvas.frame
    shape = drawn.moved(step.move(0, step.old.node)).region.shape
    return bool(frame and not shape.percent and not shape.rounded().overlaps(frame))


def _triples(snapshot: Snapshot, step: Step) -> Iterator[Triple]:
    number = snapshot.header.number + 1
    key = digest(value_of(step.old.node), str(step.old.size), str(step.position))
    move = step.move(number, snapshot.minter.shared("move", str(number), key))
    node = move.node
    yield node, rdf.type, tk.Move
    yield node, rdfs.label, literal(f"canvas {step.position}, in revision {number}")
    yield node, tk.order, integer(number)
    yield node, tk.movedFrom, step.old.node
    if move.destination:
        yield node, tk.movedTo, move.destination
        written = {
            tk.transform: move.transform,
            tk.sizeBefore: move.before,
            tk.sizeAfter: move.after,
        }
        yield from ((node, p, literal(str(value))) for p, value in written.items() if value)
    for link, target in step.aims:
        yield node, tk.moves, link
        yield node, tk.movesTarget, target
