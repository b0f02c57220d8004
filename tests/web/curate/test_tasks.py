import subprocess
import sys
import threading

import pytest

from kg.curation.tasks import Task, Tasks
from kg.errors import SiteError
from tests.support.server import ENVIRONMENT

pytestmark = pytest.mark.slow

TASK = Task("load", "Loading", "Loaded.", "/")


def test_work_runs_once_and_any_worker_sees_how_far_it_is(tmp_path):
    runs, begun, allowed = [], threading.Event(), threading.Event()

    def work(progress):
        runs.append(progress("Reading", 0.5))
        begun.set()
        allowed.wait()

    Tasks(tmp_path).start(TASK, work)
    begun.wait()
    other = Tasks(tmp_path)
    other.start(TASK, work, again=True)
    assert [(x.step, x.share) for x in other.running()] == [("Reading", 0.5)]
    allowed.set()
    assert other.wait("load", 60).state == "done"
    other.start(TASK, work)
    assert (other.wait("load", 60).state, len(runs)) == ("done", 1)


def test_work_that_failed_or_was_cut_short_says_so_and_can_be_tried_again(tmp_path):
    script = f"""if True:
        import pathlib, sys, time
        from kg.curation.tasks import Task, Tasks
        Tasks(pathlib.Path(sys.argv[1])).start({TASK!r}, lambda progress: time.sleep(600))"""
    subprocess.run([sys.executable, "-c", script, tmp_path], env=ENVIRONMENT, check=True)
    tasks = Tasks(tmp_path)
    assert tasks.find("load").state == "interrupted"

    def refuse(progress):
        raise SiteError("No.")

    tasks.start(TASK, refuse)
    assert tasks.wait("load", 60).error == "No."
    tasks.start(TASK, lambda progress: None)
    assert tasks.wait("load", 60).state == "done"
