"""A deep link as its maker gives it, and its statements."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from loaders.claims.holders import holder, holder_of_file
from loaders.iiif.canvases import Canvas
from loaders.iiif.documents import as_iri
from loaders.iiif.shapes import Size
from loaders.iiif.statements import Region, canvas_triples, region_triples
from loaders.names import Named
from loaders.references import parse_reference
from ontology.minting import Minter, TextRange, child, digest
from ontology.namespaces import dcterms, oa, rdf, rdfs, tk, xsd
from ontology.nodes import Node, Triple, literal, typed

_STATUSES = ("proposed", "accepted", "rejected", "withdrawn")
_LABEL_CHARACTERS = 60


class Kind(StrEnum):
    """How what the page shows compares with the text."""

    ALIGNMENT = "alignment"
    VARIANT = "variant"
    SAME = "same"
    ADDITION = "addition"
    DELETION = "deletion"
    VARIANT_GLYPH = "variantGlyph"

    @property
    def node(self) -> Node:
        return tk[self]

    @classmethod
    def named(cls, word: str) -> "Kind | None":
        """By its name in any spelling, its IRI, or the word that Japanese editors use."""
        name = unicodedata.normalize("NFKC", re.split("[#:]", word)[-1])
        return _KINDS.get(re.sub(r"[\s_-]", "", name).casefold())


_KINDS = {
    **{kind.casefold(): kind for kind in Kind},
    **dict.fromkeys(("位置合わせ", "位置合わせ情報"), Kind.ALIGNMENT),
    **dict.fromkeys(("異読", "異文"), Kind.VARIANT),
    **dict.fromkeys(("同一", "校訂本文と同一"), Kind.SAME),
    **dict.fromkeys(("追加", "増補", "増広"), Kind.ADDITION),
    **dict.fromkeys(("削除", "不足"), Kind.DELETION),
    "異体字": Kind.VARIANT_GLYPH,
}


class Characters(NamedTuple):
    """Which characters of a text are meant. Offsets and words narrow what is named."""

    #: The URI of a range, line, passage or text; or else a Taishō reference or `source#id`.
    node: Node | None = None
    reference: str | None = None
    offsets: tuple[int, int] | None = None
    words: str | None = None
    before: str = ""
    after: str = ""

    @classmethod
    def named(cls, written: str, minter: Minter) -> "Characters":
        node = as_iri(written) if "://" in written else None
        return cls(node) if node and is_in_text(node, minter) else cls(reference=written)


class Comment(NamedTuple):
    """A body that is neither the characters nor their transcription."""

    text: str
    media_type: str = ""
    language: str | None = None
    purpose: str = ""


@dataclass(frozen=True)
class Link:
    regions: Sequence[Region]
    characters: Characters | None = None
    kind: Kind | None = None
    transcription: str | None = None
    siglum: str | None = None
    label: str | None = None
    #: The size of the page on which the regions were measured, if that is known.
    drawn_at: Size | None = None
    comments: Sequence[Comment] = ()
    #: Other bodies: things on the web.
    resources: Sequence[Node] = ()
    motivations: Sequence[str] = ()


def is_in_text(node: Node, minter: Minter) -> bool:
    return node.startswith(f"<{minter.base}id/text/") or TextRange.from_node(node) is not None


def text_source_key(node: Node) -> str:
    """What a text shares with every line and passage of its file, under any base."""
    return "id/text/" + node[:-1].partition("id/text/")[2].partition("/")[0]


def link_triples(minter: Minter, node: Node, link: Link) -> list[Triple]:
    """A link and its regions, without its holder, its status or its canvases."""
    properties = [(rdf.type, tk.DeepLink)]
    triples: list[Triple] = []
    for region in link.regions:
        properties.append((oa.hasTarget, region.node(minter)))
        triples += region_triples(minter, region)
    if link.characters:
        properties += _character_properties(link.characters)
    if kind := link.kind or (Kind.ALIGNMENT if link.characters else None):
        properties.append((tk.linkKind, kind.node))
    words = link.characters and link.characters.words
    texts = {
        rdfs.label: link.label or (None if words else _label(link)),
        tk.transcription: link.transcription,
        tk.siglum: link.siglum,
        tk.drawnAt: link.drawn_at,
    }
    properties += [(p, literal(str(text))) for p, text in texts.items() if text]
    properties += [(oa.hasBody, each) for each in link.resources]
    properties += [
        (oa.motivatedBy, each) for each in filter(None, map(motivation, link.motivations))
    ]
    for order, comment in enumerate(link.comments, 1):
        body = child(node, "body", str(order))
        properties.append((oa.hasBody, body))
        triples += comment_triples(body, comment)
    return [*((node, p, o) for p, o in properties), *triples]


def _character_properties(characters: Characters) -> Iterator[tuple[Node, Node]]:
    if characters.node:
        yield oa.hasBody, characters.node
        if cited := TextRange.from_node(characters.node):
            yield tk.linkedText, cited.text
        else:
            yield tk.needsText, literal(text_source_key(characters.node))
    elif characters.reference:
        yield tk.textReference, literal(characters.reference)
        yield tk.needsText, literal(parse_reference(characters.reference).key)
    if characters.offsets:
        yield tk.givenOffsets, literal("{},{}".format(*characters.offsets))
    quoted = {
        tk.content: characters.words,
        oa.prefix: characters.before,
        oa.suffix: characters.after,
    }
    yield from ((p, literal(text)) for p, text in quoted.items() if text)


def _label(link: Link) -> str:
    reference = link.characters and link.characters.reference
    text = link.transcription or reference or (link.regions[0].shape.xywh if link.regions else "")
    return shortened(text or "link")


def shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LABEL_CHARACTERS else line[:_LABEL_CHARACTERS] + "…"


def motivation(name: str) -> Node | None:
    """That of the Web Annotation vocabulary, or one that IIIF adds to it."""
    if not re.fullmatch("[A-Za-z]+", name):
        return None
    if name in ("painting", "supplementing", "contentState"):
        return as_iri(f"http://iiif.io/api/presentation/3#{name}")
    return oa[name]


def comment_triples(node: Node, comment: Comment) -> list[Triple]:
    triples = [
        (node, rdf.type, oa.TextualBody),
        (node, rdf.value, literal(comment.text, comment.language)),
    ]
    if comment.media_type:
        triples.append((node, dcterms.format, literal(comment.media_type)))
    if purpose := motivation(comment.purpose):
        triples.append((node, oa.hasPurpose, purpose))
    return triples


def read_status(word: str) -> Node:
    """What a file gives is accepted unless it says otherwise. Raises `ValueError`."""
    name = re.split("[#:]", word)[-1].strip().casefold() or "accepted"
    if name not in _STATUSES:
        raise ValueError(f"the status {word!r} is none of {', '.join(_STATUSES)}")
    return tk[name]


def read_time(text: str) -> Node:
    """A day or a time as ISO 8601 or a spreadsheet writes it. Anything else stays as it is."""
    written = re.sub(
        r"^(\d{4})[/.年-](\d\d?)[/.月-](\d\d?)日?",
        lambda day: f"{day[1]}-{day[2]:0>2}-{day[3]:0>2}",
        unicodedata.normalize("NFKC", text),
    )
    try:
        if len(written) == len("2000-01-01"):
            return typed(date.fromisoformat(written).isoformat(), xsd.date)
        return typed(datetime.fromisoformat(written).isoformat(), xsd.dateTime)
    except ValueError:
        return literal(text)


class LinkWriter:
    """States the links of one file, and each of their canvases and holders once."""

    def __init__(self, minter: Minter, source: str) -> None:
        self._minter, self._source = minter, source
        self._makers = holder_of_file(minter, source)
        self._canvases: dict[Node, Canvas] = {}
        self._stated: set[Node | Triple] = set()
        self._keys: Counter[str] = Counter()

    def node(self, key: str) -> Node:
        """Repeats of a key are numbered."""
        self._keys[key] += 1
        repeat = [str(self._keys[key])] if self._keys[key] > 1 else []
        return self._minter.local("link", self._source, key, *repeat)

    def canvas(self, canvas: Canvas, manifest: Node | None = None) -> list[Triple]:
        """The first description counts, though the canvas may have been named before it."""
        triples: list[Triple] = []
        known = self._canvases.get(canvas.node)
        if not known or known == Canvas(canvas.node) != canvas:
            self._canvases[canvas.node] = canvas
            triples += canvas_triples(self._minter, self._source, canvas)
        if manifest and (whole := (canvas.node, dcterms.isPartOf, manifest)) not in self._stated:
            self._stated.add(whole)
            triples.append(whole)
        return triples

    def link(
        self,
        node: Node,
        link: Link,
        *,
        holders: Sequence[str | Named] = (),
        created: str = "",
        status: Node = tk.accepted,
    ) -> list[Triple]:
        triples = link_triples(self._minter, node, link)
        triples.append((node, tk.initialStatus, status))
        said = [f"{each.canvas} {each.shape.xywh}" for each in link.regions]
        said += map(str, (*(link.characters or ()), link.kind, link.transcription, status))
        fingerprint = digest(*(each.replace(self._minter.base, "") for each in said))
        triples.append((node, tk.fingerprint, literal(fingerprint)))
        for region in link.regions:
            triples += self.canvas(Canvas(region.canvas))
        return triples + self.provenance(node, holders or [self._makers], created)

    def provenance(
        self, node: Node, holders: Sequence[str | Named], created: str, by: Node = tk.holder
    ) -> list[Triple]:
        triples = [(node, dcterms.created, read_time(created))] if created else []
        for name in holders:
            agent, described = holder(self._minter, name) if isinstance(name, str) else name
            triples.append((node, by, agent))
            if agent not in self._stated:
                self._stated.add(agent)
                triples += described
        return triples
