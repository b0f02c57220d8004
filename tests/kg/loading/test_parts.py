import shutil

import pytest

from kg.loading import reuse
from kg.loading.tasks import TaskRunner
from tests.support import column
from tests.support.drafts import converted

CORRECTIONS = "source,record,column,text,type,identity\n"


@pytest.fixture(scope="module")
def loaded(make_site, library, tmp_path_factory):
    other = tmp_path_factory.mktemp("other") / "other.csv"
    other.write_text("id,書名,著者\n1,句集,一茶\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("loaders.catalogue.batches.ROWS_IN_BATCH", 5)
        return make_site(library / "books.csv", other)


@pytest.fixture
def site(loaded, tmp_path):
    return type(loaded)(shutil.copytree(loaded.path, tmp_path / "site"))


@pytest.fixture
def read(monkeypatch):
    """The name of the catalogue, for each part that is read."""
    names, perform = [], TaskRunner.perform

    def noting(performer, task, *rest):
        names.extend([task.document.name] if task.part else [])
        return perform(performer, task, *rest)

    monkeypatch.setattr(TaskRunner, "perform", noting)
    return names


def test_a_correction_reads_only_its_own_part_and_gives_what_a_first_load_gives(
    site, make_site, library, read
):
    (warning,) = site.load(library / "mine.csv").warnings
    assert read == ["books"]
    assert str(warning) == "mine.csv:3: a correction matches nothing (books 99 誰か)"
    assert column(site, 'SELECT ?n { [] rdfs:label ?n FILTER (?n = "著者1（二世）") }')
    (books, _), *_ = converted(make_site(), library / "books.csv", library / "mine.csv")
    assert books in site.sources()


def test_a_correction_in_a_part_that_is_not_read_again_still_counts_as_used(site, write, read):
    first = f"{CORRECTIONS}books,21,,著者1,Person,二世\n"
    site.load(write("mine.csv", first))
    assert not site.load(write("mine.csv", f"{first}books,2,,著者2,Person,二世\n")).warnings
    assert read == ["books", "books"]


def test_a_reload_reads_only_changed_parts_and_warns_of_all(site, library, write, read):
    write("books.mapping.toml", (library / "books.mapping.toml").read_text())
    changed = write("books.csv", (library / "books.csv").read_text().replace("本12,", "別本,"))
    quick = converted(site, changed, replace=True)
    assert read == ["books"]
    assert max(each.count for each in quick[1]) == 12
    shutil.rmtree(site.path / "cache")
    assert converted(site, changed, replace=True) == quick
    assert len(read) == 6


@pytest.mark.parametrize("change", ["code", "mapping", "words", "cache"])
def test_no_part_is_kept_when_what_it_was_read_with_has_changed(
    site, library, write, monkeypatch, read, change
):
    paths, mapping = [library / "books.csv"], None
    if change == "code":
        monkeypatch.setattr(reuse, "code_digest", lambda: "another")
    elif change == "mapping":
        text = (library / "books.mapping.toml").read_text()
        mapping = write("other.toml", text.replace('"note"', '"keep"'))
    elif change == "words":
        paths = [write("own.csv", "[parts]\nはしかき,=序\n")]
    else:
        next(site.path.glob("cache/parts/*")).write_text("[[1")
    converted(site, *paths, mapping=mapping)
    assert read.count("books") == 5
