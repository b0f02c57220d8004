"""Writers beside one another and beside readers, and what they ask of the disk."""

import os
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from kg import Site, SiteError
from kg.accounts import Accounts
from kg.errors import BusyError
from kg.storage.inventory import read_inventory
from tests.kg.storage import writes
from tests.kg.storage.writes import litter, state_of
from tests.support import BASE
from tests.support.sites import OpenSite
from tests.support.writers import staffed

pytestmark = pytest.mark.slow

NOTES = "SELECT ?s { ?s rdfs:comment ?note FILTER STRSTARTS(STR(?s), 'x:note') }"


def test_writers_readers_and_backups_at_once_lose_nothing(kept, run, tmp_path):
    acknowledged, ended, backups = {0, 1}, threading.Event(), {}

    def through_the_server(numbers):
        for n in numbers:
            desk.update(writes.update(n))
            acknowledged.add(n)

    def from_other_processes(numbers):
        for n in numbers:
            run("load", kept.path, n)
            run("edit", kept.path, n)
            acknowledged.add(n)

    def read():
        seen = set()
        while not ended.wait(0.05):
            due, reply = seen | acknowledged, desk.server.query(NOTES)
            assert reply.status == 200, reply.text
            seen = set(map(int, re.findall("[0-9]+", reply.text)))
            assert seen >= due

    with staffed(kept, "--workers", "2") as desk, ThreadPoolExecutor(5) as threads:
        readers = [threads.submit(read) for _ in range(2)]
        try:
            writers = [threads.submit(through_the_server, range(n, n + 4)) for n in (10, 20)]
            writers.append(threads.submit(from_other_processes, range(30, 34)))
            while not all(each.done() for each in writers) and len(backups) < 5:
                backups[copy := tmp_path / f"backup-{len(backups)}"] = set(acknowledged)
                Site(kept.path).backup(copy)
            for each in writers:
                each.result()
        finally:
            ended.set()
        for each in readers:
            each.result()

    assert state_of(kept.path) == (4 + 8 + 8, 33, acknowledged)
    history = list(kept.log())[::-1]
    for copy, due in backups.items():
        state, restored = state_of(copy), OpenSite(copy)
        assert state.notes >= due
        assert list(restored.log())[::-1] == history[: state.number]
        assert state_of(copy, "first") == state_of(kept.path, "first")
        assert Accounts(copy).with_token(desk.tokens["cur"]).name == "cur"
        assert litter(copy) == []
    assert (copy / "accounts" / "accounts.json").stat().st_mode & 0o077 == 0
    restored.revert(2 + 2)
    assert not restored.query("ASK { <x:note1> ?p ?o }")


def test_a_backup_goes_only_to_a_new_or_empty_folder_outside_the_site(kept, tmp_path):
    kept.backup(tmp_path / "copy")
    with pytest.raises(SiteError, match="not empty"):
        kept.backup(tmp_path / "copy")
    with pytest.raises(SiteError, match="inside the site"):
        kept.backup(kept.path / "copy")
    assert all(each.stat().st_nlink == 1 for each in (tmp_path / "copy/files").glob("*/*"))


def test_opening_a_site_leaves_the_draft_of_a_writer_at_work(kept):
    with kept.transaction() as transaction:
        draft = transaction.draft
        Site(kept.path)
        assert draft.path.exists()


def test_a_writer_waits_only_as_long_as_it_is_told(kept):
    impatient = OpenSite(kept.path)
    impatient.folder.lock_timeout = 0.05
    with kept.folder.writing(), pytest.raises(BusyError, match="wait_seconds"):
        writes.edit(impatient, 2)
    writes.edit(impatient, 3)
    assert state_of(kept.path).notes == {0, 1, 3}


@pytest.mark.parametrize("action", ["load", "release", "backup", "replicate"])
def test_all_that_a_pointer_leads_to_is_on_disk_before_it(kept, tmp_path, monkeypatch, action):
    """After a power cut a file has its content only if synced, and its name if its folder was."""
    site = tmp_path / "copy" if action in ("backup", "replicate") else kept.path
    pointer = site / ("releases/second" if action == "release" else "CURRENT")
    fsync, rename, at_switch = os.fsync, os.replace, []

    def facts(path):
        if path.is_dir():
            return {(path.stat().st_ino, each.name, each.inode()) for each in os.scandir(path)}
        return {(path.stat().st_ino, path.stat().st_size, path.stat().st_mtime_ns)}

    def note_sync(descriptor):
        fsync(descriptor)
        durable.update(facts(Path(f"/proc/self/fd/{descriptor}")))

    def note_switch(old, new):
        if Path(new) == pointer:
            at_switch.append(set(durable))
        rename(old, new)

    def needs(path):
        names = (x for x in (path, *path.parents) if x.is_relative_to(site))
        return facts(path) | {(x.parent.stat().st_ino, x.name, x.stat().st_ino) for x in names}

    if not Path("/proc/self/fd").exists():
        pytest.skip("a descriptor's file is found through /proc")
    durable = set().union(*map(facts, [tmp_path, *tmp_path.rglob("*")]))
    monkeypatch.setattr(os, "fsync", note_sync)
    monkeypatch.setattr(os, "replace", note_switch)
    if action == "load":
        writes.load(kept, 2)
    else:
        getattr(kept, action)("second" if action == "release" else site)

    revision = OpenSite(site).revision("second" if action == "release" else None).path
    files = [revision / name for name in (*read_inventory(revision), "inventory.json")]
    files += [site / "FORMAT", site / "tenseki.toml", *site.glob("files/*/*"), *site.glob("log/*")]
    assert [each for each in files if not needs(each) <= at_switch[0]] == []
    assert facts(pointer) <= at_switch[0]
    assert needs(pointer) <= durable


def test_an_edit_looks_at_neither_the_log_nor_the_releases_nor_the_kept_files(kept, monkeypatch):
    writes.edit(kept, 2)
    seen = set()

    def noting(function):
        return lambda path, *rest, **options: seen.add(path) or function(path, *rest, **options)

    for owner, name in ((os, "scandir"), (os, "listdir"), (Path, "open")):
        monkeypatch.setattr(owner, name, noting(getattr(owner, name)))
    writes.edit(kept, 3)
    inside = {str(each).removeprefix(f"{kept.path}/") for each in seen}
    assert "revisions" in inside
    assert not [each for each in inside if re.match(r"log|release|files(/..)?$", each)]


def test_a_site_of_a_newer_format_is_refused_and_not_touched(kept, tmp_path):
    def contents():
        return {each: each.stat().st_mtime_ns for each in kept.path.rglob("*")}

    (kept.path / "FORMAT").write_text("3\n")
    (kept.path / "revisions" / "of-the-newer-version").mkdir()
    before = contents()
    for attempt in (
        lambda: Site(kept.path),
        lambda: Site.create(kept.path, base=BASE),
        # These were opened before the newer Tenseki came.
        lambda: writes.edit(kept, 2),
        lambda: kept.backup(tmp_path / "copy"),
        kept.rebuild,
    ):
        with pytest.raises(SiteError, match=r"has format 3.*Upgrade"):
            attempt()
    assert contents() == before
