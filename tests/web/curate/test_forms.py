"""The curators' pages, used as a browser with no script would use them."""

import io
import time
from urllib.parse import urlencode

import pytest
from werkzeug.datastructures import MultiDict

from tests.support import column, count
from tests.support.staff import html, sign_in
from tests.web.curate.material import CATALOGUE
from web import create_app
from web.curate import queues

pytestmark = pytest.mark.slow


class Visitor:
    def __init__(self, app, name):
        self.client = app.test_client()
        assert sign_in(self.client, name).status_code == 303

    def open(self, url):
        return self._arrive(self.client.get(url, follow_redirects=True))

    def _arrive(self, response):
        while "Refresh" in response.headers:
            time.sleep(0.2)
            response = self.client.get(response.request.full_path, follow_redirects=True)
        self.status, self.page = response.status_code, html(response)
        return self

    def fill(self, button, within="", **fields):
        """The address and fields that the first button of that name would send."""
        pressed = self.page.xpath(f"{within}//button[.='{button}']")[0]
        form = next(pressed.iterancestors("form"))
        data = MultiDict(form.form_values())
        data.update({pressed.get("name"): pressed.get("value")} if pressed.get("name") else {})
        for name, value in fields.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        return form.action, data

    def send(self, action, data):
        return self._arrive(self.client.post(action, data=data, follow_redirects=True))

    def press(self, button, within="", **fields):
        return self.send(*self.fill(button, within, **fields))

    def upload(self, name, content):
        data = content.encode() if isinstance(content, str) else content
        return self.open("/curate/files").press("Upload and preview", file=(io.BytesIO(data), name))

    def text(self, path="//main"):
        return " ".join(" ".join(x.text_content() for x in self.page.xpath(path)).split())

    @property
    def told(self):
        return self.text("//*[@role='status' or @role='alert']")

    @property
    def boxes(self):
        return self.page.xpath("//input[@form='many']/@value")


@pytest.fixture(scope="module")
def app(office):
    office.folder.settings.write_text("[limits]\nupload_size_mb = 1\n")
    return create_app(office.path)


@pytest.fixture(scope="module")
def curator(app):
    return Visitor(app, "cur")


def latest(site):
    change = next(site.log())
    return change.number, change.author


def record_url(site, key="45"):
    return "/curate/record?" + urlencode({"record": f"{site.base}id/record/ichiba/{key}"})


def test_every_form_needs_a_curator_with_her_own_token_and_no_release(app, office, curator):
    office.release("r1")
    before, editor = latest(office), Visitor(app, "ed").client
    own = editor.get("/session.json").json["csrf"]
    parts = {"kind": "claims", "number": 2, "key": "0" * 24}
    rules = [x for x in app.url_map.iter_rules() if x.endpoint.startswith("curate.")]
    assert len(rules) > 15
    for rule in rules:
        path = app.url_map.bind("").build(rule.endpoint, {x: parts[x] for x in rule.arguments})
        if "POST" in rule.methods:
            tries = ((app.test_client(), ""), (editor, ""), (curator.client, ""))
            replies = [x.post(y + path, data={"csrf": own}) for x, y in tries]
            replies.append(curator.client.post(f"/releases/r1{path}"))
            assert [x.status_code for x in replies] == [401, 403, 403, 405], path
        else:
            assert app.test_client().get(path).location == f"/sign-in?next={path}"
            assert editor.get(path).status_code == 403
            assert curator.client.get(f"/releases/r1{path}").status_code == 404
    assert latest(office) == before


def test_a_decision_is_one_revision_however_often_it_is_sent(office, curator):
    number, waiting = latest(office)[0], curator.open("/curate/claims").boxes
    stale = curator.fill("Reject")
    form = curator.open("/curate/claims").fill("Accept", note="Seen <b>twice</b>.")
    for _ in range(2):
        assert "1 accepted" in curator.send(*form).told
    assert (latest(office), curator.boxes) == ((number + 1, "cur"), waiting[1:])
    assert "has changed since you saw it" in curator.send(*stale).told
    assert "Seen <b>twice</b>." in curator.open("/curate/claims?status=accepted").text()

    curator.open("/curate/claims").press("Reject")
    curator.open(f"/curate/history/{number + 1}").press("Undo this revision")
    assert latest(office) == (number + 3, "cur")
    assert curator.open("/curate/claims").boxes == [waiting[0], *waiting[2:]]
    assert "Curators' desk" in curator.open("/curate/claims?status=rejected").text()
    curator.open(f"/curate/history/{number + 1}").press("Undo this revision")
    assert "cannot be reverted" in curator.told


