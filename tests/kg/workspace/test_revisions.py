"""The log, undoing, releases, rebasing and backups."""

import pytest

import ontology
from kg import NotFoundError, Site, SiteError
from ontology.namespaces import rdfs
from ontology.nodes import iri, literal
from tests.support import BASE, all_quads, column, differences

pytestmark = pytest.mark.slow

VALUES = "SELECT ?o { ?s <x:p> ?o }"


@pytest.fixture
def state(site, write):
    """Loads a source that states one value."""
    return lambda name, value: site.load(
        write(f"{name}.ttl", f'<{BASE}id/{name}> <x:p> "{value}" .')
    )


def edit(site, add=(), remove=()):
    with site.transaction(author="editor") as transaction:
        draft = transaction.draft
        graph = draft.minter.graph("curated")
        add, remove = ([(graph, iri("x:p"), literal(v), graph) for v in vs] for vs in (add, remove))
        draft.edit(add, remove)
        return transaction.commit("edit")


def test_the_log_lists_each_change_newest_first(site, state):
    state("a", 1)
    edit(site, add=["note"])
    site.remove("a")
    log = list(site.log())
    assert [each.summary for each in log] == ["remove a", "edit", "load a", f"init {BASE}"]
    assert (log[1].number, log[1].author) == (3, "editor")


def test_revert_undoes_one_change_and_keeps_later_ones(site, state):
    state("a", "old")
    correction = state("a", "new").change
    state("b", "later")
    site.revert(correction.number)
    assert column(site, VALUES) == ["later", "old"]
    site.revert()
    assert column(site, VALUES) == ["later", "new"]


def test_revert_brings_back_a_source_whose_file_is_gone(site, state, tmp_path):
    state("a", 1)
    before = all_quads(site)
    site.remove("a")
    (tmp_path / "a.ttl").unlink()
    site.revert()
    assert not differences(before, all_quads(site))


def test_revert_refuses_to_lose_a_later_change(site, state):
    first = state("a", 1).change
    state("a", 2)
    with pytest.raises(SiteError, match="revision 3 changed the source a again"):
        site.revert(first.number)
    added = edit(site, add=["x", "y"])
    edit(site, add=["z"], remove=["x"])
    with pytest.raises(SiteError, match="a later one changed the same"):
        site.revert(added.number)
    with pytest.raises(NotFoundError):
        site.revert(99)
    with pytest.raises(SiteError, match="made the site"):
        site.revert(1)


def test_what_people_add_survives_reloading_and_cannot_go_in_a_source(site, state):
    state("a", 1)
    edit(site, add=["note"])
    state("a", 2)
    site.remove("a")
    assert column(site, VALUES) == ["note"]
    state("a", 3)
    with site.transaction() as transaction, pytest.raises(SiteError, match="load it again"):
        transaction.draft.edit(
            [(iri("x:s"), rdfs.label, literal("x"), transaction.draft.minter.source("a"))]
        )


def test_a_release_keeps_its_answers_and_base_while_old_revisions_go(site, state):
    state("a", "cited")
    site.release("2026-12")
    for value in range(3):
        state("a", value)
    site.rebase("https://new.example")
    assert column(site, "SELECT ?s { ?s <x:p> 'cited' }", release="2026-12") == [f"{BASE}id/a"]
    assert site.releases() == {"2026-12": 2}
    assert len(list(site.folder.revisions.iterdir())) == 1
    with pytest.raises(SiteError, match="never changes"):
        site.release("2026-12")
    with pytest.raises(SiteError, match="cannot name a release"):
        site.release("../up")


def test_a_revision_is_not_pruned_under_its_reader(site, state):
    state("a", "read")
    result = Site(site.path).query(VALUES)
    state("a", "next")
    state("a", "last")
    assert [row["o"].value for row in result] == [row["o"].value for row in result] == ["read"]


def test_rebase_moves_every_iri_and_no_literal(site, state):
    state("a", BASE)
    state("b", 2)
    removal = site.remove("b")
    edit(site, add=["note"])
    site.rebase("https://new.example/data")
    site.revert(removal.number)
    state("c", 3)
    assert column(site, "SELECT ?s { ?s <x:p> ?o }") == [
        f"https://new.example/data/id/{name}" for name in ("a", "b", "c", "graph/curated")
    ]
    assert BASE in column(site, VALUES)
    assert not [quad for quad in all_quads(site) if any(f"<{BASE}" in node for node in quad)]


def test_a_rebase_can_be_reverted(site, state):
    state("a", 1)
    before = all_quads(site)
    site.rebase(f"{BASE}below/")
    site.revert()
    assert site.base == BASE
    assert not differences(before, all_quads(site))


@pytest.mark.parametrize(
    "base", ["example.org", "ftp://x/", "http://x/#", "http://x y/", "http://"]
)
def test_a_base_must_be_a_web_address(site, base):
    with pytest.raises(SiteError, match="cannot be a base URI"):
        site.rebase(base)


def test_a_new_ontology_arrives_with_the_next_change(site, state, write, monkeypatch):
    state("a", 1)
    site.release("before")
    added = write("module.ttl", f"<x:p> {rdfs.subPropertyOf} <x:wider> .")
    monkeypatch.setattr(ontology, "MODULES", (*ontology.MODULES, added))
    state("b", 2)
    assert column(site, "SELECT ?o { ?s <x:wider> ?o }") == ["1", "2"]
    assert not site.query("ASK { ?s <x:wider> ?o }", release="before")


def test_a_site_is_made_only_in_an_empty_folder(site, write):
    with pytest.raises(SiteError, match="already"):
        Site.create(site.path, base=BASE)
    with pytest.raises(SiteError, match="holds something else"):
        Site.create(write("mine/thesis.txt", "").parent, base=BASE)
