"""Whatever is asked, the answer is a result or a named error. The application would raise."""

import json
from contextlib import suppress
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kg.curation import deep_links
from kg.deep_links.web_annotations import as_annotation, from_annotation
from kg.errors import TensekiError
from ontology.namespaces import rdf, tk

pytestmark = pytest.mark.slow

ODD = ["", "-", "0", "-1", "9" * 30, "１２", "²", "1e9", "nan", "%", "%ff", "\0", "\n", "..", "{0}"]
ODD += ["𠮷", "<b>", '"', "#", "?", "a b", "x://", "http://[", "urn:x", "~", "@", ":", ","]
KNOWN = [
    "heart-sutra",
    "hard",
    "T0251",
    "T08n0251_p0848c09",
    "T0251_.08.0848c07",
    "般若波羅蜜多心經",
]
KNOWN += ["line", "range", "mantra", "0848c09", "848", "8", "1", "3-5", "5-3", "色即是空", "宋"]
KNOWN += ["text:", "witness:", "images:", "variants:", "selection", "crop", "image", "any"]
words = st.lists(st.sampled_from(ODD + KNOWN * 2) | st.text(max_size=2), max_size=2).map("".join)


def asking(root, *names):
    path = st.lists(words, max_size=4).map(lambda parts: root + quote("/".join(parts)))
    return st.tuples(path, st.dictionaries(st.sampled_from(names), words, max_size=3))


def assert_answered(sample, url, parameters, **headers):
    reply = sample.client.get(url, query_string=parameters, headers=headers, buffered=True)
    assert reply.status_code < 500
    assert reply.status_code < 400 or reply.text.strip()
    return reply


IN_THE_READER = ("panel", "widths", "rows", "canvas", "pick", "beside", "find", "iri", "status")
OF_A_CITATION = ("ref", "title", "volume", "page", "line", "quote", "to", "width", "neighbours")
OF_LINKS = ("text", "quote", "canvas", "region", "point", "radius", "kind", "offset", "of", "name")


@settings(max_examples=60)
@given(
    asking("/read/", *IN_THE_READER)
    | st.tuples(st.just("/read/heart-sutra"), asking("", *IN_THE_READER).map(lambda x: x[1]))
)
def test_any_address_in_the_reader(sample, asked):
    assert_answered(sample, *asked)


@settings(max_examples=100)
@given(asking("/go/", *OF_A_CITATION) | asking("/go/heart-sutra/", *OF_A_CITATION))
def test_any_citation(sample, asked):
    assert_answered(sample, *asked)


@settings(max_examples=60)
@given(
    st.sampled_from(["/api/links", "/api/images", "/api/manifests", "/browse/works.json"]),
    asking("", *OF_LINKS, "from", "place", "sort", "page").map(lambda x: x[1]),
)
def test_any_question_about_links_or_lists(sample, url, parameters):
    assert_answered(sample, url, parameters)


ranges = st.tuples(
    st.sampled_from(["text/html", "text/turtle", "application/ld+json", "*/*", "text/*", "/", ""]),
    st.sampled_from(["", ";q=0", ";q=.2", ";q=2", ";q=", ";q=x", ';profile="a,b"', ';a="', ";*=%"]),
).map("".join)
headers = st.lists(ranges | st.text(st.characters(min_codepoint=32, max_codepoint=255)), max_size=4)


@settings(max_examples=60)
@given(asking("/id/work/T0251", "iri", "page"), headers.map(",".join))
def test_any_accept_header_leads_to_something_that_answers(sample, asked, accept):
    assert_answered(sample, *asked, Accept=accept, Accept_Language=accept)
    reply = assert_answered(sample, "/id/work/T0251", {}, Accept=accept)
    assert reply.status_code in (303, 406)
    assert reply.status_code == 406 or "/work/T0251" in reply.location


scalars = st.none() | st.booleans() | st.integers() | st.floats() | words | st.just("\ud800")
keys = st.sampled_from(["id", "type", "value", "source", "selector", "start", "end", "purpose"])
values = st.recursive(
    scalars, lambda x: st.lists(x, max_size=2) | st.dictionaries(keys, x, max_size=3), max_leaves=4
)


def places(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        yield from places(inner) if isinstance(inner, dict | list) else ()


@settings(max_examples=120)
@given(st.data())
def test_any_change_to_an_annotation(sample_site, data):
    revision = sample_site.revision()
    link = data.draw(st.sampled_from(revision.default.subjects(rdf.type, tk.DeepLink)[:8]))
    annotation = json.loads(json.dumps(as_annotation(revision, link)))
    for _ in range(2):
        found = list(places(annotation))
        holder, key = found[data.draw(st.integers(0, len(found) - 1))]
        holder[key] = data.draw(values)
    with suppress(TensekiError):
        deep_links.read_status(annotation.get("status"))
        triples = deep_links.statements(revision, link, from_annotation(revision, annotation))
        assert (link, rdf.type, tk.DeepLink) in triples
        "".join(map("".join, triples)).encode()
