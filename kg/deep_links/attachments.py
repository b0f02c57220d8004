"""Which canvases an attachment covers, and which images there are of a work, fascicle or line."""

from collections.abc import Iterable
from typing import NamedTuple

from kg.deep_links.canvases import contents_of, manifests_named, sequence_of
from kg.storage.properties import properties, text_in
from kg.storage.revision import Snapshot
from kg.texts import outline_of, resolve_all
from loaders.iiif.canvases import address_key
from loaders.iiif.tables import fascicle_key
from ontology.minting import TextRange
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, literal, value_of

_FASCICLES = frozenset(("juan", "fascicle", "volume", "vol", "巻", "卷"))
# From a thing to those that are narrower: images of these are images of it.
_NARROWER = (tk.realises, tk.textOf, tk.embodies, tk.exemplifies, tk.witnessOf)


class Attached(NamedTuple):
    manifest: Node
    canvases: list[Node]


def attached(snapshot: Snapshot, attachment: Node) -> list[Attached]:
    """Different files may share one address, so it may be part of several manifests."""
    said = properties(snapshot.asserted, attachment)
    if not (name := text_in(said, tk.namesManifest)):
        return []
    first, last = text_in(said, tk.firstCanvas), text_in(said, tk.lastCanvas)
    found = []
    for manifest in manifests_named(snapshot, name):
        sequence = sequence_of(snapshot, manifest)
        starts = _places(snapshot, manifest, sequence, first) if first else [0]
        ends = _places(snapshot, manifest, sequence, last) if last else [len(sequence) - 1]
        if not last and len(starts) > 1:
            ends = starts
        if starts and ends and (run := sequence[starts[0] : ends[-1] + 1]):
            found.append(Attached(manifest, [canvas for canvas, _ in run]))
    return found


def _places(
    snapshot: Snapshot, manifest: Node, sequence: list[tuple[Node, list[str]]], written: str
) -> list[int]:
    """A number is a position, never a label, unless it is in quotation marks."""
    if written.isdecimal():
        return [int(written) - 1] if len(written) < 9 and 0 < int(written) <= len(sequence) else []
    graph, key, label = (
        snapshot.asserted,
        address_key(written, snapshot.base),
        written.strip('"“”「」'),
    )
    for place, (canvas, labels) in enumerate(sequence):
        if label in labels or address_key(value_of(canvas), snapshot.base) == key:
            return [place]
    for entry in contents_of(snapshot, manifest):
        if label in map(value_of, graph.objects(entry, rdfs.label)):
            held = {
                x
                for y in (entry, *contents_of(snapshot, entry))
                for x in graph.objects(y, tk.hasCanvas)
            }
            places = [place for place, (canvas, _) in enumerate(sequence) if canvas in held]
            return places[:1] + places[-1:]
    return []


def siglum_of(snapshot: Snapshot, canvas: Node) -> str | None:
    graph = snapshot.stated
    sigla = (graph.value(each, tk.siglum) for each in graph.subjects(tk.hasCanvas, canvas))
    return next(map(value_of, filter(None, sigla)), None)


def narrower_things(snapshot: Snapshot, thing: Node) -> list[Node]:
    """A work with its expressions, texts, editions and copies."""
    joins = snapshot.substitution
    things = dict.fromkeys(joins.members(joins.head(thing)))
    for predicate in _NARROWER:
        things.update(
            dict.fromkeys(x for y in list(things) for x in snapshot.stated.subjects(predicate, y))
        )
    return list(things)


def attachments_of(snapshot: Snapshot, thing: Node, fascicle: str | None = None) -> list[Node]:
    """Those of a work, text or copy. One that names no fascicle may hold any."""
    found = _reproducing(snapshot, [*narrower_things(snapshot, thing), *_wider(snapshot, thing)])
    return [
        x for x in found if not fascicle or _has_fascicle(snapshot, x, {fascicle_key(fascicle)})
    ]


def attachments_at(snapshot: Snapshot, at: TextRange) -> list[Node]:
    """Those whose images should show these characters."""
    graph, fascicles = snapshot.asserted, set(fascicles_at(snapshot, at))
    found = []
    for each in attachments_of(snapshot, at.text):
        if lines := graph.value(each, tk.textReference):
            spans = (target.range for target in resolve_all(snapshot, value_of(lines)))
            is_there = any(
                x.text == at.text and x.start <= at.end and at.start < x.end for x in spans
            )
        else:
            is_there = not fascicles or _has_fascicle(snapshot, each, fascicles)
        if is_there:
            found.append(each)
    return found


def fascicles_at(snapshot: Snapshot, at: TextRange) -> dict[str, TextRange]:
    """The fascicles that a range touches, by their numbers."""
    outline, graph = outline_of(snapshot, at.text), snapshot.asserted
    return {
        fascicle_key(part.number): at._replace(start=part.start, end=part.end)
        for part in (outline.passages(at.start, at.end) if outline else ())
        if part.number and value_of(graph.value(part.node, tk.kind) or literal("")) in _FASCICLES
    }


def _wider(snapshot: Snapshot, thing: Node) -> list[Node]:
    """For a text or an expression, what it gives: images of that are images of it."""
    graph = snapshot.stated
    expressions = graph.objects(thing, tk.textOf)
    works = [work for each in (thing, *expressions) for work in graph.objects(each, tk.realises)]
    heads = map(snapshot.substitution.head, works)
    return [*graph.objects(thing, tk.transcribes), *expressions, *works, *heads]


def _reproducing(snapshot: Snapshot, things: Iterable[Node]) -> list[Node]:
    return sorted({x for thing in things for x in snapshot.asserted.subjects(tk.reproduces, thing)})


def _has_fascicle(snapshot: Snapshot, attachment: Node, wanted: set[str]) -> bool:
    stated = set(map(value_of, snapshot.asserted.objects(attachment, tk.fascicle)))
    return not stated or not stated.isdisjoint(wanted)
