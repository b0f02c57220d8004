import json
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT
from tests.support.server import ENVIRONMENT

pytestmark = pytest.mark.slow

_MOUNT = 'mount -t tmpfs -o size=96m tmpfs "$0" && exec "$@"'


def on_a_small_disk(folder):
    """What to put before a command, for a mount that only it sees and that ends with it."""
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", _MOUNT, folder]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("mounting is not allowed here")
    return prefix


@pytest.mark.parametrize("method", ["tmpfs", "rlimit"])
def test_without_room_a_change_is_refused_clearly_and_leaves_nothing(kept, tmp_path, method):
    (folder := tmp_path / "disk").mkdir()
    prefix = on_a_small_disk(folder) if method == "tmpfs" else []
    command = [
        *prefix,
        sys.executable,
        "-m",
        "tests.kg.storage.full_disk",
        method,
        kept.path,
        folder,
    ]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert not done.stderr, done.stderr
    outcomes = json.loads(done.stdout)
    assert {name: set(each) for name, each in outcomes.items()} == {
        name: {False, True} for name in ("load", "edit", "release", "backup")
    }
