"""IIIF: the Image API for the site's scans, manifests, and Content Search."""

from flask import Blueprint

from web.iiif import images, presentation

blueprint = Blueprint("iiif", __name__, url_prefix="/iiif")
for _feature in (images, presentation):
    blueprint.register_blueprint(_feature.blueprint)
