"""A graph or an edge list as GraphML, which Gephi, Cytoscape and NetworkX read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pyoxigraph as ox

from kg.common.formats import FormatError, Write
from kg.sparql.plain_values import plain_value
from kg.storage.store import to_node
from ontology.namespaces import abbreviate, rdfs, skos

MEDIA_TYPE = "application/graphml+xml"

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TYPES = {frozenset([int]): "long", frozenset([bool]): "boolean"}

Attributes = dict[str, Any]


def write_graph(triples: Iterable[Any], write: Write) -> None:
    """A literal becomes an attribute of its subject, and any other statement an edge."""
    nodes: dict[str, Attributes] = defaultdict(dict)
    edges = []
    for subject, predicate, value in triples:
        name = "label" if to_node(predicate) in (rdfs.label, skos.prefLabel) else _short(predicate)
        about = nodes[str(plain_value(subject))]
        if not isinstance(value, ox.Literal):
            edges.append((str(plain_value(subject)), str(plain_value(value)), {"label": name}))
        elif about.setdefault(name, plain_value(value)) != plain_value(value):
            about[name] = f"{about[name]}; {value.value}"
    _write(nodes, edges, write)


def write_edges(columns: Sequence[str], rows: Iterable[Sequence[Any]], write: Write) -> None:
    """The first two columns are the ends of each edge, and the others its attributes."""
    if len(columns) < 2:
        raise FormatError("GraphML needs two columns, for the ends of each edge. Select two.")
    nodes: dict[str, Attributes] = {}
    edges = []
    for row in rows:
        values = [plain_value(each) for each in row]
        ends = [str(each) for each in values[:2] if each is not None]
        nodes |= {each: {"label": each} for each in ends}
        if len(ends) == 2:
            pairs = zip(columns[2:], values[2:], strict=True)
            edges.append((ends[0], ends[1], {name: x for name, x in pairs if x is not None}))
    _write(nodes, edges, write)


def _short(predicate: ox.NamedNode) -> str:
    return abbreviate(to_node(predicate))


def _write(
    nodes: dict[str, Attributes], edges: list[tuple[str, str, Attributes]], write: Write
) -> None:
    def line(text: str) -> None:
        write(_NOT_IN_XML.sub("\ufffd", f"{text}\n").encode())

    def data(kind: str, attributes: Attributes) -> str:
        pairs = attributes.items()
        return "".join(f'<data key="{keys[kind, n]}">{escape(_text(x))}</data>' for n, x in pairs)

    nodes = {end: {} for edge in edges for end in edge[:2]} | nodes
    types: dict[tuple[str, str], set[type]] = defaultdict(set)
    for kind, described in (("node", nodes.values()), ("edge", [edge[2] for edge in edges])):
        for name, value in (pair for each in described for pair in each.items()):
            types[kind, name].add(type(value))
    keys = {key: f"k{number}" for number, key in enumerate(types)}
    line('<?xml version="1.0" encoding="UTF-8"?>')
    line('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
    for (kind, name), found in types.items():
        type_ = _TYPES.get(frozenset(found), "double" if found <= {int, float} else "string")
        key = keys[kind, name]
        line(f'<key id="{key}" for="{kind}" attr.name={quoteattr(name)} attr.type="{type_}"/>')
    line('<graph edgedefault="directed">')
    for id, attributes in nodes.items():
        line(f"<node id={quoteattr(id)}>{data('node', attributes)}</node>")
    for source, target, attributes in edges:
        ends = f"source={quoteattr(source)} target={quoteattr(target)}"
        line(f"<edge {ends}>{data('edge', attributes)}</edge>")
    line("</graph></graphml>")


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