def test_a_whole_queue_is_decided_only_as_it_was_seen(office, curator, monkeypatch):
    monkeypatch.setattr(queues, "PAGE_SIZE", 1)
    many = "//form[@id='many']"

    def whole():
        (seen,) = curator.open("/curate/links").page.xpath("//input[@name='whole']/@value")
        return curator.fill("Accept", many, whole=seen)

    stale = whole()
    assert curator.press("Accept", many).status == 400
    curator.open("/curate/links?page=99").press("Reject")
    assert "nothing was decided" in curator.send(*stale).told
    assert "2 accepted" in curator.send(*whole()).told
    assert count(office, "?link a tk:DeepLink ; tk:status tk:proposed") == 0
    assert count(office, "?link a tk:DeepLink ; tk:status tk:rejected") == 1


def test_found_quotations_have_a_queue_of_their_own_with_both_passages(curator):
    found = curator.open("/curate/quotations").boxes
    assert curator.text("//h1") == f"Quotations {len(found)}"
    marks = curator.page.xpath("//article[1]//mark")
    assert ["色即是空" in each.text_content() for each in marks] == [True, True]
    assert not set(found) & set(curator.open("/curate/claims").boxes)


def test_only_an_accepted_candidate_is_published(office, curator):
    query = "SELECT ?x { ?agent rdfs:label '山東京伝' ; skos:exactMatch ?x }"
    assert len(curator.open("/curate/authorities").boxes) == 2
    assert "<b>京伝</b>" in curator.text()
    stale = curator.fill("Reject")
    curator.press("Accept").press("Reject")
    assert (curator.boxes, latest(office)[1]) == ([], "cur")
    assert "nothing was decided" in curator.send(*stale).told
    assert column(office, query) == ["https://example.org/names/1"]


def test_a_correction_changes_the_graph_until_it_is_taken_back(office, curator):
    def entities():
        return {x.text: x.get("data-type") for x in curator.page.find_class("entity")}

    curator.open(record_url(office))
    before, mentions = entities(), "?m tk:content '蓬萊山人' ; tk:mentions [ a tk:Agent ]"
    assert {"安政四年一月": "Date", "蓬萊山人": "Person", "序": "Part"}.items() <= before.items()
    assert curator.press("Save the correction", text="蓬莱", type="Place").status == 400
    assert curator.page.xpath("//input[@name='text']/@value") == ["蓬莱"]

    held = count(office, mentions)
    curator.press("Save the correction", text="蓬萊山", type="Place")
    assert (entities()["蓬萊山"], latest(office)[1]) == ("Place", "cur")
    assert count(office, mentions) == held - 1
    curator.press("Take back")
    assert (entities(), count(office, mentions)) == (before, held)
    assert curator.open(record_url(office, "nothing")).status == 404


def test_an_upload_is_loaded_only_as_it_was_previewed(office, curator):
    number = latest(office)[0]
    curator.upload("../../錦絵.csv", CATALOGUE.encode("cp932"))
    assert curator.text("//h1") == "錦絵.csv"
    assert "is repeated" in curator.text()
    assert str(office.path) not in curator.text()
    assert curator.text("//select[1]/option[1]").startswith("Key of the row Title")

    curator.press("Load it", field=["", "", "", "keep", "keep"])
    assert ("is not loaded yet" in curator.told, latest(office)[0]) == (True, number)
    form = curator.fill("Load it")
    for _ in range(2):
        curator.send(*form)
        assert latest(office) == (number + 1, "cur")
    assert count(office, "?r a tk:Record ; rdfs:label '花の縁'") == 1
    assert count(office, "?agent a tk:Agent ; rdfs:label '柳亭種彦'") == 0

    curator.upload("錦絵.csv", CATALOGUE.replace("花", "雪"))
    assert curator.text("//select/option[1]").endswith("Only kept Only kept")
    assert "would replace" in curator.press("Load it").told
    assert latest(office)[0] == number + 1
    curator.press("Load it", replaces=curator.page.xpath("//input[@name='replaces']/@value"))
    assert count(office, "?r a tk:Record ; rdfs:label '雪の縁'") == 1


def test_a_bad_upload_says_why_and_changes_nothing(office, curator):
    before = latest(office)
    assert "limits.upload_size_mb" in curator.client.post("/curate/files", data=bytes(2 << 20)).text
    assert curator.upload("open.csv", '書名,著者\n"a,b\n').told.count("open.csv:2") == 1
    assert "no known kind" in curator.upload("..", b"\0\1").told
    assert "upload" not in curator.press("Discard the upload").text("//main//li")

    clash = "<urn:x> a <https://w3id.org/tenseki#Work>, <https://w3id.org/tenseki#Agent> ."
    assert "Nothing was changed" in curator.upload("clash.ttl", clash).press("Load it").told
    assert latest(office) == before


def test_an_upload_includes_nothing_else(office, curator):
    includes = "".join(
        f'<xi:include href="{href}" parse="text"/>'
        for href in ("../upload.json", office.path / "FORMAT")
    )
    edition = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">
      <text><body><p>春{includes}秋</p></body></text></TEI>"""
    assert "left out 2 times" in curator.upload("seasons.xml", edition).text()
    curator.press("Load it")
    assert "".join(str(office.text("seasons")).split()) == "春秋"
