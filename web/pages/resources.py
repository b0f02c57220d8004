"""Dereferencing: `/id/` redirects to a thing's page or its data."""

from dataclasses import replace
from itertools import chain
from urllib.parse import quote, urljoin

from flask import Blueprint, Response, current_app, g, redirect, render_template, request
from werkzeug.exceptions import BadRequest, NotFound
from werkzeug.wrappers import Response as BaseResponse

from kg.browse.counts import judges
from kg.cache import background
from kg.common import formats
from kg.errors import TensekiError
from kg.linked_data import descriptions
from kg.linked_data.descriptions import Description
from kg.sparql.values import values
from ontology.minting import TextRange
from ontology.namespaces import hydra, owl, rdf, rdfs, tk
from ontology.nodes import Node, iri, is_iri, value_of
from web.core import context, errors, judgement_filter
from web.core.headers import revalidate
from web.core.i18n import _
from web.core.negotiation import choose, prefers_html
from web.core.parameters import page_number
from web.core.responses import rdf_response
from web.pages.joins import joins_of
from web.pages.resource_summaries import summary_of
from web.rendering.links import Location, shown
from web.rendering.reader_urls import reader_url

blueprint = Blueprint("things", __name__)
blueprint.add_app_template_global(reader_url, "reading_url")

#: What a description is offered as, with the names that readers know.
DATA_FORMATS = {
    formats.TURTLE: "Turtle",
    formats.JSON_LD: "JSON-LD",
    formats.RDF_XML: "RDF/XML",
    formats.N_TRIPLES: "N-Triples",
}

# Links of each property on one page.
_ON_A_PAGE = 50
_IN_DATA = 500
_BEHIND = """SELECT ?from ?property ?to WHERE {{
  {things}
  LATERAL {{ {{ ?thing ?property ?to }} UNION {{ ?from ?property ?thing }} }}
}}
LIMIT 1000
"""


@blueprint.get("/id/<path:key>")
def thing(key: str) -> BaseResponse:
    return see_other(Location.of_path(f"id/{key}"))


@blueprint.app_errorhandler(NotFound)
def _other_iri(error: NotFound) -> BaseResponse:
    """Loaded RDF may describe IRIs anywhere under the base."""
    if request.url_rule is None and request.method in ("GET", "HEAD"):
        try:
            return see_other(Location.of_path(request.path[1:]))
        except NotFound as unknown:
            error = unknown
        except TensekiError as failure:
            return current_app.make_response(current_app.handle_user_exception(failure))
    return errors.http_error(error)


def see_other(location: Location) -> BaseResponse:
    _things(location)
    offered = tuple(DATA_FORMATS)
    html = prefers_html(offered)
    url = location.page_url() if html else location.data_url(choose(offered).format)
    return _with_links(redirect(url, 303), location)


@blueprint.get("/page/<path:key>")
def page(key: str) -> BaseResponse:
    location, number = Location(key, request.args.get("iri")), page_number()
    revalidate(cite := _citation(location))
    descriptions = _describe(location, number, _ON_A_PAGE)
    has_more = any(each.has_more for each in descriptions)
    next_url = location.page_url(number + 1) if has_more else None
    thing = descriptions[0].thing
    portrait = summary_of(thing, in_full=number == 1)
    html = render_template(
        f"things/{portrait.template}.html",
        **portrait.facts,
        thing=thing,
        portrait=portrait,
        joins=joins_of(thing),
        classes_of=_own_classes,
        descriptions=[_for_reading(each) for each in descriptions],
        header=context.revision().header,
        cite=cite,
        judges=_judges() if portrait.has_judgements or "selection" in g else {},
        behind=_BEHIND.format(things=values(["thing"], [[each.thing] for each in descriptions])),
        first=(number - 1) * _ON_A_PAGE + 1,
        previous_url=location.page_url(number - 1) if number > 1 else None,
        next_url=next_url,
        alternates=[(name, to, location.data_url(to)) for to, name in DATA_FORMATS.items()],
    )
    return _with_links(Response(html), location, next_url)


