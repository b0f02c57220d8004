import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from random import Random

import pytest

from kg import Site, SiteError
from kg.storage.inventory import read_inventory
from tests.kg.storage import writes
from tests.kg.storage.writes import litter, state_of
from tests.support import ROOT, column
from tests.support.server import ENVIRONMENT, TENSEKI, Server, free_port, wait_for
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

SAYS = "SELECT ?n { <x:data> <x:says> ?n }"


@pytest.fixture
def replica(kept, tmp_path):
    assert kept.replicate(tmp_path / "replica") == 4
    return tmp_path / "replica"


@pytest.fixture
def another_disk(monkeypatch, kept):
    """No hard link leads out of the original."""
    link = os.link

    def refusing(old, new):
        if old.is_relative_to(kept.path) != new.is_relative_to(kept.path):
            raise OSError("Invalid cross-device link")
        link(old, new)

    monkeypatch.setattr(os, "link", refusing)


def sizes(folder, pattern="*"):
    found = (each.stat() for each in folder.rglob(pattern) if each.is_file())
    return {(each.st_ino, each.st_mtime_ns): each.st_size for each in found}


@pytest.mark.usefixtures("another_disk")
def test_copying_again_sends_only_what_is_new_and_prunes(kept, tmp_path):
    kept.replicate(replica := tmp_path / "replica")
    (rule := kept.path / "rules" / "own.rq").parent.mkdir()
    rule.write_text("ASK {}")
    tables, kept_files = sizes(replica, "*.sst"), sizes(replica / "files")
    assert not tables.keys() & sizes(kept.path).keys()
    for n in (2, 3, 4):
        writes.edit(kept, n)
        kept.replicate(replica)
    assert sizes(replica, "*.sst") == tables
    assert sizes(replica / "files").items() > kept_files.items()
    assert sorted(each.name[0] for each in (replica / "revisions").iterdir()) == ["6", "7"]
    assert (replica / "rules" / "own.rq").exists()

    rule.unlink()
    kept.release("second")
    kept.replicate(replica)
    assert not (replica / "rules" / "own.rq").exists()
    assert state_of(replica) == state_of(replica, "second") == state_of(kept.path)

    next(replica.glob("revisions/7-*/store/*.sst")).unlink()
    next(replica.glob("files/*/*")).unlink()
    with pytest.raises(SiteError, match="copy the original to this replica again"):
        Site(replica).verify()
    (replica / "FORMAT").unlink()
    kept.replicate(replica)
    assert state_of(replica) == state_of(kept.path)


def test_a_replica_refuses_changes_until_it_is_promoted(kept, replica, tenseki):
    site = OpenSite(replica)
    for change in (site.revert, site.rebuild, lambda: site.release("x")):
        with pytest.raises(SiteError, match=r"is a replica.*tenseki promote"):
            change()
    assert "is a replica" in tenseki("user", "add", "ed", site=site, exits=2).stderr
    with pytest.raises(SiteError, match="no replica"):
        kept.promote()

    assert site.promote() == 4
    writes.edit(site, 2)
    with pytest.raises(SiteError, match="no replica, so nothing in it is overwritten"):
        kept.replicate(replica)
    assert (state_of(replica).notes, state_of(kept.path).notes) == ({0, 1, 2}, {0, 1})


def test_a_replica_is_not_overwritten_from_a_site_that_lacks_its_revision(kept, replica, tmp_path):
    kept.backup(tmp_path / "restored")
    restored = OpenSite(tmp_path / "restored")
    writes.edit(kept, 2)
    kept.replicate(replica)
    for n in (3, 4):
        with pytest.raises(SiteError, match="never had"):
            restored.replicate(replica)
        writes.edit(restored, n)
    assert state_of(replica).notes == {0, 1, 2}


