"""What IIIF's routes share."""

import json
from typing import Any

from flask import Response, request

from web.core import context


def json_ld(document: dict[str, Any]) -> Response:
    """Plain JSON unless JSON-LD is asked for, as the specifications have it."""
    media_type = "application/json"
    if "application/ld+json" in request.accept_mimetypes.values():
        profile = document["@context"]
        media_type = (
            f'application/ld+json;profile="{profile[-1] if isinstance(profile, list) else profile}"'
        )
    return Response(json.dumps(document, ensure_ascii=False), content_type=media_type)


def max_area() -> int:
    return context.site().settings.limits.image_megapixels * 10**6
