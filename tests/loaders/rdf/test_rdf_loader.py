import gzip
import json
import re

import pyoxigraph as ox
import pytest

from kg import InputError
from loaders import registry
from loaders.contract import Document, InputLimits, Report
from ontology.minting import Minter
from tests.support import BASE, count, real
from tests.support.drafts import converted

TURTLE = '@prefix : <http://x/> .\n:法華 :title """妙法\n蓮華經"""@lzh ;\n  :part [ :n 1 ] .\n'
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
FORMATS = ("ttl", "nt", "nq", "trig", "n3", "rdf", "jsonld")


def read(path, limits=None):
    document = Document(path, "x", Minter(BASE), path.parent, limits=limits or InputLimits())
    loader = registry.recognise(path) or registry.by_suffix(path)
    assert loader.kind == "rdf"
    return list(loader.read(document, Report(path)))


def triples(path):
    return {triple for group in read(path) for triple in group.triples}


def rdf_xml(doctype, value):
    return (
        f'<?xml version="1.0"?>\n<!DOCTYPE rdf:RDF [\n{doctype}\n]>\n<rdf:RDF {RDF}>'
        f'<rdf:Description rdf:about="x:a"><rdf:value>{value}</rdf:value>'
        "</rdf:Description></rdf:RDF>"
    )


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", ["data.{}", "data.{}.gz", "data.txt", "data.xml", "data"])
def test_every_format_is_known_by_its_content(write, suffix, name):
    quads = list(ox.parse(TURTLE, ox.RdfFormat.TURTLE))
    data = ox.serialize(quads, format=ox.RdfFormat.from_extension(suffix))
    path = write(name.format(suffix), gzip.compress(data) if name.endswith("gz") else data)
    assert triples(path) == triples(write("clean.ttl", TURTLE))
    assert len(triples(path)) == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_turtle_saved_on_windows_is_the_same_graph(write, encoding):
    saved = write("saved.ttl", TURTLE.replace("\n", "\r\n").encode(encoding))
    assert triples(saved) == triples(write("clean.ttl", TURTLE))


def test_xml_is_read_in_the_encoding_that_it_declares(write):
    text = rdf_xml("", "髙野").replace('"1.0"', '"1.0" encoding="Shift_JIS"')
    assert triples(write("a.rdf", text.encode("cp932"))).pop()[2] == '"髙野"'


def test_each_statement_knows_its_line(write):
    assert [group.line for group in read(write("a.ttl", TURTLE))] == [3, 4, 4]


def test_undecodable_bytes_are_refused_with_their_line(write):
    with pytest.raises(InputError, match=r"a.ttl:2: .*Save the file as UTF-8"):
        read(write("a.ttl", TURTLE.encode("cp932")))


def test_entities_may_abbreviate_but_not_fetch_or_multiply(write):
    secret = write("secret.txt", "secret")
    assert triples(write("a.rdf", rdf_xml("<!ENTITY e 'short'>", "&e;"))).pop()[2] == '"short"'
    for doctype in (
        f'<!ENTITY e SYSTEM "{secret.as_uri()}">',
        f'<!ENTITY % e SYSTEM "{secret.as_uri()}"> %e;',
        f'<!ENTITY a "{"lol" * 100}"><!ENTITY e\n"{"&a;" * 10}">',
        f'<!ENTITY a ""><!ENTITY b "{"&a;" * 99}"><!ENTITY e "{"&b;" * 99}">',
        '<!ENTITY e "&later;"><!ENTITY later "lol">',
    ):
        with pytest.raises(InputError, match=r"a.rdf:\d: the entity e"):
            read(write("a.rdf", rdf_xml(doctype, "&e;")))


def test_xml_means_what_the_standard_says(write):
    doctype = '<!ENTITY a "法"><!ENTITY e "&a;&a;"><!-- <!ENTITY a "華"> -->'
    text = rdf_xml(doctype, "&e;<![CDATA[&e;<]]>&#13;&quot;<!-- no -->\n")
    assert triples(write("a.rdf", text)).pop()[2] == '"法法&e;<\\r\\"\\n"'


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (rdf_xml("", "cut short").removesuffix("</rdf:RDF>"), 5),
        (rdf_xml("", "\n\n<rdf:li/>"), 7),
        (rdf_xml("", "").replace("RDF [", 'RDF SYSTEM "a.dtd" [').replace("x:a", "x:&dtd;"), 5),
    ],
)
def test_faulty_xml_is_refused_with_its_line(write, text, line):
    with pytest.raises(InputError, match=f"a.rdf:{line}: "):
        read(write("a.rdf", text))


@pytest.mark.parametrize(
    "text",
    [
        f'<?xml version="1.0"?>\n<Ontology {RDF}\n ontologyIRI="x:o"></Ontology>',
        "Prefix(:=<x:>)\nOntology(<x:o>)",
        "Prefix: : <x:>\nOntology: <x:o>",
    ],
)
def test_owl_that_is_not_rdf_is_refused_with_the_way_out(write, text):
    with pytest.raises(InputError, match="Save it as Turtle"):
        read(write("a.owl", text))


