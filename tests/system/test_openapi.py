"""The OpenAPI file says what the routes are, and what they really answer."""

import json
import re
from urllib.parse import quote, urlencode

import jsonschema
import pytest

from tests.system.api import API, OPERATIONS, PROMISED, parameters, resolved
from web import create_app
from web.api.health import OPENAPI

pytestmark = pytest.mark.slow


class Caller:
    """Sends requests as a curator, and holds each reply to the file."""

    def __init__(self, served):
        self.served = served
        self.succeeded = set()

    def __call__(
        self, method, path, values=(), body=None, content_type="application/json", **headers
    ):
        given = {x["name"]: x["example"] for x in parameters(method, path) if "example" in x}
        given |= dict(values)
        url = re.sub(r"{(\w+)}", lambda x: quote(str(given.pop(x[1], "none"))), path)
        query = urlencode({name: value for name, value in given.items() if value is not None})
        data = json.dumps(body) if isinstance(body, dict) else body
        reply = self.served.write(f"{url}?{query}", method, data, content_type, **headers)
        self.check(OPERATIONS[method, path]["responses"], reply, f"{method} {url}?{query}")
        if reply.status < 400:
            self.succeeded.add((method, path))
        return reply

    def check(self, responses, reply, request):
        response = responses.get(str(reply.status)) or responses.get(f"{reply.status // 100}XX")
        assert response, (request, reply.status, reply.body[:300])
        response = resolved(response)
        for name, header in response.get("headers", {}).items():
            assert name in reply.headers or not header.get("required"), request
        if (content := response.get("content")) and "*/*" not in content:
            media_type = reply.headers.get_content_type()
            assert media_type in content, (request, reply.status, media_type)
            if "json" in media_type and (schema := content[media_type].get("schema")):
                whole = {**schema, "components": API["components"]}
                jsonschema.Draft202012Validator(whole).validate(json.loads(reply.body))


@pytest.fixture(scope="module")
def call(sample):
    return Caller(sample)


@pytest.fixture(scope="module")
def made(call):
    """Takes each kind of thing through its life. Gives the keys that no example can know."""

    def on(reply, method, path, values, body=None, *media_type):
        reply = call(method, path, values, body, *media_type, if_match=reply.headers["ETag"])
        assert reply.status < 300, reply.text
        return reply

    def example(method, path):
        return OPERATIONS[method, path]["requestBody"]["content"]["application/json"]["example"]

    reply = call("POST", "/api/claims", body=example("POST", "/api/claims"))
    path, claim = "/api/claims/{key}", {"key": reply.headers["Location"].rpartition("/")[2]}
    reply = on(reply, "PUT", path, claim, example("PUT", path) | {"evidence": "Read it."})
    reply = on(reply, "PATCH", path, claim, example("PATCH", path))
    left = json.loads(on(reply, "DELETE", path, claim).body)
    versions = {left["uri"]: left["version"]}
    call("POST", "/api/decisions", body={"status": "withdrawn", "versions": versions})

    first = json.loads(call("GET", "/api/links").body)["links"][0]
    region, path = first["regions"][0], "/annotations/{key}"
    target = f"{region['canvas']}#xywh=1,2,3,4"
    annotation = {"type": "Annotation", "body": {"value": "T08n0251_p0848c08:1"}, "target": target}
    reply = call("POST", "/annotations/", body=annotation)
    link = {"key": reply.headers["Location"].rpartition("/")[2]}
    on(on(reply, "PUT", path, link, json.loads(reply.body)), "DELETE", path, link)

    for path, graph in (("/graphs", {"graph": "urn:x:graph"}), ("/graphs/{path}", {"path": "x"})):
        for method in ("PUT", "POST", "DELETE"):
            call(method, path, graph, "<x:a> <x:b> 1 .", "text/turtle")
    call("PUT", "/graphs/{path}", (), "<x:a> <x:b> 1 .", "text/turtle")
    for path in ("/sparql", "/sparql/"):
        call("POST", path, (), "CONSTRUCT WHERE { ?work a tk:Work }", "application/sparql-query")
    call("POST", "/sparql", (), "INSERT DATA {}", "application/sparql-update")
    return {
        "identifier": region["service"].rpartition("/")[2],
        "key": first["annotation"].partition("/annotations/")[2],
    }


def test_it_has_every_route_and_method_and_no_other(sample):
    routes = {
        (method, re.sub(r"<(?:[^>]*:)?(\w+)>", r"{\1}", rule.rule))
        for rule in create_app(sample.site.path).url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert routes ^ OPERATIONS.keys() == set()
    for method, path in OPERATIONS:
        declared = {each["name"] for each in parameters(method, path) if each["in"] == "path"}
        assert declared == set(re.findall(r"{(\w+)}", path)), path
    assert sample.server.request("/kg/openapi.yaml").body == OPENAPI.read_bytes()


def test_every_promised_operation_succeeds_as_it_is_described(call, made):
    for method, path in (each for each in OPERATIONS if each[0] == "GET"):
        unknown = (x["name"] for x in parameters(method, path) if "example" not in x)
        values = {name: made[name] for name in unknown if name in made}
        tag = call(method, path, values).headers["ETag"]
        call(method, path, values, if_none_match=tag or "*")
        success = resolved(OPERATIONS[method, path]["responses"].get("200", {}))
        for media_type in list(success.get("content", ()))[1:]:
            call(method, path, values, accept=media_type)
    assert set(PROMISED) - call.succeeded == set()


def test_refusals_are_as_they_are_described(call, made):
    for method, path in OPERATIONS:
        if method == "GET":
            call(method, path, accept="image/gif")
            for each in parameters(method, path):
                call(method, path, {"identifier": made["identifier"], each["name"]: "-\0'"})
        else:
            assert call(method, path, body="{", if_match='"x"').status >= 300, (method, path)
