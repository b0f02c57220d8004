"""The index is part of the revision."""

import json
import shutil

import pytest

from kg import SiteError
from kg.search import contents, curated, index_update
from kg.search.layout import IndexFolder
from kg.texts.folding import Folding
from loaders import variants
from ontology.namespaces import rdf, rdfs, skos, tk
from ontology.nodes import literal
from tests.support.sites import OpenSite
from tests.support.stated_texts import edition, thing

pytestmark = pytest.mark.slow


def files(site, release=None):
    """Each file of the index, with what would change if it were written or replaced."""
    folder = site.revision(release).path / "search"
    stats = {path.relative_to(folder): path.stat() for path in folder.rglob("*") if path.is_file()}
    return {str(name): (each.st_ino, each.st_mtime_ns) for name, each in stats.items()}


def shards(site):
    return sorted(path.name for path in site.revision().path.glob("search/*/"))


def edit(site, add=(), remove=()):
    with site.transaction() as transaction:
        draft = transaction.draft
        graph = draft.minter.graph("curated")
        draft.edit([(*each, graph) for each in add], [(*each, graph) for each in remove])
        transaction.commit("edit")


def test_a_release_keeps_its_hits_and_its_files(site, write):
    site.load(write("a.ttl", edition("a", "色即是空")))
    site.release("one")
    before = files(site, "one")
    site.load(write("a.ttl", edition("a", "空即是色")), write("b.ttl", edition("b", "空空")))
    site.rebase("https://example.net/")
    assert [hit.start for hit in site.search("空").hits] == [0, 0, 1]
    assert site.search("空").hits[0].uri.startswith("https://example.net/id/text/a/range/")
    (hit,) = site.search("空", release="one").hits
    assert (hit.start, hit.uri[:23]) == (3, "https://example.org/kg/")
    assert files(site, "one") == before


def test_a_reader_writes_nothing_in_a_revision(site, write, tmp_path):
    site.load(write("a.ttl", edition("a", "色即是空")))
    site.backup(tmp_path / "copy")
    copy = OpenSite(tmp_path / "copy")
    for lock in copy.path.rglob(".*.lock"):
        lock.unlink()
    before = files(copy)
    assert copy.search("是空").total == 1
    assert files(copy) == before


def test_a_small_change_leaves_a_large_shard_alone(site, write):
    site.load(write("large.ttl", edition("large", "色即是空" * 20_000)))
    (large,) = shards(site)
    before = {name: each for name, each in files(site).items() if name.startswith(f"{large}/")}
    for number in range(3):
        site.load(write(f"{number}.ttl", edition(str(number), "空")))
    assert len(shards(site)) == 2
    assert {name for name, each in before.items() if files(site).get(name) != each} <= {
        f"{large}/.tantivy-meta.lock",
        f"{large}/.tantivy-writer.lock",
    }
    site.remove("large")
    assert large not in shards(site)
    assert site.search("空").total == 3


def test_a_curators_label_is_found_until_it_is_taken_back(site, monkeypatch):
    monkeypatch.setattr(curated, "_SHARES", 2)
    names = [(thing(f"agent/{n}"), rdfs.label, literal(f"玄奘{n}")) for n in range(9)]
    edit(site, add=names[1:])
    edit(site, add=names[:1], remove=names[7:])
    edit(site, add=[(names[6][0], rdf.type, tk.Claim)])
    found = site.search("奘")
    assert sorted((hit.source, hit.after) for hit in found.hits) == [(None, n) for n in "012345"]
    site.rebuild()
    assert site.search("奘") == found


def test_an_edit_indexes_only_its_share_and_leaves_nothing_behind(site):
    edit(site, add=[(thing(f"agent/{n}"), rdfs.label, literal(f"玄奘{n}")) for n in range(2000)])
    folder = IndexFolder(site.revision())
    (large,) = folder.standings()
    name = (thing("agent/0"), skos.altLabel, literal("三藏"))
    for _ in range(2):
        edit(site, add=[name])
        edit(site, remove=[name])
    standings = IndexFolder(site.revision()).standings()
    assert len(standings.pop(large).struck) == 1
    assert [each.characters < 200 for each in standings.values()] == [True]
    assert (site.search("玄奘").total, site.search("三藏").total) == (2000, 0)


def test_a_statement_that_a_source_repeats_is_indexed_once(monkeypatch):
    monkeypatch.setattr(contents, "_BUCKETS", 3)
    names = [(thing(f"w{n}"), rdfs.label, literal(letter)) for n, letter in enumerate("abcdefghij")]
    batches = [names[:4], names[2:9], names[::-1], names]
    ((_, block),) = contents.blocks_of(batches, Folding({}))
    assert block.letters == "a/b/c/d/e/f/g/h/i/j/"


def test_an_edit_with_nothing_to_find_leaves_the_index_alone(site):
    before, claim = files(site), thing("claim/1")
    edit(site, add=[(claim, rdf.type, tk.Claim), (claim, rdfs.label, literal("A quotes B"))])
    assert files(site) == before


def test_a_new_table_of_variants_is_taken_up_by_the_next_change(site, write, monkeypatch):
    site.load(write("a.ttl", edition("a", "甲乙")))
    site.release("one")
    monkeypatch.setattr(variants, "VERSION", "later")
    monkeypatch.setattr(index_update, "installed_variants", lambda: {"乙": "甲"})
    site.load(write("b.ttl", edition("b", "丙")))
    assert site.search("乙").total == 2
    assert site.search("乙", release="one").total == 1


@pytest.mark.parametrize("fault", ["layout", "absent", "damaged"])
def test_an_index_that_cannot_be_read_is_mended_by_a_rebuild(site, write, fault):
    site.load(write("a.ttl", edition("a", "色即是空")))
    folder = site.revision().path / "search"
    if fault == "layout":
        (folder / "format.json").write_text(json.dumps({"layout": 0, "folding": ""}))
    elif fault == "absent":
        shutil.rmtree(folder)
    else:
        next(folder.glob("*/*.term")).unlink()
    with pytest.raises(SiteError, match="tenseki rebuild"):
        site.search("空")
    site.rebuild()
    assert site.search("空").total == 1
