"""The reasoner's process, and its limits."""

import json
import subprocess
import sys
from itertools import combinations

import psutil
import pytest

from kg.checking.checker import Checker
from kg.settings import Limits, Settings
from tests.kg.checking.support import rules, turtle
from tests.support.server import ENVIRONMENT

pytestmark = pytest.mark.slow

# Fifteen pigeons in fourteen holes: inconsistent, but a tableau must try every seating.
HOLES = " ".join(f":hole{n}" for n in range(14))
PIGEONS = turtle(
    f":Pigeon rdfs:subClassOf [ owl:oneOf ({HOLES}) ] . "
    + " ".join(f":p{n} a :Pigeon ." for n in range(15))
    + " ".join(f":p{a} owl:differentFrom :p{b} ." for a, b in combinations(range(15), 2))
)


def reasoners(parent):
    return [each for each in parent.children() if "kg.checking.owl.hermit" in each.cmdline()]


def test_out_of_time_is_unknown_and_the_process_is_gone(write):
    before = reasoners(psutil.Process())
    checker = Checker(Settings(limits=Limits(reasoner_seconds=3)))
    report = checker.check_files([write("pigeons.ttl", PIGEONS)])
    assert (report.verdict, "out-of-time" in rules(report)) == ("unknown", True)
    assert reasoners(psutil.Process()) == before


def test_without_a_reasoner_the_command_is_unknown_unless_the_rules_decide(site, tenseki, write):
    (site.path / "tenseki.toml").write_text("[limits]\nreasoner_memory_mb = 1\n")
    report = json.loads(tenseki("check", "--json", site=site, exits=2).stdout)
    assert report["verdict"] == "unknown"
    assert "limits.reasoner_memory_mb" in report["findings"][0]["remedy"]
    assert (
        "unknown:"
        in tenseki("check", write("a.ttl", turtle(":x a :A .")), site=site, exits=2).stdout
    )
    site.load(write("a.ttl", turtle(":x a tk:Work, tk:Item .")))
    assert "inconsistent:" in tenseki("check", site=site, exits=1).stdout


def test_a_busy_reasoner_does_not_outlive_a_killed_parent(write):
    code = """if True:
        import sys, pathlib, kg.checking.checker
        announce = lambda task, share: task == "Reasoning" and print(flush=True)
        kg.checking.checker.Checker(progress=announce).check_files([pathlib.Path(sys.argv[1])])"""
    path = write("pigeons.ttl", PIGEONS)
    environment = {**ENVIRONMENT, "TMPDIR": str(path.parent)}
    command = [sys.executable, "-c", code, path]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        (child,) = reasoners(psutil.Process(parent.pid))
        assert psutil.wait_procs([child], timeout=1)[1] == [child]
        parent.kill()
    for _ in range(300):
        if not psutil.wait_procs([child], timeout=0.1)[1] or child.status() == psutil.STATUS_ZOMBIE:
            return
    child.kill()
    raise AssertionError("the reasoner lived on")
