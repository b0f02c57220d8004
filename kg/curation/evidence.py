"""What a curator must see to judge a claim or a link: its words in their place, and its images."""

from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import NamedTuple

from kg.claims.references import extent_of
from kg.claims.triples import SIDES, ends
from kg.deep_links.queries import placed_regions, siglum_of_link
from kg.deep_links.serialisation import manifest_of, region_json
from kg.judgements.status import Step, history, text_of, version_of
from kg.storage.revision import Snapshot
from kg.texts import outline_of, ranges
from kg.texts.folding import SKIPPED, SPACE, Folding, installed_variants
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, is_iri

_CONTEXT = 30
_MOST_WORDS = 300
_MOST_ENDS = 4
_CROP_WIDTH = 480


@dataclass(frozen=True)
class Passage:
    range: Node
    text: Node
    language: str | None
    citation: str | None
    before: str
    #: Runs of its characters, each with whether the other side lacks it.
    words: tuple[tuple[str, bool], ...]
    after: str
    #: Whether the words go on beyond what is given.
    is_cut: bool


class Image(NamedTuple):
    url: str | None
    canvas: Node
    manifest: Node | None
    attribution: list[Node]
    #: Whether it is a column, to be compared with vertical text.
    is_upright: bool


@dataclass(frozen=True)
class Evidence:
    node: Node
    version: str
    #: A claim's relation, or a link's kind.
    relation: Node | None
    #: A claim's subjects and objects; a link's characters and nothing. Works are mere nodes.
    sides: tuple[list[Passage | Node], list[Passage | Node]]
    images: list[Image]
    transcription: str | None
    siglum: str | None
    holders: list[Node]
    grounds: list[Node]
    certainty: Node | None
    score: str | None
    unplaced: list[Node]
    #: The claims that it answers and that answer it, by the name of the relation.
    answers: dict[str, list[Node]]
    history: list[Step]


def evidence_of(snapshot: Snapshot, node: Node) -> Evidence:
    graph = snapshot.default
    is_link = graph.has(node, rdf.type, tk.DeepLink)
    if is_link:
        named = [graph.objects(node, tk.range), []]
    else:
        named = [ends(snapshot, node, x) or graph.objects(node, x.given) for x in SIDES]
    left, right = ([_passage(snapshot, x) or x for x in side[:_MOST_ENDS]] for side in named)
    relation = graph.value(node, tk.linkKind if is_link else tk.relation)
    if relation == tk.quotes and left and right:
        one, other = left[0], right[0]
        if isinstance(one, Passage) and isinstance(other, Passage):
            left[0], right[0] = _collated(one, other)
    answers = {
        "supports": graph.objects(node, tk.supports),
        "disputes": graph.objects(node, tk.disputes),
        "supported": graph.subjects(tk.supports, node),
        "disputed": graph.subjects(tk.disputes, node),
    }
    return Evidence(
        node=node,
        version=version_of(snapshot, node),
        relation=relation,
        sides=(left, right),
        images=_images(snapshot, node) if is_link else [],
        transcription=text_of(graph, node, tk.transcription),
        siglum=siglum_of_link(snapshot, node) if is_link else None,
        holders=graph.objects(node, tk.holder),
        grounds=graph.objects(node, tk.evidence),
        certainty=graph.value(node, tk.certainty),
        score=text_of(graph, node, tk.score),
        unplaced=graph.objects(node, tk.unplaced),
        answers={name: claims for name, claims in answers.items() if claims},
        history=history(snapshot, node),
    )


def _passage(snapshot: Snapshot, node: Node) -> Passage | None:
    at = extent_of(snapshot, node) if is_iri(node) else None
    whole = ranges.read_version(snapshot, at.text, at.version) if at else None
    if not at or whole is None:
        return None
    outline, end = outline_of(snapshot, at.text), min(at.end, at.start + _MOST_WORDS)
    is_current = at.version == ranges.current_version(snapshot, at.text)
    return Passage(
        range=at.node,
        text=at.text,
        language=text_of(snapshot.default, at.text, dcterms.language),
        citation=outline.citation(at.start, at.end) if outline and is_current else None,
        before=whole[max(0, at.start - _CONTEXT) : at.start],
        words=((whole[at.start : end], False),),
        after=whole[end : end + _CONTEXT] if end == at.end else "",
        is_cut=end < at.end,
    )


def _collated(one: Passage, other: Passage) -> tuple[Passage, Passage]:
    """With what differs marked. Punctuation and variant characters are no difference."""
    if one.is_cut or other.is_cut:
        return one, other
    folding = Folding(installed_variants())
    letters = [
        {n: x for n, x in enumerate(folding.aligned(each.words[0][0])) if x not in (SKIPPED, SPACE)}
        for each in (one, other)
    ]
    first, second = ("".join(each.values()) for each in letters)
    blocks = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()

    def marked(passage: Passage, side: int) -> Passage:
        shared = {block[side] + n for block in blocks for n in range(block.size)}
        own = {place for n, place in enumerate(letters[side]) if n not in shared}
        runs: list[tuple[str, bool]] = []
        for place, character in enumerate(passage.words[0][0]):
            begun = runs.pop()[0] if runs and runs[-1][1] == (place in own) else ""
            runs.append((begun + character, place in own))
        return replace(passage, words=tuple(runs))

    return marked(one, 0), marked(other, 1)


def _images(snapshot: Snapshot, link: Node) -> list[Image]:
    images = []
    for canvas, shape in placed_regions(snapshot, link)[:_MOST_ENDS]:
        url = region_json(snapshot, canvas, shape, _CROP_WIDTH)["crop"]
        manifest = manifest_of(snapshot, canvas)
        credit = snapshot.default.objects(manifest, tk.attribution) if manifest else []
        images.append(Image(url, canvas, manifest, credit, shape.height > 1.5 * shape.width))
    return images