def test_a_killed_copy_leaves_the_replica_whole_and_fit_to_promote(kept, replica, run):
    writes.load(kept, 2)
    steps, random, behind = run("replicate", kept.path, str(replica)).steps, Random(0), 0
    for n in range(3, 9):
        old = state_of(replica)
        writes.load(kept, n)
        if n == 8:
            kept.release("unsent")
        run("replicate", kept.path, str(replica), step=random.randint(steps // 3, steps // 2))
        assert state_of(replica) in (old, state_of(kept.path))
        behind += state_of(replica) == old
    assert behind
    promoted = OpenSite(replica)
    promoted.promote()
    writes.edit(promoted, 2)
    assert state_of(replica).notes == {0, 1, 2}
    assert litter(replica) == []


def test_a_half_copied_revision_is_not_served_in_whatever_order_it_comes(kept, replica):
    serving = Site(replica)
    assert column(serving, SAYS) == ["0"]
    writes.load(kept, 2)
    revision, files = kept.revision(), kept.folder.history.read(5).kept
    listed = [revision.path / name for name in read_inventory(revision.path)]
    coming = [revision.path / "inventory.json", kept.folder.history.path(5), *listed]
    coming += map(revision.files.path, files)
    coming = [each for each in coming if each.stat().st_size]
    shutil.copy(kept.path / "CURRENT", replica)
    shutil.copytree(revision.path, replica / "revisions" / revision.id)
    copies = {each: replica / each.relative_to(kept.path) for each in coming}
    for original, copy in copies.items():
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(original, copy)
    # Any one file may be the last to come, or be half there.
    for number, (original, copy) in enumerate(copies.items()):
        copy.unlink()
        if number % 2:
            copy.write_bytes(original.read_bytes()[: original.stat().st_size // 2])
        assert column(serving, SAYS) == ["0"], original
        if number % 10 == 0:
            assert column(Site(replica), SAYS) == ["0"], original
        shutil.copy(original, copy)
    assert column(serving, SAYS) == ["2"]


def set_writable(site, writable):
    for path in (site, *site.rglob("*")):
        if path.is_dir() or path.name == "lock":
            path.chmod(0o755 if writable else 0o555)


@contextmanager
def serving_read_only(site, temporary):
    # Root may write anywhere, unless it gives that up.
    bound = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    port = free_port()
    command = [*bound, *TENSEKI, "serve", "--site", site, "--port", str(port), "--workers", "1"]
    with subprocess.Popen(command, env={**ENVIRONMENT, "TMPDIR": str(temporary)}) as process:
        try:
            wait_for(server := Server(port, process))
            yield server
        finally:
            process.terminate()
            set_writable(site, True)


def test_a_server_that_cannot_write_serves_everything_and_follows_the_copies(sample_site, tmp_path):
    sample_site.backup(tmp_path / "original")
    original, replica = OpenSite(tmp_path / "original"), tmp_path / "replica"
    original.release("v1")
    as_curator = writes.curators_headers(original)
    original.replicate(replica)
    set_writable(replica, False)
    (temporary := tmp_path / "temporary").mkdir()
    before = set(replica.rglob("*"))
    with serving_read_only(replica, temporary) as server:
        thing = column(original, "SELECT ?w { ?w a tk:Work }")[0].removeprefix(original.base)
        manifest = server.request("/iiif/manifest/heart-sutra-song").text
        image = re.search(r"iiif/3/\w+", manifest)[0]
        for path in (
            *("", "health", "search?q=色即是空", "read/heart-sutra", "browse/works"),
            *(".well-known/void", "dump.nq.gz", "api/claims", thing.replace("id/", "page/", 1)),
            f"{image}/full/max/0/default.jpg",
            *("releases/v1/search?q=色", "releases/v1/dump.nt.gz"),
        ):
            assert server.request(f"/{path}").status == 200, path
        claims = "SELECT (COUNT(*) AS ?n) { ?claim a tk:Claim }"
        every, accepted = (server.query(claims, **x).text for x in ({}, {"status": "accepted"}))
        assert 0 < int(accepted.split()[1]) < int(every.split()[1])
        refusal = server.request("/sparql", "POST", "CLEAR ALL", **as_curator)
        assert (refusal.status, "is a replica" in refusal.text) == (403, True)
        assert set(replica.rglob("*")) == before

        writes.load(original, 2)
        set_writable(replica, True)
        original.replicate(replica)
        set_writable(replica, False)
        assert server.query(SAYS).text.split() == ["n", "2"]
        assert '"total":1' in server.request("/api/search?q=巻2終").text.replace(" ", "")
    assert list(temporary.iterdir()) == []


@pytest.mark.skipif(not shutil.which("rsync") and "CI" not in os.environ, reason="needs rsync")
def test_the_documented_rsync_sends_only_what_is_new(kept, tmp_path):
    manual = (ROOT / "docs" / "replicas.md").read_text(encoding="utf-8")
    (script,) = re.findall(r"```sh\n(.*?)```", manual, re.DOTALL)
    script = script.replace("mirror.example.org:", "").replace("/srv/", f"{tmp_path}/")
    script = f'tenseki() {{ {" ".join(TENSEKI)} "$@"; }}\n{script}'
    replica = tmp_path / "replica"

    def send():
        subprocess.run(["sh", "-ec", script], env=ENVIRONMENT, check=True, capture_output=True)

    send()
    serving, tables = Site(replica), sizes(replica, "*.sst")
    for n in (2, 3):
        writes.load(kept, n)
        send()
        assert column(serving, SAYS) == [str(n)]
    assert sizes(replica, "*.sst") == tables
    assert len(list((replica / "revisions").iterdir())) == 2
    assert state_of(replica) == state_of(kept.path)
    assert serving.promote() == 6
