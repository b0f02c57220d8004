"""No file makes a loader read outside its folder, call a host, or work without end."""

import json
import socket

import pytest

from kg import InputError
from loaders.corpus import himawari
from loaders.iiif import IIIF_LOADER
from loaders.registry import recognise
from loaders.tei import TEI_LOADER
from tests.loaders.damage import statements
from tests.support.books import canvas, manifest
from tests.support.tei import NAMESPACES, Loaded, tei

SECRET = "秘密"


@pytest.fixture
def host():
    """The address of a port of our own, to which nothing may have connected by the test's end."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.fixture
def elsewhere(write, tmp_path, host):
    """Ways to write the address of a file, without its suffix, that lies outside `in/`."""
    write("out/s.xml", f"<p {NAMESPACES}>{SECRET}</p>")
    write("out/s.dtd", f'<!ENTITY s "{SECRET}">')
    write("out/s.json", json.dumps({"@context": {"label": f"http://example.org/{SECRET}"}}))
    inside, outside = write("in/empty", "").parent, tmp_path / "out"
    (inside / "folder").symlink_to(outside)
    for suffix in ("xml", "dtd", "json"):
        (inside / f"link.{suffix}").symlink_to(outside / f"s.{suffix}")
    paths = ("../out/s", "%2E%2E/out/s", "..\\out\\s", "link", "folder/s", "folder/../out/s")
    return (*paths, f"{outside}/s", f"{outside.as_uri()}/s", f"{host}/s", f"{host[5:]}/s")


def said(path):
    """All that comes of a file: its statements, or else its error."""
    try:
        return str(statements(recognise(path), path))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("prolog", "body"),
    [
        ("", '<xi:include href="{}.xml"/>'),
        ("", '<xi:include href="{}.xml" parse="text"/>'),
        ("", '<div xml:base="{}.xml"><xi:include href="s.xml"/><xi:include href=""/></div>'),
        ("", '<p corresp="{0}.xml#p" facs="{0}.xml"><g ref="{0}.xml#g"/></p>'),
        ('<!DOCTYPE TEI SYSTEM "{}.dtd">', "<p>&s;</p>"),
        ('<!DOCTYPE TEI [<!ENTITY s SYSTEM "{}.xml">]>', "&s;"),
        ('<!DOCTYPE TEI [<!ENTITY % d SYSTEM "{}.dtd"> %d;]>', "<p>&s;</p>"),
        ('<?xml-model href="{0}.dtd"?><?xml-stylesheet href="{0}.xml"?>', "<p>一</p>"),
    ],
    ids=["include", "text", "base", "pointers", "dtd", "entity", "parameter", "instructions"],
)
def test_tei_reads_nothing_from_elsewhere(write, elsewhere, prolog, body):
    for address in elsewhere:
        path = write("in/a.xml", prolog.format(address) + tei(body.format(address)))
        assert SECRET not in said(path), address


def test_an_include_within_the_folder_is_read_unless_it_may_be_private(write):
    names = ("parts/a.txt", "parts\\a.txt", ".git/a.txt", "site/accounts/secret", "tenseki.toml")
    for name in names:
        write(name.replace("\\", "/"), "一" if name.startswith("parts") else SECRET)
    body = "".join(f'<xi:include parse="text" href="{name}"/>' for name in names)
    loaded = Loaded(write("a.xml", tei(f"<p>{body}</p>")))
    assert loaded.text == "一一"
    assert [each.count for each in loaded.warnings.values()] == [3]


def test_a_manifest_reads_nothing_from_elsewhere(write, elsewhere):
    for address in elsewhere:
        other = {"id": f"{address}.json"}
        svg = f'<!DOCTYPE svg SYSTEM "{address}.dtd"><svg><image href="{address}.xml"/>&s;</svg>'
        note = {"target": {"source": canvas("p")["id"], "selector": {"type": "SvgSelector"}}}
        note["target"]["selector"]["value"] = svg
        page = {**canvas("p"), "annotations": [other, {"items": [note], "next": other}]}
        label = f'<!DOCTYPE p SYSTEM "{address}.dtd"><p>&s;<img src="{address}.xml"/></p>'
        context = ["http://iiif.io/api/presentation/3/context.json", other["id"]]
        text = manifest(page, label=label, service=other, seeAlso=other, **{"@context": context})
        result = said(write("in/a.json", text))
        assert "#Manifest" in result
        assert SECRET not in result, address


def test_json_ld_reads_no_context_from_elsewhere(write, elsewhere):
    for address in elsewhere:
        for context in (f"{address}.json", {"@import": f"{address}.json"}):
            data = {"@context": context, "@id": "http://example.org/a", "label": "一"}
            assert SECRET not in said(write("in/a.jsonld", json.dumps(data))), address


@pytest.mark.parametrize("depth", [21, 5000])
def test_nesting_past_a_limit_names_the_setting(write, depth):
    xml = write("a.xml", "<TEI>" * depth + "</TEI>" * depth)
    for loader in (TEI_LOADER, himawari.LOADER):
        with pytest.raises(InputError, match=r"limits\.xml_depth"):
            statements(loader, xml, xml_depth=20)
    with pytest.raises(InputError, match=r"limits\.json_depth"):
        statements(IIIF_LOADER, write("a.json", "[" * depth + "]" * depth), json_depth=20)


@pytest.mark.parametrize("tags", [["div"], ["app", "rdg"], ["app", "lem"], ["note"], ["choice"]])
def test_nesting_up_to_the_highest_limit_is_read(write, tags):
    nested = tags * (197 // len(tags))
    body = "".join(f"<{x}>" for x in nested) + "一" + "".join(f"</{x}>" for x in reversed(nested))
    assert statements(TEI_LOADER, write("a.xml", tei(body)), xml_depth=200)


def test_includes_count_towards_depth_and_size(write):
    write("part.xml", f"<div {NAMESPACES}><div><p>{'一' * 200_000}</p></div></div>")
    once, twice = (write(f"{n}.xml", tei('<xi:include href="part.xml"/>' * n)) for n in (1, 2))
    assert statements(TEI_LOADER, once, xml_depth=6, document_size_mb=1)
    with pytest.raises(InputError, match=r"limits\.xml_depth"):
        statements(TEI_LOADER, once, xml_depth=5)
    with pytest.raises(InputError, match=r"limits\.document_size_mb"):
        statements(TEI_LOADER, twice, document_size_mb=1)
