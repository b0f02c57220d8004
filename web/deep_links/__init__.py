"""Page images and deep links: their JSON API, their annotations, the resolver and the reader."""

from flask import Blueprint

from web.deep_links import annotations, api, reader, resolver

blueprint = Blueprint("deep_links", __name__)
for _feature in (annotations, api, reader, resolver):
    blueprint.register_blueprint(_feature.blueprint)
