"""SIGKILL in the middle of a write, 200 times."""

import os
import signal
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from itertools import count
from random import Random

import pytest

from kg import Site, SiteError
from kg.storage.disk import exclusive_lock
from kg.storage.draft import clone
from tests.kg.storage import writes
from tests.kg.storage.victims import await_end_of_session
from tests.kg.storage.writes import litter, state_of
from tests.support import BASE, all_quads, differences
from tests.support.server import ENVIRONMENT, TENSEKI, Server, free_port, wait_for

pytestmark = pytest.mark.slow

KILLS = {"load": 44, "bulk_load": 16, "edit": 70, "prune": 64, "server": 6}


def moments(seed, unharmed):
    """By turns at any time, as within Oxigraph, and between steps: any, or the deciding ones."""
    random = Random(seed)
    while True:
        yield {"step": 1, "delay": random.uniform(0.001, unharmed.seconds)}
        yield {"step": random.randint(2, unharmed.steps)}
        yield {"step": 1, "delay": random.uniform(0.001, unharmed.seconds)}
        yield {"step": random.randint(1, 10), "since": "/log/"}
        yield {"step": random.randint(3, 20), "since": "/.CURRENT."}


def require_tidy(run, site, temporary):
    """To open the site is enough to clear all that was left, and the lock is free."""
    run("open", site)
    assert litter(site) == []
    assert list(temporary.iterdir()) == []
    with exclusive_lock(site / "lock", timeout=0):
        pass


@pytest.mark.parametrize("write", [writes.load, writes.bulk_load, writes.edit])
def test_a_killed_write_is_made_wholly_or_not_at_all(kept, run, temporary, write):
    action, path, outcomes = write.__name__, kept.path, Counter()
    schedule = moments(action, run(action, path, 2))
    state = state_of(path)
    for n in count(3):
        fate = run(action, path, n, **next(schedule))
        # Otherwise the next victim is killed with this one's mess to clear.
        if n % 3 == 0:
            require_tidy(run, path, temporary)
        old, new, state = state, state.after(write, n), state_of(path)
        assert state == new or (state == old and not fate.is_acknowledged)
        if not fate.is_acknowledged:
            outcomes["new" if state == new else "old"] += 1
        if outcomes.total() == KILLS[action]:
            break
    assert min(outcomes["old"], outcomes["new"]) >= KILLS[action] // 8, outcomes
    require_tidy(run, path, temporary)
    kept.verify()
    if write is writes.bulk_load:
        survived = all_quads(kept)
        kept.rebuild()
        assert not differences(survived, all_quads(kept))


def test_a_killed_prune_spares_what_is_current_released_or_being_read(kept, run, temporary):
    path, held = kept.path, Site(kept.path).query("SELECT ?n { <x:data> <x:says> ?n }")
    writes.load(kept, 2)
    before = state_of(path), state_of(path, "first")

    def prune(**moment):
        stale = kept.folder.revisions / f"1-{next(numbers):012}"
        clone(kept.revision().path, stale)
        return run("prune", path, **moment), stale

    numbers, random, half_pruned = count(), Random("prune"), 0
    steps = prune()[0].steps
    for _ in range(KILLS["prune"]):
        fate, stale = prune(step=random.randint(2, steps))
        assert not fate.is_acknowledged
        half_pruned += stale.exists() and not (stale / "revision.json").exists()
        assert state_of(path) == before[0]
    assert half_pruned >= 5
    assert state_of(path, "first") == before[1]
    assert [row["n"].value for row in held] == ["0"]
    del held
    require_tidy(run, path, temporary)


def test_a_killed_server_has_made_every_write_that_it_acknowledged(kept, run, temporary):
    headers, random, numbers = writes.curators_headers(kept), Random("server"), count(2)
    acknowledged, unanswered, port = {0, 1}, set(), free_port()

    def write(server):
        unanswered.add(n := next(numbers))
        reply = server.request("/sparql", "POST", writes.update(n).encode(), **headers)
        assert reply.status == 200, reply.text
        acknowledged.add(n)

    def write_until_cut_off(server):
        with suppress(OSError, HTTPException):
            while True:
                write(server)

    command = [*TENSEKI, "serve", "--site", kept.path, "--port", str(port), "--workers", "1"]
    environment = {**ENVIRONMENT, "TMPDIR": str(temporary)}
    for turn in range(KILLS["server"]):
        with (
            ThreadPoolExecutor(2) as clients,
            subprocess.Popen(command, env=environment, start_new_session=True) as process,
        ):
            try:
                wait_for(server := Server(port, process))
                write(server)
                began = time.monotonic()
                write(server)
                pause = (time.monotonic() - began) * random.uniform(0.2, 2)
                writers = [clients.submit(write_until_cut_off, server) for _ in range(2)]
                time.sleep(pause)
            finally:
                # By turns the server alone, whose workers must notice, and all at once.
                (os.killpg if turn % 2 else os.kill)(process.pid, signal.SIGKILL)
        await_end_of_session(process.pid)
        for writer in writers:
            writer.result()
        assert acknowledged <= state_of(kept.path).notes <= acknowledged | unanswered
        require_tidy(run, kept.path, temporary)


def test_a_killed_release_is_whole_or_absent(kept, run, temporary):
    steps, made = run("release", kept.path, "whole").steps, Counter()
    for step in (4, steps // 2, *range(steps - 5, steps + 1)):
        writes.edit(kept, 100 + step)
        run("release", kept.path, name := f"r{step}", step=step)
        made[name in kept.releases()] += 1
        if name in kept.releases():
            assert state_of(kept.path, name) == state_of(kept.path)
        require_tidy(run, kept.path, temporary)
    assert set(made) == {True, False}


def test_a_killed_backup_is_not_taken_for_a_site(kept, run, tmp_path):
    steps, copy = run("backup", kept.path, str(tmp_path / "whole")).steps, tmp_path / "copy"
    # Each begins again on what the last has left.
    for step in (5, 10, steps // 2, steps - 6):
        run("backup", kept.path, str(copy), step=step)
        for attempt in (Site, lambda path: Site.create(path, base=BASE)):
            with pytest.raises(SiteError, match="copy that was not finished"):
                attempt(copy)
    kept.backup(copy)
    assert state_of(copy) == state_of(kept.path)
    assert litter(copy) == []
