import json
from contextlib import closing
from itertools import pairwise
from urllib.parse import quote

import pytest

from kg import InputError
from kg.authorities.cache import Cache
from kg.authorities.candidates import find_candidates, open_authorities
from kg.authorities.client import RequestPolicy
from kg.authorities.things import things
from loaders.authorities.entries import Kind, parse_heading
from loaders.authorities.files import read_entries
from loaders.contract import Report
from ontology.nodes import value_of
from tests.support import real
from tests.support.stranger import stranger

pytestmark = pytest.mark.slow

NO_ROWS = b'{"results": {"bindings": []}}'


@pytest.fixture
def find(catalogued, tmp_path):
    """Findings by the last part of each thing's URI. Calls within a test share a cache."""

    def run(*authorities, kind=Kind.AGENT, only="", delay=0.0, refresh=False):
        chosen = [each for each in things(catalogued.revision(), [kind]) if only in each.node]
        with closing(Cache(tmp_path, refresh=refresh)) as cache:
            opened = open_authorities(
                list(map(str, authorities)), RequestPolicy("me@example.org", delay), cache
            )
            findings = list(find_candidates(chosen, opened))
        return {value_of(each.thing.node).rpartition("/")[2]: each for each in findings}

    return run


def ids(finding):
    return [value_of(each.entry.uris[0]).rpartition("/")[2] for each in finding.candidates]


def reasons(finding):
    return [[reason.text for reason in each.reasons] for each in finding.candidates]


def test_ndl_namesakes_are_told_apart_with_reasons(find, service):
    found = find(f"ndl={service.url}/sparql")
    assert found["nanpo"].candidates[0].entry.uris == (
        "<http://id.ndl.go.jp/auth/entity/00000001>",
    )
    assert reasons(found["nanpo"]) == [
        ["same name", "same reading", "alive for a book of 1800"],
        ["same name", "too young for a book of 1801"],
    ]
    assert reasons(found["shokusanjin"]) == [
        ["its variant name 蜀山人 matches", "also born in 1749", "also died in 1823"]
    ]
    assert ids(found["kunisada"]) == ["00000004", "00000003"]
    assert (found["nobody"].no_match, found["nobody"].failures) == (["ndl"], {})


def test_wikidata_gives_things_of_the_right_kind_and_author(find, service):
    wikidata = f"wikidata={service.url}/sparql"
    (nanpo,) = find(wikidata)["nanpo"].candidates
    assert (nanpo.entry.born, nanpo.entry.died) == (1749, 1823)
    assert nanpo.entry.same_as == ("<http://viaf.org/viaf/77>",)
    assert ids(find(wikidata, kind=Kind.PLACE)["edo"]) == ["Q905"]
    assert ids(find(wikidata, kind=Kind.WORK)["essays"]) == ["Q904", "Q903"]


def test_aat_is_asked_for_terms_by_their_english_names(find, service):
    aat = f"aat={service.url}/sparql"
    assert find(aat) == {}
    assert ids(find(aat, kind=Kind.TERM, only="#manuscript>")["terms#manuscript"]) == ["1"]


def test_viaf_suggestions_that_merely_begin_alike_are_left_out(find, service):
    viaf = f"viaf={service.url}/viaf"
    found = find(viaf)
    assert ids(found["nanpo"]) == ["1" * 22]
    assert found["kunisada"].no_match == ["viaf"]
    assert reasons(find(viaf, kind=Kind.WORK)["essays"])[0][1].startswith("same author")
    assert service.requests[0][1]["Accept"] == "application/json"


def test_requests_say_who_asks_and_are_spaced_out(find, service):
    find(f"viaf={service.url}/viaf", delay=0.05)
    times, headers, _ = zip(*service.requests, strict=True)
    assert min(later - earlier for earlier, later in pairwise(times)) >= 0.05
    assert headers[0]["User-Agent"].startswith("Tenseki/")
    assert "me@example.org" in headers[0]["User-Agent"]


def test_answers_are_cached_until_a_refresh(find, service):
    ndl = f"ndl={service.url}/sparql"
    first = find(ndl)
    asked = len(service.requests)
    assert (find(ndl), len(service.requests)) == (first, asked)
    assert (find(ndl, refresh=True), len(service.requests)) == (first, 2 * asked)


@pytest.mark.parametrize("name", ["wikidata", "viaf"])
@pytest.mark.parametrize(
    "faults",
    [
        [(500, {}, b"")],
        [(403, {}, b"")],
        [(503, {}, b"")] * 3,
        [(200, {}, b"<html>Down for maintenance</html>")],
        [(200, {}, b'{"error": {"code": "maxlag"}}')],
        [(200, {}, b'{"results": {"bindings": [{}]}, "result": [{}]}')],
        [(200, {"Content-Length": 99}, NO_ROWS[:-3])],
        [(200, {"X-SQL-State": "S1TAT"}, NO_ROWS)],
    ],
)
def test_a_failure_is_never_taken_for_no_match(find, service, name, faults):
    authority = f"{name}={service.url}/{name}"
    service.faults += faults
    failed = find(authority, only="nanpo")["nanpo"]
    assert (failed.no_match, list(failed.failures)) == ([], [name])
    assert find(authority, only="nanpo")["nanpo"].candidates


