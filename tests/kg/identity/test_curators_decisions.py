"""What a curator decides about joins, from the command line and in a table."""

import csv
import json
import shutil
import tarfile

import pytest

from kg import InputError
from kg.curation import joins
from kg.errors import StaleError
from kg.workspace import Workspace
from loaders.authorities.proposals import PairDecision
from tests.contract.format_1.questions import ARCHIVE
from tests.support import BASE, column, count
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

BOOKS = """id,書名,著者,著者別称
1,雲井草紙,青柳春庵,柳下亭
2,雲井草紙,柳下亭,
3,海辺日記,修繕費,
4,絵入海辺日記,,
5,山家夜話,白川秋斎,
6,絵入山家夜話,,
"""


@pytest.fixture(scope="module")
def joined(make_site, tmp_path_factory):
    (path := tmp_path_factory.mktemp("books") / "books.csv").write_text(BOOKS, encoding="utf-8")
    return make_site(path)


@pytest.fixture
def site(joined, tmp_path):
    return OpenSite(shutil.copytree(joined.path, tmp_path / "copy"))


def titles(site):
    return sorted(column(site, "SELECT ?name { ?w a tk:Work ; skos:prefLabel ?name }"))


def test_joins_are_listed_with_their_reasons_and_then_proposals(joined, tenseki):
    listed = tenseki("joins", site=joined).stdout
    assert "2 works into 1" in listed
    assert "same title and author (1)" in listed
    assert "Proposed: 2." in listed
    (line,) = tenseki("joins", "--json", "--kind", "agent", site=joined).stdout.splitlines()
    members = [(x["label"], x["reason"], x["by"]) for x in json.loads(line)["members"]]
    assert members == [("青柳春庵", None, None), ("柳下亭", "variant name", "program")]


@pytest.mark.parametrize(
    "name", ["柳下亭", "agent/柳下亭", f"{BASE}page/agent/%E6%9F%B3%E4%B8%8B%E4%BA%AD"]
)
def test_a_thing_is_named_as_a_curator_has_it_to_hand(joined, tenseki, name):
    assert "青柳春庵" in tenseki("joins", "show", name, site=joined).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("show", "無い本 <>"), "no work, agent or place"),
        (("separate", "雲井草紙"), "such as work/books/1, work/books/2"),
        (("undo",), "no decision"),
    ],
)
def test_what_cannot_be_done_is_explained(joined, tenseki, arguments, message):
    assert message in tenseki("joins", *arguments, site=joined, exits=2).stderr


def test_decisions_are_undone_from_the_last_to_the_first(site, tenseki):
    before = titles(site)
    tenseki("joins", "merge", "海辺日記", "絵入海辺日記", site=site)
    tenseki("joins", "separate", "work/books/2", site=site)
    tenseki("joins", "rename", "山家夜話", "夜話", site=site)
    assert titles(site) == ["夜話", "絵入山家夜話", "絵入海辺日記", "雲井草紙", "雲井草紙"]
    tenseki("joins", "not-a-person", "修繕費", site=site)
    assert count(site, "?a a tk:Agent ; rdfs:label '修繕費'") == 0
    for _ in range(4):
        tenseki("joins", "undo", site=site)
    assert titles(site) == before
    tenseki("joins", "undo", site=site, exits=2)


def test_what_is_merged_into_keeps_its_uri_and_name_whatever_was_decided_before(site):
    workspace = Workspace.open(site.path)
    first, one, other = (f"<{BASE}id/work/books/{n}>" for n in (1, 3, 4))
    joins.decide(workspace, [PairDecision(one, other, are_same=True)])
    head = workspace.revision().substitution.head(one)
    joins.rename(workspace, first, "雲居")
    joins.merge(workspace, first, into=one)
    assert workspace.revision().substitution.head(first) == head
    assert "雲居" not in titles(site)


def test_a_table_written_again_keeps_what_was_decided(site, tenseki, tmp_path):
    path = tmp_path / "proposals.csv"

    def written():
        tenseki("joins", "proposals", "-o", path, site=site)
        return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))

    one, other = written()
    assert "authors: 修繕費" in one["details"]
    with path.open("w", encoding="cp932", newline="") as file:
        writer = csv.DictWriter(file, [*one, "Checked by"])
        writer.writeheader()
        writer.writerows([one | {"decision": "○", "Checked by": "KT"}, other | {"decision": "×"}])
    site.load(path)
    assert len(titles(site)) == 4
    assert "Proposed: 0." in tenseki("joins", site=site).stdout
    path.unlink()
    assert [(x["decision"], x["Checked by"]) for x in written()] == [("○", "KT"), ("×", "")]
    site.load(path)
    assert len(titles(site)) == 4


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("close,x:a,x:b", ":2: 'close' is no decision"),
        ("yes,海辺日記,x:b", ":2: '海辺日記' is no URI"),
        ("yes,x:a,x:b\nno,x:b,x:a", ":3: this says reject where line 2 says accept"),
    ],
)
def test_a_bad_row_is_refused_by_line(joined, write, rows, message):
    with pytest.raises(InputError, match=message):
        joined.load(write("proposals.csv", f"decision,uri,other uri\n{rows}\n"))


@pytest.mark.parametrize("are_same", [True, False])
def test_the_second_of_two_curators_is_refused(site, are_same):
    workspace = Workspace.open(site.path)
    pair = tuple(f"<{BASE}id/work/books/{n}>" for n in (3, 4))
    seen = {pair: joins.version_of(workspace.revision(), *pair)}
    joins.decide(workspace, [PairDecision(*pair, are_same)], seen=seen)
    with pytest.raises(StaleError):
        joins.decide(workspace, [PairDecision(*pair, not are_same)], seen=seen)


def test_a_stored_site_shows_a_preview_until_it_is_told_yes(tmp_path, tenseki, write):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    site = OpenSite(tmp_path / "site")
    site.load(write("books.csv", BOOKS))
    preview = tenseki("joins", "turn-on", site=site)
    assert "Would be joined" in preview.stdout
    assert "雲井草紙" in preview.stdout
    assert count(site, "?w a tk:Work ; rdfs:label '雲井草紙'") == 2
    tenseki("joins", "turn-on", "--yes", site=site)
    assert count(site, "?w a tk:Work ; rdfs:label '雲井草紙'") == 1
