"""A site that was made when format 1 was released. Every later version must take it as it is."""

import json
import re
import shutil
import tarfile

import pytest

from kg import Site, SiteError
from kg.accounts import Accounts
from tests.contract.format_1.questions import ANSWERS, ARCHIVE, PASSWORD, answers_of
from tests.kg.storage import writes
from tests.support import column
from tests.support.server import serving
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

EXPECTED = json.loads(ANSWERS.read_text(encoding="utf-8"))


@pytest.fixture
def old(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "site"


def require_expected_answers(site):
    assert answers_of(site) == EXPECTED["now"]
    assert answers_of(site, "first") == EXPECTED["first"]


def test_it_answers_as_it_did_and_can_be_edited_and_reverted(old):
    site = OpenSite(old)
    try:
        require_expected_answers(site)
    except SiteError as error:
        # All that a new Oxigraph or Tantivy may ask of an operator.
        assert "tenseki rebuild" in str(error)  # noqa: PT017
        site.rebuild()
        require_expected_answers(site)
    site.verify()
    history = {change.summary: change.number for change in site.log()}
    assert Accounts(old).with_password("curator", PASSWORD)

    with serving(site) as server:
        as_curator = {"authorization": f"Bearer {EXPECTED['token']}"}
        update = {"content_type": "application/sparql-update", **as_curator}
        reply = server.request("/sparql", "POST", writes.update(1).encode(), **update)
        assert reply.status == 200, reply.text
        manifest = server.request("/iiif/manifest/heart-sutra-song").text
        image = re.search(r"iiif/3/\w+", manifest)[0]
        # A range of the text as it was before its correction.
        cited = EXPECTED["first"]["hits"]["山中"][0].replace(f"{site.base}id/", "page/")
        for path in (f"{image}/full/max/0/default.jpg", "releases/first/read/plain", cited):
            assert server.request(f"/{path}").status == 200, path

    assert column(site, "SELECT ?o { <x:note1> ?p ?o }") == ["注1了"]
    for summary in ("note 最後の注", "remove data", "load plain", "accept the claim"):
        site.revert(history[summary])
    site.revert(max(history.values()) + 1)
    assert answers_of(site) == answers_of(site, "first") == EXPECTED["first"]


def test_its_log_and_kept_files_are_enough_to_make_it_again(old):
    for part in ("store", "search"):
        for path in old.glob(f"re*/*/{part}"):
            shutil.rmtree(path)
    Site(old).rebuild()
    require_expected_answers(Site(old))
