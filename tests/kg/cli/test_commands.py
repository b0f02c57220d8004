import json
import os
import pty
import subprocess
from contextlib import suppress

import pytest

from tests.support.server import ENVIRONMENT, TENSEKI

pytestmark = pytest.mark.slow

WORK = '<x:a> a <https://w3id.org/tenseki#Work> ; <x:title> "法華" .'
TITLES = "SELECT ?t { ?w a tk:Work ; <x:title> ?t }"


def test_a_site_is_made_kept_and_asked(tenseki, write):
    assert "Made a site" in tenseki("load", write("books.ttl", WORK)).stderr
    assert tenseki("query", TITLES).stdout.split() == ["t", "法華"]
    assert "http://localhost:8000/releases/v1/" in tenseki("release", "v1").stdout
    tenseki("rebase", "https://example.org")
    assert tenseki("export").stdout.count("<https://example.org/id/source/books> .") == 2
    tenseki("remove", "books")
    assert tenseki("sources", "--json").stdout == ""
    tenseki("revert")
    tenseki("backup", "copy")
    assert "books" in tenseki("--site", "copy", "sources").stdout
    log = map(json.loads, tenseki("log", "--json", "--site", "copy").stdout.splitlines())
    assert [entry["releases"] for entry in log] == [[], [], [], ["v1"], []]


def test_a_query_comes_from_text_a_file_or_standard_input(tenseki, site, write):
    site.load(write("books.ttl", WORK))
    saved_by_notepad = write("q.rq", TITLES.encode("utf-16"))
    for wanted in (TITLES, saved_by_notepad, "-"):
        answer = tenseki(
            "query", wanted, "--format", "json", site=site, stdin=TITLES, process=wanted == "-"
        ).stdout
        assert json.loads(answer)["results"]["bindings"][0]["t"]["value"] == "法華"
    assert "no file, query or named query" in tenseki("query", "typo", site=site, exits=2).stderr


def test_a_first_load_that_fails_leaves_no_site(tenseki, write, tmp_path):
    done = tenseki("load", write("bad.ttl", "<x:a> <x:b> <x:c> .\n<x:a> ."), exits=2)
    assert "bad.ttl:2: " in done.stderr
    assert done.stdout == ""
    assert not (tmp_path / "site").exists()
    assert "tenseki init" in tenseki("sources", exits=2).stderr


def test_a_terminal_shows_a_progress_bar(site, write):
    ours, theirs = pty.openpty()
    command = [*TENSEKI, "load", "--site", site.path, write("books.ttl", WORK)]
    shown = b""
    environment = {**ENVIRONMENT, "TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    with subprocess.Popen(command, stderr=theirs, stdout=subprocess.DEVNULL, env=environment):
        os.close(theirs)
        with suppress(OSError):
            while data := os.read(ours, 4096):
                shown += data
    os.close(ours)
    assert b"Reading   0% |" in shown


def test_the_demo_touches_no_site_that_is_there(tenseki, site, tmp_path, monkeypatch):
    # The researcher's tutorial runs it with the reasoner, which takes most of its time.
    monkeypatch.setattr("kg.site.Site.check", lambda _: "")
    assert "薩婆" in tenseki("demo", "--no-serve", site=site).stdout
    assert "already" in tenseki("demo", "--no-serve", "--site", site.path, exits=2).stderr
    assert site.sources() == list(tmp_path.iterdir()) == []
