"""Loading, naming and removing sources."""

import io

import pytest

from kg import InputError, NotFoundError, SiteError
from tests.support import BASE, all_quads, column, count
from tests.support.sites import OpenSite

TK = "@prefix tk: <https://w3id.org/tenseki#> .\n"
WORKS = "SELECT ?w { ?w a tk:Work }"


def work(name):
    return f"{TK}<http://x/{name}> a tk:Work .\n"


def names(site):
    return [source.name for source in site.sources()]


def files_of(site):
    return sorted(path for path in site.path.rglob("*") if path.name != "lock")


def test_a_work_stated_in_two_graphs_is_one_row(site, write):
    site.load(write("one.ttl", work("a")))
    assert column(site, WORKS) == ["http://x/a"]
    site.load(write("two.ttl", work("a") + "# again"))
    assert column(site, WORKS) == ["http://x/a"]
    assert count(site, "GRAPH ?g { ?w a tk:Work }") == 2
    site.remove("one")
    assert column(site, WORKS) == ["http://x/a"]


def test_a_corrected_file_replaces_what_it_said(site, write):
    site.load(write("books.ttl", work("a") + work("b")))
    site.load(write("books.ttl", work("b") + work("c")))
    assert column(site, WORKS) == ["http://x/b", "http://x/c"]


def test_loading_the_same_again_makes_no_revision(site, write):
    path = write("books.ttl", work("a"))
    assert site.load(path).change.number == 2
    assert site.load(path).change is None


def test_a_source_keeps_its_name_by_whatever_path_it_comes(site, write, tmp_path):
    path = write("data/edo/books.ttl", work("a"))
    site.load(path, name="first")
    site.load(tmp_path / "data")
    site.load(write("elsewhere/copy.ttl", work("a")))
    assert names(site) == ["first"]


def test_a_folder_names_sources_by_path_and_lists_what_it_skips(site, write, tmp_path):
    write("data/a/01.ttl", work("a"))
    write("data/b/01.ttl", work("b"))
    write("data/b/01.nt", "<x:a> <x:b> <x:c> .")
    write("data/b/copy.ttl", work("b"))
    write("data/notes.md", "# Read me")
    write("data/.git/x.ttl", work("hidden"))
    report = site.load(tmp_path / "data")
    assert names(site) == ["a/01", "b/01.nt", "b/01.ttl"]
    assert sorted(each.path.name for each in report.skipped) == ["copy.ttl", "notes.md"]
    assert count(site, f"GRAPH <{BASE}id/source/a:01> {{ ?s ?p ?o }}") == 1


def test_another_file_under_a_name_in_use_needs_replace(site, write):
    site.load(write("a/books.ttl", work("a")))
    other = write("b/books.ttl", work("b"))
    with pytest.raises(InputError, match="--replace"):
        site.load(other)
    site.load(other, replace=True)
    assert column(site, WORKS) == ["http://x/b"]


def test_two_files_in_one_load_cannot_share_a_name(site, write):
    with pytest.raises(InputError, match="would both be the source books"):
        site.load(write("a/books.ttl", work("a")), write("b/books.ttl", work("b")))


def test_a_load_that_fails_changes_nothing(site, write):
    site.load(write("first.ttl", work("a")))
    quads, files = all_quads(site), files_of(site)
    with pytest.raises(InputError) as caught:
        site.load(write("good.ttl", work("b")), write("bad.ttl", work("c") + "<http://x/d> a ."))
    assert (caught.value.file.endswith("bad.ttl"), caught.value.line) == (True, 3)
    assert caught.value.remedy
    assert all_quads(OpenSite(site.path)) == quads
    assert files_of(site) == files


def test_a_named_graph_has_one_owner(site, write):
    site.load(write("one.trig", "<x:g> { <x:a> <x:b> 1 }"))
    with pytest.raises(SiteError, match="belongs to the source one"):
        site.load(write("two.trig", "<x:g> { <x:a> <x:b> 2 }"))
    with pytest.raises(InputError, match="keeps the graph"):
        site.load(write("own.trig", f"<{BASE}id/graph/derived> {{ <x:a> <x:b> 2 }}"))
    site.remove("one")
    assert not site.query("ASK { GRAPH <x:g> {} }")


def test_removing_a_misspelt_source_suggests_the_name(site, write):
    site.load(write("books.ttl", work("a")))
    with pytest.raises(NotFoundError, match=r"Did you mean books\?"):
        site.remove("book")


def test_an_export_holds_what_was_asserted_and_loads_again(make_site, site, write):
    site.load(write("books.ttl", f"{TK}<x:e> tk:realises <x:w> ."))
    site.export(exported := io.BytesIO())
    assert exported.getvalue().decode() == (
        f"<x:e> <https://w3id.org/tenseki#realises> <x:w> <{BASE}id/source/books> .\n"
    )
    copy = make_site(write("dump.nq", exported.getvalue()))
    assert column(copy, "SELECT ?e { <x:w> tk:realisedIn ?e }") == ["x:e"]


def test_long_work_reports_its_progress(site, write):
    seen = []
    watched = OpenSite(site.path, progress=lambda task, share: seen.append((task, share)))
    watched.load(write("many.nt", "".join(f"<x:{n}> <x:p> <x:o> .\n" for n in range(25_000))))
    for task in ("Reading", "Storing"):
        shares = [share for each, share in seen if each == task]
        assert shares == sorted(shares)
        assert shares[0] == 0
        assert 0.5 < shares[-1] <= 1
