"""No file makes a load read a path, or call a host, that the operator did not name."""

import json
import os

import pytest

from kg import InputError
from tests.support.drafts import converted
from tests.support.stranger import stranger

SECRET = '<x:a> <x:b> "secret" .\n'
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'


def test_links_that_lead_out_of_a_folder_are_skipped(site, write):
    folder, secret = write("in/own.nt", "<x:a> <x:b> <x:c> .").parent, write("out/a.nt", SECRET)
    write("in/.annex/kept", "<x:a> <x:b> <x:d> .")
    links = {"annexed.nt": ".annex/kept", "file.nt": secret, "folder": "../out", "loop": "loop"}
    for name, target in links.items():
        (folder / name).symlink_to(target)
    os.mkfifo(folder / "pipe.nt")
    report = site.load(folder)
    assert [each.name for each in report.sources] == ["annexed", "own"]
    assert {each.path.name: each.reason for each in report.skipped} == {
        "file.nt": "a link that leads out of the folder",
        "folder": "a link that leads out of the folder",
        "loop": "not a regular file",
        "pipe.nt": "not a regular file",
    }
    (named,), *_ = converted(site, folder / "file.nt")
    assert named.origin == str(secret)


def test_a_site_within_the_folder_is_not_read_even_through_a_link(site):
    (site.path / "private.nt").write_text(SECRET)
    (site.path.parent / "link.nt").symlink_to(site.path / "private.nt")
    with pytest.raises(InputError, match="no file of a known kind"):
        site.load(site.path.parent)


def test_a_mapping_beside_a_table_may_not_be_a_link_to_elsewhere(site, write):
    table = write("in/books.csv", "id,title\n1,本\n")
    table.with_name("books.mapping.toml").symlink_to(write("out.toml", 'secret = "secret"'))
    with pytest.raises(InputError, match="leads out of the folder"):
        site.load(table)


@pytest.fixture
def url():
    with stranger() as address:
        yield address


def xml(doctype, text="&e;"):
    return f'<!DOCTYPE rdf:RDF {doctype}><rdf:RDF {RDF}><rdf:Bag rdf:value="{text}"/></rdf:RDF>'


def json_ld(context):
    return json.dumps({"@context": context, "@id": "x:a", "p": {"q": 1}})


def test_rdf_can_point_at_no_host_and_no_file(site, write, url):
    dtd = write("a.dtd", '<!ENTITY e "secret">').as_uri()
    context = write("context.json", '{"@context": {"p": "x:secret"}}').as_uri()
    files = [
        ("a.rdf", xml(form.format(address)))
        for address in (url, dtd)
        for form in ('SYSTEM "{}"', '[<!ENTITY e SYSTEM "{}">]', '[<!ENTITY % p SYSTEM "{}">%p;]')
    ] + [
        ("a.jsonld", json_ld(form))
        for x in (url, context)
        for form in (x, [{}, x], {"@import": x}, {"p": {"@id": "x:p", "@context": x}})
    ]
    for name, text in files:
        with pytest.raises(InputError, match=r"entity|nothing is fetched"):
            site.load(write(name, text))
    assert converted(site, write("a.rdf", xml(f'SYSTEM "{url}"', "unused")))
