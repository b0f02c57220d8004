"""The path of a request for an IRI, and the IRI that a path asks for."""

import re
from functools import lru_cache
from urllib.parse import quote, unquote

from ontology.nodes import Node, iri, is_iri, value_of


def address(base: str, path: str) -> Node:
    """The IRI that a request for `path`, decoded and relative to the base, asks for."""
    return Node(f"<{base}{''.join(map(_as_in_iri, path))}>")


@lru_cache(maxsize=4096)
def _as_in_iri(character: str) -> str:
    try:
        iri(f"x:/{character}")
    except ValueError:
        return quote(character)
    return quote(character) if character in "#?" else character


def path_of(base: str, node: Node) -> str | None:
    """The path that a request for `node` gives, if it is under the base."""
    if not is_iri(node) or not node.startswith(base, 1):
        return None
    return unquote(re.split("[?#]", value_of(node).removeprefix(base))[0])
