"""A source that version 0.1 loaded keeps its reading until its curator asks for today's."""

import tarfile

import pytest

from kg.storage.statements import read_quads
from ontology.namespaces import rdf, tk
from tests.contract.format_1.questions import ARCHIVE
from tests.support import column
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

PREFACE_WRITERS = "SELECT ?name { [] a tkt:Preface ; tk:creator/rdfs:label ?name }"


@pytest.fixture
def old(tmp_path):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    return OpenSite(tmp_path / "site")


def stated(site, name="ichiba"):
    revision = site.revision()
    return {
        quad[:3] for quad in read_quads(revision.files.path(revision.sources[name].statement_file))
    }


def test_a_correction_changes_only_what_it_corrects_and_can_be_taken_back(old, write):
    before, canon = stated(old), stated(old, "canon")
    assert "梅暮里谷峨" in column(old, PREFACE_WRITERS)
    # The second is the only mention in its record.
    table = "source,record,text,type\nichiba,103,梅暮里谷峨,None\nichiba,110,粘葉装,None\n"
    report = old.load(write("fix.csv", table))
    assert "tenseki reread --dry-run" in str(report.warnings[0])
    assert "梅暮里谷峨" not in column(old, PREFACE_WRITERS)
    # The author's column still names him.
    assert column(old, 'SELECT ?w { ?w a tk:Work ; tk:creator/rdfs:label "梅暮里谷峨" }')
    changed = {s for s, _, _ in before ^ stated(old)}
    assert {s for s in changed if "/103" not in s and "/110" not in s} == set()
    assert {x for x in before if x[1:] == (rdf.type, tk.Record)} <= stated(old)
    assert stated(old, "canon") == canon
    old.remove("fix")
    assert stated(old) == before
    old.verify()


def test_the_new_reading_is_previewed_taken_up_and_reverted(old, tenseki):
    before, number = stated(old), next(old.log()).number
    preview = tenseki("reread", "ichiba", "--dry-run", site=old).stdout
    assert "confidence" in preview
    assert (stated(old), next(old.log()).number) == (before, number)

    assert "reread" in tenseki("reread", site=old).stdout.splitlines()[-1]
    after = stated(old)
    assert any(p == tk.confidence for _, p, _ in after)
    for kind in (tk.Record, tk.Work, tk.Manifestation, tk.Item):
        assert {x for x in before if x[1:] == (rdf.type, kind)} <= after
    assert "No source" in tenseki("reread", site=old).stderr
    assert "no source nope" in tenseki("reread", "nope", site=old, exits=2).stderr
    old.revert()
    assert stated(old) == before
