"""The OpenAPI file, as tests read it."""

import yaml

from web.api.health import OPENAPI

API = yaml.load(OPENAPI.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
OPERATIONS = {
    (method.upper(), path): operation
    for path, item in API["paths"].items()
    for method, operation in item.items()
    if method not in ("parameters", "description")
}
PROMISED = [each for each, said in OPERATIONS.items() if said["tags"] != ["unpromised"]]


def resolved(part):
    if "$ref" not in part:
        return part
    _, _, kind, name = part["$ref"].split("/")
    return API["components"][kind][name]


def parameters(method, path):
    listed = [
        *API["paths"][path].get("parameters", ()),
        *OPERATIONS[method, path].get("parameters", ()),
    ]
    return [each for each in map(resolved, listed) if each["in"] != "header"]