NESTED = {
    "a.ttl": ("rdf_depth", "<x:s> <x:p> {} .", "<<( _:s <x:p> # )>>\n", "1", " )>>"),
    "a.nq": ("rdf_depth", "<x:s> <x:p> {} .", "<<( _:s <x:p> ", '"1"', " )>>"),
    "a.jsonld": ("json_depth", "{}", '{"x:q": "]}", "x:p": ', "1", "}"),
    "a.rdf": (
        "xml_depth",
        rdf_xml("", "{}").replace("rdf:value>{}</rdf:value>", "!---->{}"),
        '<rdf:value rdf:parseType="Resource">',
        "",
        "</rdf:value>",
    ),
}


@pytest.mark.parametrize("name", NESTED)
def test_nesting_is_read_up_to_its_limit_and_refused_beyond(write, name):
    setting, frame, opening, core, closing = NESTED[name]
    limits = InputLimits(**{setting: 200})
    assert read(write(name, frame.format(opening * 198 + core + closing * 198)), limits)
    with pytest.raises(InputError, match=f"200 deep.*limits.{setting}"):
        read(write(name, frame.format(opening * 100_000 + core + closing * 100_000)), limits)


@pytest.mark.parametrize("definition", ["t{}", "t{}:a/", {"@id": "x:p", "@type": "t{}"}])
@pytest.mark.parametrize("last", ["x:p/", "t0"])
def test_a_long_chain_of_terms_in_a_context_is_refused(write, definition, last):
    terms = (f'"t{n}": {json.dumps(definition).replace("{}", str(n + 1))}' for n in range(500))
    text = f'{{"@context": {{{",".join(terms)}, "t500": "{last}"}}, "t0": 1}}'
    with pytest.raises(InputError, match=r"chain of terms.*limits\.json_depth"):
        read(write("a.jsonld", text))


def test_a_context_of_many_terms_is_not_a_deep_one(write):
    context = {"x": "http://x/", **{f"t{n}": {"@id": f"x:t{n}"} for n in range(500)}}
    assert len(read(write("a.jsonld", json.dumps({"@context": context, "t0": 1})))) == 1


def test_many_shallow_triple_terms_on_a_line_are_no_deep_one(write):
    path = write("a.ttl", "<x:s> <x:p> <<( _:s <x:p> '_:s <<(' )>> . " * 3000)
    ((_, _, term),) = triples(path)
    assert re.fullmatch(r'<<\( _:b\w+n0 <x:p> "_:s <<\(" \)>>', term)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.jsonld", f'{{"x:p": "{" " * 2**20}"}}', "limits.document_size_mb"),
        (
            "a.rdf",
            rdf_xml(f'<!ENTITY e "{"a" * 50}">', "&e;" * 50_000),
            "limits.document_size_mb",
        ),
        ("a.ttl", f'<x:s> <x:p> "{" " * (2**24 + 9)}', "16 MB"),
    ],
    ids=["json", "entities", "turtle"],
)
def test_what_would_be_held_in_memory_is_limited(write, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(name, text), InputLimits(document_size_mb=1))


def test_a_json_ld_context_is_never_fetched(write):
    context = write("context.json", '{"@context": {"p": "x:p"}}')
    with pytest.raises(InputError, match="nothing is fetched"):
        read(write("a.jsonld", f'{{"@context": "{context.as_uri()}", "p": 1}}'))


def test_damaged_and_oversized_gzip_are_refused(write):
    data = gzip.compress(b"<x:a> <x:b> <x:c> .\n" + b"# padding\n" * 300_000)
    with pytest.raises(InputError, match="damaged"):
        read(write("a.nt.gz", data[:-20]))
    with pytest.raises(InputError, match=r"limits\.unpacked_size_mb"):
        read(write("a.nt.gz", data), InputLimits(unpacked_size_mb=1))


def test_a_file_with_no_statements_is_warned_of(site, write):
    _, (warning,), _ = converted(site, write("a.ttl", "# Export failed\n"))
    assert warning.message == "the file holds no statements"


def test_blank_nodes_of_two_sources_stay_apart(site, write):
    site.load(write("a.ttl", "_:b <x:p> 1 ."), write("b.ttl", "_:b <x:p> 2 ."))
    assert count(site, "?b <x:p> 1, 2") == 0
    site.remove("a")
    assert count(site, "?b <x:p> ?n") == 1


def test_real_ontologies_load_whole(site):
    stated = {"lrmer.ttl": 1316, "LRMoo_v1.1.1.rdf": 524, "oa.ttl": 334, "skos.nq": 252}
    sources, *_ = converted(site, *(real("ontologies") / name for name in stated))
    assert {source.file: source.statements for source in sources} == stated
    with pytest.raises(InputError, match=r"bdo\.ttl:3255: "):
        site.load(real("ontologies/bdo.ttl"))
