"""Reads the manifests of the W3C's HTTP test suites."""

from rdflib import Namespace

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")


def cases(manifest):
    entries = manifest.items(next(manifest.objects(None, MF.entries)))
    return {entry.partition("#")[2]: entry for entry in entries}


def exchanges(manifest, case):
    """Path, method, body and headers of each request, and the node of its expected response."""
    for request in manifest.items(manifest.value(manifest.value(case, MF.action), HT.requests)):
        yield (
            str(manifest.value(request, HT.absolutePath)),
            str(manifest.value(request, HT.methodName)),
            body_of(manifest, request),
            headers_of(manifest, request),
            manifest.value(request, HT.resp),
        )


def body_of(manifest, message):
    if not (body := manifest.value(message, HT.body)):
        return None
    encoding = str(manifest.value(body, CNT.characterEncoding) or "UTF-8")
    return manifest.value(body, CNT.chars).encode(encoding)


def headers_of(manifest, message):
    return {
        str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
        for header in manifest.items(manifest.value(message, HT.headers))
    }
