"""The query cases of the W3C's SPARQL 1.1 Protocol suite."""

import io

import pytest
import rdflib

from tests.support import real
from tests.support.server import serving
from tests.support.w3c import MF, UT, cases, exchanges

pytestmark = pytest.mark.slow

QUERY_CASES = 20


def check(reply, expected, manifest):
    statuses = {str(each)[-3] for each in manifest.objects(expected, MF.expectedStatus)}
    assert str(reply.status)[0] in statuses, reply.text
    kind, media_type = manifest.value(expected, MF.expectedFormat), reply.headers.get_content_type()
    if str(kind) == "RDF":
        rdflib.Graph().parse(data=reply.body, format=media_type)
    elif kind:
        result = rdflib.query.Result.parse(io.BytesIO(reply.body), content_type=media_type)
        assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[str(kind)]
        if (truth := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert result.askAnswer is truth.value


def test_the_query_cases_pass(site, write, subtests):
    folder = real("w3c/sparql11/protocol")
    manifest = rdflib.Graph().parse(folder / "manifest.ttl")
    graphs = {
        manifest.value(data, rdflib.RDFS.label): manifest.value(data, UT.graph).rpartition("/")[2]
        for data in manifest.objects(None, UT.graphData)
    }
    trig = "".join(
        f"<{name}> {{ {(folder / file).read_text()} }}\n" for name, file in graphs.items()
    )
    site.load(write("graphs.trig", trig))
    queries = {name: case for name, case in cases(manifest).items() if "update" not in name}
    assert len(queries) == QUERY_CASES
    with serving(site) as server:
        for name, case in queries.items():
            with subtests.test(name):
                for path, method, body, headers, expected in exchanges(manifest, case):
                    check(server.request(path, method, body, **headers), expected, manifest)
