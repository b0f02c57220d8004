"""Boxes and arrows: a work among its relations, and the ontology's main classes."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from kg.browse.relations import Relation
from kg.browse.vocabulary import Term
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node

_MOST_IN_A_COLUMN = 10
# In pixels: of a box, from one column to the next, and of an arrow's label.
_WIDTH, _HEIGHT, _ACROSS = 168, 46, 318
_LABEL, _LINE = 92, 14
_MARGIN = 8


class Box(NamedTuple):
    thing: Node
    x: float
    y: float
    width: float
    height: float = _HEIGHT

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def edge_towards(self, other: "Box") -> tuple[float, float]:
        (x, y), (to_x, to_y) = self.centre, other.centre
        share = 1 / max(abs(to_x - x) / self.width, abs(to_y - y) / self.height) / 2
        return round(x + (to_x - x) * share, 1), round(y + (to_y - y) * share, 1)


class Arrow(NamedTuple):
    #: Its properties, each with whether it is settled.
    relations: list[tuple[Node, bool]]
    path: str
    #: Where its label goes.
    x: float
    y: float
    anchor: str = "middle"

    @property
    def has_head(self) -> bool:
        return any(relation != tk.relatedTo for relation, _ in self.relations)


class Network(NamedTuple):
    boxes: list[Box]
    arrows: list[Arrow]
    width: float
    height: float


def network(
    work: Node, ties: list[Relation], ties_of: Callable[[Node], list[Relation]]
) -> Network | None:
    """What it draws on to the left; what draws on it to the right, and what on those in turn."""
    directed = [each for each in ties if each.is_directed]
    earlier = _column((each.object for each in directed), [work])
    later = _column((each.subject for each in directed), [work, *earlier])
    for each in _column((each.subject for each in ties), [work, *earlier, *later]):
        min(earlier, later, key=len).append(each)
    if not earlier and not later:
        return None
    further = [
        tie for each in later for tie in ties_of(each) if tie.object == each and tie.is_directed
    ]
    latest = _column((each.subject for each in further), [work, *earlier, *later])
    pairs: dict[tuple[Node, Node], dict[Node, bool]] = {}
    for tie in (*ties, *further):
        pairs.setdefault((tie.subject, tie.object), {})[tie.relation] = tie.is_settled
    columns = [each for each in (earlier, [work], later, latest) if each]
    boxes = _placed(columns, labels=max(map(len, pairs.values())))
    arrows = [
        _arrow(boxes[s], boxes[o], sorted(relations.items()), boxes[work])
        for (s, o), relations in pairs.items()
        # An arrow past a column would cross its boxes. The table has every tie.
        if s in boxes and o in boxes and s != o and abs(boxes[s].x - boxes[o].x) <= _ACROSS
    ]
    return _framed(list(boxes.values()), arrows)


def _column(things: Iterable[Node], placed: list[Node]) -> list[Node]:
    return [each for each in dict.fromkeys(things) if each not in placed][:_MOST_IN_A_COLUMN]


def _placed(columns: list[list[Node]], labels: int) -> dict[Node, Box]:
    """Far enough apart for an arrow to bear that many labels."""
    down, tallest = max(_HEIGHT, _LINE * (labels + 1)) + _LINE, max(map(len, columns))
    top = _MARGIN + max(0, _LINE * labels - _HEIGHT / 2)
    return {
        thing: Box(
            thing, _MARGIN + _ACROSS * x, top + down * (y + (tallest - len(things)) / 2), _WIDTH
        )
        for x, things in enumerate(columns)
        for y, thing in enumerate(things)
    }


def _arrow(start: Box, end: Box, relations: list[tuple[Node, bool]], centre: Box) -> Arrow:
    if start.x == end.x:
        x, y, to_y = start.x + start.width, start.centre[1] + 12, end.centre[1] + 12
        path = f"M{x} {y}C{x + 30} {y} {x + 30} {to_y} {x} {to_y}"
        return Arrow(relations, path, x + 28, (y + to_y + _LINE * len(relations)) / 2, "start")
    # It runs straight beside the outer box, where its labels stand, and then bends.
    inner, outer = sorted((start, end), key=lambda each: abs(each.x - centre.x))
    way = 1 if inner.x > outer.x else -1
    # The rare one that points to the right lies lower, to clear any that points back.
    drop = 12 if start.x < end.x and any(each != tk.relatedTo for each, _ in relations) else 0
    x, y = outer.centre[0] + way * _WIDTH / 2, outer.centre[1] + drop
    to_x, to_y = inner.centre[0] - way * _WIDTH / 2, inner.centre[1] + drop
    bend, turn, level = x + way * _LABEL, to_x - way * 34, to_x - way * 10
    if outer is start:
        path = f"M{x} {y}H{bend}C{turn} {y} {turn} {to_y} {level} {to_y}H{to_x}"
    else:
        path = f"M{to_x} {to_y}H{level}C{turn} {to_y} {turn} {y} {bend} {y}H{x}"
    label_y = y + _LINE * len(relations) if drop else y - 5
    return Arrow(relations, path, x + way * 8, label_y, "start" if way > 0 else "end")


def _framed(boxes: list[Box], arrows: list[Arrow]) -> Network:
    labels = (each.x + _LABEL for each in arrows if each.anchor == "start")
    width = max([*(box.x + box.width for box in boxes), *labels]) + _MARGIN
    return Network(boxes, arrows, width, max(box.y + box.height for box in boxes) + _MARGIN)


# Each class's column and row.
_CLASSES = {
    tk.Claim: (0, 0), tk.Work: (1, 0), tk.Contribution: (2, 0), tk.Agent: (3, 0),
    tk.Text: (0, 1), tk.Expression: (1, 1), tk.Date: (2, 1), tk.Role: (3, 1),
    tk.Range: (0, 2), tk.Manifestation: (1, 2), tk.Part: (2, 2), tk.Title: (3, 2),
    tk.DeepLink: (0, 3), tk.Item: (1, 3), tk.Record: (2, 3), tk.Mention: (3, 3),
    tk.Region: (0, 4), tk.Canvas: (1, 4), tk.Manifest: (2, 4),
}  # fmt: skip
_PROPERTIES = (
    (tk.Claim, tk.subjectWork, tk.Work),
    (tk.Work, tk.contribution, tk.Contribution),
    (tk.Contribution, tk.agent, tk.Agent),
    (tk.Contribution, tk.role, tk.Role),
    (tk.Text, tk.textOf, tk.Expression),
    (tk.Expression, tk.realises, tk.Work),
    (tk.Range, tk.inText, tk.Text),
    (tk.Manifestation, tk.embodies, tk.Expression),
    (tk.Manifestation, tk.date, tk.Date),
    (tk.Manifestation, tk.hasPart, tk.Part),
    (tk.Part, tk.hasTitle, tk.Title),
    (tk.DeepLink, tk.range, tk.Range),
    (tk.DeepLink, tk.region, tk.Region),
    (tk.Item, tk.exemplifies, tk.Manifestation),
    (tk.Record, tk.describes, tk.Item),
    (tk.Mention, tk.inRecord, tk.Record),
    (tk.Region, tk.onCanvas, tk.Canvas),
    (tk.Manifest, tk.hasCanvas, tk.Canvas),
    (tk.Manifest, tk.reproduces, tk.Item),
)


def class_diagram(terms: Mapping[Node, Term]) -> Network | None:
    """Only what the ontology in hand bears out is drawn."""
    boxes = {
        node: Box(node, _MARGIN + 272 * column, _MARGIN + 96 * row, 140)
        for node, (column, row) in _CLASSES.items()
        if node in terms
    }
    arrows = []
    for s, p, o in _PROPERTIES:
        axioms = terms[p].axioms if p in terms and s in boxes and o in boxes else {}
        if s in axioms.get(rdfs.domain, ()) and o in axioms.get(rdfs.range, ()):
            (x, y), (to_x, to_y) = boxes[s].edge_towards(boxes[o]), boxes[o].edge_towards(boxes[s])
            label = ((x + to_x) / 2, (y + to_y) / 2 + (-7 if y == to_y else 4))
            arrows.append(Arrow([(p, True)], f"M{x} {y}L{to_x} {to_y}", *label))
    return _framed(list(boxes.values()), arrows) if boxes else None
