import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import BASE, count
from tests.support.claims import pairs, words
from tests.support.writers import QUOTATION, path_of

pytestmark = pytest.mark.slow


def test_a_claim_is_added_reviewed_corrected_and_withdrawn(desk):
    claim = desk.add("ed", evidence="經曰", certainty="high")
    assert (words(claim), claim["holders"][0]["label"]) == (["色即是空"], "ed")
    assert next(desk.site.log()).author == "ed"
    claim = desk.change("cur", "PATCH", claim, {"status": "accepted", "note": "Plainly."})
    assert ("work/T1710", "work/T0251") in pairs(desk.site, "quotes")
    number = desk.number
    assert (desk.change("ed", "PUT", claim, claim), desk.number) == (claim, number)
    claim = desk.change("ed", "PUT", claim, {**claim, "object": "sutra#form"})
    assert pairs(desk.site, "quotes") == []
    claim = desk.change("ed", "DELETE", claim)
    assert [(x["status"], x["by"]["label"], x["note"]) for x in claim["history"]] == [
        ("proposed", "ed", None),
        ("accepted", "cur", "Plainly."),
        ("proposed", "ed", "corrected"),
        ("withdrawn", "ed", None),
    ]
    assert claim["uri"] not in [each["uri"] for each in desk.get("/api/claims")["claims"]]
    assert claim in desk.get("/api/claims?status=withdrawn")["claims"]


def test_of_people_editing_at_once_one_wins_and_the_rest_are_told(desk):
    claim = desk.add("ed")

    def correct(evidence):
        body, tag = {**QUOTATION, "evidence": evidence}, f'W/"{claim["version"]}"'
        return desk.send("cur", "PUT", path_of(claim), body, if_match=tag).status

    with ThreadPoolExecutor() as threads:
        statuses = dict(zip("abcd", threads.map(correct, "abcd"), strict=True))
    assert sorted(statuses.values()) == [200, 412, 412, 412]
    now = desk.server.request(path_of(claim))
    assert statuses[json.loads(now.body)["evidence"]] == 200
    assert now.headers["ETag"] == f'"{json.loads(now.body)["version"]}"'
    assert desk.send("ed", "PUT", path_of(claim), QUOTATION).status == 428


def test_a_correction_keeps_the_names_it_still_uses_and_leaves_no_others(desk):
    claim = desk.add("ed", subject="work:Lost", relation="author", object="某師", date="1992")
    claim = desk.change("ed", "PUT", claim, {**claim, "evidence": "A colophon."})
    assert [claim[side][0]["label"] for side in ("subjects", "objects")] == ["Lost", "某師"]
    desk.change("ed", "PUT", claim, QUOTATION)
    assert count(desk.site, '?s rdfs:label ?name FILTER (?name IN ("Lost", "某師", "1992"))') == 0


def test_a_correction_keeps_the_name_of_a_holder_with_no_other_claim(desk):
    claim = desk.add("cur", holder="某博士")
    for change in ({"evidence": "A colophon."}, {"evidence": "A preface.", "holder": "某博士"}):
        claim = desk.change("cur", "PUT", claim, {**claim, **change})
        assert count(desk.site, '?holder a tk:Agent ; rdfs:label "某博士"') == 1
    desk.change("cur", "PUT", claim, {**claim, "holder": "user:ed"})
    assert count(desk.site, '?holder rdfs:label "某博士"') == 0


def test_a_files_claim_is_reviewed_here_and_corrected_in_its_file(desk):
    claim = desk.change("cur", "PATCH", desk.get("/api/claims/filed/one"), {"status": "rejected"})
    assert claim["status"] == "rejected"
    assert "reloading" in desk.change("cur", "PUT", claim, QUOTATION, status=403)["error"]


def test_many_are_decided_together_or_not_at_all(desk):
    versions = {x["uri"]: x["version"] for x in (desk.add("ed"), desk.add("other"))}

    def decide(versions):
        body = {"status": "rejected", "versions": versions}
        return desk.send("cur", "POST", "/api/decisions", body).status

    number = desk.number
    assert (decide({**versions, max(versions): "old"}), desk.number) == (412, number)
    assert (decide(versions), desk.number) == (200, number + 1)
    assert {desk.get(path_of({"uri": each}))["status"] for each in versions} == {"rejected"}


def test_pages_of_claims_lead_on_to_each_other(desk):
    desk.add("other"), desk.add("other")
    seen, path = [], "/api/claims?status=any&limit=2"
    while path:
        reply = desk.server.request(path)
        seen += json.loads(reply.body)["claims"]
        path = reply.headers.get("Link", "").partition(">")[0][1:]
    assert seen == desk.get("/api/claims?status=any")["claims"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"object": "T0251_.08.0999c09"}, "no loaded source"),
        ({"object": "sutra「無」"}, "not there"),
        ({"object": f"{BASE}id/work/T9"}, "no such thing"),
        ({"relation": "date", "object": "soon"}, "no date"),
        ({"certainty": "very"}, "no certainty"),
        ({"evidense": "x"}, "no field 'evidense'"),
        ({"evidence": 1}, "no string"),
        ({"evidence": "\ud800"}, "cannot be read"),
        ({"disputes": [f"{BASE}id/work/T0251"]}, "no other claim"),
        ("[]", "no object"),
    ],
    ids=lambda each: str(each)[:30].encode("ascii", "replace").decode(),
)
def test_a_bad_claim_is_refused_with_its_cause(desk, body, cause):
    body = json.dumps({**QUOTATION, **body}) if isinstance(body, dict) else body
    reply = desk.send("ed", "POST", "/api/claims", body, content_type="application/json")
    assert reply.status == 400
    assert cause in json.loads(reply.body)["error"]
