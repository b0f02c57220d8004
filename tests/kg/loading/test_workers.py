import subprocess
import sys

import psutil
import pytest

from kg import InputError, Site, SiteError
from kg.common.workers import Worker
from kg.loading import conversion, pool
from tests.support.drafts import converted
from tests.support.server import ENVIRONMENT
from tests.support.tei import tei

pytestmark = pytest.mark.slow


def own_workers(process=None):
    children = (process or psutil.Process()).children()
    return [x for x in children if x.status() != "zombie" and "kg.loading.worker" in x.cmdline()]


def test_workers_give_the_same_files_and_warnings_as_one_process(site, library):
    seen = set()
    alone = converted(site, library, progress=lambda *_: seen.update(own_workers()))
    assert len(alone[1]) > 3
    assert not seen
    assert (
        converted(site, library, workers=2, progress=lambda *_: seen.update(own_workers())) == alone
    )
    assert len(seen) == 2
    assert not own_workers()


def test_the_first_fault_is_told_with_its_file_and_line_whichever_is_found_first(site, write):
    slow = write("a.xml", tei("<p>文</p>" * 5000) + "\n<")
    faulty = slow, write("b.xml", tei("<p>")), write("c.csv", "id,title\n1,a,b")
    with pytest.raises(InputError) as refusal:
        site.load(*faulty, workers=2)
    assert (refusal.value.file, refusal.value.line) == (str(slow), 4)
    assert not own_workers()
    assert len(list(site.folder.revisions.iterdir())) == 1


def test_a_worker_that_is_killed_fails_the_load_clearly(site, library, monkeypatch):
    def killed(*arguments, **streams):
        worker = Worker(*arguments, **streams)
        worker.process.kill()
        return worker

    monkeypatch.setattr(pool, "Worker", killed)
    with pytest.raises(SiteError, match=r"\.xml ended with status -9.*--workers"):
        site.load(library / "texts", workers=2)


def test_an_unguarded_script_runs_once_and_its_workers_die_with_it(site, library, write, tmp_path):
    script = write(
        "script.py",
        "import sys, time, psutil, kg\n"
        "print('started', flush=True)\n"
        "def progress(task, share):\n"
        "    if share > 0.5 and psutil.Process().children():\n"
        "        print('midway', flush=True)\n"
        "        time.sleep(600)\n"
        "kg.Site(sys.argv[1], progress=progress).load(sys.argv[2], workers=2)\n",
    )
    (temporary := tmp_path / "tmp").mkdir()
    command = [sys.executable, script, site.path, library / "texts"]
    environment = {**ENVIRONMENT, "TMPDIR": str(temporary)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as load:
        try:
            assert [load.stdout.readline() for _ in "12"] == ["started\n", "midway\n"]
            assert own_workers(psutil.Process(load.pid))
        finally:
            load.kill()
        # The workers share its output, which ends only when they all have.
        assert load.communicate(timeout=60)[0] == ""
    assert len(list(site.folder.revisions.iterdir())) == 2
    Site(site.path)
    assert len(list(site.folder.revisions.iterdir())) == 1
    assert not list(temporary.iterdir())


def test_only_work_that_can_be_shared_starts_workers(site, write, monkeypatch):
    hired = []
    monkeypatch.setattr(conversion, "_WORTH_SHARING_BYTES", 100)
    monkeypatch.setattr(pool, "usual_count", lambda: 3)
    monkeypatch.setattr(pool, "Pool", hired.append)
    one, other = (write(f"{name}.nt", f"<x:{name}> <x:b> <x:c> .\n" * 10) for name in "ab")
    converted(site, one)
    assert not hired
    converted(site, one, other)
    assert hired == [3]


def test_a_file_that_changes_while_it_is_read_is_refused(site, write):
    path = write("a.nt", "<x:a> <x:b> <x:c> .\n")
    with pytest.raises(InputError, match="changed while"):
        converted(site, path, progress=lambda *_: path.write_text("<x:a> <x:b> <x:other> .\n"))
