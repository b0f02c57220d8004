"""Where each node's page and data are, and how templates show a node."""

import re
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from flask import Blueprint, g, url_for

from kg.common.formats import Format
from kg.linked_data import descriptions
from kg.linked_data.addresses import path_of
from ontology.minting import canon_number
from ontology.namespaces import PREFIXES, abbreviate, dcndl, dcterms, foaf, owl, rdf, rdfs, skos, tk
from ontology.nodes import Node, iri, is_blank, is_iri, is_literal, literal, value_of
from web.core import context
from web.core.i18n import N_, _
from web.rendering.charts import fitted

blueprint = Blueprint("links", __name__)

#: Stands in a key for what is not below `/id/`. No minted key can be just this.
ELSEWHERE = "~"

_CREATIVE_COMMONS = re.compile(
    r"https?://creativecommons\.org/(?:licenses|publicdomain)/(?P<kind>[a-z-]+)/(?P<version>[\d.]+)"
    r"/?(?:(?:deed|legalcode)[.\w]*)?"
)
# Terms of other vocabularies, whose labels the site does not hold.
_BORROWED = {
    dcndl.transcription: N_("reading|in kana"),
    dcterms.created: N_("created"),
    dcterms.description: N_("description"),
    dcterms.extent: N_("extent"),
    dcterms.format: N_("format"),
    dcterms.identifier: N_("identifier"),
    dcterms.isReplacedBy: N_("replaced by"),
    dcterms.language: N_("language"),
    dcterms.license: N_("licence"),
    dcterms.rights: N_("rights"),
    dcterms.subject: N_("subject|keyword"),
    foaf.page: N_("web page"),
    foaf.thumbnail: N_("thumbnail"),
    owl.sameAs: N_("same as"),
    rdf.type: N_("type"),
    rdfs.comment: N_("comment"),
    rdfs.label: N_("label"),
    rdfs.seeAlso: N_("see also"),
    skos.altLabel: N_("other name"),
    skos.broadMatch: N_("broader match"),
    skos.broader: N_("broader"),
    skos.closeMatch: N_("close match"),
    skos.definition: N_("definition"),
    skos.exactMatch: N_("exact match"),
    skos.note: N_("note"),
    skos.prefLabel: N_("preferred name"),
}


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
def shown(node: Node, of: Node | None = None) -> Shown:
    """A thing's label and where it leads; or the text of a literal, perhaps one `of` a thing."""
    revision = context.revision()
    if is_literal(node):
        text = value_of(node)
        return Shown(text, descriptions.likely_language(revision, node, of))
    if not is_iri(node):
        return Shown(_("unnamed") if is_blank(node) else node)
    known: dict[Node, Shown] = g.setdefault("shown", {})
    if node not in known:
        borrowed = _(_BORROWED[node]) if node in _BORROWED else _licence_name(node)
        name = (
            literal(borrowed) if borrowed else descriptions.name(revision, node, context.language())
        )
        label, language = (
            descriptions.shortened(name),
            descriptions.likely_language(revision, name, node),
        )
        known[node] = Shown(value_of(label), language, _href(node), abbreviate(node))
    return known[node]


@blueprint.app_template_global()
def heading_of(term: Node) -> str:
    """The label of a class or property, as it begins a row."""
    text = shown(term).text
    return text[:1].upper() + text[1:]


@blueprint.app_template_filter()
def reachable(url: str) -> str | None:
    """The site's own images are at this server, whatever its base says. None for other schemes."""
    if url.startswith(context.revision().base):
        return urlsplit(url)._replace(scheme="", netloc="").geturl()
    return url if url.startswith(("http://", "https://")) else None


@blueprint.app_template_global()
def canon_number_of(node: Node) -> str | None:
    """Many works and expressions of the canon share a title, and differ only in this."""
    path = value_of(node).removeprefix(f"{context.revision().base}id/")
    kind, _slash, key = path.partition("/")
    return canon_number(key) if kind in ("work", "expression") else None


@blueprint.app_template_global()
def recognised_by(text: Node) -> str | None:
    """The software that read a text from its images, if any did."""
    software = context.revision().asserted.value(text, tk.recognisedBy)
    return value_of(software) if software else None


def full_name(node: Node) -> str:
    """A thing's label however long it is, for data rather than a page."""
    return value_of(descriptions.name(context.revision(), node, context.language()))


def _licence_name(node: Node) -> str | None:
    if not (match := _CREATIVE_COMMONS.fullmatch(value_of(node))):
        return None
    kind, version = match["kind"].upper(), match["version"]
    return {"ZERO": "CC0", "MARK": "Public Domain Mark"}.get(kind, f"CC {kind}") + f" {version}"


def _href(node: Node) -> str | None:
    revision, text = context.revision(), value_of(node)
    if text.startswith(PREFIXES["tk"]):
        return url_for("vocabulary.ontology", _anchor=text.removeprefix(PREFIXES["tk"]))
    if text.startswith(revision.base) or revision.default.has(node):
        return Location.of(node).page_url()
    # Other schemes, such as `javascript:`, are shown but never followed.
    return text if text.startswith(("http://", "https://")) else None


blueprint.add_app_template_filter(value_of)
blueprint.add_app_template_filter(abbreviate)
blueprint.add_app_template_filter(literal)
blueprint.add_app_template_filter(iri)
blueprint.add_app_template_filter(fitted)
blueprint.add_app_template_global(lambda: context.site().folder.is_writable, "is_writable")
blueprint.add_app_template_global(lambda name: tk[name], "term")


@blueprint.app_context_processor
def _for_every_page() -> dict[str, Any]:
    return {"settings": context.site().settings, "release": context.release()}
