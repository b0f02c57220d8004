"""Where each node's page and data are, and how templates show a node."""

from typing import Any, NamedTuple

from flask import Blueprint, g, url_for

from kg import describing
from kg.formats import Format
from kg.linking.addresses import path_of
from ontology.namespaces import PREFIXES, abbreviate
from ontology.nodes import Node, is_blank, is_iri, is_literal, language_of, value_of
from web import context

blueprint = Blueprint("links", __name__)

#: Stands in a key for what is not below `/id/`. No minted key can be just this.
ELSEWHERE = "~"


class Location(NamedTuple):
    """What follows `/page/` and `/data/`. An IRI outside the base is given as a parameter."""

    key: str
    iri: str | None = None

    @classmethod
    def of_path(cls, path: str) -> "Location":
        key = path.removeprefix("id/")
        plain = key != path and key.partition("/")[0] not in ("", ELSEWHERE)
        return cls(key if plain else f"{ELSEWHERE}/{path}")

    @classmethod
    def of(cls, node: Node) -> "Location":
        path = path_of(context.revision().base, node)
        return cls(ELSEWHERE, value_of(node)) if path is None else cls.of_path(path)

    @property
    def path(self) -> str:
        first, _, rest = self.key.partition("/")
        return rest if first == ELSEWHERE else f"id/{self.key}"

    def page_url(self, page: int = 1) -> str:
        return url_for("things.page", key=self.key, iri=self.iri, page=page if page > 1 else None)

    def data_url(self, to: Format, page: int = 1) -> str:
        name = f"{self.key}.{to.name}"
        return url_for("things.data", name=name, iri=self.iri, page=page if page > 1 else None)


class Shown(NamedTuple):
    text: str
    language: str | None = None
    href: str | None = None
    #: The IRI, for a reader who hovers.
    title: str | None = None


@blueprint.app_template_global()
def shown(node: Node) -> Shown:
    """A literal's text, or a thing's label and where it leads."""
    if is_literal(node):
        return Shown(value_of(node), language_of(node))
    if not is_iri(node):
        return Shown("unnamed" if is_blank(node) else node)
    known: dict[Node, Shown] = g.setdefault("shown", {})
    if node not in known:
        label = describing.label(context.revision(), node, context.language())
        known[node] = Shown(value_of(label), language_of(label), _href(node), abbreviate(node))
    return known[node]


def _href(node: Node) -> str | None:
    revision, text = context.revision(), value_of(node)
    if text.startswith(PREFIXES["tk"]):
        return url_for("vocabulary.ontology", _anchor=text.removeprefix(PREFIXES["tk"]))
    if text.startswith(revision.base) or revision.default.has(node):
        return Location.of(node).page_url()
    # Other schemes, such as `javascript:`, are shown but never followed.
    return text if text.startswith(("http://", "https://")) else None


@blueprint.app_context_processor
def _for_every_page() -> dict[str, Any]:
    return {"settings": context.site().settings, "release": context.release()}
