"""What each kind of panel gives its template."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from kg.claims.references import extent_of
from kg.deep_links.citations import lines_around
from kg.deep_links.queries import Hit, placed_regions, spans_at
from kg.deep_links.serialisation import link_json, manifest_json, manifest_of
from kg.errors import NotFoundError
from kg.judgements.status import status_of
from kg.reader import layout
from kg.reader.facsimiles import Clipping, clippings, leaf_of
from kg.reader.layout import Compositor, Style
from kg.reader.marks import glyph_of, said_of
from kg.reader.parallels import Correspondence, far_ends
from kg.reader.variants import Entry, Reading, Witness, changes_in, head_notes_in, unlisted
from kg.reader.windows import Book, meets
from loaders.claims.relations import DIRECTED, name_of_relation
from loaders.iiif.canvases import Canvas
from loaders.iiif.links import Kind
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, literal, value_of
from web.reader.open_texts import OpenText, OpenTexts
from web.rendering.links import reachable
from web.rendering.reader_urls import Panel, View

Shown = dict[str, Any]

_MOST_ENTRIES = 60
_MOST_LISTED = 20
_LONGEST_EXCERPT = 160
# Characters beyond which a column needs smaller type to fit a screen.
_LONG_LINE = 27
_CLIPPING_WIDTH = 240
_IMAGE_WIDTH = 1200


class Cell(NamedTuple):
    """What a witness has at an entry, and the pieces of its pages that show it."""

    witness: Witness
    reading: Reading | None
    clippings: list[Clipping]


class Excerpt(NamedTuple):
    at: TextRange
    words: str
    citation: str | None
    language: str | None


def contents_of(panel: Panel, view: View, desk: OpenTexts) -> Shown:
    opening = desk.openings[panel.text] if panel.text else desk.focus
    return {"panel": panel, "opening": opening, **_MAKERS[panel.kind](panel, view, desk, opening)}


def is_by_line(view: View, opening: OpenText) -> bool:
    if "rows" in view.options:
        return view.options["rows"] == "lines"
    return layout.has_printed_lines(opening.book, opening.window)


def _text(panel: Panel, view: View, desk: OpenTexts, opening: OpenText) -> Shown:
    book, snapshot, marks = opening.book, desk.snapshot, opening.marks
    styles = [Style(each.start, each.end, "marked") for each in opening.marked]
    styles += [Style(x.start, x.end, "echo") for x in desk.echoes if opening is desk.focus]
    witness, entries, changes = None, opening.entries, []
    if panel.which:
        witness = opening.witnesses.get(panel.which) or _copy_as_witness(panel, opening)
        changes = changes_in(snapshot, book, witness, entries)
    if witness or view.options.get("apparatus") == "hidden":
        own = list(head_notes_in(witness, marks, entries)) if witness else []
        entries = []
        marks = [x for x in marks if x.kind not in (tk.Note, tk.HeadNote)] + own
    by_line = is_by_line(view, opening)
    rows = layout.rows_of(snapshot, book, opening.window, by_line=by_line)
    near = [x for at in opening.marked[:1] for x in lines_around(book.outline, at, 1)]
    return {
        "witness": witness,
        "rows": Compositor(snapshot, book, marks, entries, styles, changes).fill(rows),
        "by_line": by_line,
        "has_long_lines": by_line
        and 2 * sum(x.end - x.start > _LONG_LINE for x in rows) > len(rows),
        # A translation into letters is never turned on its side.
        "is_vertical": book.is_east_asian and view.options.get("direction") != "horizontal",
        "neighbours": {each.node for each in near},
        "discussed": {
            row.start
            for row in rows
            if any(meets(row.start, row.end, x.at) and not x.is_subject for x in opening.ties)
        },
    }


def _copy_as_witness(panel: Panel, opening: OpenText) -> Witness:
    """One that links name elsewhere in the text may have no variant in this window."""
    linked = opening.snapshot.asserted.has(None, tk.siglum, literal(panel.which))
    if not linked:
        known = " ".join(opening.witnesses) or "none"
        raise NotFoundError(
            "The text has no witness {siglum!r}. Its witnesses are: {sigla}",
            siglum=panel.which,
            sigla=known,
        )
    return unlisted(panel.which)


def _variants(panel: Panel, view: View, desk: OpenTexts, opening: OpenText) -> Shown:
    entries = opening.entries
    offset = opening.places[0].start if opening.places else 0
    first = sum(each.at.end < offset for each in entries) - _MOST_ENTRIES // 4
    first = max(0, min(first, len(entries) - _MOST_ENTRIES))
    listed = entries[first : first + _MOST_ENTRIES]
    witnesses = _columns(opening, listed)
    return {
        "witnesses": witnesses,
        "has_unnamed": any(not x.sigla for each in listed for x in each.variants),
        "table": [(each, _cells(view, opening, each, witnesses)) for each in listed],
        "earlier": entries[first - 1].at if first else None,
        "later": next((each.at for each in entries[first + _MOST_ENTRIES :]), None),
    }


def _columns(opening: OpenText, entries: list[Entry]) -> list[Witness]:
    """The witnesses that have images, then those that the entries name, the most cited first."""
    cited = Counter(x for entry in entries for reading in entry.readings for x in reading.sigla)
    pictured = {x for copy in opening.copies for x in (copy.siglum or "").split()}
    found = [x for x in opening.witnesses.values() if x.siglum in {*cited, *pictured}]
    families = {siglum for each in found for siglum in each.lineage[1:]}
    found = [each for each in found if not (each.is_group and each.siglum in families)]
    return sorted(found, key=lambda x: (x.siglum not in pictured, -cited[x.siglum], x.siglum))


def _cells(view: View, opening: OpenText, entry: Entry, witnesses: list[Witness]) -> list[Cell]:
    pictures = clippings(opening.snapshot, opening.book, entry.at, view.selection)
    return [Cell(x, entry.reading_of(x), pictures.get(x.siglum, [])[:2]) for x in witnesses]


def _images(panel: Panel, view: View, desk: OpenTexts, opening: OpenText) -> Shown:
    copies = [each for each in opening.copies if panel.which in ("", each.key, *each.key.split())]
    if not copies:
        return {"leaf": None}
    offset = opening.places[0].start if opening.places else 0
    spans = spans_at(desk.snapshot, opening.book.range(offset, offset))
    links = (each.link for each in spans if opening.is_selected(each.link))
    here = {region.canvas for link in links for region in placed_regions(desk.snapshot, link)}
    copy = next((each for each in copies if here & each.canvases.keys()), copies[0])
    places = opening.marked or opening.places
    leaf = leaf_of(desk.snapshot, opening.book, copy, places, list(view.canvases), view.selection)
    index = leaf.sequence.index(leaf.canvas.node)
    turns = [
        view.turned(leaf.sequence[each], leaf.sequence).url
        if 0 <= each < len(leaf.sequence)
        else None
        for each in (index - 1, index + 1)
    ]
    direction = leaf.manifest["direction"] if leaf.manifest else None
    return {
        "current": copy,
        "leaf": leaf,
        "position": index + 1,
        "turns": turns,
        "is_leftwards": direction == "right-to-left" if direction else opening.book.is_east_asian,
        "image": reachable(leaf.canvas.image_url(_IMAGE_WIDTH) or ""),
        "tiles": _tiles(leaf.canvas),
        "reading_url": leaf.opening
        and replace(view, place=leaf.opening.node).turned(leaf.canvas.node, leaf.sequence).url,
    }


def _tiles(canvas: Canvas) -> str | None:
    """The service to zoom into, if its image is all of the canvas and no more."""
    for image in canvas.images[:1]:
        if image.service and not (image.painted_at or image.cut_from or image.rotation):
            return reachable(f"{image.service.url}/info.json")
    return None


def clipping_url(clipping: Clipping) -> str | None:
    url = clipping.shape and clipping.canvas.crop_url(clipping.shape, _CLIPPING_WIDTH)
    return reachable(url) if url else None


def credits_of(desk: OpenTexts, cells: list[Cell]) -> dict[str, Shown]:
    """By siglum, the manifests from whose pages the cells have pieces."""
    held = (
        (x.witness.siglum, manifest_of(desk.snapshot, y.canvas.node))
        for x in cells
        for y in x.clippings
    )
    return {siglum: manifest_json(desk.snapshot, x) for siglum, x in dict(held).items() if x}


def _selection(panel: Panel, view: View, desk: OpenTexts, opening: OpenText) -> Shown:
    at, snapshot = (opening.marked or [desk.at])[0], desk.snapshot
    entries = [each for each in opening.entries if opening.touches(*each.at[2:])]
    marks = [each for each in opening.marks if opening.touches(each.start, each.end)]
    collated = {each.head_note for each in entries}
    notes = [x for x in marks if x.note and (x.element or x.node not in collated)]
    is_chosen = at.start < at.end
    ties = [x for x in opening.ties if not is_chosen or meets(x.at.start, x.at.end, at)]
    ties.sort(key=lambda tie: tie.at.end - tie.at.start if is_chosen else tie.at.start)
    links = [x for x in spans_at(snapshot, at) if is_chosen and opening.is_selected(x.link)]
    links.sort(key=lambda span: span.end - span.start)
    return {
        "entries": [
            (
                each,
                [x for x in _cells(view, opening, each, _columns(opening, [each])) if x.clippings],
            )
            for each in entries[:_MOST_LISTED]
        ],
        "notes": [x for x in notes if x.kind not in (tk.Ruby, tk.ApparatusEntry)],
        "glyphs": [(x, glyph_of(snapshot, x)) for x in marks[:_MOST_LISTED] if x.kind == tk.Gaiji],
        "claims": [_claim(desk, each) for each in ties[:_MOST_LISTED]],
        "claim_count": len(ties),
        "links": [(link_json(snapshot, Hit(x.link)), x.link) for x in links[:_MOST_LISTED]],
    }


def excerpt_of(book: Book, at: TextRange) -> Excerpt:
    cut = at._replace(
        end=min(at.end, at.start + _LONGEST_EXCERPT * (1 if book.is_east_asian else 2))
    )
    is_near = at.end - at.start <= 4 * book.sheet_size
    citation = book.outline.citation(at.start, at.end if is_near else at.start)
    citation = f"§ {citation}" if citation and citation[0].isdecimal() else citation
    return Excerpt(at, book.words(cut) + "…" * (cut != at), citation, book.language)


def _claim(desk: OpenTexts, tie: Correspondence) -> Shown:
    snapshot, said = desk.snapshot, said_of(desk.snapshot, tie.claim)

    def ends() -> Iterator[Excerpt | Node]:
        for node in far_ends(snapshot, tie):
            at = extent_of(snapshot, node)
            yield excerpt_of(Book.of(snapshot, at.text), at) if at else node

    return {
        "tie": tie,
        "relation": name_of_relation(tie.relation),
        "ends": list(ends()),
        "status": str(status_of(snapshot, tie.claim)),
        "holders": said.get(tk.holder, []),
        "evidence": " ".join(map(value_of, said.get(tk.evidence, ()))),
    }


def _editor(panel: Panel, view: View, desk: OpenTexts, opening: OpenText) -> Shown:
    return {
        "kinds": list(Kind),
        "relations": [name_of_relation(each) for each in (*DIRECTED, tk.relatedTo)],
    }


_MAKERS: dict[str, Callable[[Panel, View, OpenTexts, OpenText], Shown]] = {
    "text": _text,
    "witness": _text,
    "variants": _variants,
    "images": _images,
    "selection": _selection,
    "editor": _editor,
}
