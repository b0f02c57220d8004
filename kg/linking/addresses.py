"""Lets the server find IRIs under the base that no request can spell exactly.

A request has no fragment, and arrives with its percent signs decoded. So such an IRI is linked to
the address that a request for it does give.
"""

from collections.abc import Iterator

from kg.linked_data.addresses import address, path_of
from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from ontology.namespaces import wdrs
from ontology.nodes import Node, Triple


def _is_awkward(node: Node) -> bool:
    return "#" in node or "%" in node or "?" in node


def _affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    return [triple[0]] if triple[0].startswith(snapshot.base, 1) else []


def _derive(snapshot: Snapshot, subject: Node) -> Iterator[tuple[Node, Node]]:
    if _is_awkward(subject) and (path := path_of(snapshot.base, subject)) is not None:
        document = address(snapshot.base, path)
        if document != subject and snapshot.asserted.has(subject):
            yield wdrs.describedby, document


RULES = (Rule(None, _affected, _derive, lambda triple: _is_awkward(triple[0])),)