@blueprint.get("/data/<path:name>")
def data(name: str) -> BaseResponse:
    key, _, suffix = name.rpartition(".")
    to = next((each for each in DATA_FORMATS if each.name == suffix), None)
    if not key or not to:
        raise NotFound("The address of a thing's data ends in .ttl, .jsonld, .rdf or .nt.")
    location, number = Location(key, request.args.get("iri")), page_number()
    revalidate()
    # A program takes a description to be whole.
    background.begin(may_lag=False)
    descriptions = _describe(location, number, _IN_DATA)
    triples = list(chain.from_iterable(each.triples() for each in descriptions))
    next_url = None
    if any(each.has_more for each in descriptions):
        next_url = location.data_url(to, number + 1)
        here, following = (
            iri(urljoin(context.public_root(), url))
            for url in (location.data_url(to, number), next_url)
        )
        triples += [(here, rdf.type, hydra.PartialCollectionView), (here, hydra.next, following)]
    return _with_links(rdf_response(dict.fromkeys(triples), to), location, next_url)


def _things(location: Location) -> list[Node]:
    revision = context.revision()
    if location.iri is None:
        found = descriptions.things_at(revision, location.path)
    else:
        try:
            found = [node] if descriptions.is_known(revision, node := iri(location.iri)) else []
        except ValueError:
            raise BadRequest("The parameter iri must be an absolute IRI.") from None
    if not found:
        uri = location.iri or revision.base + location.path
        raise NotFound(_("The site says nothing of {uri}", uri=uri))
    return found


def _describe(location: Location, number: int, size: int) -> list[Description]:
    revision = context.revision()
    found = [descriptions.describe(revision, t, page=number, size=size) for t in _things(location)]
    if number > 1 and not any(each.outgoing or each.incoming for each in found):
        raise NotFound(_("There is no page {number}.", number=number))
    return found


def _citation(location: Location) -> str:
    """The page in a release that is the same as this revision, if there is one."""
    release = judgement_filter.citation()
    page = location.page_url().removeprefix(request.script_root)
    return release.rpartition(quote(request.path))[0] + page if release else ""


def _judges() -> dict[str, list[tuple[str, str]]]:
    """Whom a reader can choose, whoever she has chosen so far."""
    holders, groups = judges(context.site().revision(context.release()), None)
    return {
        "by": sorted(((value_of(x), shown(x).text) for x in holders), key=lambda each: each[1]),
        "group": [(each, each) for each in groups],
    }


def _own_classes(thing: Node) -> list[Node]:
    """Without those that follow from the others."""
    graph = context.revision().default
    classes = graph.objects(thing, rdf.type) or [tk.Range] * bool(TextRange.from_node(thing))
    wider = {x for each in classes for x in graph.objects(each, rdfs.subClassOf) if x != each}
    return [each for each in classes if each not in wider and is_iri(each)]


def _for_reading(description: Description) -> Description:
    """Its name first, and no link in that is also shown as its inverse going out."""
    graph = context.revision().default
    mirrored = {
        inverse
        for links in description.outgoing
        for inverse in graph.objects(links.predicate, owl.inverseOf)
        + graph.subjects(owl.inverseOf, links.predicate)
        + [links.predicate] * graph.has(links.predicate, rdf.type, owl.SymmetricProperty)
    }
    return replace(
        description,
        outgoing=sorted(description.outgoing, key=lambda each: each.predicate != rdfs.label),
        incoming=[each for each in description.incoming if each.predicate not in mirrored],
    )


def _with_links(
    response: BaseResponse, location: Location, next_url: str | None = None
) -> BaseResponse:
    urls = {to.media_types[0]: location.data_url(to) for to in DATA_FORMATS}
    urls["text/html"] = location.page_url()
    links = [f'<{url}>; rel="alternate"; type="{media_type}"' for media_type, url in urls.items()]
    links += [f'<{next_url}>; rel="next"'] if next_url else []
    response.headers["Link"] = ", ".join(links)
    return response
