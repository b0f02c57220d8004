"""Spoilt files, and stores of another version."""

import re
import shutil

import pytest

from kg import Site, SiteError
from kg.accounts import program
from kg.curation.edits import editing
from kg.linking import Linker
from kg.storage.inventory import INVENTORY, seal
from tests.kg.storage import writes
from tests.kg.storage.writes import litter, state_of
from tests.support import BASE, all_quads, differences
from tests.support.claims import SUTRA, table
from tests.support.commands import in_this_process
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

EVERYTHING = (
    "SELECT (COUNT(DISTINCT STR(?o)) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
)
READS = (("query", EVERYTHING), ("search", "巻0"), ("sources",), ("log",), ("text", "text"))
READS += tuple((*each, "--release", "first") for each in READS[:2])


def delete(path):
    path.unlink()


def cut(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def scramble(path):
    """Keeps the size, as a failing disk does."""
    content, third = path.read_bytes(), path.stat().st_size // 3
    path.write_bytes(content[:third] + b"\xa5" * third + content[2 * third :])


def tenseki(path, *arguments):
    return in_this_process([*map(str, arguments), "--site", str(path)], path.parent, {})


def largest(path, pattern):
    return max(path.glob(pattern), key=lambda each: each.stat().st_size)


@pytest.fixture(scope="module")
def answers(written):
    return {each: tenseki(written, *each).stdout for each in READS}


@pytest.mark.parametrize(
    "pattern",
    [
        *("CURRENT", "FORMAT", "log/3.json", "files/*/*.gz", "revisions/*/*.json"),
        *("revisions/*/sources.json", "revisions/*/store/*.sst", "revisions/*/store/*.log"),
        *("revisions/*/store/MANIFEST-*", "revisions/*/search/*/*.term", "released/*/store/*.sst"),
    ],
)
def test_damage_gives_a_clear_error_and_never_a_wrong_answer(kept, answers, pattern):
    path = largest(kept.path, pattern)
    content, name = path.read_bytes(), str(path.relative_to(kept.path))
    for spoil in (delete, cut, scramble)[: 1 if pattern == "FORMAT" else 3]:
        spoil(path)
        found = tenseki(kept.path, "verify")
        assert (found.returncode, name in found.stderr) == (2, True), found.stderr
        for arguments in READS[1:] if spoil is delete else READS:
            result = tenseki(kept.path, *arguments)
            if result.returncode:
                assert re.search("tenseki rebuild|from a backup", result.stderr), result.stderr
            else:
                assert result.stdout == answers[arguments]
        path.write_bytes(content)
    assert tenseki(kept.path, "verify").returncode == 0


def test_a_lost_kept_file_stops_what_needs_it_until_it_is_put_back(kept, written, tmp_path):
    before, key = state_of(kept.path), kept.revision().source("text").statement_file
    path = kept.revision().files.path(key)
    for spoil in (scramble, delete):
        spoil(path)
        for arguments in (["remove", "text"], ["backup", tmp_path / "copy"]):
            refusal = tenseki(kept.path, *arguments)
            assert refusal.returncode == 2
            assert re.search(f"files/../{key} is .*from a backup", refusal.stderr), refusal.stderr
    with pytest.raises(SiteError, match=key):
        kept.rebuild()
    shutil.copy(written / path.relative_to(kept.path), path)
    assert state_of(kept.path) == before


def test_a_site_that_has_lost_its_pointer_is_not_made_anew_but_rebuilt(kept):
    before, files = state_of(kept.path), writes.files(kept, 2)
    (kept.path / "CURRENT").unlink()
    for arguments in (["load", *files], ["init", "--base", BASE]):
        assert "CURRENT is missing. Run `tenseki rebuild`" in tenseki(kept.path, *arguments).stderr
    assert tenseki(kept.path, "rebuild").returncode == 0
    assert state_of(kept.path) == before._replace(number=before.number + 1)
    assert litter(kept.path) == []


def test_rebuild_needs_no_log_while_the_store_is_whole(kept):
    before = all_quads(kept)
    (kept.path / "log" / "3.json").unlink()
    kept.rebuild()
    assert not differences(before, all_quads(kept))


def test_rebuild_replays_the_log_where_no_store_is_left(kept, write):
    kept.load(write("gone.ttl", "<x:gone> <x:p> 1 ."))
    kept.revert(3)
    kept.rebase("https://new.example/")
    with editing(kept, program("notes"), "blank and typed") as edit:
        number = '"01"^^<http://www.w3.org/2001/XMLSchema#integer>'
        edit.add("<x:graph>", [("_:b", "<x:p>", number), ("_:b", "<x:p>", f"<{kept.base}id/a>")])
    kept.remove("gone")
    before, header = all_quads(kept), kept.revision().header
    released = state_of(kept.path, "first")
    shutil.rmtree(kept.path / "revisions")
    scramble(largest(kept.path, "released/*/store/*.sst"))
    with pytest.raises(SiteError, match="tenseki rebuild"):
        Site(kept.path).sources()

    Site(kept.path).rebuild()
    assert not differences(before, all_quads(OpenSite(kept.path)))
    assert kept.revision().header.former_bases == header.former_bases == (BASE,)
    assert state_of(kept.path, "first") == released


@pytest.mark.parametrize("unreadable", ["store/CURRENT", "search/*/meta.json"])
def test_a_site_moves_to_libraries_that_cannot_read_its_files(kept, write, monkeypatch, unreadable):
    kept.load(write("sutra.xml", SUTRA), write("c.csv", table("one,T0251,date,649,A,accepted")))
    for name in ("cited", "alias"):
        kept.release(name)
    old = kept.revision("cited")
    quads, header, hits = set(old.store.quads()), old.header, kept.search("色即是空").total
    assert hits
    assert any(quad[3] == old.derived_graph for quad in quads)
    # Every file is as it was written, but by another version.
    for revision in (kept.revision().path, old.path):
        for path in revision.glob(unreadable):
            path.unlink()
            path.write_text("of another format\n")
        (revision / INVENTORY).unlink()
        seal(revision, None)
    del old
    upgraded = OpenSite(kept.path)
    with pytest.raises(SiteError, match="tenseki rebuild"):
        upgraded.search("色即是空", release="cited")
    untouched = upgraded.revision("first").id
    # The new version derives otherwise, too.
    monkeypatch.setattr(Linker, "link", lambda *_: [])

    upgraded.rebuild()
    for name in ("cited", "alias"):
        assert upgraded.revision(name).header == header
        assert not differences(quads, set(upgraded.revision(name).store.quads()))
    assert [upgraded.search("色即是空", release=x).total for x in (None, "cited")] == [hits, hits]
    assert upgraded.revision("first").id == untouched
    upgraded.verify()
