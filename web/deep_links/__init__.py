"""Page images and deep links: their JSON API, their annotations and the resolver."""

from flask import Blueprint

from web.deep_links import annotations, api, resolver

blueprint = Blueprint("deep_links", __name__)
for _feature in (annotations, api, resolver):
    blueprint.register_blueprint(_feature.blueprint)
