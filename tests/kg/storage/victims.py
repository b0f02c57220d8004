"""Processes to be killed, forked from one that has imported everything, as that takes longest.

The warm process never opens a store on disk: a fork would have RocksDB's pool without its threads.
"""

import json
import os
import signal
import subprocess
import sys
import time
import traceback
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NamedTuple

import psutil

from kg.texts.folding import installed_variants
from loaders import registry
from tests.kg.storage import writes
from tests.support import ROOT
from tests.support.server import ENVIRONMENT
from tests.support.sites import OpenSite

_CHANGES_TO_FILES = {"os.link", "os.mkdir", "os.remove", "os.rename", "os.rmdir"}
_WARM = ("kg.checking.gate", "kg.loading.downloads", "kg.workspace.rebuild", "kg.storage.backup")


def _prune(site, _):
    with site.folder.writing():
        pass


_ACTIONS = {
    "open": lambda *_: None,
    "load": writes.load,
    "bulk_load": writes.bulk_load,
    "edit": writes.edit,
    "prune": _prune,
    "release": OpenSite.release,
    "backup": OpenSite.backup,
    "replicate": OpenSite.replicate,
}


class Fate(NamedTuple):
    #: If it returned: its changes to files and folders, and the seconds from the first to the end.
    steps: int | None
    seconds: float | None

    @property
    def is_acknowledged(self):
        return self.steps is not None


@contextmanager
def forking(temporary):
    """Gives a function that runs an action in a process, and kills that `delay` after a `step`.

    Steps are counted from the first whose path holds `since`.
    """
    with subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=ROOT,
        env={**ENVIRONMENT, "TMPDIR": str(temporary)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as warm:

        def run(action, site, argument=None, step=None, delay=0, since=""):
            job = json.dumps([action, str(site), argument, step, delay, since])
            print(job, file=warm.stdin, flush=True)
            pid, status, fate = json.loads(warm.stdout.readline())
            assert status in (0, -signal.SIGKILL)
            await_end_of_session(pid)
            return Fate(*fate)

        yield run


def await_end_of_session(leader):
    """Whatever a killed process started must end by itself."""

    def is_left(pid):
        with suppress(ProcessLookupError, psutil.NoSuchProcess):
            return os.getsid(pid) == leader and psutil.Process(pid).status() != "zombie"

    deadline = time.monotonic() + 60
    while left := list(filter(is_left, psutil.pids())):
        assert time.monotonic() < deadline, [psutil.Process(pid).cmdline() for pid in left]
        time.sleep(0.02)


def _be_victim(action, site, argument, step, delay, since, pipe):
    steps, began = 0, None

    def count(event, arguments):
        nonlocal steps, began
        is_step = event in _CHANGES_TO_FILES or (event == "open" and arguments[2] & os.O_CREAT)
        if is_step and (steps or since in str(arguments)):
            steps, began = steps + 1, began or time.monotonic()
            if steps == step and delay:
                print("now", file=pipe, flush=True)
            elif steps == step:
                os.kill(os.getpid(), signal.SIGKILL)

    os.setsid()
    sys.addaudithook(count)
    _ACTIONS[action](OpenSite(site), argument)
    print(json.dumps([steps, time.monotonic() - began if began else 0]), file=pipe, flush=True)


def _run(action, site, argument, step, delay, since):
    reading, writing = os.pipe()
    if not (pid := os.fork()):
        try:
            _be_victim(action, site, argument, step, delay, since, os.fdopen(writing, "w"))
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        if (line := pipe.readline()) == "now\n":
            time.sleep(delay)
            os.kill(pid, signal.SIGKILL)
            line = pipe.readline()
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    return pid, status, json.loads(line or "[null, null]")


if __name__ == "__main__":
    for module in _WARM:
        import_module(module)
    registry.all_loaders()
    installed_variants()
    for job in sys.stdin:
        print(json.dumps(_run(*json.loads(job))), flush=True)
