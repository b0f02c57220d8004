"""A real Dask scheduler and two workers, each a process of its own, on loopback."""

import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from kg import InputError, SiteError
from kg.cli.demo import SAMPLE
from kg.loading import cluster
from tests.support import all_quads, differences
from tests.support.drafts import converted
from tests.support.server import ENVIRONMENT
from tests.support.tei import tei

pytestmark = pytest.mark.slow

# A worker can open nothing of the tests' but its own folder. One that finds the file `doomed`
# there is killed in the middle of its next task.
PRELOAD = """
import os, sys
own = os.getcwd()
def guard(event, arguments):
    if event == "open" and not isinstance(arguments[0], int):
        path = os.path.abspath(os.fsdecode(arguments[0]))
        if path.startswith(os.environ["HIDDEN"]) and not path.startswith(own):
            raise PermissionError(path)
        if path.endswith("/statements") and os.path.exists("doomed"):
            os.kill(os.getpid(), 9)
sys.addaudithook(guard)
"""


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    from distributed import Client

    def start(program, *arguments):
        folder = tmp_path_factory.mktemp(program)
        (folder / "guard.py").write_text(PRELOAD)
        process = subprocess.Popen(
            [
                *(sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments),
                *("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
                *("--preload", "guard.py"),
            ],
            cwd=folder,
            env={**ENVIRONMENT, "TMPDIR": str(folder), "HIDDEN": str(folder.parent)},
        )
        stack.callback(process.wait)
        stack.callback(process.kill)
        return SimpleNamespace(process=process, folder=folder)

    with ExitStack() as stack:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "at.json")
        found = scheduler.folder / "at.json"
        client = stack.enter_context(
            Client(scheduler_file=found, timeout=120, set_as_default=False)
        )
        address = client.scheduler.address
        with pytest.raises(SiteError, match="has no workers"):
            cluster.Cluster(address)
        workers = [start("worker", address, "--no-nanny", "--nthreads", "1") for _ in "12"]
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, workers=workers)


def test_a_cluster_gives_the_same_graph_though_a_worker_is_killed(
    dask, make_site, library, monkeypatch
):
    monkeypatch.chdir(library.parent)
    folder, here, there = Path(library.name), make_site(), make_site()
    taken, perform = [], cluster.Cluster.perform

    def noting(crew, task, to):
        outcome = perform(crew, task, to)
        taken.append((task.document.path.name, outcome is not None))
        return outcome

    monkeypatch.setattr(cluster.Cluster, "perform", noting)
    doomed = dask.workers[0]
    (doomed.folder / "doomed").touch()
    remote, local = there.load(folder, scheduler=dask.address), here.load(folder)
    assert doomed.process.wait(60) == -9
    assert [name for name, was_remote in taken if not was_remote] == ["absolute.xml"]
    assert (remote.sources, remote.warnings) == (local.sources, local.warnings)
    assert not differences(all_quads(there), all_quads(here))
    kept = ({path.name for path in site.folder.files.glob("*/*")} for site in (here, there))
    assert not differences(*kept)


def test_scans_are_not_sent(dask, site):
    scans = SAMPLE / "heart-sutra-song"
    assert converted(site, scans, scheduler=dask.address) == converted(site, scans)


def test_a_fault_names_the_file_as_it_is_here(dask, site, write):
    included = write("in/part.txt", "<p>\n</q>")
    with pytest.raises(InputError) as refusal:
        site.load(write("in/a.xml", tei('<xi:include href="part.txt"/>')), scheduler=dask.address)
    assert (refusal.value.file, refusal.value.line) == (str(included), 2)


def test_workers_with_another_tenseki_are_refused(dask, site, library, monkeypatch):
    text = library / "texts/0.xml"
    monkeypatch.setattr(cluster, "version", lambda _: "9.9")
    with pytest.raises(SiteError, match=r"another Tenseki: .*, where this is 9\.9"):
        site.load(text, scheduler=dask.address)
    # As if they had joined after the load began.
    monkeypatch.setattr(cluster.Cluster, "_require_workers_like_us", lambda *_: None)
    with pytest.raises(SiteError, match=r"another Tenseki: .*, where this is 9\.9"):
        site.load(text, scheduler=dask.address)


def test_a_load_does_not_wait_for_ever_on_a_cluster_that_has_gone(dask, site, library, monkeypatch):
    monkeypatch.setattr(cluster, "_DESERTED_SECONDS", 0)
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0.05)
    for each in dask.workers:
        (each.folder / "doomed").touch()
    with pytest.raises(SiteError, match="has had no worker"):
        site.load(library / "texts", scheduler=dask.address)


def test_a_scheduler_that_does_not_answer_is_named(site, library, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "", "what://is-this"):
            with pytest.raises(SiteError, match=f"No Dask scheduler answers at '{address}'"):
                site.load(library / "facts.ttl", scheduler=address)


def test_without_dask_the_extra_is_named(site, library, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SiteError, match="pip install distributed"):
        site.load(library / "facts.ttl", scheduler="unused")
