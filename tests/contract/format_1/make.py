"""How `site.tar.xz` and `answers.json` were made. They stand for every site of format 1.

Never make them again once that format is released: a later format gets a folder of its own.
The site records its files' paths and the host's name, so it was made where those say nothing:

    unshare -rmu sh -c 'hostname example && mount -t tmpfs none /srv &&
        LOGNAME=operator python -m tests.contract.format_1.make /srv'
"""

import json
import shutil
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from PIL import Image

import ontology
from kg.accounts import Accounts, Role
from kg.cli.demo import SAMPLE
from kg.curation import review
from kg.curation.claims import add_claim
from kg.curation.edits import editing
from kg.judgements.status import Status
from kg.loading import built_in_ontology
from loaders import registry
from ontology.namespaces import rdfs
from ontology.nodes import iri, literal
from tests.contract.format_1.questions import ANSWERS, ARCHIVE, PASSWORD, answers_of
from tests.support import BASE
from tests.support.books import manifest
from tests.support.sites import OpenSite

FIRST_BASE = "http://localhost:8000/"
# With the sample, a source of every kind. All are illustrative.
FILES = {
    "gaiji.json": '{"CB00003": {"unicode": "2E5FF", "normal": "辯"}}',
    "records.json": '{"T9999": {"authorityID": "CA1", "title": "見本経", "time_from": 648}}',
    "subjects.xml": '<tree><node name="見本"><node work="T9999"/></node></tree>',
    "corpus.xml": '<corpus name="見本"><text title="春の見本"><p>春の夜の夢。</p></text></corpus>',
    "plain.txt": "T9999_.99.0001a01: 見本経\nT9999_.99.0001a02: 如是我聞。一時仏在山中\n",
    "book.json": manifest(),
    "words.csv": "[parts]\n巻頭歌,⊂題辞,opening poem\n",
    "decisions.csv": f"decision,thing,candidate\naccept,{BASE}id/work/T0251,https://ids.example/1\n",
    "data.ttl": "<x:a> <x:p> [ <x:q> 01 ] .",
}


def write_sources(folder):
    shutil.copytree(SAMPLE, folder)
    # Blank pages of the same size take far less room.
    for page in folder.glob("*/*.png"):
        Image.new("L", Image.open(page).size, 255 - len(page.parent.name) - int(page.stem)).save(
            page
        )
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")


def note(site, actor, text):
    with editing(site, actor, f"note {text}") as edit:
        graph = edit.revision.minter.graph("curated")
        edit.add(graph, [(iri(f"{site.base}id/work/T0251"), rdfs.comment, literal(text))])


def make(folder):
    site = OpenSite.create(folder / "site", base=FIRST_BASE, title="Format 1")
    accounts = Accounts(site.path)
    curator = accounts.add("curator", Role.CURATOR, "A curator")
    accounts.set_password("curator", PASSWORD)
    token = accounts.issue_token("curator")
    note(site, curator, "移転前の注")
    site.rebase(BASE)
    write_sources(sources := folder / "sources")
    site.load(sources)
    assert {each.kind for each in site.sources()} == set(registry.all_loaders())
    with editing(site, curator, "add a claim") as edit:
        words = "T0251_.08.0848c09「色即是空」"
        claim = add_claim(edit, {"subject": "T9999", "relation": "quotes", "object": words})
    site.release("first")
    with editing(site, curator, "accept the claim") as edit:
        review.decide(edit, claim, Status.ACCEPTED)
    corrected = FILES["plain.txt"].replace("山中", "山林")
    (sources / "plain.txt").write_text(corrected, encoding="utf-8")
    site.load(sources / "plain.txt")
    site.remove("data")
    note(site, curator, "最後の注")
    return site, token


def anonymous(member):
    if member.name.rpartition("/")[2] in ("cache", "LOG"):
        return None
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    # Without the lists of terms: they are most of a small store, and later versions' differ anyway.
    older = SimpleNamespace(**{**vars(ontology), "TERM_LISTS": ()})
    with patch.object(built_in_ontology, "ontology", older):
        site, token = make(Path(sys.argv[1]))
    answers = {"token": token, "now": answers_of(site), "first": answers_of(site, "first")}
    text = json.dumps(answers, ensure_ascii=False, indent=1)
    ANSWERS.write_text(f"{text}\n", encoding="utf-8")
    site.backup(copy := site.path.with_name("copy"))
    with tarfile.open(ARCHIVE, "w:xz") as archive:
        archive.add(copy, "site", filter=anonymous)