@pytest.mark.parametrize("name", ["wikidata", "viaf"])
def test_a_service_may_redirect_only_to_itself(find, service, name):
    authority = f"{name}={service.url}/{name}"
    with stranger() as url:
        service.faults.append((302, {"Location": url}, b""))
        assert "another host" in find(authority, only="nanpo")["nanpo"].failures[name]
    asked = quote(service.requests[0][2])
    service.faults.append((302, {"Location": f"/{name}?query={asked}"}, b""))
    assert find(authority, only="nanpo")["nanpo"].candidates


def test_a_link_that_leads_out_of_a_folder_of_authorities_is_not_read(find, write, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.csv").symlink_to(write("out.csv", "name,uri\n大田南畝,http://x/1\n"))
    with pytest.raises(InputError, match="no authority file"):
        find(tmp_path / "in")


def test_a_second_run_asks_only_what_the_first_did_not_learn(find, service):
    viaf = f"viaf={service.url}/viaf"
    service.faults += [None, *[(500, {}, b"")] * 3]
    assert sum(bool(each.failures) for each in find(viaf).values()) == 3
    assert len(service.requests) == 4, "it gives up after three failures"
    assert not any(each.failures for each in find(viaf).values())
    queries = [query for _, _, query in service.requests]
    assert queries.count(queries[0]) == 1


def test_a_short_retry_after_is_waited_out(find, service):
    service.faults.append((429, {"Retry-After": 1}, b""))
    assert find(f"wikidata={service.url}/sparql", only="nanpo")["nanpo"].candidates
    (refused, *_), (retried, *_) = service.requests
    assert retried - refused >= 1


def test_a_long_retry_after_binds_the_next_run_too(find, service):
    service.faults.append((429, {"Retry-After": 3600}, b""))
    for _ in range(2):
        assert "left alone" in find(f"wikidata={service.url}/sparql")["nanpo"].failures["wikidata"]
    assert len(service.requests) == 1


def test_an_answer_cut_at_the_row_limit_is_asked_again_name_by_name(find, service):
    values = {"asked": "大田南畝", "id": "http://example.org/1", "field": "variant", "value": "x"}
    row = {name: {"value": value} for name, value in values.items()}
    service.faults.append((200, {}, json.dumps({"results": {"bindings": [row] * 1000}}).encode()))
    assert ids(find(f"ndl={service.url}/sparql")["nanpo"]) == ["00000001", "00000002"]


def test_a_local_file_matches_variants_in_any_encoding(find, write):
    table = "名前,別名,生年,VIAF\n太田覃,四方赤良|蜀山人,1749,0123\n無番号,,,\n"
    found = find(write("people.csv", table.encode("cp932")))
    (candidate,) = found["shokusanjin"].candidates
    assert (candidate.entry.uris, candidate.score) == (("<http://viaf.org/viaf/0123>",), 65)


def test_numbers_that_a_spreadsheet_spoilt_are_mended_or_reported(write):
    path = write("people.csv", "name,born,died,viaf\n甲,１７４９,文政6,12.0\n乙,1.7e3,,3|1.2E+21\n")
    report = Report(path)
    first, second = read_entries(path, report)
    assert (first.born, first.died, first.uris) == (1749, 1823, ("<http://viaf.org/viaf/12>",))
    assert (second.born, len(second.uris)) == (None, 1)
    assert [each.examples for each in report.warnings] == [((3, "1.2E+21"),), ((3, "1.7e3"),)]


@pytest.mark.parametrize("name", ["other.csv", "absent.csv"])
def test_what_is_no_authority_file_is_refused(find, write, name):
    with pytest.raises(InputError, match="name and uri"):
        find(write("other.csv", "a,b\n1,2\n").with_name(name))


def test_the_real_authority_files_are_read(find):
    found = find(real("authorities"))
    assert found["nanpo"].candidates[0].authority == "dbpedia-persons"
    assert found["kunisada"].candidates[0].entry.heading == "歌川国貞"


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("歌川, 豊国, 2世, 1777-1835", ("歌川豊国", 2, 1777, 1835)),
        ("歌川豊国（初代）", ("歌川豊国", 1, None, None)),
        ("Augustine, -430.", ("Augustine", None, None, 430)),
        ("Coene, Jean, active 1490-1520", ("Coene, Jean", None, None, None)),
        ("三代実録", ("三代実録", None, None, None)),
        ("八代", ("八代", None, None, None)),
    ],
)
def test_headings_are_taken_apart(text, parts):
    assert parse_heading(text) == parts
