"""A load accounts for itself."""

import csv
import io
import re

import pytest

from kg import InputError, SiteError
from loaders.contract import Document, Report
from ontology.minting import Minter
from tests.support import BASE
from tests.support.drafts import converted
from tests.support.tei import tei

UNREAD = "the date could not be read"


def books(changed=""):
    rows = (
        f"{n},本{n}{changed * (n == 12)},山田{'一二'[n % 2]}郎,安致{n}年\n" for n in range(1, 13)
    )
    return f"id,書名,著者,刊年\n{''.join(rows)}"


def test_a_load_ends_with_counts_causes_and_a_command_that_lists_every_case(tenseki, write, site):
    done = tenseki("load", write("books.csv", books()), site=site)
    assert (
        "Loaded: 12 books or other records, 2 people and bodies, 12 different dates." in done.stdout
    )
    assert re.search(rf"{UNREAD} \(12 times\)\n  \S*books.csv:2: 安致1年", done.stderr)
    assert "tenseki warnings books -o warnings.csv" in done.stderr
    rows = csv.DictReader(io.StringIO(tenseki("warnings", "books", site=site).stdout))
    cases = [(x["file"], int(x["line"]), x["detail"]) for x in rows if x["cause"] == UNREAD]
    assert [case[:2] for case in cases] == [("books.csv", n + 1) for n in range(1, 13)]
    assert "安致12年" in cases[-1][2]


def test_one_cause_in_many_files_is_told_once(tenseki, write, site, tmp_path):
    for n in range(7):
        write(f"texts/{n}.xml", tei(f'<p>文{n}<xi:include href="no.xml"/></p>'))
    told = tenseki("load", tmp_path / "texts", site=site).stderr
    assert (told.count("7 times in 7 files"), told.count("no.xml")) == (1, 5)


def test_cases_outlast_reused_parts_a_rebase_and_a_revert(site, write):
    def lines():
        return [case.line for case in site.warnings("books") if case.message == UNREAD]

    site.load(write("books.csv", books()))
    site.load(write("books.csv", books("続")))
    assert lines() == list(range(2, 14))
    site.rebase("https://elsewhere.example/")
    change = site.load(write("books.csv", "id,書名\n1,句集\n")).change
    assert not lines()
    site.revert(change.number)
    assert lines() == list(range(2, 14))


def test_a_table_of_only_headers_empties_its_source_only_if_the_curator_insists(site, write):
    site.load(write("books.csv", books()))
    empty = write("books.csv", "番号,書名,著者,出版者,刊年,冊数,注記\n")
    with pytest.raises(InputError, match=r"would empty the source books.*--allow-empty"):
        site.load(empty, replace=True)
    assert site.sources()[0].statements
    assert not site.load(empty, allow_empty=True).sources[0].statements


def test_a_bad_record_refuses_the_file_unless_it_is_to_be_skipped(tmp_path):
    path, cases = tmp_path / "a.mrc", []
    error = InputError(path, 3, "record {n} is cut short", "Export it again.", n=2)
    report = Report(path, on_case=cases.append)
    with pytest.raises(InputError, match=r"a.mrc:3: record 2 is cut short. Export.*--skip-bad"):
        report.reject(Document(path, "a", Minter(BASE), tmp_path), error)
    report.reject(Document(path, "a", Minter(BASE), tmp_path, skip_bad_records=True), error)
    assert [(x.line, x.detail, x.omitted) for x in cases] == [(3, "record 2 is cut short", True)]


def test_a_named_kind_overrules_the_content(site, write):
    path = write("facts.dat", "<x:a> <x:b> <x:c> .")
    with pytest.raises(InputError, match="XML"):
        converted(site, path, kind="tei")
    with pytest.raises(SiteError, match=r"no kind 'tee'.* tei"):
        converted(site, path, kind="tee")
