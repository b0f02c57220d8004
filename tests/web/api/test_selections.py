import shutil
from urllib.parse import urlencode

import pytest

from kg.judgements.filter import JudgementFilter
from kg.sparql import filtered_revision
from tests.support import BASE, all_quads, differences
from tests.support.claims import pairs

pytestmark = pytest.mark.slow

DATES = "SELECT ?when { ?work tk:date/rdfs:label ?when } ORDER BY ?when"
CLAIMED = "SELECT ?when { ?claim tk:relation tk:date ; tk:object/rdfs:label ?when } ORDER BY ?when"


@pytest.fixture(scope="module")
def dated(desk):
    """Three datings: 649 by ed, 656 by other, and the accepted 700 by a third."""
    dating = {"subject": "T0251", "relation": "date"}
    desk.add("ed", **dating, object="649")
    desk.add("other", **dating, object="656")
    desk.add("cur", **dating, object="700", holder="Position C", status="accepted")
    return desk


def answers(desk, query, **selection):
    reply = desk.server.query(query, **selection)
    assert reply.status == 200, reply.text
    return reply.text.split()[1:]


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({"by": "ed"}, ["649"]),
        ({"by": ["Position C", f"{BASE}id/agent/user/other"]}, ["656", "700"]),
        ({"status": "accepted"}, ["700"]),
        ({"by": "ed", "status": "accepted"}, []),
    ],
    ids=str,
)
def test_a_selection_narrows_every_view_alike(dated, selection, expected):
    query = urlencode(selection, doseq=True)
    assert answers(dated, DATES, **selection) == answers(dated, CLAIMED, **selection) == expected
    listed = dated.get(f"/api/claims?relation=date&{query}")["claims"]
    assert [each["object"] for each in listed] == expected
    chronology = dated.get(f"/api/chronology?work=T0251&{query}")["works"]
    assert [each["earliest"]["day"][1:4] for each in chronology] == expected[-1:]
    moved = dated.server.request(f"/id/work/T0251?{query}", accept="application/n-triples")
    data = dated.server.request(moved.headers["Location"]).text
    assert [x for x in ("649", "656", "700") if f"/id/date/{x}>" in data] == expected


def test_with_no_selection_all_claims_show_and_the_accepted_hold(dated):
    assert (answers(dated, DATES), answers(dated, CLAIMED)) == (["700"], ["649", "656", "700"])
    assert pairs(dated.site, "date", by="other") == [("work/T0251", "date/656")]


@pytest.mark.parametrize(("name", "status"), [("by", 404), ("group", 404), ("status", 400)])
def test_a_mistyped_selection_is_no_empty_answer(dated, name, status):
    assert dated.server.query(DATES, **{name: "edd"}).status == status
    assert dated.server.request(f"/api/claims?{name}=edd").status == status


def test_a_cited_selection_answers_the_same_after_later_edits(dated, tenseki):
    tenseki("user", "group", "school", "ed", "Position C", site=dated.site)
    assert dated.get("/api/claims?group=school")["cite"] is None
    dated.site.release("cited")
    cited = [dated.get(f"/api/{x}?group=school")["cite"] for x in ("claims", "chronology")]
    cited.append(f"{BASE}releases/cited/sparql?{urlencode({'query': DATES, 'group': 'school'})}")

    def read():
        return [dated.server.request(each.replace(BASE, "/")).text for each in cited]

    before = read()
    assert all("649" in each and "656" not in each for each in before)
    tenseki("user", "group", "school", "ed", "--remove", site=dated.site)
    tenseki("user", "group", "school", "other", site=dated.site)
    tenseki("claims", "review", "rejected", "--by", "Position C", site=dated.site)
    tenseki("user", "remove", "ed", site=dated.site)
    assert list(dated.site.folder.revisions.glob("narrowing-*")) == []
    assert answers(dated, DATES, group="school") == ["656"]
    assert read() == before


def test_a_selection_is_the_same_however_many_tasks_make_it(sample_site, monkeypatch):
    def made():
        revision = filtered_revision.filtered_revision(
            sample_site.revision(), JudgementFilter.of(status="proposed")
        )
        quads = set(revision.store.quads())
        shutil.rmtree(revision.path)
        return quads

    at_once = made()
    assert at_once != all_quads(sample_site)
    monkeypatch.setattr(filtered_revision, "_JUDGEMENTS_PER_TASK", 2)
    assert not differences(at_once, made())
