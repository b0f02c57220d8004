"""A view of the reader is its URL, and nothing else."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, urlencode

from flask import request, url_for

from kg.errors import InvalidError
from kg.judgements.filter import JudgementFilter
from kg.linked_data.addresses import address
from kg.reader.variants import bare
from loaders.iiif.documents import as_iri
from ontology.minting import TextRange
from ontology.nodes import Node, value_of
from web.core import context, parameters
from web.core.judgement_filter import selection
from web.rendering.links import ELSEWHERE

MOST_PANELS = 8
#: The parameters that say how text is set, each with its values.
OPTIONS = {
    "direction": ("vertical", "horizontal"),
    "rows": ("lines", "paragraphs"),
    "apparatus": ("shown", "hidden"),
}

_OF_A_TEXT = ("text", "witness", "variants", "images")
_OF_THE_VIEW = ("selection", "editor")
_WIDEST = 100
_IN_A_PATH = "!$&'()*+,/:;=@"


class Panel(NamedTuple):
    """Written `KIND:TEXT@WHICH`, as in `witness:heart-sutra@宋`."""

    kind: str
    text: Node | None = None
    #: A witness's siglum, or a copy's key.
    which: str = ""

    @classmethod
    def parse(cls, written: str) -> "Panel":
        kind, _, rest = written.partition(":")
        key, _, which = rest.partition("@")
        text = node_of(key) if key else None
        if kind not in (_OF_A_TEXT if text else _OF_THE_VIEW) or (kind == "witness" and not which):
            raise InvalidError(
                "There is no panel {name!r}. Write text:TEXT, witness:TEXT@SIGLUM, variants:TEXT, "
                "images:TEXT, selection or editor.",
                name=written,
            )
        return cls(kind, text, bare(which))

    def __str__(self) -> str:
        text = f":{key_of(self.text)}" if self.text else ""
        return f"{self.kind}{text}{'@' * bool(self.which)}{self.which}"


@dataclass(frozen=True)
class View:
    """The place that is chosen, and what is shown around it."""

    place: Node
    panels: tuple[Panel, ...] = ()
    #: The panels' shares of the width, if the reader has set them.
    widths: tuple[int, ...] = ()
    options: dict[str, str] = field(default_factory=dict)
    #: The pages to which the reader has turned.
    canvases: tuple[Node, ...] = ()
    selection: JudgementFilter = field(default_factory=JudgementFilter)

    @classmethod
    def requested(cls, place: Node) -> "View":
        given = request.args
        panels = tuple(dict.fromkeys(map(Panel.parse, filter(None, given.getlist("panel")))))
        if len(panels) > MOST_PANELS:
            raise InvalidError(
                "The reader shows at most {most} panels. Leave some out.", most=MOST_PANELS
            )
        options = {x: parameters.choice(x, OPTIONS[x]) for x in OPTIONS if given.get(x)}
        shares = [each for each in given.get("widths", "").split(",") if each]
        if not all(x.isdecimal() and len(x) < 4 and 0 < int(x) <= _WIDEST for x in shares):
            raise InvalidError(f"The parameter widths takes numbers from 1 to {_WIDEST}: 60,40.")
        widths = tuple(map(int, shares)) if len(shares) == len(panels) else ()
        canvases = tuple(filter(None, map(as_iri, given.getlist("canvas")[:MOST_PANELS])))
        return cls(place, panels, widths, options, canvases, selection())

    @property
    def parameters(self) -> list[tuple[str, str]]:
        return [
            *(("panel", str(each)) for each in self.panels),
            *([("widths", ",".join(map(str, self.widths)))] if self.widths else []),
            *self.options.items(),
            *(("canvas", value_of(each)) for each in self.canvases),
            *((name, x) for name, values in self.selection.parameters.items() for x in values),
        ]

    @property
    def url(self) -> str:
        key, query = key_of(self.place), _query(tuple(self.parameters))
        if key == value_of(self.place):
            key, query = ELSEWHERE, "&".join(filter(None, (_query((("iri", key),)), query)))
        # A sheet has hundreds of addresses, and `url_for` would take most of its time.
        return f"{_root(request.script_root)}{quote(key, _IN_A_PATH)}{'?' * bool(query)}{query}"

    @property
    def public_url(self) -> str:
        return context.public_root() + self.url.removeprefix(f"{request.script_root}/")

    def at(self, place: TextRange | Node) -> "View":
        """Images follow the new place, unless an editor is about to draw on them."""
        node = place.node if isinstance(place, TextRange) else place
        return replace(self, place=node, canvases=self.canvases if self.is_editing else ())

    @property
    def is_editing(self) -> bool:
        return Panel("editor") in self.panels

    def set(self, **options: str) -> "View":
        return replace(self, options=self.options | options)

    def turned(self, canvas: Node, sequence: list[Node]) -> "View":
        others = (each for each in self.canvases if each not in sequence)
        return replace(self, canvases=(*others, canvas))

    def adding(self, *panels: Panel) -> "View":
        """New panels stand before those of the selection and the editor."""
        listed = list(dict.fromkeys((*self.panels, *panels)))[:MOST_PANELS]
        listed.sort(key=lambda panel: panel.kind in _OF_THE_VIEW)
        return self.showing(*listed)

    def without(self, panel: Panel) -> "View":
        return self.showing(*(each for each in self.panels if each != panel))

    def replacing(self, old: Panel, new: Panel) -> "View":
        panels = dict.fromkeys(new if each == old else each for each in self.panels)
        return replace(self, panels=tuple(panels))

    def showing(self, *panels: Panel) -> "View":
        return self if panels == self.panels else replace(self, panels=panels, widths=())


@lru_cache(maxsize=64)
def _query(parameters: tuple[tuple[str, str], ...]) -> str:
    return urlencode(parameters, safe=":/@,")


@lru_cache(maxsize=16)
def _root(script_root: str) -> str:
    return url_for("reader.texts")


def key_of(node: Node) -> str:
    """What follows `/id/text/` in a URI; or all of it, for a text that came with its own."""
    return value_of(node).removeprefix(f"{context.revision().base}id/text/")


def node_of(key: str) -> Node:
    return ("://" in key and as_iri(key)) or address(context.revision().base, f"id/text/{key}")


def reader_url(at: TextRange | Node) -> str:
    """The reader at a text, line, passage or range. It keeps the reader's selection of judges."""
    return View(at.node if isinstance(at, TextRange) else at, selection=selection()).url
