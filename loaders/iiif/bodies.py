"""What an annotation's bodies say: characters of a text, a kind, a transcription, comments."""

from collections.abc import Sequence
from typing import Any

from loaders.iiif.documents import (
    Json,
    as_iri,
    id_of,
    language_tag,
    names,
    objects,
    plain_text,
    string,
    type_of,
)
from loaders.iiif.links import Characters, Comment, Kind, Link, is_in_text, shortened
from loaders.iiif.selectors import source_of
from loaders.iiif.shapes import Size
from loaders.iiif.statements import Region
from loaders.references import parse_taisho
from ontology.minting import Minter, TextRange
from ontology.nodes import Node

_TRANSCRIBING = frozenset(("transcribing", "supplementing", "painting"))


def bodies_of(annotation: Json) -> list[Json]:
    given = objects(annotation, "body", "resource")
    bodies = [x for each in given for x in objects(each, "default", "item", "items") or [each]]
    return bodies + [{"value": text} for text in filter(None, [string(annotation, "bodyValue")])]


def read_link(annotation: Json, regions: Sequence[Region], minter: Minter) -> Link:
    """Raises `ValueError` where a body names characters in a way that cannot be read."""
    motivations = names(annotation, "motivation")
    found: dict[str, Any] = {}
    comments: list[Comment] = []
    resources: list[Node] = []
    # Some tools give the characters as a second target.
    texts = [x for x in objects(annotation, "target", "on") if characters_of(x, minter)]
    for body in bodies_of(annotation) + texts:
        comment, address = read_comment(body), id_of(source_of(body))
        purposes = {comment.purpose} if comment and comment.purpose else set(motivations)
        words = plain_text(comment.text, is_html="html" in comment.media_type) if comment else ""
        is_tag = not comment or bool(purposes & {"tagging", "classifying"})
        if "characters" not in found and (characters := characters_of(body, minter)):
            found["characters"] = characters
        elif "kind" not in found and is_tag and (kind := Kind.named(words or address)):
            found["kind"] = kind
        elif "transcription" not in found and words and purposes & _TRANSCRIBING:
            found["transcription"] = words
        elif comment:
            comments.append(comment)
            found.setdefault("label", shortened(words))
        elif node := as_iri(address):
            resources.append(node)
    return Link(
        regions,
        siglum=string(annotation, "siglum") or None,
        drawn_at=_measured_on(annotation),
        comments=comments,
        resources=resources,
        motivations=motivations,
        **found,
    )


def read_comment(body: Json) -> Comment | None:
    if not (text := string(body, "value", "chars")):
        return None
    purpose = next(iter(names(body, "purpose")), "tagging" if type_of(body) == "Tag" else "")
    return Comment(text, string(body, "format"), language_tag(string(body, "language")), purpose)


def characters_of(body: Json, minter: Minter) -> Characters | None:
    """A range's URI; a text, line or passage with selectors; or a reference in words."""
    if comment := read_comment(body):
        written = plain_text(comment.text)
        is_reference = parse_taisho(written) or (comment.purpose == "linking" and "#" in written)
        return Characters.named(written, minter) if is_reference else None
    selectors = {type_of(each): each for each in objects(body, "selector")}
    quote = selectors.get("TextQuoteSelector", {})
    words, before, after = (str(quote.get(key) or "") for key in ("exact", "prefix", "suffix"))
    if (own := as_iri(id_of(body))) and TextRange.from_node(own):
        return Characters(own, words=words or None)
    node = as_iri(id_of(source_of(body)))
    if not node or not is_in_text(node, minter):
        return None
    position = selectors.get("TextPositionSelector")
    offsets = read_offsets(position.get("start"), position.get("end")) if position else None
    return Characters(node, None, offsets, words or None, before, after)


def read_offsets(start: object, end: object) -> tuple[int, int]:
    written = str(start), str(end)
    if not all(x.isdecimal() and len(x) < 13 for x in written) or int(written[0]) > int(written[1]):
        raise ValueError(f"the offsets {start} to {end} are not whole numbers in order")
    return int(written[0]), int(written[1])


def _measured_on(annotation: Json) -> Size | None:
    canvases = (source_of(each) for each in objects(annotation, "target", "on"))
    sizes = {Size.of(each.get("width"), each.get("height")) for each in canvases}
    return sizes.pop() if len(sizes) == 1 else None
