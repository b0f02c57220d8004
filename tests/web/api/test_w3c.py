"""The update cases of the W3C's Protocol suite, and its Graph Store Protocol suite."""

from http import HTTPStatus
from urllib.parse import quote

import pytest
import rdflib
from rdflib.compare import isomorphic

from tests.support import real
from tests.support.sites import OpenSite
from tests.support.w3c import MF, body_of, cases, exchanges, headers_of
from tests.support.writers import staffed
from tests.web.sparql.test_w3c_protocol import check as check_result

pytestmark = pytest.mark.slow

STATUSES = {each.phrase.replace(" ", ""): each.value for each in HTTPStatus}


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    with staffed(
        OpenSite.create(tmp_path_factory.mktemp("w3c"), base="http://www.example/")
    ) as desk:
        yield desk


def test_the_update_cases_pass(empty, subtests):
    manifest = rdflib.Graph().parse(real("w3c/sparql11/protocol/manifest.ttl"))
    updates = {name: case for name, case in cases(manifest).items() if "update" in name}
    assert len(updates) == 14
    for name, case in updates.items():
        with subtests.test(name):
            for path, method, body, headers, expected in exchanges(manifest, case):
                check_result(empty.send("cur", method, path, body, **headers), expected, manifest)


@pytest.mark.parametrize(("suite", "size"), [("direct", 4), ("indirect", 9)])
def test_the_graph_store_cases_pass(empty, subtests, suite, size):
    manifest = rdflib.Graph().parse(real(f"w3c/sparql11/graph-store-protocol/manifest-{suite}.ttl"))
    assert len(cases(manifest)) == size
    for name, case in cases(manifest).items():
        empty.update("DROP ALL")
        location = ""
        with subtests.test(name):
            for path, method, body, headers, expected in exchanges(manifest, case):
                path = path.replace("/gsp", "/graphs", 1).replace("$LOCATION$", quote(location))
                reply = empty.send("cur", method, path, body, **headers)
                check_graph(reply, expected, manifest)
                if manifest.value(expected, MF.expectedLocation):
                    location = reply.headers["Location"]


def check_graph(reply, expected, manifest):
    statuses = manifest.objects(expected, MF.expectedStatus)
    assert reply.status in [STATUSES[each.partition("#")[2]] for each in statuses], reply.text
    for name, value in headers_of(manifest, expected).items():
        assert reply.headers[name] == value
    if body := body_of(manifest, expected):
        assert isomorphic(*(rdflib.Graph().parse(data=x, format="ttl") for x in (body, reply.body)))
